//! The device, shared by the render, loader and window threads.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use parking_lot::Mutex;

use super::blend::BlendPipelines;
use super::blit::Blitter;
use super::counters::Counters;
use super::pipeline_cache::PipelineCache;
use super::queue::{self, Queue};
use super::{Counted, Resource};
use crate::graph::{Filter, Sampler, Wrap};
use crate::report::{Notices, Report};

/// A picture is larger, so it gets memory of its own and gives it back.
const SMALL_BLOCK_BYTES: u64 = 4 << 20;

pub struct Gpu {
    pub instance: wgpu::Instance,
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: Queue,
    pub counters: Arc<Counters>,
    pub(super) blitter: Blitter,
    pub(super) blend_pipelines: OnceLock<BlendPipelines>,
    pub pipeline_cache: PipelineCache,
    is_software: bool,
    spare: Mutex<Option<Arc<Self>>>,
    lost: Arc<AtomicBool>,
    submissions: AtomicU64,
    samplers: Mutex<HashMap<Sampler, wgpu::Sampler>>,
}

impl Gpu {
    pub fn new_instance() -> wgpu::Instance {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        descriptor.flags = wgpu::InstanceFlags::empty();
        wgpu::Instance::new(descriptor.with_env())
    }

    pub fn headless(notices: &Notices) -> Result<Arc<Self>, Report> {
        Self::open(Self::new_instance(), None, notices)
    }

