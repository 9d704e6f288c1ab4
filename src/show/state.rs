//! The show itself: a flat map from address to control, and the slots that say what plays.

use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::IndexMap;

use super::control::abridged;
use super::journal::JournalWriter;
use super::mix::AutoFade;
use super::modulation::Route;
use super::preset::{self, Presets};
use super::rack::movable;
use super::tempo::Tempo;
use super::{
    AudioFrame, Change, ChannelId, ChannelParam, Choice, Clip, Command, Control, ControlKind,
    ControlSpec, LayerId, ParamId, Place, Rack, Role, Signal, Signals, Slot, SlotId, TONE_MAP,
    Value, audio_settings, mix, output_settings, tempo,
};
use crate::files::RawValue;
use crate::report::{Report, closest};

/// What can be chosen by library id.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Catalog {
    pub scenes: Arc<[Choice]>,
    pub effects: Arc<[Choice]>,
    pub transitions: Arc<[Choice]>,
    /// The ids of the scenes that are made to lie over others.
    pub overlays: Arc<BTreeSet<String>>,
}

impl Catalog {
    /// Whether a scene may come to the channel unasked, by `next` or the autopilot. On a deck, an
    /// overlay would be mostly black.
    pub fn suits(&self, channel: ChannelId, scene: &str) -> bool {
        channel.layer().is_some() || !self.overlays.contains(scene)
    }

