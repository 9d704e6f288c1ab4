//! The set list, and beside it the autopilot.

use egui::{Align2, Rect, Role, Sense, Ui, vec2};

use crate::show::preset::{PresetCommand, SetList, SetStep, autopilot, bank};
use crate::store::Edit;
use crate::ui::View;
use crate::ui::dialogs::Dialog;
use crate::ui::theme::{self, DIM, GAP, MASTER, RADIUS, RAISED, ROW, TEXT, WELL};
use crate::ui::widgets::{self, Button, Cut};

const MORPHS: [Option<f32>; 7] =
    [None, Some(0.0), Some(2.0), Some(4.0), Some(8.0), Some(16.0), Some(32.0)];

impl View<'_> {
    pub(super) fn set_list_page(&mut self, ui: &mut Ui, mut rect: Rect) {
        let mut side = rect.cut_right((rect.width() * 0.33).round(), GAP);
        let mut steppers = side.cut_top(44.0, 4.0);
        let back = Button::new("◀").named("Previous in the set");
        self.button(ui, steppers.cut_left(44.0, 4.0), bank::SET_PREVIOUS, back);
        let next = Button::new("NEXT ▶").named("Next in the set").colour(MASTER);
        self.button(ui, steppers, bank::SET_NEXT, next);
        widgets::scrolling(ui, side, "autopilot", |ui| self.autopilot_settings(ui));

        let mut tools = rect.cut_top(ROW, 6.0);
        if Button::new("New").named("New set list").show(ui, tools.cut_right(52.0, 4.0)).clicked() {
            self.window.dialog = Some(Dialog::NewSet { name: String::new() });
        }
        let add = Button::new("+ Preset").enabled(self.show.set_list().is_some());
        let add = add.show(ui, tools.cut_right(76.0, 4.0));
        let presets: Vec<_> = self.show.bank().presets.iter().collect();
        if let Some(index) = widgets::pick(&add, &presets, None, |(_, preset)| &preset.name) {
            self.add_to_set(presets[index].0);
        }
        self.list(ui, tools, bank::SET_LIST, "");
        let Some((_, set)) = self.show.set_list() else { return };
        widgets::scrolling(ui, rect, "steps", |ui| {
            let mut steps = set.steps.clone();
            (0..set.steps.len()).for_each(|index| self.step_row(ui, &set.steps, index, &mut steps));
            if steps != set.steps {
                self.act(Edit::SaveSet(SetList { steps, ..set.clone() }));
            }
        });
    }

    pub(super) fn add_to_set(&mut self, id: &str) {
        let Some(mut set) = self.show.set_list().map(|(_, set)| set.clone()) else { return };
        set.steps.push(SetStep { preset: id.to_owned(), morph: None });
        self.act(Edit::SaveSet(set));
    }

    /// At most one row of a frame changes `edited`.
    fn step_row(
        &mut self,
        ui: &mut Ui,
        steps: &[SetStep],
        index: usize,
        edited: &mut Vec<SetStep>,
    ) {
        let (step, rect) = (&steps[index], widgets::strip(ui, 36.0));
        let preset = self.show.bank().find(&step.preset).ok().map(|(_, preset)| preset);
        let name =
            preset.map_or_else(|| format!("{} (missing)", step.preset), |own| own.name.clone());
        let response = widgets::sense(
            ui,
            rect,
            Sense::click(),
            Role::Button,
            &format!("{}. {name}", index + 1),
        );
        if response.clicked() {
            self.act(PresetCommand::Step(index));
        }
        let is_current = self.show.set_step() == Some(index);
        let ground = if response.hovered() { RAISED } else { WELL };
        ui.painter().rect_filled(
            rect,
            RADIUS,
            if is_current { theme::tint(MASTER, 0.35) } else { ground },
        );
        let mut rest = rect.shrink2(vec2(4.0, 4.0));
        let number = (index + 1).to_string();
        widgets::text(
            ui,
            rest.cut_left(16.0, 2.0),
            Align2::CENTER_CENTER,
            &number,
            theme::bold(12.0),
            DIM,
        );
        let scene = preset.and_then(|preset| preset.deck(preset.lead()).scene.as_deref());
        self.thumbnail(ui, rest.cut_left(44.0, 6.0), scene);

        let remove = Button::new("×").named("Take out of the set").colour(DIM);
        if remove.show(ui, rest.cut_right(22.0, 2.0)).clicked() {
            edited.remove(index);
        }
        let earlier = Button::new("↑").named("Play earlier").colour(DIM).enabled(index > 0);
        if earlier.show(ui, rest.cut_right(22.0, 2.0)).clicked() {
            edited.swap(index - 1, index);
        }
        let spell = |morph: Option<f32>| match morph {
            None => "As pads".to_owned(),
            Some(0.0) => "At once".to_owned(),
            Some(beats) => crate::ui::widgets::in_beats(beats),
        };
        let morph =
            widgets::list_button(ui, rest.cut_right(84.0, 4.0), "Morph", "", &spell(step.morph));
        let chosen = MORPHS.iter().position(|own| *own == step.morph);
        if let Some(picked) = widgets::pick(&morph, &MORPHS.map(spell), chosen, String::as_str) {
            edited[index].morph = MORPHS[picked];
        }
        widgets::label(ui, rest, &name, if preset.is_some() { TEXT } else { theme::ATTENTION });
    }

    fn autopilot_settings(&mut self, ui: &mut Ui) {
        widgets::heading(ui, "Autopilot");
        self.control(ui, autopilot::ON, MASTER);
        for (param, title) in [(autopilot::SOURCE, "Play"), (autopilot::WHEN, "On")] {
            let rect = widgets::row(ui);
            self.list(ui, rect, param, title);
        }
        self.control(ui, autopilot::BARS, MASTER);
        self.control(ui, autopilot::SHUFFLE, MASTER);
        let words = match self.show.autopilot() {
            None => "It yields when you touch the mix.".to_owned(),
            Some(own) if own.yielding => {
                format!("Yielding to you for {:.0} bars.", own.bars_left.ceil())
            }
            Some(own) if own.counts_bars => {
                format!("Next change in {:.0} bars.", own.bars_left.max(0.0).ceil())
            }
            Some(_) => "Waiting for a drop.".to_owned(),
        };
        widgets::note(ui, &words);
    }
}
