//! Whether a graph's shaders can be written for macOS and Windows. naga validates some things that
//! its Metal and HLSL writers then refuse, which a Vulkan machine would never show.

use std::sync::Arc;

use naga::back::{hlsl, msl};
use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::{Graph, Work};
use crate::report::Report;

impl Graph {
    /// A warning for the first pass that one of the writers refuses.
    pub fn check_portable(&self) -> Result<(), Report> {
        let mut written: Vec<&Arc<naga::Module>> = Vec::new();
        for pass in &self.passes {
            let programs = match &pass.work {
                Work::Draw(draw) => [draw.vertex.as_ref(), draw.fragment.as_ref()],
                Work::Compute { program, .. } => [Some(program), None],
                Work::Copy { .. } => continue,
            };
            for module in programs.into_iter().flatten().map(|program| &program.module) {
                if written.iter().any(|known| Arc::ptr_eq(known, module)) {
                    continue;
                }
                written.push(module);
                let outcome = Report::catch("writing", || write(module));
                if let Err(reason) =
                    outcome.unwrap_or_else(|panic| Err(panic.details().message.clone()))
                {
                    let message = format!("`{}` will not run on every system: {reason}", pass.name);
                    return Err(Report::warning("WARN_NOT_PORTABLE", message).in_file(&self.file));
                }
            }
        }
        Ok(())
    }
}

fn write(module: &naga::Module) -> Result<(), String> {
    let info = Validator::new(ValidationFlags::empty(), Capabilities::all()).validate(module);
    let info = info.map_err(|error| error.to_string())?;
    let metal = msl::Options { lang_version: (2, 4), ..Default::default() };
    msl::write_string(module, &info, &metal, &Default::default())
        .map_err(|error| format!("Metal: {error}"))?;
    let (options, pipeline) = Default::default();
    let written = hlsl::Writer::new(String::new(), &options, &pipeline).write(module, &info, None);
    written.map(drop).map_err(|error| format!("HLSL: {error}"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::{Draw, Pass, Program, TextureRef};

    #[test]
    fn a_type_that_metal_lacks_is_a_warning() {
        let graph = |scalar: &str| {
            let wgsl = format!(
                "@fragment fn f(@builtin(position) p: vec4f) -> @location(0) vec4f {{ var x = {scalar}(p.x); return vec4f(f32(x)); }}"
            );
            let draw = Draw::fullscreen(Program::built_in(&wgsl, "f"), TextureRef::Output);
            Graph { passes: vec![Pass::draw("a", draw, Vec::new())], ..Graph::default() }
        };
        assert_eq!(graph("f32").check_portable(), Ok(()));
        assert_eq!(graph("f64").check_portable().unwrap_err().code(), "WARN_NOT_PORTABLE");
    }
}
