//! The show itself: a flat map from address to control, and the slots that say what plays.

use std::sync::Arc;

use indexmap::IndexMap;

use super::journal::JournalWriter;
use super::mix::AutoFade;
use super::modulation::Route;
use super::preset::{self, Presets};
use super::rack::movable;
use super::tempo::Tempo;
use super::{
    Address, AudioFrame, Change, Choice, Command, ControlKind, ControlSpec, Deck, Place, Rack,
    RawValues, Role, Signal, Signals, Slot, TONE_MAP, Value, audio_settings, mix, tempo,
};
use crate::files::RawValue;
use crate::report::{Report, closest};

#[derive(Clone, Debug)]
pub struct Control {
    pub spec: Arc<ControlSpec>,
    /// Where the performer left it.
    pub value: Value,
    /// Where modulation has it this frame.
    pub modulated: Option<Value>,
    /// A trigger's presses are counted, so that none is lost between two frames.
    pub presses: u32,
}

impl Control {
    pub fn new(spec: ControlSpec) -> Self {
        Self { value: spec.default, modulated: None, presses: 0, spec: Arc::new(spec) }
    }

    /// What the picture follows.
    pub fn live(&self) -> Value {
        self.modulated.unwrap_or(self.value)
    }

    /// Returns whether anything happened: letting go of a trigger does nothing.
    pub(super) fn take(&mut self, value: Value) -> bool {
        if self.spec.kind != ControlKind::Trigger {
            self.value = value;
            return true;
        }
        let pressed = value.number() > 0.0;
        self.presses = self.presses.wrapping_add(pressed.into());
        pressed
    }
}

/// Tells a thread when a trigger has been pressed.
#[derive(Default)]
pub struct Presses(u32);

impl Presses {
    pub fn is_new(&mut self, show: &Show, address: &str) -> bool {
        show.control(address).is_some_and(|control| {
            std::mem::replace(&mut self.0, control.presses) != control.presses
        })
    }
}

/// What can be chosen by library id.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Catalog {
    pub scenes: Arc<[Choice]>,
    pub effects: Arc<[Choice]>,
    pub transitions: Arc<[Choice]>,
}

impl Catalog {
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
    pub(super) controls: IndexMap<Address, Control>,
    /// Macros: second addresses of a scene's main controls.
    pub(super) aliases: IndexMap<Address, Address>,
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
    meters: Arc<[(Signal, Address)]>,
}

