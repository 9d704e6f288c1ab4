//! Passes: what all kinds share, from the names in scope to a compiled and bound program.

use std::rc::Rc;
use std::sync::Arc;

use super::bind::{Bound, match_storage_formats};
use super::builder::Builder;
use super::definition::{Map, PassDef, PassKind};
use super::entry::Entries;
use super::prelude::{Scope, live_textures};
use super::values::constant;
use crate::files::{KeyPath, RawValue};
use crate::graph::Pass;
use crate::report::{Report, closest};
use crate::shader::wgsl::{self, Source};

const MAX_DEFINE_CHARS: usize = 400;

/// A pass's shader before it has entry points.
pub struct Shader {
    pub source: Rc<Source>,
    pub module: naga::Module,
}

impl Builder<'_> {
    /// The definition's passes, or the one that a definition without any stands for.
    pub fn add_passes(&mut self) -> Result<(), Report> {
        self.add_init_passes()?;
        if self.definition.passes.is_empty() {
            return self.add_pass(&KeyPath::top().key("shader"), &PassDef::default());
        }
        let mut passes = self.definition.passes.iter().enumerate();
        passes.try_for_each(|(index, def)| {
            self.add_pass(&KeyPath::top().key("passes").index(index), def)
        })
    }

    pub fn add_pass(&mut self, path: &KeyPath, def: &PassDef) -> Result<(), Report> {
        self.check_keys(path, def)?;
        let name = self.pass_name(path, def)?;
        let mut scope = self.scope(path, def)?;
        let built = match def.kind() {
            PassKind::Render => self.draw(path, def, &scope),
            PassKind::Compute => self.dispatch(path, def, &mut scope),
            PassKind::Transfer => self.transfer(path, def),
        };
        let (work, bindings, accesses) =
            built.map_err(|report| self.document.place(path, report))?;
        self.check_accesses(path, def, &accesses)?;
        self.accesses.extend(accesses);
        let pass = Pass {
            runs: self.runs(path, def, &scope.uniforms)?,
            ping_pong: self.ping_pong(&path.key("pingpong"), &def.pingpong)?,
            line: self.fault(path, "", "", "").details().line,
            ..Pass::new(&name, work, bindings)
        };
        self.graph.passes.push(pass);
        Ok(())
    }

    /// A key that belongs to another kind of pass is a mistake, not something to pass over.
    fn check_keys(&self, path: &KeyPath, def: &PassDef) -> Result<(), Report> {
        const DRAW: [&str; 10] = [
            "vertex",
            "fragment",
            "vertices",
            "instances",
            "topology",
            "blend",
            "clear",
            "depth",
            "depth_write",
            "viewport",
        ];
        const COMPUTE: [&str; 3] = ["compute", "over", "workgroups"];
        let (kind, foreign) = match def.kind() {
            PassKind::Render => ("draws", [&COMPUTE[..], &["copy"]].concat()),
            PassKind::Compute => ("computes", [&DRAW[..], &["copy"]].concat()),
            PassKind::Transfer => ("copies", [&DRAW[..], &COMPUTE].concat()),
        };
        let mut given = foreign.iter().map(|key| path.key(key));
        given.find(|path| !self.document.at(path).is_null()).map_or(Ok(()), |path| {
            let message = format!("a pass that {kind} has no use for this");
            Err(self.fault(&path, "ERR_SCHEMA", message, "Remove it, or make two passes."))
        })
    }

    fn pass_name(&self, path: &KeyPath, def: &PassDef) -> Result<String, Report> {
        let taken = |name: &String| self.graph.passes.iter().any(|pass| pass.name == *name);
        match &def.name {
            Some(name) if taken(name) => {
                let message = format!("an earlier pass is named `{name}` too");
                Err(self.fault(
                    &path.key("name"),
                    "ERR_DUP_PASS_NAME",
                    message,
                    "Rename one of them.",
                ))
            }
            Some(name) => Ok(name.clone()),
            None => {
                let usual =
                    if def.kind() == PassKind::Transfer { "copy" } else { self.role().name() };
                let mut names =
                    [&def.compute, &def.fragment, &def.vertex, &def.program].into_iter().flatten();
                let stem = names.next().map_or(usual, String::as_str);
                let mut names =
                    std::iter::once(stem.to_owned()).chain((2..).map(|n| format!("{stem}_{n}")));
                Ok(names.find(|name| !taken(name)).unwrap_or_default())
            }
        }
    }

    /// A whole file must compile for each of its passes, so what only the others name is declared
    /// too. The pass's own comes last, and wins.
    fn scope(&self, path: &KeyPath, def: &PassDef) -> Result<Scope, Report> {
        let mut scope = Scope { packing: def.packing.clone(), ..Scope::default() };
        let mut aliases = Vec::new();
        self.read_defines(&KeyPath::top(), &self.definition.defines, &mut scope)?;
        let passes = self.definition.passes.iter().enumerate().rev();
        let others = (passes
            .filter(|(_, other)| (&other.shader, &other.program) == (&def.shader, &def.program)))
        .map(|(index, other)| (KeyPath::top().key("passes").index(index), other, false));
        for (path, pass, own) in others.chain([(path.clone(), def, true)]) {
            for (key, names) in [("outputs", &pass.outputs), ("inputs", &pass.inputs)] {
                for (alias, name) in names {
                    let path = path.key(key).key(alias);
                    self.check_name(&path, alias)?;
                    let texture = self.texture(&path, name)?;
                    if own || !self.textures.contains_key(alias) {
                        aliases.push((alias.clone(), texture.clone()));
                    }
                }
            }
            for (name, written) in &pass.uniforms {
                let path = path.key("uniforms").key(name);
                let mut named = self.uniform(&path, name, written)?;
                if !own {
                    named = self
                        .named(name)
                        .cloned()
                        .map_or_else(|| self.typed_value(&path, named.ty, &RawValue::Null), Ok)?;
                }
                scope.uniforms.insert(name.clone(), named);
            }
            let mut defines = pass.defines.clone();
            defines.retain(|name, _| own || !self.definition.defines.contains_key(name));
            self.read_defines(&path, &defines, &mut scope)?;
        }
        scope
            .textures
            .extend(live_textures().into_iter().chain(self.textures.clone()).chain(aliases));
        Ok(scope)
    }

    fn read_defines(
        &self,
        path: &KeyPath,
        defines: &Map<RawValue>,
        scope: &mut Scope,
    ) -> Result<(), Report> {
        for (name, value) in defines {
            let short = value.as_str().is_none_or(|text| text.len() <= MAX_DEFINE_CHARS);
            let text = constant(name, value).filter(|_| short && wgsl::is_name(name)).ok_or_else(|| {
                let hint = "Give a name that WGSL allows, and a number, true, false or a short WGSL expression.";
                self.fault(&path.key("defines").key(name), "ERR_SCHEMA", "this cannot be a constant", hint)
            })?;
            scope.defines.insert(name.clone(), text);
        }
        Ok(())
    }

    pub(super) fn shader(
        &mut self,
        path: &KeyPath,
        def: &PassDef,
        scope: &Scope,
    ) -> Result<Shader, Report> {
        if !def.generated.is_empty() {
            let source = self.usual_source()?;
            return self.compiled(source, scope, &def.generated);
        }
        let (path, name) = match (&def.shader, &def.program, &self.definition.shader) {
            (Some(name), ..) => (path.key("shader"), name.clone()),
            (_, Some(program), _) => {
                let program = program.trim_start_matches("./").trim_end_matches(".wgsl");
                let (folder, name) = program.split_at(program.rfind('/').map_or(0, |at| at + 1));
                (path.key("program"), format!("{folder}wgsl/{name}.wgsl"))
            }
            (.., name) => {
                let usual = format!("{}.wgsl", self.role().name());
                (KeyPath::top().key("shader"), name.clone().unwrap_or(usual))
            }
        };
        let source = self.source(&path, &name)?;
        self.compiled(source, scope, "")
    }

    /// The definition's own WGSL file, or an empty one if it names none and there is none.
    pub(super) fn usual_source(&mut self) -> Result<Rc<Source>, Report> {
        let usual = format!("{}.wgsl", self.role().name());
        // A lone media file has no definition, and what lies beside it is not its own.
        let beside = !self.document.text.is_empty() && self.folder.join(&usual).is_file();
        match self.definition.shader.as_ref().or(beside.then_some(&usual)) {
            Some(name) => self.source(&KeyPath::top().key("shader"), name),
            None => Ok(Rc::default()),
        }
    }

    fn source(&mut self, path: &KeyPath, name: &str) -> Result<Rc<Source>, Report> {
        if !self.sources.contains_key(name) {
            self.provide(name.to_owned(), Source::read(&self.file(path, name)?)?);
        }
        Ok(self.sources[name].clone())
    }

    fn compiled(&self, source: Rc<Source>, scope: &Scope, entries: &str) -> Result<Shader, Report> {
        let module = wgsl::compile(&source, &self.prelude(&source, scope, entries)?);
        Ok(Shader { module: module.map_err(|report| self.with_suggestion(report, scope))?, source })
    }

    /// The compiler never saw the declarations that the shader did not mention.
    fn with_suggestion(&self, report: Report, scope: &Scope) -> Report {
        let message = &report.details().message;
        let unknown = message.split('`').nth(1).filter(|_| message.starts_with("no definition"));
        let offered = self.offered(scope);
        match unknown.and_then(|name| closest(name, offered.keys().map(String::as_str))) {
            Some(meant) => report.hint(format!("Did you mean `{meant}`?")),
            None => report,
        }
    }

    /// The module with only the entry points `names`, and its bindings.
    pub(super) fn link(
        &mut self,
        shader: &Shader,
        scope: &Scope,
        entries: &Entries<'_>,
        names: &[&str],
    ) -> Result<(Arc<naga::Module>, Bound), Report> {
        let mut module = match entries.text.as_str() {
            "" => shader.module.clone(),
            text => wgsl::compile(&shader.source, &self.prelude(&shader.source, scope, text)?)?,
        };
        match_storage_formats(&mut module, scope);
        let module = wgsl::select(module, names)?;
        let bound = self.bind(&module, &shader.source, scope)?;
        Ok((Arc::new(module), bound))
    }
}
