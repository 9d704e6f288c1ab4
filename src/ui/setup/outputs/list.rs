//! The outputs, each with its slices.

use egui::{Align2, Rect, Ui, vec2};
use glam::Vec2;

use super::{Editor, Tool, fields};
use crate::output::layout::{Guides, Layout};
use crate::output::venue::handles::Side;
use crate::output::venue::{
    Bounds, Destination, MAX_OUTPUTS, MAX_SLICES, Output, Slice, free_name,
};
use crate::ui::OutputState;
use crate::ui::theme::{self, ALERT, ATTENTION, DIM, LINE, MODULATION, RADIUS, WELL};
use crate::ui::widgets::{self, Button, Cut};

const ROW: f32 = 22.0;
/// A copy lies this many pixels from its original.
const COPY_OFFSET: f32 = 16.0;

impl Editor<'_, '_> {
    pub(super) fn list(&mut self, ui: &mut Ui, mut rect: Rect) {
        let ui = &mut widgets::region(ui, rect, "list");
        let [output, slice] = rect.cut_top(fields::HEIGHT, 4.0).columns(3.0);
        if Button::new("+ Output")
            .enabled(self.venue.outputs.len() < MAX_OUTPUTS)
            .show(ui, output)
            .clicked()
        {
            self.add_output(Output { name: "Output".into(), ..Output::default() });
        }
        if Button::new("+ Slice")
            .enabled(self.output().slices.len() < MAX_SLICES)
            .show(ui, slice)
            .clicked()
        {
            self.add_slice();
        }
        let mut buttons = rect.cut_bottom(fields::HEIGHT, 4.0);
        for (sign, name, step) in [("↓", "Move down the list", 1), ("↑", "Move up the list", -1)]
        {
            if Button::new(sign).named(name).show(ui, buttons.cut_right(28.0, 3.0)).clicked() {
                self.reorder(step);
            }
        }
        let [copy, delete] = buttons.columns(3.0);
        if fields::pressed(ui, copy, "Copy") {
            self.duplicate();
        }
        let can_delete = self.state.slice.is_some() || self.venue.outputs.len() > 1;
        if Button::new("Delete").enabled(can_delete).show(ui, delete).clicked() {
            self.delete();
        }

        ui.painter().rect_filled(rect, RADIUS, WELL);
        let selected = self.state.output;
        let rows = self.venue.outputs.iter().enumerate().flat_map(|(output, own)| {
            let slices = (0..own.slices.len()).map(Some).filter(move |_| output == selected);
            std::iter::once(None).chain(slices).map(move |slice| (output, slice))
        });
        let (rows, mut picked) = (rows.collect::<Vec<_>>(), None);
        let ui = &mut widgets::region(ui, rect.shrink(2.0), "rows");
        ui.spacing_mut().item_spacing.y = 0.0;
        egui::ScrollArea::vertical().auto_shrink(false).show_rows(
            ui,
            ROW,
            rows.len(),
            |ui, range| {
                for &(output, slice) in &rows[range] {
                    if self.list_row(ui, output, slice) {
                        picked = Some((output, slice));
                    }
                }
            },
        );
        if let Some((output, slice)) = picked {
            self.select(output, slice);
        }
    }

