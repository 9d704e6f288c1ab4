//! Controls for a shader's own uniforms.
//!
//! `uniform float speed; // = 1, 0..4` gives the default as GL transitions do, and a range. Files
//! from elsewhere often give no range, or a default outside it. The default always wins, because it
//! is the picture that the author saw.

use crate::files::RawValue;
use crate::graph::{Expr, Graph};
use crate::shader::glsl::{self, Scalar, Uniform};
use crate::show::{ControlKind, ControlSpec, Value, address_part};

/// A number or a vector as a file describes it. A list of one number stands for every lane.
#[derive(Clone, Debug, Default)]
pub struct Described {
    pub label: Option<String>,
    pub default: Vec<f64>,
    pub min: Vec<f64>,
    pub max: Vec<f64>,
    pub is_colour: bool,
}

impl Described {
    /// From the uniform's declaration and the comment on its `line`.
    pub fn in_source(uniform: &Uniform, line: &str) -> Self {
        let start = [line.find("//"), line.find("/*")].into_iter().flatten().min();
        let comment = start.map_or("", |start| &line[start + 2..]);
        let (range, rest) = take_range(comment)
            .map_or((None, comment.to_owned()), |(range, rest)| (Some(range), rest));
        let written = rest.split_once('=').map(|(_, value)| {
            let end = match value.find('(') {
                Some(open) if value[..open].contains("vec") => value.find(')'),
                _ => value.find([',', ';', '/', '(', '*']),
            };
            glsl::numbers(&value[..end.unwrap_or(value.len())])
        });
        let words = format!("{} {comment}", uniform.name).to_lowercase();
        Self {
            label: None,
            default: written
                .filter(|numbers| !numbers.is_empty())
                .unwrap_or_else(|| uniform.initial.clone()),
            min: range.iter().map(|range| range[0]).collect(),
            max: range.iter().map(|range| range[1]).collect(),
            is_colour: ["color", "colour", "tint"].iter().any(|word| words.contains(word)),
        }
    }

    pub fn spec(&self, name: &str, scalar: Scalar, lanes: usize) -> ControlSpec {
        let lane = |numbers: &[f64], lane: usize| {
            let number = if numbers.len() == 1 { numbers.first() } else { numbers.get(lane) };
            number.map(|&number| number as f32).filter(|number| number.is_finite())
        };
        let mut default: [f32; 4] = std::array::from_fn(|n| lane(&self.default, n).unwrap_or(0.0));
        let is_colour =
            self.is_colour && lanes >= 3 && default.iter().all(|c| (0.0..=1.0).contains(c));
        if is_colour && (lanes == 3 || self.default.len() == 3) {
            default[3] = 1.0;
        }
        let largest =
            default[..lanes].iter().fold(0.0_f32, |largest, number| largest.max(number.abs()));
        let reach = match scalar {
            Scalar::Float if largest < 1.0 || lanes > 1 && largest == 1.0 => 1.0,
            Scalar::Float => 2.0 * largest,
            _ => (2.0 * largest).max(10.0),
        };
        let floor = if default[..lanes].iter().any(|&number| number < 0.0) { -reach } else { 0.0 };
        let ranges: [(f32, f32); 4] = std::array::from_fn(|n| {
            let (a, b) = (lane(&self.min, n).unwrap_or(floor), lane(&self.max, n).unwrap_or(reach));
            (a.min(b).min(default[n]), a.max(b).max(default[n]))
        });
        let (min, max) = ranges[0];
        let kind = match (scalar, lanes) {
            _ if is_colour => ControlKind::Colour,
            (Scalar::Float, 1) => ControlKind::Float { min, max },
            (Scalar::Bool, 1) => ControlKind::Bool,
            (_, 1) => ControlKind::Int { min: min as i32, max: max as i32 },
            _ => ControlKind::Vector {
                lanes,
                min: Value(ranges.map(|r| r.0)),
                max: Value(ranges.map(|r| r.1)),
            },
        };
        let label = self.label.clone().unwrap_or_else(|| label_of(name));
        let spec = ControlSpec::new(&address_part(name), &label, kind, Value::default());
        ControlSpec { default: spec.clamp(Value(default)), ..spec }
    }
}

/// The control with `spec`'s id, which is added unless an earlier pass has done so.
pub fn add(graph: &mut Graph, spec: ControlSpec) -> Expr {
    let controls = &mut graph.manifest.controls;
    Expr::Control(controls.iter().position(|known| known.id == spec.id).unwrap_or_else(|| {
        controls.push(spec);
        controls.len() - 1
    }))
}

/// The value of a uniform that no format gives a meaning: a control, or zero for an array.
pub fn own_uniform(graph: &mut Graph, uniform: &Uniform, line: Option<&str>) -> Expr {
    match line.filter(|_| uniform.offsets.len() == 1) {
        Some(line) => add(
            graph,
            Described::in_source(uniform, line).spec(
                &uniform.name,
                uniform.scalar,
                uniform.components,
            ),
        ),
        None => Expr::number(0),
    }
}

/// The numbers in a JSON value, whether it is a number, a switch, text or a list.
pub fn numbers(written: &RawValue) -> Vec<f64> {
    match written {
        RawValue::Array(items) => items.iter().flat_map(numbers).collect(),
        RawValue::Bool(on) => vec![f64::from(*on)],
        RawValue::String(text) => glsl::numbers(&text.to_lowercase()),
        other => other.as_f64().into_iter().collect(),
    }
}

/// `u_glowSize` is shown as "Glow size".
pub fn label_of(name: &str) -> String {
    let is_prefix = |rest: &&str| rest.starts_with(|c: char| c == '_' || c.is_uppercase());
    let name = name.strip_prefix('u').filter(is_prefix).unwrap_or(name).trim_matches('_');
    let mut label = String::new();
    let mut after_lower = false;
    for c in name.chars() {
        match c {
            _ if label.is_empty() => label.extend(c.to_uppercase()),
            '_' => label.push(' '),
            _ if after_lower && c.is_uppercase() => label.extend([' ', c.to_ascii_lowercase()]),
            _ => label.push(c),
        }
        after_lower = c.is_lowercase();
    }
    label
}

/// Finds `0..4`, `0 to 4` or `[0, 4]`, and gives the comment without it.
fn take_range(comment: &str) -> Option<([f64; 2], String)> {
    let numeric = |c: char| c.is_ascii_digit() || matches!(c, '.' | '-');
    let joined = ["..", " to "]
        .into_iter()
        .flat_map(|joint| comment.match_indices(joint))
        .find_map(|(at, joint)| {
            let (left, right) =
                (comment[..at].trim_end(), comment[at + joint.len()..].trim_start());
            let (before, after) =
                (left.trim_end_matches(numeric), right.trim_start_matches(numeric));
            let (min, max) = (&left[before.len()..], &right[..right.len() - after.len()]);
            Some(([min.parse().ok()?, max.parse().ok()?], format!("{before} {after}")))
        });
    joined.or_else(|| {
        let (before, rest) = comment.split_once('[')?;
        let (inside, after) = rest.split_once(']')?;
        Some((glsl::numbers(inside).try_into().ok()?, format!("{before} {after}")))
    })
}
