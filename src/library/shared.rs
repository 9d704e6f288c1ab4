//! The library as threads share it. A new scan replaces it whole.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use arc_swap::ArcSwap;
use parking_lot::Mutex;

use super::{Library, Sources};
use crate::graph::GraphSource;
use crate::show::SharedShow;

#[derive(Clone)]
pub struct SharedLibrary(Arc<Shared>);

struct Shared {
    library: ArcSwap<Library>,
    /// For the next scan.
    sources: ArcSwap<Sources>,
    scan_is_asked: AtomicBool,
    /// Or a slow scan of the last show could replace that of this one.
    scanning: Mutex<()>,
}

impl SharedLibrary {
    pub fn new(library: Library) -> Self {
        Self(Arc::new(Shared {
            sources: ArcSwap::from_pointee(library.sources.clone()),
            library: ArcSwap::from_pointee(library),
            scan_is_asked: AtomicBool::new(false),
            scanning: Mutex::new(()),
        }))
    }

    pub fn get(&self) -> Arc<Library> {
        self.0.library.load_full()
    }

    pub fn source(&self) -> Arc<GraphSource> {
        let library = self.clone();
        Arc::new(move |role, content, values| library.get().load(role, content, values))
    }

    /// They count from the next scan.
    pub fn set_sources(&self, sources: Sources) {
        self.0.sources.store(Arc::new(sources));
    }

    pub fn ask_for_scan(&self) {
        self.0.scan_is_asked.store(true, SeqCst);
    }

    pub fn scan_is_asked(&self) -> bool {
        self.0.scan_is_asked.load(SeqCst)
    }

    /// It looks at every file that the last scan read.
    pub fn has_changed(&self) -> bool {
        self.get().reads.any_changed()
    }

    /// Scans on this thread, and gives `show` the new catalog.
    pub fn scan(&self, show: &SharedShow) {
        let _turn = self.0.scanning.lock();
        self.0.scan_is_asked.store(false, SeqCst);
        let before = self.get();
        let library = Library::of_show(before.home.clone(), Sources::clone(&self.0.sources.load()));
        let catalog = library.catalog();
        self.0.library.store(Arc::new(library));
        if before.catalog() != catalog {
            show.lock().set_catalog(catalog);
        }
    }
}
