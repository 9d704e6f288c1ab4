//! The box of a text control. Each letter goes on air as it is typed.

use egui::text::CCursorRange;
use egui::{Align2, Color32, Event, Frame, Id, Key, Rect, ScrollArea, TextEdit, Ui, vec2};

use super::name_at;
use crate::show::{Change, ChannelId, Control, LayerId, MAX_TEXT_CHARS, ParamId};
use crate::ui::View;
use crate::ui::theme::{self, ATTENTION, DIM, GAP, LINE, RADIUS, WELL};
use crate::ui::widgets::{self, Cut};

pub const HEIGHT: f32 = 76.0;
/// The show's copy of the text may be older than the box's for this long.
const LAG_SECONDS: f64 = 1.0;
/// How long the keys wait for a text layer that is neither loading nor there.
const AWAIT_SECONDS: f64 = 3.0;

#[derive(Default)]
pub struct Typing {
    draft: Option<Draft>,
    keys: Keys,
}

/// What was typed last, and when.
struct Draft {
    param: ParamId,
    text: String,
    edited: f64,
}

/// Words must never play the show as shortcuts, not even while their box is not there.
#[derive(Default)]
enum Keys {
    #[default]
    Free,
    /// They are kept for the box of a layer that is on its way.
    Awaiting { layer: LayerId, since: f64, events: Vec<Event> },
    /// A box had them in the last frame.
    InBox(ParamId),
    /// The box went, as when the autopilot recalls a preset, or never came, and the performer may still be typing.
    CutOff,
}

impl Typing {
    /// The first text box of `layer` gets the keyboard, and all that is typed until it is there.
    pub fn await_box(&mut self, layer: Option<LayerId>, since: f64) {
        self.keys =
            layer.map_or(Keys::CutOff, |layer| Keys::Awaiting { layer, since, events: Vec::new() });
    }

    pub fn is_cut_off(&self) -> bool {
        matches!(self.keys, Keys::CutOff)
    }

    /// Takes this frame's keys away from everything else, if they are meant for a box that is not
    /// there. Esc or a click ends that.
    pub fn takes_keys(&mut self, ui: &Ui) -> bool {
        if ui.input(|input| input.key_pressed(Key::Escape) || input.pointer.any_pressed()) {
            self.keys = Keys::Free;
        }
        let is_typed = |event: &mut Event| {
            matches!(event, Event::Key { .. } | Event::Text(_) | Event::Paste(_))
        };
        let take =
            || ui.input_mut(|input| input.events.extract_if(.., is_typed).collect::<Vec<_>>());
        match &mut self.keys {
            Keys::Awaiting { events, .. } => events.extend(take()),
            Keys::CutOff => drop(take()),
            Keys::Free | Keys::InBox(_) => return false,
        }
        true
    }
}

impl View<'_> {
    /// Notices a box that has gone, or that will not come.
    pub(in crate::ui) fn watch_typing(&mut self, ui: &Ui) {
        let keys = &mut self.window.typing.keys;
        match *keys {
            Keys::InBox(param) if self.show.control(&param).is_none() => *keys = Keys::CutOff,
            Keys::InBox(_) if !ui.text_edit_focused() => *keys = Keys::Free,
            Keys::Awaiting { layer, since, .. } => {
                let slot = self.show.scene(layer);
                if slot.loading.is_some() {
                    // Counted from the end of the load, however long that takes.
                    if let Keys::Awaiting { since, .. } = keys {
                        *since = self.now;
                    }
                } else if slot.failed.is_some() || self.now - since > AWAIT_SECONDS {
                    *keys = Keys::CutOff;
                }
            }
            _ => {}
        }
    }

    pub(super) fn text_box(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        param: ParamId,
        control: &Control,
        colour: Color32,
    ) {
        let (id, on_air) =
            (Id::unique(("text", param)), control.text.as_deref().unwrap_or_default());
        let has_focus = ui.memory(|memory| memory.has_focus(id));
        let (typing, now) = (&mut self.window.typing, self.now);
        typing.draft.take_if(|draft| {
            draft.param == param
                && now - draft.edited > LAG_SECONDS
                && (!has_focus || draft.text == on_air)
        });
        let draft = typing.draft.as_ref().filter(|draft| draft.param == param);
        let mut text = draft.map_or(on_air, |draft| &draft.text).to_owned();
        if let Keys::Awaiting { layer, events, .. } = &mut typing.keys
            && ChannelId::from(*layer).rest_of(&param).is_some()
        {
            // All selected, so that the first letter replaces it.
            let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
            state.cursor.set_char_range(Some(CCursorRange::select_all_str(&text)));
            state.store(ui.ctx(), id);
            ui.memory_mut(|memory| memory.request_focus(id));
            ui.input_mut(|input| input.events.append(events));
        }
        // Tab would hand the next letters to the shortcuts. It is kept here, and types nothing.
        if has_focus {
            ui.input_mut(|input| {
                input.events.retain(|event| !matches!(event, Event::Key { key: Key::Tab, .. }))
            });
        }

        ui.painter().rect_filled(rect, RADIUS, WELL);
        widgets::outline(ui, rect, 1.0, if has_focus { colour } else { LINE });
        let mut inside = rect.shrink2(vec2(GAP, 4.0));
        let top = inside.cut_top(15.0, 1.0);
        let edit =
            TextEdit::multiline(&mut text).id(id).char_limit(MAX_TEXT_CHARS).lock_focus(true);
        let edit = edit.frame(Frame::NONE).desired_rows(3).desired_width(f32::INFINITY);
        let area = ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0);
        let response = area.show(&mut widgets::region(ui, inside, &param), |ui| ui.add(edit)).inner;
        let response = response.accessible_name(name_at(param, &control.spec.label));
        if ui.memory(|memory| memory.has_focus(id)) {
            typing.keys = Keys::InBox(param);
        }

        widgets::caption(ui, top, &control.spec.label);
        let (words, ink) = match text.chars().count() {
            MAX_TEXT_CHARS.. => (format!("Full: at most {MAX_TEXT_CHARS} characters"), ATTENTION),
            _ if has_focus => ("Esc gives the keys back".to_owned(), DIM),
            _ => (String::new(), DIM),
        };
        widgets::text(ui, top, Align2::RIGHT_CENTER, &words, theme::small(), ink);
        widgets::sense(ui, top, egui::Sense::hover(), egui::Role::Label, &words);
        if response.changed() {
            typing.draft = Some(Draft { param, text: text.clone(), edited: now });
            self.change(param, Change::Raw(text.into()));
        }
        self.finish(ui, &response, param);
    }
}
