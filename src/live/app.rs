//! The main thread's event loop. Nothing that it does is needed for the next frame on the projector.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use arc_swap::ArcSwap;
use crossbeam_channel::Sender;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::window::WindowId;

use super::control_window::{ControlWindow, remembered_sound};
use super::displays::Message;
use super::faults::{self, FaultWatch};
use super::housekeeping::Housekeeping;
use super::outputs::Outputs;
use super::projector::describe;
use super::quarantine::Quarantine;
use super::render_thread::RenderThread;
use super::services::{Graphics, Services, Shared};
use super::watchdog::{self, Watchdog};
use super::{Options, Wake, open_show, opening_show, quit, recovery, thread_fault};
use crate::files::Home;
use crate::gpu::Gpu;
use crate::graph::GraphSource;
use crate::library::SharedLibrary;
use crate::output::screen::Screen;
use crate::platform::desktop::Desktop;
use crate::report::{Notices, Report};
use crate::show::{Role, SharedShow};
use crate::{audio, control, store};

const POLL_PERIOD: Duration = Duration::from_millis(200);

pub struct App {
    options: Options,
    notices: Notices,
    proxy: EventLoopProxy<Wake>,
    running: Option<Running>,
    pub outcome: Result<(), Report>,
}

struct Running {
    services: Services,
    control: ControlWindow,
    outputs: Outputs,
    desktop: Desktop,
    to_render: Sender<Message>,
    render_thread: JoinHandle<()>,
    _housekeeping: Sender<()>,
    take: Option<control::Recording>,
    _link: audio::LinkFollower,
    next_poll: Instant,
    controls_are_placed: bool,
    faults: FaultWatch<4>,
    loader_panics: Arc<AtomicBool>,
}

impl App {
    pub fn new(options: Options, notices: Notices, proxy: EventLoopProxy<Wake>) -> Self {
        Self { options, notices, proxy, running: None, outcome: Ok(()) }
    }

    fn start(&self, event_loop: &ActiveEventLoop) -> Result<Running, Report> {
        let (options, notices, home) = (&self.options, &self.notices, Home::of_user());
        let source = options.audio.clone().unwrap_or_else(|| remembered_sound(&home, notices));
        let (audio, listener) = audio::Live::start(source, notices.clone());
        let (open, library) = open_show(options, &home, notices);
        let show = SharedShow::new(opening_show(options, &library, &open, notices));
        let library = SharedLibrary::new(library);
        let quarantine =
            Quarantine::open(&home, options.after_crash, show.clone(), notices.clone())
                .map_err(|error| thread_fault(&error))?;
        recovery::replace_on_air(&show, &quarantine);
        let mut outputs = Outputs::new(event_loop, &open, options, &show, notices)?;
        let take = options.take.as_ref().and_then(|path| {
            let started = control::Recording::start(path, &show, audio.tap(), notices);
            started.map_err(|report| notices.post(report)).ok()
        });

        let desktop = Desktop::new(event_loop);
        let controls_monitor = outputs.monitor_for_controls(event_loop);
        let instance = Gpu::new_instance();
        let screens = outputs.place(event_loop, &instance, controls_monitor.clone());
        let gpu = Gpu::open(instance, screens.first().map(Screen::surface), notices)?;
        if gpu.is_software() {
            let report = Report::notice(
                "SOFTWARE_GPU",
                "there is no graphics card, so the processor draws the picture, slowly",
            );
            notices.post(report.hint("If you have one, install its Vulkan driver."));
        }

        let loader_panics = Arc::<AtomicBool>::default();
        let shared = Shared {
            notices: notices.clone(),
            source: quarantine.guard(
                with_rehearsed_panic(library.source(), loader_panics.clone()),
                library.clone(),
            ),
            quarantine,
            library: library.clone(),
            audio,
            graphics: Arc::new(ArcSwap::from_pointee(Graphics::new(gpu))),
            performance: Arc::default(),
        };
        let (to_render, inbox) = crossbeam_channel::bounded(256);
        let routing = outputs.routing().clone();
        screens.into_iter().for_each(|screen| _ = to_render.send(Message::Screen(screen)));
        let (own_show, own_shared, own_options, proxy) =
            (show.clone(), shared.clone(), options.clone(), self.proxy.clone());
        let watched = shared.clone();
        let on_hang = move || {
            recovery::blame_for_hang(watched);
            watchdog::end_the_process();
        };
        let watchdog = Watchdog::start(on_hang).map_err(|error| thread_fault(&error))?;
        let render_thread = spawn("render", move || {
            RenderThread::new(
                own_show,
                own_shared,
                listener,
                watchdog,
                &own_options,
                routing,
                Box::new(move |wake| _ = proxy.send_event(wake)),
            )
            .run(&inbox);
        })?;
        let (housekeeping_alive, alive) = crossbeam_channel::bounded(0);
        let housekeeping = Housekeeping { show: show.clone(), library: library.clone() };
        spawn("housekeeping", move || housekeeping.run(&alive))?;

        let link = audio::LinkFollower::start(show.clone(), notices.clone())
            .map_err(|error| thread_fault(&error))?;
        let remote = show.open_remote(notices.clone()).map_err(|error| thread_fault(&error))?;
        let services = Services {
            controllers: control::start(options.control.clone(), show.clone(), notices.clone()),
            store: store::Store::start(open, show, library, notices.clone())
                .map_err(|error| thread_fault(&error))?,
            remote,
            shared,
        };
        Ok(Running {
            control: ControlWindow::open(event_loop, controls_monitor.as_ref(), &services)?,
            services,
            outputs,
            desktop,
            to_render,
            render_thread,
            _housekeeping: housekeeping_alive,
            take,
            _link: link,
            next_poll: Instant::now(),
            controls_are_placed: false,
            faults: FaultWatch::new([
                faults::BLOCK_WINDOW,
                faults::PANIC_LOADER,
                faults::RESTART_SOUND,
                faults::CRASH,
            ]),
            loader_panics,
        })
    }
}