    /// Takes the fastest adapter, which is a software one where there is no other. Errors that no
    /// scope catches go to `notices`.
    pub fn open(
        instance: wgpu::Instance,
        surface: Option<&wgpu::Surface<'_>>,
        notices: &Notices,
    ) -> Result<Arc<Self>, Report> {
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::from_env()
                .unwrap_or(wgpu::PowerPreference::HighPerformance),
            compatible_surface: surface,
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&options))
            .map_err(|e| unavailable(e.to_string()))?;
        Self::on_adapter(instance, adapter, notices)
    }

    /// A new device in place of this one, on the same adapter if that is still there.
    pub fn reopen(&self, notices: &Notices) -> Result<Arc<Self>, Report> {
        let (instance, own) = (self.instance.clone(), self.adapter.get_info());
        let adapters = pollster::block_on(instance.enumerate_adapters(own.backend.into()));
        match adapters.into_iter().find(|adapter| adapter.get_info().name == own.name) {
            Some(adapter) => Self::on_adapter(instance, adapter, notices),
            None => Self::open(instance, None, notices),
        }
    }

    fn on_adapter(
        instance: wgpu::Instance,
        adapter: wgpu::Adapter,
        notices: &Notices,
    ) -> Result<Arc<Self>, Report> {
        let wanted = wgpu::Features::FLOAT32_FILTERABLE
            | wgpu::Features::FLOAT32_BLENDABLE
            | wgpu::Features::PIPELINE_CACHE
            | wgpu::Features::TIMESTAMP_QUERY
            | wgpu::Features::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES;
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & wanted,
            required_limits: adapter.limits(),
            // A large block stays as full as it ever was, which matters where it is the system's memory.
            memory_hints: match adapter.get_info().device_type {
                wgpu::DeviceType::DiscreteGpu => wgpu::MemoryHints::Performance,
                _ => wgpu::MemoryHints::Manual {
                    suballocated_device_memory_block_size: SMALL_BLOCK_BYTES..SMALL_BLOCK_BYTES,
                },
            },
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|e| unavailable(e.to_string()))?;

        let lost = Arc::new(AtomicBool::new(false));
        let flag = lost.clone();
        device.set_device_lost_callback(move |_, _| flag.store(true, Relaxed));
        let (flag, notices) = (lost.clone(), notices.clone());
        device.on_uncaptured_error(Arc::new(move |error| {
            if !flag.load(Relaxed) {
                notices.post(gpu_report(&error));
            }
        }));
        Ok(Arc::new(Self {
            blitter: Blitter::new(&device),
            pipeline_cache: PipelineCache::open(&device, &adapter.get_info()),
            is_software: adapter.get_info().device_type == wgpu::DeviceType::Cpu,
            spare: Mutex::default(),
            blend_pipelines: OnceLock::new(),
            instance,
            adapter,
            device,
            queue: Queue::new(queue, lost.clone()),
            counters: Arc::default(),
            lost,
            submissions: AtomicU64::new(0),
            samplers: Mutex::default(),
        }))
    }

    pub fn is_software(&self) -> bool {
        self.is_software
    }

    /// A software driver compiles a shader at its first draw, and the device's frames wait meanwhile.
    /// So there, and only there, `draw` is run on a spare device, which fills the driver's cache.
    ///
    /// The spare has an instance of its own. Devices of one instance share Mesa's rasteriser, in which
    /// each looks through the others' work with no lock.
    pub fn rehearse<T>(&self, draw: impl FnOnce(&Self) -> T) {
        let mut spare = self.spare.lock();
        if spare.is_none() && self.is_software {
            *spare = Self::headless(&Notices::default()).ok();
        }
        let taken = spare.clone();
        drop(spare);
        taken.inspect(|spare| drop(draw(spare)));
    }

    /// For when a compile that nobody waits for may be holding it up. The next rehearsal opens another.
    pub fn give_up_spare(&self) {
        let spare = self.spare.lock().take();
        drop(spare);
    }

    #[cfg(test)]
    pub fn spare(&self) -> Option<Arc<Self>> {
        self.spare.lock().clone()
    }

    /// The loss of a device is noticed only on a poll.
    pub fn is_lost(&self) -> bool {
        self.poll(wgpu::PollType::Poll);
        self.lost.load(Relaxed)
    }

    /// As when the driver loses it, this is known at once, so nothing polls it again. Such a poll
    /// frees its resources, and in wgpu 30 that deadlocks with a write on another thread.
    pub fn lose(&self) {
        // A submit polls too.
        let _alone = queue::alone(Duration::MAX);
        // A device that is really lost does no more work.
        self.poll(wgpu::PollType::wait_indefinitely());
        self.lost.store(true, Relaxed);
        self.device.destroy();
    }

    /// When the driver says that the device is lost, wgpu tells the callback and then panics.
    fn poll(&self, how: wgpu::PollType) {
        if !self.lost.load(Relaxed) {
            _ = Report::catch("the graphics driver", || self.device.poll(how));
        }
    }

    pub fn submit(
        &self,
        commands: impl IntoIterator<Item = wgpu::CommandBuffer>,
    ) -> wgpu::SubmissionIndex {
        self.submissions.fetch_add(1, Relaxed);
        self.queue.with(|queue| queue.submit(commands))
    }

    pub fn submissions(&self) -> u64 {
        self.submissions.load(Relaxed)
    }

    /// Submits the `commands` that fill `frame`, and presents it.
    pub fn present(&self, commands: Vec<wgpu::CommandBuffer>, frame: wgpu::SurfaceTexture) {
        self.submissions.fetch_add(1, Relaxed);
        self.queue.present(commands, frame);
    }

    /// None if its turn did not come, as when another window is stuck in a present.
    pub fn configure(
        &self,
        surface: &wgpu::Surface<'_>,
        configuration: &wgpu::SurfaceConfiguration,
        patience: Duration,
    ) -> Option<Result<(), Report>> {
        let _alone = queue::alone(patience)?;
        Some(self.checked(|| surface.configure(&self.device, configuration)))
    }

    /// Blocks until the GPU has done `submission`.
    pub fn wait(&self, submission: wgpu::SubmissionIndex) {
        self.poll(wgpu::PollType::Wait { submission_index: Some(submission), timeout: None });
    }

    /// Until all that has been submitted is done, for a loader thread. [`Self::wait`] holds a lock that
    /// presenting needs, and a first draw may take as long as a compile. With a time limit it would
    /// let go, but then wgpu 30 can panic if another thread polls.
    pub fn wait_aside(&self) {
        let (done, is_done) = crossbeam_channel::bounded(1);
        self.queue.with(|queue| queue.on_submitted_work_done(move || _ = done.send(())));
        while !self.is_lost()
            && is_done.recv_timeout(Duration::from_millis(1)).is_err_and(|error| error.is_timeout())
        {
        }
    }

    /// Runs `work`, and returns the first GPU error that it causes on this thread.
    pub fn checked<T>(&self, work: impl FnOnce() -> T) -> Result<T, Report> {
        let filters = [
            wgpu::ErrorFilter::OutOfMemory,
            wgpu::ErrorFilter::Internal,
            wgpu::ErrorFilter::Validation,
        ];
        let scopes = filters.map(|filter| self.device.push_error_scope(filter));
        let result = Report::catch("the graphics driver", work);
        let errors = scopes.into_iter().rev().map(|scope| pollster::block_on(scope.pop()));
        errors
            .fold(None, |later, earlier| earlier.or(later))
            .map_or(result, |error| Err(gpu_report(&error)))
    }

    pub fn buffer(
        &self,
        label: &str,
        size: u64,
        usage: wgpu::BufferUsages,
    ) -> Counted<wgpu::Buffer> {
        let descriptor =
            wgpu::BufferDescriptor { label: Some(label), size, usage, mapped_at_creation: false };
        self.counters.count(Resource::Buffer, size, self.device.create_buffer(&descriptor))
    }

    pub fn bind_group(
        &self,
        layout: &wgpu::BindGroupLayout,
        entries: &[wgpu::BindGroupEntry<'_>],
    ) -> Counted<wgpu::BindGroup> {
        let descriptor = wgpu::BindGroupDescriptor { label: None, layout, entries };
        self.counters.count(Resource::BindGroup, 0, self.device.create_bind_group(&descriptor))
    }

    pub fn sampler(&self, spec: Sampler) -> wgpu::Sampler {
        let address = match spec.wrap {
            Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
            Wrap::Repeat => wgpu::AddressMode::Repeat,
            Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
        };
        let filter = if spec.filter == Filter::Nearest {
            wgpu::FilterMode::Nearest
        } else {
            wgpu::FilterMode::Linear
        };
        let mipmaps = spec.filter == Filter::Mipmap;
        let descriptor = wgpu::SamplerDescriptor {
            address_mode_u: address,
            address_mode_v: address,
            address_mode_w: address,
            mag_filter: filter,
            min_filter: filter,
            mipmap_filter: if mipmaps {
                wgpu::MipmapFilterMode::Linear
            } else {
                wgpu::MipmapFilterMode::Nearest
            },
            lod_max_clamp: if mipmaps { 32.0 } else { 0.0 },
            compare: (spec.filter == Filter::Compare).then_some(wgpu::CompareFunction::LessEqual),
            ..Default::default()
        };
        self.samplers
            .lock()
            .entry(spec)
            .or_insert_with(|| self.device.create_sampler(&descriptor))
            .clone()
    }
}

fn unavailable(reason: String) -> Report {
    Report::error("ERR_NO_GPU", format!("no usable GPU: {reason}")).hint(
        "Install your graphics card's Vulkan driver. On Linux, mesa-vulkan-drivers also runs without a card.",
    )
}

fn gpu_report(error: &wgpu::Error) -> Report {
    let text = error.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    match error {
        wgpu::Error::OutOfMemory { .. } => {
            Report::error("ERR_GPU_MEMORY", "the GPU is out of memory")
                .hint("Lower the size with --size, or use fewer effects.")
        }
        _ => Report::error("ERR_GPU", format!("the GPU refused it: {text}"))
            .hint("Check that the shader's inputs and outputs fit its pass."),
    }
}
