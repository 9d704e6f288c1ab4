//! The state of a show, with no GPU, device or disk behind it.
//!
//! Everything playable is a [`Control`] at an address, and every source changes it by a
//! [`Command`]. The show also states what each slot should play; the engine follows. So a frame is
//! a function of this state, the audio frame and the time, and a show can be replayed exactly.

pub mod audio_settings;
mod command;
mod journal;
mod manifest;
pub mod mix;
pub mod modulation;
pub mod music;
pub mod output_settings;
pub mod preset;
mod rack;
mod shared;
mod slot;
mod spec;
mod state;
pub mod tempo;

pub use audio_settings::Tuning;
pub use command::{Address, Change, Command, RawValues};
pub use journal::Journal;
pub use manifest::{Hints, Identity, MACROS, Manifest, Role};
pub use modulation::{Driver, Modulator};
pub use music::{AudioFrame, Signal, Signals};
pub use rack::TONE_MAP;
pub use shared::{Remote, SharedShow};
pub use slot::{Deck, Place, Rack, Slot, address_part};
pub use spec::{Choice, ControlKind, ControlSpec, Value};
pub use state::{Catalog, Control, KeyState, Presses, Show};
pub use tempo::ClockMessage;