impl Running {
    fn renew_surface(&mut self, window: WindowId) {
        let instance = self.services.shared.graphics.load().gpu.instance.clone();
        let screen = self.outputs.renew_surface(window, &instance);
        self.tell_render_thread(screen);
    }

    fn tell_render_thread(&mut self, screens: impl IntoIterator<Item = Screen>) {
        let screens = screens.into_iter().map(Message::Screen);
        self.outputs
            .new_routing()
            .into_iter()
            .chain(screens)
            .for_each(|own| _ = self.to_render.send(own));
    }

    fn poll(&mut self, event_loop: &ActiveEventLoop) {
        self.desktop.stay_awake();
        let controls = self.control.window().current_monitor().map(|monitor| describe(&monitor));
        if let Some(controls) = controls.as_ref().filter(|_| !self.controls_are_placed) {
            self.outputs.make_way_for(controls);
            self.controls_are_placed = true;
        }
        let instance = self.services.shared.graphics.load().gpu.instance.clone();
        self.outputs.keep_up(&self.services);
        let screens = self.outputs.place(event_loop, &instance, controls);
        self.tell_render_thread(screens);
        // Without it there is no show. The supervisor starts another.
        assert!(!self.render_thread.is_finished(), "the render thread has ended");

        let show = self.services.remote.snapshot();
        let [block_window, panic_loader, restart_sound, crash] = self.faults.pressed(&show);
        if block_window {
            std::thread::sleep(faults::BLOCKED_FOR);
        }
        self.loader_panics.fetch_or(panic_loader, Relaxed);
        if restart_sound {
            self.services.shared.audio.switch(self.services.shared.audio.status().source);
        }
        if crash {
            std::process::abort();
        }
    }
}

impl ApplicationHandler<Wake> for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.running.is_none() {
            self.outcome = self.start(event_loop).map(|running| self.running = Some(running));
        }
        if self.outcome.is_err() {
            event_loop.exit();
        }
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, wake: Wake) {
        match wake {
            Wake::End => event_loop.exit(),
            Wake::SurfaceLost(id) => self.running.iter_mut().for_each(|own| own.renew_surface(id)),
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        let Some(Running { control, services, outputs, to_render, .. }) = &mut self.running else {
            return;
        };
        let for_control = match event {
            _ if id == control.window().id() => true,
            WindowEvent::Resized(size) => {
                _ = to_render.send(Message::Resized(id, size.into()));
                false
            }
            // The urgent keys work whichever window has the keyboard.
            WindowEvent::KeyboardInput { .. }
            | WindowEvent::ModifiersChanged(_)
            | WindowEvent::CloseRequested => outputs.owns(id),
            _ => false,
        };
        if for_control {
            match Report::catch("the control window", || control.handle(&event, services, outputs))
            {
                Ok(std::ops::ControlFlow::Continue(())) => {}
                Ok(std::ops::ControlFlow::Break(())) => event_loop.exit(),
                Err(report) => self.notices.post(report),
            }
            outputs.new_routing().into_iter().for_each(|own| _ = to_render.send(own));
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let Some(running) = &mut self.running else { return };
        if Instant::now() >= running.next_poll {
            running.poll(event_loop);
            running.next_poll = Instant::now() + POLL_PERIOD;
        }
        event_loop.set_control_flow(ControlFlow::WaitUntil(
            running.control.next_redraw().min(running.next_poll),
        ));
    }

    fn exiting(&mut self, _event_loop: &ActiveEventLoop) {
        if let Some(Running {
            services,
            take,
            control,
            to_render,
            render_thread,
            mut outputs,
            ..
        }) = self.running.take()
        {
            quit::after_saving(|| {
                outputs.save_at_last(&services);
                drop((to_render, services, take));
            });
            drop(control);
            _ = render_thread.join();
        }
    }
}

fn with_rehearsed_panic(source: Arc<GraphSource>, armed: Arc<AtomicBool>) -> Arc<GraphSource> {
    Arc::new(move |role, content, values| {
        assert!(role != Role::Scene || !armed.swap(false, Relaxed), "a rehearsed fault");
        source(role, content, values)
    })
}

fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> Result<JoinHandle<()>, Report> {
    // Formulas recurse.
    const STACK_BYTES: usize = 16 << 20;
    std::thread::Builder::new()
        .name(name.to_owned())
        .stack_size(STACK_BYTES)
        .spawn(work)
        .map_err(|error| thread_fault(&error))
}
