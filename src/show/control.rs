//! A control's state: where the performer left it, and where modulation has it.

use std::sync::Arc;

use super::{Change, ControlKind, ControlSpec, ParamId, Show, Value};
use crate::files::RawValue;

/// The most that a text control holds.
pub const MAX_TEXT_CHARS: usize = 1000;

#[derive(Clone, Debug)]
pub struct Control {
    pub spec: Arc<ControlSpec>,
    /// Where the performer left it.
    pub value: Value,
    /// The words of a text control, which has no other value.
    pub text: Option<Arc<str>>,
    /// Where modulation has it this frame.
    pub modulated: Option<Value>,
    /// A trigger's presses are counted, so that none is lost between two frames.
    pub presses: u32,
}

impl Control {
    pub fn new(spec: ControlSpec) -> Self {
        let (value, text) = (spec.default, spec.default_text().cloned());
        Self { value, text, modulated: None, presses: 0, spec: Arc::new(spec) }
    }

    /// What the picture follows.
    pub fn live(&self) -> Value {
        self.modulated.unwrap_or(self.value)
    }

    pub fn is_default(&self) -> bool {
        self.value == self.spec.default && self.text.as_ref() == self.spec.default_text()
    }

    /// As a file holds it.
    pub fn raw(&self) -> RawValue {
        self.text.as_deref().map_or_else(|| self.spec.write(self.value), RawValue::from)
    }

    pub(super) fn reset(&mut self) {
        (self.value, self.text) = (self.spec.default, self.spec.default_text().cloned());
    }

    /// Returns whether anything happened, or else what to give in place of `change`.
    pub(super) fn change(&mut self, change: &Change) -> Result<bool, String> {
        match (&self.text, change) {
            (_, Change::Raw(raw)) => self.set_raw(raw),
            (None, _) => self.spec.changed(self.value, change).map(|value| self.take(value)),
            (Some(_), Change::Reset) => {
                self.reset();
                Ok(true)
            }
            (Some(_), _) => Err("Give text.".into()),
        }
    }

    pub(super) fn set_raw(&mut self, raw: &RawValue) -> Result<bool, String> {
        if self.text.is_none() {
            return self.spec.read(raw).map(|value| self.take(value));
        }
        self.text = Some(read_text(raw)?);
        Ok(true)
    }

    /// Returns whether anything happened: letting go of a trigger does nothing.
    pub(super) fn take(&mut self, value: Value) -> bool {
        if self.spec.kind != ControlKind::Trigger {
            self.value = value;
            return true;
        }
        let pressed = value.number() > 0.0;
        self.presses = self.presses.wrapping_add(pressed.into());
        pressed
    }
}

/// The words for a text control. A year or a countdown arrives as a number, and is its digits.
pub fn read_text(raw: &RawValue) -> Result<Arc<str>, String> {
    let text = match raw {
        RawValue::Null => String::new(),
        RawValue::String(text) => text.replace("\r\n", "\n").replace('\r', "\n"),
        RawValue::Number(number) => match number.as_f64().filter(|_| number.is_f64()) {
            // OSC's floats have 32 bits, and 0.1 must not be shown as 0.10000000149.
            Some(float) if f64::from(float as f32) == float => (float as f32).to_string(),
            _ => number.to_string(),
        },
        RawValue::Bool(word) => word.to_string(),
        RawValue::Array(_) | RawValue::Object(_) => return Err("Give text, in quotes.".into()),
    };
    match text.chars().count() {
        length if length > MAX_TEXT_CHARS => {
            Err(format!("Text has at most {MAX_TEXT_CHARS} characters, and this has {length}."))
        }
        _ => Ok(text.into()),
    }
}

/// A value as an error message shows it: a long one is cut short.
pub(super) fn abridged(raw: &RawValue) -> String {
    const MOST_CHARS: usize = 60;
    let whole = raw.to_string();
    match whole.char_indices().nth(MOST_CHARS) {
        Some((end, _)) => format!("{}…", &whole[..end]),
        None => whole,
    }
}

/// Tells a thread when a trigger has been pressed.
#[derive(Default)]
pub struct Presses(u32);

impl Presses {
    /// False in a show that lacks the trigger, as one with no fault rehearsal does.
    pub fn is_new(&mut self, show: &Show, trigger: ParamId) -> bool {
        show.control(&trigger).is_some_and(|control| {
            std::mem::replace(&mut self.0, control.presses) != control.presses
        })
    }
}
