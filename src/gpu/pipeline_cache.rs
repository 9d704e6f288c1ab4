//! The driver's compiled pipelines, kept from run to run. Only Vulkan hands them over; Metal and
//! Direct3D keep caches of their own.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::files::Cache;

/// A driver only ever adds to its cache, so past this it starts again from nothing.
const MOST_BYTES: usize = 64 << 20;

pub struct PipelineCache {
    /// With its key on disk.
    driver: Option<(wgpu::PipelineCache, String)>,
    has_grown: AtomicBool,
}

impl PipelineCache {
    pub(super) fn open(device: &wgpu::Device, adapter: &wgpu::AdapterInfo) -> Self {
        let is_offered = device.features().contains(wgpu::Features::PIPELINE_CACHE);
        let key = wgpu::util::pipeline_cache_key(adapter).filter(|_| is_offered);
        let driver = Cache::of_process().zip(key).map(|(disk, key)| {
            let data = disk.get(&key).filter(|data| data.len() < MOST_BYTES);
            let descriptor = wgpu::PipelineCacheDescriptor {
                label: None,
                data: data.as_deref(),
                fallback: true,
            };
            #[allow(unsafe_code, reason = "wgpu cannot know where the data came from")]
            // SAFETY: it is what `get_data` gave for this adapter, as its key and checksum show.
            (unsafe { device.create_pipeline_cache(&descriptor) }, key)
        });
        Self { driver, has_grown: AtomicBool::new(false) }
    }

    pub fn for_new_pipeline(&self) -> Option<&wgpu::PipelineCache> {
        self.has_grown.store(true, Relaxed);
        self.driver.as_ref().map(|(driver, _)| driver)
    }

    /// It writes to the disk, so it is for a loader thread.
    pub fn save(&self) {
        if self.has_grown.swap(false, Relaxed)
            && let Some(((driver, key), disk)) = self.driver.as_ref().zip(Cache::of_process())
            && let Some(data) = driver.get_data()
        {
            disk.put(key, &data);
        }
    }
}
