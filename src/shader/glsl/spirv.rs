//! Turns the SPIR-V that glslang writes into SPIR-V that naga reads, and reads correctly.

use std::collections::HashMap;

use rspirv::binary::Assemble;
use rspirv::dr::{Instruction, Module, Operand};
use rspirv::spirv::{Decoration, GlslStd450Op, Op, StorageClass, Word};

/// Drivers inline every call. Beyond this they would compile for minutes, in our process.
const MAX_INLINED_INSTRUCTIONS: u64 = 4_000_000;

pub fn adapt(words: &[u32]) -> Result<Vec<u32>, String> {
    let module = rspirv::dr::load_words(words).map_err(|error| error.to_string())?;
    if inlined_size(&module) > MAX_INLINED_INSTRUCTIONS {
        return Err("with every call inlined, the shader has millions of instructions".into());
    }
    let next_id = module.header.as_ref().map_or(1, |header| header.bound);
    let mut editor = Editor { module, next_id };
    editor.split_samplers();
    editor.widen_scalar_geometry();
    editor.compute_non_finite_constants();
    editor.make_remainders_exact();
    editor.fix_order_of_dot_products();
    editor.zero_undefined_values();
    if let Some(header) = &mut editor.module.header {
        header.bound = editor.next_id;
    }
    Ok(editor.module.assemble())
}

fn instruction(op: Op, result_type: Word, result: Word, ids: &[Word]) -> Instruction {
    let operands = ids.iter().copied().map(Operand::IdRef).collect();
    Instruction::new(op, Some(result_type), Some(result), operands)
}

fn extraction(result_type: Word, result: Word, vector: Word, lane: u32) -> Instruction {
    let operands = vec![Operand::IdRef(vector), Operand::LiteralBit32(lane)];
    Instruction::new(Op::CompositeExtract, Some(result_type), Some(result), operands)
}

fn id_at(instruction: &Instruction, index: usize) -> Option<Word> {
    instruction.operands.get(index)?.id_ref_any()
}

/// The size of the largest function once the functions that it calls are copied into it.
fn inlined_size(module: &Module) -> u64 {
    let mut sizes: HashMap<Word, u64> = HashMap::new();
    // GLSL has no recursion, so each round settles at least one function.
    for _ in &module.functions {
        for function in &module.functions {
            let Some(id) = function.def_id().filter(|id| !sizes.contains_key(id)) else { continue };
            let size =
                function.all_inst_iter().try_fold(0u64, |size, next| match next.class.opcode {
                    Op::FunctionCall => Some(size.saturating_add(*sizes.get(&id_at(next, 0)?)?)),
                    _ => Some(size.saturating_add(1)),
                });
            sizes.extend(size.map(|size| (id, size)));
        }
    }
    sizes.into_values().max().unwrap_or(0)
}

struct Editor {
    module: Module,
    next_id: Word,
}

impl Editor {
    fn fresh_id(&mut self) -> Word {
        self.next_id += 1;
        self.next_id - 1
    }

    /// The id of a type or constant, which is added if the module lacks it.
    fn global(&mut self, op: Op, result_type: Option<Word>, operands: Vec<Operand>) -> Word {
        let same = |known: &&Instruction| {
            known.class.opcode == op
                && known.result_type == result_type
                && known.operands == operands
        };
        let known = self.module.types_global_values.iter().find(same).and_then(|i| i.result_id);
        known.unwrap_or_else(|| {
            let id = self.fresh_id();
            self.module.types_global_values.push(Instruction::new(
                op,
                result_type,
                Some(id),
                operands,
            ));
            id
        })
    }

    /// Replaces each instruction of each function with whatever `replace` pushes.
    fn rewrite(&mut self, mut replace: impl FnMut(&mut Self, Instruction, &mut Vec<Instruction>)) {
        let mut functions = std::mem::take(&mut self.module.functions);
        for block in functions.iter_mut().flat_map(|function| &mut function.blocks) {
            for old in std::mem::take(&mut block.instructions) {
                replace(self, old, &mut block.instructions);
            }
        }
        self.module.functions = functions;
    }

