//! The decks, the crossfader and the master section: their controls and what their buttons do.

use super::{ControlSpec, Deck, Place, RawValues, Show, Signal};

pub const CROSSFADE: &str = "/mix/crossfade";
pub const TRANSITION: &str = "/mix/transition";
pub const AUTO: &str = "/mix/auto";
pub const CUT: &str = "/mix/cut";
pub const BEATS: &str = "/mix/beats";
pub const BRIGHTNESS: &str = "/master/brightness";
pub const BLACKOUT: &str = "/master/blackout";
pub const FREEZE: &str = "/master/freeze";
pub const FLASH_LIMIT: &str = "/master/flash_limit";
/// What the limiter's slot plays. It is in no list.
pub const FLASH_LIMITER: &str = "lumadeck:flash-limiter";
pub const FRAMES: &str = "/stats/frames";
pub const FPS: &str = "/stats/fps";

/// A press this soon after a beat was meant for that beat.
const LATE_PRESS_BEATS: f64 = 0.1;
const TIME_DRIVERS: [Signal; 5] =
    [Signal::Bass, Signal::Mid, Signal::Treble, Signal::Kick, Signal::Energy];

pub struct DeckAddresses {
    pub scene: &'static str,
    pub next: &'static str,
    pub previous: &'static str,
    pub speed: &'static str,
    pub drive: &'static str,
    pub drive_by: &'static str,
    pub mouse: &'static str,
    pub mouse_down: &'static str,
}

macro_rules! deck_addresses {
    ($prefix:literal: $($name:ident)*) => {
        DeckAddresses { $($name: concat!($prefix, stringify!($name)),)* }
    };
}

impl Deck {
    pub fn addresses(self) -> &'static DeckAddresses {
        match self {
            Self::A => {
                &deck_addresses!("/deck/a/": scene next previous speed drive drive_by mouse mouse_down)
            }
            Self::B => {
                &deck_addresses!("/deck/b/": scene next previous speed drive drive_by mouse mouse_down)
            }
        }
    }

    fn crossfade(self) -> f32 {
        f32::from(self == Self::B)
    }
}

