//! What a control is: its type, its range, and how a file, a fader or a button changes it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Change;
use crate::files::{RawValue, same_key, truth};
use crate::report::suggest;

/// Steps across a float's range: what one tick of an endless encoder moves.
const STEPS_IN_RANGE: f32 = 128.0;

/// Up to four lanes. A number is lane 0, a switch is 0 or 1, a choice is its index, and a colour is
/// sRGB with alpha.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Value(pub [f32; 4]);

impl Value {
    pub fn number(self) -> f32 {
        self.0[0]
    }

    pub fn is_on(self) -> bool {
        self.0[0] >= 0.5
    }
}

impl From<f32> for Value {
    fn from(number: f32) -> Self {
        Self([number, 0.0, 0.0, 0.0])
    }
}

impl From<bool> for Value {
    fn from(on: bool) -> Self {
        f32::from(on).into()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    /// What files and OSC call it.
    pub id: String,
    pub label: String,
    /// What a shader gets.
    pub number: f64,
}

impl Choice {
    /// Choices numbered from 0.
    pub fn list<'a>(ids: impl IntoIterator<Item = &'a str>) -> Arc<[Self]> {
        let choice = |(number, id): (i32, &str)| Self {
            id: id.into(),
            label: id.into(),
            number: number.into(),
        };
        (0..).zip(ids).map(choice).collect()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum ControlKind {
    Float {
        min: f32,
        max: f32,
    },
    Int {
        min: i32,
        max: i32,
    },
    Bool,
    Enum(Arc<[Choice]>),
    Colour,
    /// A point when it has two lanes.
    Vector {
        lanes: usize,
        min: Value,
        max: Value,
    },
    /// Has no value: its presses are counted, and a shader sees 1 for a frame.
    Trigger,
    /// Words, with those that it starts with. Hooks read them; a shader sees 0.
    Text(Arc<str>),
}

/// Where a control's value outlives the moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keep {
    /// With a preset, and so with the show. A pinned layer's are the show's alone.
    Preset,
    /// It chooses what a slot plays, and a preset keeps that by its id or path.
    Content,
    Show,
    /// It describes the room and the machine.
    Venue,
    Nowhere,
}

impl Keep {
    /// Whether the control's own value is saved.
    pub fn is_value(self) -> bool {
        matches!(self, Self::Preset | Self::Show | Self::Venue)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct ControlSpec {
    /// Within a scene, an effect or a channel, the last part of the address. Otherwise all of it.
    pub id: String,
    pub label: String,
    pub kind: ControlKind,
    pub default: Value,
    pub keep: Keep,
    pub read_only: bool,
    /// Compiled into the shader, so a change prepares the graph again.
    pub rebuilds: bool,
    /// The window shows it only while each of these sibling controls has the value.
    pub requires: Vec<(String, Value)>,
}

impl ControlSpec {
    pub fn new(id: &str, label: &str, kind: ControlKind, default: Value) -> Self {
        let (id, label) = (id.to_owned(), label.to_owned());
        let keep = if kind == ControlKind::Trigger { Keep::Nowhere } else { Keep::Preset };
        let requires = Vec::new();
        Self { id, label, kind, default, keep, read_only: false, rebuilds: false, requires }
    }

    pub fn float(id: &str, label: &str, min: f32, max: f32, default: f32) -> Self {
        Self::new(id, label, ControlKind::Float { min, max }, default.into())
    }

    pub fn int(id: &str, label: &str, min: i32, max: i32, default: i32) -> Self {
        Self::new(id, label, ControlKind::Int { min, max }, (default as f32).into())
    }

    /// A number that can only be read.
    pub fn meter(id: &str, label: &str, max: f32, default: f32) -> Self {
        Self::float(id, label, 0.0, max, default).read_only()
    }

    /// A switch that can only be read.
    pub fn indicator(id: &str, label: &str) -> Self {
        Self::switch(id, label, false).read_only()
    }

    pub fn text(id: &str, label: &str, default: &str) -> Self {
        Self::new(id, label, ControlKind::Text(default.into()), Value::default())
    }

    pub fn switch(id: &str, label: &str, default: bool) -> Self {
        Self::new(id, label, ControlKind::Bool, default.into())
    }

    pub fn trigger(id: &str, label: &str) -> Self {
        Self::new(id, label, ControlKind::Trigger, Value::default())
    }

    /// The first choice is the default.
    pub fn choice<'a>(id: &str, label: &str, ids: impl IntoIterator<Item = &'a str>) -> Self {
        Self::new(id, label, ControlKind::Enum(Choice::list(ids)), Value::default())
    }

    /// A point in the unit square, with y up.
    pub fn point(id: &str, label: &str, [x, y]: [f32; 2]) -> Self {
        let kind = ControlKind::Vector { lanes: 2, min: Value::default(), max: Value([1.0; 4]) };
        Self::new(id, label, kind, Value([x, y, 0.0, 0.0]))
    }

    pub fn read_only(self) -> Self {
        Self { read_only: true, keep: Keep::Nowhere, ..self }
    }

    pub fn kept(self, keep: Keep) -> Self {
        Self { keep, ..self }
    }

    /// Some for a text control alone.
    pub fn default_text(&self) -> Option<&Arc<str>> {
        if let ControlKind::Text(text) = &self.kind { Some(text) } else { None }
    }

    pub fn type_name(&self) -> &'static str {
        match self.kind {
            ControlKind::Float { .. } => "float",
            ControlKind::Int { .. } => "int",
            ControlKind::Bool => "bool",
            ControlKind::Enum(_) => "enum",
            ControlKind::Colour => "colour",
            ControlKind::Vector { lanes: 2, .. } => "point",
            ControlKind::Vector { .. } => "vector",
            ControlKind::Trigger => "trigger",
            ControlKind::Text(_) => "text",
        }
    }

