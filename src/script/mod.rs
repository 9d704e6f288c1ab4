//! JavaScript hooks, and definitions that are written in JavaScript. `docs/scripts.md` is the reference.
//!
//! A [`Script`] is read once, with all that it imports, so a running one never touches a disk. Each
//! instance then gets a sandbox on a thread of its own. The interpreter can stop a loop, but not one
//! long built-in call; with a thread between them, the caller can still give up and go on.

mod hooks;
mod modules;
mod sandbox;

use rquickjs::{Ctx, Function};

use hooks::ScriptHooks;
use modules::Modules;
use sandbox::{LOADING, Sandbox};

use crate::files::{Location, RawValue};
use crate::graph::Hooks;
use crate::report::Report;

/// Installs more for a script to use, before its code runs.
pub type Extras = Box<dyn FnOnce(&Ctx<'_>) -> rquickjs::Result<()> + Send>;

#[derive(Clone)]
pub struct Script {
    modules: Modules,
    /// Other names for controls: what shaders call one, and its id.
    pub aliases: Vec<(String, String)>,
    /// Whether a returned uniform that nothing declares is passed over, not an error.
    pub lenient: bool,
}

impl Script {
    /// Compiles `file` and its imports, which must lie inside `root`. Nothing is run.
    pub fn read(file: &Location, root: &Location) -> Result<Self, Report> {
        let modules = Modules::new(file, root)?;
        let main = modules.clone();
        let compiled =
            Sandbox::new(&modules)?.run(LOADING, move |ctx, _| main.declare_main(ctx).map(drop));
        modules.close();
        compiled.map(|()| Self { modules, aliases: Vec::new(), lenient: false })
    }

    /// Runs the script. Gives the data of what it exports, and whether that has any hook.
    pub fn describe(&self) -> Result<(RawValue, bool), Report> {
        let json: String = self
            .evaluate(Box::new(|_| Ok(())))?
            .run(LOADING, |_, host| host.get::<_, Function<'_>>("describe")?.call(()))?;
        serde_json::from_str(&json).map_err(|error| {
            Report::error("ERR_LIMIT", format!("the definition cannot be read: {error}"))
                .in_file(self.modules.main())
                .hint("Write it more plainly.")
        })
    }

    /// The hooks of one instance. This blocks: it is for a loader thread.
    pub fn start(&self, extras: Extras) -> Result<Box<dyn Hooks>, Report> {
        Ok(Box::new(ScriptHooks::new(self.evaluate(extras)?, self.clone())))
    }

    fn evaluate(&self, extras: Extras) -> Result<Sandbox, Report> {
        let (sandbox, modules) = (Sandbox::new(&self.modules)?, self.modules.clone());
        sandbox.run(LOADING, move |ctx, host| {
            extras(ctx)?;
            let (module, done) = modules.declare_main(ctx)?.eval()?;
            done.finish::<()>()?;
            host.get::<_, Function<'_>>("adopt")?.call::<_, ()>((module.namespace()?,))
        })?;
        Ok(sandbox)
    }
}
