//! The editor of one control's modulators. It floats over the library, so the mix and the inspector
//! stay in reach.

use egui::{Align2, Area, Frame, Id, Rect, Role, Sense, Ui, vec2};

use super::{name_at, point_in};
use crate::show::modulation::MAX_MODULATORS;
use crate::show::{Command, ControlKind, Driver, Modulator, Signal};
use crate::ui::View;
use crate::ui::theme::{self, MODULATION, RADIUS, ROW, TEXT, WELL};
use crate::ui::widgets::{self, Bar, Button, Cut, row, spoken};

const CYCLES: [(f32, &str); 10] = [
    (0.125, "1/8 beat"),
    (0.25, "1/4 beat"),
    (0.5, "1/2 beat"),
    (1.0, "1 beat"),
    (2.0, "2 beats"),
    (4.0, "1 bar"),
    (8.0, "2 bars"),
    (16.0, "4 bars"),
    (32.0, "8 bars"),
    (64.0, "16 bars"),
];
const LIST_HEIGHT: f32 = 300.0;
const LONGEST_MILLISECONDS: f32 = 4000.0;
const FIRST_STEPS: [f32; 8] = [1.0, 0.0, 0.4, 0.0, 0.7, 0.0, 0.4, 0.2];
const FIRST_RELEASE_MILLISECONDS: f32 = 300.0;

impl View<'_> {
    pub(in crate::ui) fn modulation_editor(&mut self, ui: &Ui) {
        let Some(param) = self.window.modulating else { return };
        let Some(control) = self.show.control(&param) else {
            self.window.modulating = None;
            return;
        };
        let lanes: &[&str] = match control.spec.kind {
            ControlKind::Colour => &["Red", "Green", "Blue", "Alpha"],
            _ => &["X", "Y", "Z", "W"][..control.spec.lanes()],
        };
        let mut modulators = self.show.modulators(&param).to_vec();
        let area = Area::new(Id::unique("modulation"))
            .anchor(Align2::LEFT_BOTTOM, vec2(theme::GAP, -theme::GAP));
        area.show(ui.ctx(), |ui| {
            Frame::window(ui.style()).stroke((1.0, theme::tint(MODULATION, 0.5))).show(ui, |ui| {
                ui.set_width(520.0);
                let mut top = row(ui);
                if Button::new("Done").show(ui, top.cut_right(64.0, 4.0)).clicked() {
                    self.window.modulating = None;
                }
                let add = Button::new("+ Modulator").enabled(modulators.len() < MAX_MODULATORS);
                if add.show(ui, top.cut_right(104.0, 4.0)).clicked() {
                    modulators.push(Modulator::default());
                }
                let title = format!("Modulate {}", name_at(param, &control.spec.label));
                widgets::text(ui, top, Align2::LEFT_CENTER, &title, theme::bold(14.0), TEXT);
                let list = egui::ScrollArea::vertical().min_scrolled_height(LIST_HEIGHT);
                list.max_height(LIST_HEIGHT).show(ui, |ui| {
                    modulators.retain_mut(|modulator| edit(ui, modulator, lanes));
                });
            });
        });
        if modulators != self.show.modulators(&param) {
            self.act(Command::Modulate { address: param.to_string(), modulators });
        }
    }
}

