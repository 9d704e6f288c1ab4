//! What a program expects at each binding, read from its module.

use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{AddressSpace, ImageClass, ImageDimension, ShaderStage, StorageAccess, TypeInner};

use super::{Format, Program, Shape};
use crate::report::Report;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    Uniforms { bytes: u32 },
    Sampled { shape: Shape, depth: bool },
    Storage { shape: Shape, format: Format, read: bool, write: bool },
    Sampler { compare: bool },
    Buffer { write: bool, min_bytes: u32 },
}

pub struct Reflection {
    /// Binding number, name and need of each global that the entry point uses.
    pub needs: Vec<(u32, String, Need)>,
    pub workgroup_size: [u32; 3],
}

pub fn reflect(program: &Program, stage: ShaderStage) -> Result<Reflection, Report> {
    let module = &*program.module;
    let found = module
        .entry_points
        .iter()
        .position(|entry| entry.name == program.entry && entry.stage == stage);
    let index = found.ok_or_else(|| {
        Report::error(
            "ERR_PROGRAM_NOT_FOUND",
            format!("the shader has no {stage:?} entry point `{}`", program.entry),
        )
        .hint("Check the function's name and its stage.")
    })?;
    let info = Validator::new(ValidationFlags::empty(), Capabilities::all())
        .validate(module)
        .map_err(|error| Report::error("ERR_SHADER_COMPILE", error.to_string()))?;
    let uses = info.get_entry_point(index);

    let mut needs = Vec::new();
    for (handle, global) in module.global_variables.iter() {
        let Some(binding) = global.binding.filter(|_| !uses[handle].is_empty()) else { continue };
        let name = global.name.clone().unwrap_or_else(|| format!("binding {}", binding.binding));
        let need = need_of(module, global).filter(|_| binding.group == 0).ok_or_else(|| {
            Report::error(
                "ERR_BINDING",
                format!("the shader's `{name}` is of a kind that cannot be bound"),
            )
            .hint("Use group 0, with uniforms, storage buffers, samplers and float textures.")
        })?;
        needs.push((binding.binding, name, need));
    }
    Ok(Reflection { needs, workgroup_size: module.entry_points[index].workgroup_size })
}

fn need_of(module: &naga::Module, global: &naga::GlobalVariable) -> Option<Need> {
    let inner = &module.types[global.ty].inner;
    let bytes = || inner.try_size(module.to_ctx());
    Some(match (global.space, inner) {
        (AddressSpace::Uniform, _) => Need::Uniforms { bytes: bytes()? },
        (AddressSpace::Storage { access }, _) => {
            Need::Buffer { write: access.contains(StorageAccess::STORE), min_bytes: bytes()? }
        }
        (_, &TypeInner::Sampler { comparison }) => Need::Sampler { compare: comparison },
        (_, &TypeInner::Image { dim, arrayed: false, class }) => {
            let shape = match dim {
                ImageDimension::D1 => return None,
                ImageDimension::D2 => Shape::Flat,
                ImageDimension::D3 => Shape::Volume,
                ImageDimension::Cube => Shape::Cube,
            };
            match class {
                ImageClass::Sampled { kind: naga::ScalarKind::Float, multi: false } => {
                    Need::Sampled { shape, depth: false }
                }
                ImageClass::Depth { multi: false } => Need::Sampled { shape, depth: true },
                ImageClass::Storage { format, access } => Need::Storage {
                    shape,
                    format: storage_format(format)?,
                    read: access.contains(StorageAccess::LOAD),
                    write: access.contains(StorageAccess::STORE),
                },
                _ => return None,
            }
        }
        _ => return None,
    })
}

fn storage_format(format: naga::StorageFormat) -> Option<Format> {
    Some(match format {
        naga::StorageFormat::Rgba8Unorm => Format::Rgba8,
        naga::StorageFormat::Rgba16Float => Format::Rgba16Float,
        naga::StorageFormat::R32Float => Format::R32Float,
        naga::StorageFormat::Rg32Float => Format::Rg32Float,
        naga::StorageFormat::Rgba32Float => Format::Rgba32Float,
        _ => return None,
    })
}
