//! One frame of the show.
//!
//! The show says what each channel should play, and the engine loads whatever differs. A frame is:
//!
//! 1. under the show's lock, the first of the [`tasks`]: [`loading`], the clock, and a snapshot;
//! 2. the render [`gate`], which may skip the rest;
//! 3. from the snapshot, what is seen ([`visibility`]), what off air may cost ([`budget`]), the players'
//!    inputs ([`update`]) and scripts;
//! 4. the [`compositor`].
//!
//! `live`, `render`, `check` and the tests all drive this one type, with their own clock and music.

mod budget;
mod compositor;
mod destruction_queue;
mod gate;
mod graph_runner;
mod loading;
mod node;
mod offline;
mod player;
mod resize;
mod schedule;
mod script_thread;
mod stills;
mod tasks;
#[cfg(test)]
mod tests;
mod update;
mod visibility;

use std::sync::Arc;
use std::time::Instant;

use serde::Serialize;

pub use budget::Pacing;
pub use compositor::Previews;
pub use gate::RenderMode;
pub use graph_runner::{GraphRunner, RunnerContext};
pub use loading::{TrialCommand, compile_alone};
pub use offline::OfflineRenderer;
pub use player::MAX_DELTA_SECONDS;
pub use stills::Stills;

use self::budget::Budget;
use self::compositor::{Compositor, Frame};
use self::destruction_queue::DestructionQueue;
use self::gate::RenderGate;
use self::loading::{Loader, Preloads};
use self::node::Node;
use self::resize::PendingResize;
use self::schedule::Schedule;
use self::tasks::Task;
use self::visibility::Visibility;
use crate::gpu::{Gpu, Image, PassTime, Pointer, Recorder, ResourceCounts, Timer};
use crate::graph::{GraphSource, Lanes};
use crate::report::Notices;
use crate::show::{AudioFrame, ChannelId, FrameState, LayerId, PerChannel, Presses, SharedShow};

/// What the engine keeps of a graph after its upload.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Retain {
    /// Nothing. After a lost device, everything is read and translated again.
    Never,
    /// Its shaders and images, so that it recovers with no disk and no translation.
    ForDeviceLoss,
    /// Also which files it came from, so that a saved file reloads it and a failure is tried again.
    Always,
}

pub struct Settings {
    pub size: [u32; 2],
    pub source: Arc<GraphSource>,
    pub notices: Notices,
    pub retain: Retain,
    pub mode: RenderMode,
}

#[derive(Clone, Copy, Debug)]
pub struct FrameTime {
    /// The show's time, in seconds.
    pub now: f64,
    /// How far scenes move. After a stall it is less than the time that passed.
    pub step: f64,
    /// The time at which a scene that starts in this frame starts.
    pub start: f64,
    /// As `Builtin::Date`.
    pub date: Lanes,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct RendererStats {
    #[serde(flatten)]
    pub resources: ResourceCounts,
    pub pending_destructions: u64,
    pub most_pending_destructions: u64,
    pub frames_rendered: u64,
    pub skipped_frames: u64,
    /// Of the last frame.
    pub draw_calls: u64,
    pub dispatches: u64,
    pub gpu_submissions: u64,
    pub uniform_bytes_written: u64,
    pub cpu_frame_ms: f32,
    pub gpu_frame_ms: Option<f32>,
    pub target_width: u32,
    pub target_height: u32,
}

/// Belongs to the render thread, and never waits for a disk, a compiler or a script.
pub struct Engine {
    gpu: Arc<Gpu>,
    settings: Settings,
    /// In the order of the show's slots.
    nodes: Vec<Node>,
    preloads: Preloads,
    /// The show's layout when `nodes` were last matched to its slots.
    layout: Option<u64>,
    schedule: Schedule<Task>,
    state: FrameState,
    visibility: Visibility,
    pointers: PerChannel<Pointer>,
    gate: RenderGate,
    /// The show's edits, the freeze and the previewed layer, when the gate was last asked.
    seen: Option<(u64, bool, Option<LayerId>)>,
    awake_until: f64,
    advance: Presses,
    /// Frames wait for video, so that a render can be repeated.
    offline: bool,
    compositor: Compositor,
    timer: Option<Timer>,
    budget: Option<Budget>,
    pending_resize: Option<PendingResize>,
    /// Made ahead for the next frame, which has a new size.
    reserve: Vec<Image>,
    loader: Loader,
    destruction_queue: DestructionQueue,
    stats: RendererStats,
}

impl Engine {
    pub fn new(gpu: Arc<Gpu>, settings: Settings) -> Self {
        let destruction_queue = DestructionQueue::new(settings.notices.clone());
        let mut engine = Self {
            nodes: Vec::new(),
            preloads: Preloads::default(),
            layout: None,
            schedule: Schedule::default(),
            state: FrameState::default(),
            visibility: Visibility::default(),
            pointers: PerChannel::default(),
            gate: RenderGate::new(settings.mode),
            seen: None,
            awake_until: 0.0,
            advance: Presses::default(),
            offline: false,
            compositor: Compositor::new(&gpu, settings.size),
            timer: None,
            budget: None,
            pending_resize: None,
            reserve: Vec::new(),
            loader: Loader::start(&settings, destruction_queue.clone()),
            destruction_queue,
            stats: RendererStats::default(),
            gpu,
            settings,
        };
        engine.reschedule();
        engine
    }

    fn offline(mut self) -> Self {
        self.offline = true;
        self
    }

    pub fn gpu(&self) -> &Arc<Gpu> {
        &self.gpu
    }

    pub fn size(&self) -> [u32; 2] {
        self.settings.size
    }

    /// From now on, what is off air is held to the time that this display leaves for it.
    pub fn keep_pace(&mut self, pacing: Pacing) {
        self.budget.get_or_insert_with(|| Budget::new(pacing)).pacing = pacing;
    }