impl Show {
    /// Empty decks, the plain fade, and no effect but the tone map.
    pub fn new(catalog: Catalog) -> Self {
        let metered =
            Signal::ALL.iter().filter(|&&signal| !signal.is_clock() && signal != Signal::Bpm);
        let meters: Arc<[(Signal, Address)]> =
            metered.map(|&signal| (signal, format!("/audio/{}", signal.name()).into())).collect();
        let meter_specs = meters.iter().map(|(signal, address)| {
            let top = if matches!(signal, Signal::Intensity | Signal::Volume) { 2.0 } else { 1.0 };
            ControlSpec::float(address, signal.name(), 0.0, top, 0.0).read_only()
        });
        let specs = mix::controls()
            .into_iter()
            .chain(tempo::controls())
            .chain(audio_settings::controls())
            .chain(super::output_settings::controls())
            .chain(preset::controls())
            .chain(meter_specs);

        let places =
            [Place::Scene(Deck::A), Place::Scene(Deck::B), Place::Transition, Place::Limiter];
        let mut show = Self {
            controls: specs.map(|spec| (spec.id.as_str().into(), Control::new(spec))).collect(),
            aliases: IndexMap::new(),
            serial: places.len() as u64,
            slots: (0..).zip(places).map(|(key, place)| Slot::new(key, place)).collect(),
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
        show.set_catalog(catalog);
        show.request(2, "fade", RawValues::new());
        show.summon_effect(Rack::Light, TONE_MAP);
        show
    }

    /// For controls that only a live show has.
    pub fn add_controls(&mut self, specs: impl IntoIterator<Item = ControlSpec>) {
        self.controls
            .extend(specs.into_iter().map(|spec| (spec.id.as_str().into(), Control::new(spec))));
        self.layout_changed();
    }

    pub fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    pub fn set_catalog(&mut self, catalog: Catalog) {
        for deck in Deck::BOTH {
            self.set_choices(deck.addresses().scene, &catalog.scenes);
        }
        self.set_choices(mix::TRANSITION, &catalog.transitions);
        self.catalog = catalog;
        (0..self.slots.len()).for_each(|index| self.show_choice(index));
    }

    pub(super) fn set_choices(&mut self, address: &str, choices: &Arc<[Choice]>) {
        if let Some(control) = self.controls.get_mut(address) {
            Arc::make_mut(&mut control.spec).kind = ControlKind::Enum(choices.clone());
        }
        self.layout_changed();
    }

    /// Every control, without macros.
    pub fn controls(&self) -> impl Iterator<Item = (&Address, &Control)> {
        self.controls.iter()
    }

    /// Each macro's address with that of its control.
    pub fn macros(&self) -> impl Iterator<Item = (&Address, &Address)> {
        self.aliases.iter()
    }

    /// The address of every control and macro.
    pub fn addresses(&self) -> impl Iterator<Item = &str> {
        self.controls.keys().chain(self.aliases.keys()).map(|address| &**address)
    }

    /// The control's own address, for a macro too.
    pub fn resolve<'a>(&'a self, address: &'a str) -> &'a str {
        self.aliases.get(address).map_or(address, |target| target)
    }

    pub fn control(&self, address: &str) -> Option<&Control> {
        self.controls.get(address).or_else(|| self.controls.get(self.aliases.get(address)?))
    }

    /// With modulation; 0 where there is no such control.
    pub fn number(&self, address: &str) -> f32 {
        self.control(address).map_or(0.0, |control| control.live().number())
    }

    pub fn is_on(&self, address: &str) -> bool {
        self.number(address) >= 0.5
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

    /// Sets a value with none of a command's checks or consequences: for meters and automation.
    pub fn store(&mut self, address: &str, value: Value) {
        if let Some(control) = self.controls.get_mut(address) {
            control.value = value;
        }
    }

    /// Carries out `command`, which arrived at `now_seconds`. On an error no value has changed.
    /// A warning says what a preset could not do; it has done the rest.
    pub fn apply(&mut self, command: &Command, now_seconds: f64) -> Result<(), Report> {
        self.journal.write(command, now_seconds);
        self.command_arrives(command, now_seconds);
        // Nothing in a clock message is saved, so it is no edit.
        self.edits += u64::from(!matches!(command, Command::Clock(_)));
        match command {
            Command::Preset(command) => self.apply_preset_command(command)?,
            Command::Control { address, change } => self.change(address, change, now_seconds)?,
            Command::Load { place, content, values } => {
                self.request(self.slot_index(place)?, content, values.clone());
            }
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
        let own_address = self.aliases.get(address).map_or(address, |target| target);
        let Some(control) = self.controls.get_mut(own_address) else {
            return Err(self.unknown_address(address));
        };
        if control.spec.read_only {
            return Err(Report::error("ERR_READ_ONLY", format!("{address} can only be read"))
                .hint("Ask for its value with /get."));
        }
        let value = control.spec.changed(control.value, change).map_err(|hint| {
            let given =
                if let Change::Raw(given) = change { given.to_string() } else { "that".into() };
            Report::error("ERR_VALUE", format!("{address} cannot be {given}")).hint(hint)
        })?;
        if control.take(value) {
            self.mix_changed(address);
            self.tempo_changed(address, now_seconds);
            self.preset_control_changed(address, change)?;
        }
        Ok(())
    }

    /// Keeps a value for a control of something that is still loading.
    fn hold_for_load(&mut self, address: &str, written: &RawValue) -> bool {
        self.slots.iter_mut().any(|slot| {
            let Some(request) = &mut slot.loading else { return false };
            let as_macro = match slot.place {
                Place::Scene(deck) => address
                    .strip_prefix(deck.prefix())
                    .and_then(|rest| rest.starts_with("/macro/").then(|| &rest[1..])),
                _ => None,
            };
            let is_switch = slot.switches.iter().flatten().any(|switch| **switch == *address);
            let id = address.strip_prefix(&slot.place.prefix()).or(as_macro).filter(|_| !is_switch);
            let room = request.values.len() < MAX_HELD_VALUES;
            id.filter(|_| room)
                .map(|id| request.values.insert(id.to_owned(), written.clone()))
                .is_some()
        })
    }

    pub(super) fn unknown_address(&self, address: &str) -> Report {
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
        for (signal, address) in self.meters.clone().iter() {
            self.store(address, (self.signals[*signal] as f32).into());
        }
    }
}

const MAX_HELD_VALUES: usize = 1024;
