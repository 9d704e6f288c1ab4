//! What a port's name says about the device behind it.
//!
//! Each system decorates names with numbers that change from one plugging-in to the next. Devices
//! are known by the name without them, and two with the same name by a unit number.

use std::fmt;

/// The client name of our own ports, which the system lists with everyone else's.
pub const OWN_CLIENT: &str = "Lumadeck MIDI";

/// Who a device is, whatever port it came in on.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DeviceName {
    /// The port's name as the system gives it today.
    pub port: String,
    /// The same without the system's numbering.
    pub model: String,
    /// 1 for the first of this model, 2 for its twin.
    pub unit: u32,
}

impl DeviceName {
    pub fn new(port: &str, unit: u32) -> Self {
        Self { port: port.to_owned(), model: model(port), unit }
    }

    /// Whether `part` is part of the name, in any letter case.
    pub fn contains(&self, part: &str) -> bool {
        let part = part.to_lowercase();
        [&self.port, &self.model].iter().any(|name| name.to_lowercase().contains(&part))
    }
}

impl fmt::Display for DeviceName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.model)?;
        if self.unit > 1 { write!(f, " #{}", self.unit) } else { Ok(()) }
    }
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `port` without ALSA's `24:0`, the JACK bridge's `[24]`, Windows' `2- ` and JACK's `-01`.
fn model(port: &str) -> String {
    let mut words = Vec::new();
    let mut opened = "";
    for word in port.split_whitespace() {
        let alsa =
            word.split_once(':').is_some_and(|(client, port)| is_number(client) && is_number(port));
        let bridge =
            word.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).is_some_and(is_number);
        if word.trim_start_matches('(').strip_suffix('-').is_some_and(is_number) {
            opened = if word.starts_with('(') { "(" } else { "" };
        } else if !alsa && !bridge {
            words.push(format!("{}{word}", std::mem::take(&mut opened)));
        }
    }
    let name = words.join(" ");
    let untwinned = name.split_once(':').and_then(|(client, port)| {
        let (client, count) = client.rsplit_once('-')?;
        (count.len() == 2 && count.starts_with('0') && is_number(count))
            .then(|| format!("{client}:{port}"))
    });
    untwinned.unwrap_or(name)
}

/// The words of `port` that do not say which way it points.
fn undirected(port: &str) -> Vec<String> {
    const DIRECTIONS: [&str; 8] =
        ["midiin", "midiout", "input", "output", "capture", "playback", "in", "out"];
    let lower = port.to_lowercase();
    let strip = |word: &str| {
        let mut numbers = DIRECTIONS.iter().filter_map(|direction| word.strip_prefix(direction));
        numbers.find(|rest| rest.is_empty() || is_number(rest)).unwrap_or(word).to_owned()
    };
    lower
        .split(|letter: char| !letter.is_alphanumeric())
        .map(strip)
        .filter(|word| !word.is_empty())
        .collect()
}

/// Whether `output` leads back to the device that `input` comes from.
pub fn is_way_back(input: &str, output: &str) -> bool {
    undirected(input) == undirected(output)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_systems_numbering_is_no_part_of_the_model() {
        for (port, expected) in [
            ("nanoKONTROL2:nanoKONTROL2 MIDI 1 24:0", "nanoKONTROL2:nanoKONTROL2 MIDI 1"),
            ("2- nanoKONTROL2", "nanoKONTROL2"),
            ("MIDIIN2 (3- APC mini mk2)", "MIDIIN2 (APC mini mk2)"),
            ("a2j:Twister [28] (capture): Twister", "a2j:Twister (capture): Twister"),
            ("pads-01:out", "pads:out"),
            ("MPK-49:MPK-49 MIDI 1", "MPK-49:MPK-49 MIDI 1"),
        ] {
            assert_eq!(model(port), expected);
        }
    }

    #[test]
    fn an_output_is_paired_with_its_own_input_and_not_its_twins() {
        assert!(is_way_back("MIDIIN2 (APC mini mk2)", "MIDIOUT2 (APC mini mk2)"));
        assert!(is_way_back("system:midi_capture_2", "system:midi_playback_2"));
        assert!(is_way_back("pads:out", "pads:input"));
        assert!(!is_way_back("pads-01:out", "pads:in"));
        assert!(!is_way_back("XL:XL MIDI 1 24:0", "XL:XL MIDI 1 28:0"));
    }
}
