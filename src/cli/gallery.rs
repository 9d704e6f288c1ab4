//! `lumadeck gallery`

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use clap::Args;
use image::codecs::jpeg::JpegEncoder;

use super::{LibraryArguments, parse_size};
use crate::audio::{Offline, Source};
use crate::engine::OfflineRenderer;
use crate::files::{Location, write_atomically};
use crate::gpu::Gpu;
use crate::library::{Item, SharedLibrary};
use crate::report::{Notices, Report};
use crate::show::{Change, Command, Deck, RawValues, Role};

/// Only what lies between these is the command's to replace.
const MARKS: [&str; 2] = ["<!-- gallery -->\n", "<!-- end of gallery -->\n"];
const COLUMNS: usize = 3;
const JPEG_QUALITY: u8 = 80;
/// A little after a kick, in the loudest part of the demo groove.
const MOMENT_SECONDS: f64 = 33.44;
/// A simulation is played this many frames up to that moment.
const LEAD_IN_FRAMES: u32 = 90;
const FRAME_SECONDS: f64 = 1.0 / 30.0;
const BLOOM: (&str, f32) = ("/fx/bloom/amount", 0.5);

#[derive(Args)]
pub struct Arguments {
    /// The Markdown page to put the table in. The pictures go in a folder of the same name
    page: PathBuf,
    /// Draw only these scenes' pictures again
    #[arg(value_name = "ID")]
    only: Vec<String>,
    #[arg(long, value_name = "WxH", default_value = "640x360", value_parser = parse_size)]
    size: [u32; 2],
    #[command(flatten)]
    library: LibraryArguments,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Report> {
    let page = Location::disk(&arguments.page);
    if page.extension() != "md" {
        let report = Report::error("ERR_FILE_WRITE", "a gallery is a Markdown page");
        return Err(report.in_file(page).hint("Give a name that ends in .md."));
    }
    let text = if page.is_file() { page.read_text()? } else { String::new() };
    let shared = arguments.library.scan()?;
    let library = shared.get();
    let only = arguments.only.iter().map(|id| library.find(Role::Scene, id).map(|found| found.0));
    let only = only.collect::<Result<Vec<_>, _>>()?;
    let mut scenes: Vec<&Item> = library.of_role(Role::Scene).collect();
    scenes.sort_by_key(|item| &item.identity.kind);

    let notices = Notices::default();
    let gpu = Gpu::headless(&notices)?;
    let folder = arguments.page.with_extension("");
    let mut status = ExitCode::SUCCESS;
    for item in scenes.iter().filter(|item| only.is_empty() || only.contains(&item.location)) {
        log::info!("{}", item.id);
        let file = folder.join(format!("{}.jpg", item.id));
        if let Err(report) = photograph(&gpu, &shared, &item.id, arguments.size, &file) {
            notices.post(report);
            status = ExitCode::FAILURE;
        }
    }
    let text = with_table(&text, &table(&scenes, &page.stem()));
    write_atomically(&arguments.page, text.as_bytes())?;
    Ok(status)
}

fn photograph(
    gpu: &Arc<Gpu>,
    library: &SharedLibrary,
    id: &str,
    size: [u32; 2],
    file: &Path,
) -> Result<(), Report> {
    let remembers = library.get().load(Role::Scene, id, &RawValues::new())?.remembers();
    let mut renderer = OfflineRenderer::new(gpu.clone(), library, size, Notices::default())?;
    renderer.apply(&Command::load(Deck::A, id))?;
    renderer.show.lock().summon_effect_at(BLOOM.0);
    renderer.settle()?;
    renderer.apply(&Command::control(BLOOM.0, Change::Value(BLOOM.1.into())))?;
    let mut music = Offline::open(&Source::parse("demo"))?;
    for frames_left in (0..=if remembers { LEAD_IN_FRAMES } else { 0 }).rev() {
        let seconds = MOMENT_SECONDS - f64::from(frames_left) * FRAME_SECONDS;
        renderer.draw(music.frame_at(seconds), seconds, FRAME_SECONDS);
    }
    let picture = image::DynamicImage::from(renderer.picture()?).into_rgb8();
    let mut jpeg = Vec::new();
    JpegEncoder::new_with_quality(&mut jpeg, JPEG_QUALITY)
        .encode_image(&picture)
        .map_err(|error| Report::error("ERR_IMAGE", error.to_string()).in_file(file.display()))?;
    write_atomically(file, &jpeg)
}

fn table(scenes: &[&Item], folder: &str) -> String {
    let folder: String = folder
        .bytes()
        .map(|byte| {
            if byte.is_ascii_alphanumeric() {
                char::from(byte).into()
            } else {
                format!("%{byte:02X}")
            }
        })
        .collect();
    let cell = |Item { id, identity, .. }: &&Item| {
        let [name, kind, description] =
            [&identity.name, &identity.kind, &identity.description].map(|text| as_text(text));
        format!(" ![{name}]({folder}/{id}.jpg) **{name}** (`{id}`, {kind}). {description} |")
    };
    let rows = scenes
        .chunks(COLUMNS)
        .map(|row| format!("|{}\n", row.iter().map(cell).collect::<String>()));
    format!("|{}\n|{}\n{}", " |".repeat(COLUMNS), "---|".repeat(COLUMNS), rows.collect::<String>())
}

/// A scene's own words must not become markup.
fn as_text(words: &str) -> String {
    let escaped = words.chars().map(|c| match c {
        _ if "\\`*_[]<>|&~$".contains(c) => format!("\\{c}"),
        _ if c.is_control() => " ".into(),
        _ => c.into(),
    });
    escaped.collect()
}

fn with_table(page: &str, table: &str) -> String {
    let [open, close] = MARKS;
    let marked =
        page.rsplit_once(open).and_then(|(before, rest)| Some((before, rest.split_once(close)?.1)));
    let (before, after) = marked.unwrap_or((page, ""));
    let line_end = if before.is_empty() || before.ends_with('\n') { "" } else { "\n" };
    format!("{before}{line_end}{open}\n{table}\n{close}{after}")
}
