//! The show as OSCQuery's tree. A node describes what its address takes, so a ranged control runs
//! from 0 to 1. `ADDRESS/value`, with the true range, is answered but not listed: there are clients
//! that refuse a whole tree in which one node has both a value and children.

use std::net::SocketAddr;

use serde_json::{Value as Json, json};

use super::http::Status;
use crate::control::address::Aim;
use crate::control::osc::packet::Argument;
use crate::control::osc::values;
use crate::show::{ControlKind, Show};

const ATTRIBUTES: [&str; 8] =
    ["FULL_PATH", "CONTENTS", "TYPE", "ACCESS", "VALUE", "RANGE", "DESCRIPTION", "CLIPMODE"];
const READ: u8 = 1;
const WRITE: u8 = 2;

pub fn host_info(address: SocketAddr) -> Json {
    let extensions =
        ATTRIBUTES[3..].iter().chain(&["LISTEN", "PATH_CHANGED", "PATH_ADDED", "PATH_REMOVED"]);
    json!({
        "NAME": "Lumadeck",
        "OSC_IP": address.ip().to_canonical().to_string(),
        "OSC_PORT": address.port(),
        "OSC_TRANSPORT": "UDP",
        "EXTENSIONS": extensions.map(|name| (name.to_string(), true.into())).collect::<serde_json::Map<_, _>>(),
    })
}

/// What the node at `address` holds.
pub fn value(show: &Show, address: &str) -> Option<Vec<Argument>> {
    let aim = Aim::find(show, address).filter(|aim| aim.part.is_none())?;
    let is_on = || vec![Argument::Int(aim.control.value.is_on().into())];
    Some(match aim.spec().kind {
        ControlKind::Bool => is_on(),
        _ if aim.own_unit => values::in_own_unit(show, &aim),
        _ => values::as_sent(show, &aim),
    })
}

/// The node at `path`, or one `attribute` of it.
pub fn query(show: &Show, path: &str, attribute: &str) -> Result<Json, Status> {
    let mut root = json!({ "FULL_PATH": "/", "ACCESS": 0, "DESCRIPTION": "Lumadeck" });
    let in_own_unit = Aim::find(show, path).is_some_and(|aim| aim.own_unit && aim.part.is_none());
    for address in show.addresses().chain(in_own_unit.then_some(path)) {
        if let Some(aim) =
            Aim::find(show, address).filter(|_| address.starts_with(path.trim_end_matches('/')))
        {
            insert(&mut root, address, describe(show, address, &aim));
        }
    }
    let mut parts = path.split('/').filter(|part| !part.is_empty());
    let node = parts
        .try_fold(&mut root, |node, part| node.get_mut("CONTENTS")?.get_mut(part))
        .ok_or(Status::NotFound)?;
    match (attribute, node.get(attribute)) {
        ("", _) => Ok(node.take()),
        (_, Some(found)) => Ok(json!({ attribute: found })),
        _ if ATTRIBUTES.contains(&attribute) => Err(Status::NoContent),
        _ => Err(Status::BadRequest),
    }
}

fn insert(root: &mut Json, address: &str, attributes: Vec<(&str, Json)>) {
    let mut path = String::new();
    let node = address.split('/').skip(1).fold(root, |node, part| {
        path = format!("{path}/{part}");
        let child = &mut node["CONTENTS"][part];
        if child.is_null() {
            *child = json!({ "FULL_PATH": path, "ACCESS": 0 });
        }
        child
    });
    attributes.into_iter().for_each(|(name, value)| node[name] = value);
}

fn describe(show: &Show, address: &str, aim: &Aim) -> Vec<(&'static str, Json)> {
    let spec = aim.spec();
    let held = value(show, address).unwrap_or_default();
    let (min, max) = spec.range(0);
    let has_unit = matches!(spec.kind, ControlKind::Int { .. } | ControlKind::Float { .. })
        && (min, max) != (0.0, 1.0)
        && !spec.read_only;
    let description =
        if has_unit { format!("{} ({min} to {max})", spec.label) } else { spec.label.clone() };
    let mut attributes = vec![("DESCRIPTION", description.into())];
    let access = if spec.read_only { READ } else { READ | WRITE };
    attributes.extend(match &spec.kind {
        ControlKind::Trigger => {
            vec![("TYPE", "N".into()), ("ACCESS", WRITE.into()), ("VALUE", json!([null]))]
        }
        ControlKind::Bool => {
            let is_on = aim.control.value.is_on();
            vec![
                ("TYPE", if is_on { "T" } else { "F" }.into()),
                ("ACCESS", access.into()),
                ("VALUE", json!([is_on])),
            ]
        }
        kind => {
            let tag = |argument: &Argument| match argument {
                Argument::Float(_) => 'f',
                Argument::Int(_) => 'i',
                Argument::Text(_) => 's',
            };
            let range = |lane| match kind {
                ControlKind::Enum(choices) => {
                    json!({ "VALS": choices.iter().map(|choice| &choice.id).collect::<Vec<_>>() })
                }
                ControlKind::Text(_) => Json::Null,
                _ if aim.own_unit || spec.read_only => {
                    json!({ "MIN": spec.range(lane).0, "MAX": spec.range(lane).1 })
                }
                _ => json!({ "MIN": 0.0, "MAX": 1.0 }),
            };
            vec![
                ("TYPE", held.iter().map(tag).collect::<String>().into()),
                ("ACCESS", access.into()),
                ("VALUE", held.iter().map(Argument::written).collect()),
                ("RANGE", (0..held.len()).map(range).collect()),
                ("CLIPMODE", held.iter().map(|_| "both").collect()),
            ]
        }
    });
    attributes
}
