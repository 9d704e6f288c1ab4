//! The canvas, mesh and media kinds. Each is shorthand for textures, buffers, hooks and passes
//! that could have been written by hand, so nothing after the builder knows of them.
//!
//! A kind draws `picture`. The definition's leading compute passes run before that, to simulate;
//! its other passes run after, and make the output from the picture.

use super::alpha::KindPicture;
use super::builder::Builder;
use super::definition::{Definition, PassDef, PassKind};
use crate::files::{KeyPath, same_key};
use crate::graph::{Format, Sampler, TextureRef, TextureSpec};
use crate::report::Report;
use crate::shader::wgsl;
use crate::show::Alpha;

pub const PICTURE: &str = "picture";

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Canvas,
    Mesh,
    Media,
}

/// The passes of a kind, each with the place in the definition that it stands for.
pub type Passes = Vec<(KeyPath, PassDef)>;

impl Kind {
    /// By the `kind` key, or else by the keys that only one kind has.
    pub fn of(definition: &Definition) -> Option<Self> {
        let implied = [
            (Self::Canvas, false),
            (Self::Mesh, !definition.objects.is_empty()),
            (Self::Media, definition.media.is_some()),
        ];
        let named =
            |kind: Self| definition.kind.as_ref().is_some_and(|word| same_key(word, kind.name()));
        let found = implied
            .iter()
            .find(|(kind, _)| named(*kind))
            .or(implied.iter().find(|(_, implied)| *implied));
        found.map(|(kind, _)| *kind)
    }

    pub fn name(self) -> &'static str {
        ["canvas", "mesh", "media"][self as usize]
    }
}

/// A pass that runs the generated entry points in `wgsl`.
pub fn generated(name: &str, wgsl: String) -> PassDef {
    PassDef { name: Some(name.to_owned()), generated: wgsl, ..PassDef::default() }
}

/// A pass that gives every pixel of `target` the value of `function(uv)`.
pub fn fullscreen(function: &str, target: &str) -> PassDef {
    let entry = format!(
        "@fragment fn lumadeck_kind(@location(0) uv: vec2f) -> @location(0) vec4f {{ return {function}(uv); }}"
    );
    PassDef {
        to: vec![target.to_owned()],
        fragment: Some("lumadeck_kind".into()),
        ..generated(function, entry)
    }
}

impl Builder<'_> {
    pub(super) fn add_kind(&mut self, kind: Kind) -> Result<(), Report> {
        self.check_kind_keys(kind)?;
        let own = &self.definition.passes;
        let (before, after) =
            own.split_at(own.iter().take_while(|pass| pass.kind() == PassKind::Compute).count());
        let source = self.usual_source()?;
        let finishes = source.has_function(self.role().name()) && after.is_empty();
        // Drawn straight to the output when nothing follows. A canvas must keep its own.
        let direct = kind != Kind::Canvas && after.is_empty() && !finishes;
        if !direct {
            self.check_resource_name(&KeyPath::top().key("textures").key(PICTURE), PICTURE)?;
            self.add_texture(TextureSpec::new(PICTURE, Format::Rgba16Float), Sampler::default());
        }
        if kind != Kind::Mesh && after.is_empty() && !finishes {
            self.graph.manifest.hints.linear = false;
        }
        let target = if direct { "output" } else { PICTURE };
        let passes = match kind {
            Kind::Canvas => self.read_canvas()?,
            Kind::Mesh => self.read_mesh(&source, target)?,
            Kind::Media => self.read_media(target)?,
        };

        self.add_init_passes()?;
        let mut written = (own.iter().enumerate())
            .map(|(index, def)| (KeyPath::top().key("passes").index(index), def));
        written
            .by_ref()
            .take(before.len())
            .try_for_each(|(path, def)| self.add_pass(&path, def))?;
        passes.iter().try_for_each(|(path, def)| self.add_pass(path, def))?;
        let picture = KindPicture {
            texture: self.texture(&KeyPath::top().key("kind"), target)?.reference,
            alpha: if kind == Kind::Mesh && self.has_backdrop(&source) {
                Alpha::Opaque
            } else {
                Alpha::Premultiplied
            },
            next_pass: self.graph.passes.len(),
        };
        written.try_for_each(|(path, def)| self.add_pass(&path, def))?;
        if !self
            .accesses
            .iter()
            .any(|access| access.texture == TextureRef::Output && access.writes())
        {
            let last =
                PassDef { copy: (!finishes).then(|| PICTURE.to_owned()), ..PassDef::default() };
            self.add_pass(&KeyPath::top().key("shader"), &last)?;
        }
        self.infer_alpha(Some(picture));
        Ok(())
    }

    /// Offers each paragraph of `wgsl` to the shaders, under the name that it declares.
    pub(super) fn offer(&mut self, wgsl: &str) {
        for paragraph in wgsl.replace('\r', "").split("\n\n") {
            let code: Vec<&str> =
                paragraph.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
            let code = code.join("\n");
            if let Some(name) = wgsl::words(&code).nth(1) {
                self.declarations.insert(name.to_owned(), code.clone());
            }
        }
    }

    /// Adds a buffer that starts with `bytes`, which are whole elements of `stride` bytes.
    pub(super) fn add_filled_buffer(
        &mut self,
        name: &str,
        element: &str,
        stride: u32,
        bytes: &[u8],
    ) {
        let buffer =
            self.add_buffer(name, element, (bytes.len() as u64 / u64::from(stride)).max(1));
        buffer.stride = Some(stride);
        let index = buffer.index;
        self.graph.buffers[index].initial = Some(bytes.into());
    }

    fn check_kind_keys(&self, kind: Kind) -> Result<(), Report> {
        let keys = ["objects", "camera", "light", "background", "fog"].map(|key| (key, Kind::Mesh));
        for (key, owner) in keys.into_iter().chain([("media", Kind::Media)]) {
            let path = KeyPath::top().key(key);
            if owner != kind && !self.document.at(&path).is_null() {
                let message = format!("a {} scene has no use for this", kind.name());
                return Err(self.fault(
                    &path,
                    "ERR_SCHEMA",
                    message,
                    format!("It belongs to `kind: {}`.", owner.name()),
                ));
            }
        }
        Ok(())
    }
}
