//! An output's window, on the main thread. No system tells of a monitor's coming and going, so it is
//! polled; and since window managers disagree on how to move a full-screen window, it is closed and
//! opened anew wherever it belongs.

use std::sync::Arc;
use std::time::{Duration, Instant};

use winit::dpi::{LogicalSize, PhysicalPosition, PhysicalSize};
use winit::event_loop::ActiveEventLoop;
use winit::monitor::MonitorHandle;
use winit::window::{Fullscreen, Window, WindowId};

use super::monitors::{self, History, Monitor, Placement, Wish};
use crate::output::screen::Screen;
use crate::output::venue::{Destination, Output};
use crate::report::{Notices, Report};

/// A window manager gets this long to put a new window in its place.
const SETTLING: Duration = Duration::from_secs(1);

/// An output in a window opens this large.
const WINDOW_POINTS: [f32; 2] = [640.0, 360.0];

pub struct Projector {
    /// None for an output that has no window.
    to: Option<Destination>,
    wish: Wish,
    history: History,
    placement: Option<Placement>,
    window: Option<(Arc<Window>, Instant)>,
    title: String,
    /// When its surface was last made anew.
    renewed: Option<Instant>,
    notices: Notices,
}

fn window_of(output: &Output) -> Option<&Destination> {
    let has_window =
        matches!(output.to, Destination::Auto | Destination::Monitor(_) | Destination::Window);
    Some(&output.to).filter(|_| has_window && !output.off)
}

impl Projector {
    pub fn new(output: &Output, notices: Notices) -> Self {
        let (monitor, windowed) =
            (output.monitor().map(str::to_owned), output.to == Destination::Window);
        Self {
            to: window_of(output).cloned(),
            wish: Wish { monitor, windowed },
            history: History::default(),
            placement: None,
            window: None,
            title: String::new(),
            renewed: None,
            notices,
        }
    }

    pub fn serves(&self, output: &Output) -> bool {
        self.to.as_ref() == window_of(output)
    }

    pub fn placement(&self) -> Option<&Placement> {
        self.placement.as_ref()
    }

    /// The one that it filled last, if it was free to choose.
    pub fn found_monitor(&self) -> Option<&str> {
        self.history.used.as_deref().filter(|_| self.wish == Wish::default())
    }

    /// The performer has asked for its monitor in this run, so if it is there it may have the controls.
    pub fn allow_over_controls(&mut self, monitors: &[Monitor]) {
        self.history.may_cover_controls =
            monitors.iter().any(|own| Some(&own.name) == self.wish.monitor.as_ref());
    }

    pub fn keep_windowed(&mut self, windowed: bool) {
        self.wish.windowed |= windowed;
    }

    pub fn toggle_fullscreen(&mut self, monitors: &[Monitor]) {
        self.wish.windowed = matches!(self.placement, Some(Placement::Fills(_)));
        if let [only] = monitors {
            (self.wish.monitor, self.history.may_cover_controls) = (Some(only.name.clone()), true);
        }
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

    pub fn window_id(&self) -> Option<WindowId> {
        self.window.as_ref().map(|(window, _)| window.id())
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

    /// `found` are the monitors that no other output has. Returns the screen of a new window.
    pub fn poll(
        &mut self,
        event_loop: &ActiveEventLoop,
        instance: &wgpu::Instance,
        (output, title): (&Output, &str),
        found: &[(Monitor, MonitorHandle)],
        controls: Option<&Monitor>,
    ) -> Option<Screen> {
        self.to.as_ref()?;
        let monitors: Vec<Monitor> = found.iter().map(|(monitor, _)| monitor.clone()).collect();
        let placement = monitors::place(&self.wish, &monitors, controls, &self.history);
        if self.title != title {
            self.title = title.to_owned();
            self.window.iter().for_each(|(window, _)| window.set_title(title));
        }
        if self.is_at(&placement, &monitors) {
            self.placement = Some(placement);
            return None;
        }
        self.hide();
        let attributes = Window::default_attributes().with_title(title).with_active(false);
        let attributes = match self.placement.insert(placement) {
            Placement::Fills(monitor) => {
                self.history.used = Some(monitor.name.clone());
                let others = monitors.iter().filter(|other| *other != monitor);
                self.history.others = others.map(|other| other.name.clone()).collect();
                let handle = found.iter().find(|(own, _)| own == monitor).map(|own| own.1.clone());
                attributes
                    .with_decorations(false)
                    .with_position(PhysicalPosition::<i32>::from(monitor.position))
                    .with_inner_size(PhysicalSize::<u32>::from(monitor.size))
                    .with_fullscreen(Some(Fullscreen::Borderless(handle)))
            }
            Placement::Windowed => {
                let [width, height] =
                    output.size.map_or(WINDOW_POINTS, |own| own.map(|side| side as f32));
                let scale = (WINDOW_POINTS[0] / width).min(WINDOW_POINTS[1] / height);
                attributes.with_inner_size(LogicalSize::new(
                    (width * scale).max(32.0),
                    (height * scale).max(32.0),
                ))
            }
            Placement::Away => {
                let name = self.wish.monitor.as_ref().or(self.history.used.as_ref());
                let name = name.map_or("", String::as_str);
                let message = format!("the monitor of `{}`, {name}, is not there", output.name);
                let hint = "The output fills it when it is plugged in. Or choose another monitor.";
                self.notices.post(Report::warning("ERR_MONITOR_AWAY", message).hint(hint));
                return None;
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
        opened.map_err(|reason| self.notices.post(failed(reason))).ok()
    }

    /// It goes for good once the render thread has let go of its surface.
    fn hide(&mut self) {
        self.window.take().inspect(|(window, _)| window.set_visible(false));
    }

    fn is_at(&self, placement: &Placement, monitors: &[Monitor]) -> bool {
        match (&self.placement, placement, &self.window) {
            // When another monitor goes, the system may move this one, and its window with it.
            (Some(Placement::Fills(was)), Placement::Fills(is), Some((window, _))) if was != is => {
                (&was.name, was.size) == (&is.name, is.size)
                    && window.inner_position().is_ok_and(|at| <[i32; 2]>::from(at) == is.position)
            }
            (was, ..) => was.as_ref() == Some(placement) && !self.has_strayed(monitors),
        }
    }

    /// A monitor that went and came back between two polls leaves the window on the other one.
    fn has_strayed(&self, monitors: &[Monitor]) -> bool {
        let (Some(Placement::Fills(monitor)), Some((window, opened))) =
            (&self.placement, &self.window)
        else {
            return false;
        };
        let is_on = |other: &Monitor| {
            window.inner_position().is_ok_and(|at| <[i32; 2]>::from(at) == other.position)
        };
        opened.elapsed() > SETTLING
            && monitors.iter().any(|other| other.position != monitor.position && is_on(other))
    }
}

impl Drop for Projector {
    fn drop(&mut self) {
        self.hide();
    }
}

pub fn list(event_loop: &ActiveEventLoop) -> impl Iterator<Item = (Monitor, MonitorHandle)> {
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
