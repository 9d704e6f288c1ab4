//! The bindings that one device, or the network, plays through, with their layers and held buttons.

use std::sync::Arc;

use super::Outcome;
use super::play::{Edge, Gesture, Stage};
use crate::control::mapping::{Binding, Mapping, Mode, Source, Target};
use crate::show::Command;

pub struct Route {
    pub binding: Arc<Binding>,
    /// Its mapping's place in the stack.
    pub rank: usize,
    /// It has had a press and no release.
    pub held: bool,
    before: Option<Command>,
}

#[derive(Default)]
pub struct Surface {
    pub mappings: Vec<Arc<Mapping>>,
    pub routes: Vec<Route>,
    /// The open layers, the latest last.
    pub layers: Vec<String>,
}

impl Surface {
    /// Takes the bindings of `mappings` that are `relevant`. One that is as it was stays held.
    pub fn bind(
        &mut self,
        mappings: Vec<Arc<Mapping>>,
        relevant: impl Fn(&Source) -> bool,
        stage: &mut Stage,
    ) {
        let mut routes = Vec::new();
        for (rank, mapping) in mappings.iter().enumerate() {
            for binding in mapping.bindings.iter().filter(|binding| relevant(&binding.source)) {
                let same = |old: &Route| {
                    old.held
                        && *binding.as_ref()
                            == Binding { entry: binding.entry, ..(*old.binding).clone() }
                };
                let old =
                    self.routes.iter().position(same).map(|index| self.routes.swap_remove(index));
                let (held, before) = old.map_or((false, None), |old| (true, old.before));
                routes.push(Route { binding: binding.clone(), rank, held, before });
            }
        }
        self.let_go(stage);
        let opens = |layer: &String| {
            routes
                .iter()
                .any(|route| matches!(&route.binding.target, Target::Shift(own) if own == layer))
        };
        self.layers.retain(opens);
        (self.mappings, self.routes) = (mappings, routes);
    }

    /// Releases every button that is held. A fader that is up is no held button.
    pub fn let_go(&mut self, stage: &mut Stage) {
        for index in 0..self.routes.len() {
            let Route { binding, held, .. } = &self.routes[index];
            let is_switch = |address| {
                stage
                    .show
                    .control(address)
                    .is_some_and(|control| control.spec.type_name() == "bool")
            };
            let springs_back = binding.mode.is_some()
                || binding.source.springs_back()
                || binding.address().is_none_or(is_switch);
            if *held && springs_back {
                let release = match binding.source.is_key() {
                    true => Gesture::Key(Edge::Release, 0.0),
                    false => Gesture::Move { from: Some(1.0), to: 0.0, edge: Some(Edge::Release) },
                };
                self.act(index, release, stage);
            }
        }
    }

    /// Of the routes that `hear`, those that are on top: in the latest open layer that has one,
    /// and of those, in the first mapping.
    pub fn on_top(&self, layers: &[String], hears: impl Fn(&Source) -> bool) -> Vec<usize> {
        let mut found: Vec<usize> = (0..self.routes.len())
            .filter(|&index| hears(&self.routes[index].binding.source))
            .collect();
        let layer_of = |index: &usize| self.routes[*index].binding.layer.as_ref();
        let layer = layers
            .iter()
            .rev()
            .find(|&open| found.iter().any(|index| layer_of(index) == Some(open)));
        found.retain(|index| layer_of(index) == layer);
        let hiding =
            found.iter().map(|&index| &self.routes[index]).find(|route| !route.binding.also);
        let last_rank = hiding.map_or(usize::MAX, |route| route.rank);
        found.retain(|&index| self.routes[index].rank <= last_rank);
        found
    }

    /// The routes that a message reaches. A release goes to those that had the press, whichever
    /// layer is open by now.
    pub fn reached(
        &self,
        is_release: bool,
        hears: impl Fn(&Source) -> bool,
    ) -> Result<Vec<usize>, Outcome> {
        let mut found = self.on_top(&self.layers, &hears);
        if is_release {
            let is_button = |binding: &Binding| {
                binding.source.is_key() || binding.mode.is_some() || binding.address().is_none()
            };
            let held = |route: &Route| {
                route.held && is_button(&route.binding) && hears(&route.binding.source)
            };
            let pressed: Vec<usize> =
                (0..self.routes.len()).filter(|&index| held(&self.routes[index])).collect();
            found.retain(|&index| {
                !is_button(&self.routes[index].binding)
                    || self.routes[index].binding.relative.is_some()
            });
            found.retain(|index| !pressed.contains(index));
            found.extend(pressed);
        }
        match found.is_empty() {
            false => Ok(found),
            true if !self.routes.iter().any(|route| hears(&route.binding.source)) => {
                Err(Outcome::Unbound)
            }
            true if is_release => Err(Outcome::NoPress),
            true => Err(Outcome::OtherLayer),
        }
    }

    pub fn act(&mut self, index: usize, gesture: Gesture, stage: &mut Stage) -> Outcome {
        let Route { binding, held, before, .. } = &mut self.routes[index];
        let edge = gesture.edge();
        *held = edge.map_or(*held, |edge| edge == Edge::Press);
        match &binding.target {
            Target::Nothing => Outcome::Unbound,
            Target::Control(address) => match stage.aim(stage.show, address) {
                Ok(aim) => stage.play(binding, aim, gesture, before),
                Err(outcome) => outcome,
            },
            Target::Shift(layer) => {
                let open = match (binding.mode == Some(Mode::Toggle), edge) {
                    (true, Some(Edge::Press)) => !self.layers.contains(layer),
                    (false, Some(edge)) => edge == Edge::Press,
                    _ => return Outcome::NoPress,
                };
                self.layers.retain(|own| own != layer);
                self.layers.extend(open.then(|| layer.clone()));
                Outcome::Layer(layer.clone(), open)
            }
        }
    }
}
