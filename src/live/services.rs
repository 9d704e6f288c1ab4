//! The running parts of a show, as the control window reaches them. None of them blocks.

use std::sync::Arc;

use arc_swap::ArcSwap;
use parking_lot::Mutex;

use super::quarantine::Quarantine;
use super::stats::Performance;
use crate::audio;
use crate::control::Controllers;
use crate::engine::Previews;
use crate::gpu::Gpu;
use crate::graph::GraphSource;
use crate::library::SharedLibrary;
use crate::report::Notices;
use crate::show::Remote;
use crate::store::Store;

/// All that goes with one device. After a loss there is a new one.
pub struct Graphics {
    pub gpu: Arc<Gpu>,
    pub previews: Arc<Previews>,
}

impl Graphics {
    pub fn new(gpu: Arc<Gpu>) -> Self {
        Self { previews: Arc::new(Previews::new(&gpu)), gpu }
    }
}

/// What the render thread has too.
#[derive(Clone)]
pub struct Shared {
    pub notices: Notices,
    pub library: SharedLibrary,
    pub source: Arc<GraphSource>,
    pub quarantine: Quarantine,
    pub audio: audio::Live,
    pub graphics: Arc<ArcSwap<Graphics>>,
    /// The render thread only ever tries this lock.
    pub performance: Arc<Mutex<Performance>>,
}

/// Dropped in this order: the ports close first, so that a new start can have them.
pub struct Services {
    pub controllers: Controllers,
    pub store: Store,
    pub remote: Remote,
    pub shared: Shared,
}
