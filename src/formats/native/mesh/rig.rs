//! A model's nodes and one of its animations. Posing allocates nothing, since it runs each frame.

use std::ops::Range;
use std::sync::Arc;

use glam::{Mat4, Quat, Vec3};
use gltf::animation::util::ReadOutputs;
use gltf::animation::{Animation, Interpolation, Property};

use super::model::{Model, faulty};
use crate::report::Report;

/// A node's numbers begin with a translation, a rotation and a scale. Its morph weights follow.
const TRANSFORM_NUMBERS: usize = 10;

#[derive(Clone)]
pub struct Joint {
    pub node: usize,
    pub from_mesh: Mat4,
}

#[derive(Clone)]
struct Channel {
    /// Which of the rig's numbers it moves.
    target: Range<usize>,
    is_rotation: bool,
    interpolation: Interpolation,
    seconds: Arc<[f32]>,
    keys: Arc<[f32]>,
}

#[derive(Clone)]
pub struct Rig {
    /// The scene's nodes, each after its parent.
    pub order: Vec<usize>,
    pub joints: Vec<Joint>,
    /// Above all the roots.
    pub base: Mat4,
    /// Of all nodes, one after the other.
    pub numbers: Vec<f32>,
    /// One for each joint, as [`Self::pose`] left them.
    pub matrices: Vec<[f32; 16]>,
    /// Of the animation; 0 when there is none.
    pub seconds: f32,
    spans: Vec<Range<usize>>,
    parents: Vec<Option<usize>>,
    world: Vec<Mat4>,
    channels: Vec<Channel>,
}

impl Rig {
    pub fn new(model: &Model) -> Result<Self, Report> {
        let (mut numbers, mut spans) = (Vec::new(), Vec::new());
        let nodes: Vec<_> = model.document.nodes().collect();
        let mut parents = vec![None; nodes.len()];
        for node in &nodes {
            let start = numbers.len();
            let (translation, rotation, scale) = node.transform().decomposed();
            numbers.extend(translation.into_iter().chain(rotation).chain(scale));
            if let Some(mesh) = node.mesh() {
                let targets =
                    mesh.primitives().map(|part| part.morph_targets().len()).max().unwrap_or(0);
                numbers.extend(node.weights().or(mesh.weights()).unwrap_or_default());
                numbers.resize(start + TRANSFORM_NUMBERS + targets, 0.0);
            }
            spans.push(start..numbers.len());
            node.children().for_each(|child| parents[child.index()] = Some(node.index()));
        }
        let scene = model.document.default_scene().or_else(|| model.document.scenes().next());
        let mut order: Vec<usize> = match scene {
            Some(scene) => scene.nodes().map(|node| node.index()).collect(),
            None => (0..nodes.len()).filter(|&node| parents[node].is_none()).collect(),
        };
        let mut visited = 0;
        while let Some(&node) = order.get(visited) {
            order.extend(nodes[node].children().map(|child| child.index()));
            visited += 1;
            if order.len() > nodes.len() {
                return Err(faulty(&model.file, "its nodes do not form a tree"));
            }
        }
        Ok(Self {
            order,
            joints: Vec::new(),
            base: Mat4::IDENTITY,
            numbers,
            matrices: Vec::new(),
            seconds: 0.0,
            spans,
            parents,
            world: vec![Mat4::IDENTITY; nodes.len()],
            channels: Vec::new(),
        })
    }

    /// Where a node's morph weights lie in the numbers.
    pub fn morph_weights(&self, node: usize) -> Range<usize> {
        self.spans[node].start + TRANSFORM_NUMBERS..self.spans[node].end
    }

