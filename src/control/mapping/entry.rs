//! One line of `bindings:`, as it is written, and its checks.

use std::time::Duration;

use indexmap::IndexMap;
use serde::Deserialize;

use super::{
    Argument, Binding, Channel, Curve, Encoding, Input, Led, Mode, OscSource, Source, Takeover,
    Target,
};
use crate::control::address;
use crate::control::midi::wide;
use crate::files::{Document, KeyPath, RawValue, same_key, truth};
use crate::report::{Report, suggest};

const MAX_SMOOTH_MS: f64 = 60_000.0;

/// What the top of the file says for all its bindings.
pub struct Defaults {
    pub channel: Option<Channel>,
    pub takeover: Takeover,
    pub feedback: bool,
    pub leds: IndexMap<String, LedKeys>,
}

#[derive(Clone, Default, Deserialize)]
pub struct LedKeys {
    on: Option<u8>,
    off: Option<u8>,
    channel: Option<String>,
}

#[derive(Deserialize)]
pub struct Entry {
    note: Option<u32>,
    cc: Option<u32>,
    cc14: Option<u32>,
    nrpn: Option<u32>,
    bend: Option<bool>,
    pressure: Option<bool>,
    key_pressure: Option<u32>,
    program: Option<String>,
    channel: Option<String>,
    osc: Option<String>,
    argument: Option<usize>,
    #[serde(rename = "match")]
    matching: Option<IndexMap<String, RawValue>>,
    to: Option<RawValue>,
    shift: Option<String>,
    #[serde(rename = "layer")]
    shift_layer: Option<String>,
    mode: Option<Mode>,
    relative: Option<String>,
    takeover: Option<Takeover>,
    input: Option<[f64; 2]>,
    range: Option<[f64; 2]>,
    invert: Option<bool>,
    curve: Option<String>,
    smooth_ms: Option<f64>,
    step: Option<f64>,
    value: Option<RawValue>,
    led: Option<RawValue>,
    also: Option<bool>,
}

pub fn fault(message: impl Into<String>, hint: impl Into<String>) -> Report {
    Report::error("ERR_MAPPING", message).hint(hint)
}

fn require(holds: bool, message: &str, hint: &str) -> Result<(), Report> {
    if holds { Ok(()) } else { Err(fault(message, hint)) }
}

