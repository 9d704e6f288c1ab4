//! Named numbers: the engine's own, uniforms, and the formulas and conditions that read them.

use super::builder::Builder;
use super::controls::number_of;
use super::definition::{Condition, ControlDef, Map, PassDef, ValueType};
use crate::files::{KeyPath, RawValue, same_key, truth};
use crate::formats::formula::{self, not};
use crate::graph::{Builtin, Expr, Operator, Variable, limits};
use crate::report::{Report, suggest};
use crate::show::{ControlKind, ControlSpec, Signal, Value};

const MAX_CONDITIONS: usize = 32;

/// The members of `frame`: name, type, source and first lane.
pub const FRAME: [(&str, ValueType, Builtin, usize); 17] = [
    ("time", ValueType::Float, Builtin::Time, 0),
    ("delta", ValueType::Float, Builtin::Delta, 0),
    ("real_delta", ValueType::Float, Builtin::RealDelta, 0),
    ("number", ValueType::Uint, Builtin::Frame, 0),
    ("resolution", ValueType::Point, Builtin::OutputSize, 0),
    ("size", ValueType::Point, Builtin::TargetSize, 0),
    ("aspect", ValueType::Float, Builtin::OutputSize, 3),
    ("iteration", ValueType::Uint, Builtin::Iteration, 0),
    ("amount", ValueType::Float, Builtin::Amount, 0),
    ("progress", ValueType::Float, Builtin::Amount, 0),
    ("quality", ValueType::Float, Builtin::Quality, 0),
    ("on_layer", ValueType::Float, Builtin::OnLayer, 0),
    ("scene_linear", ValueType::Float, Builtin::SceneHints, 0),
    ("bloom_strength", ValueType::Float, Builtin::SceneHints, 1),
    ("bloom_threshold", ValueType::Float, Builtin::SceneHints, 2),
    ("mouse", ValueType::Vec4, Builtin::Pointer, 0),
    ("date", ValueType::Vec4, Builtin::Date, 0),
];

/// More names for them, in formulas and in uniforms that a shader declares itself.
const OTHER_NAMES: [(&str, Builtin, usize); 4] = [
    ("frame", Builtin::Frame, 0),
    ("deltaTime", Builtin::Delta, 0),
    ("width", Builtin::OutputSize, 0),
    ("height", Builtin::OutputSize, 1),
];

#[derive(Clone)]
pub enum Numbers {
    Lanes(Expr),
    /// By index in the graph's variables.
    Variable(usize),
    List(Vec<Expr>),
}

impl Numbers {
    /// Up to four of them, from the `first`.
    pub fn starting_at(&self, first: usize) -> Expr {
        match self {
            Self::Lanes(lanes) if first == 0 => lanes.clone(),
            Self::Lanes(lanes) => Expr::Vector((first..4).map(|n| lanes.clone().lane(n)).collect()),
            &Self::Variable(index) => Expr::Variable { index, first },
            Self::List(list) => Expr::Vector(list.iter().skip(first).take(4).cloned().collect()),
        }
    }
}

/// A control or a uniform.
#[derive(Clone)]
pub struct Named {
    pub ty: ValueType,
    pub numbers: Numbers,
    /// For a float control, its index.
    pub travels: Option<usize>,
}

/// The engine's value of this name.
pub fn engine_value(name: &str) -> Option<Expr> {
    let frame = FRAME.iter().map(|&(name, _, builtin, lane)| (name, builtin, lane));
    match frame.chain(OTHER_NAMES).find(|(known, ..)| *known == name) {
        Some((_, Builtin::Pointer, _)) => Some(crate::formats::mouse::shadertoy()),
        Some((_, builtin, 0)) => Some(builtin.into()),
        Some((_, builtin, lane)) => Some(Expr::from(builtin).lane(lane)),
        None => Signal::named(name).map(Expr::Signal),
    }
}

/// The WGSL that declares a define. Text is a WGSL expression.
pub fn constant(name: &str, value: &RawValue) -> Option<String> {
    match value {
        RawValue::String(text) => Some(format!("const {name} = {text};")),
        RawValue::Number(_) | RawValue::Bool(_) => Some(format!("const {name} = {value};")),
        _ => None,
    }
}

