//! Where the sound comes from, as `--audio` and the saved show spell it.

use std::fmt;
use std::path::{Path, PathBuf};

/// A name with one of these endings is a file even when it is missing, so the error can say so.
const FILE_EXTENSIONS: [&str; 10] =
    ["wav", "flac", "mp3", "ogg", "oga", "opus", "m4a", "aac", "aif", "aiff"];

#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// Part of a device's name or id, or `system` for what the computer plays; none is the default input.
    /// `@3,4` at the end chooses channels, counted from 1.
    Device(Option<String>),
    File(PathBuf),
    Demo,
    None,
}

impl Source {
    /// Reads what [`Display`](fmt::Display) writes.
    pub fn parse(text: &str) -> Self {
        let path = Path::new(text);

        match text.trim().to_lowercase().as_str() {
            "demo" => Self::Demo,
            "none" => Self::None,
            "" | "default" => Self::Device(None),
            _ if path.is_file() || Self::is_music_file(path) => Self::File(path.to_owned()),
            _ => Self::Device(Some(text.trim().to_owned())),
        }
    }

    /// By its name alone.
    pub fn is_music_file(path: &Path) -> bool {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        FILE_EXTENSIONS.iter().any(|known| extension == *known)
    }

    /// The device's name, if it is not the default, and the chosen channels. No channels means all.
    pub fn device(&self) -> (Option<&str>, Vec<u16>) {
        let Self::Device(Some(text)) = self else { return (None, Vec::new()) };
        let with_channels = text.rsplit_once('@').and_then(|(name, list)| {
            Some((name, list.split(',').map(|n| n.trim().parse().ok()).collect::<Option<_>>()?))
        });
        let (name, channels) = with_channels.unwrap_or((text, Vec::new()));
        let name = name.trim();
        ((!name.is_empty() && !name.eq_ignore_ascii_case("default")).then_some(name), channels)
    }

    /// The same device on other channels. Any other source stays as it is.
    pub fn with_channels(&self, channels: &[u16]) -> Self {
        let (Self::Device(_), (name, _)) = (self, self.device()) else { return self.clone() };
        let list: Vec<String> = channels.iter().map(u16::to_string).collect();
        Self::Device(match channels {
            [] => name.map(str::to_owned),
            _ => Some(format!("{}@{}", name.unwrap_or("default"), list.join(","))),
        })
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Device(name) => f.write_str(name.as_deref().unwrap_or("default")),
            Self::File(path) => path.display().fmt(f),
            Self::Demo => f.write_str("demo"),
            Self::None => f.write_str("none"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_source_is_told_apart_and_written_back() {
        let device = |name: &str| Source::Device(Some(name.into()));
        for (text, source) in [
            (" Demo", Source::Demo),
            ("none", Source::None),
            ("default", Source::Device(None)),
            ("missing/Set.MP3", Source::File("missing/Set.MP3".into())),
            ("vj.monitor", device("vj.monitor")),
            ("alsa:hw:0,1@3,4", device("alsa:hw:0,1@3,4")),
        ] {
            assert_eq!(Source::parse(text), source);
            assert_eq!(Source::parse(&source.to_string()), source);
        }
    }

    #[test]
    fn channels_follow_the_last_at_sign() {
        assert_eq!(Source::parse("hw:0,1@3, 4").device(), (Some("hw:0,1"), vec![3, 4]));
        assert_eq!(Source::parse("desk@stage").device(), (Some("desk@stage"), vec![]));
        let second = Source::Device(None).with_channels(&[2]);
        assert_eq!(second.device(), (None, vec![2]));
        assert_eq!(second.with_channels(&[]), Source::Device(None));
    }
}
