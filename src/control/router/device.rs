//! One MIDI device: from its messages to gestures on its surface.

use std::collections::HashMap;

use super::Outcome;
use super::lights::Lights;
use super::play::{CommandBatch, Edge, Gesture};
use super::surface::Surface;
use crate::control::mapping::{Binding, Input, Source};
use crate::control::midi::message::{Channel, Voice};
use crate::control::midi::names::DeviceName;
use crate::control::midi::wide::{self, Nrpn, NrpnReader, Pair};

pub struct Device {
    /// With none, it is a file, and every mapping plays it.
    pub name: Option<DeviceName>,
    pub surface: Surface,
    pub has_output: bool,
    pub lights: Lights,
    /// The last number from each input, on whatever shift layer it was moved.
    pub last: HashMap<(Input, Channel), u16>,
    pairs: HashMap<(u8, Channel), Pair>,
    nrpn: [NrpnReader; 16],
}

/// The input and number of a message that stands alone.
pub fn plain_input(voice: Voice) -> (Input, u16) {
    match voice {
        Voice::Note { number, velocity } => (Input::Note(number), velocity.into()),
        Voice::Cc { number, value } => (Input::Cc(number), value.into()),
        Voice::Bend(value) => (Input::Bend, value),
        Voice::Pressure(value) => (Input::Pressure, value.into()),
        Voice::KeyPressure { note, value } => (Input::KeyPressure(note), value.into()),
        Voice::Program(number) => (Input::Program(Some(number)), number.into()),
    }
}

pub fn hears(source: &Source, input: Input, channel: Channel) -> bool {
    let Source::Midi(own, own_channel) = source else { return false };
    let any_program = matches!((own, input), (Input::Program(None), Input::Program(_)));
    (*own == input || any_program) && own_channel.is_none_or(|own| own == channel)
}

/// The numbers that `input` sends at its two ends.
pub fn input_ends(binding: &Binding, input: Input) -> [f64; 2] {
    let is_wide = matches!(input, Input::Cc14(_) | Input::Nrpn(_) | Input::Bend);
    binding.input.unwrap_or([0.0, if is_wide { wide::MAX.into() } else { 127.0 }])
}

pub fn travel(number: f64, [start, end]: [f64; 2]) -> f64 {
    ((number - start) / (end - start)).clamp(0.0, 1.0)
}

impl Device {
    pub fn new(name: Option<DeviceName>) -> Self {
        Self {
            name,
            surface: Surface::default(),
            has_output: false,
            lights: Lights::default(),
            last: HashMap::new(),
            pairs: HashMap::new(),
            nrpn: Default::default(),
        }
    }

    pub fn startup(&self) -> Vec<Vec<u8>> {
        self.surface.mappings.iter().rev().flat_map(|mapping| mapping.startup.clone()).collect()
    }

    fn binds(&self, channel: Channel, wanted: impl Fn(Input) -> bool) -> bool {
        self.surface.routes.iter().any(|route| match route.binding.source {
            Source::Midi(input, _) => wanted(input) && hears(&route.binding.source, input, channel),
            Source::Osc(_) => false,
        })
    }

    pub fn voice(&mut self, channel: Channel, voice: Voice, batch: &mut CommandBatch) -> Outcome {
        if let Voice::Cc { number, value } = voice
            && let Some(outcome) = self.wide_change(channel, number, value, batch)
        {
            return outcome;
        }
        let (input, number) = plain_input(voice);
        self.input(input, channel, number, batch)
    }

    /// `None` unless a binding has claimed this control change as part of a wider value.
    fn wide_change(
        &mut self,
        channel: Channel,
        number: u8,
        value: u8,
        batch: &mut CommandBatch,
    ) -> Option<Outcome> {
        let coarse = number % wide::FINE_OFFSET;
        if self.binds(channel, |input| matches!(input, Input::Nrpn(_)))
            && let Some(meaning) = self.nrpn[usize::from(channel.nibble())].read(number, value)
        {
            return Some(match meaning {
                Nrpn::Pending => Outcome::Partial,
                Nrpn::Value { parameter, value } => {
                    self.input(Input::Nrpn(parameter), channel, value, batch)
                }
                Nrpn::Step { parameter, steps } => {
                    self.each(Input::Nrpn(parameter), channel, false, batch, |_| {
                        Gesture::Turn(steps)
                    })
                }
            });
        }
        if number >= 2 * wide::FINE_OFFSET
            || !self.binds(channel, |input| input == Input::Cc14(coarse))
        {
            return None;
        }
        let pair = self.pairs.entry((coarse, channel)).or_default();
        let whole = if number == coarse { Some(pair.coarse(value)) } else { pair.fine(value) };
        Some(whole.map_or(Outcome::Partial, |whole| {
            self.input(Input::Cc14(coarse), channel, whole, batch)
        }))
    }

    fn input(
        &mut self,
        input: Input,
        channel: Channel,
        number: u16,
        batch: &mut CommandBatch,
    ) -> Outcome {
        if let Input::Program(_) = input {
            let stroke = |edge, velocity| {
                move |binding: &Binding| match binding.source {
                    Source::Midi(Input::Program(None), _) => Gesture::Pick(number.into()),
                    _ => Gesture::Key(edge, velocity),
                }
            };
            // A program change has no release.
            return self.each(input, channel, false, batch, stroke(Edge::Press, 1.0));
        }
        let last = self.last.insert((input, channel), number);
        let edge = match last {
            _ if number == 0 => Some(Edge::Release),
            // Some buttons send nothing when they are let go.
            Some(last) if last != 0 && !(last == number && matches!(input, Input::Cc(_))) => None,
            _ => Some(Edge::Press),
        };
        self.each(input, channel, number == 0, batch, |binding| {
            let travel = |number: u16| travel(number.into(), input_ends(binding, input));
            match (binding.relative, input) {
                (Some(encoding), _) => Gesture::Turn(encoding.steps(number as u8)),
                (None, Input::Note(_)) => Gesture::Key(edge.unwrap_or(Edge::Press), travel(number)),
                (None, _) => Gesture::Move { from: last.map(travel), to: travel(number), edge },
            }
        })
    }

    fn each(
        &mut self,
        input: Input,
        channel: Channel,
        is_release: bool,
        batch: &mut CommandBatch,
        gesture: impl Fn(&Binding) -> Gesture,
    ) -> Outcome {
        let reached = match self.surface.reached(is_release, |source| hears(source, input, channel))
        {
            Ok(reached) => reached,
            Err(outcome) => return outcome,
        };
        Outcome::best(reached.into_iter().map(|index| {
            let gesture = gesture(&self.surface.routes[index].binding);
            self.surface.act(index, gesture, batch)
        }))
    }
}
