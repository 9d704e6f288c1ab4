//! The render thread: hears, draws and presents, at the projector's pace. It shares no lock with
//! the main thread, so a control window that is blocked costs it nothing.

use std::sync::Arc;
use std::thread::JoinHandle;

use crossbeam_channel::{Receiver, TryRecvError};
use winit::window::WindowId;

use super::faults::Fault;
use super::governor::Governor;
use super::monitors::Monitor;
use super::pace::Pace;
use super::quarantine::{self, Quarantine};
use super::services::{Graphics, Shared};
use super::watchdog::{self, Watchdog};
use super::{Options, Wake, stats};
use crate::audio::Listener;
use crate::engine::{Engine, FrameTime, Settings};
use crate::gpu::{Gpu, Recorder};
use crate::output::present::Presenter;
use crate::output::recording::Recording;
use crate::output::screen::Screen;
use crate::report::Report;
use crate::show::output_settings::{self, OutputSettings};
use crate::show::{Command, Deck, Place, Presses, SharedShow};

const WINDOWED_SIZE: [u32; 2] = [1280, 720];
/// An idle picture is presented again this often, in case the window was uncovered.
const REFRESH_SECONDS: f64 = 0.5;

pub enum Message {
    /// With the monitor that it fills.
    Screen(Option<Screen>, Option<Monitor>),
    Resized(WindowId, [u32; 2]),
    Hertz(f64),
}

pub struct RenderThread {
    engine: Engine,
    show: SharedShow,
    shared: Shared,
    listener: Listener,
    watchdog: Watchdog,
    wake: Box<dyn Fn(Wake) + Send>,
    screen: Option<Screen>,
    presenter: Option<Presenter>,
    /// From `--size`.
    fixed_size: Option<[u32; 2]>,
    monitor_size: [u32; 2],
    pace: Pace,
    governor: Governor,
    quarantine: Quarantine,
    recording: Option<Recording>,
    finishing: Vec<JoinHandle<()>>,
    record: Presses,
    faults: [Presses; 3],
    output_settings: OutputSettings,
    zone: jiff::tz::TimeZone,
    in_flight: Option<wgpu::SubmissionIndex>,
    presented_at: f64,
    layout: u64,
}

impl RenderThread {
    pub fn new(
        show: SharedShow,
        shared: Shared,
        listener: Listener,
        watchdog: Watchdog,
        options: &Options,
        wake: Box<dyn Fn(Wake) + Send>,
    ) -> Self {
        let graphics = shared.graphics.load_full();
        let quarantine = Quarantine::default();
        let settings = Settings {
            size: options.size.unwrap_or(WINDOWED_SIZE),
            source: quarantine.guard(shared.source.clone()),
            notices: shared.notices.clone(),
            retain: options.retain,
            mode: options.mode,
        };
        let mut engine = Engine::new(graphics.gpu.clone(), settings);
        engine.show_previews(graphics.previews.clone());
        let output_settings = show.lock().output_settings();
        Self {
            engine,
            show,
            shared,
            listener,
            watchdog,
            wake,
            screen: None,
            presenter: None,
            fixed_size: options.size,
            monitor_size: WINDOWED_SIZE,
            pace: Pace::new(60.0),
            governor: Governor::default(),
            quarantine,
            recording: None,
            finishing: Vec::new(),
            record: Presses::default(),
            faults: Default::default(),
            output_settings,
            zone: jiff::tz::TimeZone::system(),
            in_flight: None,
            presented_at: f64::MIN,
            layout: 0,
        }
    }

    /// Ends when the main thread drops its sender.
    pub fn run(mut self, inbox: &Receiver<Message>) {
        let mut meter = stats::Meter::default();
        loop {
            self.watchdog.feed(match self.engine.gpu().is_software() {
                true => watchdog::SOFTWARE_PATIENCE,
                false => watchdog::PATIENCE,
            });
            match inbox.try_recv() {
                Ok(message) => self.receive(message),
                Err(TryRecvError::Disconnected) => break,
                Err(TryRecvError::Empty) => {
                    std::thread::sleep(self.pace.wait(self.show.now()));
                    let outcome = Report::catch("drawing a frame", || self.frame(&mut meter));
                    let outcome = match self.engine.gpu().is_lost() {
                        true => Report::catch("moving to a new device", || self.recover()),
                        false => outcome,
                    };
                    if let Err(report) = outcome {
                        self.shared.notices.post(report);
                    }
                }
            }
        }
        self.stop_recording();
        drop(self.watchdog);
        self.finishing.drain(..).for_each(|thread| _ = thread.join());
    }

