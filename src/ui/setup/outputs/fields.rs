//! The editor's small widgets. Each changes the value that it is given.

use std::ops::RangeInclusive;

use egui::{DragValue, Rect, Response, Ui};

use crate::output::venue::{Colour, MAX_SIDE};
use crate::ui::theme::{DIM, MASTER};
use crate::ui::widgets::{self, Bar, Button, Cut};

pub const HEIGHT: f32 = 24.0;
pub const PIXELS: RangeInclusive<f32> = -100_000.0..=100_000.0;
pub const WIDTHS: RangeInclusive<f32> = 0.0..=MAX_SIDE as f32;
const LABEL_WIDTH: f32 = 50.0;

pub fn row(ui: &mut Ui) -> Rect {
    widgets::strip(ui, HEIGHT)
}

/// The next row, less a label at its left.
pub fn labelled(ui: &mut Ui, words: &str) -> Rect {
    let mut rect = row(ui);
    widgets::label(ui, rect.cut_left(LABEL_WIDTH, 2.0), words, DIM);
    rect
}

/// A number that is dragged or typed. `prefix` is shown before it.
pub fn number(
    ui: &mut Ui,
    rect: Rect,
    (name, prefix): (&str, &str),
    value: &mut f32,
    range: RangeInclusive<f32>,
) -> bool {
    let is_pixels = range.end() - range.start() > 20.0;
    let (speed, decimals) =
        if is_pixels { (1.0, 0..=1) } else { ((range.end() - range.start()) / 400.0, 2..=3) };
    let format =
        move |number: f64, _| egui::emath::format_with_decimals_in_range(number, decimals.clone());
    let mut edited = *value;
    let field =
        DragValue::new(&mut edited).range(range).clamp_existing_to_range(false).speed(speed);
    let field = field.custom_formatter(format).prefix(prefix).update_while_editing(false);
    let ui = &mut widgets::region(ui, rect, name);
    ui.spacing_mut().button_padding = egui::vec2(2.0, 2.0);
    ui.spacing_mut().interact_size = rect.size();
    ui.style_mut().override_font_id = Some(egui::FontId::proportional(12.0));
    let has_changed = ui.place(rect, field).accessible_name(name).on_hover_text(name).changed();
    if has_changed && edited.is_finite() {
        *value = edited;
    }
    has_changed
}

/// Side by side, each named `name` and its own word. Returns whether any has changed.
pub fn numbers<const COUNT: usize>(
    ui: &mut Ui,
    rect: Rect,
    (name, words): (&str, [&str; COUNT]),
    values: [&mut f32; COUNT],
    range: RangeInclusive<f32>,
) -> bool {
    let mut has_changed = false;
    for ((rect, word), value) in rect.columns::<COUNT>(3.0).into_iter().zip(words).zip(values) {
        let prefix = if rect.width() > 56.0 || *range.end() < 10.0 {
            format!("{} ", word[..1].to_uppercase())
        } else {
            String::new()
        };
        has_changed |= number(ui, rect, (&format!("{name} {word}"), &prefix), value, range.clone());
    }
    has_changed
}

/// Gives the new size.
pub fn size(ui: &mut Ui, rect: Rect, name: &str, size: [u32; 2]) -> Option<[u32; 2]> {
    let mut sides = size.map(|side| side as f32);
    numbers(ui, rect, (name, ["width", "height"]), sides.each_mut(), 1.0..=MAX_SIDE as f32)
        .then(|| sides.map(|side| side.round() as u32))
}

/// A double click sets it to 0.
pub fn slider(
    ui: &mut Ui,
    rect: Rect,
    label: &str,
    value: &mut f32,
    range: RangeInclusive<f32>,
) -> Response {
    let (least, width) = (*range.start(), range.end() - range.start());
    let (position, origin) = ((*value - least) / width, -least / width);
    let bar = Bar { label, value: format!("{value:.2}"), position, origin, colour: MASTER };
    let (response, asked) = bar.show(ui, rect, label);
    if response.double_clicked() {
        *value = 0.0;
    } else if let Some(position) = asked {
        *value = ((least + position * width) * 1000.0).round() / 1000.0;
    }
    response
}

pub fn toggle(ui: &mut Ui, rect: Rect, button: Button<'_>, value: &mut bool) -> Response {
    let response = button.colour(MASTER).lit(*value).show(ui, rect);
    *value ^= response.clicked();
    response
}

pub fn pressed(ui: &mut Ui, rect: Rect, words: &str) -> bool {
    Button::new(words).show(ui, rect).clicked()
}

/// Gives the list's button, and the index picked.
pub fn choice(
    ui: &mut Ui,
    rect: Rect,
    (name, title): (&str, &str),
    items: &[&str],
    chosen: usize,
) -> (Response, usize) {
    let button = widgets::list_button(ui, rect, name, title, items.get(chosen).unwrap_or(&""));
    let picked = widgets::pick(&button, items, Some(chosen), |item| item).unwrap_or(chosen);
    (button, picked)
}

/// Quarter turns and the two flips. Gives their responses.
pub fn orientation(
    ui: &mut Ui,
    rotate: &mut u32,
    [flip_x, flip_y]: [&mut bool; 2],
) -> [Response; 3] {
    let [turns, across, down] = labelled(ui, "Turn").columns(3.0);
    let (button, picked) =
        choice(ui, turns, ("Quarter turns", ""), &["0°", "90°", "180°", "270°"], *rotate as usize);
    *rotate = picked as u32;
    let across = toggle(ui, across, Button::new("Mirror").named("Flip left to right"), flip_x);
    [button, across, toggle(ui, down, Button::new("Flip").named("Flip top to bottom"), flip_y)]
}

/// Text that counts once the field is left. Gives it if it has changed.
pub fn text(ui: &mut Ui, rect: Rect, name: &str, present: &str) -> Option<String> {
    let id = ui.scope_id().with(name);
    let mut draft = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_else(|| present.to_owned());
    let response = widgets::field(&mut widgets::region(ui, rect, name), rect, &mut draft, name);
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, draft));
        return None;
    }
    let is_cancelled = ui.input(|input| input.key_pressed(egui::Key::Escape));
    (response.lost_focus() && !is_cancelled && draft != present).then(|| draft.trim().to_owned())
}

pub fn colour(ui: &mut Ui, colour: &mut Colour) {
    widgets::heading(ui, "Colour");
    let Colour { brightness, contrast, gamma, red, green, blue } = colour;
    for pair in [
        [("Level", brightness), ("Red", red)],
        [("Contrast", contrast), ("Green", green)],
        [("Gamma", gamma), ("Blue", blue)],
    ] {
        for (rect, (label, value)) in row(ui).columns::<2>(3.0).into_iter().zip(pair) {
            slider(ui, rect, label, value, -1.0..=1.0);
        }
    }
}
