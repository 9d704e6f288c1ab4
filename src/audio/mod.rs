//! Hears the music: capture, files and the demo groove in, an [`AudioFrame`](crate::show::AudioFrame) out.
//!
//! There is one causal analysis, and two ways to drive it. [`Live`] runs it on its own thread as the sound
//! arrives. [`Offline`] runs it up to whatever time the caller asks for, so a render hears exactly what a
//! show would have heard.

mod analysis;
mod devices;
mod dsp;
mod groove;
mod link;
mod live;
mod offline;
mod resample;
mod source;
mod track;

pub use analysis::RATE_HZ;
pub use devices::{InputDevice, input_devices};
pub use groove::BEAT_SECONDS as DEMO_BEAT_SECONDS;
pub use link::LinkFollower;
pub use live::{Listener, Live, State, Status};
pub use offline::{Events, Offline, wav_header, write_wav};
pub use source::Source;

/// The sample rates that are believed. One outside them comes from a damaged header.
const RATES_HZ: std::ops::RangeInclusive<u32> = 4_000..=768_000;

#[cfg(test)]
mod tests;
