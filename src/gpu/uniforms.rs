//! All uniform blocks of an instance in one buffer, with a copy on the CPU, so that only the bytes
//! that changed are sent.

use std::ops::Range;

use super::{Counted, Gpu};
use crate::graph::{Binding, Builtin, Expr, Need, Plan, Scalar, Scope, UniformField, limits};

/// Two changes closer than this go in one write, which costs more than the bytes between them.
const MERGED_GAP_BYTES: usize = 4096;

/// Where a block lies. One that reads the iteration has a copy for each run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Block {
    pub start: u32,
    pub bytes: u32,
    stride: u32,
    pub copies: u32,
}

impl Block {
    /// The dynamic offset of a run.
    pub fn offset(&self, run: u32) -> u32 {
        run.min(self.copies - 1) * self.stride
    }
}

pub(super) struct Uniforms {
    pub buffer: Counted<wgpu::Buffer>,
    /// For each pass, a block for each of its slots that holds uniforms.
    pub blocks: Vec<Vec<Option<Block>>>,
    sent: Vec<u8>,
    dirty: Option<Range<usize>>,
    pub bytes_written: u64,
}

impl Uniforms {
    pub fn new(gpu: &Gpu, plan: &Plan) -> Self {
        let alignment = gpu.device.limits().min_uniform_buffer_offset_alignment;
        let mut end = 0;
        let mut blocks = Vec::new();
        for (pass, planned) in plan.graph.passes.iter().zip(&plan.passes) {
            let most_runs = match pass.runs {
                _ if planned.faces > 1 => planned.faces,
                Expr::Constant([runs, ..]) if plan.graph.hooks.is_none() => (runs as u32).max(1),
                _ => limits::RUNS,
            };
            let place = |slot: &crate::graph::BindingSlot| {
                let (Need::Uniforms { bytes }, Binding::Uniforms(fields)) =
                    (slot.need, &slot.binding)
                else {
                    return None;
                };
                let varies = fields
                    .iter()
                    .any(|field| field.value.any(&mut |part| *part == Builtin::Iteration.into()));
                let bytes = bytes.next_multiple_of(16);
                let block = Block {
                    start: end,
                    bytes,
                    stride: bytes.next_multiple_of(alignment),
                    copies: if varies { most_runs } else { 1 },
                };
                end += block.stride * block.copies;
                Some(block)
            };
            blocks.push(planned.slots.iter().map(place).collect());
        }
        let buffer = gpu.buffer(
            "uniforms",
            end.max(16).into(),
            wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST,
        );
        Self { buffer, blocks, sent: vec![0; end as usize], dirty: None, bytes_written: 0 }
    }

    pub fn write(
        &mut self,
        gpu: &Gpu,
        block: Block,
        run: u32,
        fields: &[UniformField],
        scope: &impl Scope,
    ) {
        let start = (block.start + block.offset(run)) as usize;
        for field in fields {
            let room = block.bytes.saturating_sub(field.offset) as usize / 4;
            for (lane, number) in
                field.value.evaluate(scope).into_iter().take(field.lanes.min(room)).enumerate()
            {
                let bytes = match field.scalar {
                    Scalar::F32 => (number as f32).to_ne_bytes(),
                    Scalar::I32 => (number as i32).to_ne_bytes(),
                    Scalar::U32 => (number as u32).to_ne_bytes(),
                };
                let at = start + field.offset as usize + 4 * lane;
                if self.sent[at..at + 4] != bytes {
                    self.sent[at..at + 4].copy_from_slice(&bytes);
                    self.mark(gpu, at..at + 4);
                }
            }
        }
    }

    fn mark(&mut self, gpu: &Gpu, changed: Range<usize>) {
        if self.dirty.as_ref().is_some_and(|dirty| changed.start > dirty.end + MERGED_GAP_BYTES) {
            self.flush(gpu);
        }
        let dirty = self.dirty.take().unwrap_or(changed.clone());
        self.dirty = Some(dirty.start.min(changed.start)..dirty.end.max(changed.end));
    }

    pub fn flush(&mut self, gpu: &Gpu) {
        if let Some(dirty) = self.dirty.take() {
            self.bytes_written += dirty.len() as u64;
            gpu.queue.write_buffer(&self.buffer, dirty.start as u64, &self.sent[dirty]);
        }
    }
}
