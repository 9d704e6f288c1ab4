//! Draws an output's slices.
//!
//! Warps, masks and blends change only when they are edited, so they are baked into a warp map: for
//! each pixel of the box round each slice, where it reads and how much of it shows. A frame then draws
//! one rectangle a slice, and costs the same however fine the meshes and the masks are.

mod bake;
mod guides;
mod pipelines;
#[cfg(test)]
mod tests;
mod tiles;

use std::ops::Range;
use std::sync::Arc;

pub use self::bake::Baker;
use self::pipelines::{Pipelines, Shading};
use super::layout::Sources;
use crate::gpu::{Counted, Image, Recorder};
use crate::show::ChannelId;

/// Slices in a row that one draw can take.
struct Run {
    channel: Option<ChannelId>,
    shading: Shading,
    tiles: Range<u32>,
}

struct BakedGuides {
    lettering: Arc<Image>,
    vertices: Counted<wgpu::Buffer>,
    count: u32,
}

pub struct WarpMap {
    pipelines: Arc<Pipelines>,
    _map: Image,
    group: Counted<wgpu::BindGroup>,
    tiles: Counted<wgpu::Buffer>,
    runs: Vec<Run>,
    /// Takes the place of every source.
    test_card: Option<Arc<Image>>,
    guides: Option<BakedGuides>,
}

impl WarpMap {
    /// `levels` is the presenter's uniforms.
    pub fn draw(
        &self,
        recorder: &mut Recorder<'_>,
        sources: &Sources<'_>,
        levels: &wgpu::BindGroup,
        screen: &wgpu::TextureView,
    ) {
        let (gpu, pipelines) = (recorder.gpu, &self.pipelines);
        let mut pass =
            recorder.render_pass(&pipelines.label, [(screen, Some([0.0, 0.0, 0.0, 1.0]))], None);
        pass.set_bind_group(1, levels, &[]);
        pass.set_bind_group(2, &*self.group, &[]);
        pass.set_vertex_buffer(0, self.tiles.slice(..));
        for Run { channel, shading, tiles } in &self.runs {
            let source = channel.map_or(Some(sources.canvas), |own| sources.channels[own]);
            let Some(source) = self.test_card.as_deref().or(source) else { continue };
            pass.set_pipeline(&pipelines.slices[*shading as usize]);
            pass.set_bind_group(0, gpu.blit_source(source.base()), &[]);
            pass.draw(0..4, tiles.clone());
        }
        if let Some(BakedGuides { lettering, vertices, count }) = &self.guides {
            pass.set_pipeline(&pipelines.guides);
            pass.set_bind_group(0, gpu.blit_source(lettering.base()), &[]);
            pass.set_vertex_buffer(0, vertices.slice(..));
            pass.draw(0..*count, 0..1);
        }
    }
}
