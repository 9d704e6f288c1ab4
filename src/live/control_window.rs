//! The control window's glue to winit, egui and the running show.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use winit::dpi::{LogicalSize, PhysicalPosition};
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::monitors::Monitor;
use super::projector::Projector;
use super::services::Services;
use crate::report::Report;

pub struct ControlWindow {
    window: Arc<Window>,
}

impl ControlWindow {
    pub fn open(
        event_loop: &ActiveEventLoop,
        monitor: Option<&Monitor>,
        _services: &Services,
    ) -> Result<Self, Report> {
        let mut attributes = Window::default_attributes()
            .with_title("Lumadeck")
            .with_inner_size(LogicalSize::new(1280, 720));
        attributes.position =
            monitor.map(|monitor| PhysicalPosition::<i32>::from(monitor.position).into());
        let window = event_loop
            .create_window(attributes)
            .map_err(|error| Report::error("ERR_WINDOW", error.to_string()))?;
        Ok(Self { window: Arc::new(window) })
    }

    pub fn window(&self) -> &Window {
        &self.window
    }

    /// Also gets the output window's keys and its wish to close. Breaks to end the show.
    pub fn handle(
        &mut self,
        event: &WindowEvent,
        _services: &Services,
        _projector: &mut Projector,
    ) -> ControlFlow<()> {
        if *event == WindowEvent::CloseRequested {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Asks for a redraw if one is due, and says when the next is.
    pub fn next_redraw(&mut self) -> Instant {
        Instant::now() + Duration::from_secs(1)
    }
}
