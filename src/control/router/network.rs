//! OSC messages to commands: through a binding where one hears the address, and otherwise straight
//! to the control there. Nothing here makes a command that can name a file.

use std::collections::HashMap;
use std::net::IpAddr;

use super::Outcome;
use super::device::travel;
use super::dial::Dial;
use super::play::{CommandBatch, Edge, Gesture};
use super::surface::Surface;
use crate::control::address::{self, Aim, BEAT, OWN_UNIT, REMOTE_BPM};
use crate::control::mapping::{Binding, OscSource, Source, Target};
use crate::control::osc::packet::{Argument, Message};
use crate::control::osc::{pattern, values};
use crate::files::RawValue;
use crate::show::{Change, ClockMessage, Command, ControlKind, Show, read_text, tempo};

const GET: &str = "/get";
/// TouchDesigner opens every bundle with it.
pub const SAMPLE_RATE: &str = "/_samplerate";
/// A sender that repeats a 1 sooner than this is holding a button, not pressing it again.
const REPEAT_SECONDS: f64 = 0.2;
/// Once it has shown that it repeats, a hiccup this long is still no new press.
const STREAM_SECONDS: f64 = 1.0;
const REPEATS_OF_A_STREAM: u32 = 3;
const MAX_TRACKED: usize = 4096;

/// The last number that one sender sent to one place.
#[derive(Clone, Copy)]
struct Heard {
    number: f64,
    at_seconds: f64,
    repeats: u32,
}

#[derive(Default)]
struct Senders(HashMap<(IpAddr, String), Heard>);

impl Senders {
    /// The number before this one, and the edge between the two.
    fn hear(
        &mut self,
        sender: IpAddr,
        place: String,
        number: f64,
        now_seconds: f64,
    ) -> (Option<f64>, Option<Edge>) {
        if self.0.len() >= MAX_TRACKED {
            self.0.clear();
        }
        let key = (sender, place);
        let last = self.0.get(&key).copied();
        let held = last.filter(|last| {
            let patience =
                if last.repeats >= REPEATS_OF_A_STREAM { STREAM_SECONDS } else { REPEAT_SECONDS };
            last.number > 0.0 && now_seconds - last.at_seconds < patience
        });
        let repeats = held.map_or(0, |last| last.repeats.saturating_add(1));
        self.0.insert(key, Heard { number, at_seconds: now_seconds, repeats });
        let edge =
            if number > 0.0 { held.is_none().then_some(Edge::Press) } else { Some(Edge::Release) };
        (last.map(|last| last.number), edge)
    }
}

impl OscSource {
    fn hears(&self, message: &Message) -> bool {
        let agrees = |(index, wanted): &(usize, Argument)| {
            message.arguments.get(*index).is_some_and(|sent| sent.agrees(wanted))
        };
        self.address == message.address && self.matching.iter().all(agrees)
    }

    fn picked(&self, message: &Message) -> Vec<Argument> {
        let wanted = |index: usize| {
            self.argument.map_or_else(
                || self.matching.iter().all(|(own, _)| *own != index),
                |own| own == index,
            )
        };
        message
            .arguments
            .iter()
            .enumerate()
            .filter(|(index, _)| wanted(*index))
            .map(|(_, argument)| argument.clone())
            .collect()
    }
}

pub struct Network {
    pub surface: Surface,
    senders: Senders,
    /// How a message plays the control at its own address.
    direct: Binding,
    has_heard_tempo: bool,
}

impl Default for Network {
    fn default() -> Self {
        let source =
            Source::Osc(OscSource { address: String::new(), argument: None, matching: Vec::new() });
        Self {
            surface: Surface::default(),
            senders: Senders::default(),
            direct: Binding::plain(source, Target::Nothing),
            has_heard_tempo: false,
        }
    }
}

impl Network {
    pub fn message(
        &mut self,
        sender: IpAddr,
        message: &Message,
        batch: &mut CommandBatch,
        replies: &mut Vec<Message>,
    ) -> Outcome {
        let hears = |source: &Source| matches!(source, Source::Osc(osc) if osc.hears(message));
        let is_release = message.arguments.last().and_then(Argument::number) == Some(0.0);
        match self.surface.reached(is_release, hears) {
            Ok(reached) => {
                return Outcome::best(
                    reached.into_iter().map(|index| self.bound(index, sender, message, batch)),
                );
            }
            Err(Outcome::Unbound) => {}
            Err(outcome) => return outcome,
        }
        let show = batch.show;
        let is_ours =
            |source: &Source| matches!(source, Source::Osc(osc) if osc.address == message.address);
        match message.address.as_str() {
            SAMPLE_RATE => Outcome::NotForUs,
            GET => answer(show, &message.arguments, replies),
            pattern if pattern::is_pattern(pattern) => {
                let mut found = matching(show, pattern);
                // A macro and its control are one.
                found.retain(|(address, _)| {
                    show.resolve(address) == *address
                        || !pattern::matches(pattern, show.resolve(address))
                });
                let play = |(address, suffix)| {
                    self.straight(sender, &format!("{address}{suffix}"), &message.arguments, batch)
                };
                Outcome::best(
                    found.into_iter().map(play).chain([Outcome::NoControl(pattern.into())]),
                )
            }
            _ if self.surface.routes.iter().any(|route| is_ours(&route.binding.source)) => {
                Outcome::Unbound
            }
            address => self.straight(sender, address, &message.arguments, batch),
        }
    }

