//! LEDs and rings. What each should show is worked out from the show and compared with what was
//! last sent, so every cause of a change is covered and nothing is sent twice.

use std::collections::VecDeque;

use indexmap::IndexMap;

use super::device::{Device, hears, input_ends, plain_input, travel};
use super::dial::{Dial, Glides};
use super::play;
use crate::control::address::Aim;
use crate::control::mapping::{Binding, Input, Led, Mode, Source, Takeover, Target};
use crate::control::midi::message::{Channel, Voice};
use crate::control::midi::wide;
use crate::show::{ControlKind, Show, mix};

/// A virtual cable hands a message back within this time.
const ECHO_SECONDS: f64 = 0.15;

/// A number, and the channel to send it on.
type Shown = (u16, Channel);

#[derive(Default)]
struct Light {
    route: Option<usize>,
    shown: Option<Shown>,
}

struct Sent {
    input: Input,
    shown: Shown,
    at_seconds: f64,
    /// The device had just spoken, so the same again may be the performer's hand.
    provoked: bool,
}

#[derive(Default)]
pub struct Lights {
    lights: IndexMap<(Input, Channel), Light>,
    /// The shift layers for which the lights' routes were chosen.
    chosen_for: Option<Vec<String>>,
    sent: VecDeque<Sent>,
    heard_at_seconds: Option<f64>,
    /// The port is a loop, which hands back all that it is sent.
    loops: bool,
}

impl Lights {
    pub fn bindings_changed(&mut self) {
        self.chosen_for = None;
    }

    fn expire(&mut self, now_seconds: f64) {
        while self.sent.pop_front_if(|sent| now_seconds - sent.at_seconds > ECHO_SECONDS).is_some()
        {
            self.loops = false;
        }
    }

    /// Whether `voice` is our own feedback coming back. A port proves to be a loop by returning
    /// something that it did not prompt, so fast presses on real hardware are never taken for echoes.
    pub fn is_echo(&mut self, channel: Channel, voice: Voice, now_seconds: f64) -> bool {
        self.expire(now_seconds);
        let (input, number) = plain_input(voice);
        let is_it = |sent: &Sent| {
            (sent.input, sent.shown) == (input, (number, channel)) && (self.loops || !sent.provoked)
        };
        let echo = self.sent.iter().position(is_it).and_then(|index| self.sent.remove(index));
        match echo {
            Some(_) => self.loops = true,
            None => self.heard_at_seconds = Some(now_seconds),
        }
        echo.is_some()
    }

    fn send(
        &mut self,
        input: Input,
        (number, channel): Shown,
        now_seconds: f64,
        out: &mut Vec<Vec<u8>>,
    ) {
        let [coarse, fine] = wide::split(number);
        let cc = |(number, value)| Voice::Cc { number, value };
        let voices = match input {
            Input::Note(number) => vec![Voice::Note { number, velocity: fine }],
            Input::Cc(number) => vec![cc((number, fine))],
            Input::Cc14(number) => {
                [(number, coarse), (number + wide::FINE_OFFSET, fine)].map(cc).into()
            }
            Input::Nrpn(parameter) => wide::nrpn_changes(parameter, number).map(cc).into(),
            Input::Bend => vec![Voice::Bend(number)],
            Input::Pressure | Input::KeyPressure(_) | Input::Program(_) => Vec::new(),
        };
        let provoked =
            self.heard_at_seconds.is_some_and(|heard| now_seconds - heard < ECHO_SECONDS);
        for voice in voices {
            let (input, number) = plain_input(voice);
            self.sent.push_back(Sent {
                input,
                shown: (number, channel),
                at_seconds: now_seconds,
                provoked,
            });
            out.push(voice.encode(channel));
        }
    }
}

