//! A control seen as one number between two ends, which is all that a knob can play, and the glides
//! that smooth its way there.

use std::time::Duration;

use crate::control::address::{Aim, Part};
use crate::control::mapping::Binding;
use crate::show::{Address, Change, Command, ControlKind, Show, Value};

/// Of the range: numbers this close are the same place.
const SAME_PLACE: f64 = 1e-4;

#[derive(Clone, Copy)]
pub struct Dial<'a> {
    pub aim: Aim<'a>,
    part: Part,
    /// In the control's own unit, at no travel and at full travel.
    pub ends: [f64; 2],
}

impl<'a> Dial<'a> {
    /// A knob on a whole colour turns its hue, and on a whole point moves its x.
    pub fn new(aim: Aim<'a>, range: Option<[f64; 2]>) -> Self {
        let is_colour = aim.spec().kind == ControlKind::Colour;
        let part = aim.part.unwrap_or(if is_colour { Part::Hue } else { Part::Lane(0) });
        let mut dial = Self { aim, part, ends: [0.0; 2] };
        let (min, max) = aim.spec().range(dial.lane());
        let [min, max] = [min, max].map(f64::from);
        dial.ends =
            range.map_or([min, max], |ends| ends.map(|end| end.clamp(min.min(max), min.max(max))));
        dial
    }

    fn lane(&self) -> usize {
        if let Part::Lane(lane) = self.part { lane } else { 0 }
    }

    pub fn number(&self) -> f64 {
        self.number_of(self.aim.control.value)
    }

    fn number_of(&self, value: Value) -> f64 {
        if self.part == Part::Hue { hue(value) } else { value.0[self.lane()].into() }
    }

    pub fn sorted_ends(&self) -> [f64; 2] {
        let [a, b] = self.ends;
        [a.min(b), a.max(b)]
    }

    /// How far apart two numbers can be and still leave the control in one place.
    pub fn slack(&self) -> f64 {
        if self.aim.spec().is_stepped() {
            0.5
        } else {
            (self.ends[1] - self.ends[0]).abs() * SAME_PLACE
        }
    }

    /// The number at `travel`, 0 to 1, of the source that `binding` binds.
    pub fn at(&self, travel: f64, binding: &Binding) -> f64 {
        let shaped = binding.curve.apply(if binding.invert { 1.0 - travel } else { travel });
        self.ends[0] * (1.0 - shaped) + self.ends[1] * shaped
    }

    /// The opposite of [`Self::at`].
    pub fn travel(&self, number: f64, binding: &Binding) -> f64 {
        let [start, end] = self.ends;
        let shaped =
            if start == end { 0.0 } else { ((number - start) / (end - start)).clamp(0.0, 1.0) };
        let travel = binding.curve.undo(shaped);
        if binding.invert { 1.0 - travel } else { travel }
    }

    pub fn position(&self, number: f64) -> f32 {
        self.aim.spec().position(Value([number as f32; 4]), self.lane())
    }

    pub fn set(&self, number: f64) -> Command {
        let change = match self.part {
            Part::Hue => Change::Value(with_hue(self.aim.control.value, number)),
            // One message may move two lanes, so neither must carry the other's old value.
            Part::Lane(lane) if self.aim.spec().lanes() > 1 => {
                Change::Position { lane, position: self.position(number) }
            }
            Part::Lane(_) => Change::Value((number as f32).into()),
        };
        Command::control(self.aim.address, change)
    }
}

/// The least and the greatest of red, green and blue.
fn extremes(Value([red, green, blue, _]): Value) -> (f32, f32) {
    (red.min(green).min(blue), red.max(green).max(blue))
}

/// In turns from red.
fn hue(colour: Value) -> f64 {
    let (Value([red, green, blue, _]), (least, most)) = (colour, extremes(colour));
    let sixths = match most {
        _ if most == least => 0.0,
        _ if most == red => (green - blue) / (most - least),
        _ if most == green => (blue - red) / (most - least) + 2.0,
        _ => (red - green) / (most - least) + 4.0,
    };
    f64::from(sixths / 6.0).rem_euclid(1.0)
}

fn with_hue(colour: Value, hue: f64) -> Value {
    // A grey has no hue to turn, so it becomes the pure colour.
    let (least, most) =
        Some(extremes(colour)).filter(|(least, most)| least < most).unwrap_or((0.0, 1.0));
    // Just short of a whole turn, so that a fader at the top still holds the colour.
    let sixths = hue.min(1.0 - SAME_PLACE / 2.0) as f32 * 6.0;
    let [red, green, blue] = [5.0, 3.0, 1.0].map(|offset| {
        let place = (offset + sixths) % 6.0;
        most - (most - least) * place.min(4.0 - place).clamp(0.0, 1.0)
    });
    Value([red, green, blue, colour.0[3]])
}

struct Glide {
    address: Address,
    part: Part,
    at: f64,
    to: f64,
    seconds: f64,
    /// When it was at `at`.
    then: f64,
}

/// Controls on their way to where a smoothed binding sent them.
#[derive(Default)]
pub struct Glides(Vec<Glide>);

impl Glides {
    fn index(&self, dial: &Dial) -> Option<usize> {
        self.0
            .iter()
            .position(|glide| *glide.address == *dial.aim.address && glide.part == dial.part)
    }

    /// Where `dial` is, or is going.
    pub fn destination(&self, dial: &Dial) -> f64 {
        self.index(dial).map_or_else(|| dial.number(), |index| self.0[index].to)
    }

    /// Sends `dial` to `to`: by the command returned, or over `smooth` by [`Self::advance`].
    pub fn send(
        &mut self,
        dial: &Dial,
        to: f64,
        smooth: Duration,
        now_seconds: f64,
    ) -> Option<Command> {
        let earlier = self.index(dial).map(|index| self.0.swap_remove(index));
        if smooth.is_zero() || dial.aim.spec().is_stepped() {
            return Some(dial.set(to));
        }
        let then = earlier.map_or(now_seconds, |glide| glide.then);
        let (address, seconds) = (dial.aim.address.into(), smooth.as_secs_f64());
        self.0.push(Glide { address, part: dial.part, at: dial.number(), to, seconds, then });
        None
    }

    pub fn advance(&mut self, show: &Show, now_seconds: f64, commands: &mut Vec<Command>) {
        self.0.retain_mut(|glide| {
            let Some(aim) = Aim::find(show, &glide.address) else { return false };
            let dial = Dial::new(Aim { part: Some(glide.part), ..aim }, None);
            // Whoever else has moved the control keeps it.
            if (dial.number() - glide.at).abs() > dial.slack() {
                return false;
            }
            // 95% of the way in the time given.
            let left = (-3.0 * (now_seconds - glide.then).max(0.0) / glide.seconds).exp();
            let distance = (glide.at - glide.to) * left;
            let going_on = distance.abs() > dial.slack();
            (glide.at, glide.then) =
                (if going_on { glide.to + distance } else { glide.to }, now_seconds);
            commands.push(dial.set(glide.at));
            going_on
        });
    }
}