    fn receive(&mut self, message: Message) {
        match message {
            Message::Screen(screen, monitor) => {
                self.screen = screen;
                self.monitor_size = monitor.map_or(self.monitor_size, |monitor| monitor.size);
            }
            Message::Hertz(hertz) => self.pace.period_seconds = hertz.recip(),
            Message::Resized(id, size) => self
                .screen
                .iter_mut()
                .filter(|screen| screen.window_id() == id)
                .for_each(|screen| screen.size = size),
        }
        self.presented_at = f64::MIN;
    }

    /// Before the governor's scale.
    fn full_size(&self) -> [u32; 2] {
        let [width, height] = self.monitor_size;
        let size = self.fixed_size.unwrap_or(if self.output_settings.quarter_turns % 2 == 1 {
            [height, width]
        } else {
            [width, height]
        });
        size.map(|side| side.min(self.engine.gpu().device.limits().max_texture_dimension_2d))
    }

    fn frame(&mut self, meter: &mut stats::Meter) {
        let gpu = self.engine.gpu().clone();
        // Waiting for the display comes first, so that the frame gets the newest music and commands.
        let early = self.in_flight.take().and_then(|earlier| {
            let target = self.acquire(&gpu);
            if target.is_none() {
                gpu.wait(earlier);
            }
            target
        });
        let now = self.show.now();
        let (elapsed, step) = self.pace.step(now);
        self.follow_show(now, meter);
        let scale = self.governor.scale();
        self.engine
            .resize(self.full_size().map(|side| ((side as f32 * scale).round() as u32).max(1)));

        let date = self.zone.to_datetime(jiff::Timestamp::now());
        let seconds = date.time().duration_since(jiff::civil::Time::midnight()).as_secs_f64();
        let date = [date.year().into(), f64::from(date.month() - 1), date.day().into(), seconds];
        self.in_flight = self.engine.frame(
            &self.show,
            self.listener.frame(),
            FrameTime { now, step, start: 0.0, date },
        );

        let is_due = self.in_flight.is_some() || now - self.presented_at > REFRESH_SECONDS;
        if let Some(target) = early.or_else(|| is_due.then(|| self.acquire(&gpu)).flatten()) {
            self.present(&gpu, target);
            self.presented_at = now;
            meter.presented += 1;
        }
        if let Some(recording) = &mut self.recording {
            recording.take(&gpu, self.engine.picture(), now);
        }
        if self.in_flight.is_some() {
            self.govern(elapsed);
        }
        meter.note(&self.engine, &self.shared.performance, elapsed, self.pace.period_seconds, now);
    }

    fn follow_show(&mut self, now: f64, meter: &stats::Meter) {
        let mut show = self.show.lock();
        self.output_settings = show.output_settings();
        self.listener.tune(show.tuning());
        if !show.is_on(output_settings::GOVERNOR) {
            self.governor = Governor::default();
        } else if std::mem::replace(&mut self.layout, show.layout()) != show.layout() {
            self.governor.scene_changed();
        }
        meter.publish(&mut show);
        show.store(output_settings::RENDER_SCALE, self.governor.scale().into());
        show.store(output_settings::RECORDING, self.recording.is_some().into());
        self.recording.iter().for_each(|recording| {
            show.store(output_settings::RECORDING_DROPPED, (recording.dropped as f32).into())
        });
        let record = self.record.is_new(&show, output_settings::RECORD);
        let lose_device = self.faults[0].is_new(&show, Fault::LoseDevice.address());
        let lose_surface = self.faults[1].is_new(&show, Fault::LoseSurface.address());
        let hang = self.faults[2].is_new(&show, Fault::Hang.address());
        drop(show);

        if self.recording.as_ref().is_some_and(|recording| record || recording.has_failed()) {
            self.stop_recording();
        } else if record {
            self.start_recording(now);
        }
        if lose_device {
            self.engine.gpu().lose();
        }
        if hang {
            self.watchdog.feed(watchdog::PATIENCE);
            std::thread::sleep(std::time::Duration::MAX);
        }
        self.screen.iter_mut().for_each(|screen| screen.lost |= lose_surface);
    }

