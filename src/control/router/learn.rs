//! Learn: choose a control, move a knob.
//!
//! One message cannot tell a fader from an encoder or a button, nor a moved OSC channel from one
//! that is sent every frame. So learn gathers what a source sends until that is clear.

use indexmap::IndexMap;

use super::Router;
use super::network::SAMPLE_RATE;
use crate::control::address::{Aim, BEAT};
use crate::control::mapping::edit::Edit;
use crate::control::mapping::{Binding, Input, Mode, OscSource, Source, Target};
use crate::control::midi::encoder::Encoding;
use crate::control::midi::message::Channel;
use crate::control::midi::ports::DeviceId;
use crate::control::osc::packet::{Argument, Message};
use crate::control::status::{Clash, Learn};
use crate::show::{ControlKind, Show};

/// After this long with no message, a knob has said all that it will.
const QUIET_SECONDS: f64 = 1.0;
/// An OSC message that is not repeated within this time is no stream.
const STREAM_SECONDS: f64 = 0.3;
const SHOWN_SECONDS: f64 = 4.0;
const MAX_HEARD: usize = 512;

struct Knob {
    device: DeviceId,
    input: Input,
    channel: Channel,
    values: Vec<u8>,
    at_seconds: f64,
}

struct Stream {
    message: Message,
    first_at_seconds: f64,
    repeated: bool,
    /// The argument that has changed.
    moved: Option<usize>,
}

#[derive(Default)]
pub struct Learner {
    pub state: Learn,
    knob: Option<Knob>,
    /// By address, and by the index that some senders put before the value.
    streams: IndexMap<(String, Option<i64>), Stream>,
    /// The binding that waits on the answer to a clash, with its device.
    found: Option<(Option<DeviceId>, Binding)>,
    learned_at_seconds: f64,
}

impl Learner {
    pub fn is_active(&self) -> bool {
        !matches!(self.state, Learn::Idle | Learn::Learned { .. })
    }

    /// Whether the message is learn's. All others go on playing the show.
    pub fn midi(
        &mut self,
        device: DeviceId,
        input: Input,
        channel: Channel,
        number: u16,
        now_seconds: f64,
    ) -> bool {
        let is_release = number == 0 && Source::Midi(input, None).springs_back();
        if self.knob.is_none() && self.found.is_none() && !is_release {
            self.knob =
                Some(Knob { device, input, channel, values: Vec::new(), at_seconds: now_seconds });
        }
        let Some(knob) = self
            .knob
            .as_mut()
            .filter(|knob| (knob.device, knob.input, knob.channel) == (device, input, channel))
        else {
            return false;
        };
        knob.at_seconds = now_seconds;
        if knob.values.len() == MAX_HEARD {
            knob.values.remove(1);
        }
        knob.values.push(number as u8);
        true
    }

    pub fn osc(&mut self, message: &Message, show: &Show, now_seconds: f64) -> bool {
        const NEVER: [&str; 4] = [SAMPLE_RATE, "/get", "/ping", BEAT];
        if self.found.is_some()
            || NEVER.contains(&message.address.as_str())
            || Aim::find(show, &message.address).is_some()
        {
            return false;
        }
        let index = if let [Argument::Int(index), Argument::Float(_)] = message.arguments[..] {
            Some(index)
        } else {
            None
        };
        let room = self.streams.len() < MAX_HEARD;
        match self.streams.entry((message.address.clone(), index)) {
            indexmap::map::Entry::Occupied(mut entry) => {
                let stream = entry.get_mut();
                let mut pairs = stream.message.arguments.iter().zip(&message.arguments);
                (stream.repeated, stream.moved) =
                    (true, pairs.position(|(first, now)| first != now));
                stream.moved.is_some()
            }
            indexmap::map::Entry::Vacant(entry) => {
                if room {
                    entry.insert(Stream {
                        message: message.clone(),
                        first_at_seconds: now_seconds,
                        repeated: false,
                        moved: None,
                    });
                }
                room
            }
        }
    }

    /// The binding to `address`, once it is clear what the source is.
    fn decide(
        &mut self,
        address: &str,
        show: &Show,
        now_seconds: f64,
    ) -> Option<(Option<DeviceId>, Binding)> {
        let spec = Aim::find(show, address).map(|aim| aim.spec());
        let plain = |source| Binding::plain(source, Target::Control(address.to_owned()));
        if let Some(knob) = &self.knob {
            let kind = spec.map(|spec| &spec.kind);
            let is_choice = matches!(kind, Some(ControlKind::Enum(_)));
            let input = if is_choice && matches!(knob.input, Input::Program(_)) {
                Input::Program(None)
            } else {
                knob.input
            };
            let mut binding = plain(Source::Midi(input, Some(knob.channel)));
            if matches!(input, Input::Cc(_)) && kind != Some(&ControlKind::Trigger) {
                match guess(&knob.values, now_seconds - knob.at_seconds > QUIET_SECONDS) {
                    Guess::Unsure => return None,
                    Guess::OneWay => {
                        self.state = Learn::TurnBack {
                            address: address.to_owned(),
                            source: binding.source.to_string(),
                        };
                        return None;
                    }
                    Guess::Encoder(encoding) => binding.relative = Some(encoding),
                    Guess::Button if kind == Some(&ControlKind::Bool) => {
                        binding.mode = Some(Mode::Toggle)
                    }
                    Guess::Button if is_choice => binding.mode = Some(Mode::Step),
                    Guess::Button | Guess::Fader => {}
                }
            }
            return Some((Some(knob.device), binding));
        }
        let is_it = |(_, stream): &(_, &Stream)| {
            stream.moved.is_some()
                || !stream.repeated && now_seconds - stream.first_at_seconds > STREAM_SECONDS
        };
        let ((from, index), stream) = self.streams.iter().find(is_it)?;
        let has_several = index.is_none() && stream.message.arguments.len() > 1;
        let argument =
            stream.moved.filter(|_| has_several && spec.is_none_or(|spec| spec.lanes() == 1));
        let matching = index.map(|index| (0, Argument::Int(index))).into_iter().collect();
        Some((None, plain(Source::Osc(OscSource { address: from.clone(), argument, matching }))))
    }
}

