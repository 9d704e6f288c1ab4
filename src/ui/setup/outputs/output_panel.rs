//! The settings of the selected output.

use egui::{Response, Ui};

use super::{Editor, fields};
use crate::output::venue::{Blanking, Destination, Output};
use crate::show::ParamId;
use crate::show::output_settings::{self, Fit};
use crate::ui::theme::ATTENTION;
use crate::ui::widgets::{self, Button, Cut, heading};

impl Editor<'_, '_> {
    /// The first output's framing is made of controls, which can be learned and modulated.
    fn as_control(&mut self, ui: &Ui, response: &Response, param: ParamId) {
        if self.state.output == 0 {
            self.view.finish(ui, response, param);
        }
    }

    pub(super) fn output_panel(&mut self, ui: &mut Ui) {
        heading(ui, "Output");
        let output = self.output_mut();
        if name_and_switch(ui, "Output name", &mut output.name, &mut output.off) {
            self.venue.tidy_names();
        }
        self.destination(ui);
        let mut rect = fields::labelled(ui, "Size");
        let follows = self.output().size.is_none();
        let auto = Button::new("Auto").named("Take the monitor's size").lit(follows);
        if auto.colour(crate::ui::theme::MASTER).show(ui, rect.cut_right(46.0, 3.0)).clicked() {
            // Slices count in pixels, so they need a size that stays.
            let (is_free, monitor) =
                (self.output().slices.is_empty() && !follows, self.monitor_size());
            self.output_mut().size = (!is_free).then(|| monitor.unwrap_or(self.screen()));
        }
        if let Some(size) = fields::size(ui, rect, "Output", self.screen()) {
            self.output_mut().size = Some(size);
        }

        let Output { fit, rotate, flip_x, flip_y, .. } = self.output_mut();
        let rect = fields::labelled(ui, "Shape");
        let (list, picked) =
            fields::choice(ui, rect, ("Fit", ""), &["Fit", "Fill", "Stretch"], *fit as usize);
        *fit = [Fit::Whole, Fit::Fill, Fit::Stretch][picked];
        let [turns, across, down] = fields::orientation(ui, rotate, [flip_x, flip_y]);
        let params = [
            output_settings::FIT,
            output_settings::ROTATE,
            output_settings::FLIP_X,
            output_settings::FLIP_Y,
        ];
        for (response, param) in [list, turns, across, down].iter().zip(params) {
            self.as_control(ui, response, param);
        }

        let scaled = self.monitor_size().filter(|size| *size != self.screen());
        let warning = match (self.output().refusal(), scaled) {
            (Some(_), _) => "This build cannot send NDI or streams.".to_owned(),
            (_, Some([width, height])) => format!("Scaled to its monitor's {width}×{height}."),
            _ => return,
        };
        let rect = fields::row(ui);
        widgets::label(ui, rect, &warning, ATTENTION);
    }

    fn destination(&mut self, ui: &mut Ui) {
        let monitors = self.view.inputs.outputs.monitors.iter().map(|monitor| {
            let note = if monitor.has_controls { " (the controls)" } else { "" };
            (format!("{}{note}", monitor.name), Destination::Monitor(monitor.name.clone()))
        });
        let others = [
            ("Any free monitor", Destination::Auto),
            ("In a window", Destination::Window),
            ("A recording", Destination::Recording),
        ];
        let mut choices: Vec<_> =
            monitors.chain(others.map(|(name, to)| (name.to_owned(), to))).collect();
        let present = self.output().to.clone();
        let chosen = choices.iter().position(|(_, to)| *to == present).unwrap_or_else(|| {
            let is_there = self.monitor_size().is_some();
            let name = match &present {
                Destination::Monitor(name) if is_there => name.clone(),
                Destination::Monitor(name) => format!("{name} (unplugged)"),
                Destination::Ndi(name) => format!("NDI: {name}"),
                _ => "A stream".to_owned(),
            };
            choices.push((name, present.clone()));
            choices.len() - 1
        });
        let (rect, names) =
            (fields::labelled(ui, "To"), choices.iter().map(|own| &*own.0).collect::<Vec<_>>());
        let to =
            choices[fields::choice(ui, rect, ("Output monitor", ""), &names, chosen).1].1.clone();
        // Two projectors that are the wrong way round trade places.
        let is_taken =
            |other: &&mut Output| to != present && other.to == to && other.monitor().is_some();
        self.venue.outputs.iter_mut().filter(is_taken).for_each(|other| other.to = present.clone());
        self.output_mut().to = to;
    }

    pub(super) fn picture_panel(&mut self, ui: &mut Ui) {
        fields::colour(ui, &mut self.output_mut().colour);
        heading(ui, "Blanking");
        let Blanking { left, bottom, right, top, softness } = &mut self.output_mut().blanking;
        let ([a, b], [c, d]) = (fields::row(ui).columns(3.0), fields::row(ui).columns(3.0));
        let edges =
            [(a, "Left", left), (d, "Bottom", bottom), (b, "Right", right), (c, "Top", top)];
        let responses =
            edges.map(|(rect, label, value)| fields::slider(ui, rect, label, value, 0.0..=0.5));
        let rect = fields::row(ui);
        let soft = fields::slider(ui, rect, "Softness", softness, 0.0..=0.25);
        for (response, param) in responses
            .iter()
            .zip(output_settings::MASKS)
            .chain([(&soft, output_settings::MASK_SOFTNESS)])
        {
            self.as_control(ui, response, param);
        }
    }
}

/// Returns whether the name has changed.
pub fn name_and_switch(ui: &mut Ui, label: &str, name: &mut String, off: &mut bool) -> bool {
    let (mut rect, mut is_on) = (fields::row(ui), !*off);
    fields::toggle(
        ui,
        rect.cut_right(46.0, 3.0),
        Button::new(if is_on { "On" } else { "Off" }).named("Switch on or off"),
        &mut is_on,
    );
    *off = !is_on;
    fields::text(ui, rect, label, name).map(|typed| *name = typed).is_some()
}
