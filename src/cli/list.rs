//! `lumadeck list`

use std::process::ExitCode;

use clap::{Args, ValueEnum};
use serde_json::json;

use super::{LibraryArguments, print_line};
use crate::files::RawValue;
use crate::library::Library;
use crate::report::Report;
use crate::show::{ChannelId, Command, ControlKind, Deck, LayerId, ParamId, Role, Show};
use crate::{audio, control};

#[derive(Clone, Copy, ValueEnum)]
enum Subject {
    Scenes,
    Effects,
    Transitions,
    /// Audio inputs and MIDI ports
    Devices,
    /// Every address, with its type and range
    Controls,
}

#[derive(Args)]
pub struct Arguments {
    #[arg(value_name = "WHAT")]
    subject: Subject,
    /// Print an array of objects, each with an `id`
    #[arg(long)]
    json: bool,
    /// Print a Markdown table
    #[arg(long, conflicts_with = "json")]
    markdown: bool,
    /// With `controls`: the scene on deck A, whose controls are then listed too
    #[arg(long, value_name = "SCENE")]
    a: Option<String>,
    #[command(flatten)]
    library: LibraryArguments,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Report> {
    let library = || arguments.library.scan().map(|library| library.get());
    let (rows, columns): (Vec<RawValue>, &[&str]) = match arguments.subject {
        Subject::Scenes => (items(&*library()?, Role::Scene), &["id", "kind", "description"]),
        Subject::Effects => (items(&*library()?, Role::Effect), &["id", "description"]),
        Subject::Transitions => (items(&*library()?, Role::Transition), &["id", "description"]),
        Subject::Devices => (devices(), &["kind", "name", "id"]),
        Subject::Controls => (
            controls(&*library()?, arguments.a.as_deref())?,
            &["id", "label", "type", "values", "default"],
        ),
    };
    if arguments.json {
        print_line(RawValue::Array(rows));
    } else if arguments.markdown {
        // Every layer has the same controls, so a page needs only the first.
        let repeats = |row: &&RawValue| {
            let channel = row["id"].as_str().and_then(ChannelId::split);
            channel
                .and_then(|(channel, _)| channel.layer())
                .is_some_and(|own| own != LayerId::ALL[0])
        };
        print_markdown(rows.iter().filter(|row| !repeats(row)), columns);
    } else {
        print_table(&rows, columns);
    }
    Ok(ExitCode::SUCCESS)
}

fn items(library: &Library, role: Role) -> Vec<RawValue> {
    let rows = library.of_role(role).map(|item| {
        let about = &item.identity;
        json!({
            "id": item.id, "name": about.name, "kind": about.kind, "credit": about.credit,
            "description": about.description, "tags": about.tags, "path": item.location.to_string(),
        })
    });
    rows.collect()
}

fn devices() -> Vec<RawValue> {
    let inputs = audio::input_devices()
        .into_iter()
        .map(|input| json!({ "id": input.id, "name": input.name, "kind": "audio" }));
    let demo = json!({ "id": "demo", "name": "The built-in groove", "kind": "audio" });
    let ports = control::midi_ports().map_err(|report| log::warn!("{report}")).unwrap_or_default();
    inputs
        .chain([demo])
        .chain(ports.iter().map(|port| json!({ "id": port, "name": port, "kind": "midi" })))
        .collect()
}

/// The addresses of a show as `live` sets it up. Content is translated for its specs; no GPU is needed.
fn controls(library: &Library, scene: Option<&str>) -> Result<Vec<RawValue>, Report> {
    let mut show = Show::new(library.catalog());
    show.add_controls(crate::live::controls());
    show.add_standard_effects();
    scene.iter().try_for_each(|scene| show.apply(&Command::load(Deck::A, *scene), 0.0))?;
    for slot in show.slots().to_vec() {
        let Some(request) = slot.loading else { continue };
        let graph = library.load(slot.place.role(), &request.clip.content, &request.clip.values)?;
        show.loaded(slot.id, request.serial, graph.manifest.into());
    }
    let mut rows: Vec<RawValue> = Vec::new();
    let own = show.controls().map(|(address, _)| address);
    for address in own.chain(show.macros().map(|(address, _)| address)) {
        let Some(spec) = show.control(address).map(|control| &control.spec) else { continue };
        let (min, max) = spec.range(0);
        let mut row = json!({ "id": **address, "label": spec.label, "type": spec.type_name(), "read_only": spec.read_only });
        match &spec.kind {
            ControlKind::Enum(choices) => {
                row["choices"] = choices.iter().map(|choice| choice.id.as_str()).collect()
            }
            ControlKind::Float { .. } | ControlKind::Int { .. } if max < f32::MAX => {
                row["range"] = json!([spec.write(min.into()), spec.write(max.into())]);
            }
            _ => {}
        }
        row["default"] = spec.write(spec.default);
        rows.push(row);
    }
    for channel in ChannelId::all().filter(|&channel| show.scene(channel).playing.is_none()) {
        let row = |(number, id): (u8, ParamId)| json!({ "id": *id, "label": format!("The scene's main control {number}"), "type": "macro" });
        rows.extend((1..).zip(channel.macros()).map(row));
    }
    Ok(rows)
}

/// On one line. `values` is a control's range or choices.
fn cell(row: &RawValue, column: &str) -> String {
    const MOST_CHOICES: usize = 8;
    let words = |value: &RawValue| match (value.as_str(), value.as_f64()) {
        (Some(text), _) => text.to_owned(),
        (_, Some(number)) => number.to_string(),
        _ => value.to_string(),
    };
    let text = match (column, &row["range"], row["choices"].as_array()) {
        ("values" | "default", ..) if row["read_only"] == true => {
            if column == "values" { "read only" } else { "" }.to_owned()
        }
        ("values", RawValue::Array(ends), _) => {
            format!("{} to {}", words(&ends[0]), words(&ends[1]))
        }
        ("values" | "default", _, Some(choices))
            if !(1..=MOST_CHOICES).contains(&choices.len()) =>
        {
            if column == "values" { "an id" } else { "" }.to_owned()
        }
        ("values", _, Some(choices)) => choices.iter().map(words).collect::<Vec<_>>().join(", "),
        _ if row[column].is_null() || column == "default" && row["type"] == "trigger" => {
            String::new()
        }
        _ => words(&row[column]),
    };
    text.replace(char::is_control, " ")
}

fn print_markdown<'a>(rows: impl Iterator<Item = &'a RawValue>, columns: &[&str]) {
    print_line(format!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len())));
    for row in rows {
        let cells = columns.iter().map(|&column| match cell(row, column).replace('|', "\\|") {
            id if column == "id" => format!("`{id}`"),
            text => text,
        });
        print_line(format!("| {} |", cells.collect::<Vec<_>>().join(" | ")));
    }
}

fn print_table(rows: &[RawValue], columns: &[&str]) {
    const CELL_CHARS: usize = 90;
    let cell = |row: &RawValue, column: &str| -> String {
        cell(row, column)
            .chars()
            .take(if column == "id" { usize::MAX } else { CELL_CHARS })
            .collect()
    };
    let width =
        |column: &&str| rows.iter().map(|row| cell(row, column).chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = columns.iter().map(width).collect();
    for row in rows {
        let cells = columns
            .iter()
            .zip(&widths)
            .map(|(column, width)| format!("{:width$}  ", cell(row, column)));
        print_line(cells.collect::<String>().trim_end());
    }
}
