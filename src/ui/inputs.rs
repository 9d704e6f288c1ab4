//! All that the window is told, and all that it can ask for.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use egui::TextureId;

use crate::audio::{self, InputDevice};
use crate::control::{self, BindingRow, Choices, Clash};
use crate::gpu::PassTime;
use crate::report::Notice;
use crate::show::preset::PresetCommand;
use crate::show::{AudioFrame, ChannelId, Command, Identity, ParamId, PerChannel, Show};
use crate::store::Edit;

pub struct Inputs<'a> {
    pub show: &'a Show,
    pub scenes: &'a Arc<Listing>,
    pub pictures: &'a Pictures,
    pub music: &'a AudioFrame,
    pub sound: &'a audio::Status,
    pub sound_inputs: &'a [InputDevice],
    pub controllers: &'a control::Status,
    /// Oldest first.
    pub notices: &'a [Notice],
    pub timing: &'a Timing,
    pub monitors: &'a Monitors,
}

#[derive(Default)]
pub struct Pictures {
    /// Each has its top row first. The layers share one, which shows `Window::previewed_layer`.
    pub previews: PerChannel<Option<TextureId>>,
    pub output: Option<TextureId>,
    /// Width over height.
    pub aspect: Option<f32>,
    /// By scene. None for one that cannot be drawn.
    pub thumbnails: HashMap<String, Option<TextureId>>,
}

#[derive(Default)]
pub struct Timing {
    /// From one projected frame to the next, oldest first.
    pub frame_milliseconds: Vec<f32>,
    pub passes: Vec<PassTime>,
    pub gpu_name: String,
}

#[derive(Default)]
pub struct Monitors {
    /// Those that are plugged in.
    pub names: Vec<String>,
    /// The one that the output should fill. With none, the output is a window.
    pub chosen: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OscList {
    Ports,
    Feedback,
    Senders,
}

#[derive(Debug, PartialEq)]
pub enum Action {
    Command(Command),
    Store(Edit),
    /// Files or folders, which may be any kind of content, presets or music.
    Dropped {
        /// With none, each scene is a new layer.
        channel: Option<ChannelId>,
        paths: Vec<PathBuf>,
    },
    /// A scene in view has no thumbnail yet. It is asked for in every frame until it has.
    WantThumbnail(String),
    /// None cancels.
    Learn(Option<ParamId>),
    SettleClash(Clash),
    RemoveBinding(BindingRow),
    Choose(Choices),
    /// As it was typed: a host's name takes time to look up.
    AddOsc {
        list: OscList,
        text: String,
    },
    EnableDevice {
        name: String,
        enabled: bool,
    },
    Listen(audio::Source),
    FindSoundInputs,
    ChooseMonitor(Option<String>),
    ToggleFullscreen,
    Quit,
}

impl From<Command> for Action {
    fn from(command: Command) -> Self {
        Self::Command(command)
    }
}

impl From<PresetCommand> for Action {
    fn from(command: PresetCommand) -> Self {
        Self::Command(command.into())
    }
}

impl From<Edit> for Action {
    fn from(edit: Edit) -> Self {
        Self::Store(edit)
    }
}

/// The library's scenes, made ready for searching once, so that no frame has to.
#[derive(Default)]
pub struct Listing {
    pub(super) entries: Vec<Entry>,
    /// The most used first.
    pub(super) tags: Vec<String>,
}

pub(super) struct Entry {
    pub id: String,
    pub identity: Identity,
    /// Its tags and its kind, in lower case.
    pub tags: Vec<String>,
    /// All that a search looks through, in lower case.
    pub words: String,
}

impl Listing {
    pub fn new(scenes: impl IntoIterator<Item = (String, Identity)>) -> Self {
        let entry = |(id, identity): (String, Identity)| {
            let Identity { name, credit, description, kind, tags, .. } = &identity;
            let tags = tags.iter().chain([kind]).filter(|tag| !tag.is_empty());
            let tags: Vec<String> = tags.map(|tag| tag.to_lowercase()).collect();
            let words = format!("{id} {name} {credit} {description} {}", tags.join(" "));
            Entry { words: words.to_lowercase(), tags, id, identity }
        };
        let entries: Vec<Entry> = scenes.into_iter().map(entry).collect();
        let mut uses = HashMap::<&String, usize>::new();
        for tag in entries.iter().flat_map(|entry| &entry.tags) {
            *uses.entry(tag).or_default() += 1;
        }
        let mut tags: Vec<String> = uses.keys().map(|&tag| tag.clone()).collect();
        tags.sort_by_cached_key(|tag| (std::cmp::Reverse(uses[tag]), tag.clone()));
        Self { entries, tags }
    }

    /// The places of the scenes that have every word of `words`.
    pub fn search(&self, words: &str) -> impl Iterator<Item = usize> {
        let words: Vec<String> = words.split_whitespace().map(str::to_lowercase).collect();
        (0..self.entries.len())
            .filter(move |&at| words.iter().all(|word| self.entries[at].words.contains(word)))
    }
}
