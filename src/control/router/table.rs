//! What the router tells the control window about its bindings.

use std::collections::HashMap;

use super::device::{hears, input_ends, travel};
use super::dial::Dial;
use super::lights::is_knob;
use super::surface::Surface;
use super::{Router, takeover};
use crate::control::address::Aim;
use crate::control::mapping::edit::Edit;
use crate::control::mapping::{Binding, Input, Takeover, Target};
use crate::control::midi::ports::DeviceId;
use crate::control::status::BindingRow;
use crate::files::Location;
use crate::show::Show;

/// The bindings of `surface` that no mapping further up hides.
fn rows(
    surface: &Surface,
    device: String,
    device_id: Option<DeviceId>,
) -> impl Iterator<Item = BindingRow> {
    surface.routes.iter().enumerate().filter_map(move |(index, route)| {
        let binding = &route.binding;
        let on_top = surface
            .on_top(binding.shift_layer.as_slice(), |source| source.overlaps(&binding.source));
        (on_top.contains(&index) && binding.target != Target::Nothing).then(|| BindingRow {
            device: device.clone(),
            source: binding.source.to_string(),
            target: binding.target.to_string(),
            options: binding.options(),
            file: surface.mappings[route.rank].location.clone(),
            device_id,
            binding: binding.clone(),
        })
    })
}

impl Router {
    pub fn table(&self) -> Vec<BindingRow> {
        let name = |device: &super::Device| {
            device.name.as_ref().map(ToString::to_string).unwrap_or_default()
        };
        let midi = self
            .devices
            .iter()
            .flat_map(|(&id, device)| rows(&device.surface, name(device), Some(id)));
        midi.chain(rows(&self.network.surface, "OSC".into(), None)).collect()
    }

    /// The names of the mappings that play a device.
    pub fn mappings_of(&self, id: DeviceId) -> Vec<String> {
        let mappings =
            self.devices.get(&id).into_iter().flat_map(|device| &device.surface.mappings);
        mappings.map(|mapping| mapping.name.clone()).collect()
    }

    /// A shipped binding cannot be taken out of its file, so the user's own file hides it.
    pub fn remove(&mut self, row: &BindingRow) {
        let binding = Binding::clone(&row.binding);
        let edit = match &row.file {
            Location::Disk(file) => Some(Edit::Remove { file: file.clone(), binding }),
            Location::Shipped(_) => {
                let hiding = Binding {
                    shift_layer: binding.shift_layer,
                    ..Binding::plain(binding.source, Target::Nothing)
                };
                self.edit_binding(row.device_id, hiding)
            }
        };
        self.out.edits.extend(edit);
    }

    /// Where each fader is that does not hold its control, by the control's address and its macro's.
    pub fn waiting(&self, show: &Show) -> HashMap<String, f32> {
        let mut waiting = HashMap::new();
        for device in self.devices.values() {
            let surface = &device.surface;
            for (&(input, channel), &number) in
                device.last.iter().filter(|((input, _), _)| !matches!(input, Input::Note(_)))
            {
                let on_top =
                    surface.on_top(&surface.shift_layers, |source| hears(source, input, channel));
                for binding in on_top.into_iter().map(|index| &surface.routes[index].binding) {
                    let soft = binding
                        .address()
                        .filter(|_| binding.takeover != Takeover::Jump && is_knob(binding, show));
                    let Some((address, aim)) =
                        soft.and_then(|address| Some((address, Aim::find(show, address)?)))
                    else {
                        continue;
                    };
                    let dial = Dial::new(aim, binding.range);
                    let at = dial.at(travel(number.into(), input_ends(binding, input)), binding);
                    if !takeover::meets(&dial, Some(at), at, self.glides.destination(&dial)) {
                        waiting.extend(
                            [address, aim.address]
                                .map(|address| (address.to_owned(), dial.position(at))),
                        );
                    }
                }
            }
        }
        waiting
    }
}
