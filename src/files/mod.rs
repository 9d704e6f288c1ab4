//! Every read of a user's file passes through here, so that all formats get the same tolerance
//! (encodings, letter case, quoted numbers), the same limits and the same errors. All of it may
//! block on a disk: none of it is for the render thread.

mod cache;
mod document;
mod home;
mod lenient;
mod location;
mod text;
mod watch;

pub use cache::Cache;
pub use document::{Document, KeyPath, same_key, to_yaml};
pub use home::{Home, write_atomically, write_fault};
pub use lenient::truth;
pub use location::Location;
pub use text::decode_text;
pub use watch::Reads;

/// A value as it is written in a file, before it has a type.
pub type RawValue = serde_json::Value;
