//! What one gesture does to one control through one binding. MIDI and OSC both end here.

use super::dial::{Dial, Glides};
use super::{Outcome, takeover};
use crate::control::address::{self, Aim};
use crate::control::mapping::{Binding, Mode};
use crate::files::same_key;
use crate::show::{Change, Command, ControlKind, Show, read_text};

/// Steps across a range with no steps of its own.
const ENCODER_STEPS: f64 = 128.0;
const BUTTON_STEPS: f64 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    Press,
    Release,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    /// A fader, or a button that the wire does not tell from one. Travel is from 0 to 1.
    Move {
        from: Option<f64>,
        to: f64,
        edge: Option<Edge>,
    },
    /// Surely a button, with its velocity from 0 to 1.
    Key(Edge, f64),
    Turn(i32),
    /// The choice or whole number with this index.
    Pick(f64),
}

impl Gesture {
    pub fn edge(self) -> Option<Edge> {
        match self {
            Self::Move { edge, .. } => edge,
            Self::Key(edge, _) => Some(edge),
            Self::Turn(_) | Self::Pick(_) => None,
        }
    }
}

/// The mode that `binding` has on `aim`; `is_key` for a source that is surely a button.
pub fn mode(binding: &Binding, aim: &Aim, is_key: bool) -> Mode {
    match (&aim.spec().kind, binding.mode) {
        (ControlKind::Trigger, _) => Mode::Trigger,
        (_, Some(mode)) => mode,
        (ControlKind::Bool, None) if is_key => Mode::Toggle,
        (ControlKind::Enum(_), None) if is_key => Mode::Step,
        (ControlKind::Text(_), None) => Mode::Set,
        (_, None) => Mode::Absolute,
    }
}

/// Whether a button's control is where the button puts it.
pub fn is_on(binding: &Binding, dial: &Dial, current: f64) -> bool {
    let is_at = |number: f64| (number - current).abs() <= dial.slack();
    let (spec, value) = (dial.aim.spec(), dial.aim.control.value);
    let Some(written) = &binding.value else { return !is_at(dial.at(0.0, binding)) };
    match (&spec.kind, written.as_f64()) {
        // Reading the value would search a whole library, for every pad, many times a second.
        (ControlKind::Enum(_), number) => spec.chosen(value).is_some_and(|choice| {
            number == Some(choice.number)
                || written.as_str().is_some_and(|id| same_key(id, &choice.id))
        }),
        (ControlKind::Text(_), _) => read_text(written).ok() == dial.aim.control.text,
        (_, Some(number)) => is_at(number),
        (_, None) => spec.read(written) == Ok(value),
    }
}

/// One message's view of the show, and where its commands go.
pub struct CommandBatch<'a> {
    pub show: &'a Show,
    pub now_seconds: f64,
    pub glides: &'a mut Glides,
    pub commands: &'a mut Vec<Command>,
}

