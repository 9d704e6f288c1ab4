//! `lumadeck new`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueEnum};

use super::print_line;
use crate::files::{Home, Location, write_atomically};
use crate::library::Library;
use crate::report::Report;
use crate::show::{Role, address_part};

/// The line of a template's definition that gets the new name.
const NAME_LINE: &str = "name: Template";

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Kind {
    /// A shader that colours each pixel
    Fragment,
    /// Particles, moved on the GPU
    Compute,
    /// A script that draws with Canvas 2D calls
    Canvas,
    /// Lit shapes and models
    Mesh,
    /// A shader that changes the picture
    Effect,
}

#[derive(Args)]
pub struct Arguments {
    kind: Kind,
    /// A name, to make it in your library, or a path such as ./rings, to make it there
    #[arg(value_parser = parse_name)]
    name: PathBuf,
}

fn parse_name(text: &str) -> Result<PathBuf, &'static str> {
    let name = Path::new(text).file_name().unwrap_or_default().to_string_lossy();
    let is_usable = name.chars().any(char::is_alphanumeric)
        && !name.starts_with('.')
        && !name.contains(char::is_control);
    is_usable
        .then(|| text.into())
        .ok_or("give a name with a letter or a digit, and no dot in front")
}

pub fn run(Arguments { kind, name }: &Arguments) -> Result<ExitCode, Report> {
    let role = if *kind == Kind::Effect { Role::Effect } else { Role::Scene };
    let title = name.file_name().unwrap_or_default().to_string_lossy();
    let folder =
        if name.components().count() > 1 { name.clone() } else { library_folder(role, &title)? };
    if folder.symlink_metadata().is_ok() {
        let report = Report::error("ERR_EXISTS", "this is there already, and was left as it is");
        return Err(report.in_file(folder.display()).hint("Choose another name."));
    }

    // JSON's quoting is YAML's too, so any name stays a name.
    let name_line = format!("name: {}", serde_json::Value::from(title));
    for file in Location::shipped("templates").join(format!("{kind:?}").to_lowercase()).entries() {
        let text = file.read_text()?.replacen(NAME_LINE, &name_line, 1);
        write_atomically(&folder.join(&*file.file_name()), text.as_bytes())?;
    }
    print_line(folder.display());
    let id =
        Library::scan(Home::of_user(), &[], drop).lasting_name(role, &folder.to_string_lossy());
    if name.components().count() == 1 && !folder.ends_with(&id) {
        log::info!("Its id is `{id}`, since its name has been the id of another file.");
    }
    log::info!("Edit the files in that folder while it plays, and test it with `lumadeck check`.");
    Ok(ExitCode::SUCCESS)
}

/// Named by its id, which must not be one that shipped content has.
fn library_folder(role: Role, name: &str) -> Result<PathBuf, Report> {
    let (home, id) = (Home::of_user(), address_part(name));
    let folder = home.data.join(format!("{}s", role.name())).join(&id);
    if Library::shipped(home).get(role, &id).is_some() {
        let message = format!("Lumadeck has its own {} `{id}`", role.name());
        return Err(Report::error("ERR_EXISTS", message).hint("Choose another name."));
    }
    Ok(folder)
}
