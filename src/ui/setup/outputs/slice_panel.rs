//! The settings of the selected slice.

use egui::Ui;
use glam::Vec2;

use super::output_panel::name_and_switch;
use super::{Editor, fields};
use crate::output::venue::handles::Side;
use crate::output::venue::{Blend, Bounds, Shape, Slice, Source};
use crate::ui::widgets::{self, Button, Cut, heading};

impl Editor<'_, '_> {
    pub(super) fn slice_panel(&mut self, ui: &mut Ui) {
        let Some(slice) = self.slice_mut() else { return };
        heading(ui, "Slice");
        let is_renamed = name_and_switch(ui, "Slice name", &mut slice.name, &mut slice.off);
        let sources: Vec<Source> = Source::all().collect();
        let names: Vec<String> =
            sources.iter().map(|&own| widgets::spoken(&String::from(own))).collect();
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let chosen = sources.iter().position(|own| *own == slice.source).unwrap_or_default();
        let mut rect = fields::labelled(ui, "Takes");
        fields::number(
            ui,
            rect.cut_right(76.0, 3.0),
            ("Angle of the input", "Angle "),
            &mut slice.from_angle,
            -180.0..=180.0,
        );
        slice.source = sources[fields::choice(ui, rect, ("Source", ""), &names, chosen).1];
        for (side, label) in [(Side::Input, "From"), (Side::Output, "To")] {
            let (bounds, rect) = (slice.bounds(side), fields::labelled(ui, label));
            let mut values = [bounds.min.x, bounds.min.y, bounds.size().x, bounds.size().y];
            if fields::numbers(
                ui,
                rect,
                (label, ["x", "y", "width", "height"]),
                values.each_mut(),
                fields::PIXELS,
            ) {
                let (min, size) =
                    (Vec2::new(values[0], values[1]), Vec2::new(values[2], values[3]));
                slice.set_bounds(side, Bounds { min, max: min + size.max(Vec2::ONE) });
            }
        }
        shape_buttons(ui, slice);
        if slice.to.polygon().is_none() {
            fields::orientation(ui, &mut slice.rotate, [&mut slice.flip_x, &mut slice.flip_y]);
        }
        self.size_buttons(ui);
        if is_renamed {
            self.venue.tidy_names();
        }
    }

    fn size_buttons(&mut self, ui: &mut Ui) {
        let (canvas, raster) = (Bounds::sized(self.canvas()), self.raster());
        let Some(slice) = self.slice_mut() else { return };
        let [take_all, fill, exact] = fields::labelled(ui, "Fit").columns(3.0);
        if Button::new("Take all").named("Take the whole canvas").show(ui, take_all).clicked() {
            slice.set_bounds(Side::Input, canvas);
        }
        if Button::new("Fill").named("Fill the output").show(ui, fill).clicked() {
            slice.set_bounds(Side::Output, raster);
        }
        if Button::new("1:1").named("Give it its input's size").show(ui, exact).clicked() {
            let (min, size) = (slice.bounds(Side::Output).min.round(), slice.from.bounds().size());
            let size = if slice.rotate % 2 == 1 { Vec2::new(size.y, size.x) } else { size };
            slice.set_bounds(Side::Output, Bounds { min, max: min + size });
        }
    }

    pub(super) fn blend_panel(&mut self, ui: &mut Ui) {
        let Some(slice) = self.slice_mut() else { return };
        heading(ui, "Edge blend");
        let Blend { left, right, top, bottom, gamma, power, midpoint, black_level } =
            &mut slice.blend;
        for (label, words, values) in
            [("Sides", ["left", "right"], [left, right]), ("", ["top", "bottom"], [top, bottom])]
        {
            let rect = fields::labelled(ui, label);
            fields::numbers(ui, rect, ("Blend", words), values, fields::WIDTHS);
        }
        let rect = fields::labelled(ui, "Curve");
        let [bend, middle] = rect.columns(3.0);
        fields::number(ui, bend, ("Power of the blend", "Power "), power, 0.1..=8.0);
        fields::number(ui, middle, ("Light half way across", "Mid "), midpoint, 0.0..=1.0);
        per_channel(ui, "Gamma", gamma, 0.5..=4.0);
        per_channel(ui, "Black", black_level, 0.0..=0.5);
        let curve = slice.blend;

        let [overlaps, share] = fields::row(ui).columns(3.0);
        let find = Button::new("Find overlaps")
            .named("Blend wherever inputs overlap")
            .show(ui, overlaps)
            .clicked();
        let share = Button::new("Curve to all")
            .named("Give every blend this curve")
            .show(ui, share)
            .clicked();
        let source = slice.source;
        let is_neighbour = |slice: &Slice| !slice.off && slice.source == source;
        let slices = self.venue.outputs.iter().filter(|own| !own.off).flat_map(|own| &own.slices);
        let inputs: Vec<Bounds> =
            slices.filter(|own| find && is_neighbour(own)).map(|own| own.from.bounds()).collect();
        for other in self.venue.outputs.iter_mut().flat_map(|own| &mut own.slices) {
            if find && is_neighbour(other) {
                other.blend_with(&inputs);
            }
            let Blend { left, right, top, bottom, .. } = other.blend;
            if share && left + right + top + bottom > 0.0 {
                other.blend = Blend { left, right, top, bottom, ..curve };
            }
        }
    }
}

fn shape_buttons(ui: &mut Ui, slice: &mut Slice) {
    let kinds = ["Rectangle", "Polygon, warped whole", "Polygon, point by point"];
    let kind =
        if slice.to.polygon().is_some() { 2 } else { usize::from(slice.from.polygon().is_some()) };
    let rect = fields::labelled(ui, "Shape");
    match fields::choice(ui, rect, ("Shape of the slice", ""), &kinds, kind).1 {
        picked if picked == kind => {}
        0 => (slice.from, slice.to) = (slice.from.bounds().into(), slice.to.bounds().into()),
        1 => {
            slice.from = Shape::Polygon(slice.from.points().into_iter().map(Into::into).collect());
            slice.to = slice.to.bounds().into();
        }
        _ => slice.free_points(),
    }
}

/// The first field moves all three.
fn per_channel(
    ui: &mut Ui,
    label: &str,
    values: &mut [f32; 3],
    range: std::ops::RangeInclusive<f32>,
) {
    let (rect, mut all) = (fields::labelled(ui, label), values[1]);
    let (before, [red, green, blue]) = (all, values.each_mut());
    fields::numbers(
        ui,
        rect,
        (label, ["all", "red", "green", "blue"]),
        [&mut all, red, green, blue],
        range.clone(),
    );
    if all != before {
        *values = values.map(|own| (own - before + all).clamp(*range.start(), *range.end()));
    }
}
