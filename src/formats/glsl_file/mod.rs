//! A lone GLSL file. ISF, GL transitions and Shadertoy all use `.glsl` and `.fs`, so the text
//! decides which format gets it, not the name.

#[cfg(test)]
mod tests;

use super::glsl::identity_in_comments;
use super::{Context, FrontEnd, gl_transition, isf, shadertoy};
use crate::files::Location;
use crate::graph::Graph;
use crate::report::Report;
use crate::shader::glsl;
use crate::show::Identity;

pub const FILE: FrontEnd = FrontEnd { claims, identify, load };

enum Form {
    Isf,
    Transition,
    Shadertoy,
    Plain,
}

impl Form {
    fn of(text: &str) -> Option<Self> {
        if isf::has_header(text) {
            return Some(Self::Isf);
        }
        if text.contains("getFromColor")
            && glsl::defines(text, "transition")
            && !glsl::defines(text, "main")
        {
            return Some(Self::Transition);
        }
        let forms = [
            ("mainImage", Self::Shadertoy),
            ("main", Self::Plain),
            ("transition", Self::Transition),
        ];
        forms.into_iter().find(|(function, _)| glsl::defines(text, function)).map(|(_, form)| form)
    }
}

fn claims(location: &Location) -> bool {
    ["glsl", "frag", "fs", "fsh", "isf"].contains(&&*location.extension()) && location.is_file()
}

fn read(location: &Location) -> Result<(Form, String), Report> {
    let text = location.read_text()?;
    let form = Form::of(&text).ok_or_else(|| {
        Report::error(
            "ERR_SHADER_COMPILE",
            "the file has no `mainImage`, `main` or `transition` function",
        )
        .in_file(location)
        .hint("Paste the whole shader. One with several tabs needs a folder or the site's JSON.")
    })?;
    Ok((form, text))
}

fn identify(location: &Location) -> Result<Identity, Report> {
    let (form, text) = read(location)?;
    Ok(match form {
        Form::Isf => isf::identify(location, &text)?,
        Form::Transition => gl_transition::identify(location, &text),
        Form::Shadertoy => identity_in_comments(location, &text, "shadertoy"),
        Form::Plain => identity_in_comments(location, &text, "glsl"),
    })
}

fn load(location: &Location, context: &Context<'_>) -> Result<Graph, Report> {
    let (form, text) = read(location)?;
    match form {
        Form::Isf => isf::load(location, &text, context),
        Form::Transition => gl_transition::load(location, &text, context),
        Form::Shadertoy => {
            shadertoy::load_file(location, text, shadertoy::Entry::MainImage, context)
        }
        Form::Plain => shadertoy::load_file(location, text, shadertoy::Entry::Main, context),
    }
}
