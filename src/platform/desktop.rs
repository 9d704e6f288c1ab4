//! What each desktop needs to be told: not to blank or sleep, and, on X11, to say when monitors change.

#[cfg(target_os = "linux")]
pub use linux::Desktop;

#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "winit has no safe way to reach its X display")]
mod linux {
    use std::process::{Child, Command, Stdio};

    use winit::event_loop::ActiveEventLoop;
    use winit::raw_window_handle::{HasDisplayHandle, RawDisplayHandle};
    use x11_dl::xlib::{Display, Xlib};
    use x11_dl::xrandr::Xrandr;

    /// Each holds its lock while `cat` runs, and `cat` ends with this process, however that ends.
    const INHIBITORS: [&str; 3] = [
        "systemd-inhibit --what=idle:sleep --who=Lumadeck --why=Performing cat",
        "gnome-session-inhibit --inhibit idle:suspend --app-id Lumadeck cat",
        "kde-inhibit --power --screenSaver cat",
    ];

    /// Belongs to the main thread, and must not outlive the event loop.
    pub struct Desktop {
        x11: Option<(Xlib, *mut Display)>,
        inhibitors: Vec<Child>,
    }

    impl Desktop {
        pub fn new(event_loop: &ActiveEventLoop) -> Self {
            let display = match event_loop.display_handle().map(|handle| handle.as_raw()) {
                Ok(RawDisplayHandle::Xlib(handle)) => {
                    handle.display.map(|display| display.as_ptr().cast::<Display>())
                }
                _ => None,
            };
            if let (Some(display), Ok(xrandr)) = (display, Xrandr::open()) {
                let (mut events, mut errors) = (0, 0);
                // SAFETY: the display is winit's, and open. Until this is called, Xlib drops the
                // events by which winit would renew its list of monitors.
                unsafe { (xrandr.XRRQueryExtension)(display, &mut events, &mut errors) };
            }
            let inhibitors = INHIBITORS.iter().filter_map(|line| {
                let mut words = line.split(' ');
                Command::new(words.next()?)
                    .args(words)
                    .stdin(Stdio::piped())
                    .stdout(Stdio::null())
                    .stderr(Stdio::null())
                    .spawn()
                    .ok()
            });
            Self { x11: Xlib::open().ok().zip(display), inhibitors: inhibitors.collect() }
        }

        /// Call it at least once a second.
        pub fn stay_awake(&mut self) {
            self.inhibitors.retain_mut(|child| matches!(child.try_wait(), Ok(None)));
            if let Some((xlib, display)) = &self.x11 {
                // SAFETY: the display is open while the event loop runs, and this is its thread.
                unsafe {
                    (xlib.XResetScreenSaver)(*display);
                    (xlib.XFlush)(*display);
                }
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub struct Desktop(Option<keepawake::KeepAwake>);

#[cfg(not(target_os = "linux"))]
impl Desktop {
    pub fn new(_event_loop: &winit::event_loop::ActiveEventLoop) -> Self {
        Self(None)
    }

    pub fn stay_awake(&mut self) {
        if self.0.is_none() {
            self.0 = keepawake::Builder::default()
                .display(true)
                .idle(true)
                .reason("Performing")
                .app_name("Lumadeck")
                .create()
                .ok();
        }
    }
}
