//! A control's value as OSC arguments, the same for `/get`, feedback and OSCQuery.

use super::packet::Argument;
use crate::control::address::{Aim, Part};
use crate::show::{Control, ControlKind, Place, Show};

/// What `ADDRESS/value` would take. A trigger gives the number of its presses.
pub fn in_own_unit(show: &Show, aim: &Aim) -> Vec<Argument> {
    let Control { spec, value, presses, text, .. } = aim.control;
    let float = |lane: usize| Argument::Float(value.0[lane].into());
    match (&spec.kind, aim.part) {
        (ControlKind::Text(_), _) => {
            vec![Argument::Text(text.as_deref().unwrap_or_default().into())]
        }
        (ControlKind::Trigger, _) => vec![Argument::Int((*presses).into())],
        (ControlKind::Int { .. } | ControlKind::Bool, _) => {
            vec![Argument::Int(value.number() as i64)]
        }
        (ControlKind::Enum(_), _) => {
            // A scene from outside the library is none of the choices.
            let slot = Place::chosen_by(aim.address).and_then(|place| show.slot(&place));
            let content = slot.and_then(|slot| slot.content()).map(|content| &**content);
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
        ControlKind::Enum(_) | ControlKind::Text(_) => in_own_unit(show, aim),
        _ if spec.read_only => in_own_unit(show, aim),
        _ => (0..spec.lanes())
            .map(|lane| Argument::Float(spec.position(*value, lane).into()))
            .collect(),
    }
}