fn named<T: Copy>(key: &str, word: &str, names: &[(&'static str, T)]) -> Result<T, Report> {
    let found = names.iter().find(|(name, _)| same_key(name, word));
    found.map(|(_, value)| *value).ok_or_else(|| {
        fault(
            format!("`{word}` is no kind of `{key}`"),
            suggest(word, names.iter().map(|(name, _)| *name)),
        )
    })
}

pub fn channel(written: Option<&str>, default: Option<Channel>) -> Result<Option<Channel>, Report> {
    match written.map(str::trim) {
        None => Ok(default),
        Some(word) if same_key(word, "any") => Ok(None),
        Some(word) => word.parse().ok().and_then(Channel::numbered).map(Some).ok_or_else(|| {
            fault(
                format!("there is no channel {word}"),
                "Channels count from 1 to 16. Or write `any`.",
            )
        }),
    }
}

fn up_to(key: &str, number: u32, max: u16) -> Result<u16, Report> {
    let fitting = u16::try_from(number).ok().filter(|&number| number <= max);
    fitting.ok_or_else(|| {
        fault(format!("there is no `{key}` {number}"), format!("Write a number from 0 to {max}."))
    })
}

/// Arguments count from 1 in a file.
fn argument_index(number: Option<usize>) -> Result<usize, Report> {
    let index = number.and_then(|number| number.checked_sub(1));
    index.ok_or_else(|| fault("that is not the number of an argument", "Arguments count from 1."))
}

impl Entry {
    /// One binding for each target.
    pub fn bindings(
        self,
        entry: usize,
        defaults: &Defaults,
        document: &Document,
        path: &KeyPath,
    ) -> Result<Vec<Binding>, Report> {
        let source = self.source(defaults)?;
        let relative = self
            .relative
            .as_deref()
            .map(|word| named("relative", word, &Encoding::NAMED))
            .transpose()?;
        let mode = self.mode.or(match (&self.value, self.step, relative) {
            (Some(_), ..) => Some(Mode::Set),
            (None, Some(_), None) => Some(Mode::Step),
            _ => None,
        });
        let smooth_ms = self.smooth_ms.unwrap_or(0.0);
        let has_ends = |ends: Option<[f64; 2]>| ends.is_none_or(|[low, high]| low != high);
        let turns =
            matches!(source, Source::Midi(Input::Cc(_) | Input::Note(_), _)) && mode.is_none();
        require(
            relative.is_none() || turns,
            "`relative` is for a `cc` with no `mode` or `value`",
            "Take one of them out.",
        )?;
        require(
            mode != Some(Mode::Set) || self.value.is_some(),
            "`mode: set` has nothing to set",
            "Add `value:`.",
        )?;
        require(
            self.step != Some(0.0),
            "a `step` of 0 goes nowhere",
            "Write how far one step moves the control.",
        )?;
        require(
            has_ends(self.range) && has_ends(self.input),
            "both ends are the same",
            "Write two different numbers.",
        )?;
        require(
            (0.0..=MAX_SMOOTH_MS).contains(&smooth_ms),
            "`smooth_ms` is out of range",
            "Write 0 to 60000.",
        )?;

        let follows = relative.is_none()
            && !source.is_key()
            && mode.is_none_or(|mode| mode == Mode::Absolute);
        let takeover = self.takeover.or(follows.then_some(defaults.takeover)).unwrap_or_default();
        let binding = Binding {
            entry,
            shift_layer: self.shift_layer.as_deref().map(shift_layer_name),
            mode,
            relative,
            takeover,
            input: self.input,
            range: self.range,
            invert: self.invert.unwrap_or(false),
            curve: self.curve()?,
            smooth: Duration::from_secs_f64(smooth_ms / 1000.0),
            step: self.step,
            value: self.value.clone(),
            led: self.led(defaults, || document.decode_at(&path.key("led")))?,
            also: self.also.unwrap_or(false),
            ..Binding::plain(source, Target::Nothing)
        };
        Ok(self
            .targets()?
            .into_iter()
            .map(|target| Binding { target, ..binding.clone() })
            .collect())
    }

    fn source(&self, defaults: &Defaults) -> Result<Source, Report> {
        let seven_bits = |key, number: Option<u32>, max, input: fn(u8) -> Input| {
            number.map(|number| up_to(key, number, max).map(|number| input(number as u8)))
        };
        let program = |word: &str| match word.trim().parse() {
            Ok(number) => {
                up_to("program", number, 127).map(|number| Input::Program(Some(number as u8)))
            }
            Err(_) => named("program", word, &[("any", Input::Program(None))]),
        };
        let inputs = [
            seven_bits("note", self.note, 127, Input::Note),
            seven_bits("cc", self.cc, 127, Input::Cc),
            seven_bits("cc14", self.cc14, u16::from(wide::FINE_OFFSET) - 1, Input::Cc14),
            seven_bits("key_pressure", self.key_pressure, 127, Input::KeyPressure),
            self.nrpn.map(|number| up_to("nrpn", number, wide::MAX).map(Input::Nrpn)),
            self.bend.filter(|&on| on).map(|_| Ok(Input::Bend)),
            self.pressure.filter(|&on| on).map(|_| Ok(Input::Pressure)),
            self.program.as_deref().map(program),
        ];
        let inputs: Vec<Input> = inputs.into_iter().flatten().collect::<Result<_, _>>()?;
        match (&inputs[..], &self.osc) {
            (&[input], None) => {
                let plain = self.argument.is_none() && self.matching.is_none();
                require(plain, "`argument` and `match` are for `osc` bindings", "Take them out.")?;
                Ok(Source::Midi(input, channel(self.channel.as_deref(), defaults.channel)?))
            }
            ([], Some(address)) => self.osc_source(address.trim()).map(Source::Osc),
            _ => Err(fault(
                "a binding needs exactly one source",
                "Give it one of note, cc, cc14, nrpn, bend, pressure, key_pressure, program or osc.",
            )),
        }
    }

    fn osc_source(&self, address: &str) -> Result<OscSource, Report> {
        require(address.starts_with('/'), "that is not an OSC address", "Begin it with a slash.")?;
        let wanted = |(number, value): (&String, &RawValue)| {
            let value = Argument::from_written(value).ok_or_else(|| {
                fault(
                    "`match` can compare only numbers and text",
                    "Write it as in `match: { 1: 0 }`.",
                )
            })?;
            Ok((argument_index(number.trim().parse().ok())?, value))
        };
        Ok(OscSource {
            address: address.to_owned(),
            argument: self.argument.map(|number| argument_index(Some(number))).transpose()?,
            matching: self.matching.iter().flatten().map(wanted).collect::<Result<_, Report>>()?,
        })
    }

    fn targets(&self) -> Result<Vec<Target>, Report> {
        let hint =
            "Give it `to:` with an address or a list of them, or `shift:` with a layer's name.";
        let target = |written: &RawValue| match written.as_str().map(str::trim) {
            Some(word) if same_key(word, "none") => Ok(Target::Nothing),
            Some(written) => address::check(written).map(Target::Control),
            None => Err(fault(format!("{written} is not an address"), hint)),
        };
        match (&self.to, &self.shift) {
            (Some(RawValue::Array(list)), None) if !list.is_empty() => {
                list.iter().map(target).collect()
            }
            (Some(one), None) => Ok(vec![target(one)?]),
            (None, Some(shift_layer)) => Ok(vec![Target::Shift(shift_layer_name(shift_layer))]),
            _ => Err(fault("a binding needs either `to` or `shift`", hint)),
        }
    }

    fn curve(&self) -> Result<Curve, Report> {
        const NAMED: [(&str, Curve); 4] = [
            ("linear", Curve::Power(1.0)),
            ("exp", Curve::Power(2.0)),
            ("log", Curve::Power(0.5)),
            ("s", Curve::S),
        ];
        let word = self.curve.as_deref().unwrap_or("linear");
        let Ok(power) = word.trim().parse::<f64>() else { return named("curve", word, &NAMED) };
        require(
            (0.05..=20.0).contains(&power),
            "the curve's power is out of range",
            "Write 0.05 to 20.",
        )?;
        Ok(Curve::Power(power))
    }

    fn led(
        &self,
        defaults: &Defaults,
        inline: impl FnOnce() -> Result<LedKeys, Report>,
    ) -> Result<Option<Led>, Report> {
        let style = |word: &str| {
            defaults
                .leds
                .iter()
                .find(|(name, _)| same_key(name, word))
                .map(|(_, keys)| keys.clone())
        };
        let keys = match &self.led {
            None => defaults.feedback.then(LedKeys::default),
            Some(RawValue::Object(_)) => Some(inline()?),
            Some(written) => match (written.as_str().and_then(style), truth(written)) {
                (Some(keys), _) => Some(keys),
                (None, Some(on)) => on.then(LedKeys::default),
                (None, None) => {
                    let names = defaults.leds.keys().map(String::as_str).chain(["true", "false"]);
                    let hint = suggest(written.as_str().unwrap_or_default(), names);
                    return Err(fault(format!("`leds` has no {written}"), hint));
                }
            },
        };
        let Some(LedKeys { on, off, channel: written }) = keys else { return Ok(None) };
        let (on, off) = (on.unwrap_or(127), off.unwrap_or(0));
        require(on.max(off) <= 127, "a light's value is out of range", "Write 0 to 127.")?;
        Ok(Some(Led { on, off, channel: channel(written.as_deref(), None)? }))
    }
}

fn shift_layer_name(written: &str) -> String {
    written.trim().to_lowercase()
}
