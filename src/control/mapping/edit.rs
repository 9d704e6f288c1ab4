//! Changes to a user's mapping file. They are made on the text, so that comments, order and even
//! broken lines stay, and a binding that goes is turned into a comment. The result is read back
//! before it is saved.

use std::path::{Path, PathBuf};

use super::items::{Items, comment_out, lines_of};
use super::{Binding, Mapping, Source, Takeover, Target};
use crate::control::midi::names::DeviceName;
use crate::files::{Location, RawValue, decode_text, same_key, write_atomically};
use crate::report::Report;

/// A change that learn or the mapping table asks for.
#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// Saves `binding` for a device, or with none for OSC. Unless it is `also`, it takes the place
    /// of what its source played on its shift layer.
    Bind {
        device: Option<DeviceName>,
        has_twin: bool,
        binding: Binding,
    },
    Remove {
        file: PathBuf,
        binding: Binding,
    },
}

/// The text of a new file for `device`, or for OSC.
pub fn blank(device: Option<(&str, Option<u32>)>) -> String {
    let mut text =
        "# Made by learn. Edit it as you like: your lines and comments are kept.\nversion: 1\n"
            .to_owned();
    if let Some((model, unit)) = device {
        text += &format!("device: {}\n", quoted(model));
        text.extend(unit.map(|unit| format!("unit: {unit}\n")));
    } else {
        text += "feedback: true\n";
    }
    text + "bindings:\n"
}

fn quoted(text: &str) -> String {
    let plain = |letter: char| letter.is_ascii_alphanumeric() || "/_-".contains(letter);
    match text.starts_with('/') && text.chars().all(plain) {
        true => text.to_owned(),
        false => RawValue::from(text).to_string(),
    }
}

/// `binding` as it stands in a file, with the keys that learn can choose.
fn written(binding: &Binding) -> String {
    let mut keys = Vec::new();
    let mut put = |key: &str, value: String| keys.push(format!("{key}: {value}"));
    match &binding.source {
        Source::Midi(input, channel) => {
            let (key, value) = input.written();
            put(key, value);
            put("channel", channel.map_or("any".into(), |channel| channel.to_string()));
        }
        Source::Osc(osc) => {
            put("osc", quoted(&osc.address));
            osc.argument.iter().for_each(|index| put("argument", (index + 1).to_string()));
            let pair = |(index, value): &(usize, super::Argument)| {
                format!("{}: {}", index + 1, value.written())
            };
            let pairs: Vec<String> = osc.matching.iter().map(pair).collect();
            if !pairs.is_empty() {
                put("match", format!("{{ {} }}", pairs.join(", ")));
            }
        }
    }
    binding.shift_layer.iter().for_each(|shift_layer| put("layer", quoted(shift_layer)));
    binding.relative.iter().for_each(|encoding| put("relative", encoding.name().into()));
    binding.input.iter().for_each(|[low, high]| put("input", format!("[{low}, {high}]")));
    match &binding.target {
        Target::Control(address) => put("to", quoted(address)),
        Target::Shift(shift_layer) => put("shift", quoted(shift_layer)),
        Target::Nothing => put("to", "none".into()),
    }
    binding.mode.iter().for_each(|mode| put("mode", format!("{mode:?}").to_lowercase()));
    binding.value.iter().for_each(|value| put("value", value.to_string()));
    if binding.takeover != Takeover::Jump {
        put("takeover", format!("{:?}", binding.takeover).to_lowercase());
    }
    if binding.also {
        put("also", true.to_string());
    }
    format!("{{ {} }}", keys.join(", "))
}

/// `entry` with only the targets of `staying`.
fn narrowed(entry: &RawValue, staying: &[&Binding]) -> String {
    let targets: Vec<String> =
        staying.iter().filter_map(|binding| binding.address()).map(quoted).collect();
    let pair = |(key, value): (&String, &RawValue)| match same_key(key, "to") {
        true => format!("{key}: [{}]", targets.join(", ")),
        false => format!("{key}: {value}"),
    };
    format!(
        "{{ {} }}",
        entry.as_object().into_iter().flatten().map(pair).collect::<Vec<_>>().join(", ")
    )
}

/// `text` without the lines that hold a binding for which `goes`, and with `added` at the end.
pub fn edited(
    location: &Location,
    text: &str,
    goes: impl Fn(&Binding) -> bool,
    added: &[Binding],
) -> Result<String, Report> {
    let before = Mapping::parse(location, text)?;
    let gone: Vec<usize> =
        before.mapping.bindings.iter().filter(|b| goes(b)).map(|b| b.entry).collect();
    let mut lines = lines_of(text);
    if Items::find(&lines).is_none() {
        lines.push("bindings:".into());
    }
    let refusal = || {
        Report::error("ERR_MAPPING_EDIT", "cannot change the file without rewriting it")
            .in_file(location)
            .hint("Write `bindings:` as a list with a dash before each binding.")
    };
    let items = Items::find(&lines).ok_or_else(refusal)?;
    lines[items.key] = lines[items.key].replacen(" []", "", 1);
    let sound = items.spans.iter().filter(|span| !before.set_aside.contains(span));
    let item = |keys: String| format!("{}- {keys}", " ".repeat(items.indent));
    let kept: Vec<&Binding> =
        before.mapping.bindings.iter().map(|binding| &**binding).filter(|b| !goes(b)).collect();
    for ((entry, span), keys) in
        sound.enumerate().zip(&before.entries).filter(|((entry, _), _)| gone.contains(entry))
    {
        comment_out(&mut lines[span.clone()]);
        let staying: Vec<&Binding> =
            kept.iter().copied().filter(|binding| binding.entry == entry).collect();
        if !staying.is_empty() {
            lines[span.end - 1] += &format!("\n{}", item(narrowed(keys, &staying)));
        }
    }
    let end = items.spans.last().map_or(items.key + 1, |span| span.end);
    lines.splice(end..end, added.iter().map(written).map(item));
    let text = lines.join("\n") + "\n";

    let ends = |binding: &Binding| (binding.source.clone(), binding.target.clone());
    let after = Mapping::parse(location, &text).map_err(|_| refusal())?.mapping;
    let as_meant = kept
        .into_iter()
        .chain(added)
        .map(ends)
        .eq(after.bindings.iter().map(|binding| ends(binding)));
    as_meant.then_some(text).ok_or_else(refusal)
}

/// Makes the change of [`edited`] in the file at `path`, which starts as `if_absent`.
pub fn save(
    path: &Path,
    if_absent: &str,
    goes: impl Fn(&Binding) -> bool,
    added: &[Binding],
) -> Result<(), Report> {
    let location = Location::disk(path);
    let bytes = if path.exists() { location.read_bytes()?.into_owned() } else { if_absent.into() };
    let text = edited(&location, &decode_text(&bytes), goes, added)?;
    let text = if bytes.contains(&b'\r') { text.replace('\n', "\r\n") } else { text };
    write_atomically(path, text.as_bytes())
}
