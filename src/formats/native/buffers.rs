//! Storage buffers. An element's size is known only once a shader has declared its type, so a buffer
//! is counted first and measured last.

use super::builder::Builder;
use super::definition::PassDef;
use crate::files::{KeyPath, RawValue, same_key};
use crate::graph::{BufferSpec, Builtin, Expr, Lanes, Operator, Scope, limits};
use crate::report::Report;
use crate::show::{ControlKind, ControlSpec};

/// Of all a definition's buffers, whose first contents are made in memory.
const MAX_TOTAL_BYTES: u64 = 512 << 20;

pub struct Buffer {
    pub index: usize,
    /// In WGSL.
    pub element: String,
    /// The elements in use.
    pub count: Expr,
    pub capacity: u64,
    /// The bytes of an element.
    pub stride: Option<u32>,
    pub ping_pong: bool,
}

enum Init<'a> {
    Zero,
    /// Floats from this number up to 1.
    Random(f32),
    Function(&'a str),
}

impl<'a> Init<'a> {
    fn read(word: Option<&'a str>) -> Self {
        match word.unwrap_or("zero") {
            word if same_key(word, "zero") => Self::Zero,
            word if same_key(word, "random") => Self::Random(0.0),
            word if same_key(word, "random-cube") => Self::Random(-1.0),
            function => Self::Function(function),
        }
    }
}

/// Full quality, and every control at one end of its range.
struct Extreme<'a> {
    controls: &'a [ControlSpec],
    end: fn(f64, f64) -> f64,
}

impl Scope for Extreme<'_> {
    fn leaf(&self, leaf: &Expr) -> Lanes {
        let Expr::Control(index) = leaf else { return [1.0; 4] };
        let spec = &self.controls[*index];
        std::array::from_fn(|lane| match &spec.kind {
            ControlKind::Enum(choices) => choices.iter().map(|c| c.number).fold(f64::NAN, self.end),
            _ => (self.end)(spec.range(lane).0.into(), spec.range(lane).1.into()),
        })
    }
}

impl Builder<'_> {
    pub(super) fn read_buffers(&mut self) -> Result<(), Report> {
        for (name, def) in &self.definition.buffers {
            let path = KeyPath::top().key("buffers").key(name);
            self.check_resource_name(&path, name)?;
            let (count, capacity) = self.count(&path.key("count"), &def.count)?;
            let buffer = self.add_buffer(name, def.r#type.as_deref().unwrap_or("vec4f"), capacity);
            (buffer.count, buffer.ping_pong) = (count, def.ping_pong);
        }
        Ok(())
    }

    /// A whole number that may change from frame to frame, and the largest that it can be.
    pub(super) fn count(&self, path: &KeyPath, written: &RawValue) -> Result<(Expr, u64), Report> {
        let count = self.formula(path, written)?;
        let unbounded = count.any(&mut |part| match part {
            Expr::Builtin(builtin) => *builtin != Builtin::Quality,
            other => matches!(other, Expr::Signal(_) | Expr::Variable { .. }),
        });
        let most = self.largest(&count);
        if unbounded || most == 0 {
            let hint = "Give a number from 1, or a formula of `quality` and controls alone.";
            return Err(self.fault(
                path,
                "ERR_FORMULA",
                "the count has no useful largest value",
                hint,
            ));
        }
        let count = count.floor().with(Operator::Min, Expr::number(most as f64));
        Ok((count.with(Operator::Max, Expr::number(0)), most))
    }

    pub(super) fn largest(&self, count: &Expr) -> u64 {
        let controls = &self.graph.manifest.controls;
        let ends = [f64::min, f64::max].map(|end| count.evaluate(&Extreme { controls, end })[0]);
        ends[0].max(ends[1]) as u64
    }

    /// Shaders know it as the array `name`. It gets its size in bytes in [`Self::finish`].
    pub fn add_buffer(&mut self, name: &str, element: &str, capacity: u64) -> &mut Buffer {
        let buffer = Buffer {
            index: self.graph.buffers.len(),
            element: element.to_owned(),
            count: Expr::number(capacity as f64),
            capacity,
            stride: None,
            ping_pong: false,
        };
        self.graph.buffers.push(BufferSpec {
            name: name.to_owned(),
            bytes: 0,
            initial: None,
            is_lookup: false,
        });
        let (index, _) = self.buffers.insert_full(name.to_owned(), buffer);
        &mut self.buffers[index]
    }

    /// A pass on the first frame for each buffer whose `init` is a function.
    pub(super) fn add_init_passes(&mut self) -> Result<(), Report> {
        for (name, def) in &self.definition.buffers {
            let Init::Function(function) = Init::read(def.init.as_deref()) else { continue };
            let pass = PassDef {
                name: Some(format!("init_{name}")),
                compute: Some(function.to_owned()),
                over: self.buffers[name].capacity.into(),
                when: "frame.number == 0".into(),
                fills: Some(name.clone()),
                ..PassDef::default()
            };
            self.add_pass(&KeyPath::top().key("buffers").key(name).key("init"), &pass)?;
        }
        Ok(())
    }

    pub(super) fn fill_buffers(&mut self) -> Result<(), Report> {
        for (name, buffer) in &self.buffers {
            let bytes = buffer.capacity.saturating_mul(buffer.stride.unwrap_or(16).into());
            let total =
                self.graph.buffers.iter().map(|spec| spec.bytes).fold(bytes, u64::saturating_add);
            if bytes > limits::BUFFER_BYTES || total > MAX_TOTAL_BYTES {
                let (one, all) = (limits::BUFFER_BYTES >> 20, MAX_TOTAL_BYTES >> 20);
                let message =
                    format!("it is past the limit of {one} MiB a buffer, or {all} MiB in all");
                let path = KeyPath::top().key("buffers").key(name).key("count");
                return Err(self.fault(
                    &path,
                    "ERR_LIMIT",
                    message,
                    "Use fewer or smaller elements.",
                ));
            }
            let spec = &mut self.graph.buffers[buffer.index];
            spec.bytes = bytes;
            if let Some(def) = self.definition.buffers.get(name)
                && let Init::Random(low) = Init::read(def.init.as_deref())
            {
                let mut random =
                    fastrand::Rng::with_seed(def.seed.wrapping_add(buffer.index as u64));
                let floats: Vec<f32> =
                    (0..bytes / 4).map(|_| low + (1.0 - low) * random.f32()).collect();
                spec.initial = Some(bytemuck::cast_slice(&floats).into());
            }
        }
        Ok(())
    }
}