    /// GLSL's `sampler2D` is a texture and a sampler in one; WebGPU has them apart. Each such
    /// variable or parameter becomes the texture, and gets a twin for the sampler. A twin variable
    /// has the next binding.
    fn split_samplers(&mut self) {
        let (sampler, sampler_pointer) = (self.fresh_id(), self.fresh_id());
        let class = Operand::StorageClass(StorageClass::UniformConstant);
        let mut globals = vec![
            Instruction::new(Op::TypeSampler, None, Some(sampler), Vec::new()),
            Instruction::new(
                Op::TypePointer,
                None,
                Some(sampler_pointer),
                vec![class, Operand::IdRef(sampler)],
            ),
        ];
        // Combined types, and pointers to them, with their image type.
        let mut images: HashMap<Word, Word> = HashMap::new();
        let mut twins: HashMap<Word, Word> = HashMap::new();
        let mut twin_of =
            |editor: &mut Self, original: &Instruction, images: &HashMap<Word, Word>| {
                images.get(&original.result_type?)?;
                let id = editor.fresh_id();
                twins.insert(original.result_id?, id);
                Some(Instruction {
                    result_type: Some(sampler_pointer),
                    result_id: Some(id),
                    ..original.clone()
                })
            };
        for mut global in std::mem::take(&mut self.module.types_global_values) {
            let pointee = id_at(&global, 1).and_then(|id| images.get(&id).copied());
            match (global.class.opcode, pointee) {
                (Op::TypeSampledImage, _) => images.extend(global.result_id.zip(id_at(&global, 0))),
                (Op::TypePointer, Some(image)) => {
                    global.operands[1] = Operand::IdRef(image);
                    images.extend(global.result_id.map(|id| (id, image)));
                }
                (Op::TypeFunction, _) => {
                    follow_ids(&mut global, |id| {
                        images.contains_key(&id).then_some(sampler_pointer)
                    });
                }
                (Op::Variable, _) => globals.extend(twin_of(self, &global, &images)),
                _ => {}
            }
            globals.push(global);
        }
        self.module.types_global_values = globals;

        let mut functions = std::mem::take(&mut self.module.functions);
        for function in &mut functions {
            for parameter in std::mem::take(&mut function.parameters) {
                let twin = twin_of(self, &parameter, &images);
                function.parameters.extend([parameter].into_iter().chain(twin));
            }
        }
        self.module.functions = functions;

        for mut decoration in self.module.annotations.clone() {
            let Some(&twin) = id_at(&decoration, 0).and_then(|id| twins.get(&id)) else { continue };
            decoration.operands[0] = Operand::IdRef(twin);
            if let [_, Operand::Decoration(Decoration::Binding), Operand::LiteralBit32(binding)] =
                &mut decoration.operands[..]
            {
                *binding += 1;
            }
            self.module.annotations.push(decoration);
        }

        self.rewrite(|editor, mut old, output| {
            if old.class.opcode == Op::FunctionCall {
                follow_ids(&mut old, |id| twins.get(&id).copied());
            } else if old.class.opcode == Op::Load
                && let (Some(combined), Some(result), Some(from)) =
                    (old.result_type, old.result_id, id_at(&old, 0))
                && let (Some(&image), Some(&twin)) = (images.get(&combined), twins.get(&from))
            {
                let parts = [editor.fresh_id(), editor.fresh_id()];
                output.push(instruction(Op::Load, image, parts[0], &[from]));
                output.push(instruction(Op::Load, sampler, parts[1], &[twin]));
                old = instruction(Op::SampledImage, combined, result, &parts);
            }
            output.push(old);
        });
    }

    /// naga has `reflect` and its kin for vectors only, so a scalar `x` goes through as `(x, 0)`.
    fn widen_scalar_geometry(&mut self) {
        let float = self.global(Op::TypeFloat, None, vec![Operand::LiteralBit32(32)]);
        self.rewrite(|editor, mut old, output| {
            let vector_count = match old.operands.get(1) {
                Some(Operand::LiteralExtInstInteger(number)) if old.result_type == Some(float) => {
                    match GlslStd450Op::from_u32(*number) {
                        Some(GlslStd450Op::Normalize) => 1,
                        Some(GlslStd450Op::Reflect | GlslStd450Op::Refract) => 2,
                        Some(GlslStd450Op::FaceForward) => 3,
                        _ => 0,
                    }
                }
                _ => 0,
            };
            let Some(result) = old.result_id.filter(|_| vector_count > 0) else {
                return output.push(old);
            };
            let pair = editor.global(
                Op::TypeVector,
                None,
                vec![Operand::IdRef(float), Operand::LiteralBit32(2)],
            );
            let zero = editor.global(Op::Constant, Some(float), vec![Operand::LiteralBit32(0)]);
            for id in old
                .operands
                .iter_mut()
                .skip(2)
                .take(vector_count)
                .filter_map(Operand::id_ref_any_mut)
            {
                let widened = editor.fresh_id();
                output.push(instruction(Op::CompositeConstruct, pair, widened, &[*id, zero]));
                *id = widened;
            }
            let wide = editor.fresh_id();
            (old.result_type, old.result_id) = (Some(pair), Some(wide));
            output.extend([old, extraction(float, result, wide, 0)]);
        });
    }

