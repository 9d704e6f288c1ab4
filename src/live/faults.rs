//! Faults on demand, for `live --rehearse-faults`: to see before a gig how the show rides them out.

use crate::show::{ParamId, Presses, Show, params};

pub const BLOCKED_FOR: std::time::Duration = std::time::Duration::from_secs(10);

params! {
    LOSE_DEVICE: Nowhere = trigger("/fault/lose_device", "Lose the device");
    LOSE_SURFACE: Nowhere = trigger("/fault/lose_surface", "Lose the surface");
    BLOCK_WINDOW: Nowhere = trigger("/fault/block_window", "Block the window");
    PANIC_LOADER: Nowhere = trigger("/fault/panic_loader", "Panic in a loader");
    /// The sound is opened anew, as after an unplug.
    RESTART_SOUND: Nowhere = trigger("/fault/restart_sound", "Restart the sound");
    CRASH: Nowhere = trigger("/fault/crash", "Crash");
    /// The render thread stops for good, as in a stuck driver.
    HANG: Nowhere = trigger("/fault/hang", "Hang");
}

/// Tells one thread which of its faults have been asked for.
pub struct FaultWatch<const N: usize>([(ParamId, Presses); N]);

impl<const N: usize> FaultWatch<N> {
    pub fn new(faults: [ParamId; N]) -> Self {
        Self(faults.map(|fault| (fault, Presses::default())))
    }

    /// In the order in which they were given.
    pub fn pressed(&mut self, show: &Show) -> [bool; N] {
        self.0.each_mut().map(|(fault, presses)| presses.is_new(show, *fault))
    }
}
