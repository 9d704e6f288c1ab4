//! Starts and ends the videos as `/output/record` is pressed: one for each output that is a
//! recording, or else one of the whole canvas.

use std::sync::Arc;
use std::thread::JoinHandle;

use super::displays::Routing;
use super::services::Shared;
use crate::engine::Engine;
use crate::output::layout::{Guides, Layout, Sources};
use crate::output::recording::{Recording, VideoFile};
use crate::output::venue::Output;
use crate::report::Notices;
use crate::show::output_settings::OutputSettings;
use crate::show::{Presses, Show, output_settings};

#[derive(Default)]
pub struct RecordButton {
    presses: Presses,
    /// Each with the layout that its output had last.
    recordings: Vec<(Recording, Layout)>,
    /// Of videos that are being closed.
    finishing: Vec<JoinHandle<()>>,
}

impl RecordButton {
    pub fn is_on(&self) -> bool {
        !self.recordings.is_empty()
    }

    /// Tells the show how it stands, and returns whether it was pressed.
    pub fn follow(&mut self, show: &mut Show) -> bool {
        show.store(output_settings::RECORDING, self.is_on().into());
        if self.is_on() {
            let dropped = self.recordings.iter().map(|(own, _)| own.dropped).sum::<u32>();
            show.store(output_settings::RECORDING_DROPPED, (dropped as f32).into());
        }
        self.presses.is_new(show, output_settings::RECORD)
    }

    /// It also ends a recording that has failed.
    pub fn act(
        &mut self,
        pressed: bool,
        engine: &Engine,
        (routing, controls): (&Routing, OutputSettings),
        shared: &Shared,
        now: f64,
    ) {
        if pressed && self.is_on() {
            return self.stop();
        }
        self.recordings.retain(|(recording, _)| !recording.has_failed());
        if !pressed {
            return;
        }
        let drawn = routing.canvas.drawn(controls.quarter_turns);
        let mut layouts: Vec<Layout> = recorded(routing, controls).collect();
        if layouts.is_empty() {
            let output = Arc::new(Output::default());
            let settings =
                OutputSettings { test_card: false, dither: false, ..output.settings(controls) };
            layouts.push(Layout { output, settings, canvas: drawn, guides: Guides::default() });
        }
        let Shared { library, audio, notices, .. } = shared;
        for layout in layouts {
            let file = VideoFile {
                folder: library.get().home.data.join("videos"),
                name: Some(layout.output.name.clone()).filter(|name| !name.is_empty()),
                size: layout.output.size.unwrap_or(layout.output.upright(drawn)),
            };
            match Recording::start(engine.gpu(), file, audio, now, notices) {
                Ok(recording) => self.recordings.push((recording, layout)),
                Err(error) => notices.post(super::thread_fault(&error)),
            }
        }
    }

    pub fn take_frame(
        &mut self,
        engine: &Engine,
        (routing, controls): (&Routing, OutputSettings),
        now: f64,
        notices: &Notices,
    ) {
        for (recording, layout) in &mut self.recordings {
            if let Some(newest) =
                recorded(routing, controls).find(|own| own.output.name == layout.output.name)
            {
                *layout = newest;
            }
            recording.take(engine.gpu(), &Sources::of(engine), layout, now, notices);
        }
    }

    pub fn stop(&mut self) {
        self.finishing.retain(|thread| !thread.is_finished());
        self.finishing.extend(self.recordings.drain(..).map(|(recording, _)| recording.stop()));
    }

    /// Blocks until every video is whole.
    pub fn finish(mut self) {
        self.stop();
        self.finishing.into_iter().for_each(|thread| _ = thread.join());
    }
}

/// With no guides, and no dither for the encoder to spend its bits on.
fn recorded(routing: &Routing, controls: OutputSettings) -> impl Iterator<Item = Layout> {
    let indices =
        (0..routing.routes.len()).filter(|&index| routing.routes[index].output.is_recorded());
    let controls = OutputSettings { dither: false, ..controls };
    indices
        .map(move |index| Layout { guides: Guides::default(), ..routing.layout(index, controls) })
}