    fn bound(
        &mut self,
        index: usize,
        sender: IpAddr,
        message: &Message,
        batch: &mut CommandBatch,
    ) -> Outcome {
        let binding = self.surface.routes[index].binding.clone();
        let Source::Osc(source) = &binding.source else { return Outcome::Unbound };
        let arguments = source.picked(message);
        if source.argument.is_some() && arguments.is_empty() {
            return Outcome::NeedsValue;
        }
        if let Some(address) = binding.address().filter(|_| binding.mode.is_none())
            && let Some(outcome) = self
                .clock(address, &arguments, batch)
                .or_else(|| whole_value(&binding, address, &arguments, batch))
        {
            return outcome;
        }
        let place = || {
            format!(
                "{} {:?} {:?} {:?}",
                source.address, source.matching, source.argument, binding.target
            )
        };
        let gestures =
            gestures(&mut self.senders, sender, place, &binding, &arguments, batch.now_seconds);
        Outcome::best(gestures.into_iter().map(|gesture| self.surface.act(index, gesture, batch)))
    }

    /// Passes on another program's beat or tempo. The first tempo also makes the clock follow OSC,
    /// unless the performer has chosen a source.
    fn clock(
        &mut self,
        address: &str,
        arguments: &[Argument],
        batch: &mut CommandBatch,
    ) -> Option<Outcome> {
        let message = match (address, arguments.last().and_then(Argument::number)) {
            (BEAT, beat) => ClockMessage::OscBeat(beat),
            (REMOTE_BPM, Some(bpm)) => ClockMessage::OscBpm(bpm as f32),
            (REMOTE_BPM, None) => return Some(Outcome::NeedsValue),
            _ => return None,
        };
        let is_unchosen = batch
            .show
            .control(&tempo::SOURCE)
            .is_some_and(|source| source.value == source.spec.default);
        if address == REMOTE_BPM
            && !std::mem::replace(&mut self.has_heard_tempo, true)
            && is_unchosen
        {
            batch.push(Command::control(tempo::SOURCE, Change::Raw("osc".into())));
        }
        Some(batch.push(Command::Clock(message)))
    }

    fn straight(
        &mut self,
        sender: IpAddr,
        address: &str,
        arguments: &[Argument],
        batch: &mut CommandBatch,
    ) -> Outcome {
        if let Some(outcome) = self
            .clock(address, arguments, batch)
            .or_else(|| whole_value(&self.direct, address, arguments, batch))
        {
            return outcome;
        }
        let aim = match batch.aim(batch.show, address) {
            Ok(aim) => aim,
            Err(outcome) => return outcome,
        };
        let gestures = match (&aim.spec().kind, arguments.iter().rev().find_map(Argument::number)) {
            (ControlKind::Trigger, _) | (ControlKind::Bool, None) => gestures(
                &mut self.senders,
                sender,
                || aim.address.to_owned(),
                &self.direct,
                arguments,
                batch.now_seconds,
            ),
            (_, Some(number)) => {
                vec![Gesture::Move { from: None, to: number.clamp(0.0, 1.0), edge: None }]
            }
            (_, None) => return Outcome::NeedsValue,
        };
        Outcome::best(
            gestures.into_iter().map(|gesture| batch.play(&self.direct, aim, gesture, &mut None)),
        )
    }
}

/// One gesture for each number, since a time slice holds several samples; a press if there is none.
fn gestures(
    senders: &mut Senders,
    sender: IpAddr,
    place: impl Fn() -> String,
    binding: &Binding,
    arguments: &[Argument],
    now_seconds: f64,
) -> Vec<Gesture> {
    let ends = binding.input.unwrap_or([0.0, 1.0]);
    let moved = |number| {
        let to = travel(number, ends);
        let (from, edge) = senders.hear(sender, place(), to, now_seconds);
        Gesture::Move { from, to, edge }
    };
    let gestures: Vec<Gesture> = arguments.iter().filter_map(Argument::number).map(moved).collect();
    if gestures.is_empty() { vec![Gesture::Key(Edge::Press, 1.0)] } else { gestures }
}

