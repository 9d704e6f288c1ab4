//! How the render thread is doing, for the control window and for `/stats`.

use std::collections::VecDeque;

use parking_lot::Mutex;

use crate::engine::{Engine, RendererStats};
use crate::gpu::PassTime;
use crate::show::{Show, mix, params};

params! {
    RESOURCES: Nowhere = meter("/stats/resources", "GPU resources", f32::MAX, 0.0);
    LOADING: Nowhere = meter("/stats/loading", "Loads under way", f32::MAX, 0.0);
    UNREADY: Nowhere = meter("/stats/unready_preloads", "Preloads that are not ready", f32::MAX, 0.0);
    MEMORY: Nowhere = meter("/stats/memory", "Memory, in MiB", f32::MAX, 0.0);
    HAS_PICTURE: Nowhere =
        meter("/stats/has_picture", "1 once a scene has reached the output", f32::MAX, 0.0);
    PRESENTED: Nowhere = meter("/stats/presented", "Frames sent to the output window", f32::MAX, 0.0);
}

const FRAMES_KEPT: usize = 240;
const WINDOW_SECONDS: f64 = 0.5;

#[derive(Clone, Debug, Default)]
pub struct Performance {
    /// From each frame to the next, oldest first.
    pub frame_milliseconds: VecDeque<f32>,
    /// The display's period.
    pub budget_milliseconds: f32,
    /// What the show is drawn at.
    pub size: [u32; 2],
    pub stats: RendererStats,
    pub gpu_passes: Vec<PassTime>,
    pub cpu_tasks: Vec<PassTime>,
}

#[derive(Default)]
pub struct Meter {
    /// When the window of time began, and the frames drawn by then.
    window: (f64, u64),
    fps: f32,
    resources: u64,
    loads: usize,
    unready_preloads: usize,
    has_picture: bool,
    pub presented: u64,
}

impl Meter {
    pub fn note(
        &mut self,
        engine: &Engine,
        shared: &Mutex<Performance>,
        elapsed: f64,
        period: f64,
        now: f64,
    ) {
        let stats = engine.stats();
        // Bind groups are a bounded cache that fills with use, so they are left out.
        let own = stats.resources;
        self.resources = own.buffers
            + own.textures
            + own.render_targets
            + own.pipelines
            + own.live_logical_handles
            + stats.pending_destructions;
        (self.loads, self.unready_preloads) = (engine.loads_under_way(), engine.unready_preloads());
        self.has_picture = engine.has_picture();
        let (began, frames) = self.window;
        let window_ends = now - began >= WINDOW_SECONDS;
        if window_ends {
            self.fps = ((stats.frames_rendered - frames) as f64 / (now - began)) as f32;
            self.window = (now, stats.frames_rendered);
        }
        // The window may be stuck with the lock. Then it misses a frame's figures, and nothing more.
        let Some(mut shared) = shared.try_lock() else { return };
        if shared.frame_milliseconds.len() == FRAMES_KEPT {
            shared.frame_milliseconds.pop_front();
        }
        shared.frame_milliseconds.push_back(elapsed as f32 * 1000.0);
        (shared.budget_milliseconds, shared.stats) = (period as f32 * 1000.0, stats);
        shared.size = engine.size();
        if window_ends {
            engine.pass_times().clone_into(&mut shared.gpu_passes);
            shared.cpu_tasks.clear();
            shared.cpu_tasks.extend(engine.task_times());
        }
    }

    pub fn publish(&self, show: &mut Show) {
        // A request counts before the engine has seen it.
        let requests = show.slots().iter().filter(|slot| slot.loading.is_some()).count();
        show.store(mix::FPS, self.fps.into());
        show.store(RESOURCES, (self.resources as f32).into());
        show.store(UNREADY, (self.unready_preloads as f32).into());
        show.store(HAS_PICTURE, self.has_picture.into());
        show.store(PRESENTED, (self.presented as f32).into());
        show.store(LOADING, (requests.max(self.loads) as f32).into());
    }
}
