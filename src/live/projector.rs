//! The output window, on the main thread. No system tells of a monitor's coming and going, so it is
//! polled; and since window managers disagree on how to move a full-screen window, it is closed and
//! opened anew wherever it belongs.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use winit::dpi::{LogicalSize, PhysicalPosition, PhysicalSize};
use winit::event_loop::ActiveEventLoop;
use winit::monitor::MonitorHandle;
use winit::window::{Fullscreen, Window, WindowId};

use super::monitors::{self, History, Monitor, Placement, Wish};
use crate::files::Home;
use crate::output::screen::Screen;
use crate::report::{Notices, Report};
use crate::store::versioned_file;

/// A window manager gets this long to put a new window in its place.
const SETTLING: Duration = Duration::from_secs(1);

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    #[serde(default)]
    output: Wish,
}

pub struct Projector {
    wish: Wish,
    file: PathBuf,
    history: History,
    monitors: Vec<Monitor>,
    placement: Option<Placement>,
    window: Option<(Arc<Window>, Instant)>,
    /// When its surface was last made anew.
    renewed: Option<Instant>,
    notices: Notices,
}

impl versioned_file::Versioned for Stored {}

impl Projector {
    /// What the command line says replaces what was kept. Only `monitor` is kept in its turn.
    pub fn new(
        event_loop: &ActiveEventLoop,
        home: &Home,
        monitor: Option<&str>,
        windowed: bool,
        notices: Notices,
    ) -> Self {
        let file = home.data.join("projector.yaml");
        let stored = versioned_file::read::<Stored>(&file)
            .map_err(|report| notices.post(report))
            .ok()
            .flatten();
        let wish = stored.map(|stored| stored.output).unwrap_or_default();
        let monitors = list(event_loop).map(|(monitor, _)| monitor).collect();
        let mut projector = Self {
            wish,
            file,
            history: History::default(),
            monitors,
            placement: None,
            window: None,
            renewed: None,
            notices,
        };
        if let Some(asked) = monitor {
            projector.choose(Wish {
                monitor: Some(monitors::resolve(asked, &projector.monitors)),
                windowed: false,
            });
        }
        projector.wish.windowed |= windowed;
        projector
    }

    pub fn monitors(&self) -> &[Monitor] {
        &self.monitors
    }

    pub fn wish(&self) -> &Wish {
        &self.wish
    }

    pub fn placement(&self) -> Option<&Placement> {
        self.placement.as_ref()
    }

    /// Takes effect at the next poll, and is kept.
    pub fn choose(&mut self, wish: Wish) {
        let is_present =
            self.monitors.iter().any(|monitor| Some(&monitor.name) == wish.monitor.as_ref());
        self.history = History { may_cover_controls: is_present, ..History::default() };
        self.wish = wish;
        if let Err(report) =
            versioned_file::write(&self.file, &Stored { version: 1, output: self.wish.clone() })
        {
            self.notices.post(report);
        }
    }

    /// With one monitor, that one is filled, for this run only.
    pub fn toggle_fullscreen(&mut self) {
        self.wish.windowed = matches!(self.placement, Some(Placement::Fills(_)));
        if let [only] = &self.monitors[..] {
            (self.wish.monitor, self.history.may_cover_controls) = (Some(only.name.clone()), true);
        }
    }

    /// A monitor for the control window: the primary one, unless the output wants that.
    pub fn monitor_for_controls(&self, event_loop: &ActiveEventLoop) -> Option<Monitor> {
        let all = event_loop
            .primary_monitor()
            .map(|primary| describe(&primary))
            .into_iter()
            .chain(self.monitors.clone());
        all.min_by_key(|monitor| Some(&monitor.name) == self.wish.monitor.as_ref())
    }

    /// Of the display that the output is on, in a window or not.
    pub fn hertz(&self) -> Option<f64> {
        match &self.placement {
            Some(Placement::Fills(monitor)) => Some(monitor.hertz),
            _ => Some(describe(&self.window.as_ref()?.0.current_monitor()?).hertz),
        }
    }

    /// Wayland opens the controls where it likes. If that is under the output, the output moves.
    pub fn make_way_for(&mut self, controls: &Monitor) {
        let covers = matches!(&self.placement, Some(Placement::Fills(own)) if own.position == controls.position);
        if covers && self.wish.monitor.is_none() {
            self.history = History::default();
        }
    }

    pub fn owns(&self, id: WindowId) -> bool {
        self.window.as_ref().is_some_and(|(window, _)| window.id() == id)
    }

