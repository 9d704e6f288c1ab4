//! The render thread: hears, draws and presents, at the projector's pace. It shares no lock with
//! the main thread, so a control window that is blocked costs it nothing.

use crossbeam_channel::{Receiver, TryRecvError};

use super::displays::{Displays, Message, Routing};
use super::faults::{self, FaultWatch};
use super::governor::Governor;
use super::pace::Pace;
use super::record_button::RecordButton;
use super::recovery::Recovery;
use super::services::Shared;
use super::watchdog::{self, Watchdog};
use super::{Options, Wake, stats, trial};
use crate::audio::Listener;
use crate::engine::{Engine, FrameTime, Pacing, Settings};
use crate::report::Report;
use crate::show::SharedShow;
use crate::show::output_settings::{self, OutputSettings};

pub struct RenderThread {
    engine: Engine,
    show: SharedShow,
    shared: Shared,
    listener: Listener,
    watchdog: Watchdog,
    wake: Box<dyn Fn(Wake) + Send>,
    displays: Displays,
    pace: Pace,
    governor: Governor,
    recovery: Recovery,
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
        routing: Routing,
        wake: Box<dyn Fn(Wake) + Send>,
    ) -> Self {
        let graphics = shared.graphics.load_full();
        let output_settings = show.lock().output_settings();
        let settings = Settings {
            size: within_limit(routing.canvas.drawn(output_settings.quarter_turns), &graphics.gpu),
            source: shared.source.clone(),
            notices: shared.notices.clone(),
            retain: options.retain,
            mode: options.mode,
        };
        let mut engine = Engine::new(graphics.gpu.clone(), settings);
        engine.show_previews(graphics.previews.clone());
        engine.try_large_shaders_with(trial::command(shared.library.clone()));
        Self {
            engine,
            show,
            shared,
            listener,
            watchdog,
            wake,
            pace: Pace::new(routing.hertz),
            displays: Displays::new(routing),
            governor: Governor::default(),
            recovery: Recovery::default(),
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
                    let outcome = match self.engine.gpu().is_lost() {
                        true => Report::catch("moving to a new device", || self.recover()),
                        // A frame that fails with its device is no news.
                        false => Report::catch("drawing a frame", || self.frame(&mut meter))
                            .or_else(|report| {
                                if self.engine.gpu().is_lost() { Ok(()) } else { Err(report) }
                            }),
                    };
                    if let Err(report) = outcome {
                        self.shared.notices.post(report);
                    }
                }
            }
        }
        drop(self.watchdog);
        self.displays.finish();
        self.record_button.finish();
    }

    fn receive(&mut self, message: Message) {
        self.displays.receive(message, &self.engine, &self.shared.notices);
        self.pace.period_seconds = self.displays.routing.hertz.recip();
    }

    /// Before the governor's scale.
    fn full_size(&self) -> [u32; 2] {
        within_limit(
            self.displays.routing.canvas.drawn(self.output_settings.quarter_turns),
            self.engine.gpu(),
        )
    }

    fn frame(&mut self, meter: &mut stats::Meter) {
        self.displays.take_closed().for_each(|window| (self.wake)(Wake::SurfaceLost(window)));
        // Waiting for the display comes first, so that the frame gets the newest music and commands.
        if let Some(earlier) = self.in_flight.take().filter(|_| !self.displays.wait_for_pacer()) {
            self.engine.gpu().wait(earlier);
        }
        let now = self.show.now();
        let (elapsed, step) = self.pace.step(now);
        self.follow_show(now, meter);
        self.displays.tap_channels(&mut self.engine, self.record_button.is_on());
        let scale = self.governor.scale();
        let (period_seconds, full_size) = (self.pace.period_seconds, self.full_size());
        self.engine.keep_pace(Pacing { period_seconds, full_size });
        self.engine
            .resize_when_ready(full_size.map(|side| ((side as f32 * scale).round() as u32).max(1)));

        let date = self.zone.to_datetime(jiff::Timestamp::now());
        let seconds = date.time().duration_since(jiff::civil::Time::midnight()).as_secs_f64();
        let date = [date.year().into(), f64::from(date.month() - 1), date.day().into(), seconds];
        self.in_flight = self.engine.frame(
            &self.show,
            self.listener.frame(),
            FrameTime { now, step, start: 0.0, date },
        );

        let (is_new, controls, notices) =
            (self.in_flight.is_some(), self.output_settings, &self.shared.notices);
        self.watchdog.while_presenting(|| {
            meter.presented +=
                u64::from(self.displays.present(&self.engine, is_new, controls, now, notices));
        });
        self.record_button.take_frame(
            &self.engine,
            (&self.displays.routing, controls),
            now,
            notices,
        );
        if self.in_flight.is_some() {
            let gpu_seconds = self.engine.on_air_gpu_ms().map(|ms| f64::from(ms) / 1000.0);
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
        show.store(output_settings::OUTPUT_DROPPED, (self.displays.dropped() as f32).into());
        let record = self.record_button.follow(&mut show);
        let [lose_device, lose_surface, hang] = self.faults.pressed(&show);
        drop(show);

        self.record_button.act(
            record,
            &self.engine,
            (&self.displays.routing, self.output_settings),
            &self.shared,
            now,
        );
        if lose_device {
            self.engine.gpu().lose();
        }
        if hang {
            self.watchdog.feed(watchdog::PATIENCE);
            std::thread::sleep(std::time::Duration::MAX);
        }
        if lose_surface {
            self.displays.lose_surfaces();
        }
    }

    fn recover(&mut self) {
        self.record_button.stop();
        self.displays.lose_surfaces();
        self.in_flight = None;
        self.recovery.poll(&mut self.engine, &self.show, &self.shared);
    }
}

fn within_limit(size: [u32; 2], gpu: &crate::gpu::Gpu) -> [u32; 2] {
    size.map(|side| side.min(gpu.device.limits().max_texture_dimension_2d))
}
