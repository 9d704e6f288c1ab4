//! A control's value as OSC arguments, the same for `/get`, feedback and OSCQuery.

use super::packet::Argument;
use crate::control::address::{Aim, Part};
use crate::show::{Control, ControlKind, Deck, Show};

/// What `ADDRESS/value` would take. A trigger gives the number of its presses.
pub fn in_own_unit(show: &Show, aim: &Aim) -> Vec<Argument> {
    let Control { spec, value, presses, .. } = aim.control;
    let float = |lane: usize| Argument::Float(value.0[lane].into());
    match (&spec.kind, aim.part) {
        (ControlKind::Trigger, _) => vec![Argument::Int((*presses).into())],
        (ControlKind::Int { .. } | ControlKind::Bool, _) => {
            vec![Argument::Int(value.number() as i64)]
        }
        (ControlKind::Enum(_), _) => {
            // A scene from outside the library is none of the choices.
            let deck = Deck::BOTH.into_iter().find(|deck| deck.addresses().scene == aim.address);
            let content =
                deck.and_then(|deck| show.scene(deck).content()).map(|content| &**content);
            let id = spec.chosen(*value).map(|choice| choice.id.as_str()).or(content);
            vec![Argument::Text(id.unwrap_or_default().to_owned())]
        }
        (_, Some(Part::Lane(lane))) => vec![float(lane)],
        _ => (0..spec.lanes()).map(float).collect(),
    }
}

/// What the plain address would take to leave the control where it is: a position for each lane,
/// or a choice's id. A meter, which takes nothing, gives its reading.
pub fn as_sent(show: &Show, aim: &Aim) -> Vec<Argument> {
    let Control { spec, value, .. } = aim.control;
    match spec.kind {
        ControlKind::Trigger => Vec::new(),
        ControlKind::Enum(_) => in_own_unit(show, aim),
        _ if spec.read_only => in_own_unit(show, aim),
        _ => (0..spec.lanes())
            .map(|lane| Argument::Float(spec.position(*value, lane).into()))
            .collect(),
    }
}
