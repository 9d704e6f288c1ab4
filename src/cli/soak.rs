//! `lumadeck soak`

use std::process::ExitCode;
use std::time::Duration;

use clap::Args;

use super::bench::as_text;
use super::render::parse_number;
use super::{parse_size, print_line};
use crate::bench::soak;
use crate::report::Report;

#[derive(Args)]
pub struct Arguments {
    #[arg(long, value_name = "M", default_value = "20", value_parser = |text: &str| parse_number(text, 0.1, 1440.0))]
    minutes: f64,
    /// Chooses the scenes and the faults
    #[arg(long, value_name = "N", default_value = "1")]
    seed: u64,
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = parse_size)]
    size: [u32; 2],
    /// Print one array of {"id", "value", "unit", "goal"}
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Report> {
    let rows = soak::run(
        Duration::from_secs_f64(arguments.minutes * 60.0),
        arguments.seed,
        arguments.size,
    )?;
    if arguments.json {
        print_line(serde_json::json!(rows));
    } else {
        rows.iter().map(as_text).for_each(print_line);
    }
    let held = rows.iter().all(|row| row.goal.is_none_or(|goal| row.value <= goal));
    Ok(if held { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
