//! A grid of pictures with names. Only the rows in view are drawn, so its length costs nothing.

use egui::{Align2, Rect, ScrollArea, Ui, vec2};

use crate::show::preset::Preset;
use crate::ui::theme::{self, DIM, RADIUS, TEXT, WELL};
use crate::ui::widgets::{self, Cut};
use crate::ui::{Action, View};

const LEAST_WIDTH: f32 = 112.0;
const NAME_HEIGHT: f32 = 20.0;
const SPACE: f32 = 6.0;

pub fn grid(ui: &mut Ui, rect: Rect, count: usize, mut tile: impl FnMut(&mut Ui, Rect, usize)) {
    let columns = ((rect.width() / (LEAST_WIDTH + SPACE)) as usize).max(1);
    let height = (rect.column(0, columns, SPACE).width() * 9.0 / 16.0 + NAME_HEIGHT).round();
    let ui = &mut widgets::region(ui, rect, "grid");
    ui.spacing_mut().item_spacing.y = SPACE;
    ScrollArea::vertical().auto_shrink(false).show_rows(
        ui,
        height,
        count.div_ceil(columns),
        |ui, rows| {
            for row in rows {
                let strip = widgets::strip(ui, height);
                for index in row * columns..count.min((row + 1) * columns) {
                    let rect = strip.column(index % columns, columns, SPACE);
                    tile(&mut widgets::region(ui, rect, &index.to_string()), rect, index);
                }
            }
        },
    );
}

impl View<'_> {
    /// Paints a tile with the thumbnail of `scene`, and returns where the picture is.
    pub(super) fn tile(
        &mut self,
        ui: &Ui,
        rect: Rect,
        scene: Option<&str>,
        [name, aside]: [&str; 2],
    ) -> Rect {
        ui.painter().rect_filled(rect, RADIUS, theme::RAISED);
        let mut picture = rect;
        let mut label = picture.cut_bottom(NAME_HEIGHT, 0.0).shrink2(vec2(6.0, 0.0));
        self.thumbnail(ui, picture, scene);
        if !aside.is_empty() {
            let room = label.with_min_x(label.center().x);
            label.cut_right(
                widgets::text(ui, room, Align2::RIGHT_CENTER, aside, theme::small(), DIM),
                4.0,
            );
        }
        widgets::text(ui, label, Align2::LEFT_CENTER, name, egui::FontId::proportional(12.0), TEXT);
        picture
    }

    /// The output as it was saved, or else the scene that the room sees most of.
    pub(super) fn picture_of(&self, id: &str, preset: &Preset) -> Option<String> {
        self.inputs
            .store
            .pad_pictures
            .get(id)
            .or(preset.deck(preset.lead()).scene.as_ref())
            .cloned()
    }

    pub(in crate::ui) fn thumbnail(&mut self, ui: &Ui, rect: Rect, scene: Option<&str>) {
        ui.painter().rect_filled(rect, RADIUS, WELL);
        let Some(scene) = scene.filter(|_| ui.is_rect_visible(rect)) else { return };
        match self.inputs.pictures.thumbnails.get(scene) {
            Some(Some(texture)) => widgets::picture(ui, rect, *texture),
            Some(None) => {
                let words = if rect.width() < LEAST_WIDTH { "–" } else { "No picture" };
                widgets::text(ui, rect, Align2::CENTER_CENTER, words, theme::small(), DIM);
            }
            None => self.act(Action::WantThumbnail(scene.to_owned())),
        }
    }
}
