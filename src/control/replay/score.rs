//! A standard MIDI file, played through the router as though a device were sending it.

use std::collections::VecDeque;
use std::path::Path;

use midly::{Format, MetaMessage, Smf, Timing, TrackEventKind};

use super::{Performance, ROUNDING_SECONDS};
use crate::control::mapping::Mapping;
use crate::control::mapping::catalog::{GENERIC, Stack, locate};
use crate::control::midi::message::{self, Message};
use crate::control::midi::ports::DeviceId;
use crate::control::router::Router;
use crate::files::{Home, Location};
use crate::report::{Notices, Report, Severity};
use crate::show::Show;

const FILE: DeviceId = DeviceId(0);
/// 120 beats a minute, until the file says otherwise.
const FIRST_BEAT_MICROSECONDS: u32 = 500_000;

pub struct Score {
    messages: VecDeque<(f64, Message)>,
    length_seconds: f64,
    stack: Stack,
    router: Router,
}

impl Score {
    /// Only `mappings` play it, or with none the generic one, so that what a user has learned on
    /// one machine cannot change the picture.
    pub fn read(
        path: &Path,
        mappings: &[String],
        home: &Home,
        notices: &Notices,
    ) -> Result<Self, Report> {
        let read = |name: &str| {
            let mut parsed = Mapping::read(&locate(name, &home.data.join("mappings"))?)?;
            let fatal = parsed.problems.pop_if(|_| parsed.mapping.bindings.is_empty());
            parsed
                .problems
                .into_iter()
                .for_each(|report| notices.post(report.with_severity(Severity::Warning)));
            fatal.map_or(Ok(parsed.mapping), Err)
        };
        let names =
            mappings.iter().map(String::as_str).chain(mappings.is_empty().then_some(GENERIC));
        let stack = Stack::of(names.map(read).collect::<Result<Vec<_>, _>>()?);

        let bytes = Location::disk(path).read_bytes()?;
        let broken = |report: Report| {
            report.in_file(path.display()).hint("Export it again as a standard MIDI file.")
        };
        let smf = Smf::parse(&bytes).map_err(|error| {
            broken(Report::error("ERR_MIDI_FILE", format!("cannot read the MIDI file: {error}")))
        })?;
        let is_whole = |track: &midly::Track| {
            track
                .last()
                .is_some_and(|event| event.kind == TrackEventKind::Meta(MetaMessage::EndOfTrack))
        };
        if smf.tracks.is_empty() || !smf.tracks.iter().all(is_whole) {
            notices.post(broken(Report::warning(
                "ERR_MIDI_FILE",
                "the MIDI file is cut off or damaged; what can be read is played",
            )));
        }
        let (messages, length_seconds) = timed(&smf);
        Ok(Self { messages, length_seconds, stack, router: Router::default() })
    }

    fn apply(&mut self, show: &mut Show, seconds: f64) {
        self.router.out.commands.drain(..).for_each(|command| _ = show.apply(&command, seconds));
    }
}

/// The messages of all tracks in order, each with its time, and the time of the last event.
fn timed(smf: &Smf) -> (VecDeque<(f64, Message)>, f64) {
    let (mut events, mut tick) = (Vec::new(), 0_u64);
    for track in &smf.tracks {
        tick = if smf.header.format == Format::Sequential { tick } else { 0 };
        for event in track {
            tick += u64::from(event.delta.as_int());
            events.push((tick, event.kind));
        }
    }
    events.sort_by_key(|(tick, _)| *tick);
    let tick_seconds = |beat_microseconds: u32| match smf.header.timing {
        Timing::Metrical(ticks) => {
            f64::from(beat_microseconds) / 1e6 / f64::from(ticks.as_int().max(1))
        }
        Timing::Timecode(fps, ticks) => 1.0 / f64::from(fps.as_f32()) / f64::from(ticks.max(1)),
    };
    // The tick and the time at which the present tempo began.
    let (mut origin, mut step) = ((0, 0.0), tick_seconds(FIRST_BEAT_MICROSECONDS));
    let (mut messages, mut seconds) = (VecDeque::new(), 0.0);
    for (tick, kind) in events {
        seconds = origin.1 + (tick - origin.0) as f64 * step;
        let mut bytes = Vec::new();
        match kind {
            TrackEventKind::Meta(MetaMessage::Tempo(beat)) => {
                (origin, step) = ((tick, seconds), tick_seconds(beat.as_int()))
            }
            TrackEventKind::Midi { .. } => {
                _ = kind.as_live_event().map(|event| event.write_std(&mut bytes))
            }
            _ => {}
        }
        message::decode(&bytes, |message| messages.push_back((seconds, message)));
    }
    (messages, seconds)
}

impl Performance for Score {
    fn length_seconds(&self) -> f64 {
        self.length_seconds
    }

    fn open(&mut self, show: &mut Show) {
        // An effect's amount can be played before it has loaded, but its other controls cannot.
        let addresses = self
            .stack
            .wanted
            .iter()
            .flat_map(|mapping| &mapping.bindings)
            .filter_map(|binding| binding.address());
        addresses
            .filter(|address| !address.ends_with("/amount"))
            .for_each(|address| show.summon_effect_at(address));
        self.router.set_stack(self.stack.clone(), show, 0.0);
        self.router.plug(FILE, None, show, 0.0);
    }

    fn play_until(&mut self, show: &mut Show, seconds: f64) {
        while let Some((at, message)) =
            self.messages.pop_front_if(|(at, _)| *at <= seconds + ROUNDING_SECONDS)
        {
            self.router.midi(FILE, message, show, at);
            self.apply(show, at);
        }
        self.router.advance(show, seconds);
        self.apply(show, seconds);
    }
}
