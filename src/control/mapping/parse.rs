//! A mapping file to a [`Mapping`]. A fault in one binding costs that binding alone.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::Deserialize;

use super::entry::{Defaults, Entry, LedKeys, channel, fault};
use super::items::{Items, comment_out, lines_of};
use super::{Argument, Mapping, Message, Peer, Takeover};
use crate::control::midi::message;
use crate::control::parse_osc_address;
use crate::files::{Document, KeyPath, Location, RawValue};
use crate::report::Report;

const VERSION: u32 = 1;
const MAX_BINDINGS: usize = 4096;
/// Each fault costs another parse of the file, to find its line.
const MAX_PROBLEMS: usize = 20;

pub struct Parsed {
    pub mapping: Mapping,
    /// One for each binding that was left out.
    pub problems: Vec<Report>,
    /// The lines of the bindings that are not even YAML.
    pub set_aside: Vec<Range<usize>>,
    /// The others, as they are written.
    pub entries: Vec<RawValue>,
}

#[derive(Deserialize)]
struct File {
    #[serde(rename = "version")]
    _version: u32,
    name: Option<String>,
    device: Option<String>,
    unit: Option<std::num::NonZeroU32>,
    channel: Option<String>,
    takeover: Option<Takeover>,
    feedback: Option<bool>,
    leds: Option<IndexMap<String, LedKeys>>,
    startup: Option<Vec<String>>,
    peer: Option<PeerKeys>,
    bindings: Option<Vec<RawValue>>,
}

#[derive(Deserialize)]
struct PeerKeys {
    listen: Option<String>,
    send: Option<String>,
    subscribe: Option<Vec<RawValue>>,
    renew_on: Option<String>,
}

impl Mapping {
    pub fn read(location: &Location) -> Result<Parsed, Report> {
        Self::parse(location, &location.read_text()?)
    }

    pub fn parse(location: &Location, text: &str) -> Result<Parsed, Report> {
        let mut problems = Vec::new();
        let mut set_aside = Vec::new();
        let document =
            Document::parse(location.to_string(), text.to_owned()).or_else(|report| {
                salvage(location, text, &mut problems, &mut set_aside).ok_or(report)
            })?;
        document.version(VERSION)?;
        let file: File = document.decode()?;
        let top = KeyPath::top();
        let at = |key: &str, report| document.place(&top.key(key), report);

        let device = file.device.map(|part| part.trim().to_owned()).filter(|part| !part.is_empty());
        let defaults = Defaults {
            channel: channel(file.channel.as_deref(), None)
                .map_err(|report| at("channel", report))?,
            takeover: file.takeover.unwrap_or_default(),
            feedback: file.feedback.unwrap_or(device.is_some()),
            leds: file.leds.unwrap_or_default(),
        };
        let mut bindings = Vec::new();
        let entries = file.bindings.unwrap_or_default();
        for index in 0..entries.len() {
            let path = top.key("bindings").index(index);
            let entry = document.decode_at::<Entry>(&path);
            match entry.and_then(|entry| entry.bindings(index, &defaults, &document, &path)) {
                Ok(found) => bindings.extend(found.into_iter().map(Arc::new)),
                Err(report) => problems.push(document.place(&path, report)),
            }
            if problems.len() > MAX_PROBLEMS {
                return Err(problems.swap_remove(0));
            }
            if bindings.len() > MAX_BINDINGS {
                let report = Report::error(
                    "ERR_LIMIT",
                    format!("the file has over {MAX_BINDINGS} bindings"),
                );
                return Err(at("bindings", report.hint("Split it in two.")));
            }
        }
        let startup = file.startup.iter().flatten().map(|hex| midi_messages(hex));
        let id = location.stem().into_owned();
        let mapping = Self {
            name: file.name.unwrap_or_else(|| id.clone()),
            id,
            location: location.clone(),
            device,
            unit: file.unit.map(Into::into),
            startup: startup
                .collect::<Result<Vec<_>, _>>()
                .map_err(|report| at("startup", report))?
                .concat(),
            peer: file
                .peer
                .map(PeerKeys::checked)
                .transpose()
                .map_err(|report| at("peer", report))?,
            bindings,
        };
        Ok(Parsed { mapping, problems, set_aside, entries })
    }
}

/// The document without the bindings that break its syntax, if the rest is sound.
fn salvage(
    location: &Location,
    text: &str,
    problems: &mut Vec<Report>,
    set_aside: &mut Vec<Range<usize>>,
) -> Option<Document> {
    let mut lines = lines_of(text);
    let items = Items::find(&lines).filter(|items| items.spans.len() <= MAX_BINDINGS)?;
    let parse = |text: String| Document::parse(location.to_string(), text);
    let key = lines[items.key].clone();
    // A binding that is sound comes first, so that a dash out of line is a fault too.
    let opening = format!("{key}\n{}- {{}}\n", " ".repeat(items.indent));
    for span in items.spans {
        let Err(report) = parse(opening.clone() + &lines[span.clone()].join("\n")) else {
            continue;
        };
        let reason = report.details().message.split(" at line ").next().unwrap_or_default();
        if reason.contains("unknown anchor") {
            continue;
        }
        problems.push(
            Report::error("ERR_SYNTAX", format!("this binding cannot be read: {reason}"))
                .in_file(location)
                .at_line(span.start as u32 + 1, text)
                .hint("Check its braces, commas, quotes and indentation (spaces, not tabs)."),
        );
        comment_out(&mut lines[span.clone()]);
        set_aside.push(span);
        if problems.len() > MAX_PROBLEMS {
            return None;
        }
    }
    parse(lines.join("\n")).ok()
}

fn midi_messages(hex: &str) -> Result<Vec<Vec<u8>>, Report> {
    let words = hex.split([' ', ',', '\t', '\n']).filter(|word| !word.is_empty());
    let bytes: Option<Vec<u8>> =
        words.map(|word| u8::from_str_radix(word.trim_start_matches("0x"), 16).ok()).collect();
    bytes.and_then(|bytes| message::split(&bytes)).ok_or_else(|| {
        fault(
            format!("`{hex}` is not a whole MIDI message"),
            "Write its bytes in hex, as in \"F0 7E 7F 06 01 F7\".",
        )
    })
}

impl PeerKeys {
    fn checked(self) -> Result<Peer, Report> {
        let address = |text: Option<String>| {
            let parsed = text.map(|text| parse_osc_address(&text)).transpose();
            parsed.map_err(|reason| fault(reason, "Write a port, or HOST:PORT."))
        };
        let message = |written: &RawValue| {
            let (address, rest) = match written {
                RawValue::Array(list) => list.split_first()?,
                address => (address, &[][..]),
            };
            let arguments: Option<Vec<_>> = rest.iter().map(Argument::from_written).collect();
            Some(Message::new(address.as_str().filter(|text| text.starts_with('/'))?, arguments?))
        };
        let subscribe: Option<Vec<_>> = self.subscribe.iter().flatten().map(message).collect();
        let subscribe = subscribe.ok_or_else(|| {
            fault(
                "`subscribe` holds something that is no OSC message",
                "Write `/an/address` or `[/an/address, 1]`.",
            )
        })?;
        if !subscribe.is_empty() && self.send.is_none() {
            return Err(fault(
                "`subscribe` has nowhere to go",
                "Add `send:` with the program's port.",
            ));
        }
        Ok(Peer {
            listen: address(self.listen)?,
            send: address(self.send)?,
            subscribe,
            renew_on: self.renew_on,
        })
    }
}
