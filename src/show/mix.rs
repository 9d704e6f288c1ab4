//! The crossfader and the master section: their controls and what their buttons do.

use super::{Clip, Deck, ParamId, Place, Show, Signal, params};

params! {
    CROSSFADE: Preset = float("/mix/crossfade", "Crossfader", 0.0, 1.0, 0.0);
    TRANSITION: Content = choice("/mix/transition", "Transition", []);
    AUTO: Nowhere = trigger("/mix/auto", "Auto");
    CUT: Nowhere = trigger("/mix/cut", "Cut");
    BEATS: Preset = float("/mix/beats", "Beats", 0.0, 32.0, 4.0);
    BRIGHTNESS: Show = float("/master/brightness", "Brightness", 0.0, 1.0, 1.0);
    BLACKOUT: Show = switch("/master/blackout", "Blackout", false);
    /// At the next start it would hold a black frame.
    FREEZE: Nowhere = switch("/master/freeze", "Freeze", false);
    FLASH_LIMIT: Show = switch("/master/flash_limit", "Flash limit", false);
    FRAMES: Nowhere = meter("/stats/frames", "Frames", f32::MAX, 0.0);
    FPS: Nowhere = meter("/stats/fps", "Frames a second", 1000.0, 0.0);
}

/// What the limiter's slot plays. It is in no list.
pub const FLASH_LIMITER: &str = "lumadeck:flash-limiter";
/// A press this soon after a beat was meant for that beat.
const LATE_PRESS_BEATS: f64 = 0.1;

impl Deck {
    /// Where the crossfader shows this deck alone.
    fn crossfade(self) -> f32 {
        f32::from(self == Self::B)
    }

    /// How much of the mix it is, with the crossfader at `crossfade`.
    pub fn share(self, crossfade: f32) -> f32 {
        match self {
            Self::A => 1.0 - crossfade,
            Self::B => crossfade,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AutoFade {
    pub to: Deck,
    /// The beat and the fader's position at the start; none while the deck is loading.
    start: Option<(f64, f32)>,
    has_waited: bool,
}

impl Show {
    /// The deck that the room sees most of.
    pub fn on_air(&self) -> Deck {
        if self.param(CROSSFADE).value.is_on() { Deck::B } else { Deck::A }
    }

    pub fn auto_fade(&self) -> Option<AutoFade> {
        self.auto_fade
    }

    /// Does what a change of one of this section's controls stands for.
    pub(super) fn mix_changed(&mut self, id: ParamId) {
        match id {
            CROSSFADE => self.auto_fade = None,
            CUT => {
                let to = self.auto_fade.take().map_or(self.on_air().other(), |fade| fade.to);
                self.store(CROSSFADE, to.crossfade().into());
            }
            AUTO => {
                self.start_auto_fade(self.auto_fade.map_or(self.on_air(), |fade| fade.to).other())
            }
            TRANSITION => self.load_choice(&Place::Transition),
            _ => {}
        }
    }

    pub fn ready_flash_limiter(&mut self) {
        let unloaded = |slot: &super::Slot| {
            slot.place == Place::Limiter && slot.content().is_none() && slot.failed.is_none()
        };
        if let Some(index) = self.slots.iter().position(unloaded) {
            self.request(index, Clip::new(FLASH_LIMITER));
        }
    }

    pub(super) fn start_auto_fade(&mut self, to: Deck) {
        self.auto_fade =
            Some(AutoFade { to, start: None, has_waited: self.scene(to).loading.is_some() });
    }

    pub(super) fn run_auto_fade(&mut self) {
        let Some(AutoFade { to, start, has_waited }) = self.auto_fade else { return };
        let scene = self.scene(to);
        if start.is_none() && scene.loading.is_some() {
            self.auto_fade = Some(AutoFade { to, start, has_waited: true });
            return;
        }
        // It was meant for that scene, and not for the one that the deck still has.
        if has_waited && scene.failed.is_some() {
            self.auto_fade = None;
            return;
        }
        let beats = self.signals[Signal::Beats];
        let fader = self.param(CROSSFADE).value.number();
        let (first_beat, from) = start.unwrap_or(((beats - LATE_PRESS_BEATS).ceil(), fader));
        let length = f64::from(self.number(BEATS)).max(f64::EPSILON);
        let progress = ((beats - first_beat) / length).clamp(0.0, 1.0) as f32;
        self.store(CROSSFADE, (from * (1.0 - progress) + to.crossfade() * progress).into());
        self.auto_fade = (progress < 1.0).then_some(AutoFade {
            to,
            start: Some((first_beat, from)),
            has_waited: false,
        });
    }
}
