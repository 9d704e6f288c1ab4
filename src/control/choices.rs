//! What the performer has chosen about devices and ports. It belongs to the machine and not to a
//! show, so it has a file of its own, and neither presets nor `--fresh` touch it.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::parse_osc_address;
use crate::files::{Document, KeyPath, Location, to_yaml, write_atomically};
use crate::report::{Notices, Report};

const VERSION: u32 = 1;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Choices {
    /// Where to listen; with none, 127.0.0.1:9000.
    pub osc: Vec<SocketAddr>,
    /// Where changes, audio features and the beat are sent.
    pub feedback: Vec<SocketAddr>,
    /// Host names or IP addresses; with none, anyone who can reach a port.
    pub allowed_senders: Vec<String>,
    /// MIDI devices, by their shown name, that are left to other programs.
    pub disabled_devices: Vec<String>,
    /// Ids or paths.
    pub mappings: Vec<String>,
}

impl Choices {
    /// These, but with each list that differs between `before` and `after` taken from `after`.
    pub(super) fn with_changes(&self, before: &Self, after: &Self) -> Self {
        fn pick<T: Clone + PartialEq>(own: &[T], before: &[T], after: &[T]) -> Vec<T> {
            if before == after { own } else { after }.to_vec()
        }
        Self {
            osc: pick(&self.osc, &before.osc, &after.osc),
            feedback: pick(&self.feedback, &before.feedback, &after.feedback),
            allowed_senders: pick(
                &self.allowed_senders,
                &before.allowed_senders,
                &after.allowed_senders,
            ),
            disabled_devices: pick(
                &self.disabled_devices,
                &before.disabled_devices,
                &after.disabled_devices,
            ),
            mappings: pick(&self.mappings, &before.mappings, &after.mappings),
        }
    }
}

#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
struct File {
    version: u32,
    osc: Vec<String>,
    feedback: Vec<String>,
    allowed_senders: Vec<String>,
    disabled_devices: Vec<String>,
    mappings: Vec<String>,
}

/// The choices as they are on disk.
pub(super) struct Stored {
    pub choices: Choices,
    /// `None` when the file there must not be overwritten.
    path: Option<PathBuf>,
}

impl Stored {
    pub fn open(folder: &Path, notices: &Notices) -> Self {
        let path = folder.join("controllers.yaml");
        match path.exists().then(|| read(&path)).transpose() {
            Ok(choices) => Self { choices: choices.unwrap_or_default(), path: Some(path) },
            Err(report) => {
                notices.post(report);
                Self { choices: Choices::default(), path: None }
            }
        }
    }

    pub fn save(&mut self, choices: Choices) -> Result<(), Report> {
        self.choices = choices.clone();
        let path = self.path.as_ref().ok_or_else(|| {
            Report::warning("ERR_FILE_WRITE", "this choice lasts only until Lumadeck ends").hint(
                "controllers.yaml could not be read and is left as it is. Mend it or remove it.",
            )
        })?;
        let Choices { osc, feedback, allowed_senders, disabled_devices, mappings } = choices;
        let [osc, feedback] =
            [osc, feedback].map(|list| list.iter().map(ToString::to_string).collect());
        let file =
            File { version: VERSION, osc, feedback, allowed_senders, disabled_devices, mappings };
        write_atomically(path, to_yaml(&file)?.as_bytes())
    }
}

fn read(path: &Path) -> Result<Choices, Report> {
    let document = Document::read(&Location::disk(path))?;
    document.version(VERSION)?;
    let File { osc, feedback, allowed_senders, disabled_devices, mappings, .. } =
        document.decode()?;
    let addresses = |key: &str, list: Vec<String>| {
        let parsed: Result<_, _> = list.iter().map(|text| parse_osc_address(text)).collect();
        let report = |reason| {
            Report::error("ERR_SCHEMA", reason).hint("Correct it and start Lumadeck again.")
        };
        parsed.map_err(|reason| document.place(&KeyPath::top().key(key), report(reason)))
    };
    let (osc, feedback) = (addresses("osc", osc)?, addresses("feedback", feedback)?);
    Ok(Choices { osc, feedback, allowed_senders, disabled_devices, mappings })
}
