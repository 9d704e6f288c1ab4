//! What a pass promises about its textures, checked against what it does. The executor orders all
//! reads and writes itself, so these declarations change nothing: they catch mistakes.

use super::bind::Bound;
use super::builder::{Builder, Dialect};
use super::definition::{Hazards, PassDef, PassKind, Usage};
use crate::files::KeyPath;
use crate::graph::TextureRef;
use crate::report::Report;

/// One use of a texture by a pass.
#[derive(Clone, Copy, PartialEq)]
pub struct Access {
    pub texture: TextureRef,
    pub usage: Usage,
    pub by: PassKind,
}

impl Access {
    pub fn writes(&self) -> bool {
        !matches!(self.usage, Usage::Sample | Usage::CopySrc)
    }
}

impl Bound {
    pub fn accesses(&self, targets: &[TextureRef], by: PassKind) -> Vec<Access> {
        [
            (&self.sampled[..], Usage::Sample),
            (&self.stored, Usage::Storage),
            (targets, Usage::Render),
        ]
        .into_iter()
        .flat_map(|(textures, usage)| {
            textures.iter().map(move |&texture| Access { texture, usage, by })
        })
        .collect()
    }
}

impl Builder<'_> {
    pub(super) fn check_accesses(
        &self,
        path: &KeyPath,
        def: &PassDef,
        accesses: &[Access],
    ) -> Result<(), Report> {
        let usual =
            if self.dialect == Dialect::Portable { Hazards::Forbid } else { Hazards::Allow };
        let forbidden = def.read_after_write_hazards.unwrap_or(usual) == Hazards::Forbid;
        for access in accesses {
            let mut textures = self.textures.iter();
            let Some((name, texture)) = textures.find(|(_, t)| t.reference == access.texture)
            else {
                continue;
            };
            if !texture.usage.is_empty() && !texture.usage.contains(&access.usage) {
                let message = format!("the `usage` of `{name}` lacks {:?}", access.usage);
                return Err(self.fault(
                    path,
                    "ERR_USAGE",
                    message,
                    "Add it, or leave `usage` out.",
                ));
            }
            let read =
                accesses.iter().any(|other| other.texture == access.texture && !other.writes());
            if forbidden && read && access.writes() {
                let code = if def.iterations.is_null() || def.iterations == 1 {
                    "ERR_HAZARD"
                } else {
                    "ERR_ITER_NO_PINGPONG"
                };
                let hint =
                    "Use two textures with `pingpong`, or set `readAfterWriteHazards` to allow.";
                return Err(self.fault(
                    path,
                    code,
                    format!("the pass reads and writes `{name}`"),
                    hint,
                ));
            }
        }
        Ok(())
    }

    /// A barrier may stand on the pass that writes or on the one that reads, so all must be known.
    pub(super) fn check_barriers(&self) -> Result<(), Report> {
        for (index, def) in self.definition.passes.iter().enumerate() {
            for (position, barrier) in def.barriers.iter().enumerate() {
                let path =
                    KeyPath::top().key("passes").index(index).key("barriers").index(position);
                let Some((name, from, to)) = parse_barrier(barrier) else {
                    let hint = "Write it as texture:NAME:STAGE->STAGE, with fragment or compute.";
                    return Err(self.fault(
                        &path,
                        "ERR_BARRIER",
                        format!("`{barrier}` is not a barrier"),
                        hint,
                    ));
                };
                let texture = self.texture(&path, name)?.reference;
                for (stage, writes, verb) in [(from, true, "writes"), (to, false, "reads")] {
                    let fits = |access: &Access| {
                        access.texture == texture
                            && access.writes() == writes
                            && (access.by == PassKind::Compute) == (stage == "compute")
                    };
                    if !self.accesses.iter().any(fits) {
                        let message = format!("no {stage} stage {verb} `{name}`");
                        let hint = "Name the stage that writes it, then the stage that reads it.";
                        return Err(self.fault(&path, "ERR_BARRIER", message, hint));
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn ping_pong(
        &self,
        path: &KeyPath,
        names: &[String],
    ) -> Result<Option<[usize; 2]>, Report> {
        let own = |name: &String| match self.textures.get(name)?.reference {
            TextureRef::Own(index) => Some(index),
            _ => None,
        };
        match names.iter().map(own).collect::<Vec<_>>()[..] {
            [] => Ok(None),
            [Some(first), Some(second)] if first != second => Ok(Some([first, second])),
            _ => {
                let hint = "Name two different textures from `textures`.";
                Err(self.fault(path, "ERR_PINGPONG_UNDECL", "these cannot trade places", hint))
            }
        }
    }
}

fn parse_barrier(barrier: &str) -> Option<(&str, &str, &str)> {
    let (name, stages) = barrier.trim().strip_prefix("texture:")?.split_once(':')?;
    let (from, to) = stages.split_once("->")?;
    [from, to]
        .iter()
        .all(|stage| ["fragment", "compute"].contains(stage))
        .then_some((name, from, to))
}
