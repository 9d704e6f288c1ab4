//! Records the output and its sound. The render thread only records a copy into a free buffer; the
//! recording's own thread waits for the GPU and for ffmpeg. With no buffer free, the frame is left
//! out of the video and counted, and the projector never knows.

use std::path::PathBuf;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};

use crate::audio;
use crate::files::write_fault;
use crate::gpu::{Blit, Gpu, Image, ImageSpec, Readback, Recorder};
use crate::media::encode::{Encoder, Track};
use crate::report::{Notices, Report};

const BUFFERS: usize = 4;
const FRAME_SECONDS: f64 = 1.0 / 60.0;

struct Shot {
    readback: Readback,
    submission: wgpu::SubmissionIndex,
    seconds: f64,
}

pub struct Recording {
    upright: Image,
    free: Receiver<Readback>,
    shots: Sender<Shot>,
    began: f64,
    /// In frames of the video, so that a fast display does not fill it with more.
    last_frame: Option<u64>,
    pub dropped: u32,
    thread: JoinHandle<()>,
}

impl Recording {
    /// Returns at once: the file is made and ffmpeg started on the recording's thread.
    pub fn start(
        gpu: &Arc<Gpu>,
        size: [u32; 2],
        folder: PathBuf,
        sound: &audio::Live,
        now: f64,
        notices: &Notices,
    ) -> std::io::Result<Self> {
        let spec = ImageSpec::flat(wgpu::TextureFormat::Rgba8Unorm, size);
        let (give_back, free) = crossbeam_channel::bounded(BUFFERS);
        let (shots, inbox) = crossbeam_channel::bounded(BUFFERS);
        let (samples, own_gpu, notices) = (sound.stereo_tap(), gpu.clone(), notices.clone());
        let thread = std::thread::Builder::new().name("recording".into()).spawn(move || {
            (0..BUFFERS).for_each(|_| _ = give_back.send(Readback::new(&own_gpu, spec)));
            let written = write(&own_gpu, size, folder, &samples, &inbox, &give_back);
            notices.post(written.map_or_else(
                |report| report,
                |path| Report::notice("RECORDED", format!("the video is in {}", path.display())),
            ));
        })?;
        Ok(Self {
            upright: Image::new(gpu, "recording", spec),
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

    pub fn take(&mut self, gpu: &Gpu, (picture, brightness): (&Image, f32), now: f64) {
        let frame = ((now - self.began) / FRAME_SECONDS).round() as u64;
        if self.last_frame.replace(frame) == Some(frame) {
            return;
        }
        let Ok(readback) = self.free.try_recv() else { return self.dropped += 1 };
        let mut recorder = Recorder::new(gpu, None);
        let blit = if picture.size() == self.upright.size() { Blit::Upright } else { Blit::Shrink };
        recorder.blit(blit, picture.base(), &self.upright.base().view, brightness.into());
        readback.ask(&mut recorder, &self.upright);
        _ = self.shots.try_send(Shot {
            readback,
            submission: recorder.submit(),
            seconds: frame as f64 * FRAME_SECONDS,
        });
    }

    /// The thread goes on until the file is whole.
    pub fn stop(self) -> JoinHandle<()> {
        self.thread
    }
}

fn write(
    gpu: &Gpu,
    size: [u32; 2],
    folder: PathBuf,
    samples: &Receiver<Vec<[f32; 2]>>,
    shots: &Receiver<Shot>,
    free: &Sender<Readback>,
) -> Result<PathBuf, Report> {
    std::fs::create_dir_all(&folder).map_err(|error| write_fault(&folder, &error))?;
    let name = jiff::ZonedDateTime::now().strftime("%Y-%m-%d %H.%M.%S.mkv").to_string();
    let path = crate::store::versioned_file::free_name(&folder.join(name));
    let rate_hz = f64::from(audio::RATE_HZ);
    let mut encoder = Encoder::for_live(&path, size, rate_hz)?;
    let mut samples_written = 0;
    loop {
        let shot = shots.recv_timeout(Duration::from_millis(100));
        let sound: Vec<u8> =
            samples.try_iter().flatten().flatten().flat_map(f32::to_le_bytes).collect();
        if !sound.is_empty() {
            encoder.write_block(Track::Sound, samples_written as f64 / rate_hz, &sound)?;
            samples_written += sound.len() / 8;
        }
        match shot {
            Ok(Shot { readback, submission, seconds }) => {
                let Some(texels) = readback.wait(gpu, submission) else { continue };
                _ = free.send(readback);
                encoder.write_block(Track::Picture, seconds, &texels)?;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return encoder.finish().map(|()| path),
        }
    }
}
