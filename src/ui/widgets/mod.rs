//! Pieces that know nothing of the show. Each is given its rectangle, so that nothing moves when a
//! label or a value changes under the performer's hand.

mod lists;
mod pictures;

use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align2, Color32, FontId, Rect, Response, Role, ScrollArea, Sense, Stroke, StrokeKind, TextEdit,
    Ui, UiBuilder, Vec2, WidgetInfo, vec2,
};

pub use self::lists::{is_open, list_button, list_row, pick, popup};
pub use self::pictures::{banner, chequerboard, fitted, picture};
use super::theme::{self, BACKDROP, DIM, GAP, LINE, PANEL, RADIUS, RAISED, ROW, TEXT, WELL, tint};

/// Takes a strip, and a gap after it, off one side of a rectangle.
pub trait Cut: Sized {
    fn cut_top(&mut self, height: f32, gap: f32) -> Self;
    fn cut_bottom(&mut self, height: f32, gap: f32) -> Self;
    fn cut_left(&mut self, width: f32, gap: f32) -> Self;
    fn cut_right(&mut self, width: f32, gap: f32) -> Self;
    /// The `index`th of `count` equal columns.
    fn column(self, index: usize, count: usize, gap: f32) -> Self;

    fn columns<const COUNT: usize>(self, gap: f32) -> [Self; COUNT]
    where
        Self: Copy,
    {
        std::array::from_fn(|index| self.column(index, COUNT, gap))
    }
}

impl Cut for Rect {
    fn cut_top(&mut self, height: f32, gap: f32) -> Self {
        let strip = self.with_max_y(self.min.y + height);
        self.min.y = (strip.max.y + gap).min(self.max.y);
        strip
    }

    fn cut_bottom(&mut self, height: f32, gap: f32) -> Self {
        let strip = self.with_min_y(self.max.y - height);
        self.max.y = (strip.min.y - gap).max(self.min.y);
        strip
    }

    fn cut_left(&mut self, width: f32, gap: f32) -> Self {
        let strip = self.with_max_x(self.min.x + width);
        self.min.x = (strip.max.x + gap).min(self.max.x);
        strip
    }

    fn cut_right(&mut self, width: f32, gap: f32) -> Self {
        let strip = self.with_min_x(self.max.x - width);
        self.max.x = (strip.min.x - gap).max(self.min.x);
        strip
    }

    fn column(self, index: usize, count: usize, gap: f32) -> Self {
        let step = (self.width() + gap) / count as f32;
        let left = self.min.x + step * index as f32;
        self.with_min_x(left).with_max_x(left + (step - gap).max(0.0))
    }
}

/// Paints a panel, and returns the room inside it.
pub fn panel(ui: &Ui, rect: Rect) -> Rect {
    ui.painter().rect_filled(rect, 8.0, PANEL);
    rect.shrink(GAP)
}

/// Paints a panel with a strip for tabs along its top. Returns that, and the room under it.
pub fn tabbed_panel(ui: &Ui, rect: Rect) -> (Rect, Rect) {
    let mut rest = panel(ui, rect).with_min_y(rect.top());
    let tabs = rest.cut_top(36.0, GAP);
    ui.painter().hline(rect.x_range(), tabs.bottom(), (1.0, RAISED));
    (tabs, rest)
}

pub fn tab(ui: &mut Ui, rect: Rect, name: &str, is_open: bool, colour: Color32) -> Response {
    let response = sense(ui, rect, Sense::click(), Role::Tab, name);
    let ink = if is_open || response.hovered() { TEXT } else { DIM };
    let width = text(ui, rect, Align2::CENTER_CENTER, name, theme::bold(13.0), ink);
    if is_open {
        let underline = Rect::from_center_size(rect.center_bottom(), vec2(width + 12.0, 3.0));
        ui.painter().rect_filled(underline, 1.5, colour);
    }
    response
}

/// A `Ui` of its own, so that what comes and goes inside it does not change the ids outside.
pub fn region(ui: &mut Ui, rect: Rect, name: &str) -> Ui {
    ui.new_child(UiBuilder::new().scope_id(ui.scope_id().with(name)).max_rect(rect))
}

pub fn scrolling(ui: &mut Ui, rect: Rect, name: &str, contents: impl FnOnce(&mut Ui)) {
    ScrollArea::vertical().auto_shrink(false).show(&mut region(ui, rect, name), contents);
}

/// The next full-width strip of a column.
pub fn strip(ui: &mut Ui, height: f32) -> Rect {
    ui.allocate_space(vec2(ui.available_width(), height)).1
}

pub fn row(ui: &mut Ui) -> Rect {
    strip(ui, ROW)
}

/// Makes `rect` answer the pointer, under a name that screen readers and tests can find.
pub fn sense(ui: &mut Ui, rect: Rect, sense: Sense, role: Role, name: &str) -> Response {
    let response = ui.interact(rect, ui.next_auto_id(), sense);
    ui.skip_ahead_auto_ids(1);
    response.widget_info(|| WidgetInfo::labeled(role, true, name));
    response
}

