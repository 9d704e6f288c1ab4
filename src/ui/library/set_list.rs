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
    pub(super) fn set_list_page(&mut self, ui: &mut Ui, mut beside_tabs: Rect, mut rect: Rect) {
        self.set_list_menu(ui, beside_tabs.cut_right(68.0, 4.0));
        self.bring_back(ui, beside_tabs.cut_right(84.0, 4.0), true);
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
        let bank = self.show.bank();
        let presets: Vec<_> = (0..bank.pad_count()).filter_map(|pad| bank.on_pad(pad)).collect();
        if let Some(index) = widgets::pick(&add, &presets, None, |(_, preset)| &preset.name) {
            self.add_to_set(presets[index].0);
        }
        self.list(ui, tools, bank::SET_LIST, "");
        let Some((id, set)) = self.show.set_list() else { return };
        widgets::scrolling(ui, rect, "steps", |ui| {
            let mut steps = set.steps.clone();
            (0..set.steps.len()).for_each(|index| self.step_row(ui, &set.steps, index, &mut steps));
            if steps != set.steps {
                self.act(Edit::ChangeSet { id: id.clone(), set: SetList { steps, ..set.clone() } });
            }
        });
    }

    fn set_list_menu(&mut self, ui: &mut Ui, rect: Rect) {
        let button =
            Button::new("This list").enabled(self.show.set_list().is_some()).show(ui, rect);
        let Some((id, set)) = self.show.set_list() else { return };
        let (sets, id) = (&self.show.bank().sets, id.clone());
        let swap = |steps: isize| {
            let (other, _) = sets.get_index(sets.get_index_of(&id)?.checked_add_signed(steps)?)?;
            Some(Edit::SwapSets([id.clone(), other.clone()]))
        };
        match widgets::pick(
            &button,
            &["Rename…", "Move up", "Move down", "Delete…"],
            None,
            |item| item,
        ) {
            None => {}
            Some(0) => self.window.dialog = Some(Dialog::RenameSet { id, set: set.clone() }),
            Some(1) => self.actions.extend(swap(-1).map(Into::into)),
            Some(2) => self.actions.extend(swap(1).map(Into::into)),
            Some(_) => self.window.dialog = Some(Dialog::DeleteSet { id, name: set.name.clone() }),
        }
    }

    pub(super) fn add_to_set(&mut self, id: &str) {
        let Some((set_id, set)) = self.show.set_list() else { return };
        let mut set = set.clone();
        set.steps.push(SetStep { preset: id.to_owned(), morph: None });
        self.act(Edit::ChangeSet { id: set_id.clone(), set });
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
        let found = self.show.bank().find(&step.preset).ok();
        let preset = found.map(|(_, preset)| preset);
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
        let picture = found.and_then(|(id, preset)| self.picture_of(id, preset));
        self.thumbnail(ui, rest.cut_left(44.0, 6.0), picture.as_deref());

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
