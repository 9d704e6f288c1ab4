//! Effect racks: which effects are in each, in what order, and how much of each is heard from.

use std::path::Path;

use super::{
    ChannelId, Clip, Control, ControlSpec, ParamId, Place, Rack, Role, Show, Slot, address_part,
};
use crate::report::Report;

pub const MAX_EFFECTS_IN_RACK: usize = 64;
pub const TONE_MAP: &str = "tonemap";
const HDR_EFFECTS: [&str; 3] = ["bloom", "exposure", TONE_MAP];

/// The shipped effects in the order that looks best: shapes, then colour, then the lens and film.
pub const STANDARD_EFFECTS: [&str; 17] = [
    "fxaa",
    "mirror",
    "kaleidoscope",
    "pixelate",
    "edges",
    "trails",
    "blur",
    "glitch",
    "hue",
    "invert",
    "strobe",
    "aberration",
    "grade",
    "lut",
    "grain",
    "scanlines",
    "vignette",
];

impl Slot {
    /// Whether it is a shipped effect at its own address under `/fx`.
    pub fn is_standard(&self) -> bool {
        let Place::Effect(Rack::Hdr | Rack::Master, id) = &self.place else { return false };
        HDR_EFFECTS.iter().chain(&STANDARD_EFFECTS).any(|own| own == id)
            && self.content().is_none_or(|content| **content == **id)
    }
}

impl Show {
    pub fn rack(&self, rack: Rack) -> impl Iterator<Item = &Slot> {
        self.slots
            .iter()
            .filter(move |slot| matches!(slot.place, Place::Effect(own, _) if own == rack))
    }

    /// How much of an effect is applied this frame: 0 while it is bypassed.
    pub fn effect_amount(&self, slot: &Slot) -> f32 {
        match slot.switches {
            Some([_, bypass]) if self.is_on(bypass) => 0.0,
            Some([amount, _]) => self.number(amount),
            None => 1.0,
        }
    }

    /// Puts every shipped effect under `/fx`, switched off, so that each is ready when its knob moves.
    pub fn add_standard_effects(&mut self) {
        for id in HDR_EFFECTS.into_iter().chain(STANDARD_EFFECTS) {
            self.summon_effect(Rack::Master, id);
        }
        self.ready_flash_limiter();
    }

    /// Adds the library effect that an address such as `/deck/a/fx/blur/amount` speaks of.
    pub fn summon_effect_at(&mut self, address: &str) {
        let (rack, rest) = match ChannelId::split(address) {
            Some((channel, rest)) => (Rack::Channel(channel), rest.strip_prefix("fx/")),
            None => (Rack::Master, address.strip_prefix("/fx/")),
        };
        if let Some((id, _)) = rest.and_then(|rest| rest.split_once('/')) {
            self.summon_effect(rack, id);
        }
    }

    /// Adds a library effect, switched off and at its standard place, unless the rack has it.
    pub(super) fn summon_effect(&mut self, rack: Rack, id: &str) {
        let rack = home_rack(rack, id);
        let known = self.catalog.choices(Role::Effect).iter().any(|choice| choice.id == id);
        if !known || self.rack(rack).any(|slot| slot.effect_id() == Some(id)) {
            return;
        }
        let rank =
            |id: &str| HDR_EFFECTS.iter().chain(&STANDARD_EFFECTS).position(|own| *own == id);
        let follows =
            |slot: &Slot| rank(id).is_some() && slot.effect_id().and_then(rank) > rank(id);
        let position = self.rack(rack).position(follows);
        if self.insert_effect(rack, id, id).is_ok()
            && let Some(position) = position
        {
            _ = self.move_effect(rack, id, position);
        }
    }

    pub(super) fn add_effect(&mut self, rack: Rack, content: &str) -> Result<(), Report> {
        let rack = home_rack(rack, content);
        let index = if rack == Rack::Hdr {
            self.summon_effect(rack, content);
            self.slot_index(&Place::Effect(rack, content.to_owned()))?
        } else {
            let known =
                self.catalog.choices(Role::Effect).iter().any(|choice| choice.id == content);
            let stem = Path::new(content).file_stem().filter(|_| !known).and_then(|s| s.to_str());
            let name = address_part(stem.unwrap_or(content));
            let taken = |id: &String| {
                home_rack(rack, id) != rack
                    || self.rack(rack).any(|slot| slot.effect_id() == Some(id))
            };
            let numbered = (2..).map(|number| format!("{name}-{number}"));
            let id = std::iter::once(name.clone()).chain(numbered).find(|id| !taken(id));
            self.insert_effect(rack, &id.unwrap_or_default(), content)?
        };
        if let Some([amount, _]) = self.slots[index].switches {
            self.store(amount, 1.0.into());
        }
        Ok(())
    }

    /// Puts an effect at the end of a rack under a free `id`, switched off. Returns its slot's index.
    pub(super) fn insert_effect(
        &mut self,
        rack: Rack,
        id: &str,
        content: &str,
    ) -> Result<usize, Report> {
        if self.rack(rack).count() >= MAX_EFFECTS_IN_RACK {
            let message = format!("a rack holds at most {MAX_EFFECTS_IN_RACK} effects");
            return Err(Report::error("ERR_LIMIT", message).hint("Remove one first."));
        }
        let index = self.add_slot(Place::Effect(rack, id.to_owned()));
        let prefix = self.slots[index].place.prefix();
        let always_on = rack == Rack::Hdr && id == TONE_MAP;
        let specs = [
            ControlSpec::float("amount", "Amount", 0.0, 1.0, f32::from(always_on)),
            ControlSpec::switch("bypass", "Bypass", false),
        ];
        self.slots[index].switches = Some(specs.map(|spec| {
            let id = ParamId::intern(&format!("{prefix}{}", spec.id));
            self.controls.insert(id, Control::new(spec));
            id
        }));
        self.layout_changed();
        self.request(index, Clip::new(content));
        Ok(index)
    }

    pub(super) fn remove_effect(&mut self, rack: Rack, id: &str) -> Result<(), Report> {
        let index = self.slot_index(&Place::Effect(rack, id.to_owned()))?;
        self.remove_controls_of(index);
        for address in self.slots.remove(index).switches.into_iter().flatten() {
            self.controls.shift_remove(&address);
        }
        self.layout_changed();
        Ok(())
    }

    pub(super) fn move_effect(&mut self, rack: Rack, id: &str, to: usize) -> Result<(), Report> {
        let index = self.slot_index(&Place::Effect(rack, id.to_owned()))?;
        let slot = self.slots.remove(index);
        let next = self.rack(rack).nth(to).map(|next| next.id);
        let index = self.slots.iter().position(|slot| Some(slot.id) == next);
        self.slots.insert(index.unwrap_or(self.slots.len()), slot);
        self.layout_changed();
        Ok(())
    }
}

/// The HDR effects share `/fx` with the master rack.
pub fn home_rack(rack: Rack, id: &str) -> Rack {
    match rack {
        Rack::Channel(_) => rack,
        _ if HDR_EFFECTS.contains(&id) => Rack::Hdr,
        _ => Rack::Master,
    }
}

/// Refuses to move or remove what must stay where it is.
pub(super) fn movable(rack: Rack) -> Result<Rack, Report> {
    if rack == Rack::Hdr {
        return Err(Report::error(
            "ERR_READ_ONLY",
            "bloom, exposure and the tone map keep their places",
        )
        .hint("Set the amount to 0 to switch one off."));
    }
    Ok(rack)
}
