//! WGSL to naga modules. A [`Source`] is an author's file with its includes; what the engine declares
//! goes in front of it as generated text, and a fault is traced back to the line that was written.
//!
//! One file serves many passes, so [`select`] cuts a module down to what one pass uses.

mod layout;
mod scan;
mod source;

use std::error::Error;

use naga::valid::{Capabilities, GlobalUse, ModuleInfo, ValidationFlags, Validator};
use naga::{AddressSpace, Handle, Module, ResourceBinding, Span, StorageAccess, Type, TypeInner};

pub use layout::leaves;
pub use scan::{is_name, words};
pub use source::Source;

use crate::report::{Report, closest};

/// Parses and validates `source` behind `generated`. A fault in the generated text has no file, so
/// that the caller can place it in the definition.
pub fn compile(source: &Source, generated: &str) -> Result<Module, Report> {
    let text = [&source.directives, generated, "\n", &source.text].concat();
    let start = text.len() - source.text.len();
    let fault = |message: String, hint: String, spans: Vec<Span>| {
        let report = Report::error("ERR_SHADER_COMPILE", message).hint(hint);
        let offset = spans.iter().find_map(|span| span.to_range()?.start.checked_sub(start));
        match offset {
            Some(offset) => source.place(offset, report),
            None => report,
        }
    };
    let mut module = naga::front::wgsl::parse_str(&text).map_err(|error| {
        let spans: Vec<Span> = error.labels().map(|(span, _)| span).collect();
        let culprit = spans.first().and_then(|span| text.get(span.to_range()?));
        let unknown =
            ["no definition", "invalid field"].iter().any(|w| error.message().contains(w));
        let meant = culprit
            .filter(|_| unknown)
            .and_then(|culprit| closest(culprit, words(&text).filter(|word| *word != culprit)));
        let hint = match (meant, error.notes().next()) {
            (Some(meant), _) => format!("Did you mean `{meant}`?"),
            (None, Some(note)) => format!("Note: {note}"),
            (None, None) => "Correct the WGSL there.".to_owned(),
        };
        fault(error.message().to_owned(), hint, spans)
    })?;
    renumber(&mut module);
    validator().validate(&module).map_err(|error| {
        // The spans go from the whole function to the faulty expression.
        let mut spans: Vec<Span> = error.spans().map(|(span, _)| *span).collect();
        spans.reverse();
        fault(causes(error.as_inner()), "Check the types there.".to_owned(), spans)
    })?;
    if let Some((handle, _)) = module.overrides.iter().find(|(_, value)| value.init.is_none()) {
        let hint = "Give it one, or use `defines`.".to_owned();
        let span = module.overrides.get_span(handle);
        return Err(fault("this `override` has no value".to_owned(), hint, vec![span]));
    }
    Ok(module)
}

/// Keeps the named entry points and what they use. Bindings are numbered from 0, and a buffer that
/// they only read becomes read-only, as a vertex stage demands.
pub fn select(mut module: Module, entries: &[&str]) -> Result<Module, Report> {
    module.entry_points.retain(|entry| entries.contains(&entry.name.as_str()));
    naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
    renumber(&mut module);
    let info: ModuleInfo = (validator().validate(&module))
        .map_err(|error| Report::error("ERR_SHADER_COMPILE", causes(error.as_inner())))?;
    let entries = 0..module.entry_points.len();
    for (handle, global) in module.global_variables.iter_mut() {
        let uses = entries.clone().map(|entry| info.get_entry_point(entry)[handle]);
        let written = uses.into_iter().any(|used| used.contains(GlobalUse::WRITE));
        if let AddressSpace::Storage { access } = &mut global.space
            && !written
            && !has_atomics(&module.types, global.ty)
        {
            *access = StorageAccess::LOAD;
        }
    }
    Ok(module)
}

fn validator() -> Validator {
    let capabilities = Capabilities::default() | Capabilities::SHADER_FLOAT16_IN_FLOAT32;
    Validator::new(ValidationFlags::all(), capabilities)
}

/// Resources are bound by name, so the numbers that were written do not matter.
fn renumber(module: &mut Module) {
    let bound =
        module.global_variables.iter_mut().filter_map(|(_, global)| global.binding.as_mut());
    for (binding, slot) in (0..).zip(bound) {
        *slot = ResourceBinding { group: 0, binding };
    }
}

fn has_atomics(types: &naga::UniqueArena<Type>, ty: Handle<Type>) -> bool {
    // A type only refers to earlier ones, so one sweep settles them all.
    let mut atomic: Vec<bool> = Vec::new();
    for (_, ty) in types.iter() {
        atomic.push(match &ty.inner {
            TypeInner::Atomic(_) => true,
            TypeInner::Array { base, .. } => atomic[base.index()],
            TypeInner::Struct { members, .. } => members.iter().any(|m| atomic[m.ty.index()]),
            _ => false,
        });
    }
    atomic[ty.index()]
}

fn causes(error: &dyn Error) -> String {
    let chain = std::iter::successors(Some(error), |&error| error.source());
    chain.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}
