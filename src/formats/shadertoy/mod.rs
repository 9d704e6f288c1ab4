//! Shadertoy, in each form that it travels in: the site's JSON, a project folder, a lone file.
//!
//! Each form is read into one [`Project`], and `build` makes the graph of that. A file with a plain
//! `main()` is a project too, with another entry point. Where runners differ, the site decides.

mod build;
mod channel;
mod folder;
mod font;
mod site;
mod stand_in;
mod uniforms;

use indexmap::IndexMap;
pub use stand_in::CLOUDS;

use super::glsl::controls::Described;
use super::glsl::identity_in_comments;
use super::{Context, FrontEnd};
use crate::files::Location;
use crate::graph::{Filter, Graph, Sampler, Wrap};
use crate::report::Report;
use crate::show::Identity;
use channel::Channel;

pub const SITE: FrontEnd = FrontEnd {
    claims: site::claims,
    identify: |location| Ok(site::read(location)?.identity),
    load: |location, context| build::graph(site::read(location)?, context),
};

pub const FOLDER: FrontEnd = FrontEnd {
    claims: folder::claims,
    identify: folder::identify,
    load: |location, context| build::graph(folder::read(location)?, context),
};

/// The function that draws a pixel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    MainImage,
    MainCubemap,
    Main,
}

struct Code {
    file: String,
    /// Set where one file holds several tabs.
    tab: Option<String>,
    text: String,
}

struct Tab {
    code: Code,
    entry: Entry,
    /// The buffer that it draws; `None` for the picture.
    buffer: Option<String>,
    channels: Vec<Channel>,
}

struct Project {
    identity: Identity,
    /// A file of the project, beside which its media may lie.
    location: Location,
    /// Declarations that the project's runner would add.
    prelude: String,
    /// The ranges of the uniforms in `prelude`.
    described: IndexMap<String, Described>,
    common: Option<Code>,
    /// In drawing order.
    tabs: Vec<Tab>,
    notices: Vec<Report>,
}

impl Project {
    fn new(identity: Identity, location: &Location) -> Self {
        Self {
            identity,
            location: location.clone(),
            prelude: String::new(),
            described: IndexMap::new(),
            common: None,
            tabs: Vec::new(),
            notices: Vec::new(),
        }
    }
}

/// A file with nothing to say what its channels are. The first gets the music.
pub fn load_file(
    location: &Location,
    text: String,
    entry: Entry,
    context: &Context<'_>,
) -> Result<Graph, Report> {
    let kind = if entry == Entry::Main { "glsl" } else { "shadertoy" };
    let mut project = Project::new(identity_in_comments(location, &text, kind), location);
    let code = Code { file: location.to_string(), tab: None, text };
    project.tabs.push(Tab { code, entry, buffer: None, channels: vec![Channel::music()] });
    build::graph(project, context)
}

/// The site and project folders use the same words.
fn sampler(filter: Option<&str>, wrap: Option<&str>, default: Sampler) -> Sampler {
    let filters =
        [("nearest", Filter::Nearest), ("linear", Filter::Linear), ("mipmap", Filter::Mipmap)];
    let wraps = [("clamp", Wrap::Clamp), ("repeat", Wrap::Repeat), ("mirror", Wrap::Mirror)];
    let is = |word: Option<&str>, name: &str| {
        word.is_some_and(|word| word.trim().eq_ignore_ascii_case(name))
    };
    Sampler {
        filter: filters
            .iter()
            .find(|(name, _)| is(filter, name))
            .map_or(default.filter, |found| found.1),
        wrap: wraps.iter().find(|(name, _)| is(wrap, name)).map_or(default.wrap, |found| found.1),
    }
}