enum Guess {
    Unsure,
    /// An encoder, in an encoding that only a turn the other way can show.
    OneWay,
    Encoder(Encoding),
    Button,
    Fader,
}

/// What sent these control changes. A fader never sends one value twice running; an encoder does.
fn guess(values: &[u8], is_quiet: bool) -> Guess {
    let could_be_turns = Encoding::NAMED.iter().any(|(_, encoding)| encoding.explains(values));
    let repeats = values.windows(2).any(|pair| pair[0] == pair[1]);
    let leaps = values.windows(2).any(|pair| pair[0].abs_diff(pair[1]) > 48);
    match Encoding::recognise(values) {
        Some(encoding) if repeats || leaps => Guess::Encoder(encoding),
        _ if values.starts_with(&[127, 0]) => Guess::Button,
        _ if could_be_turns && repeats => Guess::OneWay,
        _ if could_be_turns && !is_quiet => Guess::Unsure,
        _ => Guess::Fader,
    }
}

impl Router {
    pub fn learning(&self) -> &Learn {
        &self.learner.state
    }

    /// Starts to learn `address`, or with none stops learning.
    pub fn learn(&mut self, address: Option<String>) {
        let state = address.map_or(Learn::Idle, |address| Learn::Listening { address });
        self.learner = Learner { state, ..Learner::default() };
    }

    pub(super) fn conclude_learning(&mut self, show: &Show, now_seconds: f64) {
        let address = match &self.learner.state {
            Learn::Listening { address } | Learn::TurnBack { address, .. } => address.clone(),
            Learn::Learned { .. }
                if now_seconds - self.learner.learned_at_seconds > SHOWN_SECONDS =>
            {
                return self.learn(None);
            }
            _ => return,
        };
        if self.learner.knob.as_ref().is_some_and(|knob| !self.devices.contains_key(&knob.device)) {
            return self.learn(Some(address));
        }
        let Some((device, mut binding)) = self.learner.decide(&address, show, now_seconds) else {
            return;
        };
        let surface = device
            .and_then(|id| self.devices.get(&id))
            .map_or(&self.network.surface, |device| &device.surface);
        binding.shift_layer = surface.shift_layers.last().cloned();
        let rivals = surface
            .on_top(binding.shift_layer.as_slice(), |source| source.overlaps(&binding.source));
        let rivals = rivals.into_iter().map(|index| &surface.routes[index].binding);
        let is_rival = |other: &Binding| {
            other.shift_layer == binding.shift_layer
                && ![&binding.target, &Target::Nothing].contains(&&other.target)
        };
        let with: Vec<String> =
            rivals.filter(|other| is_rival(other)).map(|other| other.target.to_string()).collect();
        let clashes = !with.is_empty();
        self.learner.state = Learn::Clash { address, source: binding.source.to_string(), with };
        self.learner.found = Some((device, binding));
        if !clashes {
            self.settle_clash(Clash::Replace, now_seconds);
        }
    }

    pub fn settle_clash(&mut self, answer: Clash, now_seconds: f64) {
        let Some((id, mut binding)) = self.learner.found.take() else { return };
        binding.also = answer == Clash::KeepBoth;
        let state = Learn::Learned {
            address: binding.target.to_string(),
            source: binding.source.to_string(),
        };
        let edit = self.edit_binding(id, binding);
        self.learner = Learner {
            state: if edit.is_some() { state } else { Learn::Idle },
            learned_at_seconds: now_seconds,
            ..Learner::default()
        };
        self.out.edits.extend(edit);
    }

    /// `None` if the device has gone.
    pub(super) fn edit_binding(&self, id: Option<DeviceId>, binding: Binding) -> Option<Edit> {
        let Some(id) = id else {
            return Some(Edit::Bind { device: None, has_twin: false, binding });
        };
        let name = self.devices.get(&id)?.name.clone()?;
        let names = self.devices.values().filter_map(|device| device.name.as_ref());
        let has_twin = name.unit > 1 || names.filter(|other| other.model == name.model).count() > 1;
        Some(Edit::Bind { device: Some(name), has_twin, binding })
    }
}