    /// naga refuses infinity and NaN as constants (`1. / 0.`), so each function that uses one makes
    /// it from its bits as it starts.
    fn compute_non_finite_constants(&mut self) {
        let is_float = |global: &&Instruction| global.class.opcode == Op::TypeFloat;
        let float = self.module.types_global_values.iter().find(is_float).and_then(|i| i.result_id);
        let mut removed: Vec<Instruction> = Vec::new();
        self.module.types_global_values.retain(|global| {
            let is_removed =
                |part: &Operand| removed.iter().any(|i| i.result_id == part.id_ref_any());
            let remove = match (global.class.opcode, &global.operands[..]) {
                (Op::Constant, [Operand::LiteralBit32(bits)]) => {
                    global.result_type == float && !f32::from_bits(*bits).is_finite()
                }
                (Op::ConstantComposite, parts) => parts.iter().any(is_removed),
                _ => false,
            };
            removed.extend(remove.then(|| global.clone()));
            !remove
        });
        if removed.is_empty() {
            return;
        }
        let uint = self.global(
            Op::TypeInt,
            None,
            vec![Operand::LiteralBit32(32), Operand::LiteralBit32(0)],
        );
        let mut functions = std::mem::take(&mut self.module.functions);
        for function in &mut functions {
            let mut local_ids = HashMap::new();
            let mut opening = Vec::new();
            for constant in &removed {
                let (op, operands) = if constant.class.opcode == Op::Constant {
                    let bits = self.global(Op::Constant, Some(uint), constant.operands.clone());
                    (Op::Bitcast, vec![Operand::IdRef(bits)])
                } else {
                    (Op::CompositeConstruct, constant.operands.clone())
                };
                let id = self.fresh_id();
                local_ids.insert(constant.result_id, id);
                opening.push(Instruction::new(op, constant.result_type, Some(id), operands));
            }
            if let Some(entry) = function.blocks.first_mut().map(|block| &mut block.instructions) {
                let at = entry.iter().take_while(|i| i.class.opcode == Op::Variable).count();
                entry.splice(at..at, opening);
            }
            let operands = function.all_inst_iter_mut().flat_map(|i| &mut i.operands);
            for id in operands.filter_map(Operand::id_ref_any_mut) {
                *id = local_ids.get(&Some(*id)).copied().unwrap_or(*id);
            }
        }
        self.module.functions = functions;
    }

    /// A function that ends without `return` gives `OpUndef`, which naga misplaces.
    fn zero_undefined_values(&mut self) {
        self.rewrite(|editor, old, output| match old.class.opcode {
            Op::Undef => {
                let zero =
                    Instruction::new(Op::ConstantNull, old.result_type, old.result_id, Vec::new());
                editor.module.types_global_values.push(zero);
            }
            _ => output.push(old),
        });
    }

    /// Noise such as `fract(sin(dot(p, k)) * 43758.5)` changes wholly with the last bit of the sum,
    /// and drivers add in either order. This writes out the order of a browser on Mesa: last first.
    fn fix_order_of_dot_products(&mut self) {
        let vectors =
            self.module.types_global_values.iter().filter_map(|global| match global.operands[..] {
                [_, Operand::LiteralBit32(lanes @ 3..)]
                    if global.class.opcode == Op::TypeVector =>
                {
                    Some((global.result_id?, lanes))
                }
                _ => None,
            });
        let lanes_of: HashMap<Word, u32> = vectors.collect();
        let type_of: HashMap<Word, Word> =
            self.module.all_inst_iter().filter_map(|i| i.result_id.zip(i.result_type)).collect();
        self.rewrite(|editor, old, output| {
            if old.class.opcode == Op::Dot
                && let Some((float, result)) = old.result_type.zip(old.result_id)
                && let Some(&vector) = id_at(&old, 0).and_then(|id| type_of.get(&id))
                && let Some(&lanes) = lanes_of.get(&vector)
            {
                let (products, mut sum) = (editor.fresh_id(), editor.fresh_id());
                output.push(Instruction::new(Op::FMul, Some(vector), Some(products), old.operands));
                output.push(extraction(float, sum, products, lanes - 1));
                for lane in (0..lanes - 1).rev() {
                    let term = editor.fresh_id();
                    let next = if lane == 0 { result } else { editor.fresh_id() };
                    output.extend([
                        extraction(float, term, products, lane),
                        instruction(Op::FAdd, float, next, &[sum, term]),
                    ]);
                    sum = next;
                }
            } else {
                output.push(old);
            }
        });
    }

    /// naga works `OpSMod` out in floats, which is wrong beyond 2²⁴. `OpSRem` differs only for
    /// negative operands, which GLSL leaves undefined.
    fn make_remainders_exact(&mut self) {
        self.rewrite(|_, old, output| {
            output.push(match old.class.opcode {
                Op::SMod => {
                    Instruction::new(Op::SRem, old.result_type, old.result_id, old.operands)
                }
                _ => old,
            });
        });
    }
}

/// Puts after each id operand the id that `follower` gives for it, if any.
fn follow_ids(instruction: &mut Instruction, follower: impl Fn(Word) -> Option<Word>) {
    for operand in std::mem::take(&mut instruction.operands) {
        let follower = operand.id_ref_any().and_then(&follower).map(Operand::IdRef);
        instruction.operands.extend([operand].into_iter().chain(follower));
    }
}
