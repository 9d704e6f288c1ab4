//! `lumadeck bench`

use std::process::ExitCode;
use std::time::Duration;

use clap::Args;
use clap::builder::PossibleValuesParser;

use super::print_line;
use super::render::parse_number;
use crate::bench::{ALL, Row};
use crate::report::Report;

#[derive(Args)]
pub struct Arguments {
    /// Run only these
    #[arg(value_name = "NAME", value_parser = PossibleValuesParser::new(ALL.iter().map(|benchmark| benchmark.id)))]
    names: Vec<String>,
    /// How long each runs, in place of its usual length
    #[arg(long, value_name = "S", value_parser = |text: &str| parse_number(text, 0.1, 3600.0))]
    seconds: Option<f64>,
    /// Print one array of {"id", "value", "unit", "goal"}
    #[arg(long)]
    json: bool,
}

/// A goal that is missed is marked, but is no failure: it may be the machine's.
pub fn run(arguments: &Arguments) -> Result<ExitCode, Report> {
    let (mut all_rows, mut status) = (Vec::new(), ExitCode::SUCCESS);
    let is_wanted =
        |id: &str| arguments.names.is_empty() || arguments.names.iter().any(|name| name == id);
    for benchmark in ALL.iter().filter(|benchmark| is_wanted(benchmark.id)) {
        let length = arguments.seconds.map_or(benchmark.usual_length, Duration::from_secs_f64);
        log::info!("{}: {}", benchmark.id, benchmark.about);
        let rows = (benchmark.run)(length).unwrap_or_else(|report| {
            eprintln!("{report}");
            status = ExitCode::FAILURE;
            Vec::new()
        });
        for row in rows {
            let row = Row { id: format!("{}/{}", benchmark.id, row.id), ..row };
            if !arguments.json {
                print_line(as_text(&row));
            }
            all_rows.push(row);
        }
    }
    if arguments.json {
        print_line(serde_json::json!(all_rows));
    }
    Ok(status)
}

pub(super) fn as_text(Row { id, value, unit, goal }: &Row) -> String {
    let decimals = if value.fract() == 0.0 || *value >= 1000.0 { 0 } else { 3 };
    let verdict = goal
        .map(|goal| format!("{} (at most {goal})", if *value <= goal { "met" } else { "MISSED" }));
    format!("{id:<46}{value:>12.decimals$} {unit:<11}{}", verdict.unwrap_or_default())
        .trim_end()
        .to_owned()
}
