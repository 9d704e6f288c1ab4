//! Starts and ends the video of the output as `/output/record` is pressed.

use std::thread::JoinHandle;

use super::services::Shared;
use crate::engine::Engine;
use crate::output::recording::Recording;
use crate::show::{Presses, Show, output_settings};

#[derive(Default)]
pub struct RecordButton {
    presses: Presses,
    recording: Option<Recording>,
    /// Of videos that are being closed.
    finishing: Vec<JoinHandle<()>>,
}

impl RecordButton {
    /// Tells the show how it stands, and returns whether it was pressed.
    pub fn follow(&mut self, show: &mut Show) -> bool {
        show.store(output_settings::RECORDING, self.recording.is_some().into());
        if let Some(recording) = &self.recording {
            show.store(output_settings::RECORDING_DROPPED, (recording.dropped as f32).into());
        }
        self.presses.is_new(show, output_settings::RECORD)
    }

    /// It also ends a recording that has failed.
    pub fn act(
        &mut self,
        pressed: bool,
        engine: &Engine,
        size: [u32; 2],
        shared: &Shared,
        now: f64,
    ) {
        if self.recording.as_ref().is_some_and(|recording| pressed || recording.has_failed()) {
            self.stop();
        } else if pressed {
            let Shared { library, audio, notices, .. } = shared;
            let folder = library.get().home.data.join("videos");
            let started = Recording::start(engine.gpu(), size, folder, audio, now, notices);
            self.recording =
                started.map_err(|error| notices.post(super::thread_fault(&error))).ok();
        }
    }

    pub fn take_frame(&mut self, engine: &Engine, now: f64) {
        if let Some(recording) = &mut self.recording {
            recording.take(engine.gpu(), engine.picture(), now);
        }
    }

    pub fn stop(&mut self) {
        self.finishing.retain(|thread| !thread.is_finished());
        self.finishing.extend(self.recording.take().map(Recording::stop));
    }

    /// Blocks until every video is whole.
    pub fn finish(mut self) {
        self.stop();
        self.finishing.into_iter().for_each(|thread| _ = thread.join());
    }
}
