//! Every read of a user's file passes through here, so that all formats get the same tolerance
//! (encodings, letter case, quoted numbers), the same limits and the same errors. All of it may
//! block on a disk: none of it is for the render thread.

mod cache;
mod comments;
mod document;
mod home;
mod lenient;
mod location;
mod lock;
pub mod paths;
mod scratch;
pub mod shares;
mod text;
pub mod versioned_file;
mod watch;
mod yaml_lines;

pub use cache::Cache;
pub use document::{Document, KeyPath, same_key, to_yaml};
#[cfg(test)]
pub use home::kill;
pub use home::{Home, write_atomically, write_fault};
pub use lenient::truth;
pub use location::Location;
pub use lock::Lock;
pub use scratch::ScratchFile;
pub use text::decode_text;
pub use watch::Reads;

/// A value as it is written in a file, before it has a type.
pub type RawValue = serde_json::Value;