pub(super) fn controls() -> Vec<ControlSpec> {
    let mut specs = vec![
        ControlSpec::float(CROSSFADE, "Crossfader", 0.0, 1.0, 0.0),
        ControlSpec::choice(TRANSITION, "Transition", []),
        ControlSpec::trigger(AUTO, "Auto"),
        ControlSpec::trigger(CUT, "Cut"),
        ControlSpec::float(BEATS, "Beats", 0.0, 32.0, 4.0),
        ControlSpec::float(BRIGHTNESS, "Brightness", 0.0, 1.0, 1.0),
        ControlSpec::switch(BLACKOUT, "Blackout", false),
        ControlSpec::switch(FREEZE, "Freeze", false),
        ControlSpec::switch(FLASH_LIMIT, "Flash limit", false),
        ControlSpec::float(FRAMES, "Frames", 0.0, f32::MAX, 0.0).read_only(),
        ControlSpec::float(FPS, "Frames a second", 0.0, 1000.0, 0.0).read_only(),
    ];
    for at in Deck::BOTH.map(Deck::addresses) {
        specs.extend([
            ControlSpec::choice(at.scene, "Scene", []),
            ControlSpec::trigger(at.next, "Next"),
            ControlSpec::trigger(at.previous, "Previous"),
            ControlSpec::float(at.speed, "Speed", 0.0, 4.0, 1.0),
            ControlSpec::float(at.drive, "Audio drives time", 0.0, 1.0, 0.0),
            ControlSpec::choice(at.drive_by, "Driven by", TIME_DRIVERS.map(Signal::name)),
            ControlSpec::point(at.mouse, "Mouse", [0.0, 0.0]),
            ControlSpec::switch(at.mouse_down, "Mouse button", false),
        ]);
    }
    specs
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AutoFade {
    pub to: Deck,
    /// The beat and the fader's position at the start; none while the deck is loading.
    start: Option<(f64, f32)>,
}

impl Show {
    /// The deck that the room sees most of.
    pub fn on_air(&self) -> Deck {
        if self.control(CROSSFADE).is_some_and(|fader| fader.value.is_on()) {
            Deck::B
        } else {
            Deck::A
        }
    }

    pub fn auto_fade(&self) -> Option<AutoFade> {
        self.auto_fade
    }

    /// Seconds of scene time for each real second.
    pub fn deck_rate(&self, deck: Deck) -> f64 {
        let at = deck.addresses();
        let driver = TIME_DRIVERS[self.number(at.drive_by) as usize % TIME_DRIVERS.len()];
        // A typical level of 0.4 keeps the pace; silence crawls and a peak surges.
        let driven = 0.1 + 2.25 * self.signals[driver];
        let drive = f64::from(self.number(at.drive));
        f64::from(self.number(at.speed)) * (1.0 - drive + drive * driven)
    }

    /// Does what a change of one of this section's controls stands for.
    pub(super) fn mix_changed(&mut self, address: &str) {
        match address {
            CROSSFADE => self.auto_fade = None,
            CUT => {
                let to = self.auto_fade.take().map_or(self.on_air().other(), |fade| fade.to);
                self.store(CROSSFADE, to.crossfade().into());
            }
            AUTO => {
                self.start_auto_fade(self.auto_fade.map_or(self.on_air(), |fade| fade.to).other())
            }
            TRANSITION => self.load_choice(&Place::Transition, TRANSITION),
            _ => {}
        }
        for deck in Deck::BOTH {
            let at = deck.addresses();
            if address == at.next || address == at.previous {
                self.step_scene(deck, if address == at.next { 1 } else { -1 });
            } else if address == at.scene {
                self.load_choice(&Place::Scene(deck), at.scene);
            }
        }
    }

    pub fn ready_flash_limiter(&mut self) {
        let unloaded = |slot: &super::Slot| {
            slot.place == Place::Limiter && slot.content().is_none() && slot.failed.is_none()
        };
        if let Some(index) = self.slots.iter().position(unloaded) {
            self.request(index, FLASH_LIMITER, RawValues::new());
        }
    }

    pub(super) fn start_auto_fade(&mut self, to: Deck) {
        self.auto_fade = Some(AutoFade { to, start: None });
    }

    /// Steps from the last scene asked for, even a broken one, so that it cannot bar the way.
    fn step_scene(&mut self, deck: Deck, steps: isize) {
        let scenes = self.catalog.scenes.clone();
        let slot = self.scene(deck);
        let from = slot.failed.as_ref().map(|(request, _)| &request.content).or(slot.content());
        let position = from.and_then(|id| scenes.iter().position(|scene| scene.id == **id));
        let position = position.map_or(steps.min(0), |position| position as isize + steps);
        if let Some(position) = position.checked_rem_euclid(scenes.len() as isize) {
            self.request(deck as usize, &scenes[position as usize].id, RawValues::new());
        }
    }

    /// A fader sends the same choice many times, which must not restart it.
    fn load_choice(&mut self, place: &Place, address: &str) {
        let chosen = self.control(address).and_then(|control| control.spec.chosen(control.value));
        if let (Some(choice), Ok(index)) = (chosen.cloned(), self.slot_index(place))
            && self.slots[index].content().is_none_or(|content| **content != choice.id)
        {
            self.request(index, &choice.id, RawValues::new());
        }
    }

    pub(super) fn run_auto_fade(&mut self) {
        let Some(AutoFade { to, start }) = self.auto_fade else { return };
        if start.is_none() && self.scene(to).loading.is_some() {
            return;
        }
        let beats = self.signals[Signal::Beats];
        let fader = self.control(CROSSFADE).map_or(0.0, |fader| fader.value.number());
        let (first_beat, from) = start.unwrap_or(((beats - LATE_PRESS_BEATS).ceil(), fader));
        let length = f64::from(self.number(BEATS)).max(f64::EPSILON);
        let progress = ((beats - first_beat) / length).clamp(0.0, 1.0) as f32;
        self.store(CROSSFADE, (from * (1.0 - progress) + to.crossfade() * progress).into());
        self.auto_fade =
            (progress < 1.0).then_some(AutoFade { to, start: Some((first_beat, from)) });
    }
}
