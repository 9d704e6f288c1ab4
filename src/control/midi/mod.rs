//! MIDI as it is on the wire and in the system, with no knowledge of the show.

pub mod encoder;
pub mod message;
pub mod names;
pub mod ports;
pub mod system;
pub mod wide;
