//! All that one frame of an instance depends on, and how expressions read it.

use std::sync::Arc;

use super::{Image, LiveTextures};
use crate::graph::{Builtin, Expr, Graph, HookFrame, HookOutput, Lanes, Scope, TextureRef};
use crate::show::{AudioFrame, ControlKind, ControlSpec, Hints, Signals, Value};

/// Places are from 0 to 1, with y up.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pointer {
    position: [f64; 2],
    /// Where its button last went down.
    pressed_at: [f64; 2],
    is_down: bool,
    went_down: bool,
}

impl Pointer {
    /// Call it once a frame.
    pub fn follow(&mut self, position: [f32; 2], is_down: bool) {
        self.position = position.map(f64::from);
        (self.went_down, self.is_down) = (is_down && !self.is_down, is_down);
        if self.went_down {
            self.pressed_at = self.position;
        }
    }
}

/// What all instances of a channel share in a frame.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    pub real_delta: f64,
    pub pointer: Pointer,
    pub date: Lanes,
    pub scene_hints: Lanes,
    pub quality: f64,
    /// No screen waits for this frame.
    pub offline: bool,
    pub on_layer: bool,
}

impl Moment {
    pub fn hints_of(hints: &Hints) -> Lanes {
        [hints.linear.into(), hints.bloom_strength.into(), hints.bloom_threshold.into(), 0.0]
    }
}

impl Default for Moment {
    fn default() -> Self {
        let scene_hints = Self::hints_of(&Hints::default());
        Self {
            real_delta: 0.0,
            pointer: Pointer::default(),
            date: [0.0; 4],
            scene_hints,
            quality: 1.0,
            offline: false,
            on_layer: false,
        }
    }
}

/// The numbers of one instance.
#[derive(Debug)]
pub struct Inputs {
    pub moment: Moment,
    pub time: f64,
    pub delta: f64,
    pub frame: u64,
    pub amount: f64,
    /// With the clocks counted from the instance's start.
    pub signals: Signals,
    pub controls: Vec<Lanes>,
    /// One for each control, and some for those that hold text.
    pub texts: Vec<Option<Arc<str>>>,
    pub travel: Vec<f64>,
    pub hooks: HookOutput,
}

impl Inputs {
    /// At time 0, in silence, with every control at its default.
    pub fn new(graph: &Graph) -> Self {
        let specs = &graph.manifest.controls;
        Self {
            moment: Moment::default(),
            time: 0.0,
            delta: 0.0,
            frame: 0,
            amount: 1.0,
            signals: Signals::default(),
            controls: specs.iter().map(|spec| Self::lanes(spec, spec.default)).collect(),
            texts: specs.iter().map(|spec| spec.default_text().cloned()).collect(),
            travel: vec![0.0; specs.len()],
            hooks: HookOutput::new(graph),
        }
    }

    /// A control's value as shaders and hooks get it.
    pub fn lanes(spec: &ControlSpec, value: Value) -> Lanes {
        match spec.kind {
            ControlKind::Enum(_) => [spec.chosen(value).map_or(0.0, |choice| choice.number); 4],
            ControlKind::Colour | ControlKind::Vector { .. } => value.0.map(f64::from),
            _ => [value.number().into(); 4],
        }
    }

    pub fn hook_frame<'a>(
        &'a mut self,
        graph: &'a Graph,
        audio: &'a AudioFrame,
        size: [u32; 2],
    ) -> HookFrame<'a> {
        HookFrame {
            graph,
            time: self.time,
            delta: self.delta,
            number: self.frame,
            size,
            quality: self.moment.quality,
            offline: self.moment.offline,
            controls: &self.controls,
            texts: &self.texts,
            travel: &self.travel,
            signals: &self.signals,
            audio,
            output: &mut self.hooks,
        }
    }

    /// With a hook's override.
    pub fn control(&self, index: usize) -> Lanes {
        self.hooks.overrides[index].unwrap_or(self.controls[index])
    }
}

/// The textures that the engine lends an instance for a frame.
#[derive(Clone, Copy)]
pub struct Pictures<'a> {
    pub inputs: &'a [&'a Image],
    pub output: &'a Image,
    pub live: &'a LiveTextures,
}

pub(super) struct FrameScope<'a, F> {
    pub inputs: &'a Inputs,
    pub output_size: [u32; 2],
    pub target_size: [u32; 2],
    pub iteration: u32,
    pub extent_of: F,
}

impl<F: Fn(TextureRef) -> [u32; 3]> Scope for FrameScope<'_, F> {
    fn leaf(&self, leaf: &Expr) -> Lanes {
        let inputs = self.inputs;
        let size = |[width, height, depth]: [u32; 3]| {
            [width.into(), height.into(), depth.into(), f64::from(width) / f64::from(height)]
        };
        let [width, height] = self.output_size;
        match *leaf {
            Expr::Control(index) => inputs.control(index),
            Expr::Travel(index) => [inputs.travel[index]; 4],
            Expr::Variable { index, first } => match inputs.hooks.variables[index][..] {
                [single] => [single; 4],
                ref numbers => std::array::from_fn(|lane| {
                    numbers.get(first + lane).copied().unwrap_or_default()
                }),
            },
            Expr::Signal(signal) => [inputs.signals[signal]; 4],
            Expr::TextureSize(texture) => size((self.extent_of)(texture)),
            Expr::Builtin(builtin) => match builtin {
                Builtin::Time => [inputs.time; 4],
                Builtin::Delta => [inputs.delta; 4],
                Builtin::RealDelta => [inputs.moment.real_delta; 4],
                Builtin::Frame => [inputs.frame as f64; 4],
                Builtin::OutputSize => size([width, height, 1]),
                Builtin::TargetSize => size([self.target_size[0], self.target_size[1], 1]),
                Builtin::Iteration => [self.iteration.into(); 4],
                Builtin::Amount => [inputs.amount; 4],
                Builtin::Pointer => std::array::from_fn(|lane| {
                    let Pointer { position, pressed_at, .. } = inputs.moment.pointer;
                    [position, pressed_at][lane / 2][lane % 2]
                        * f64::from(self.output_size[lane % 2])
                }),
                Builtin::PointerButton => {
                    let Pointer { is_down, went_down, .. } = inputs.moment.pointer;
                    [is_down.into(), went_down.into(), 0.0, 0.0]
                }
                Builtin::OnLayer => [inputs.moment.on_layer.into(); 4],
                Builtin::Date => inputs.moment.date,
                Builtin::SceneHints => inputs.moment.scene_hints,
                Builtin::Quality => [inputs.moment.quality; 4],
            },
            _ => leaf.evaluate(self),
        }
    }
}
