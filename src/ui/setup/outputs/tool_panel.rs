//! The settings of the tool in use.

use std::path::PathBuf;

use egui::Ui;
use glam::Vec2;

use super::{Editor, Tool, fields};
use crate::output::venue::handles::{Handle, Side};
use crate::output::venue::{Keystone, MAX_MASKS, MAX_MESH_SIDE, Mask};
use crate::show::{mix, output_settings};
use crate::ui::theme::MASTER;
use crate::ui::widgets::{self, Button, Cut, heading};

const FIRST_MESH: [usize; 2] = [4, 4];

impl Editor<'_, '_> {
    /// A mesh needs a slice, and is there as soon as its tool is.
    pub(super) fn take_tool(&mut self, tool: Tool) {
        if self.state.slice.is_none() && matches!(tool, Tool::Place | Tool::Mesh) {
            match self.output().slices.len() {
                0 => self.add_slice(),
                count => self.select(self.state.output, Some(count - 1)),
            }
        }
        let needs_mesh = |slice: &&mut crate::output::venue::Slice| {
            slice.mesh.is_none() && slice.to.polygon().is_none()
        };
        if let Some(slice) = self.slice_mut().filter(needs_mesh).filter(|_| tool == Tool::Mesh) {
            slice.resample_mesh(FIRST_MESH);
        }
        self.state.tool = tool;
        self.state.handle =
            self.state.slice.filter(|_| tool == Tool::Place).map(|_| Handle::Whole(Side::Output));
    }

    pub(super) fn tool_panel(&mut self, ui: &mut Ui) {
        match (self.state.tool, self.slice_mut()) {
            (Tool::Masks, _) => self.masks_panel(ui),
            (_, None) => self.show_panel(ui),
            (_, Some(slice)) => {
                fields::colour(ui, &mut slice.colour);
                if slice.to.polygon().is_none() {
                    self.warp_panel(ui);
                }
            }
        }
    }

    fn show_panel(&mut self, ui: &mut Ui) {
        heading(ui, "Every output");
        let params = [
            mix::FLASH_LIMIT,
            output_settings::GOVERNOR,
            output_settings::QUALITY,
            output_settings::DITHER,
            output_settings::HDR,
        ];
        params.into_iter().for_each(|param| self.view.control(ui, param, MASTER));
        let rect = fields::row(ui);
        if fields::pressed(ui, rect, "Reset corners") {
            self.output_mut().keystone = Keystone::default();
        }
    }

    fn warp_panel(&mut self, ui: &mut Ui) {
        let Some(slice) = self.slice_mut() else { return };
        heading(ui, "Warp");
        let mut rect = fields::labelled(ui, "Mesh");
        let Some(mesh) = &mut slice.mesh else {
            if fields::pressed(ui, rect, "Add a mesh") {
                self.take_tool(Tool::Mesh);
            }
            return self.reset_buttons(ui);
        };
        fields::toggle(ui, rect.cut_right(62.0, 3.0), Button::new("Smooth"), &mut mesh.smooth);
        let (before, range) = ([mesh.columns, mesh.rows], 2.0..=MAX_MESH_SIDE as f32);
        let mut points = before.map(|count| count as f32);
        fields::numbers(ui, rect, ("Mesh", ["columns", "rows"]), points.each_mut(), range);
        let points = points.map(|count| count.round() as usize);
        if points != before {
            slice.resample_mesh(points);
            self.state.handle = None;
        }
        self.reset_buttons(ui);
    }

    fn reset_buttons(&mut self, ui: &mut Ui) {
        let Some(slice) = self.slice_mut() else { return };
        let [corners, mesh] = fields::row(ui).columns(3.0);
        if Button::new("Reset corners").enabled(slice.corners.is_some()).show(ui, corners).clicked()
        {
            slice.corners = None;
        }
        if Button::new("Remove mesh").enabled(slice.mesh.is_some()).show(ui, mesh).clicked() {
            slice.mesh = None;
        }
    }

    fn picture_mask(&mut self) -> &mut Option<PathBuf> {
        let output = &mut self.venue.outputs[self.state.output];
        let slice = self.state.slice.and_then(|index| output.slices.get_mut(index));
        slice.map_or(&mut output.picture_mask, |own| &mut own.picture_mask)
    }

    /// With the tool for masks in use, a dropped picture is a mask and not content.
    pub(super) fn take_dropped_pictures(&mut self, ui: &Ui) {
        if self.state.tool != Tool::Masks {
            return;
        }
        let dropped = ui.input_mut(|input| {
            let files = input
                .raw
                .dropped_files
                .extract_if(.., |file| image::ImageFormat::from_path(file.path()).is_ok());
            files.last().map(|file| file.path().to_owned())
        });
        if dropped.is_some() {
            *self.picture_mask() = dropped;
        }
    }

    fn masks_panel(&mut self, ui: &mut Ui) {
        heading(
            ui,
            if self.state.slice.is_some() { "Masks of the slice" } else { "Masks of the output" },
        );
        let (part, area) =
            (self.part(), self.slice().map_or(self.raster(), |slice| slice.from.bounds()));
        let has_room = part.masks(self.output()).len() < MAX_MASKS;
        let shapes = [("+ Box", 4, 0.35), ("+ Triangle", 3, 0.3), ("+ Circle", 32, 0.3)];
        for (rect, (name, count, radius)) in
            fields::row(ui).columns::<3>(3.0).into_iter().zip(shapes)
        {
            if Button::new(name).enabled(has_room).show(ui, rect).clicked() {
                let angle =
                    |index: u8| (f32::from(index) + 0.5) / f32::from(count) * std::f32::consts::TAU;
                let point = |index| {
                    area.centre()
                        + Vec2::from_angle(angle(index)).perp() * radius * area.size().min_element()
                };
                let points = (0..count).map(|index| point(index).round().into()).collect();
                self.fix_sizes();
                let masks = part.masks_mut(self.output_mut());
                masks.push(Mask { points, ..Mask::default() });
                self.state.handle = Some(Handle::WholeMask(masks.len() - 1));
            }
        }
        let (rect, present) =
            (fields::labelled(ui, "Picture"), self.picture_mask().clone().unwrap_or_default());
        if let Some(typed) =
            fields::text(ui, rect, "Drop one, or type its path", &present.to_string_lossy())
        {
            *self.picture_mask() = std::path::absolute(typed.trim_matches('"')).ok();
        }

        let mut removed = None;
        for (index, mask) in part.masks_mut(self.output_mut()).iter_mut().enumerate() {
            let label = format!("Mask {}", index + 1);
            let mut rect = fields::labelled(ui, &label);
            let ui = &mut widgets::region(ui, rect, &label);
            if Button::new("×")
                .named(&format!("Remove {label}"))
                .show(ui, rect.cut_right(24.0, 3.0))
                .clicked()
            {
                removed = Some(index);
            }
            fields::toggle(ui, rect.cut_right(56.0, 3.0), Button::new("Invert"), &mut mask.invert);
            fields::number(
                ui,
                rect,
                (&format!("{label} feather"), "Feather "),
                &mut mask.feather,
                fields::WIDTHS,
            );
        }
        if let Some(index) = removed {
            part.masks_mut(self.output_mut()).remove(index);
            self.state.handle = None;
        }
    }
}