/// Plays what is more than a position: text, several lanes, a choice's index or a number in the
/// control's own unit. `None` for anything else.
fn whole_value(
    binding: &Binding,
    address: &str,
    arguments: &[Argument],
    batch: &mut CommandBatch,
) -> Option<Outcome> {
    let last = arguments.last()?;
    let written = |lanes: usize| match arguments {
        [_, _, ..] if lanes > 1 => arguments.iter().map(Argument::written).collect(),
        _ => last.written(),
    };
    let write = |address: &str, written: RawValue| Command::control(address, Change::Raw(written));
    let is_text = last.number().is_none();
    // The show keeps a written value for a scene or effect that is on its way.
    if let Some(plain) = address.strip_suffix(OWN_UNIT).or(is_text.then_some(address))
        && address::is_expected(batch.show, plain)
        && Aim::find(batch.show, address)
            .is_none_or(|aim| aim.part.is_none() && (aim.own_unit || is_text))
    {
        return Some(batch.push(write(plain, written(arguments.len()))));
    }
    let aim = Aim::find(batch.show, address).filter(|aim| !aim.spec().read_only)?;
    let (spec, lanes) = (aim.spec(), if aim.part.is_some() { 1 } else { aim.spec().lanes() });
    match (&spec.kind, last) {
        (ControlKind::Trigger, _) => None,
        // Each argument is a line.
        (ControlKind::Text(_), _) => {
            let line = |argument: &Argument| match argument {
                Argument::Text(text) => text.clone(),
                number => read_text(&number.written())
                    .map(|digits| digits.to_string())
                    .unwrap_or_default(),
            };
            let lines: Vec<String> = arguments.iter().map(line).collect();
            Some(batch.push(write(aim.address, lines.join("\n").into())))
        }
        (_, Argument::Text(_)) => Some(batch.push(write(aim.address, written(lanes)))),
        (ControlKind::Enum(_), _) if aim.own_unit => {
            Some(batch.push(write(aim.address, written(1))))
        }
        (ControlKind::Enum(_), Argument::Int(index)) if binding.input.is_none() => {
            Some(batch.play(binding, aim, Gesture::Pick(*index as f64), &mut None))
        }
        _ if aim.own_unit || lanes > 1 && arguments.len() > 1 => {
            let numbers: Vec<f64> = arguments.iter().filter_map(Argument::number).collect();
            let spread = lanes > 1 && numbers.len() > 1;
            let used = if spread {
                &numbers[..lanes.min(numbers.len())]
            } else {
                &numbers[numbers.len() - 1..]
            };
            for (lane, &number) in used.iter().enumerate() {
                let part = if spread { Some(address::Part::Lane(lane)) } else { aim.part };
                let dial = Dial::new(Aim { part, ..aim }, binding.range);
                let [low, high] = dial.sorted_ends();
                let position =
                    || dial.at(travel(number, binding.input.unwrap_or([0.0, 1.0])), binding);
                let to = if aim.own_unit { number.clamp(low, high) } else { position() };
                batch.commands.extend(batch.glides.send(
                    &dial,
                    to,
                    binding.smooth,
                    batch.now_seconds,
                ));
            }
            Some(Outcome::Played)
        }
        _ => None,
    }
}

/// The addresses that `pattern` matches, each with `/value` if the pattern asks for that.
fn matching<'a>(show: &'a Show, pattern: &str) -> Vec<(&'a str, &'static str)> {
    let (pattern, suffix) =
        pattern.strip_suffix(OWN_UNIT).map_or((pattern, ""), |plain| (plain, OWN_UNIT));
    show.addresses()
        .filter(|address| pattern::matches(pattern, address))
        .map(|address| (address, suffix))
        .collect()
}

fn answer(show: &Show, arguments: &[Argument], replies: &mut Vec<Message>) -> Outcome {
    const MAX_QUESTIONS: usize = 64;
    const MAX_QUESTION_BYTES: usize = 512;
    let answer_one = |argument: &Argument| {
        let Argument::Text(asked) = argument else { return Outcome::NeedsValue };
        let found = match pattern::is_pattern(asked) && asked.len() <= MAX_QUESTION_BYTES {
            true => matching(show, asked).into_iter().map(|(address, _)| address).collect(),
            false => vec![asked.as_str()],
        };
        let before = replies.len();
        replies.extend(found.into_iter().filter_map(|address| {
            let aim = Aim::find(show, address)?;
            let suffix = if aim.own_unit { "" } else { OWN_UNIT };
            Some(Message::new(format!("{address}{suffix}"), values::in_own_unit(show, &aim)))
        }));
        if replies.len() > before {
            Outcome::Answered
        } else {
            Outcome::NoControl(format!("{asked:.96}").into())
        }
    };
    Outcome::best(arguments.iter().take(MAX_QUESTIONS).map(answer_one).chain([Outcome::NeedsValue]))
}
