//! `lumadeck trial`, which only a live show starts.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use crate::live::trial;
use crate::report::Report;
use crate::show::{Clip, RawValues, Role};

#[derive(Args)]
pub struct Arguments {
    #[arg(value_parser = |name: &str| Role::ALL.into_iter().find(|role| role.name() == name).ok_or("no such role"))]
    role: Role,
    path: String,
    root: PathBuf,
    #[arg(value_parser = |json: &str| serde_json::from_str::<RawValues>(json))]
    values: RawValues,
}

pub fn run(Arguments { role, path, root, values }: Arguments) -> Result<ExitCode, Report> {
    trial::run(role, &Clip { content: path.into(), values }, root).map(|()| ExitCode::SUCCESS)
}
