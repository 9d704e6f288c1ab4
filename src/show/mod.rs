//! The state of a show, with no GPU, device or disk behind it.
//!
//! Everything playable is a [`Control`] at an address, and every source changes it by a
//! [`Command`]. The show also states what each slot should play; the engine follows. So a frame is
//! a function of this state, the audio frame and the time, and a show can be replayed exactly.

pub mod audio_settings;
mod channel;
mod command;
mod control;
mod frame_state;
mod journal;
mod layer;
mod manifest;
pub mod mix;
pub mod modulation;
pub mod music;
pub mod output_settings;
mod param;
pub mod preset;
mod rack;
mod shared;
mod slot;
mod spec;
mod state;
pub mod tempo;

pub use audio_settings::Tuning;
pub use channel::{ChannelId, ChannelParam, Deck, PerChannel};
pub use command::{Address, Change, Command, RawValues};
pub use control::{Control, MAX_TEXT_CHARS, Presses, read_text};
pub use frame_state::{ControlState, FrameState};
pub use journal::Journal;
pub use layer::{BlendMode, LayerId, LayerParam, Placement};
pub use manifest::{Alpha, Hints, Identity, MACROS, Manifest, Role};
pub use modulation::{Driver, Modulator};
pub use music::{AudioFrame, Signal, Signals};
pub use param::ParamId;
pub(crate) use param::params;
pub use rack::TONE_MAP;
pub use shared::{Remote, SharedShow};
pub use slot::{Clip, Place, Rack, Slot, SlotId, address_part};
pub use spec::{Choice, ControlKind, ControlSpec, Keep, Value};
pub use state::{Catalog, KeyState, Show};
pub use tempo::ClockMessage;
