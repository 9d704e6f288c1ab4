//! The stack of layers. It grows upwards, so a new layer moves none of those under it.

mod row;

use egui::{Align2, Rect, Shape, Stroke, Ui, vec2};

use super::View;
use super::steady_list::is_in_use;
use super::theme::{self, DIM, LAYER, LINE, TEXT};
use super::widgets::{self, Button, Cut, text};
use crate::show::{Command, LayerId, LayerParam};

/// The shipped scene that "+ Text" plays.
const TEXT_SCENE: &str = "text";
const ROW_GAP: f32 = 3.0;
const TALLEST_ROW: f32 = 54.0;

impl View<'_> {
    pub(super) fn layers(&mut self, ui: &mut Ui, rect: Rect) {
        let ui = &mut widgets::region(ui, rect, "layers");
        self.drop_zone(rect, None);
        let (top, mut rest) = widgets::tabbed_panel(ui, rect);
        self.layer_tools(ui, top.shrink(4.0));

        rest = rest.expand2(vec2(2.0, 2.0));
        let step =
            ((rest.height() + ROW_GAP) / LayerId::ALL.len() as f32).min(TALLEST_ROW + ROW_GAP);
        let is_held = is_in_use(ui, rest);
        let slots: Vec<_> =
            self.stack().into_iter().map(|layer| self.show.scene(layer).id).collect();
        let slots = self.window.layers.update(slots.into_iter(), is_held, self.now);
        let layers: Vec<_> = slots.into_iter().filter_map(|slot| self.layer_of(slot)).collect();
        let rows: Vec<_> = layers
            .into_iter()
            .map(|layer| (layer, rest.cut_bottom(step - ROW_GAP, ROW_GAP)))
            .collect();
        invitation(ui, rest, rows.is_empty());
        for &(layer, rect) in &rows {
            if self.is_listed(layer) {
                self.layer_row(ui, rect, layer, &rows);
            } else {
                text(ui, rect, Align2::CENTER_CENTER, "Removed", theme::small(), LINE);
            }
        }
    }

    fn layer_tools(&mut self, ui: &mut Ui, mut rect: Rect) {
        let words = Button::new("+ Text").colour(LAYER);
        if words.show(ui, rect.cut_right(68.0, 4.0)).clicked() {
            self.add_layer(TEXT_SCENE);
            self.window.typing.await_box(self.show.free_layer(), self.now);
        }
        let add = Button::new("+ Layer").colour(LAYER).show(ui, rect.cut_right(72.0, 4.0));
        let scenes = &self.inputs.scenes.entries;
        if let Some(index) = widgets::pick(&add, scenes, None, |scene| &scene.identity.name) {
            self.add_layer(&scenes[index].id);
        }
        rect.cut_left(text(ui, rect, Align2::LEFT_CENTER, "Layers", theme::bold(13.0), TEXT), 8.0);
        if let count @ 1.. = self.stack().len() {
            let words = format!("{count} of {}", LayerId::ALL.len());
            text(ui, rect, Align2::LEFT_CENTER, &words, theme::small(), DIM);
        }
    }

    /// A layer that has been cleared stays while it is selected, to be given something else.
    fn is_listed(&self, layer: LayerId) -> bool {
        !self.show.channel(layer).is_untouched() || self.selected_layer() == Some(layer)
    }

    /// The layers in use, from the lowest.
    pub(super) fn stack(&self) -> Vec<LayerId> {
        let mut layers: Vec<_> =
            LayerId::ALL.into_iter().filter(|&layer| self.is_listed(layer)).collect();
        layers.sort_by_key(|&layer| self.show.is_pinned(layer));
        layers
    }

    pub(super) fn has_solo(&self) -> bool {
        LayerId::ALL.into_iter().any(|layer| self.show.is_on(layer.param(LayerParam::Solo)))
    }

    /// Those that it can change places with, itself included: the pinned ones, or the others.
    fn peers_of(&self, layer: LayerId) -> Vec<LayerId> {
        let mut peers = self.stack();
        peers.retain(|&other| self.show.is_pinned(other) == self.show.is_pinned(layer));
        peers
    }

    /// Those between keep their order.
    fn move_layer(&mut self, layer: LayerId, to: LayerId) {
        let mut path = self.peers_of(layer);
        path.retain(|own| (layer.min(to)..=layer.max(to)).contains(own));
        if to < layer {
            path.reverse();
        }
        path.windows(2).for_each(|pair| self.act(Command::SwapLayers([pair[0], pair[1]])));
        self.window.layers.follow(self.now);
        // The same address is about to be another layer's.
        self.window.modulating = None;
    }
}

/// Fills the room above the rows.
fn invitation(ui: &Ui, rect: Rect, is_first: bool) {
    if rect.height() < 28.0 {
        return;
    }
    let edge = rect.shrink(1.5);
    let corners = [
        edge.left_top(),
        edge.right_top(),
        edge.right_bottom(),
        edge.left_bottom(),
        edge.left_top(),
    ];
    ui.painter().extend(Shape::dashed_line(&corners, Stroke::new(1.0, theme::RAISED), 5.0, 4.0));
    let line = |down: f32| {
        Rect::from_center_size(rect.center() + vec2(0.0, down), vec2(rect.width() - 16.0, 18.0))
    };
    let say = |down, words| text(ui, line(down), Align2::CENTER_CENTER, words, theme::small(), DIM);
    if !is_first {
        say(0.0, "Drop a scene, picture or clip here");
        return;
    }
    for (down, strength) in [(-38.0, 0.16), (-47.0, 0.3), (-56.0, 0.55)] {
        let centre = rect.center() + vec2(0.0, down);
        let sheet = [vec2(-26.0, 0.0), vec2(0.0, -13.0), vec2(26.0, 0.0), vec2(0.0, 13.0)];
        let points = sheet.map(|corner| centre + corner).into();
        ui.painter().add(Shape::convex_polygon(
            points,
            theme::tint(LAYER, strength),
            (1.5, theme::PANEL),
        ));
    }
    text(
        ui,
        line(0.0),
        Align2::CENTER_CENTER,
        "Lay something over the mix",
        theme::bold(13.0),
        DIM,
    );
    say(24.0, "Drop a logo, a clip or a scene here,");
    say(40.0, "or type a name with + Text.");
}
