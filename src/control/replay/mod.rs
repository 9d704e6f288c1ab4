//! Performances from files, for `render`: a take that `live` recorded, or a DAW's MIDI file.
//! Each gives the show the commands that it would have had by a given time.

mod record;
mod score;
mod take;
#[cfg(test)]
mod tests;

pub use record::Recording;
pub use score::Score;
pub use take::Take;

use crate::show::Show;

/// An event that rounding puts this far after a frame still belongs to that frame.
const ROUNDING_SECONDS: f64 = 1e-9;

pub trait Performance {
    fn length_seconds(&self) -> f64;

    /// Asks for what must be loaded before the first frame.
    fn open(&mut self, show: &mut Show);

    /// Plays all that is left up to `seconds`. As on stage, a command that fails changes nothing.
    fn play_until(&mut self, show: &mut Show, seconds: f64);
}
