//! The router: a message, the show and the time go in, and commands and feedback come out.
//!
//! It owns no device, socket, clock or file, so the control thread, `render --midi` and the tests
//! all play through the same code. It never blocks.

mod device;
mod dial;
mod feedback;
mod learn;
mod lights;
mod network;
mod outcome;
mod play;
mod surface;
mod table;
mod takeover;
#[cfg(test)]
mod tests;

use std::net::IpAddr;

use indexmap::IndexMap;

use self::device::{Device, hears, plain_input};
use self::dial::Glides;
use self::feedback::Feedback;
use self::learn::Learner;
use self::network::Network;
pub use self::outcome::Outcome;
use self::play::CommandBatch;
use super::mapping::catalog::Stack;
use super::mapping::edit::Edit;
use super::mapping::{Source, Target};
use super::midi::message::{Clock, Message};
use super::midi::names::DeviceName;
use super::midi::ports::DeviceId;
use super::osc::packet;
use crate::show::{ClockMessage, Command, Show};

/// What the router wants done. The caller empties it.
#[derive(Debug, Default)]
pub struct Output {
    pub commands: Vec<Command>,
    /// To the sender of the OSC message.
    pub replies: Vec<packet::Message>,
    pub midi: Vec<(DeviceId, Vec<u8>)>,
    /// To every feedback target.
    pub feedback: Vec<packet::Message>,
    pub edits: Vec<Edit>,
}

#[derive(Default)]
pub struct Router {
    pub out: Output,
    stack: Stack,
    devices: IndexMap<DeviceId, Device>,
    network: Network,
    glides: Glides,
    /// None while nobody listens.
    feedback: Option<Feedback>,
    learner: Learner,
    /// The device whose MIDI clock is followed, and when it last spoke.
    clock_from: Option<(DeviceId, f64)>,
}

/// Another device's clock is followed once this one has been silent for so long.
const CLOCK_SILENCE_SECONDS: f64 = 0.5;

/// A [`CommandBatch`] from the router's own fields, so that the others stay free to borrow.
macro_rules! batch {
    ($router:ident, $show:ident, $now_seconds:ident) => {
        &mut CommandBatch {
            $show,
            $now_seconds,
            glides: &mut $router.glides,
            commands: &mut $router.out.commands,
        }
    };
}

impl Router {
    pub fn stack(&self) -> &Stack {
        &self.stack
    }

    pub fn set_stack(&mut self, stack: Stack, show: &Show, now_seconds: f64) {
        self.stack = stack;
        let is_osc = |source: &Source| matches!(source, Source::Osc(_));
        self.network.surface.bind(
            self.stack.wanted.clone(),
            is_osc,
            batch!(self, show, now_seconds),
        );
        self.feedback.iter_mut().for_each(Feedback::bindings_changed);
        for id in self.devices.keys().copied().collect::<Vec<_>>() {
            self.bind(id, show, now_seconds);
        }
    }

    fn bind(&mut self, id: DeviceId, show: &Show, now_seconds: f64) {
        let Some(device) = self.devices.get_mut(&id) else { return };
        let mappings = device
            .name
            .as_ref()
            .map_or_else(|| self.stack.wanted.clone(), |name| self.stack.for_device(name));
        let startup = device.startup();
        device.surface.bind(
            mappings,
            |source| matches!(source, Source::Midi(..)),
            batch!(self, show, now_seconds),
        );
        device.lights.bindings_changed();
        if device.has_output && startup != device.startup() {
            self.set_output(id, true);
        }
    }

    /// A device with no name is a file: every mapping plays it, whatever its `device`.
    pub fn plug(&mut self, id: DeviceId, name: Option<DeviceName>, show: &Show, now_seconds: f64) {
        self.devices.insert(id, Device::new(name));
        self.bind(id, show, now_seconds);
    }

    pub fn unplug(&mut self, id: DeviceId, show: &Show, now_seconds: f64) {
        if let Some(mut device) = self.devices.shift_remove(&id) {
            device.surface.let_go(batch!(self, show, now_seconds));
        }
    }

