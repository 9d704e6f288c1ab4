//! What a pass reads and writes in this frame: which side of each texture and buffer it gets.

use super::inputs::FrameScope;
use super::textures::OwnTexture;
use super::uniforms::Uniforms;
use super::{Counted, Image, Inputs, Pictures};
use crate::graph::{Binding, Need, PassPlan, Plan, Scope, TextureRef};
use crate::show::Alpha;

pub(super) const OPAQUE_BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

/// How much of a frame is recorded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Whole,
    /// Every pass once, and as little of it as makes the driver compile.
    WarmUp,
    /// Of each pass, what is left when both sides of its work are halved so often.
    Part {
        halvings: u32,
    },
    /// The last pass gets its uniforms, and is left to a fused draw.
    AllButLastDraw,
}

/// What stays the same through a frame.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub plan: &'a Plan,
    pub inputs: &'a Inputs,
    pub pictures: Pictures<'a>,
    pub extent: Extent,
}

/// One pass's view of the textures.
#[derive(Clone, Copy)]
pub(super) struct Textures<'a> {
    pub frame: Frame<'a>,
    pub own: &'a [OwnTexture],
    pub pass: &'a PassPlan,
}

impl<'a> Textures<'a> {
    pub fn read(self, texture: TextureRef) -> &'a Image {
        let pictures = self.frame.pictures;
        match texture {
            TextureRef::Input(input) => pictures
                .inputs
                .get(input)
                .unwrap_or(&pictures.live.black(crate::graph::Shape::Flat)),
            TextureRef::Output => pictures.output,
            TextureRef::Previous(own) if self.own[own].flipped => self.own[own].back(),
            TextureRef::Own(own) | TextureRef::Previous(own) => self.own[own].front(),
            TextureRef::Live(live) => pictures.live.get(live),
            TextureRef::Black(shape) => pictures.live.black(shape),
        }
    }

    /// Whether the pass writes the other side of `own`, because the latest picture is still needed.
    pub fn flips(self, own: usize) -> bool {
        self.pass.reads.contains(&TextureRef::Own(own))
            || self.frame.plan.textures[own].previous_read && !self.own[own].flipped
    }

    pub fn written(self, texture: TextureRef) -> &'a Image {
        match texture {
            TextureRef::Own(own) if self.flips(own) => self.own[own].back(),
            _ => self.read(texture),
        }
    }

    pub fn scope(self, iteration: u32) -> impl Scope + 'a {
        let output = self.frame.pictures.output;
        FrameScope {
            inputs: self.frame.inputs,
            output_size: output.size(),
            target_size: self
                .pass
                .writes
                .first()
                .map_or(output, |&target| self.read(target))
                .size(),
            iteration,
            extent_of: move |texture| self.read(texture).spec.extent,
        }
    }

    /// The colour that a texture starts the frame with, if it has not begun and does not persist.
    pub fn start_colour(self, texture: TextureRef, output_begun: bool) -> Option<[f32; 4]> {
        match texture {
            TextureRef::Output if !output_begun => {
                let has_alpha = self.frame.plan.graph.manifest.hints.alpha != Alpha::Opaque;
                Some(if has_alpha && self.frame.inputs.moment.on_layer {
                    [0.0; 4]
                } else {
                    OPAQUE_BLACK
                })
            }
            TextureRef::Own(own)
                if !self.own[own].begun && self.frame.plan.textures[own].written =>
            {
                let spec = &self.frame.plan.graph.textures[own];
                (spec.persistent.is_none() && spec.pixels.is_none()).then_some(spec.clear)
            }
            _ => None,
        }
    }
}

/// All that one pass can bind.
#[derive(Clone, Copy)]
pub(super) struct Bindable<'a> {
    pub textures: Textures<'a>,
    /// Of the pass.
    pub index: usize,
    pub uniforms: &'a Uniforms,
    pub buffers: &'a [Vec<Counted<wgpu::Buffer>>],
    pub samplers: &'a [Option<wgpu::Sampler>],
}

impl<'a> Bindable<'a> {
    /// What goes in a slot, with an id that differs when the resource does.
    pub fn resource(self, at: usize) -> Option<(u64, wgpu::BindingResource<'a>)> {
        let slot = &self.textures.pass.slots[at];
        Some(match slot.binding {
            Binding::Uniforms(_) => {
                let block = self.uniforms.blocks[self.index][at]?;
                let binding = wgpu::BufferBinding {
                    buffer: &self.uniforms.buffer,
                    offset: block.start.into(),
                    size: wgpu::BufferSize::new(block.bytes.into()),
                };
                (0, wgpu::BindingResource::Buffer(binding))
            }
            Binding::Sampler(_) => (0, wgpu::BindingResource::Sampler(self.samplers[at].as_ref()?)),
            Binding::Buffer(buffer) | Binding::NextBuffer(buffer) => {
                let is_next = matches!(slot.binding, Binding::NextBuffer(_));
                let side = &self.buffers[buffer][usize::from(is_next)];
                (side.id, side.as_entire_binding())
            }
            Binding::Texture(texture) if matches!(slot.need, Need::Storage { .. }) => {
                let image = self.textures.written(texture);
                (image.texture.id, wgpu::BindingResource::TextureView(&image.base().view))
            }
            Binding::Texture(texture) => {
                let image = self.textures.read(texture);
                (image.texture.id, wgpu::BindingResource::TextureView(&image.view))
            }
        })
    }
}
