//! Faults on demand, for `live --rehearse-faults`: to see before a gig how the show rides them out.

use crate::show::ControlSpec;

pub const BLOCKED_FOR: std::time::Duration = std::time::Duration::from_secs(10);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    LoseDevice,
    LoseSurface,
    BlockWindow,
    PanicLoader,
    /// The sound is opened anew, as after an unplug.
    RestartSound,
    Crash,
    /// The render thread stops for good, as in a stuck driver.
    Hang,
}

impl Fault {
    pub const ALL: [Self; 7] = [
        Self::LoseDevice,
        Self::LoseSurface,
        Self::BlockWindow,
        Self::PanicLoader,
        Self::RestartSound,
        Self::Crash,
        Self::Hang,
    ];

    pub fn address(self) -> &'static str {
        match self {
            Self::LoseDevice => "/fault/lose_device",
            Self::LoseSurface => "/fault/lose_surface",
            Self::BlockWindow => "/fault/block_window",
            Self::PanicLoader => "/fault/panic_loader",
            Self::RestartSound => "/fault/restart_sound",
            Self::Crash => "/fault/crash",
            Self::Hang => "/fault/hang",
        }
    }

    pub fn controls() -> impl Iterator<Item = ControlSpec> {
        Self::ALL
            .into_iter()
            .map(|fault| ControlSpec::trigger(fault.address(), &format!("{fault:?}")))
    }
}
