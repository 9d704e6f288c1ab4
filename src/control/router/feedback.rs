//! OSC feedback: every control that changes, the audio features and the beat.
//!
//! Two rules keep it from fighting the other end. A control that is being played over OSC is told
//! only once it rests, and a message that is just what we sent is not played.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use super::dial::{Dial, Glides};
use super::play;
use super::surface::Surface;
use crate::control::address::{Aim, BEAT};
use crate::control::mapping::{Binding, Mode, Source};
use crate::control::osc::packet::{Argument, Message};
use crate::control::osc::values;
use crate::show::{Address, Command, ControlSpec, ParamId, Show, Signal, Value, mix};

const REST_SECONDS: f64 = 0.15;
const ECHO_SECONDS: f64 = 0.15;

struct Told {
    spec: Arc<ControlSpec>,
    value: Option<Value>,
    text: Option<Arc<str>>,
}

#[derive(Default)]
pub struct Feedback {
    layout: Option<u64>,
    /// In the show's order, so that a pass over it needs no look-ups.
    controls: Vec<(ParamId, Told)>,
    /// What each bound address was last told.
    bound: HashMap<String, Vec<Argument>>,
    beat: Option<i64>,
    played_at_seconds: HashMap<Address, f64>,
    sent: VecDeque<(Message, f64)>,
}

impl Feedback {
    pub fn bindings_changed(&mut self) {
        self.bound.clear();
    }

    pub fn is_echo(&mut self, message: &Message, now_seconds: f64) -> bool {
        let is_it = |(sent, at): &(Message, f64)| {
            sent.address == message.address
                && now_seconds - at < ECHO_SECONDS
                && sent.arguments.len() == message.arguments.len()
                && sent
                    .arguments
                    .iter()
                    .zip(&message.arguments)
                    .all(|(ours, theirs)| ours.agrees(theirs))
        };
        let echo = self.sent.iter().position(is_it).and_then(|index| self.sent.remove(index));
        if echo.is_none() {
            // The other end has a hand on it, so whatever it sends next is meant.
            self.sent.retain(|(sent, _)| sent.address != message.address);
            self.bound.remove(&message.address);
        }
        echo.is_some()
    }

    pub fn played(&mut self, commands: &[Command], now_seconds: f64) {
        for command in commands {
            if let Command::Control { address, .. } = command {
                self.played_at_seconds.insert(address.clone(), now_seconds);
            }
        }
    }

    pub fn collect(
        &mut self,
        show: &Show,
        surface: &Surface,
        glides: &Glides,
        now_seconds: f64,
        out: &mut Vec<Message>,
    ) {
        self.played_at_seconds.retain(|_, at| now_seconds - *at < REST_SECONDS);
        self.sent.retain(|(_, at)| now_seconds - at < ECHO_SECONDS);
        self.follow_layout(show);
        let mut tell = |message: Message, can_echo: bool| {
            self.sent.extend(can_echo.then(|| (message.clone(), now_seconds)));
            out.push(message);
        };
        let beat = show.signals[Signal::Beats].floor() as i64;
        if self.beat.replace(beat).is_some_and(|before| before != beat) {
            tell(Message::new(BEAT, [Argument::Int(beat)]), true);
        }
        for ((address, control), (_, told)) in show.controls().zip(&mut self.controls) {
            if (told.value == Some(control.value) && told.text == control.text)
                || *address == mix::FRAMES
                || self.played_at_seconds.contains_key(&**address)
            {
                continue;
            }
            (told.value, told.text) = (Some(control.value), control.text.clone());
            let aim = Aim { address, control, part: None, own_unit: false };
            let arguments = values::as_sent(show, &aim);
            let macros = show.macros().filter(|(_, own)| *own == address).map(|(alias, _)| alias);
            for address in macros.chain([address]).filter(|_| !arguments.is_empty()) {
                tell(Message::new(&**address, arguments.clone()), !control.spec.read_only);
            }
        }
        let mut done = Vec::new();
        let bindings = surface.routes.iter().map(|route| &route.binding);
        for binding in
            bindings.filter(|binding| binding.led.is_some() && binding.shift_layer.is_none())
        {
            let (Source::Osc(source), Some(address)) = (&binding.source, binding.address()) else {
                continue;
            };
            let aim = Aim::find(show, address)
                .filter(|aim| !self.played_at_seconds.contains_key(aim.address));
            // One address shows one thing, and only where its whole message is that thing.
            if source.argument.is_some()
                || !source.matching.is_empty()
                || done.contains(&&source.address)
            {
                continue;
            }
            done.push(&source.address);
            let arguments = aim.and_then(|aim| shown(binding, aim, show, glides));
            if let Some(arguments) =
                arguments.filter(|now| self.bound.get(&source.address) != Some(now))
            {
                self.bound.insert(source.address.clone(), arguments.clone());
                tell(Message::new(&source.address, arguments), true);
            }
        }
    }

    /// A control that is new, or has a new spec, is told afresh.
    fn follow_layout(&mut self, show: &Show) {
        if self.layout.replace(show.layout()) == Some(show.layout()) {
            return;
        }
        let mut before: HashMap<ParamId, Told> = self.controls.drain(..).collect();
        self.controls.extend(show.controls().map(|(address, control)| {
            let same = before.remove(address).filter(|told| Arc::ptr_eq(&told.spec, &control.spec));
            (
                *address,
                same.unwrap_or_else(|| Told {
                    spec: control.spec.clone(),
                    value: None,
                    text: None,
                }),
            )
        }));
    }
}

/// What the source of `binding` would send to put its control where it is.
fn shown(binding: &Binding, aim: Aim, show: &Show, glides: &Glides) -> Option<Vec<Argument>> {
    let dial = Dial::new(aim, binding.range);
    let current = glides.destination(&dial);
    let travel = match play::mode(binding, &aim, false) {
        Mode::Trigger | Mode::Step => return None,
        Mode::Absolute if aim.own_unit => return Some(values::in_own_unit(show, &aim)),
        Mode::Absolute if aim.part.is_none() && aim.spec().lanes() == 2 => {
            return Some(values::as_sent(show, &aim));
        }
        Mode::Absolute => dial.travel(current, binding),
        Mode::Momentary | Mode::Toggle | Mode::Set => play::is_on(binding, &dial, current).into(),
    };
    let [start, end] = binding.input.unwrap_or([0.0, 1.0]);
    Some(vec![Argument::Float(start + (end - start) * travel)])
}