    /// Returns whether it was clicked.
    fn list_row(&self, ui: &mut Ui, index: usize, slice: Option<usize>) -> bool {
        let (mut rect, output) = (widgets::strip(ui, ROW), &self.venue.outputs[index]);
        let is_chosen = (index, slice) == (self.state.output, self.state.slice);
        let (name, colour, words) = match (
            slice.map(|at| &output.slices[at]),
            self.view.inputs.outputs.states.get(index),
        ) {
            (Some(slice), _) if slice.off => (&slice.name, LINE, "off"),
            (Some(slice), _) if slice.flaw().is_some() => (&slice.name, ALERT, "not drawn"),
            (Some(slice), _) => (&slice.name, DIM, ""),
            _ if output.off => (&output.name, LINE, "off"),
            (_, Some(OutputState::Fills(monitor, _))) => {
                (&output.name, MODULATION, monitor.as_str())
            }
            (_, Some(OutputState::Windowed)) => (&output.name, MODULATION, "window"),
            (_, Some(OutputState::Away)) => (&output.name, ATTENTION, "unplugged"),
            _ if output.is_recorded() => (&output.name, DIM, "recording"),
            _ => (&output.name, ALERT, "not sent"),
        };
        rect.cut_left(if slice.is_some() { 14.0 } else { 0.0 }, 0.0);
        let label = format!("Select {} {name}", if slice.is_some() { "slice" } else { "output" });
        let response = widgets::sense(ui, rect, egui::Sense::click(), egui::Role::Button, &label);
        if is_chosen || response.hovered() {
            ui.painter().rect_filled(
                rect,
                RADIUS,
                if is_chosen { theme::tint(theme::MASTER, 0.35) } else { theme::RAISED },
            );
        }
        let mut inside = rect.shrink2(vec2(6.0, 0.0));
        ui.painter().circle_filled(inside.cut_left(7.0, 6.0).center(), 3.5, colour);
        let state = widgets::span(inside, 0.5, 1.0);
        inside.cut_right(
            widgets::text(ui, state, Align2::RIGHT_CENTER, words, theme::small(), DIM),
            4.0,
        );
        let font = if slice.is_some() { theme::body() } else { theme::bold(13.0) };
        widgets::text(ui, inside, Align2::LEFT_CENTER, name, font, theme::TEXT);
        response.clicked()
    }

    fn add_output(&mut self, mut output: Output) {
        output.name =
            free_name(&output.name, self.venue.outputs.iter().map(|own| own.name.as_str()));
        self.venue.outputs.push(output);
        self.select(self.venue.outputs.len() - 1, None);
    }

    pub(super) fn layout(&self) -> Layout {
        let (output, canvas) = (self.output().clone(), self.canvas());
        let settings = output.settings(self.view.show.output_settings());
        Layout { output: output.into(), settings, canvas, guides: Guides::default() }
    }

    /// The first is all that the output showed, so that nothing jumps. Later ones lie on top.
    pub(super) fn add_slice(&mut self) {
        self.fix_sizes();
        let middle = |whole: Bounds| Bounds {
            min: (whole.max / 4.0).round(),
            max: (whole.max * 0.75).round(),
        };
        let slice = match self.output().slices.is_empty() {
            true => self.layout().slices(self.screen())[0].clone(),
            false => Slice::new("", middle(Bounds::sized(self.canvas())), middle(self.raster())),
        };
        let bounds = slice.bounds(Side::Output);
        let to = Bounds { min: bounds.min.round(), max: bounds.max.round() }.into();
        let name = format!("Slice {}", self.output().slices.len() + 1);
        self.push_slice(Slice { name, to, ..slice });
        self.state.tool = Tool::Place;
    }

    fn push_slice(&mut self, mut slice: Slice) {
        let slices = &mut self.output_mut().slices;
        slice.name = free_name(&slice.name, slices.iter().map(|own| own.name.as_str()));
        slices.push(slice);
        self.select(self.state.output, Some(self.output().slices.len() - 1));
    }

    fn duplicate(&mut self) {
        let Some(mut slice) = self.slice().cloned() else {
            return self.add_output(Output { to: Destination::Auto, ..self.output().clone() });
        };
        let (bounds, offset) = (slice.bounds(Side::Output), Vec2::splat(COPY_OFFSET));
        slice.set_bounds(
            Side::Output,
            Bounds { min: bounds.min + offset, max: bounds.max + offset },
        );
        self.push_slice(slice);
    }

    pub(super) fn delete(&mut self) {
        match self.state.slice {
            Some(slice) => _ = self.output_mut().slices.remove(slice),
            None => _ = self.venue.outputs.remove(self.state.output),
        }
        self.select(self.state.output.min(self.venue.outputs.len() - 1), None);
    }

    fn reorder(&mut self, step: isize) {
        fn shift<T>(items: &mut [T], index: &mut usize, step: isize) {
            let other = index.saturating_add_signed(step).min(items.len() - 1);
            items.swap(std::mem::replace(index, other), other);
        }
        match &mut self.state.slice {
            Some(slice) => shift(&mut self.venue.outputs[self.state.output].slices, slice, step),
            None => shift(&mut self.venue.outputs, &mut self.state.output, step),
        }
    }
}
