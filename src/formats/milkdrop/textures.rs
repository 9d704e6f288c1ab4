//! What a sampler's name stands for: `fw_`, `fc_`, `pw_` or `pc_` for its filter and wrap, then a
//! built-in texture, a random picture or a picture's file name.

use std::cell::OnceCell;

use super::noise;
use crate::files::Location;
use crate::formats::Context;
use crate::formats::glsl::media::{self, Upload};
use crate::graph::{Filter, Graph, Sampler, TextureRef, Wrap};
use crate::report::Report;

/// The texture's own name, and how it is read.
pub fn split_name(name: &str) -> (&str, Sampler) {
    let (prefix, rest) = name.split_once('_').unwrap_or_default();
    let (name, filter, wrap) = match prefix {
        "fw" | "wf" => (rest, Filter::Linear, Wrap::Repeat),
        "fc" | "cf" => (rest, Filter::Linear, Wrap::Clamp),
        "pw" | "wp" => (rest, Filter::Nearest, Wrap::Repeat),
        "pc" | "cp" => (rest, Filter::Nearest, Wrap::Clamp),
        _ if blur_level(name).is_some() => (name, Filter::Linear, Wrap::Clamp),
        _ => (name, Filter::Linear, Wrap::Repeat),
    };
    (name, Sampler { filter, wrap })
}

/// From 1 to 3.
pub fn blur_level(name: &str) -> Option<usize> {
    ["blur1", "blur2", "blur3"].iter().position(|level| *level == name).map(|index| index + 1)
}

pub struct Textures {
    folders: Vec<Location>,
    /// Listed only if a picture is asked for: a preset's folder may hold thousands of files.
    pictures: OnceCell<Vec<Location>>,
    seed: u64,
    found: Vec<(String, TextureRef)>,
}

impl Textures {
    pub fn new(preset: &Location, context: &Context<'_>, seed: u64) -> Self {
        let places = [preset.parent(), context.root.clone(), media::folder(context)];
        let folders = places
            .into_iter()
            .flat_map(|place| [place.clone(), place.join("textures"), place.join("Textures")]);
        Self { folders: folders.collect(), pictures: OnceCell::new(), seed, found: Vec::new() }
    }

    /// The texture `name`, which is added to the graph if it is not there yet.
    pub fn find(&mut self, graph: &mut Graph, name: &str) -> TextureRef {
        if let Some(own) = graph.textures.iter().position(|texture| texture.name == name) {
            return TextureRef::Own(own);
        }
        if let Some(&(_, texture)) = self.found.iter().find(|(known, _)| known == name) {
            return texture;
        }
        let spec = match noise::named(name) {
            Some(spec) => spec,
            None => match self.add_picture(graph, name) {
                Ok(texture) => {
                    self.found.push((name.to_owned(), texture));
                    return texture;
                }
                Err(notice) => {
                    graph.notices.push(notice);
                    noise::stand_in(name)
                }
            },
        };
        graph.textures.push(spec);
        TextureRef::Own(graph.textures.len() - 1)
    }

    fn add_picture(&self, graph: &mut Graph, name: &str) -> Result<TextureRef, Report> {
        let notice = |reason: String, file: &str| {
            Report::notice(
                "NOTE_STAND_IN",
                format!("the texture `{name}` {reason}, so a stand-in is used"),
            )
            .hint(format!("Put {file}, as PNG or JPEG, beside the preset or in the media folder."))
        };
        let wanted = || {
            if random_choice(name).is_some() { "some pictures".into() } else { format!("`{name}`") }
        };
        let file = self.file(name).ok_or_else(|| notice("was not found".into(), &wanted()))?;
        media::add_picture(graph, file, Upload { upright: false, ..Upload::PICTURE }).map_err(
            |error| {
                notice(format!("failed ({})", error.details().message), &wanted()).in_file(file)
            },
        )
    }

    fn file(&self, name: &str) -> Option<&Location> {
        let pictures = self.pictures.get_or_init(|| {
            let is_picture = |file: &Location| ["png", "jpg", "jpeg"].contains(&&*file.extension());
            self.folders.iter().flat_map(Location::entries).filter(is_picture).collect()
        });
        let stem = |file: &Location| file.stem().to_lowercase();
        let Some((number, start)) = random_choice(name) else {
            return pictures.iter().find(|file| stem(file) == name);
        };
        let fitting: Vec<_> =
            pictures.iter().filter(|file| stem(file).starts_with(start)).collect();
        fastrand::Rng::with_seed(self.seed ^ number).choice(fitting)
    }
}

/// `rand07_tile` is the seventh random choice, among the pictures whose names start with `tile`.
fn random_choice(name: &str) -> Option<(u64, &str)> {
    let (number, start) = name.strip_prefix("rand")?.split_at_checked(2)?;
    Some((number.parse().ok()?, if start.is_empty() { start } else { start.strip_prefix('_')? }))
}