    pub fn lanes(&self) -> usize {
        match self.kind {
            ControlKind::Colour => 4,
            ControlKind::Vector { lanes, .. } => lanes.min(4),
            _ => 1,
        }
    }

    /// The values at positions 0 and 1 of a lane.
    pub fn range(&self, lane: usize) -> (f32, f32) {
        match &self.kind {
            ControlKind::Float { min, max } => (*min, *max),
            ControlKind::Int { min, max } => (*min as f32, *max as f32),
            ControlKind::Enum(choices) => (0.0, choices.len().saturating_sub(1) as f32),
            ControlKind::Vector { min, max, .. } => (min.0[lane % 4], max.0[lane % 4]),
            ControlKind::Bool | ControlKind::Colour | ControlKind::Trigger => (0.0, 1.0),
            ControlKind::Text(_) => (0.0, 0.0),
        }
    }

    pub fn is_stepped(&self) -> bool {
        matches!(self.kind, ControlKind::Int { .. } | ControlKind::Bool | ControlKind::Enum(_))
    }

    /// Where a lane of `value` lies in its range, from 0 to 1.
    pub fn position(&self, value: Value, lane: usize) -> f32 {
        let (min, max) = self.range(lane);
        if min == max { 0.0 } else { ((value.0[lane % 4] - min) / (max - min)).clamp(0.0, 1.0) }
    }

    /// `value` with one lane moved to `position`.
    pub fn at_position(&self, mut value: Value, lane: usize, position: f32) -> Value {
        let (min, max) = self.range(lane);
        value.0[lane % 4] = min * (1.0 - position) + max * position;
        self.clamp(value)
    }

    pub fn clamp(&self, value: Value) -> Value {
        Value(std::array::from_fn(|lane| {
            let (a, b) = self.range(lane);
            let number = value.0[lane].max(a.min(b)).min(a.max(b));
            match lane < self.lanes() {
                true if self.is_stepped() => number.round(),
                true => number,
                false => 0.0,
            }
        }))
    }

    pub fn chosen(&self, value: Value) -> Option<&Choice> {
        let ControlKind::Enum(choices) = &self.kind else { return None };
        choices.get(usize::try_from(value.number() as i64).ok()?)
    }

    /// The value after `change`, or what to give in its place.
    pub fn changed(&self, value: Value, change: &Change) -> Result<Value, String> {
        let (min, max) = self.range(0);
        match *change {
            Change::Value(Value(lanes)) if lanes.iter().all(|lane| lane.is_finite()) => {
                Ok(self.clamp(Value(lanes)))
            }
            Change::Position { lane, position } if position.is_finite() && lane < self.lanes() => {
                Ok(self.at_position(value, lane, position.clamp(0.0, 1.0)))
            }
            Change::Value(_) | Change::Position { .. } => Err(self.wants()),
            Change::Raw(ref written) => self.read(written),
            Change::Step(steps) if self.is_stepped() => {
                let moved = value.number() + steps as f32;
                Ok(self.clamp(match self.kind {
                    ControlKind::Int { .. } => moved.into(),
                    _ => moved.rem_euclid(max + 1.0).into(),
                }))
            }
            Change::Step(steps) => Ok(self.at_position(
                value,
                0,
                self.position(value, 0) + steps as f32 / STEPS_IN_RANGE,
            )),
            Change::Toggle => Ok(self.at_position(value, 0, f32::from(value.number() == min))),
            Change::Fire => Ok(self.at_position(value, 0, 1.0)),
            Change::Reset => Ok(self.default),
        }
    }

