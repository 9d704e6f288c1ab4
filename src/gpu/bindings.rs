//! Bind groups, cached by the resources in them. Ping-pong sides and the engine's pictures come
//! round in a few combinations, so after its first frames a pass makes no new one.

use super::{Counted, Gpu};

const CACHED_GROUPS: usize = 32;

pub(super) struct BindGroups {
    layout: wgpu::BindGroupLayout,
    /// Oldest first.
    cached: Vec<(Vec<u64>, Counted<wgpu::BindGroup>)>,
}

impl BindGroups {
    pub fn new(layout: wgpu::BindGroupLayout) -> Self {
        Self { layout, cached: Vec::new() }
    }

    /// `resources` gives each binding with the id of what is bound there.
    pub fn get<'a>(
        &mut self,
        gpu: &Gpu,
        resources: impl Iterator<Item = (u64, wgpu::BindGroupEntry<'a>)> + Clone,
    ) -> &wgpu::BindGroup {
        let ids = resources.clone().map(|(id, _)| id);
        let index = self
            .cached
            .iter()
            .position(|(key, _)| key.iter().copied().eq(ids.clone()))
            .unwrap_or_else(|| {
                if self.cached.len() == CACHED_GROUPS {
                    self.cached.remove(0);
                }
                let entries: Vec<_> = resources.map(|(_, entry)| entry).collect();
                self.cached.push((ids.collect(), gpu.bind_group(&self.layout, &entries)));
                self.cached.len() - 1
            });
        &self.cached[index].1
    }

    /// A bind group keeps its textures alive, so this goes with every resize.
    pub fn forget(&mut self) {
        self.cached.clear();
    }
}