impl CommandBatch<'_> {
    pub fn push(&mut self, command: Command) -> Outcome {
        self.commands.push(command);
        Outcome::Played
    }

    /// The control at `address`, or the outcome of a message that finds none to play.
    pub fn aim<'a>(&mut self, show: &'a Show, address: &'a str) -> Result<Aim<'a>, Outcome> {
        match Aim::find(show, address) {
            Some(aim) if aim.spec().read_only => Err(Outcome::ReadOnly),
            Some(aim) => Ok(aim),
            None if address::is_expected(show, address) => {
                // Any command under an effect brings it into its rack.
                if let Some((effect, _)) =
                    address.rsplit_once('/').filter(|_| address.contains("/fx/"))
                {
                    self.commands
                        .push(Command::control(format!("{effect}/bypass"), Change::Step(0)));
                }
                Err(Outcome::Loading)
            }
            None => Err(Outcome::NoControl(address.into())),
        }
    }

    /// `before` keeps what a held button must put back.
    pub fn play(
        &mut self,
        binding: &Binding,
        aim: Aim,
        gesture: Gesture,
        before: &mut Option<Command>,
    ) -> Outcome {
        let dial = Dial::new(aim, binding.range);
        let current = self.glides.destination(&dial);
        let [off, on] = [0.0, 1.0].map(|travel| dial.at(travel, binding));
        let mode = mode(binding, &aim, matches!(gesture, Gesture::Key(..)));
        let to = match (mode, gesture, gesture.edge()) {
            (Mode::Trigger, Gesture::Turn(steps), _) if (steps > 0) != binding.invert => {
                (0..steps.abs())
                    .for_each(|_| _ = self.push(Command::control(aim.address, Change::Fire)));
                return Outcome::Played;
            }
            (Mode::Trigger, Gesture::Turn(_), _) => return Outcome::NoPress,
            (Mode::Trigger, Gesture::Pick(_), _) | (Mode::Trigger, _, Some(Edge::Press)) => {
                return self.push(Command::control(aim.address, Change::Fire));
            }
            (_, Gesture::Turn(steps), _) => stepped(binding, &dial, current, steps, ENCODER_STEPS),
            (_, Gesture::Pick(index), _) if aim.spec().is_stepped() => {
                let [low, high] = dial.sorted_ends();
                if !(low..=high).contains(&(low + index)) {
                    return Outcome::NoSuchChoice;
                }
                low + index
            }
            (_, Gesture::Pick(index), _) => dial.at(index / 127.0, binding),
            (Mode::Absolute, Gesture::Key(_, velocity), _) => dial.at(velocity, binding),
            (Mode::Absolute, Gesture::Move { from, to, .. }, _) => {
                let (from, to) = (from.map(|from| dial.at(from, binding)), dial.at(to, binding));
                let is_switch = aim.spec().kind == ControlKind::Bool;
                match takeover::follow(binding.takeover, &dial, from, to, current)
                    .or(is_switch.then_some(to))
                {
                    // As a position, so that a fader on a preset does not recall it at every move.
                    Some(to) if matches!(aim.spec().kind, ControlKind::Enum(_)) => {
                        let change = Change::Position { lane: 0, position: dial.position(to) };
                        return self.push(Command::control(aim.address, change));
                    }
                    Some(to) => to,
                    None => return Outcome::Waiting,
                }
            }
            (Mode::Momentary, _, Some(Edge::Release)) => match before.take() {
                Some(command) => return self.push(command),
                None => off,
            },
            (_, _, Some(Edge::Release) | None) => return Outcome::NoPress,
            (Mode::Step, ..) => stepped(binding, &dial, current, 1, BUTTON_STEPS),
            (Mode::Toggle, ..) if aim.control.text.is_some() && is_on(binding, &dial, current) => {
                return self.push(Command::control(aim.address, Change::Raw("".into())));
            }
            (Mode::Toggle, ..) if is_on(binding, &dial, current) => off,
            _ => match &binding.value {
                None => on,
                Some(written) => {
                    if mode == Mode::Momentary {
                        before.get_or_insert_with(|| match aim.control.text {
                            Some(_) => {
                                Command::control(aim.address, Change::Raw(aim.control.raw()))
                            }
                            None => Command::set(aim.address, aim.control.value),
                        });
                    }
                    let is_word =
                        matches!(aim.spec().kind, ControlKind::Enum(_) | ControlKind::Text(_));
                    match written.as_f64().filter(|_| !is_word) {
                        Some(number) => number,
                        None => {
                            return self
                                .push(Command::control(aim.address, Change::Raw(written.clone())));
                        }
                    }
                }
            },
        };
        match self.glides.send(&dial, to, binding.smooth, self.now_seconds) {
            Some(command) => self.push(command),
            None => Outcome::Gliding,
        }
    }
}

/// Choices wrap round; numbers stop at their ends.
fn stepped(binding: &Binding, dial: &Dial, current: f64, steps: i32, steps_in_range: f64) -> f64 {
    let spec = dial.aim.spec();
    let [low, high] = dial.sorted_ends();
    let size =
        binding.step.unwrap_or(if spec.is_stepped() { 1.0 } else { (high - low) / steps_in_range });
    let backwards = binding.invert != (dial.ends[0] > dial.ends[1]);
    let to = current + size * f64::from(if backwards { -steps } else { steps });
    match spec.kind {
        ControlKind::Enum(_) => low + (to.round() - low).rem_euclid(high - low + 1.0),
        _ => to.clamp(low, high),
    }
}