    /// A new surface on the same window, so that the room never sees the desktop. If the last one
    /// did not hold either, the next poll opens a new window.
    pub fn renew_surface(&mut self, instance: &wgpu::Instance) -> Option<Screen> {
        let held =
            self.renewed.replace(Instant::now()).is_none_or(|then| then.elapsed() > SETTLING);
        let window = self.window.as_ref().filter(|_| held);
        let screen = window.and_then(|(window, _)| Screen::new(instance, window.clone()).ok());
        if screen.is_none() {
            self.placement = None;
        }
        screen
    }

    /// Returns the new screen, or that there is none, if the output had to move.
    pub fn poll(
        &mut self,
        event_loop: &ActiveEventLoop,
        instance: &wgpu::Instance,
        controls: Option<&Monitor>,
    ) -> Option<Option<Screen>> {
        let found: Vec<(Monitor, MonitorHandle)> = list(event_loop).collect();
        self.monitors = found.iter().map(|(monitor, _)| monitor.clone()).collect();
        let placement = monitors::place(&self.wish, &self.monitors, controls, &self.history);
        if self.placement.as_ref() == Some(&placement) && !self.has_strayed() {
            return None;
        }
        self.window.take().inspect(|(window, _)| window.set_visible(false));
        let attributes =
            Window::default_attributes().with_title("Lumadeck Output").with_active(false);
        let attributes =
            match self.placement.insert(placement) {
                Placement::Fills(monitor) => {
                    self.history.used = Some(monitor.name.clone());
                    self.history.others = self
                        .monitors
                        .iter()
                        .filter(|other| *other != monitor)
                        .map(|other| other.name.clone())
                        .collect();
                    let handle =
                        found.into_iter().find(|(own, _)| own == monitor).map(|(_, handle)| handle);
                    attributes
                        .with_decorations(false)
                        .with_position(PhysicalPosition::<i32>::from(monitor.position))
                        .with_inner_size(PhysicalSize::<u32>::from(monitor.size))
                        .with_fullscreen(Some(Fullscreen::Borderless(handle)))
                }
                Placement::Windowed => attributes.with_inner_size(LogicalSize::new(640, 360)),
                Placement::Away => {
                    let name = self
                        .wish
                        .monitor
                        .as_ref()
                        .or(self.history.used.as_ref())
                        .map_or("", String::as_str);
                    let report = Report::warning(
                        "ERR_MONITOR_AWAY",
                        format!("the output's monitor, {name}, is not there"),
                    );
                    self.notices.post(report.hint(
                        "The output fills it when it is plugged in. Or choose another monitor.",
                    ));
                    return Some(None);
                }
            };
        let opened = event_loop
            .create_window(attributes)
            .map_err(|error| error.to_string())
            .and_then(|window| {
                window.set_cursor_visible(window.fullscreen().is_none());
                let window = Arc::new(window);
                self.window = Some((window.clone(), Instant::now()));
                Screen::new(instance, window).map_err(|error| error.to_string())
            });
        let failed = |reason| {
            Report::error("ERR_WINDOW", format!("cannot open the output window: {reason}"))
                .hint("Choose its monitor again.")
        };
        Some(opened.map_err(|reason| self.notices.post(failed(reason))).ok())
    }

    /// A monitor that went and came back between two polls leaves the window on the other one.
    fn has_strayed(&self) -> bool {
        let (Some(Placement::Fills(monitor)), Some((window, opened))) =
            (&self.placement, &self.window)
        else {
            return false;
        };
        let is_on = |other: &Monitor| {
            window.inner_position().is_ok_and(|at| <[i32; 2]>::from(at) == other.position)
        };
        opened.elapsed() > SETTLING
            && self.monitors.iter().any(|other| other.position != monitor.position && is_on(other))
    }
}

fn list(event_loop: &ActiveEventLoop) -> impl Iterator<Item = (Monitor, MonitorHandle)> {
    let mut names: Vec<String> = Vec::new();
    event_loop.available_monitors().map(move |handle| {
        let mut monitor = describe(&handle);
        // macOS names a monitor by its model.
        names.push(monitor.name.clone());
        let twins = names.iter().filter(|name| **name == monitor.name).count();
        if twins > 1 {
            monitor.name += &format!(" ({twins})");
        }
        (monitor, handle)
    })
}

pub fn describe(handle: &MonitorHandle) -> Monitor {
    let hertz = handle.refresh_rate_millihertz().map(|millihertz| f64::from(millihertz) / 1000.0);
    // Windows rounds down, so 59.94 Hz would be paced as 59.
    let is_rounded = |hertz: f64| cfg!(windows) && (hertz + 1.0) % 6.0 == 0.0;
    let hertz = hertz.map(|hertz| if is_rounded(hertz) { (hertz + 1.0) / 1.001 } else { hertz });
    Monitor {
        name: handle.name().unwrap_or_default(),
        position: handle.position().into(),
        size: handle.size().into(),
        hertz: hertz.filter(|hertz| (20.0..=1000.0).contains(hertz)).unwrap_or(60.0),
    }
}