impl Builder<'_> {
    pub(super) fn read_uniforms(&mut self) -> Result<(), Report> {
        for (name, written) in &self.definition.uniforms {
            let path = KeyPath::top().key("uniforms").key(name);
            let named = self.uniform(&path, name, written)?;
            let named = self.settable(name, named);
            self.uniforms.insert(name.clone(), named);
        }
        Ok(())
    }

    /// Turns constant numbers into a variable, which a script may set.
    pub(super) fn settable(&mut self, name: &str, named: Named) -> Named {
        let Numbers::List(list) = &named.numbers else { return named };
        let constant = |number: &Expr| match number {
            Expr::Constant(lanes) => Some(lanes[0]),
            _ => None,
        };
        let Some(initial) = list.iter().map(constant).collect() else { return named };
        self.graph.variables.push(Variable { name: name.to_owned(), initial });
        Named { numbers: Numbers::Variable(self.graph.variables.len() - 1), ..named }
    }

    /// Reads a number, a formula, a list of them, or a `type` with a `default`.
    pub(super) fn uniform(
        &self,
        path: &KeyPath,
        name: &str,
        written: &RawValue,
    ) -> Result<Named, Report> {
        self.check_name(path, name)?;
        if written.is_object() {
            let def: ControlDef = self.document.decode_at(path)?;
            let (ty, path) = (def.r#type.unwrap_or(ValueType::Float), path.key("default"));
            return match self.chosen_number(&path, &def)? {
                Some(number) => self.typed_value(&path, ty, &number.into()),
                None => self.typed_value(&path, ty, &def.default),
            };
        }
        let same = written.as_str().and_then(|other| self.named(other.trim()));
        if let Some(same) = same {
            return Ok(Named { travels: None, ..same.clone() });
        }
        let ty = match written.as_array().map(Vec::len) {
            Some(2) => ValueType::Point,
            Some(3) => ValueType::Vec3,
            Some(4) => ValueType::Vec4,
            Some(9) => ValueType::Mat3,
            Some(16) => ValueType::Mat4,
            _ => ValueType::Float,
        };
        self.typed_value(path, ty, written)
    }

    /// Left out, a value is zero, or the identity matrix.
    pub(super) fn typed_value(
        &self,
        path: &KeyPath,
        ty: ValueType,
        written: &RawValue,
    ) -> Result<Named, Report> {
        let (wgsl, length) = ty.shape();
        let list = match written {
            RawValue::Null => {
                let one = |index: usize| length > 4 && index.is_multiple_of(length.isqrt() + 1);
                (0..length).map(|index| Expr::number(one(index))).collect()
            }
            RawValue::Array(items) => self.formulas(path, items)?,
            RawValue::String(text) if text.starts_with('#') => self.colour(path, written)?
                [..length.min(4)]
                .iter()
                .map(|&n| Expr::number(n))
                .collect(),
            single => vec![self.formula(path, single)?],
        };
        if list.len() != length {
            let message = format!("a {wgsl} cannot be made of {} numbers", list.len());
            return Err(self.fault(path, "ERR_UNIFORM_COERCE", message, format!("Give {length}.")));
        }
        Ok(Named { ty, numbers: Numbers::List(list), travels: None })
    }

    /// As written: it is not turned to linear light.
    pub(super) fn colour(&self, path: &KeyPath, written: &RawValue) -> Result<[f32; 4], Report> {
        let lanes = written.as_array().map_or(0, Vec::len);
        let kind = match lanes {
            4 => {
                ControlKind::Vector { lanes, min: Value([f32::MIN; 4]), max: Value([f32::MAX; 4]) }
            }
            _ => ControlKind::Colour,
        };
        let spec = ControlSpec::new("the colour", "", kind, Value::default());
        Ok(self.control_value(path, &spec, written)?.0)
    }

    /// A uniform or a control, by its id or by what shaders call it.
    pub(super) fn named(&self, name: &str) -> Option<&Named> {
        let called =
            self.definition.controls.iter().find(|(_, def)| def.uniform.as_deref() == Some(name));
        (self.uniforms.get(name))
            .or_else(|| self.controls.get(called?.0))
            .or_else(|| self.controls.get(name))
    }

    pub(super) fn formulas(&self, path: &KeyPath, items: &[RawValue]) -> Result<Vec<Expr>, Report> {
        items
            .iter()
            .enumerate()
            .map(|(index, item)| self.formula(&path.index(index), item))
            .collect()
    }

    pub fn formula_or(
        &self,
        path: &KeyPath,
        written: &RawValue,
        usual: Expr,
    ) -> Result<Expr, Report> {
        if written.is_null() { Ok(usual) } else { self.formula(path, written) }
    }

    /// One number, in all lanes.
    pub(super) fn formula(&self, path: &KeyPath, written: &RawValue) -> Result<Expr, Report> {
        let parsed = match (number_of(written), written) {
            (Some(number), _) => Ok(Expr::number(number)),
            (_, &RawValue::Bool(on)) => Ok(Expr::number(on)),
            (_, RawValue::String(text)) => {
                formula::parse(text, &|name, last| self.term(name, last))
            }
            _ => Err("it is not a number".to_owned()),
        };
        parsed.map_err(|reason| {
            let usual = "Give a number, or a formula such as `width / 2`.";
            let (reason, hint) = reason.split_once('\n').unwrap_or((&reason, usual));
            self.fault(path, "ERR_FORMULA", format!("in {written}, {reason}"), hint)
        })
    }

    /// The error is the complaint and, on a second line, the remedy.
    fn term(&self, name: &str, last: &str) -> Result<Expr, String> {
        let controls = &self.graph.manifest.controls;
        let choices = match controls.iter().find(|spec| spec.id == last).map(|spec| &spec.kind) {
            Some(ControlKind::Enum(choices)) => &choices[..],
            _ => &[],
        };
        let choice = choices.iter().find(|choice| same_key(&choice.id, name));
        let bare = ["controls.", "uniforms.", "audio.", "frame."]
            .iter()
            .find_map(|p| name.strip_prefix(p));
        let own = |name: &str| {
            let (name, lane) = name.split_once('.').unwrap_or((name, "x"));
            let lane = ["x", "y", "z", "w"].iter().position(|known| *known == lane)?;
            Some(self.named(name)?.numbers.starting_at(0).lane(lane))
        };
        let from_engine = name.starts_with("audio.") || name.starts_with("frame.");
        (choice.map(|choice| Expr::number(choice.number)))
            .or_else(|| own(bare.unwrap_or(name)).filter(|_| !from_engine))
            .or_else(|| self.controls.get(name.strip_prefix("travel.")?)?.travels.map(Expr::Travel))
            .or_else(|| Some(self.buffers.get(name)?.count.clone()))
            .or_else(|| Some(engine_value(bare.unwrap_or(name))?.lane(0)))
            .or_else(|| truth(&name.into()).map(Expr::number))
            .ok_or_else(|| {
                let choices = choices.iter().map(|choice| choice.id.as_str());
                let known = choices.chain(self.buffers.keys().map(String::as_str));
                format!("`{name}` is not known\n{}", suggest(name, known.chain(self.value_names())))
            })
    }

    pub(super) fn value_names(&self) -> impl Iterator<Item = &str> {
        (self.controls.keys().chain(self.uniforms.keys()).map(String::as_str))
            .chain(FRAME.iter().map(|(name, ..)| *name))
            .chain(OTHER_NAMES.iter().map(|(name, ..)| *name))
            .chain(Signal::ALL.iter().map(|signal| signal.name()))
    }

    /// How often a pass runs. It needs every `runIf` to hold, and no `skipIf`.
    pub(super) fn runs(
        &self,
        path: &KeyPath,
        def: &PassDef,
        own: &Map<Named>,
    ) -> Result<Expr, Report> {
        let mut runs =
            self.formula_or(&path.key("iterations"), &def.iterations, Expr::number(1))?;
        if matches!(runs, Expr::Constant([count, ..]) if count < 1.0 || count.fract() != 0.0) {
            let (path, hint) = (path.key("iterations"), "Give a whole number from 1.");
            return Err(self.fault(&path, "ERR_SCHEMA", "the pass cannot run that often", hint));
        }
        if let Expr::Constant([count, ..]) = runs {
            limits::within("iterations", count as u64, limits::RUNS.into())
                .map_err(|report| self.document.place(&path.key("iterations"), report))?;
        }
        if !def.when.is_null() {
            let wanted = self.formula(&path.key("when"), &def.when)?;
            runs = runs.with(Operator::Multiply, not(not(wanted)));
        }
        for (key, list) in [("runIf", &def.conditions.run_if), ("skipIf", &def.conditions.skip_if)]
        {
            let path = path.key("conditions").key(key);
            if list.len() > MAX_CONDITIONS {
                let message = format!("they are past the limit of {MAX_CONDITIONS}");
                return Err(self.fault(&path, "ERR_LIMIT", message, "Use fewer."));
            }
            for (index, condition) in list.iter().enumerate() {
                let holds = self.condition(&path.index(index), condition, own)?;
                runs =
                    runs.with(Operator::Multiply, if key == "runIf" { holds } else { not(holds) });
            }
        }
        Ok(runs)
    }

    fn condition(
        &self,
        path: &KeyPath,
        condition: &Condition,
        own: &Map<Named>,
    ) -> Result<Expr, Report> {
        let Condition { uniform, equals } = condition;
        let named = own.get(uniform).or_else(|| self.named(uniform));
        let value =
            named.map(|named| named.numbers.starting_at(0)).or_else(|| engine_value(uniform));
        let value = value.ok_or_else(|| {
            let (message, hint) =
                (format!("there is no uniform `{uniform}`"), suggest(uniform, self.value_names()));
            self.fault(&path.key("uniform"), "ERR_CONDITION_SYNTAX", message, hint)
        })?;
        let spec = self.graph.manifest.controls.iter().find(|spec| spec.id == *uniform);
        let choice = spec.and_then(|spec| Some(spec.chosen(spec.read(equals).ok()?)?.number));
        let wanted: Option<Vec<f64>> = match equals {
            RawValue::Array(items) => items.iter().take(4).map(number_of).collect(),
            _ => choice.or(number_of(equals)).or(truth(equals).map(f64::from)).map(|n| vec![n]),
        };
        let lanes = wanted.into_iter().flatten().enumerate();
        lanes
            .map(|(lane, wanted)| {
                value.clone().lane(lane).with(Operator::Equal, Expr::number(wanted))
            })
            .reduce(|all, next| all.with(Operator::Multiply, next))
            .ok_or_else(|| {
                let message = format!("`{uniform}` can never be {equals}");
                let hint = "Give a number, true, false or one of its choices.";
                self.fault(&path.key("equals"), "ERR_CONDITION_SYNTAX", message, hint)
            })
    }
}
