//! The render thread: hears, draws and presents, at the projector's pace. It shares no lock with
//! the main thread, so a control window that is blocked costs it nothing.

use crossbeam_channel::{Receiver, TryRecvError};
use winit::window::WindowId;

use super::faults::{self, FaultWatch};
use super::governor::Governor;
use super::monitors::Monitor;
use super::pace::Pace;
use super::quarantine::Quarantine;
use super::record_button::RecordButton;
use super::recovery::Recovery;
use super::services::Shared;
use super::watchdog::{self, Watchdog};
use super::{Options, Wake, stats};
use crate::audio::Listener;
use crate::engine::{Engine, FrameTime, Settings};
use crate::gpu::Gpu;
use crate::output::display::Display;
use crate::output::screen::Screen;
use crate::report::Report;
use crate::show::SharedShow;
use crate::show::output_settings::{self, OutputSettings};

const WINDOWED_SIZE: [u32; 2] = [1280, 720];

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
    display: Display,
    /// From `--size`.
    fixed_size: Option<[u32; 2]>,
    monitor_size: [u32; 2],
    pace: Pace,
    governor: Governor,
    quarantine: Quarantine,
    record_button: RecordButton,
    faults: FaultWatch<3>,
    output_settings: OutputSettings,
    zone: jiff::tz::TimeZone,
    in_flight: Option<wgpu::SubmissionIndex>,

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
            display: Display::default(),
            fixed_size: options.size,
            monitor_size: WINDOWED_SIZE,
            pace: Pace::new(60.0),
            governor: Governor::default(),
            quarantine,
            record_button: RecordButton::default(),
            faults: FaultWatch::new([faults::LOSE_DEVICE, faults::LOSE_SURFACE, faults::HANG]),
            output_settings,
            zone: jiff::tz::TimeZone::system(),
            in_flight: None,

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
        drop(self.watchdog);
        self.record_button.finish();
    }

    fn receive(&mut self, message: Message) {
        match message {
            Message::Screen(screen, monitor) => {
                self.display.set_screen(screen);
                self.monitor_size = monitor.map_or(self.monitor_size, |monitor| monitor.size);
            }
            Message::Hertz(hertz) => self.pace.period_seconds = hertz.recip(),
            Message::Resized(id, size) => self.display.resize(id, size),
        }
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

        let is_due = self.in_flight.is_some() || self.display.needs_refresh(now);
        if let Some(target) = early.or_else(|| is_due.then(|| self.acquire(&gpu)).flatten()) {
            let commands =
                self.display.draw(&gpu, self.engine.picture(), &self.output_settings, &target, now);
            // Some desktops hold it up for as long as the window is hidden.
            self.watchdog.excuse(|| gpu.present(vec![commands], target));
            meter.presented += 1;
        }
        self.record_button.take_frame(&self.engine, now);
        if self.in_flight.is_some() {
            let gpu_seconds = self.engine.stats().gpu_frame_ms.map(|ms| f64::from(ms) / 1000.0);
            self.governor.observe_frame(elapsed, gpu_seconds, self.pace.period_seconds);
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
        let record = self.record_button.follow(&mut show);
        let [lose_device, lose_surface, hang] = self.faults.pressed(&show);
        drop(show);

        self.record_button.act(record, &self.engine, self.full_size(), &self.shared, now);
        if lose_device {
            self.engine.gpu().lose();
        }
        if hang {
            self.watchdog.feed(watchdog::PATIENCE);
            std::thread::sleep(std::time::Duration::MAX);
        }
        if lose_surface {
            self.display.lose_surface();
        }
    }

    fn acquire(&mut self, gpu: &Gpu) -> Option<wgpu::SurfaceTexture> {
        if self.display.drop_lost_surface() {
            (self.wake)(Wake::SurfaceLost);
        }
        self.display.acquire(gpu, self.output_settings.hdr)
    }

    fn recover(&mut self) {
        self.record_button.stop();
        self.display.lose_device();
        self.in_flight = None;
        let Self { engine, show, shared, quarantine, display, .. } = self;
        Recovery { engine, show, shared, quarantine }.run(display.surface());
    }
}
