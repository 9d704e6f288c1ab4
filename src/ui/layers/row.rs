//! One layer's row: what is played of it most.

use egui::{Align2, Color32, CursorIcon, Popup, Rect, Response, Role, Sense, Shape, Ui, vec2};

use crate::show::{Change, LayerId, LayerParam, Slot};
use crate::ui::View;
use crate::ui::controls::menu_item;
use crate::ui::deck::load_status;
use crate::ui::theme::{
    self, ALERT, ATTENTION, BACKDROP, DIM, LAYER, RADIUS, RAISED, SHADE, TEXT, channel_name,
};
use crate::ui::widgets::{self, Button, Cut, text};

impl View<'_> {
    /// `rows` has every row's place, for dragging this one to another.
    pub(super) fn layer_row(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        layer: LayerId,
        rows: &[(LayerId, Rect)],
    ) {
        let (slot, name) = (self.show.scene(layer), channel_name(layer));
        let ui = &mut widgets::region(ui, rect, &format!("{:?}", slot.id));
        self.drop_zone(rect, Some(layer.into()));
        let response =
            widgets::sense(ui, rect, Sense::click_and_drag(), Role::Row, &format!("Select {name}"));
        if response.clicked() || response.drag_started() {
            self.select(layer);
        }
        self.reorder(ui, &response, layer, rows);
        Popup::context_menu(&response).show(|ui| self.layer_menu(ui, layer));
        let is_selected = self.selected_layer() == Some(layer);
        let ground = if is_selected { theme::tint(LAYER, 0.16) } else { theme::tint(RAISED, 0.62) };
        ui.painter().rect_filled(rect, RADIUS, ground);
        if is_selected {
            widgets::outline(ui, rect, 1.0, theme::tint(LAYER, 0.7));
        }

        let mut rest = rect.shrink(3.0);
        let picture = rest.cut_left((rest.height() * 16.0 / 9.0).round(), 6.0);
        self.layer_picture(ui, picture, layer);
        if self.has_solo() && !self.show.is_on(layer.param(LayerParam::Solo)) {
            ui.painter().rect_filled(picture, RADIUS, SHADE);
        }
        let (ground, ink) = if is_selected { (LAYER, BACKDROP) } else { (SHADE, TEXT) };
        widgets::badge(ui, picture, Align2::LEFT_TOP, &layer.number().to_string(), ground, ink);

        let remove = format!("Remove {name}");
        if Button::new("×").named(&remove).colour(DIM).show(ui, rest.cut_right(22.0, 2.0)).clicked()
        {
            self.remove_layer(layer);
        }
        let (pinned, solo) = (layer.param(LayerParam::Pinned), layer.param(LayerParam::Solo));
        let ink = |param, lit| if self.show.is_on(param) { lit } else { DIM };
        let (pin_colour, solo_colour) = (ink(pinned, LAYER), ink(solo, ATTENTION));
        let (pin_name, solo_name) = (format!("Pin {name}"), format!("Solo {name}"));
        let pin = rest.cut_right(26.0, 2.0);
        self.button(ui, pin, pinned, Button::new("").named(&pin_name).colour(pin_colour));
        paint_pin(ui, pin, if self.show.is_on(pinned) { BACKDROP } else { DIM });
        self.button(
            ui,
            rest.cut_right(26.0, 2.0),
            solo,
            Button::new("S").named(&solo_name).colour(solo_colour),
        );
        rest.cut_right(0.0, 2.0);
        let title = rest.cut_top((rest.height() * 0.42).round(), 1.0);
        let (words, ink) = load_status(slot, LAYER)
            .or_else(|| Some((self.overload_warning(layer.into())?, ATTENTION)))
            .map(|(status, ink)| match slot.playing.is_some() && slot.loading.is_none() {
                true => (format!("{} · {status}", self.title_of(slot)), ink),
                false => (status, ink),
            })
            .unwrap_or_else(|| (self.title_of(slot), TEXT));
        text(ui, title, Align2::LEFT_CENTER, &words, theme::bold(11.5), ink);
        if slot.failed.is_some() {
            widgets::outline(ui, picture, 1.5, ALERT);
            widgets::sense(ui, title, Sense::hover(), Role::Label, &words).on_hover_text(&words);
        }
        self.list(ui, rest.cut_right(90.0, 3.0), layer.param(LayerParam::Blend), "");
        self.fader(ui, rest, layer.param(LayerParam::Opacity), "", LAYER);
    }

    /// Live for the selected layer, and a thumbnail for the others.
    pub(in crate::ui) fn layer_picture(&mut self, ui: &Ui, rect: Rect, layer: LayerId) {
        match self.inputs.pictures.previews[layer].filter(|_| self.has_live_preview(layer)) {
            Some(texture) => {
                widgets::chequerboard(ui, rect);
                widgets::picture(ui, self.in_shape_of_output(rect), texture);
            }
            None => {
                let playing = self.show.scene(layer).playing.as_ref();
                self.thumbnail(ui, rect, playing.map(|playing| &*playing.content));
            }
        }
    }

    /// Its words if it shows any, since those tell one name from another. Or else its scene's name.
    fn title_of(&self, slot: &Slot) -> String {
        const MOST_WORDS: usize = 12;
        let Some(playing) = &slot.playing else { return "Empty".to_owned() };
        let text = playing.params.iter().find_map(|&param| self.show.param(param).text.as_deref());
        let words: Vec<_> = text.unwrap_or_default().split_whitespace().take(MOST_WORDS).collect();
        let name = &playing.manifest.identity.name;
        if words.is_empty() { name.clone() } else { format!("{name}: {}", words.join(" ")) }
    }

    fn reorder(&mut self, ui: &Ui, row: &Response, layer: LayerId, rows: &[(LayerId, Rect)]) {
        let primary = egui::PointerButton::Primary;
        let is_moving = row.dragged_by(primary) || row.drag_stopped_by(primary);
        let Some(pointer) = row.interact_pointer_pos().filter(|_| is_moving) else { return };
        let peers = self.peers_of(layer);
        let distance = |rect: &Rect| (rect.center().y - pointer.y).abs();
        let places = rows.iter().filter(|(other, _)| peers.contains(other));
        let nearest = places.min_by(|(_, a), (_, b)| distance(a).total_cmp(&distance(b)));
        ui.set_cursor_icon(CursorIcon::Grabbing);
        let Some(&(to, rect)) = nearest.filter(|(to, _)| *to != layer) else { return };
        let y = if to > layer { rect.top() - 1.5 } else { rect.bottom() + 1.5 };
        ui.painter().hline(rect.x_range(), y, (3.0, LAYER));
        if row.drag_stopped() {
            self.move_layer(layer, to);
        }
    }

    fn layer_menu(&mut self, ui: &mut Ui, layer: LayerId) {
        ui.spacing_mut().button_padding = vec2(8.0, 6.0);
        let peers = self.peers_of(layer).into_iter();
        let (above, below) =
            (peers.clone().find(|own| *own > layer), peers.clone().rfind(|own| *own < layer));
        for (words, to) in [("Move up", above), ("Move down", below)] {
            if let Some(to) = to.filter(|_| menu_item(ui, words)) {
                self.move_layer(layer, to);
            }
        }
        if menu_item(ui, "Clear") {
            self.change(layer.param(LayerParam::Clear), Change::Fire);
        }
        if menu_item(ui, "Remove") {
            self.remove_layer(layer);
        }
    }
}

/// The fonts have no drawing pin.
fn paint_pin(ui: &Ui, rect: Rect, ink: Color32) {
    let at = |x: f32, y: f32| rect.center() + vec2(x, y);
    let body = vec![at(-2.0, -5.5), at(2.0, -5.5), at(3.0, 1.0), at(-3.0, 1.0)];
    ui.painter().add(Shape::convex_polygon(body, ink, egui::Stroke::NONE));
    for ends in [
        [at(-3.5, -5.5), at(3.5, -5.5)],
        [at(-5.0, 1.0), at(5.0, 1.0)],
        [at(0.0, 1.0), at(0.0, 7.0)],
    ] {
        ui.painter().line_segment(ends, (1.5, ink));
    }
}
