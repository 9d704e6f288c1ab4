//! Records an output with its sound. The render thread only draws into a free buffer; the recording's
//! own thread compiles, collects what the GPU has finished and waits for ffmpeg. With no buffer free,
//! the frame is left out of the video and counted, and the projector never knows.

use std::path::PathBuf;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};

use super::layout::{Layout, Sources};
use super::renderer::OutputRenderer;
use crate::audio;
use crate::files::versioned_file::{file_stem, free_name};
use crate::files::write_fault;
use crate::gpu::{Gpu, Image, ImageSpec, Readback, Recorder};
use crate::graph::limits;
use crate::media::encode::{Encoder, Track};
use crate::report::{Notices, Report};

const BUFFERS: usize = 4;
const FRAME_SECONDS: f64 = 1.0 / 60.0;
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

struct Shot {
    readback: Readback,
    seconds: f64,
}

pub struct Recording {
    /// What it draws with and into, once the thread has made them.
    tools: Option<(OutputRenderer, Image)>,
    made: Receiver<(OutputRenderer, Image)>,
    free: Receiver<Readback>,
    shots: Sender<Shot>,
    began: f64,
    /// In frames of the video, so that a fast display does not fill it with more.
    last_frame: Option<u64>,
    pub dropped: u32,
    thread: JoinHandle<()>,
}

/// Where a video goes.
pub struct VideoFile {
    pub folder: PathBuf,
    /// Of its output, to follow the time in the file's name.
    pub name: Option<String>,
    pub size: [u32; 2],
}

impl Recording {
    /// Returns at once: the file is made and ffmpeg started on the recording's thread.
    pub fn start(
        gpu: &Arc<Gpu>,
        file: VideoFile,
        sound: &audio::Live,
        now: f64,
        notices: &Notices,
    ) -> std::io::Result<Self> {
        let (give_back, free) = crossbeam_channel::bounded(BUFFERS);
        let (shots, inbox) = crossbeam_channel::bounded(BUFFERS);
        let (hand_over, made) = crossbeam_channel::bounded(1);
        let (samples, gpu, notices) = (sound.stereo_tap(), gpu.clone(), notices.clone());
        let record = move || {
            let (spec, limit) =
                (ImageSpec::flat(FORMAT, file.size), gpu.device.limits().max_texture_dimension_2d);
            limits::within(
                "pixels along the video",
                file.size[0].max(file.size[1]).into(),
                limit.into(),
            )?;
            gpu.checked(|| {
                (0..BUFFERS).for_each(|_| _ = give_back.send(Readback::new(&gpu, spec)));
                let renderer = OutputRenderer::on_air(&gpu, FORMAT);
                _ = hand_over.send((renderer, Image::new(&gpu, "recording", spec)));
            })?;
            write(&gpu, &file, &samples, &inbox, &give_back)
        };
        let thread = std::thread::Builder::new().name("recording".into()).spawn(move || {
            notices.post(record().map_or_else(
                |report| report,
                |path| Report::notice("RECORDED", format!("the video is in {}", path.display())),
            ));
        })?;
        Ok(Self {
            tools: None,
            made,
            free,
            shots,
            began: now,
            last_frame: None,
            dropped: 0,
            thread,
        })
    }

    pub fn has_failed(&self) -> bool {
        self.thread.is_finished()
    }

    pub fn take(
        &mut self,
        gpu: &Arc<Gpu>,
        sources: &Sources<'_>,
        layout: &Layout,
        now: f64,
        notices: &Notices,
    ) {
        self.tools = self.tools.take().or_else(|| self.made.try_recv().ok());
        let Some((renderer, target)) = &mut self.tools else { return };
        renderer.follow(gpu, layout, target.size(), notices);
        let frame = ((now - self.began) / FRAME_SECONDS).round() as u64;
        if !renderer.is_ready() || self.last_frame.replace(frame) == Some(frame) {
            return;
        }
        let Ok(readback) = self.free.try_recv() else { return self.dropped += 1 };
        let mut recorder = Recorder::new(gpu, None);
        renderer.draw(&mut recorder, sources, &target.view);
        readback.ask(&mut recorder, target);
        recorder.submit();
        _ = self.shots.try_send(Shot { readback, seconds: frame as f64 * FRAME_SECONDS });
    }

    /// The thread goes on until the file is whole.
    pub fn stop(self) -> JoinHandle<()> {
        self.thread
    }
}

fn write(
    gpu: &Gpu,
    file: &VideoFile,
    samples: &Receiver<Vec<[f32; 2]>>,
    shots: &Receiver<Shot>,
    free: &Sender<Readback>,
) -> Result<PathBuf, Report> {
    std::fs::create_dir_all(&file.folder).map_err(|error| write_fault(&file.folder, &error))?;
    let time = jiff::ZonedDateTime::now().strftime("%Y-%m-%d %H.%M.%S").to_string();
    let name = file.name.as_ref().map(|name| format!(" {}", file_stem(name))).unwrap_or_default();
    let path = free_name(&file.folder.join(format!("{time}{name}.mkv")));
    let rate_hz = f64::from(audio::RATE_HZ);
    let mut encoder = Encoder::for_live(&path, file.size, rate_hz)?;
    let mut samples_written = 0;
    loop {
        let shot = shots.recv_timeout(Duration::from_millis(100));
        let sound: Vec<[f32; 2]> = samples.try_iter().flatten().collect();
        if !sound.is_empty() {
            let bytes: Vec<u8> =
                sound.as_flattened().iter().flat_map(|own| own.to_le_bytes()).collect();
            encoder.write_block(Track::Sound, samples_written as f64 / rate_hz, &bytes)?;
            samples_written += sound.len();
        }
        match shot {
            Ok(Shot { readback, seconds }) => {
                let Some(texels) = collect(gpu, &readback) else { continue };
                _ = free.send(readback);
                encoder.write_block(Track::Picture, seconds, &texels)?;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return encoder.finish().map(|()| path),
        }
    }
}

/// By looking, since a thread that waits for the GPU holds a lock that presenting needs. None if
/// the device was lost.
fn collect(gpu: &Gpu, readback: &Readback) -> Option<Vec<u8>> {
    const PATIENCE_MILLISECONDS: usize = 10_000;
    (0..PATIENCE_MILLISECONDS).take_while(|_| !gpu.is_lost()).find_map(|_| {
        readback.collect().or_else(|| {
            std::thread::sleep(Duration::from_millis(1));
            None
        })
    })
}
