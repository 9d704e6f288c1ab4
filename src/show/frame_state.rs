//! The show as one frame needs it. It is copied under the show's lock, and read without.

use std::ops::Range;
use std::sync::Arc;

use super::{
    ChannelId, ChannelParam, Deck, KeyState, LayerId, LayerParam, PerChannel, Placement, Show,
    Signals, SlotId, Value, mix, output_settings,
};

#[derive(Clone, Debug)]
pub struct FrameState {
    pub crossfade: f32,
    pub on_air: Deck,
    pub brightness: f32,
    pub blackout: bool,
    pub freeze: bool,
    pub flash_limit: bool,
    pub quality: f32,
    pub signals: Signals,
    pub keyboard: [KeyState; 256],
    pub channels: PerChannel<ChannelState>,
    /// Those that play something.
    slots: Vec<(SlotId, f32, Range<usize>)>,
    controls: Vec<ControlState>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct ChannelState {
    /// Seconds of scene time for each real second.
    pub rate: f64,
    /// From 0 to 1, with y up.
    pub mouse: [f32; 2],
    pub mouse_down: bool,
    /// The rest is a layer's alone.
    pub placement: Placement,
    pub pinned: bool,
    pub solo: bool,
}

#[derive(Clone, Debug)]
pub struct ControlState {
    /// With modulation.
    pub value: Value,
    pub presses: u32,
    pub text: Option<Arc<str>>,
}

pub struct SlotState<'a> {
    /// An effect's amount, and 1 for anything else.
    pub amount: f32,
    /// One for each of the manifest's controls.
    pub controls: &'a [ControlState],
}

impl Default for FrameState {
    fn default() -> Self {
        Self {
            crossfade: 0.0,
            on_air: Deck::A,
            brightness: 1.0,
            blackout: false,
            freeze: false,
            flash_limit: false,
            quality: 1.0,
            signals: Signals::default(),
            keyboard: [KeyState::default(); 256],
            channels: PerChannel::default(),
            slots: Vec::new(),
            controls: Vec::new(),
        }
    }
}

impl FrameState {
    /// None if the slot plays nothing.
    pub fn slot(&self, id: SlotId) -> Option<SlotState<'_>> {
        let (_, amount, range) = self.slots.iter().find(|(own, ..)| *own == id)?;
        Some(SlotState { amount: *amount, controls: &self.controls[range.clone()] })
    }

    /// Becomes the state of `show`. It allocates only when the show has grown.
    pub fn renew(&mut self, show: &Show) {
        self.crossfade = show.number(mix::CROSSFADE);
        self.on_air = show.on_air();
        self.brightness = show.number(mix::BRIGHTNESS);
        self.blackout = show.is_on(mix::BLACKOUT);
        self.freeze = show.is_on(mix::FREEZE);
        self.flash_limit = show.is_on(mix::FLASH_LIMIT);
        self.quality = show.number(output_settings::QUALITY);
        (self.signals, self.keyboard) = (show.signals, show.keyboard);
        Deck::BOTH.into_iter().for_each(|deck| self.renew_channel(show, deck.into()));
        LayerId::ALL.into_iter().for_each(|layer| self.renew_layer(show, layer));

        self.slots.clear();
        self.controls.clear();
        for slot in show.slots() {
            let Some(playing) = &slot.playing else { continue };
            let first = self.controls.len();
            self.controls.extend(playing.params.iter().map(|&id| show.param(id)).map(|control| {
                let (presses, text) = (control.presses, control.text.clone());
                ControlState { value: control.live(), presses, text }
            }));
            self.slots.push((slot.id, show.effect_amount(slot), first..self.controls.len()));
        }
    }

    fn renew_channel(&mut self, show: &Show, channel: ChannelId) {
        let [x, y, ..] = show.param(channel.param(ChannelParam::Mouse)).live().0;
        let state = &mut self.channels[channel];
        (state.rate, state.mouse) = (show.channel(channel).rate(), [x, y]);
        state.mouse_down = show.is_on(channel.param(ChannelParam::MouseDown));
    }

    /// Content that is on its way out stays where it was, since the layer's controls may already be
    /// those of the next preset.
    fn renew_layer(&mut self, show: &Show, layer: LayerId) {
        let slot = show.scene(layer);
        let is_playing = slot.playing.is_some();
        self.channels[layer].solo = is_playing && show.is_on(layer.param(LayerParam::Solo));
        if is_playing && !slot.loading.as_ref().is_some_and(|request| request.exact) {
            self.renew_channel(show, layer.into());
            let state = &mut self.channels[layer];
            (state.placement, state.pinned) = (show.placement(layer), show.is_pinned(layer));
        }
    }
}
