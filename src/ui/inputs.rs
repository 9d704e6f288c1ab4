//! All that the window is told, and all that it can ask for.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use egui::TextureId;

use super::{FolderListing, Listing};
use crate::audio::{self, InputDevice};
use crate::control::{self, BindingRow, Choices, Clash};
use crate::gpu::PassTime;
use crate::output::venue::Venue;
use crate::report::Notice;
use crate::show::preset::PresetCommand;
use crate::show::{AudioFrame, ChannelId, Command, ParamId, PerChannel, Show};
use crate::store::{self, Edit, ShowEdit};

pub struct Inputs<'a> {
    pub show: &'a Show,
    pub scenes: &'a Arc<Listing>,
    pub store: &'a store::Status,
    /// The answer to the last [`Action::ListFolder`] that has one.
    pub folder: &'a FolderListing,
    pub pictures: &'a Pictures,
    pub music: &'a AudioFrame,
    pub sound: &'a audio::Status,
    pub sound_inputs: &'a [InputDevice],
    pub controllers: &'a control::Status,
    /// Oldest first.
    pub notices: &'a [Notice],
    /// Content that took the show down, each with what it did.
    pub set_aside: &'a [(String, &'static str)],
    pub timing: &'a Timing,
    pub outputs: &'a Outputs,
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
pub struct Outputs {
    pub venue: Arc<Venue>,
    /// What slices count in, whether the venue says it or not.
    pub canvas: [u32; 2],
    /// One for each of the venue's outputs.
    pub states: Vec<OutputState>,
    /// Those that are plugged in, from the left.
    pub monitors: Vec<Monitor>,
    /// The names and files of the saved venues.
    pub saved: Arc<[(String, PathBuf)]>,
    /// Grows with each venue that is opened.
    pub opened: u64,
    /// Until an output that covers the controls goes back.
    pub trial_seconds: Option<u64>,
}

#[derive(Debug, PartialEq)]
pub enum OutputState {
    /// A monitor's name and size.
    Fills(String, [u32; 2]),
    Windowed,
    /// Its monitor is not there.
    Away,
    /// It has no window.
    Closed,
}

pub struct Monitor {
    pub name: String,
    pub size: [u32; 2],
    pub has_controls: bool,
    pub is_filled: bool,
}

#[derive(Debug, PartialEq)]
pub enum OutputsAction {
    Change(Arc<Venue>),
    /// Under its name.
    Save(Arc<Venue>),
    Open(PathBuf),
    Delete(PathBuf),
    EndTrial {
        keep: bool,
    },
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
    Show(ShowEdit),
    ListFolder(PathBuf),
    /// Takes the output's picture, for the pad of the next preset that is saved.
    GrabOutput,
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
    Outputs(OutputsAction),
    /// Content that was set aside.
    Release(String),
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

impl From<OutputsAction> for Action {
    fn from(action: OutputsAction) -> Self {
        Self::Outputs(action)
    }
}

impl From<Edit> for Action {
    fn from(edit: Edit) -> Self {
        Self::Store(edit)
    }
}

impl From<ShowEdit> for Action {
    fn from(edit: ShowEdit) -> Self {
        Self::Show(edit)
    }
}