    pub fn play(&mut self, model: &Model, animation: &Animation<'_>) -> Result<(), Report> {
        for channel in animation.channels() {
            let reader = channel.reader(|buffer| model.buffer(&buffer));
            let seconds: Arc<[f32]> = reader.read_inputs().into_iter().flatten().collect();
            let node = channel.target().node().index();
            let at =
                |from: usize, to: usize| self.spans[node].start + from..self.spans[node].start + to;
            let (target, keys): (_, Arc<[f32]>) = match reader.read_outputs() {
                Some(ReadOutputs::Translations(keys)) => (at(0, 3), keys.flatten().collect()),
                Some(ReadOutputs::Rotations(keys)) => {
                    (at(3, 7), keys.into_f32().flatten().collect())
                }
                Some(ReadOutputs::Scales(keys)) => (at(7, 10), keys.flatten().collect()),
                Some(ReadOutputs::MorphTargetWeights(keys)) => {
                    (self.morph_weights(node), keys.into_f32().collect())
                }
                None => continue,
            };
            let interpolation = channel.sampler().interpolation();
            let per_key =
                target.len() * if interpolation == Interpolation::CubicSpline { 3 } else { 1 };
            let ordered =
                seconds.is_sorted() && seconds.last().is_some_and(|last| last.is_finite());
            if !ordered || keys.len() != seconds.len() * per_key {
                return Err(faulty(&model.file, "an animation's keys do not match its times"));
            }
            self.seconds = seconds.iter().copied().fold(self.seconds, f32::max);
            let is_rotation = channel.target().property() == Property::Rotation;
            self.channels.push(Channel { target, is_rotation, interpolation, seconds, keys });
        }
        Ok(())
    }

    pub fn pose(&mut self, seconds: f32) {
        for channel in &self.channels {
            channel.sample(seconds, &mut self.numbers[channel.target.clone()]);
        }
        for &node in &self.order {
            let own = &self.numbers[self.spans[node].clone()];
            let (translation, scale) = (Vec3::from_slice(own), Vec3::from_slice(&own[7..]));
            let local =
                Mat4::from_scale_rotation_translation(scale, rotation(&own[3..]), translation);
            self.world[node] =
                self.parents[node].map_or(self.base, |parent| self.world[parent]) * local;
        }
        self.matrices.clear();
        let posed = self.joints.iter().map(|joint| self.world[joint.node] * joint.from_mesh);
        self.matrices.extend(posed.map(|matrix| matrix.to_cols_array()));
    }
}

fn rotation(numbers: &[f32]) -> Quat {
    Quat::from_vec4(glam::Vec4::from_slice(numbers).normalize_or(glam::Vec4::W))
}

impl Channel {
    fn sample(&self, seconds: f32, numbers: &mut [f32]) {
        let after = self.seconds.partition_point(|&key| key <= seconds);
        let (from, to) = (after.saturating_sub(1), after.min(self.seconds.len() - 1));
        let span = self.seconds[to] - self.seconds[from];
        let t = if span > 0.0 { (seconds - self.seconds[from]) / span } else { 0.0 };
        let width = numbers.len();
        let key = |index: usize| &self.keys[index * width..][..width];
        match self.interpolation {
            Interpolation::Step => numbers.copy_from_slice(key(from)),
            Interpolation::Linear if self.is_rotation => {
                rotation(key(from)).slerp(rotation(key(to)), t).write_to_slice(numbers);
            }
            Interpolation::Linear => {
                for (lane, number) in numbers.iter_mut().enumerate() {
                    *number = key(from)[lane] * (1.0 - t) + key(to)[lane] * t;
                }
            }
            // Each key is a slope in, a value, and a slope out.
            Interpolation::CubicSpline => {
                let eased = t * t * (3.0 - 2.0 * t);
                for (lane, number) in numbers.iter_mut().enumerate() {
                    let slopes = (1.0 - t) * key(3 * from + 2)[lane] - t * key(3 * to)[lane];
                    let values =
                        key(3 * from + 1)[lane] * (1.0 - eased) + key(3 * to + 1)[lane] * eased;
                    *number = values + span * t * (1.0 - t) * slopes;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sampled(interpolation: Interpolation, keys: &[f32], seconds: f32) -> f32 {
        let (times, keys) = ([1.0, 3.0].into(), keys.into());
        let mut number = [0.0];
        Channel { target: 0..1, is_rotation: false, interpolation, seconds: times, keys }
            .sample(seconds, &mut number);
        number[0]
    }

    #[test]
    fn keys_are_held_outside_their_times_and_interpolated_between() {
        let linear =
            [0.0, 1.5, 9.0].map(|seconds| sampled(Interpolation::Linear, &[2.0, 6.0], seconds));
        assert_eq!(linear, [2.0, 3.0, 6.0]);
        assert_eq!(sampled(Interpolation::Step, &[2.0, 6.0], 2.9), 2.0);
        // The values and slopes of t cubed, which a cubic must give back exactly.
        assert_eq!(
            sampled(Interpolation::CubicSpline, &[0.0, 1.0, 3.0, 27.0, 27.0, 0.0], 2.0),
            8.0
        );
    }
}
