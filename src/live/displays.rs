//! The render thread's side of the outputs: their windows and their recordings.

use std::sync::Arc;
use std::time::Duration;

use winit::window::WindowId;

use crate::engine::Engine;
use crate::output::display::{Display, Request};
use crate::output::layout::{Guides, Layout, Sources, tapped_channels};
use crate::output::screen::Screen;
use crate::output::venue::Output;
use crate::report::Notices;
use crate::show::output_settings::OutputSettings;

/// The window that sets the pace is waited for this many of its periods.
const PATIENCE_PERIODS: f64 = 1.5;

pub enum Message {
    Routing(Routing),
    /// After the routing that names its window.
    Screen(Screen),
    Resized(WindowId, [u32; 2]),
}

/// The venue, with the window of each output.
#[derive(Clone, Debug, PartialEq)]
pub struct Routing {
    pub canvas: CanvasSize,
    pub routes: Vec<Route>,
    /// The window that sets the pace.
    pub pacer: Option<WindowId>,
    pub hertz: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    pub output: Arc<Output>,
    pub window: Option<WindowId>,
    pub guides: Guides,
}

/// Each of these says the canvas's size, if none before it does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CanvasSize {
    pub venue: Option<[u32; 2]>,
    pub first_output: Option<[u32; 2]>,
    /// From `--size`. The show is drawn at this size whatever the others say.
    pub fixed: Option<[u32; 2]>,
    /// The one that the first output filled last.
    pub monitor: [u32; 2],
}

impl CanvasSize {
    /// What slices count in. `quarter_turns` are the first output's.
    pub fn nominal(&self, quarter_turns: u32) -> [u32; 2] {
        let upright = |[width, height]: [u32; 2]| {
            if quarter_turns % 2 == 1 { [height, width] } else { [width, height] }
        };
        self.venue
            .or(self.first_output.map(upright))
            .or(self.fixed)
            .unwrap_or(upright(self.monitor))
    }

    pub fn drawn(&self, quarter_turns: u32) -> [u32; 2] {
        self.fixed.unwrap_or(self.nominal(quarter_turns))
    }
}

impl Routing {
    /// `controls` are the first output's own.
    pub fn layout(&self, index: usize, controls: OutputSettings) -> Layout {
        let Route { output, guides, .. } = self.routes[index].clone();
        let settings = if index == 0 { controls } else { output.settings(controls) };
        Layout { output, settings, canvas: self.canvas.nominal(controls.quarter_turns), guides }
    }
}

pub struct Displays {
    pub routing: Routing,
    open: Vec<Display>,
    /// By windows that have gone.
    dropped_before: u32,
}

impl Displays {
    pub fn new(routing: Routing) -> Self {
        Self { routing, open: Vec::new(), dropped_before: 0 }
    }

    pub fn receive(&mut self, message: Message, engine: &Engine, notices: &Notices) {
        match message {
            Message::Routing(routing) => {
                let is_routed = |own: &Display| {
                    routing.routes.iter().any(|route| route.window == Some(own.window))
                };
                self.open.iter_mut().filter(|own| !is_routed(own)).for_each(Display::close);
                self.routing = routing;
            }
            Message::Screen(screen) => {
                let opened = Display::open(engine.gpu(), screen);
                self.open.extend(opened.map_err(|error| notices.post(super::thread_fault(&error))));
            }
            Message::Resized(window, size) => {
                self.open
                    .iter_mut()
                    .filter(|own| own.window == window)
                    .for_each(|own| own.resize(size));
            }
        }
    }

    /// Has the engine keep the pictures that slices take.
    pub fn tap_channels(&self, engine: &mut Engine, is_recording: bool) {
        let is_shown =
            |route: &&Route| route.window.is_some() || is_recording && route.output.is_recorded();
        let outputs = self.routing.routes.iter().filter(is_shown).map(|route| &*route.output);
        engine.tap_channels(tapped_channels(outputs));
    }

    /// Returns whether a monitor has room for a frame.
    pub fn wait_for_pacer(&mut self) -> bool {
        let patience = Duration::from_secs_f64(PATIENCE_PERIODS / self.routing.hertz);
        let pacer = self.open.iter_mut().find(|own| Some(own.window) == self.routing.pacer);
        pacer.is_some_and(|pacer| pacer.wait(patience))
    }

    /// `is_new` says that the engine has drawn a frame. Returns whether any window was given one.
    pub fn present(
        &mut self,
        engine: &Engine,
        is_new: bool,
        controls: OutputSettings,
        now: f64,
        notices: &Notices,
    ) -> bool {
        let (sources, mut has_presented) = (Sources::of(engine), false);
        let request = Request {
            hdr: controls.hdr,
            is_shared: self.open.len() > 1,
            is_on_air: engine.has_picture(),
        };
        for (index, route) in self.routing.routes.iter().enumerate() {
            if let Some(display) = self.open.iter_mut().find(|own| Some(own.window) == route.window)
            {
                let layout = self.routing.layout(index, controls);
                has_presented |=
                    display.present((&sources, is_new), &layout, request, now, notices);
            }
        }
        has_presented
    }

    /// Frames of the show that an open window was not ready for.
    pub fn dropped(&self) -> u32 {
        self.dropped_before + self.open.iter().map(|display| display.dropped).sum::<u32>()
    }

    /// Gives each window whose surface has gone, once.
    pub fn take_closed(&mut self) -> impl Iterator<Item = WindowId> {
        self.open.extract_if(.., |display| display.is_closed()).map(|display| {
            self.dropped_before += display.dropped;
            display.window
        })
    }

    pub fn lose_surfaces(&mut self) {
        self.open.iter_mut().for_each(Display::close);
    }

    /// Blocks until every surface has gone.
    pub fn finish(mut self) {
        self.lose_surfaces();
        self.open.into_iter().for_each(Display::finish);
    }
}