/// Returns whether to keep it.
fn edit(ui: &mut Ui, modulator: &mut Modulator, lanes: &[&str]) -> bool {
    ui.separator();
    let mut top = row(ui);
    let remove = Button::new("×").named("Remove modulator").show(ui, top.cut_right(ROW, 4.0));
    let centred = Button::new("Centred").lit(modulator.centred).colour(MODULATION);
    modulator.centred ^= centred.show(ui, top.cut_right(72.0, 4.0)).clicked();
    if lanes.len() > 1 {
        let lanes: Vec<_> = lanes.iter().map(ToString::to_string).enumerate().collect();
        choose(ui, top.cut_right(120.0, 4.0), "Moves", &mut modulator.lane, &lanes);
    }
    let [source, depth] = top.columns(4.0);
    let mut drivers: Vec<_> = Driver::all().map(|driver| (driver, spoken(driver.name()))).collect();
    drivers.sort_by_key(|(driver, _)| matches!(driver, Driver::Signal(_)));
    if choose(ui, source, "Source", &mut modulator.source, &drivers) {
        if modulator.source == Driver::Steps && modulator.steps.is_empty() {
            modulator.steps = FIRST_STEPS.into();
        } else if modulator.source == Driver::Envelope && modulator.release_ms == 0.0 {
            modulator.release_ms = FIRST_RELEASE_MILLISECONDS;
        }
    }
    let value = format!("{:+.0}%", modulator.depth * 100.0);
    if let Some(position) = bar(ui, depth, "Depth", value, modulator.depth / 2.0 + 0.5, 0.5) {
        modulator.depth = (position * 200.0 - 100.0).round() / 100.0;
    }

    let [attack, release, third, fourth] = row(ui).columns(4.0);
    duration(ui, attack, "Attack", &mut modulator.attack_ms);
    duration(ui, release, "Release", &mut modulator.release_ms);
    if modulator.source.is_cyclic() {
        let cycles = CYCLES.map(|(beats, name)| (beats, name.to_owned()));
        choose(ui, third, "Cycle", &mut modulator.beats, &cycles);
        let value = format!("{:.0}°", modulator.phase * 360.0);
        modulator.phase =
            bar(ui, fourth, "Phase", value, modulator.phase, 0.0).unwrap_or(modulator.phase);
    } else if modulator.source == Driver::Envelope {
        duration(ui, third, "Hold", &mut modulator.hold_ms);
        let hits =
            [Signal::Kick, Signal::Snare, Signal::Hat, Signal::Onset, Signal::Beat, Signal::Drop];
        choose(
            ui,
            fourth,
            "On",
            &mut modulator.trigger,
            &hits.map(|hit| (hit, spoken(hit.name()))),
        );
    }
    if modulator.source == Driver::Steps {
        steps(ui, &mut modulator.steps);
    }
    !remove.clicked()
}

fn choose<T: Copy + PartialEq>(
    ui: &mut Ui,
    rect: Rect,
    title: &str,
    value: &mut T,
    from: &[(T, String)],
) -> bool {
    let index = from.iter().position(|(own, _)| own == value);
    let button =
        widgets::list_button(ui, rect, title, title, index.map_or("Other", |at| &from[at].1));
    widgets::pick(&button, from, index, |(_, name)| name).map(|at| *value = from[at].0).is_some()
}

fn bar(
    ui: &mut Ui,
    rect: Rect,
    label: &str,
    value: String,
    position: f32,
    origin: f32,
) -> Option<f32> {
    Bar { label, value, position, origin, colour: MODULATION }.show(ui, rect, label).1
}

/// On a cubic scale, since the short times matter most.
fn duration(ui: &mut Ui, rect: Rect, label: &str, milliseconds: &mut f32) {
    let position = (*milliseconds / LONGEST_MILLISECONDS).cbrt();
    if let Some(position) = bar(ui, rect, label, format!("{milliseconds:.0} ms"), position, 0.0) {
        *milliseconds = (position.powi(3) * LONGEST_MILLISECONDS).round();
    }
}

fn steps(ui: &mut Ui, steps: &mut Vec<f32>) {
    let mut rect = widgets::strip(ui, 52.0);
    let mut count = steps.len();
    let counts = [3, 4, 6, 8, 12, 16, 32].map(|count| (count, count.to_string()));
    if choose(ui, rect.cut_right(100.0, 4.0).cut_top(ROW, 0.0), "Steps", &mut count, &counts) {
        *steps = steps.iter().copied().cycle().chain([0.0]).take(count).collect();
    }
    let response = widgets::sense(ui, rect, Sense::click_and_drag(), Role::Slider, "Step levels");
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| widgets::is_held(&response)) {
        let [across, level] = point_in(rect, pointer);
        let index = (across * 0.9999 * steps.len() as f32) as usize;
        steps.get_mut(index).into_iter().for_each(|step| *step = (level * 100.0).round() / 100.0);
    }
    ui.painter().rect_filled(rect, RADIUS, WELL);
    for (index, level) in steps.iter().enumerate() {
        let mut column = rect.shrink(3.0).column(index, steps.len(), 2.0);
        let filled = column.cut_bottom((column.height() * level).max(2.0), 0.0);
        ui.painter().rect_filled(filled, 2.0, theme::tint(MODULATION, 0.7));
    }
}
