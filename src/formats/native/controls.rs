//! Controls: what the performer sees of each, and what a shader gets.

use std::sync::Arc;

use super::builder::{Builder, Dialect};
use super::definition::{ControlDef, ValueType, Widget};
use super::values::{Named, Numbers, constant};
use crate::files::{KeyPath, RawValue, same_key};
use crate::formats::formula;
use crate::graph::{Expr, Operator};
use crate::report::{Report, suggest};
use crate::shader::wgsl;
use crate::show::{Choice, ControlKind, ControlSpec, Value, read_text};

/// Choices that any definition can name with `enum`, each numbered from 0.
const GLOBAL_ENUMS: [(&str, &[&str]); 5] = [
    ("interpolation", &["nearest", "linear", "hermite", "cubic"]),
    ("wrapMode", &["clamp", "repeat", "mirror"]),
    ("channel", &["r", "g", "b", "a"]),
    ("color", &["mono", "rgb", "hsv"]),
    ("oscType", &["sine", "linear", "sawtooth", "sawtoothInv", "square", "noise1d", "noise2d"]),
];

impl Builder<'_> {
    pub(super) fn read_controls(&mut self) -> Result<(), Report> {
        let globals = KeyPath::top().key("globals");
        let top = match self.document.at(&globals) {
            RawValue::Null => KeyPath::top().key("controls"),
            _ => globals,
        };
        for (id, control) in &self.definition.controls {
            self.add_control(&top.key(id), id, control)?;
        }
        for (id, control) in &self.definition.controls {
            for (other, written) in &control.requires {
                let path = top.key(id).key("requires").key(other);
                let spec = &self.graph.manifest.controls[self.control_index(&path, other)?];
                let required = (spec.id.clone(), self.control_value(&path, spec, written)?);
                let controls = &mut self.graph.manifest.controls;
                if let Some(spec) = controls.iter_mut().find(|spec| spec.id == *id) {
                    spec.requires.push(required);
                }
            }
        }
        Ok(())
    }

    fn add_control(&mut self, path: &KeyPath, id: &str, def: &ControlDef) -> Result<(), Report> {
        self.check_name(path, id)?;
        let declared = def.r#type.unwrap_or(ValueType::Float);
        if matches!(declared, ValueType::Mat3 | ValueType::Mat4) {
            // No knob suits a matrix, so only a script changes it.
            let named = self.typed_value(&path.key("default"), declared, &def.default)?;
            let named = self.settable(id, named);
            self.controls.insert(id.to_owned(), named);
            return Ok(());
        }
        if declared == ValueType::Text {
            return self.add_text_control(path, id, def);
        }
        let mut spec = self.control_spec(path, id, def)?;
        let index = self.graph.manifest.controls.len();
        let mut value = Expr::Control(index);
        let mut ty = declared;
        match &spec.kind {
            ControlKind::Colour => {
                ty = if def.alpha || ty == ValueType::Vec4 {
                    ValueType::Vec4
                } else {
                    ValueType::Vec3
                };
                if self.graph.manifest.hints.linear {
                    value = Expr::Linear(Box::new(value));
                }
            }
            ControlKind::Enum(choices) => {
                let whole = choices.iter().all(|choice| choice.number.fract() == 0.0);
                ty = def.r#type.filter(|_| ty != ValueType::Enum).unwrap_or(match whole {
                    true => ValueType::Int,
                    false => ValueType::Float,
                });
                self.declare_choices(id, choices, ty);
            }
            ControlKind::Float { .. } if let Some(step) = def.step.filter(|step| *step > 0.0) => {
                let (origin, step) = (Expr::number(spec.default.number()), Expr::number(step));
                let offset = value.with(Operator::Subtract, origin.clone());
                let steps = formula::round(offset.with(Operator::Divide, step.clone()));
                value = steps.with(Operator::Multiply, step).with(Operator::Add, origin);
            }
            _ => {}
        }
        if let Some(name) = &def.define {
            spec.rebuilds = true;
            self.declare_define(&path.key("define"), name, &spec)?;
        }
        let travels = matches!(spec.kind, ControlKind::Float { .. }).then_some(index);
        self.controls.insert(id.to_owned(), Named { ty, numbers: Numbers::Lanes(value), travels });
        self.graph.manifest.controls.push(spec);
        Ok(())
    }

    /// Shaders and formulas are not told of it, so its words can never become code.
    fn add_text_control(
        &mut self,
        path: &KeyPath,
        id: &str,
        def: &ControlDef,
    ) -> Result<(), Report> {
        if def.define.is_some() {
            let hint =
                "Remove it. A texture or `typeset` shows the words, and a script can read them.";
            return Err(self.fault(
                &path.key("define"),
                "ERR_SCHEMA",
                "text cannot be compiled in",
                hint,
            ));
        }
        let words = read_text(&def.default).map_err(|hint| {
            let message = format!("`{id}` cannot start with this");
            self.fault(&path.key("default"), "ERR_UNIFORM_COERCE", message, hint)
        })?;
        self.graph.manifest.controls.push(ControlSpec::text(id, &label_of(id, def), &words));
        Ok(())
    }

    fn control_spec(
        &self,
        path: &KeyPath,
        id: &str,
        def: &ControlDef,
    ) -> Result<ControlSpec, Report> {
        let ty = def.r#type.unwrap_or(ValueType::Float);
        let kind = match (ty, def.ui.control) {
            _ if ty == ValueType::Enum || def.r#enum.is_some() || !def.choices.is_null() => {
                ControlKind::Enum(self.choices(path, def)?)
            }
            (ValueType::Trigger, _) => ControlKind::Trigger,
            (ValueType::Bool, _) => ControlKind::Bool,
            (ValueType::Int | ValueType::Uint, Some(Widget::Checkbox)) => ControlKind::Bool,
            (ValueType::Colour, _) => ControlKind::Colour,
            (ValueType::Vec3 | ValueType::Vec4, Some(Widget::Color)) => ControlKind::Colour,
            _ => self.ranged_kind(path, def, ty)?,
        };
        let mut spec = ControlSpec::new(id, &label_of(id, def), kind, Value::default());
        spec.default = match (&def.default, &spec.kind) {
            (RawValue::Null, ControlKind::Colour) => Value([1.0; 4]),
            (RawValue::Null, _) => spec.clamp(Value::default()),
            (written, _) => self.control_value(&path.key("default"), &spec, written)?,
        };
        Ok(spec)
    }

    fn ranged_kind(
        &self,
        path: &KeyPath,
        def: &ControlDef,
        ty: ValueType,
    ) -> Result<ControlKind, Report> {
        let lanes = ty.shape().1;
        let open =
            ControlKind::Vector { lanes, min: Value([f32::MIN; 4]), max: Value([f32::MAX; 4]) };
        let open = ControlSpec::new("", "", open, Value::default());
        let default = open.read(&def.default).ok();
        let (mut min, mut max) = (Value::default(), Value::default());
        for lane in 0..lanes {
            let given = |ends: &[f32]| ends.get(lane).or(ends.last()).copied();
            let usual = default.map(|default| default.0[lane]);
            // An end that is left out makes room for the default.
            let room =
                usual.map_or(0.0, |usual| if usual.abs() > 1.0 { usual * 2.0 } else { usual });
            let below = given(&def.max).filter(|max| *max <= 0.0).map_or(0.0, |max| max - 1.0);
            let low = given(&def.min).unwrap_or(room.min(below));
            let high = given(&def.max).unwrap_or(room.max(low.max(0.0) + 1.0));
            if !(low <= high && (high - low).is_finite()) || ty == ValueType::Uint && low < 0.0 {
                let message = format!("the range from {low} to {high} is not possible");
                let hint = "Give a `min` below the `max`, and for a uint not below 0.";
                return Err(self.fault(&path.key("min"), "ERR_SCHEMA", message, hint));
            }
            let outside = usual.filter(|usual| !(low..=high).contains(usual));
            if let Some(usual) = outside.filter(|_| self.dialect == Dialect::Native) {
                let message = format!("{usual} is outside the range from {low} to {high}");
                let hint = "Change the `default`, the `min` or the `max`.";
                return Err(self.fault(&path.key("default"), "ERR_UNIFORM_COERCE", message, hint));
            }
            (min.0[lane], max.0[lane]) =
                (low.min(usual.unwrap_or(low)), high.max(usual.unwrap_or(high)));
        }
        Ok(match ty {
            ValueType::Float => ControlKind::Float { min: min.number(), max: max.number() },
            _ if lanes > 1 => ControlKind::Vector { lanes, min, max },
            _ => ControlKind::Int { min: min.number() as i32, max: max.number() as i32 },
        })
    }

    fn choices(&self, path: &KeyPath, def: &ControlDef) -> Result<Arc<[Choice]>, Report> {
        if let Some(name) = &def.r#enum {
            let found = GLOBAL_ENUMS.iter().find(|(known, _)| same_key(known, name));
            return found.map(|(_, ids)| Choice::list(ids.iter().copied())).ok_or_else(|| {
                let hint = suggest(name, GLOBAL_ENUMS.map(|(known, _)| known));
                let message = format!("there is no global enum `{name}`");
                self.fault(&path.key("enum"), "ERR_ENUM_INVALID", message, hint)
            });
        }
        let choice = |id: &str, number| Choice { id: id.into(), label: label_for(id), number };
        let choices: Option<Arc<[Choice]>> = match &def.choices {
            RawValue::Array(items) => (0..)
                .zip(items)
                .map(|(index, item)| match item {
                    RawValue::String(id) => Some(choice(id, index.into())),
                    _ => Some(choice(&item.to_string(), item.as_f64()?)),
                })
                .collect(),
            RawValue::Object(items) => {
                items.iter().map(|(id, number)| Some(choice(id, number_of(number)?))).collect()
            }
            _ => None,
        };
        choices.filter(|choices| !choices.is_empty()).ok_or_else(|| {
            let hint = "Give `choices: [disc, box]`, or a number for each: `{ disc: 0, box: 1 }`.";
            self.fault(&path.key("choices"), "ERR_ENUM_INVALID", "the choices cannot be read", hint)
        })
    }

    /// The number of the default, if `def` has choices.
    pub(super) fn chosen_number(
        &self,
        path: &KeyPath,
        def: &ControlDef,
    ) -> Result<Option<f64>, Report> {
        if def.r#enum.is_none() && def.choices.is_null() {
            return Ok(None);
        }
        let spec = self.control_spec(path, "the uniform", def)?;
        Ok(spec.chosen(spec.default).map(|choice| choice.number))
    }

    pub(super) fn control_value(
        &self,
        path: &KeyPath,
        spec: &ControlSpec,
        written: &RawValue,
    ) -> Result<Value, Report> {
        spec.read(written).map_err(|hint| {
            let is_enum = matches!(spec.kind, ControlKind::Enum(_));
            let code = if is_enum { "ERR_ENUM_INVALID" } else { "ERR_UNIFORM_COERCE" };
            self.fault(path, code, format!("`{}` cannot be {written}", spec.id), hint)
        })
    }

    fn declare_choices(&mut self, id: &str, choices: &[Choice], ty: ValueType) {
        for choice in choices {
            let name = format!("{id}_{}", choice.id).to_uppercase();
            let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
            let text = format!("const {name} = {}({});", ty.shape().0, choice.number);
            self.declarations.insert(name, text);
        }
    }

    fn declare_define(
        &mut self,
        path: &KeyPath,
        name: &str,
        spec: &ControlSpec,
    ) -> Result<(), Report> {
        let current = self.context.values.get(&spec.id).and_then(|value| spec.read(value).ok());
        let value = current.unwrap_or(spec.default);
        let written: RawValue = match (&spec.kind, spec.chosen(value)) {
            (_, Some(choice)) if choice.number.fract() == 0.0 => (choice.number as i64).into(),
            (_, Some(choice)) => choice.number.into(),
            _ if spec.lanes() == 1 => spec.write(value),
            _ => RawValue::Null,
        };
        let text = constant(name, &written).filter(|_| wgsl::is_name(name)).ok_or_else(|| {
            let hint = "Give a name that WGSL allows, on a control that is one number.";
            self.fault(path, "ERR_SCHEMA", "this cannot be a constant", hint)
        })?;
        self.declarations.insert(name.to_owned(), text);
        Ok(())
    }
}

/// A number, with or without quotes.
pub fn number_of(written: &RawValue) -> Option<f64> {
    let number = written.as_f64().or_else(|| written.as_str()?.trim().parse().ok());
    number.filter(|number| number.is_finite())
}

fn label_of(id: &str, def: &ControlDef) -> String {
    def.label.as_ref().or(def.ui.label.as_ref()).cloned().unwrap_or_else(|| label_for(id))
}

/// `line_width` is shown as "Line width".
fn label_for(id: &str) -> String {
    let mut letters = id.chars().map(|c| if c == '_' { ' ' } else { c });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
