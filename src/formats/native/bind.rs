//! Gives each resource of a shader its value, by name. The engine's declarations and a shader's own
//! are bound alike.

use naga::{AddressSpace, GlobalVariable, ImageClass, Module, TypeInner};

use super::builder::{Builder, Dialect};
use super::definition::Packed;
use super::prelude::{BLOCKS, Scope};
use super::textures::Texture;
use super::values::{Numbers, engine_value};
use crate::graph::{Binding, Filter, Sampler, TextureRef, UniformField, Variable};
use crate::report::{Report, suggest};
use crate::shader::wgsl::{self, Source};

/// A pass's bindings, and the textures among them.
#[derive(Default)]
pub struct Bound {
    pub bindings: Vec<(u32, Binding)>,
    pub sampled: Vec<TextureRef>,
    pub stored: Vec<TextureRef>,
}

impl Builder<'_> {
    pub(super) fn bind(
        &mut self,
        module: &Module,
        source: &Source,
        scope: &Scope,
    ) -> Result<Bound, Report> {
        let mut bound = Bound::default();
        let blank = scope.textures.get("none").filter(|_| self.dialect == Dialect::Noisemaker);
        for (_, global) in module.global_variables.iter() {
            let (Some(slot), Some(name)) = (&global.binding, &global.name) else { continue };
            let binding = match (global.space, &module.types[global.ty].inner) {
                (AddressSpace::Uniform, _) => self.bind_uniforms(module, global, source, scope),
                (AddressSpace::Storage { .. }, ty) => self.bind_buffer(name, ty),
                (_, &TypeInner::Sampler { comparison }) => {
                    let own = find_texture(scope, name)
                        .map_or_else(|_| Sampler::default(), |t| t.sampler);
                    let filter = match self.dialect {
                        _ if comparison => Filter::Compare,
                        Dialect::Noisemaker => Filter::Nearest,
                        _ => own.filter,
                    };
                    Ok(Binding::Sampler(Sampler { filter, ..own }))
                }
                (_, ty) => {
                    find_texture(scope, name).or_else(|report| blank.ok_or(report)).map(|texture| {
                        match ty {
                            TypeInner::Image { class: ImageClass::Storage { .. }, .. } => {
                                &mut bound.stored
                            }
                            _ => &mut bound.sampled,
                        }
                        .push(texture.reference);
                        Binding::Texture(texture.reference)
                    })
                }
            };
            bound
                .bindings
                .push((slot.binding, binding.map_err(|report| source.place_at(name, report))?));
        }
        Ok(bound)
    }

    fn bind_uniforms(
        &mut self,
        module: &Module,
        global: &GlobalVariable,
        source: &Source,
        scope: &Scope,
    ) -> Result<Binding, Report> {
        let name = global.name.as_deref().unwrap_or_default();
        let block =
            (BLOCKS.contains(&name) && !source.declares(name)).then(|| self.block(name, scope));
        let leaves = wgsl::leaves(module, name, global.ty).ok_or_else(|| {
            Report::error("ERR_LIMIT", format!("the uniform `{name}` is past the limit of 64 KiB"))
                .hint("Use a buffer.")
        })?;
        let mut fields = Vec::new();
        for leaf in &leaves {
            let numbers = match &block {
                // What goes unread need not be worked out, nor written for each run.
                Some(_)
                    if (name == "audio" || leaf.name == "iteration")
                        && source.mentions(leaf.name) == 0 =>
                {
                    None
                }
                Some(block) => block.get(leaf.name).map(|(_, numbers)| numbers.clone()),
                None => {
                    let parts = leaves.iter().filter(|other| other.name == leaf.name);
                    self.own_uniform(leaf.name, || parts.map(|part| part.lanes).sum(), scope)?
                }
            };
            fields.extend(numbers.map(|numbers| UniformField {
                offset: leaf.offset,
                scalar: leaf.scalar,
                lanes: leaf.lanes,
                value: numbers.starting_at(leaf.first),
            }));
        }
        let is_struct = matches!(module.types[global.ty].inner, TypeInner::Struct { .. });
        for Packed { name, offset, lanes } in
            scope.packing.iter().filter(|_| is_struct && block.is_none())
        {
            let holder = leaves
                .iter()
                .find(|leaf| (leaf.offset..leaf.offset + 4 * leaf.lanes as u32).contains(offset));
            if let Some((holder, numbers)) = holder.zip(self.own_uniform(name, || *lanes, scope)?) {
                let value = numbers.starting_at(0);
                fields.push(UniformField {
                    offset: *offset,
                    scalar: holder.scalar,
                    lanes: *lanes,
                    value,
                });
            }
        }
        Ok(Binding::Uniforms(fields))
    }

    /// The value of a uniform that the shader declares itself. Padding has none, and one that the
    /// definition does not know is left for its script to set.
    fn own_uniform(
        &mut self,
        name: &str,
        length: impl FnOnce() -> usize,
        scope: &Scope,
    ) -> Result<Option<Numbers>, Report> {
        let foreign = self.dialect == Dialect::Noisemaker;
        let known = |name: &str| {
            let named = scope.uniforms.get(name).or_else(|| self.named(name));
            let engine = || engine_value(name).filter(|_| !foreign).map(Numbers::Lanes);
            named.map(|named| named.numbers.clone()).or_else(engine)
        };
        let bare = name.strip_prefix("u_").filter(|_| self.script.is_none());
        let numbers = known(name).or_else(|| known(bare?));
        if numbers.is_some() || name.starts_with('_') || name.starts_with("pad") {
            return Ok(numbers);
        }
        if self.script.is_some() {
            let variables = &mut self.graph.variables;
            let index =
                variables.iter().position(|variable| variable.name == name).unwrap_or_else(|| {
                    variables
                        .push(Variable { name: name.to_owned(), initial: vec![0.0; length()] });
                    variables.len() - 1
                });
            return Ok(Some(Numbers::Variable(index)));
        }
        if foreign {
            return Ok(None);
        }
        Err(Report::error("ERR_UNKNOWN_NAME", format!("the definition has no uniform `{name}`"))
            .hint(suggest(name, self.value_names())))
    }

    fn bind_buffer(&mut self, name: &str, ty: &TypeInner) -> Result<Binding, Report> {
        let front = name.strip_suffix("_next").filter(|_| !self.buffers.contains_key(name));
        let Some(buffer) = self.buffers.get_mut(front.unwrap_or(name)) else {
            return Err(Report::error(
                "ERR_UNKNOWN_NAME",
                format!("the definition has no buffer `{name}`"),
            )
            .hint(suggest(name, self.buffers.keys().map(String::as_str))));
        };
        if let &TypeInner::Array { stride, .. } = ty
            && *buffer.stride.get_or_insert(stride) != stride
        {
            let message = format!("the elements of `{name}` have another size in an earlier pass");
            return Err(Report::error("ERR_SHADER_LINK", message)
                .hint("Share the type through an include."));
        }
        Ok(if front.is_some() {
            Binding::NextBuffer(buffer.index)
        } else {
            Binding::Buffer(buffer.index)
        })
    }
}

