//! Pictures, and what lies on and under them.

use egui::{Align2, Color32, Rect, TextureId, Ui, pos2, vec2};

use super::text;
use crate::ui::theme::{self, PANEL, RADIUS, RAISED};

pub fn picture(ui: &Ui, rect: Rect, texture: TextureId) {
    let uv = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
    let shape = egui::epaint::RectShape::filled(rect, RADIUS, Color32::WHITE);
    ui.painter().add(shape.with_texture(texture, uv));
}

/// The largest rectangle of this shape in the middle of `rect`.
pub fn fitted(rect: Rect, aspect: f32) -> Rect {
    let height = rect.height().min(rect.width() / aspect);
    Rect::from_center_size(rect.center(), vec2(height * aspect, height))
}

/// Shows through what is transparent.
pub fn chequerboard(ui: &Ui, rect: Rect) {
    const SIDE: f32 = 7.0;
    ui.painter().rect_filled(rect, RADIUS, PANEL);
    let inside = rect.shrink(1.5);
    let counts = (inside.size() / SIDE).ceil();
    let mut mesh = egui::Mesh::default();
    for row in 0..counts.y as u32 {
        for column in (row % 2..counts.x as u32).step_by(2) {
            let corner = inside.min + SIDE * vec2(column as f32, row as f32);
            let square = Rect::from_min_size(corner, vec2(SIDE, SIDE));
            mesh.add_colored_rect(square.intersect(inside), RAISED);
        }
    }
    ui.painter().add(mesh);
}

/// A line of text that can be read on any picture.
pub fn banner(ui: &Ui, rect: Rect, words: &str, colour: Color32) {
    ui.painter().rect_filled(rect, 4.0, Color32::from_black_alpha(215));
    text(ui, rect.shrink2(vec2(6.0, 0.0)), Align2::CENTER_CENTER, words, theme::bold(12.0), colour);
}