    /// The GPU's time for what the room saw of a recent frame.
    pub fn on_air_gpu_ms(&self) -> Option<f32> {
        self.budget.as_ref()?.on_air_ms
    }

    /// From now on, a very large shader is first compiled by such a process, which can be stopped.
    pub fn try_large_shaders_with(&mut self, command: Arc<TrialCommand>) {
        self.loader.set_trial(command);
    }

    /// From now on each frame is timed, and the previews are kept filled.
    pub fn show_previews(&mut self, previews: Arc<Previews>) {
        self.time_passes();
        self.compositor.previews = Some(previews);
    }

    pub fn time_passes(&mut self) {
        self.timer = Timer::new(&self.gpu);
    }

    /// Lets an effect or a transition play on a deck, with these as its inputs.
    pub fn set_stills(&mut self, stills: &Stills) {
        self.compositor.stills = Some(stills.upload(&self.gpu, self.settings.size));
    }

    /// Gives every effect its own passes, to show what fusing them gains and that it changes nothing.
    pub fn never_fuse(&mut self) {
        self.compositor.fusions.is_off = true;
    }

    /// Has the next frame drawn, whatever the render mode.
    pub fn advance(&mut self) {
        self.gate.advance();
    }

    /// Returns the frame's submission, or none if the frame was skipped.
    pub fn frame(
        &mut self,
        show: &SharedShow,
        audio: &AudioFrame,
        time: FrameTime,
    ) -> Option<wgpu::SubmissionIndex> {
        let began = Instant::now();
        if !self.run_show_tasks(show, audio, time) {
            self.stats.skipped_frames += 1;
            return None;
        }
        self.run_player_tasks(audio, time);
        let submission = self.draw(audio, time);
        self.stats.frames_rendered += 1;
        self.stats.cpu_frame_ms = began.elapsed().as_secs_f32() * 1000.0;
        Some(submission)
    }

    fn draw(&mut self, audio: &AudioFrame, time: FrameTime) -> wgpu::SubmissionIndex {
        let frame = Frame {
            state: &self.state,
            visibility: &self.visibility,
            audio,
            notices: &self.settings.notices,
            brightness: self.brightness(),
            now: time.now,
            offline: self.offline,
        };
        let mut recorder = Recorder::new(&self.gpu, self.timer.as_mut());
        recorder.reserve = std::mem::take(&mut self.reserve);
        self.compositor.draw(&mut recorder, frame, &mut self.nodes);
        if !recorder.reserve.is_empty() {
            self.destruction_queue.push(std::mem::take(&mut recorder.reserve));
        }
        self.budget.iter_mut().filter(|_| recorder.is_timed()).for_each(Budget::frame_is_timed);
        (self.stats.draw_calls, self.stats.dispatches) = (recorder.draw_calls, recorder.dispatches);
        let submission = recorder.submit();
        self.compositor.fusions.request(&self.gpu, &self.loader);
        self.compositor.fusions.retire(&self.nodes, time.now, &self.destruction_queue);
        submission
    }

    /// The last picture, with row 0 at the bottom, and the brightness to show it at.
    pub fn picture(&self) -> (&Image, f32) {
        (self.compositor.picture(), self.brightness())
    }

    /// Has each frame keep the pictures of these channels, for outputs that take them straight.
    pub fn tap_channels(&mut self, tapped: PerChannel<bool>) {
        if ChannelId::all().any(|channel| tapped[channel] != self.visibility.tapped[channel]) {
            self.visibility.tapped = tapped;
            self.gate.invalidate();
        }
    }

    /// After the channel's effects. A layer's is premultiplied, and neither placed nor faded.
    pub fn tapped_picture(&self, channel: ChannelId) -> Option<&Image> {
        self.compositor.tapped[channel].as_deref()
    }

    /// Whether a scene has reached the output yet.
    pub fn has_picture(&self) -> bool {
        self.compositor.has_picture
    }

    /// Of any kind: what the show asked for, a reload, a move to a new device, or a fusion.
    pub fn loads_under_way(&self) -> usize {
        self.loader.outstanding()
    }

    /// Of the set list's next scenes and what a recall waits for.
    pub fn unready_preloads(&self) -> usize {
        self.preloads.unready()
    }

    /// Destroys what waits for that, without drawing.
    #[cfg(test)]
    pub fn poll_device(&self) {
        self.destruction_queue.drain();
        _ = self.gpu.device.poll(wgpu::PollType::Poll);
    }

    pub fn stats(&self) -> RendererStats {
        let [target_width, target_height] = self.settings.size;
        RendererStats {
            resources: self.gpu.counters.alive(),
            pending_destructions: self.destruction_queue.pending(),
            most_pending_destructions: self.destruction_queue.most_pending(),
            gpu_submissions: self.gpu.submissions(),
            uniform_bytes_written: self
                .nodes
                .iter()
                .filter_map(|node| node.player.as_ref())
                .map(|p| p.instance.uniform_bytes_written())
                .sum(),
            gpu_frame_ms: self.timer.as_ref().map(|timer| timer.frame_milliseconds),
            target_width,
            target_height,
            ..self.stats
        }
    }

    /// GPU time of each pass in a recent frame.
    pub fn pass_times(&self) -> &[PassTime] {
        self.timer.as_ref().map_or(&[], |timer| &timer.times)
    }

    /// CPU time of each scheduled task in the last frame, in their order.
    pub fn task_times(&self) -> impl Iterator<Item = PassTime> {
        self.schedule.timings().map(|(name, took)| PassTime {
            name: name.clone(),
            milliseconds: took.as_secs_f32() * 1000.0,
        })
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        self.loader.stop();
        self.destruction_queue.drain();
    }
}
