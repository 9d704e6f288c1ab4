//! An output window as the render thread has it.
//!
//! Whatever may wait is done on a thread of the window's own: configuring its surface, compiling for
//! its format, and waiting for its monitor to have room. The render thread draws when a frame is there,
//! so a window that is slow, hidden or at another rate holds up no other.

use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender};
use winit::window::WindowId;

use super::layout::{Layout, Sources};
use super::renderer::OutputRenderer;
use super::screen::Screen;
use crate::gpu::{Gpu, Recorder};
use crate::report::{Notices, Report};

/// An idle picture is presented again this often, in case the window was uncovered.
const REFRESH_SECONDS: f64 = 0.5;
/// A window that was late is waited for again once it has had so many frames in a row ready.
const PUNCTUAL: u8 = 2;

/// What the next frame should be like.
#[derive(Clone, Copy)]
pub struct Request {
    pub hdr: bool,
    /// There are other windows.
    pub is_shared: bool,
    /// The show has a picture, so a compile must not hold up the queue.
    pub is_on_air: bool,
}

enum Reply {
    /// With a new renderer when the format is new.
    Frame(wgpu::SurfaceTexture, Option<Box<OutputRenderer>>),
    Nothing,
    Lost,
}

pub struct Display {
    pub window: WindowId,
    /// Frames of the show that it was not ready for.
    pub dropped: u32,
    gpu: Arc<Gpu>,
    size: [u32; 2],
    /// None once it is closing.
    requests: Option<Sender<(Request, [u32; 2])>>,
    replies: Receiver<Reply>,
    thread: Option<JoinHandle<()>>,
    is_asked: bool,
    frame: Option<wgpu::SurfaceTexture>,
    renderer: Option<Box<OutputRenderer>>,
    /// None while the window shows something older than the show's picture.
    presented_at: Option<f64>,
    frames_in_time: u8,
}

impl Display {
    pub fn open(gpu: &Arc<Gpu>, mut screen: Screen) -> std::io::Result<Self> {
        let (window, size) = (screen.window_id(), screen.size);
        let (requests, inbox) = crossbeam_channel::bounded(1);
        let (outbox, replies) = crossbeam_channel::bounded(1);
        let (own_gpu, unread) = (gpu.clone(), replies.clone());
        let thread = std::thread::Builder::new().name("output".into()).spawn(move || {
            let mut format = None;
            for (request, size) in inbox {
                let acquire = || acquire(&own_gpu, &mut screen, request, size, &mut format);
                _ = outbox.send(Report::catch("an output window", acquire).unwrap_or(Reply::Lost));
            }
            // A surface cannot go while one of its frames is out.
            if let Ok(Reply::Frame(frame, _)) = unread.try_recv() {
                own_gpu.present(Vec::new(), frame);
            }
        })?;
        Ok(Self {
            window,
            dropped: 0,
            gpu: gpu.clone(),
            size,
            requests: Some(requests),
            replies,
            thread: Some(thread),
            is_asked: false,
            frame: None,
            renderer: None,
            presented_at: None,
            frames_in_time: PUNCTUAL,
        })
    }

    pub fn resize(&mut self, size: [u32; 2]) {
        (self.size, self.presented_at) = (size, None);
    }

    /// Its thread lets go of the surface.
    pub fn close(&mut self) {
        if let Some(frame) = self.frame.take() {
            self.gpu.present(Vec::new(), frame);
        }
        self.requests = None;
    }

    /// Whether the surface has gone, so that the window can have a new one.
    pub fn is_closed(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }

    /// Blocks until the surface has gone.
    pub fn finish(mut self) {
        self.close();
        _ = self.thread.take().map(JoinHandle::join);
    }

    /// Waits for the monitor to have room for a frame, which is what sets the show's pace. A window
    /// that was late is only looked at. Returns whether there is room.
    pub fn wait(&mut self, patience: Duration) -> bool {
        let is_ready =
            self.receive(if self.frames_in_time >= PUNCTUAL { patience } else { Duration::ZERO });
        self.frames_in_time = if is_ready { self.frames_in_time.saturating_add(1) } else { 0 };
        is_ready
    }

    fn receive(&mut self, patience: Duration) -> bool {
        if self.frame.is_none() && self.is_asked && self.requests.is_some() {
            let reply = match patience.is_zero() {
                true => self.replies.try_recv().ok(),
                false => self.replies.recv_timeout(patience).ok(),
            };
            self.is_asked = reply.is_none();
            match reply {
                Some(Reply::Frame(frame, renderer)) => {
                    (self.frame, self.renderer) = (Some(frame), renderer.or(self.renderer.take()));
                }
                Some(Reply::Lost) => self.close(),
                Some(Reply::Nothing) | None => {}
            }
        }
        self.frame.is_some()
    }

    /// Presents if there is something to show and room for it, and returns whether it did. `is_new`
    /// says that the show has drawn a frame.
    pub fn present(
        &mut self,
        (sources, is_new): (&Sources<'_>, bool),
        layout: &Layout,
        request: Request,
        now: f64,
        notices: &Notices,
    ) -> bool {
        let is_stale = self.presented_at.is_none_or(|then| now - then > REFRESH_SECONDS);
        let has_room = self.receive(Duration::ZERO);
        let size = self.frame.as_ref().map(|own| [own.texture.width(), own.texture.height()]);
        let mut has_presented = false;
        if let Some((renderer, size)) = self.renderer.as_mut().zip(size) {
            let has_changed = renderer.follow(&self.gpu, layout, size, notices);
            if let Some(frame) = self.frame.take_if(|_| is_new || is_stale || has_changed) {
                let mut recorder = Recorder::new(&self.gpu, None);
                renderer.draw(
                    &mut recorder,
                    sources,
                    &frame.texture.create_view(&Default::default()),
                );
                self.gpu.present(vec![recorder.encoder.finish()], frame);
                (self.presented_at, has_presented) = ((size == self.size).then_some(now), true);
            }
        } else if is_new && !has_room {
            self.presented_at = None;
            self.dropped += u32::from(self.renderer.is_some() && self.requests.is_some());
        }
        if !self.is_asked && self.frame.is_none() {
            self.is_asked = self
                .requests
                .as_ref()
                .is_some_and(|own| own.try_send((request, self.size)).is_ok());
        }
        has_presented
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        self.close();
    }
}

/// `compiled` is the format that the render thread has a renderer for.
fn acquire(
    gpu: &Gpu,
    screen: &mut Screen,
    request: Request,
    size: [u32; 2],
    compiled: &mut Option<wgpu::TextureFormat>,
) -> Reply {
    screen.size = size;
    screen.present_mode = match request.is_shared && screen.may_block_in_present() {
        true => wgpu::PresentMode::Mailbox,
        false => wgpu::PresentMode::AutoVsync,
    };
    let Some(frame) = screen.acquire(gpu, request.hdr) else {
        return if screen.lost { Reply::Lost } else { Reply::Nothing };
    };
    let format = frame.texture.format();
    let compile = if request.is_on_air { OutputRenderer::on_air } else { OutputRenderer::new };
    let is_new = compiled.replace(format) != Some(format);
    let renderer = is_new.then(|| gpu.checked(|| Box::new(compile(gpu, format))));
    match renderer.transpose() {
        Ok(renderer) => Reply::Frame(frame, renderer),
        Err(_) => {
            gpu.present(Vec::new(), frame);
            Reply::Lost
        }
    }
}