/// One line, cut short where it does not fit. Returns its width.
pub fn text(ui: &Ui, rect: Rect, align: Align2, words: &str, font: FontId, colour: Color32) -> f32 {
    let mut job = LayoutJob::simple_singleline(words.to_owned(), font, colour);
    job.wrap = TextWrapping::truncate_at_width(rect.width());
    let galley = ui.painter().layout_job(job);
    let size = galley.size();
    ui.painter().galley(align.align_size_within_rect(size, rect).min, galley, colour);
    size.x
}

pub fn label(ui: &Ui, rect: Rect, words: &str, colour: Color32) -> f32 {
    text(ui, rect, Align2::LEFT_CENTER, words, theme::body(), colour)
}

pub fn caption(ui: &Ui, rect: Rect, words: &str) -> f32 {
    text(ui, rect, Align2::LEFT_CENTER, &words.to_uppercase(), theme::bold(10.5), DIM)
}

/// A caption with a rule after it, as the next strip of a column.
pub fn heading(ui: &mut Ui, words: &str) {
    let rect = strip(ui, 20.0);
    let left = rect.left() + caption(ui, rect, words) + GAP;
    ui.painter().hline(left..=rect.right(), rect.center().y, (1.0, RAISED));
}

/// Quiet text that wraps.
pub fn note(ui: &mut Ui, words: &str) {
    ui.add(egui::Label::new(egui::RichText::new(words).size(12.0).color(DIM)).wrap());
}

pub fn outline(ui: &Ui, rect: Rect, width: f32, colour: Color32) {
    ui.painter().rect_stroke(rect, RADIUS, Stroke::new(width, colour), StrokeKind::Inside);
}

/// A word on a coloured ground, in a corner of `within`.
pub fn badge(ui: &Ui, within: Rect, align: Align2, words: &str, ground: Color32, ink: Color32) {
    let galley = ui.painter().layout_no_wrap(words.to_owned(), theme::bold(10.5), ink);
    let rect = align.align_size_within_rect(vec2(galley.size().x + 12.0, 18.0), within);
    ui.painter().rect_filled(rect, 4.0, ground);
    ui.painter().galley(rect.center() - galley.size() / 2.0, galley, ink);
}

/// The part of `rect` from `from` to `to` of its width.
pub fn span(rect: Rect, from: f32, to: f32) -> Rect {
    let x = |part: f32| rect.left() + rect.width() * part.clamp(0.0, 1.0);
    rect.with_min_x(x(from.min(to))).with_max_x(x(from.max(to)))
}

pub struct Button<'a> {
    text: &'a str,
    name: &'a str,
    colour: Color32,
    lit: bool,
    enabled: bool,
    progress: Option<f32>,
}

impl<'a> Button<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, name: text, colour: TEXT, lit: false, enabled: true, progress: None }
    }

    /// For a button that shows only a sign, or one of several with the same text.
    pub fn named(self, name: &'a str) -> Self {
        Self { name, ..self }
    }

    pub fn colour(self, colour: Color32) -> Self {
        Self { colour, ..self }
    }

    pub fn lit(self, lit: bool) -> Self {
        Self { lit, ..self }
    }

    pub fn enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    pub fn progress(self, progress: Option<f32>) -> Self {
        Self { progress, ..self }
    }

    pub fn show(self, ui: &mut Ui, rect: Rect) -> Response {
        let senses = if self.enabled { Sense::click() } else { Sense::hover() };
        let response = sense(ui, rect, senses, Role::Button, self.name);
        let (ground, ink) = match () {
            () if !self.enabled => (tint(RAISED, 0.7), LINE.lerp_to_gamma(DIM, 0.3)),
            () if self.lit || response.is_pointer_button_down_on() => (self.colour, BACKDROP),
            () if response.hovered() || response.has_focus() => (LINE, self.colour),
            () => (RAISED, self.colour),
        };
        ui.painter().rect_filled(rect, RADIUS, ground);
        if let Some(progress) = self.progress {
            let track = rect.shrink2(vec2(6.0, 3.0)).cut_bottom(2.0, 0.0);
            ui.painter().rect_filled(span(track, 0.0, progress), 1.0, ink);
        }
        text(ui, rect.shrink(2.0), Align2::CENTER_CENTER, self.text, theme::bold(12.0), ink);
        if self.name == self.text { response } else { response.on_hover_text(self.name) }
    }
}

/// A fader that is its own label: the whole bar is the target.
pub struct Bar<'a> {
    pub label: &'a str,
    pub value: String,
    /// From 0 to 1, as is `origin`, where the fill begins.
    pub position: f32,
    pub origin: f32,
    pub colour: Color32,
}