/// Gives each storage texture that the shader declares the format of the texture that it gets. An
/// author cannot know the output's.
pub fn match_storage_formats(module: &mut Module, scope: &Scope) {
    for (_, global) in module.global_variables.iter_mut() {
        let texture = global.name.as_ref().and_then(|name| find_texture(scope, name).ok());
        let mut ty = module.types[global.ty].clone();
        if let TypeInner::Image { class: ImageClass::Storage { format, .. }, .. } = &mut ty.inner {
            *format = texture.and_then(Texture::storage_format).unwrap_or(*format);
            global.ty = module.types.insert(ty, naga::Span::UNDEFINED);
        }
    }
}

/// The texture that a texture or sampler variable is named after.
fn find_texture<'a>(scope: &'a Scope, name: &str) -> Result<&'a Texture, Report> {
    let stems =
        ["", "_texture", "_storage", "_sampler", "Sampler"].map(|end| name.strip_suffix(end));
    stems.into_iter().find_map(|stem| scope.textures.get(stem?)).ok_or_else(|| {
        let known =
            scope.textures.keys().map(String::as_str).filter(|name| !name.starts_with("lumadeck_"));
        Report::error("ERR_BAD_TEX_REF", format!("the pass gives no texture to `{name}`"))
            .hint(format!("Name it in the pass's `inputs` or `outputs`. {}", suggest(name, known)))
    })
}
