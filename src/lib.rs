//! Lumadeck, a live VJ instrument.

mod files;
mod report;

pub use report::Report;
