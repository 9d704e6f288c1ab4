//! Lists that open under a button.

use egui::{
    Align2, Popup, PopupCloseBehavior, Rect, Response, Role, ScrollArea, Sense, Stroke, Ui, pos2,
    vec2,
};

use super::{Cut, entered, field, label, row, sense, text};
use crate::ui::theme::{self, DIM, GAP, LINE, RADIUS, RAISED, ROW, TEXT, tint};

/// A closed list: what it is, and what is chosen.
pub fn list_button(ui: &mut Ui, rect: Rect, name: &str, title: &str, chosen: &str) -> Response {
    let response = sense(ui, rect, Sense::click(), Role::ComboBox, name);
    ui.painter().rect_filled(rect, RADIUS, if response.hovered() { LINE } else { RAISED });
    let mut inside = rect.shrink2(vec2(GAP, 0.0));
    let tip = inside.cut_right(8.0, 6.0).center() + vec2(0.0, 2.0);
    let chevron = vec![tip - vec2(4.0, 4.0), tip, pos2(tip.x + 4.0, tip.y - 4.0)];
    ui.painter().line(chevron, Stroke::new(1.5, DIM));
    if title.is_empty() {
        let font = if rect.height() < ROW - 3.0 { theme::small() } else { theme::body() };
        text(ui, inside, Align2::LEFT_CENTER, chosen, font, TEXT);
    } else {
        inside.cut_left(label(ui, inside, title, DIM), GAP);
        text(ui, inside, Align2::RIGHT_CENTER, chosen, theme::body(), TEXT);
    }
    response
}

/// Whether the list under `button` is open or opening, and so worth making.
pub fn is_open(button: &Response) -> bool {
    button.clicked() || Popup::is_id_open(&button.ctx, button.id.with("list"))
}

/// What opens under `button`, and stays open while it is used.
pub fn popup(button: &Response, width: f32, contents: impl FnOnce(&mut Ui)) {
    let popup = Popup::menu(button).id(button.id.with("list"));
    popup.close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
        ui.set_width(width.max(button.rect.width() - 12.0));
        contents(ui);
    });
}

/// Opens a list under `button` and returns the index picked. A long list can be searched, and only
/// its rows in view are drawn.
pub fn pick<T>(
    button: &Response,
    items: &[T],
    chosen: Option<usize>,
    name_of: impl Fn(&T) -> &str,
) -> Option<usize> {
    const ROWS_IN_VIEW: usize = 11;
    let mut picked = None;
    popup(button, 190.0, |ui| {
        let mut search: String =
            ui.data_mut(|data| data.remove_temp(button.id)).unwrap_or_default();
        let mut is_entered = false;
        if items.len() > ROWS_IN_VIEW {
            let rect = row(ui);
            let field = field(ui, rect, &mut search, "Search");
            is_entered = entered(ui, &field);
            // Or the first letter typed would be taken as a shortcut.
            field.request_focus();
        }
        let wanted = search.to_lowercase();
        let fits = |index: &usize| name_of(&items[*index]).to_lowercase().contains(&wanted);
        let mut found: Vec<usize> = (0..items.len()).filter(fits).collect();
        found.sort_by_cached_key(|&index| name_of(&items[index]).to_lowercase() != wanted);
        picked = found.first().copied().filter(|_| is_entered);
        let height = items.len().min(ROWS_IN_VIEW) as f32 * ROW;
        let list = ScrollArea::vertical().min_scrolled_height(height).max_height(height);
        ui.spacing_mut().item_spacing.y = 0.0;
        list.auto_shrink(false).show_rows(ui, ROW, found.len(), |ui, rows| {
            for &index in &found[rows] {
                let rect = row(ui);
                if list_row(ui, rect, name_of(&items[index]), chosen == Some(index)).clicked() {
                    picked = Some(index);
                }
            }
        });
        match picked {
            Some(_) => ui.close(),
            None => _ = ui.data_mut(|data| data.insert_temp(button.id, search)),
        }
    });
    picked
}

pub fn list_row(ui: &mut Ui, rect: Rect, words: &str, chosen: bool) -> Response {
    let response = sense(ui, rect, Sense::click(), Role::Button, words);
    if chosen || response.hovered() {
        ui.painter().rect_filled(
            rect,
            RADIUS,
            if chosen { tint(theme::MASTER, 0.35) } else { RAISED },
        );
    }
    label(ui, rect.shrink2(vec2(GAP, 0.0)), words, TEXT);
    response
}
