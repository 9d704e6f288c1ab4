//! The control window's glue to winit, egui and the running show.
//!
//! Thinking and painting are apart. A key or a press is acted on at once, even while the window is
//! hidden and paints nothing; painting keeps a pace of its own and never waits for the display.

mod dropped;
mod folders;
mod jobs;
mod pad_picture;
mod painter;
pub mod thumbnails;

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use arc_swap::ArcSwap;
use winit::dpi::{LogicalSize, PhysicalPosition};
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::{Theme, Window};

pub use self::jobs::remembered_sound;
use self::pad_picture::PadPicture;
use self::painter::Painter;
use self::thumbnails::Thumbnails;
use super::monitors::Monitor;
use super::outputs::Outputs;
use super::services::Services;
use crate::audio::InputDevice;
use crate::library::Library;
use crate::report::Report;
use crate::show::Role;
use crate::store::Edit;
use crate::ui::{self, Action, FolderListing, Listing};

const FRAME: Duration = Duration::from_micros(16_667);
/// With no graphics card the window is drawn by the cores that the show needs, so it is drawn
/// seldom: this many frames apart while it is used, and while it is only watched.
const SOFTWARE_FRAMES_APART: [u32; 2] = [3, 10];
const IN_USE_FOR: Duration = Duration::from_millis(700);

pub struct ControlWindow {
    window: Arc<Window>,
    ui: ui::Window,
    /// None from the loss of a device or a surface until the next frame.
    painter: Option<Painter>,
    thumbnails: Thumbnails,
    scenes: (Arc<Library>, Arc<Listing>),
    sound_inputs: Arc<ArcSwap<Vec<InputDevice>>>,
    /// The folder that the chooser shows, and the one that is being read for it.
    folder: Arc<FolderListing>,
    next_folder: Arc<OnceLock<Arc<FolderListing>>>,
    pad_picture: PadPicture,
    frames_apart: [u32; 2],
    painted: Instant,
    used: Instant,
    redraw_is_asked: bool,
    occluded: bool,
}

impl ControlWindow {
    pub fn open(
        event_loop: &ActiveEventLoop,
        monitor: Option<&Monitor>,
        services: &Services,
    ) -> Result<Self, Report> {
        let mut attributes = Window::default_attributes()
            .with_title("Lumadeck")
            .with_theme(Some(Theme::Dark))
            .with_inner_size(LogicalSize::new(1280, 720))
            .with_min_inner_size(LogicalSize::new(480, 270));
        attributes.position =
            monitor.map(|monitor| PhysicalPosition::<i32>::from(monitor.position).into());
        let window = event_loop.create_window(attributes).map_err(|error| window_fault(&error))?;
        // Where the output has a monitor to itself, so have the controls.
        let is_small =
            |monitor: &Monitor| f64::from(monitor.size[1]) / window.scale_factor() < 800.0;
        window.set_maximized(
            monitor.is_some_and(is_small) || event_loop.available_monitors().count() > 1,
        );
        let shared = &services.shared;
        Ok(Self {
            window: Arc::new(window),
            ui: ui::Window::default(),
            painter: None,
            thumbnails: Thumbnails::start(shared.library.clone())
                .map_err(|e| super::thread_fault(&e))?,
            scenes: listed(shared.library.get()),
            sound_inputs: Arc::default(),
            folder: Arc::default(),
            next_folder: Arc::default(),
            pad_picture: PadPicture::default(),
            frames_apart: match shared.graphics.load().gpu.is_software() {
                true => SOFTWARE_FRAMES_APART,
                false => [1, 1],
            },
            painted: Instant::now(),
            used: Instant::now(),
            redraw_is_asked: false,
            occluded: false,
        })
    }

    pub fn window(&self) -> &Window {
        &self.window
    }

    /// Also gets the output window's keys and its wish to close. Breaks to end the show.
    pub fn handle(
        &mut self,
        event: &WindowEvent,
        services: &Services,
        outputs: &mut Outputs,
    ) -> ControlFlow<()> {
        match event {
            WindowEvent::RedrawRequested => {
                (self.redraw_is_asked, self.painted) = (false, Instant::now());
                self.think(services, outputs)?;
                let is_seen = !self.occluded && self.window.is_minimized() != Some(true);
                self.painter.iter_mut().filter(|_| is_seen).for_each(Painter::paint);
                return ControlFlow::Continue(());
            }
            WindowEvent::CloseRequested => {
                self.ui.ask_to_quit();
                self.window.set_minimized(false);
                self.window.focus_window();
            }
            WindowEvent::Occluded(occluded) => self.occluded = *occluded,
            _ => {}
        }
        self.used = Instant::now();
        self.painter.iter_mut().for_each(|painter| painter.take_event(event));
        match event {
            WindowEvent::KeyboardInput { .. } | WindowEvent::MouseInput { .. } => {
                self.think(services, outputs)
            }
            _ => ControlFlow::Continue(()),
        }
    }

    /// Asks for a redraw if one is due, and says when the next is.
    pub fn next_redraw(&mut self) -> Instant {
        let period = FRAME * self.frames_apart[usize::from(self.used.elapsed() > IN_USE_FOR)];
        let (due, now) = (self.painted + period, Instant::now());
        if due > now {
            return due;
        }
        if !std::mem::replace(&mut self.redraw_is_asked, true) {
            self.window.request_redraw();
        }
        now + period
    }