    fn acquire(&mut self, gpu: &Gpu) -> Option<wgpu::SurfaceTexture> {
        if self.screen.take_if(|screen| screen.lost).is_some() {
            (self.wake)(Wake::SurfaceLost);
        }
        self.screen.as_mut()?.acquire(gpu, self.output_settings.hdr)
    }

    fn present(&mut self, gpu: &Gpu, target: wgpu::SurfaceTexture) {
        let format = target.texture.format();
        self.presenter.take_if(|presenter| presenter.format != format);
        let presenter = self.presenter.get_or_insert_with(|| Presenter::new(gpu, format));
        let mut recorder = Recorder::new(gpu, None);
        presenter.draw(
            &mut recorder,
            self.engine.picture(),
            &self.output_settings,
            &target.texture.create_view(&Default::default()),
        );
        recorder.submit();
        // Some desktops hold it up for as long as the window is hidden.
        self.watchdog.excuse(|| gpu.present(target));
    }

    fn govern(&mut self, elapsed: f64) {
        let period = self.pace.period_seconds;
        // With no timestamps, only a missed frame can be seen; else it is taken to have room, and tries.
        let unmeasured = if elapsed > 1.3 * period { elapsed / period } else { 0.4 };
        let measured = self
            .engine
            .stats()
            .gpu_frame_ms
            .map(|milliseconds| f64::from(milliseconds) / 1000.0 / period);
        self.governor.observe(measured.unwrap_or(unmeasured) as f32, elapsed as f32);
    }

    fn start_recording(&mut self, now: f64) {
        let Shared { library, audio, notices, .. } = &self.shared;
        let folder = library.get().home.data.join("videos");
        let started =
            Recording::start(self.engine.gpu(), self.full_size(), folder, audio, now, notices);
        self.recording = started.map_err(|error| notices.post(super::thread_fault(&error))).ok();
    }

    fn stop_recording(&mut self) {
        self.finishing.retain(|thread| !thread.is_finished());
        self.finishing.extend(self.recording.take().map(Recording::stop));
    }

    /// If no device can be had yet, the old one is still lost at the next frame, which tries again.
    fn recover(&mut self) {
        let notices = self.shared.notices.clone();
        self.stop_recording();
        (self.presenter, self.in_flight) = (None, None);
        self.screen.iter_mut().for_each(|screen| screen.lost = true);
        let gpu = match Gpu::open(
            self.engine.gpu().instance.clone(),
            self.screen.as_ref().map(Screen::surface),
            &notices,
        ) {
            Ok(gpu) => gpu,
            Err(report) => {
                notices.post(report);
                return std::thread::sleep(std::time::Duration::from_millis(250));
            }
        };
        notices.post(
            Report::warning(
                "ERR_DEVICE_LOST",
                "the GPU was lost, and the show has moved to it anew",
            )
            .hint("If it recurs, lower --size."),
        );
        self.set_culprit_aside();
        let graphics = Graphics::new(gpu);
        self.engine.recover(graphics.gpu.clone());
        self.engine.show_previews(graphics.previews.clone());
        self.shared.graphics.store(Arc::new(graphics));
    }

    /// Its deck gets the library's first scene that is neither set aside nor playing.
    fn set_culprit_aside(&mut self) {
        let playing = self.engine.scenes_newest_first();
        let contents: Vec<Arc<str>> = playing.iter().map(|(_, content)| content.clone()).collect();
        let Some(culprit) = self.quarantine.device_lost(&contents, self.show.now()) else { return };
        self.shared.notices.post(quarantine::report(&culprit));
        let scenes = self.show.lock().catalog().scenes.clone();
        let stand_in = scenes.iter().find(|scene| {
            !self.quarantine.is_set_aside(&scene.id)
                && !contents.iter().any(|own| **own == scene.id)
        });
        for deck in
            Deck::BOTH.into_iter().filter(|&deck| playing.contains(&(deck, culprit.clone())))
        {
            self.engine.evict(deck);
            stand_in.inspect(|scene| {
                _ = self.show.apply(&Command::load(Place::Scene(deck), &scene.id))
            });
        }
    }
}
