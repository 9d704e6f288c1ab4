//! The state of one definition on its way to a graph. The other files of this module each add the
//! methods for one part of a definition.

use std::collections::HashMap;
use std::rc::Rc;

use super::buffers::Buffer;
use super::definition::{Definition, Map};
use super::hazards::Access;
use super::kind::Kind;
use super::textures::Texture;
use super::values::Named;
use crate::files::{Document, KeyPath, Location};
use crate::formats::Context;
use crate::graph::{Graph, limits};
use crate::report::{Report, closest, suggest};
use crate::script::Script;
use crate::shader::wgsl::{self, Source};
use crate::show::{MACROS, Role};

/// How many of each a definition may have. They are checked before anything is compiled.
const LIMITS: [(&str, usize); 6] = [
    ("controls", limits::CONTROLS),
    ("globals", limits::CONTROLS),
    ("uniforms", limits::CONTROLS),
    ("textures", limits::TEXTURES),
    ("buffers", limits::BUFFERS),
    ("passes", limits::PASSES),
];

/// The conventions that a definition was written to.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Native,
    /// Shaders declare their own bindings, and a pass may not read what it writes unless it says so.
    Portable,
    /// Shaders declare their own bindings, what is not given is zero, and sampling is unfiltered.
    Noisemaker,
}

pub struct Builder<'a> {
    pub graph: Graph,
    /// [`Self::finish`] makes it the graph's hooks.
    pub script: Option<Script>,
    pub(super) document: &'a Document,
    pub(super) definition: &'a Definition,
    pub(super) folder: Location,
    pub(super) dialect: Dialect,
    pub(super) context: &'a Context<'a>,
    pub(super) controls: Map<Named>,
    pub(super) uniforms: Map<Named>,
    pub(super) textures: Map<Texture>,
    pub(super) buffers: Map<Buffer>,
    /// WGSL that every shader may use, by the name that it declares.
    pub(super) declarations: Map<String>,
    /// By the name that passes give.
    pub(super) sources: HashMap<String, Rc<Source>>,
    /// What the passes so far do with textures.
    pub(super) accesses: Vec<Access>,
}

impl<'a> Builder<'a> {
    /// Reads all but the passes. `folder` holds the files that the definition names.
    pub fn new(
        document: &'a Document,
        definition: &'a Definition,
        folder: Location,
        role: Role,
        dialect: Dialect,
        context: &'a Context<'a>,
    ) -> Result<Self, Report> {
        let mut graph = Graph { file: document.file.clone(), ..Graph::default() };
        graph.manifest.identity = definition.identity(&folder, role);
        graph.manifest.hints = definition.hints.hints(role, dialect == Dialect::Native);
        graph.manifest.hints.linear |=
            role == Role::Scene && Kind::of(definition) == Some(Kind::Mesh);
        graph.manifest.audio = definition.audio.clone();
        let help = Some(folder.join("help.md")).filter(Location::is_file);
        graph.manifest.help = help.map(|file| file.read_text()).transpose()?;
        let mut builder = Self {
            graph,
            script: None,
            document,
            definition,
            folder,
            dialect,
            context,
            controls: Map::new(),
            uniforms: Map::new(),
            textures: Map::new(),
            buffers: Map::new(),
            declarations: Map::new(),
            sources: HashMap::new(),
            accesses: Vec::new(),
        };
        builder.check_limits()?;
        builder.read_controls()?;
        builder.read_macros()?;
        builder.read_buffers()?;
        builder.read_uniforms()?;
        builder.read_textures()?;
        builder.read_typeset()?;
        if let Some(name) = &definition.script {
            let file = builder.file(&KeyPath::top().key("script"), name)?;
            builder.script = Some(Script::read(&file, &context.root)?);
        }
        Ok(builder)
    }

    /// Passes whose `shader` is `name` get this, and no file is looked for.
    pub fn provide(&mut self, name: String, source: Source) {
        self.sources.insert(name, Rc::new(source));
    }

    pub fn finish(mut self) -> Result<Graph, Report> {
        self.check_barriers()?;
        self.fill_buffers()?;
        if let Some(mut script) = self.script {
            let controls = self.definition.controls.iter();
            script.aliases =
                controls.filter_map(|(id, def)| Some((def.uniform.clone()?, id.clone()))).collect();
            script.lenient = self.dialect != Dialect::Native;
            self.graph.has_script = true;
            self.graph.add_hooks(move || script.start(Box::new(|_| Ok(()))));
        }
        Ok(self.graph)
    }

    /// An error at a place in the definition.
    pub fn fault(
        &self,
        path: &KeyPath,
        code: &'static str,
        message: impl std::fmt::Display,
        hint: impl Into<String>,
    ) -> Report {
        self.document.place(path, Report::error(code, format!("{path}: {message}")).hint(hint))
    }

    /// A file that the definition names.
    pub fn file(&self, path: &KeyPath, name: &str) -> Result<Location, Report> {
        let file = self.folder.join(name);
        if file.is_file() {
            return Ok(file);
        }
        let beside = file.parent().entries();
        let beside: Vec<_> = beside.iter().map(Location::file_name).collect();
        let hint = closest(&file.file_name(), beside.iter().map(|name| &**name)).map_or_else(
            || "Put the file there, or give its path from this file's folder.".to_owned(),
            |meant| format!("Did you mean `{meant}`?"),
        );
        Err(self.fault(path, "ERR_FILE_READ", format!("there is no file {file}"), hint))
    }

    pub(super) fn role(&self) -> Role {
        self.graph.manifest.identity.role
    }

    /// Native shaders use the definition's names as they are, so WGSL must allow them.
    pub(super) fn check_name(&self, path: &KeyPath, name: &str) -> Result<(), Report> {
        if self.dialect != Dialect::Native || wgsl::is_name(name) {
            return Ok(());
        }
        let hint =
            "Use letters, digits and _, begin with a letter, and avoid WGSL's reserved words.";
        Err(self.fault(path, "ERR_NAME", format!("WGSL does not allow the name `{name}`"), hint))
    }

    fn check_limits(&self) -> Result<(), Report> {
        for (key, most) in LIMITS {
            let path = KeyPath::top().key(key);
            let written = self.document.at(&path);
            let count = written.as_array().map(Vec::len).or(written.as_object().map(|o| o.len()));
            if let Some(count) = count.filter(|&count| count > most) {
                let message = format!("{count} are past the limit of {most}");
                return Err(self.fault(&path, "ERR_LIMIT", message, "Use fewer."));
            }
        }
        Ok(())
    }

    fn read_macros(&mut self) -> Result<(), Report> {
        for (position, id) in self.definition.macros.iter().enumerate() {
            let path = KeyPath::top().key("macros").index(position);
            if position >= MACROS {
                let message = format!("there are only {MACROS} macros");
                return Err(self.fault(&path, "ERR_LIMIT", message, "Name fewer."));
            }
            let index = self.control_index(&path, id)?;
            if self.graph.manifest.controls[index].default_text().is_some() {
                let message = format!("`{id}` is text, which no knob can turn");
                return Err(self.fault(&path, "ERR_SCHEMA", message, "Name another control."));
            }
            self.graph.manifest.macros.push(index);
        }
        Ok(())
    }

    pub(super) fn control_index(&self, path: &KeyPath, id: &str) -> Result<usize, Report> {
        let manifest = &self.graph.manifest;
        manifest.control_index(id).ok_or_else(|| {
            let hint = suggest(id, manifest.controls.iter().map(|spec| spec.id.as_str()));
            self.fault(path, "ERR_UNKNOWN_NAME", format!("there is no control `{id}`"), hint)
        })
    }
}
