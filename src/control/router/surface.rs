//! The bindings that one device, or the network, plays through, with their shift layers and held buttons.

use std::sync::Arc;

use super::Outcome;
use super::play::{CommandBatch, Edge, Gesture};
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
    /// The open shift layers, the latest last.
    pub shift_layers: Vec<String>,
}

impl Surface {
    /// Takes the bindings of `mappings` that are `relevant`. One that is as it was stays held.
    pub fn bind(
        &mut self,
        mappings: Vec<Arc<Mapping>>,
        relevant: impl Fn(&Source) -> bool,
        batch: &mut CommandBatch,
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
        self.let_go(batch);
        let opens = |shift_layer: &String| {
            routes.iter().any(
                |route| matches!(&route.binding.target, Target::Shift(own) if own == shift_layer),
            )
        };
        self.shift_layers.retain(opens);
        (self.mappings, self.routes) = (mappings, routes);
    }

    /// Releases every button that is held. A fader that is up is no held button.
    pub fn let_go(&mut self, batch: &mut CommandBatch) {
        for index in 0..self.routes.len() {
            let Route { binding, held, .. } = &self.routes[index];
            let is_switch = |address| {
                batch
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
                self.act(index, release, batch);
            }
        }
    }

    /// Of the routes that `hear`, those that are on top: in the latest open shift layer that has one,
    /// and of those, in the first mapping.
    pub fn on_top(&self, shift_layers: &[String], hears: impl Fn(&Source) -> bool) -> Vec<usize> {
        let mut found: Vec<usize> = (0..self.routes.len())
            .filter(|&index| hears(&self.routes[index].binding.source))
            .collect();
        let shift_layer_of = |index: &usize| self.routes[*index].binding.shift_layer.as_ref();
        let shift_layer = shift_layers
            .iter()
            .rev()
            .find(|&open| found.iter().any(|index| shift_layer_of(index) == Some(open)));
        found.retain(|index| shift_layer_of(index) == shift_layer);
        let hiding =
            found.iter().map(|&index| &self.routes[index]).find(|route| !route.binding.also);
        let last_rank = hiding.map_or(usize::MAX, |route| route.rank);
        found.retain(|&index| self.routes[index].rank <= last_rank);
        found
    }

    /// The routes that a message reaches. A release goes to those that had the press, whichever
    /// shift layer is open by now.
    pub fn reached(
        &self,
        is_release: bool,
        hears: impl Fn(&Source) -> bool,
    ) -> Result<Vec<usize>, Outcome> {
        let mut found = self.on_top(&self.shift_layers, &hears);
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
            true => Err(Outcome::OtherShiftLayer),
        }
    }

    pub fn act(&mut self, index: usize, gesture: Gesture, batch: &mut CommandBatch) -> Outcome {
        let Route { binding, held, before, .. } = &mut self.routes[index];
        let edge = gesture.edge();
        *held = edge.map_or(*held, |edge| edge == Edge::Press);
        match &binding.target {
            Target::Nothing => Outcome::Unbound,
            Target::Control(address) => match batch.aim(batch.show, address) {
                Ok(aim) => batch.play(binding, aim, gesture, before),
                Err(outcome) => outcome,
            },
            Target::Shift(shift_layer) => {
                let open = match (binding.mode == Some(Mode::Toggle), edge) {
                    (true, Some(Edge::Press)) => !self.shift_layers.contains(shift_layer),
                    (false, Some(edge)) => edge == Edge::Press,
                    _ => return Outcome::NoPress,
                };
                self.shift_layers.retain(|own| own != shift_layer);
                self.shift_layers.extend(open.then(|| shift_layer.clone()));
                Outcome::ShiftLayer(shift_layer.clone(), open)
            }
        }
    }
}