    /// Reads a value in the control's own unit, as files and `--set` give it, or says what to give.
    pub fn read(&self, written: &RawValue) -> Result<Value, String> {
        let text = written.as_str().map(str::trim);
        let value = match &self.kind {
            ControlKind::Bool | ControlKind::Trigger => {
                truth(written).map(Value::from).or_else(|| lanes_of(written, 1, 1))
            }
            ControlKind::Enum(choices) => {
                let word = text.map_or_else(|| written.to_string(), str::to_owned);
                let number = lanes_of(written, 1, 1).map(|value| f64::from(value.number()));
                let index = (choices.iter().position(|choice| choice.id == word))
                    .or_else(|| {
                        choices
                            .iter()
                            .position(|c| same_key(&c.id, &word) || same_key(&c.label, &word))
                    })
                    .or_else(|| choices.iter().position(|choice| Some(choice.number) == number));
                let hint = || suggest(&word, choices.iter().map(|choice| choice.id.as_str()));
                Some((index.ok_or_else(hint)? as f32).into())
            }
            ControlKind::Text(_) => None,
            ControlKind::Colour => text.and_then(hex_colour).or_else(|| lanes_of(written, 3, 4)),
            _ => lanes_of(written, self.lanes(), self.lanes()),
        };
        value.map(|value| self.clamp(value)).ok_or_else(|| self.wants())
    }

    /// The form that [`Self::read`] takes back.
    pub fn write(&self, value: Value) -> RawValue {
        // Through text, so that 0.1 is not saved as 0.10000000149.
        let short =
            |lane: &f32| RawValue::from(lane.to_string().parse::<f64>().unwrap_or_default());
        let bytes = value.0.map(|lane| (lane * 255.0).round() as u8);
        match &self.kind {
            ControlKind::Float { .. } => short(&value.number()),
            ControlKind::Int { .. } => (value.number() as i64).into(),
            ControlKind::Bool | ControlKind::Trigger => value.is_on().into(),
            ControlKind::Enum(_) => self.chosen(value).map(|choice| choice.id.as_str()).into(),
            ControlKind::Text(default) => (**default).into(),
            ControlKind::Colour if bytes.map(|byte| f32::from(byte) / 255.0) == value.0 => {
                let used = if bytes[3] == 255 { 3 } else { 4 };
                let digits: String =
                    bytes[..used].iter().map(|byte| format!("{byte:02x}")).collect();
                format!("#{digits}").into()
            }
            _ => value.0[..self.lanes()].iter().map(short).collect(),
        }
    }

    fn wants(&self) -> String {
        let (min, max) = self.range(0);
        match self.kind {
            ControlKind::Bool | ControlKind::Trigger => "Give true or false.".into(),
            ControlKind::Colour => {
                "Give a colour in quotes, as \"#ff5900\", or as [1, 0.35, 0].".into()
            }
            ControlKind::Text(_) => "Give text.".into(),
            ControlKind::Vector { lanes, .. } => format!("Give a list of {lanes} numbers."),
            _ => format!("Give a number from {min} to {max}."),
        }
    }
}

/// Numbers from a number, a list, or text such as `0.5,0.2`. Lanes that are not given are 1.
fn lanes_of(written: &RawValue, fewest: usize, most: usize) -> Option<Value> {
    let number = |item: &RawValue| item.as_f64().or_else(|| item.as_str()?.trim().parse().ok());
    let numbers: Option<Vec<f64>> = match written {
        RawValue::Array(items) => items.iter().map(number).collect(),
        RawValue::String(text) => {
            text.trim_matches(['[', ']', ' ']).split(',').map(|part| number(&part.into())).collect()
        }
        other => number(other).map(|number| vec![number]),
    };
    let numbers = numbers.filter(|numbers| (fewest..=most).contains(&numbers.len()))?;
    let lanes = std::array::from_fn(|lane| numbers.get(lane).map_or(1.0, |&number| number as f32));
    lanes.iter().all(|lane: &f32| lane.is_finite()).then_some(Value(lanes))
}

fn hex_colour(text: &str) -> Option<Value> {
    let digits = text.trim_start_matches('#').chars().map(|c| c.to_digit(16));
    let digits: Vec<u32> = digits.collect::<Option<_>>()?;
    let bytes: Vec<u32> = match digits.len() {
        3 | 4 => digits.iter().map(|digit| digit * 17).collect(),
        6 | 8 => digits.chunks(2).map(|pair| pair[0] * 16 + pair[1]).collect(),
        _ => return None,
    };
    Some(Value(std::array::from_fn(|lane| {
        bytes.get(lane).map_or(1.0, |&byte| byte as f32 / 255.0)
    })))
}
