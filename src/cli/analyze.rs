//! `lumadeck analyze`

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use serde_json::json;

use super::print_line;
use crate::audio::Events;
use crate::report::Report;
use crate::show::{Tuning, tempo};

#[derive(Args)]
pub struct Arguments {
    /// A WAV, FLAC, MP3 or Ogg Vorbis file
    file: PathBuf,
    /// Print the tempo, and the time in seconds of every beat and drum
    #[arg(long)]
    json: bool,
    /// The slowest tempo to look for
    #[arg(long, value_name = "BPM", value_parser = parse_bpm, default_value_t = Tuning::default().slowest_bpm)]
    min_bpm: f32,
    /// The fastest tempo to look for
    #[arg(long, value_name = "BPM", value_parser = parse_bpm, default_value_t = Tuning::default().fastest_bpm)]
    max_bpm: f32,
}

fn parse_bpm(text: &str) -> Result<f32, String> {
    let (slowest, fastest) = (tempo::SLOWEST_BPM, tempo::FASTEST_BPM);
    let bpm = text.parse().ok().filter(|bpm| (slowest..=fastest).contains(bpm));
    bpm.ok_or_else(|| format!("give a tempo from {slowest} to {fastest}"))
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Report> {
    let tuning = Tuning::default().between(arguments.min_bpm, arguments.max_bpm);
    let (events, damage) = Events::of_file(&arguments.file, tuning)?;
    damage.iter().for_each(|report| log::warn!("{report}"));
    print_line(if arguments.json { json!(events).to_string() } else { summary(&events) });
    Ok(ExitCode::SUCCESS)
}

fn summary(events: &Events) -> String {
    let Events { bpm, beats, kicks, snares, hats, drops, seconds, .. } = events;
    let clock = |seconds: &f64| format!("{}:{:02}", *seconds as u64 / 60, *seconds as u64 % 60);
    let tempo = beats.first().map_or("no beat found".to_owned(), |first| {
        format!("{bpm:.1} BPM, {} beats from {}", beats.len(), clock(first))
    });
    let drums = format!("{} kicks, {} snares, {} hi-hats", kicks.len(), snares.len(), hats.len());
    let drops: Vec<String> = drops.iter().map(clock).collect();
    let drops = if drops.is_empty() { "none".to_owned() } else { drops.join(", ") };
    format!("length  {}\ntempo   {tempo}\ndrums   {drums}\ndrops   {drops}", clock(seconds))
}