    pub fn choices(&self, role: Role) -> &Arc<[Choice]> {
        match role {
            Role::Scene => &self.scenes,
            Role::Effect => &self.effects,
            Role::Transition => &self.transitions,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct KeyState {
    pub held: bool,
    /// Wraps round.
    pub presses: u8,
}

#[derive(Clone, Debug)]
pub struct Show {
    pub(super) controls: IndexMap<ParamId, Control>,
    /// Macros: second addresses of a scene's main controls.
    pub(super) aliases: IndexMap<ParamId, ParamId>,
    pub(super) slots: Vec<Slot>,
    pub(super) catalog: Catalog,
    pub(super) auto_fade: Option<AutoFade>,
    pub(super) tempo: Tempo,
    pub(super) routes: Vec<Route>,
    /// The bands' clocks at the last tick, before the gains.
    pub(super) heard_clocks: Option<[f64; 4]>,
    pub(super) presets: Presets,
    /// The music as scenes hear it: after the performer's gains, with the musical clock.
    pub signals: Signals,
    pub keyboard: [KeyState; 256],
    /// The time of the last tick.
    pub(super) now_seconds: Option<f64>,
    pub(super) journal: JournalWriter,
    serial: u64,
    edits: u64,
    layout: u64,
    /// The read-only `/audio/…` controls.
    meters: Arc<[(Signal, ParamId)]>,
}

impl Show {
    /// Empty decks, the plain fade, and no effect but the tone map.
    pub fn new(catalog: Catalog) -> Self {
        let metered =
            Signal::ALL.iter().filter(|&&signal| !signal.is_clock() && signal != Signal::Bpm);
        let meter =
            |&signal: &Signal| (signal, ParamId::intern(&format!("/audio/{}", signal.name())));
        let meters: Arc<[(Signal, ParamId)]> = metered.map(meter).collect();
        let meter_specs = meters.iter().map(|&(signal, id)| {
            let top = if matches!(signal, Signal::Intensity | Signal::Volume) { 2.0 } else { 1.0 };
            (id, ControlSpec::meter(&id, signal.name(), top, 0.0))
        });
        let specs = mix::controls()
            .into_iter()
            .chain(ChannelId::all().flat_map(|channel| channel.params().zip(channel.specs())))
            .chain(tempo::controls())
            .chain(audio_settings::controls())
            .chain(output_settings::controls())
            .chain(preset::controls())
            .chain(meter_specs);

        let mut show = Self {
            controls: specs.map(|(id, spec)| (id, Control::new(spec))).collect(),
            aliases: IndexMap::new(),
            serial: 0,
            slots: Vec::new(),
            catalog: Catalog::default(),
            auto_fade: None,
            presets: Presets::default(),
            tempo: Tempo::default(),
            routes: Vec::new(),
            heard_clocks: None,
            signals: Signals::default(),
            keyboard: [KeyState::default(); 256],
            now_seconds: None,
            journal: JournalWriter::default(),
            edits: 0,
            layout: 0,
            meters,
        };
        for place in ChannelId::all().map(Place::Scene).chain([Place::Limiter]) {
            show.add_slot(place);
        }
        let transition = show.add_slot(Place::Transition);
        show.set_catalog(catalog);
        show.request(transition, Clip::new("fade"));
        show.summon_effect(Rack::Hdr, TONE_MAP);
        show
    }

    /// For controls that only a live show has.
    pub fn add_controls(&mut self, specs: impl IntoIterator<Item = (ParamId, ControlSpec)>) {
        self.controls.extend(specs.into_iter().map(|(id, spec)| (id, Control::new(spec))));
        self.layout_changed();
    }

    pub fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    pub fn set_catalog(&mut self, catalog: Catalog) {
        for channel in ChannelId::all() {
            self.set_choices(channel.param(ChannelParam::Scene), &catalog.scenes);
        }
        self.set_choices(mix::TRANSITION, &catalog.transitions);
        self.catalog = catalog;
        (0..self.slots.len()).for_each(|index| self.show_choice(index));
    }

    pub(super) fn set_choices(&mut self, id: ParamId, choices: &Arc<[Choice]>) {
        Arc::make_mut(&mut self.param_mut(id).spec).kind = ControlKind::Enum(choices.clone());
        self.layout_changed();
    }

    /// Every control, without macros.
    pub fn controls(&self) -> impl Iterator<Item = (&ParamId, &Control)> {
        self.controls.iter()
    }

    /// Each macro's address with that of its control.
    pub fn macros(&self) -> impl Iterator<Item = (&ParamId, &ParamId)> {
        self.aliases.iter()
    }

    /// The address of every control and macro.
    pub fn addresses(&self) -> impl Iterator<Item = &str> {
        self.controls.keys().chain(self.aliases.keys()).map(|id| &**id)
    }

    /// The control's own address, for a macro too.
    pub fn resolve<'a>(&'a self, address: &'a str) -> &'a str {
        self.aliases.get(address).map_or(address, |target| target)
    }

    /// The id of the control at an address that came from outside, or of a macro's control.
    pub fn find(&self, address: &str) -> Option<ParamId> {
        let own = self.controls.get_key_value(address).map(|(id, _)| id);
        own.or_else(|| self.aliases.get(address)).copied()
    }

    pub fn control(&self, address: &str) -> Option<&Control> {
        self.controls.get(address).or_else(|| self.controls.get(self.aliases.get(address)?))
    }

    /// Panics on an id that is not of this show: that is a fault in our code, and no value fits.
    #[track_caller]
    pub fn param(&self, id: ParamId) -> &Control {
        self.control(&id).unwrap_or_else(|| panic!("the show has no control at {id}"))
    }

    #[track_caller]
    pub(super) fn param_mut(&mut self, id: ParamId) -> &mut Control {
        self.controls.get_mut(&id).unwrap_or_else(|| panic!("the show has no control at {id}"))
    }

    /// With modulation.
    #[track_caller]
    pub fn number(&self, id: impl Into<ParamId>) -> f32 {
        self.param(id.into()).live().number()
    }

    #[track_caller]
    pub fn is_on(&self, id: impl Into<ParamId>) -> bool {
        self.number(id) >= 0.5
    }

    /// Grows with every command and every load: when it stands still, there is nothing new to save.
    pub fn edits(&self) -> u64 {
        self.edits
    }

    /// Grows whenever controls come, go or change their specs.
    pub fn layout(&self) -> u64 {
        self.layout
    }

    pub(super) fn layout_changed(&mut self) {
        self.layout += 1;
        self.edits += 1;
    }

    pub(super) fn next_serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }

    /// Returns the new slot's index.
    pub(super) fn add_slot(&mut self, place: Place) -> usize {
        let id = SlotId(self.next_serial());
        self.slots.push(Slot::new(id, place));
        self.slots.len() - 1
    }

    /// Sets a value with none of a command's checks or consequences: for meters and automation.
    pub fn store(&mut self, id: ParamId, value: Value) {
        self.param_mut(id).value = value;
    }

    /// Carries out `command`, which arrived at `now_seconds`. On an error no value has changed.
    /// A warning says what a preset could not do; it has done the rest.
    pub fn apply(&mut self, command: &Command, now_seconds: f64) -> Result<(), Report> {
        self.journal.write(command, now_seconds);
        self.command_arrives(command, now_seconds);
        // Nothing in a clock message is saved, so it is no edit.
        self.edits += u64::from(!matches!(command, Command::Clock(_)));
        if self.keep_for_after_recall(command) {
            Ok(())
        } else {
            self.carry_out(command, now_seconds)
        }
    }

    pub(super) fn carry_out(&mut self, command: &Command, now_seconds: f64) -> Result<(), Report> {
        match command {
            Command::Preset(command) => self.apply_preset_command(command)?,
            Command::Control { address, change } => self.change(address, change, now_seconds)?,
            Command::Load { place, content, values } => {
                let clip = Clip { content: content.as_str().into(), values: values.clone() };
                self.request(self.slot_index(place)?, clip);
            }
            Command::AddLayer { content } => self.add_layer(content)?,
            Command::RemoveLayer(layer) => self.remove_layer(*layer),
            Command::SwapLayers(pair) => self.swap_layers(*pair),
            Command::AddEffect { rack, content } => self.add_effect(*rack, content)?,
            Command::RemoveEffect { rack, id } => self.remove_effect(movable(*rack)?, id)?,
            Command::MoveEffect { rack, id, to } => self.move_effect(movable(*rack)?, id, *to)?,
            Command::Modulate { address, modulators } => self.modulate(address, modulators)?,
            Command::ClearModulation => self.clear_modulation(),
            Command::Clock(message) => self.clock_message(*message, now_seconds),
            Command::Key { code, down } => {
                let key = &mut self.keyboard[usize::from(*code)];
                key.presses = key.presses.wrapping_add(u8::from(*down && !key.held));
                key.held = *down;
            }
        }
        Ok(())
    }

    fn change(&mut self, address: &str, change: &Change, now_seconds: f64) -> Result<(), Report> {
        if self.control(address).is_none() {
            self.summon_effect_at(address);
        }
        if let Change::Raw(written) = change
            && self.hold_for_load(address, written)
        {
            return Ok(());
        }
        let id = self.find(address).ok_or_else(|| self.unknown_address(address))?;
        let control = self.param_mut(id);
        if control.spec.read_only {
            return Err(Report::error("ERR_READ_ONLY", format!("{address} can only be read"))
                .hint("Ask for its value with /get."));
        }
        let has_changed = control.change(change).map_err(|hint| {
            let given =
                if let Change::Raw(given) = change { abridged(given) } else { "that".into() };
            Report::error("ERR_VALUE", format!("{address} cannot be {given}")).hint(hint)
        })?;
        if has_changed {
            self.mix_changed(id);
            self.channel_changed(id);
            self.tempo_changed(id, now_seconds);
            self.preset_control_changed(id, change)?;
        }
        Ok(())
    }

    /// Keeps a value for a control of something that is still loading.
    fn hold_for_load(&mut self, address: &str, written: &RawValue) -> bool {
        self.slots.iter_mut().any(|slot| {
            let Some(request) = &mut slot.loading else { return false };
            let as_macro = match slot.place {
                Place::Scene(channel) => {
                    channel.rest_of(address).filter(|rest| rest.starts_with("macro/"))
                }
                _ => None,
            };
            let is_switch = slot.switches.iter().flatten().any(|switch| **switch == *address);
            let id = address.strip_prefix(&slot.place.prefix()).or(as_macro).filter(|_| !is_switch);
            let room = request.clip.values.len() < MAX_HELD_VALUES;
            id.filter(|_| room)
                .map(|id| request.clip.values.insert(id.to_owned(), written.clone()))
                .is_some()
        })
    }

    pub(super) fn unknown_address(&self, address: &str) -> Report {
        if let Some(report) = LayerId::refuse_address(address) {
            return report;
        }
        let hint = closest(address, self.addresses()).map_or_else(
            || "`lumadeck list controls` prints the addresses.".to_owned(),
            |meant| format!("Did you mean {meant}?"),
        );
        Report::error("ERR_UNKNOWN_CONTROL", format!("there is no control at {address}")).hint(hint)
    }

    /// Moves all that moves by itself to `now_seconds`. The engine calls it once a frame, on the
    /// render thread: it must not block, and while nothing loads it must not allocate.
    pub fn tick(&mut self, audio: &AudioFrame, now_seconds: f64) {
        let elapsed_seconds =
            now_seconds - self.now_seconds.replace(now_seconds).unwrap_or(now_seconds);
        self.hear(audio);
        self.keep_time(&audio.signals, now_seconds, elapsed_seconds);

        self.run_presets();
        self.run_auto_fade();
        self.run_modulators(elapsed_seconds);
        for &(signal, id) in self.meters.clone().iter() {
            self.store(id, (self.signals[signal] as f32).into());
        }
    }
}

const MAX_HELD_VALUES: usize = 1024;