    fn think(&mut self, services: &Services, outputs: &mut Outputs) -> ControlFlow<()> {
        let shared = &services.shared;
        let graphics = shared.graphics.load_full();
        if graphics.gpu.is_lost() {
            return ControlFlow::Continue(());
        }
        let painter = self.painter.take().filter(|painter| painter.is_valid_on(&graphics));
        let painter = match painter.map_or_else(|| Painter::new(graphics, self.window.clone()), Ok)
        {
            Ok(painter) => self.painter.insert(painter),
            Err(error) => {
                shared.notices.post(window_fault(&error));
                return ControlFlow::Continue(());
            }
        };
        if !Arc::ptr_eq(&self.scenes.0, &shared.library.get()) {
            let (before, _) = std::mem::replace(&mut self.scenes, listed(shared.library.get()));
            let file = |library: &Library, id: &str| {
                library.get(Role::Scene, id).map(|own| own.location.clone())
            };
            painter.forget_thumbnails(|id| file(&before, id) != file(&self.scenes.0, id));
        }
        self.folder = self.next_folder.get().unwrap_or(&self.folder).clone();
        self.thumbnails.finished().for_each(|(id, picture)| painter.add_thumbnail(id, picture));
        let performance = shared.performance.lock().clone();
        let [width, height] = performance.size.map(|side| side as f32);
        painter.pictures.aspect = (width * height > 0.0).then(|| width / height);
        let timing = ui::Timing {
            frame_milliseconds: performance.frame_milliseconds.into(),
            passes: performance.gpu_passes,
            gpu_name: painter.gpu_name.clone(),
        };
        let set_aside = shared.quarantine.set_aside();
        let set_aside: Vec<_> =
            set_aside.iter().map(|own| (own.content.clone(), own.reason())).collect();
        let mut actions = Vec::new();
        painter.run(|ui, pictures| {
            let show = services.remote.snapshot();
            let inputs = ui::Inputs {
                show: &show,
                scenes: &self.scenes.1,
                store: &services.store.status(),
                folder: &self.folder,
                pictures,
                music: &shared.audio.latest(),
                sound: &shared.audio.status(),
                sound_inputs: &self.sound_inputs.load(),
                controllers: &services.controllers.status(),
                notices: &shared.notices.history(),
                set_aside: &set_aside,
                timing: &timing,
                outputs: &outputs.for_window(&show),
            };
            actions.extend(self.ui.show(ui, &inputs));
        });
        shared.graphics.load().previews.choose_layer(self.ui.previewed_layer());
        outputs.set_guides(|output| self.ui.guides(output));
        self.carry_out(actions, services, outputs)
    }

    fn carry_out(
        &mut self,
        actions: Vec<Action>,
        services: &Services,
        outputs: &mut Outputs,
    ) -> ControlFlow<()> {
        let controllers = &services.controllers;
        let mut wanted = Vec::new();
        for action in actions {
            match action {
                Action::Command(command) => services.remote.send(command),
                Action::Store(edit @ (Edit::SavePreset(_) | Edit::ReplacePreset { .. })) => {
                    services.store.edit(edit);
                    self.pad_picture.keep(services);
                }
                Action::Store(edit) => services.store.edit(edit),
                Action::Show(edit) => services.store.edit_show(edit),
                Action::GrabOutput => self.pad_picture.grab(services),
                Action::ListFolder(path) => {
                    self.next_folder = Arc::default();
                    let answer = self.next_folder.clone();
                    jobs::job(services, move || {
                        _ = answer.set(Arc::new(folders::list(path)));
                        Ok(())
                    });
                }
                Action::Dropped { channel, paths } => {
                    dropped::play(services, outputs.requests(), channel, paths)
                }
                Action::WantThumbnail(scene) => wanted.push(scene),
                Action::Learn(Some(param)) => controllers.learn(&param),
                Action::Learn(None) => controllers.cancel_learn(),
                Action::SettleClash(answer) => controllers.settle_clash(answer),
                Action::RemoveBinding(row) => controllers.remove_binding(&row),
                Action::Choose(choices) => controllers.choose(choices),
                Action::AddOsc { list, text } => jobs::add_osc(services, list, text),
                Action::EnableDevice { name, enabled } => controllers.enable_device(&name, enabled),
                Action::Listen(source) => jobs::listen(services, source),
                Action::Release(content) => services.shared.quarantine.release(content),
                Action::FindSoundInputs => {
                    jobs::find_sound_inputs(services, self.sound_inputs.clone())
                }
                Action::Outputs(action) => outputs.act(action, &services.remote),
                Action::ToggleFullscreen => outputs.toggle_fullscreen(),
                Action::Quit => return ControlFlow::Break(()),
            }
        }
        self.thumbnails.want(wanted);
        ControlFlow::Continue(())
    }
}

fn listed(library: Arc<Library>) -> (Arc<Library>, Arc<Listing>) {
    let listing = Arc::new(Listing::of_library(&library));
    (library, listing)
}

fn window_fault(error: &dyn std::error::Error) -> Report {
    Report::error("ERR_WINDOW", format!("cannot open the control window: {error}"))
        .hint("Check the graphics driver, and start Lumadeck again.")
}
