//! What a script may import: files inside its library folder, and the engine's own modules.

use std::collections::HashMap;
use std::sync::Arc;

use parking_lot::Mutex;
use rquickjs::loader::{ImportAttributes, Loader, Resolver};
use rquickjs::module::Declared;
use rquickjs::{Ctx, Exception, Module};

use crate::files::Location;
use crate::report::Report;

const MAX_MODULES: usize = 256;
const BUILT_IN: &str = "lumadeck";
const BUILT_IN_TEXT: &str = include_str!("lumadeck.js");
/// How Noisemaker's definitions ask for the base class, which is always the built-in one.
const BASE_CLASS: [&str; 2] = ["noisemaker/shader-effects", "/runtime/effect.js"];
/// Noisemaker's enums. The built-in module stands in where the library folder lacks them.
const ENUMS: &str = "/lang/std_enums.js";

/// Clones share one store.
#[derive(Clone)]
pub struct Modules {
    main: String,
    store: Arc<Mutex<Store>>,
}

struct Store {
    /// None once all is read.
    root: Option<Location>,
    /// By module name, which is what reports call the file.
    files: HashMap<String, (Location, String)>,
    /// From the importing module and what it asked for, to a module name.
    imports: HashMap<(String, String), String>,
    /// What was looked for, so that hot reload can watch it.
    sought: Vec<Location>,
    refusal: Option<Report>,
}

impl Modules {
    pub fn new(file: &Location, root: &Location) -> Result<Self, Report> {
        let store = Store {
            root: Some(root.resolved()),
            files: HashMap::from([(file.to_string(), (file.clone(), file.read_text()?))]),
            imports: HashMap::new(),
            sought: Vec::new(),
            refusal: None,
        };
        Ok(Self { main: file.to_string(), store: Arc::new(Mutex::new(store)) })
    }

    pub fn main(&self) -> &str {
        &self.main
    }

    pub fn declare_main<'js>(&self, ctx: &Ctx<'js>) -> rquickjs::Result<Module<'js, Declared>> {
        self.clone().load(ctx, &self.main, None)
    }

    /// No more is read after this. The imports were read on the sandbox's thread, so they are looked
    /// at again here, where reads are watched.
    pub fn close(&self) {
        let mut store = self.store.lock();
        store.root = None;
        store.sought.drain(..).for_each(|file| _ = file.is_file());
    }

    /// Why the last import failed.
    pub fn take_refusal(&self) -> Option<Report> {
        self.store.lock().refusal.take()
    }

    /// Points `report` at the first line of the main file that has `word`.
    pub fn place_at_word(&self, word: &str, report: Report) -> Report {
        self.store.lock().place_at_word(&self.main, word, report)
    }

    /// Points `report` at the innermost line of a stack trace that lies in one of the script's files.
    pub fn place(&self, stack: &str, report: Report) -> Report {
        let store = self.store.lock();
        let place = stack.lines().find_map(|frame| {
            store.files.iter().find_map(|(name, (_, text))| {
                let (_, after) = frame.split_once(&format!("{name}:"))?;
                Some((name, text, after.split([':', ')']).next()?.parse().ok()?))
            })
        });
        match place {
            Some((name, text, line)) => report.in_file(name).at_line(line, text),
            None => report.in_file(&self.main),
        }
    }
}

impl Store {
    fn place_at_word(&self, module: &str, word: &str, report: Report) -> Report {
        let text = self.files.get(module).map_or("", |(_, text)| text);
        match (1..).zip(text.lines()).find(|(_, line)| line.contains(word)) {
            Some((number, _)) => report.in_file(module).at_line(number, text),
            None => report.in_file(module),
        }
    }

    fn find(&mut self, base: &str, name: &str) -> Result<String, Report> {
        let key = (base.to_owned(), name.to_owned());
        if let Some(known) = self.imports.get(&key) {
            return Ok(known.clone());
        }
        if name == BUILT_IN || BASE_CLASS.iter().any(|end| name.ends_with(end)) {
            return Ok(BUILT_IN.to_owned());
        }
        let found = match self.read(base, name) {
            Err(_) if name.ends_with(ENUMS) => BUILT_IN.to_owned(),
            found => found?,
        };
        self.imports.insert(key, found.clone());
        Ok(found)
    }

    fn read(&mut self, base: &str, name: &str) -> Result<String, Report> {
        let refused = |reason: &str, hint: &str| {
            Report::error("ERR_SCRIPT_IMPORT", format!("cannot import `{name}`: {reason}"))
                .hint(hint)
        };
        let (Some(root), Some((importer, _))) = (&self.root, self.files.get(base)) else {
            return Err(refused("the script is running", "Use an `import` line at the top."));
        };
        if !name.starts_with("./") && !name.starts_with("../") {
            return Err(refused("it is not a relative path", "Begin the path with ./ or ../"));
        }
        let wanted = importer.parent().join(name);
        let file = wanted.resolved();
        if !file.is_file() || !file.path().starts_with(root.path()) {
            self.sought.push(wanted);
            let hint = "Keep the file inside that folder, or give its parent as a --library.";
            return Err(refused(&format!("there is no such file inside {root}"), hint));
        }
        self.sought.push(file.clone());
        if let Some((known, _)) = self.files.iter().find(|(_, (own, _))| own.resolved() == file) {
            return Ok(known.clone());
        }
        if self.files.len() >= MAX_MODULES {
            let message = format!("the script's files are past the limit of {MAX_MODULES}");
            return Err(Report::error("ERR_LIMIT", message).hint("Use fewer."));
        }
        let text = match (file.read_text()?, file.extension().as_str()) {
            (json, "json") => format!("export default {json}"),
            (code, _) => code,
        };
        self.files.insert(file.to_string(), (file.clone(), text));
        Ok(file.to_string())
    }
}

impl Resolver for Modules {
    fn resolve<'js>(
        &mut self,
        ctx: &Ctx<'js>,
        base: &str,
        name: &str,
        _: Option<ImportAttributes<'js>>,
    ) -> rquickjs::Result<String> {
        let mut store = self.store.lock();
        store.find(base, name).map_err(|mut report| {
            if report.details().file.is_none() {
                report = store.place_at_word(base, name, report);
            }
            let error = Exception::throw_reference(ctx, &report.details().message);
            store.refusal = Some(report);
            error
        })
    }
}

impl Loader for Modules {
    fn load<'js>(
        &mut self,
        ctx: &Ctx<'js>,
        name: &str,
        _: Option<ImportAttributes<'js>>,
    ) -> rquickjs::Result<Module<'js, Declared>> {
        let text = self.store.lock().files.get(name).map(|(_, text)| text.clone());
        Module::declare(ctx.clone(), name, text.unwrap_or_else(|| BUILT_IN_TEXT.to_owned()))
    }
}