impl Device {
    /// The messages that bring the device's lights up to date.
    pub fn light(&mut self, show: &Show, glides: &Glides, now_seconds: f64) -> Vec<Vec<u8>> {
        if self.lights.chosen_for.as_ref() != Some(&self.surface.shift_layers) {
            self.choose_routes();
        }
        self.lights.expire(now_seconds);
        let mut out = Vec::new();
        let mut lights = std::mem::take(&mut self.lights.lights);
        for (&key, light) in &mut lights {
            let binding = light.route.map(|index| &*self.surface.routes[index].binding);
            let wanted = binding
                .and_then(|binding| Some((binding, self.wanted(key, binding, show, glides)?)));
            let (shown, is_there) = match wanted {
                Some((binding, (number, is_there))) => {
                    ((number, binding.led.and_then(|led| led.channel).unwrap_or(key.1)), is_there)
                }
                // What has nothing to show goes dark, once, if it was lit.
                None => {
                    ((0, light.shown.map_or(key.1, |(_, channel)| channel)), light.shown.is_none())
                }
            };
            let was = light.shown.replace(shown);
            if was != Some(shown) && !(is_there && (was.is_some() || wanted.is_none())) {
                self.lights.send(key.0, shown, now_seconds, &mut out);
                // A ring or a motor moves the knob's own idea of where it is.
                if wanted.is_some_and(|(binding, _)| is_knob(binding, show)) {
                    self.last.insert(key, shown.0);
                }
            }
        }
        self.lights.lights = lights;
        out
    }

    fn choose_routes(&mut self) {
        let surface = &self.surface;
        for binding in surface
            .routes
            .iter()
            .map(|route| &route.binding)
            .filter(|binding| binding.led.is_some())
        {
            if let Source::Midi(input, channel) = binding.source {
                self.lights.lights.entry((input, channel.unwrap_or_default())).or_default();
            }
        }
        for (&(input, channel), light) in &mut self.lights.lights {
            light.route = surface
                .on_top(&surface.shift_layers, |source| hears(source, input, channel))
                .first()
                .copied();
        }
        self.lights.chosen_for = Some(surface.shift_layers.clone());
    }

    /// The number to show, and whether the device shows it already because it sent it.
    fn wanted(
        &self,
        key: (Input, Channel),
        binding: &Binding,
        show: &Show,
        glides: &Glides,
    ) -> Option<(u16, bool)> {
        let Led { on, off, .. } = binding.led?;
        let lit = |is_on: bool| Some((if is_on { on } else { off }.into(), false));
        let aim = match &binding.target {
            Target::Control(address) => Aim::find(show, address)?,
            Target::Shift(shift_layer) => {
                return lit(self.surface.shift_layers.contains(shift_layer));
            }
            Target::Nothing => return None,
        };
        let dial = Dial::new(aim, binding.range);
        // A pad for the ninth scene of eight stays dark.
        if let (ControlKind::Enum(choices), Some(number)) =
            (&aim.spec().kind, binding.value.as_ref().and_then(|value| value.as_f64()))
        {
            choices.last().filter(|last| last.number >= number)?;
        }
        let current = glides.destination(&dial);
        if binding.relative.is_none() && !is_knob(binding, show) {
            return lit(match play::mode(binding, &aim, binding.source.is_key()) {
                Mode::Trigger => *aim.address == *mix::AUTO && show.auto_fade().is_some(),
                Mode::Step => false,
                _ => play::is_on(binding, &dial, current),
            });
        }
        let ends = input_ends(binding, key.0);
        let put_it_there = |last: &u16| {
            (dial.at(travel((*last).into(), ends), binding) - current).abs() <= dial.slack()
        };
        match self.last.get(&key).copied().filter(put_it_there) {
            // A fader that needs soft takeover has no motor and no ring.
            _ if binding.relative.is_none() && binding.takeover != Takeover::Jump => None,
            Some(last) if binding.relative.is_none() => Some((last, true)),
            _ => Some((
                (ends[0] + (ends[1] - ends[0]) * dial.travel(current, binding)).round() as u16,
                false,
            )),
        }
    }
}

/// Whether the control goes where the source is, over more than two places.
pub fn is_knob(binding: &Binding, show: &Show) -> bool {
    let follows = |aim: Aim| {
        play::mode(binding, &aim, false) == Mode::Absolute && aim.spec().kind != ControlKind::Bool
    };
    binding.relative.is_none()
        && !binding.source.is_key()
        && binding.address().and_then(|address| Aim::find(show, address)).is_some_and(follows)
}