impl Bar<'_> {
    /// Also returns the position that the pointer asks for. With Shift it moves finely.
    pub fn show(self, ui: &mut Ui, rect: Rect, name: &str) -> (Response, Option<f32>) {
        let response = sense(ui, rect, Sense::click_and_drag(), Role::Slider, name);
        let asked = dragged_along(ui, &response, rect, self.position);
        let position = asked.unwrap_or(self.position);
        let strength = if response.hovered() || response.dragged() { 0.4 } else { 0.28 };
        let painter = ui.painter();
        painter.rect_filled(rect, RADIUS, WELL);
        if position != self.origin {
            let filled = span(rect, self.origin, position);
            painter.with_clip_rect(filled).rect_filled(rect, RADIUS, tint(self.colour, strength));
            let edge = span(rect.shrink2(vec2(1.0, 0.0)), position, position);
            painter.rect_filled(edge.expand2(vec2(1.0, -2.0)), 1.0, self.colour);
        }
        let mut inside = rect.shrink2(vec2(GAP, 0.0));
        let font = if rect.height() < ROW - 3.0 { theme::small() } else { theme::body() };
        let width = text(ui, inside, Align2::RIGHT_CENTER, &self.value, font, DIM);
        inside.cut_right(width, 4.0);
        label(ui, inside, self.label, TEXT);
        (response, asked)
    }
}

/// The position along `track` that a click or a drag asks for.
pub fn dragged_along(ui: &Ui, response: &Response, track: Rect, position: f32) -> Option<f32> {
    if ui.input(|input| input.modifiers.shift) {
        return dragged_by(ui, response, position, |delta| delta.x / track.width());
    }
    let pointer = response.interact_pointer_pos().filter(|_| is_held(response))?;
    Some(((pointer.x - track.left()) / track.width()).clamp(0.0, 1.0))
}

/// A drag that goes on from `position`. It keeps its own sum, or a stepped control would never move.
pub fn dragged_by(
    ui: &Ui,
    response: &Response,
    position: f32,
    distance: impl Fn(Vec2) -> f32,
) -> Option<f32> {
    let fineness = if ui.input(|input| input.modifiers.shift) { 0.15 } else { 1.0 };
    let step = distance(response.drag_delta()) * fineness;
    if !response.dragged_by(egui::PointerButton::Primary) {
        ui.data_mut(|data| data.remove::<f32>(response.id));
        return None;
    }
    ui.data_mut(|data| {
        let sum = data.get_temp_mut_or(response.id, position);
        *sum = (*sum + step).clamp(0.0, 1.0);
        Some(*sum)
    })
}

pub fn is_held(response: &Response) -> bool {
    response.clicked() || response.dragged_by(egui::PointerButton::Primary)
}

/// Paints a well with a label, and returns `width` of room at its right.
pub fn labelled_well(ui: &Ui, rect: Rect, words: &str, width: f32) -> Rect {
    ui.painter().rect_filled(rect, RADIUS, WELL);
    let mut inside = rect.shrink2(vec2(GAP, 0.0));
    let room = inside.cut_right(width, 0.0);
    label(ui, inside, words, TEXT);
    room
}

pub fn switch(
    ui: &mut Ui,
    rect: Rect,
    name: &str,
    words: &str,
    on: bool,
    colour: Color32,
) -> Response {
    let response = sense(ui, rect, Sense::click(), Role::Switch, name);
    let track = labelled_well(ui, rect, words, 30.0).shrink2(vec2(0.0, 6.0));
    let on = ui.animate_bool_responsive(response.id, on);
    ui.painter().rect_filled(track, 8.0, LINE.lerp_to_gamma(colour, on));
    let thumb = track.left_center() + vec2(8.0 + 14.0 * on, 0.0);
    ui.painter().circle_filled(thumb, 6.0, DIM.lerp_to_gamma(WELL, on));
    response
}

pub fn field(ui: &mut Ui, rect: Rect, words: &mut String, hint: &str) -> Response {
    let edit = TextEdit::singleline(words).hint_text(hint.to_owned()).char_limit(200);
    let edit = edit.margin(vec2(GAP, 4.0)).align(Align2::LEFT_CENTER);
    ui.place(rect, edit).accessible_name(hint)
}

/// Gives a field the keys if nothing has them, with its `words` selected, so typing replaces them.
pub fn focus_and_select(ui: &Ui, field: &Response, words: &str) {
    if ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
        let mut state = TextEdit::load_state(ui.ctx(), field.id).unwrap_or_default();
        state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all_str(words)));
        TextEdit::store_state(ui.ctx(), field.id, state);
    }
}

/// Whether Enter was pressed in a field.
pub fn entered(ui: &Ui, field: &Response) -> bool {
    field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter))
}

/// An id such as `bass_hit` as a label.
pub fn spoken(id: &str) -> String {
    if ["midi", "osc", "bpm"].contains(&id) {
        return id.to_uppercase();
    }
    let mut letters = id.chars().map(|letter| if letter == '_' { ' ' } else { letter });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

pub fn in_beats(beats: f32) -> String {
    format!("{} beat{}", (beats * 10.0).round() / 10.0, if beats == 1.0 { "" } else { "s" })
}