    /// An output that appears gets the start-up messages, and then every light.
    pub fn set_output(&mut self, id: DeviceId, has_output: bool) {
        let Some(device) = self.devices.get_mut(&id) else { return };
        (device.has_output, device.lights) = (has_output, Default::default());
        if has_output {
            self.out.midi.extend(device.startup().into_iter().map(|bytes| (id, bytes)));
        }
    }

    /// Turning feedback on, even again, sends everything once.
    pub fn set_feedback(&mut self, on: bool) {
        self.feedback = on.then(Feedback::default);
    }

    pub fn midi(
        &mut self,
        id: DeviceId,
        message: Message,
        show: &Show,
        now_seconds: f64,
    ) -> Outcome {
        let (device, channel, voice) = match (self.devices.get_mut(&id), message) {
            (Some(device), Message::Voice(channel, voice)) => (device, channel, voice),
            (_, Message::Stray(_)) => return Outcome::Malformed("no whole MIDI message".into()),
            (Some(_), Message::Clock(clock)) => return self.clock(id, clock, now_seconds),
            (None, _) | (_, Message::System(_)) => return Outcome::NotForUs,
        };
        if device.lights.is_echo(channel, voice, now_seconds) {
            return Outcome::Echo;
        }
        let (input, number) = plain_input(voice);
        // A shift button keeps working, so that a knob can be learned on its shift layer.
        let is_shift = || {
            let mut bindings = device.surface.routes.iter().map(|route| &route.binding);
            bindings.any(|binding| {
                matches!(binding.target, Target::Shift(_)) && hears(&binding.source, input, channel)
            })
        };
        if self.learner.is_active()
            && !is_shift()
            && self.learner.midi(id, input, channel, number, now_seconds)
        {
            self.conclude_learning(show, now_seconds);
            return Outcome::Learning;
        }
        device.voice(channel, voice, batch!(self, show, now_seconds))
    }

    /// Two clocks at once would be heard as one of twice the tempo.
    fn clock(&mut self, id: DeviceId, clock: Clock, now_seconds: f64) -> Outcome {
        if self
            .clock_from
            .is_some_and(|(other, at)| other != id && now_seconds - at < CLOCK_SILENCE_SECONDS)
        {
            return Outcome::SecondClock;
        }
        self.clock_from = Some((id, now_seconds));
        self.out.commands.push(Command::Clock(match clock {
            Clock::Tick => ClockMessage::MidiTick,
            Clock::Start => ClockMessage::MidiStart,
            Clock::Continue => ClockMessage::MidiContinue,
            Clock::Stop => ClockMessage::MidiStop,
            Clock::SongPosition(sixteenths) => ClockMessage::MidiPosition(sixteenths),
        }));
        Outcome::Played
    }

    pub fn osc(
        &mut self,
        sender: IpAddr,
        message: &packet::Message,
        show: &Show,
        now_seconds: f64,
    ) -> Outcome {
        if self.feedback.as_mut().is_some_and(|feedback| feedback.is_echo(message, now_seconds)) {
            return Outcome::Echo;
        }
        if self.learner.is_active() && self.learner.osc(message, show, now_seconds) {
            self.conclude_learning(show, now_seconds);
            return Outcome::Learning;
        }
        let first = self.out.commands.len();
        let outcome = self.network.message(
            sender,
            message,
            batch!(self, show, now_seconds),
            &mut self.out.replies,
        );
        if let Some(feedback) = &mut self.feedback {
            feedback.played(&self.out.commands[first..], now_seconds);
        }
        outcome
    }

    /// Moves what moves without a message: smoothing, and learn's wait for a knob to stop.
    pub fn advance(&mut self, show: &Show, now_seconds: f64) {
        self.glides.advance(show, now_seconds, &mut self.out.commands);
        self.conclude_learning(show, now_seconds);
    }

    /// Brings lights and OSC feedback up to date with `show`.
    pub fn feed_back(&mut self, show: &Show, now_seconds: f64) {
        for (&id, device) in self.devices.iter_mut().filter(|(_, device)| device.has_output) {
            self.out.midi.extend(
                device.light(show, &self.glides, now_seconds).into_iter().map(|bytes| (id, bytes)),
            );
        }
        if let Some(feedback) = &mut self.feedback {
            feedback.collect(
                show,
                &self.network.surface,
                &self.glides,
                now_seconds,
                &mut self.out.feedback,
            );
        }
    }
}
