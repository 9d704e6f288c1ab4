//! The venue: which monitor, how the picture meets it, and recording.

use egui::epaint::Vertex;
use egui::{Color32, Mesh, Pos2, Rect, Role, Sense, Stroke, Ui, pos2, vec2};

use super::{COLUMN_GAP, SIDE_WIDTH};
use crate::show::{Change, Value, mix, output_settings};
use crate::ui::controls::point_in;
use crate::ui::theme::{ALERT, DIM, GAP, LINE, MASTER, ROW, TEXT, WELL};
use crate::ui::widgets::{self, Button, Cut, heading, row};
use crate::ui::{Action, View};

const HANDLE_RADIUS: f32 = 7.0;

impl View<'_> {
    pub(super) fn outputs_page(&mut self, ui: &mut Ui, mut rect: Rect) {
        let side = rect.cut_right(SIDE_WIDTH, COLUMN_GAP);
        let mut tools = rect.cut_top(ROW + 4.0, GAP);
        let [card, square] = tools.cut_right(240.0, GAP).columns(4.0);
        self.monitor_picker(ui, tools);
        self.button(ui, card, output_settings::TEST_CARD, Button::new("Test card").colour(MASTER));
        if Button::new("Reset corners").show(ui, square).clicked() {
            output_settings::CORNERS
                .into_iter()
                .for_each(|corner| self.change(corner, Change::Reset));
        }
        let hint =
            "Drag a corner to square the picture: finely with Shift. A double click resets it.";
        widgets::label(ui, rect.cut_bottom(18.0, 4.0), hint, DIM);
        self.keystone(ui, rect);

        widgets::scrolling(ui, side, "picture", |ui| {
            heading(ui, "Picture");
            let rect = row(ui);
            self.list(ui, rect, output_settings::FIT, "Shape");
            self.control(ui, output_settings::ROTATE, MASTER);
            let [across, down] = row(ui).columns(4.0);
            self.button(
                ui,
                across,
                output_settings::FLIP_X,
                Button::new("Mirror").named("Flip left to right"),
            );
            self.button(
                ui,
                down,
                output_settings::FLIP_Y,
                Button::new("Flip").named("Flip top to bottom"),
            );
            for param in output_settings::MASKS.into_iter().chain([output_settings::MASK_SOFTNESS])
            {
                self.control(ui, param, MASTER);
            }
            heading(ui, "Show");
            for param in [
                mix::FLASH_LIMIT,
                output_settings::GOVERNOR,
                output_settings::QUALITY,
                output_settings::DITHER,
                output_settings::HDR,
            ] {
                self.control(ui, param, MASTER);
            }
            let (rect, recording) =
                (widgets::strip(ui, 36.0), self.show.is_on(output_settings::RECORDING));
            let record = Button::new(if recording { "Stop recording" } else { "● Record video" });
            self.button(ui, rect, output_settings::RECORD, record.colour(ALERT).lit(recording));
            let dropped = self.show.number(output_settings::RECORDING_DROPPED);
            if dropped > 0.0 {
                widgets::note(ui, &format!("{dropped} frames left out of the video."));
            }
        });
    }

    fn monitor_picker(&mut self, ui: &mut Ui, rect: Rect) {
        let monitors = self.inputs.monitors;
        let names: Vec<&str> =
            ["In a window"].into_iter().chain(monitors.names.iter().map(String::as_str)).collect();
        let wanted = monitors.chosen.as_deref().unwrap_or(names[0]);
        let chosen = names.iter().position(|name| *name == wanted);
        let shown =
            if chosen.is_some() { wanted.to_owned() } else { format!("{wanted} (unplugged)") };
        let button = widgets::list_button(ui, rect, "Output monitor", "Monitor", &shown);
        if let Some(index) = widgets::pick(&button, &names, chosen, |name| name) {
            self.act(Action::ChooseMonitor((index > 0).then(|| names[index].to_owned())));
        }
    }

    /// The screen, with the picture's corners to drag about in it.
    fn keystone(&mut self, ui: &mut Ui, rect: Rect) {
        ui.painter().rect_filled(rect, crate::ui::theme::RADIUS, WELL);
        let screen = widgets::fitted(rect.shrink(HANDLE_RADIUS + 13.0), 16.0 / 9.0);
        ui.painter().rect(screen, 0.0, Color32::BLACK, (1.0, LINE), egui::StrokeKind::Outside);
        let corners =
            self.show.output_settings().corners.map(|[x, y]| screen.lerp_inside(vec2(x, 1.0 - y)));
        if let Some(texture) = self.inputs.pictures.output {
            ui.painter().add(warped(texture, corners));
        }
        ui.painter().add(egui::Shape::closed_line(corners.into(), Stroke::new(1.5, MASTER)));
        for (param, corner) in output_settings::CORNERS.into_iter().zip(corners) {
            let label = self.show.control(&param).map_or("", |control| &control.spec.label);
            let target = Rect::from_center_size(corner, vec2(28.0, 28.0));
            let response = widgets::sense(ui, target, Sense::click_and_drag(), Role::Slider, label);
            if response.double_clicked() {
                self.change(param, Change::Reset);
            }
            // By distance, not to the pointer, so that a corner does not jump when it is taken.
            let fineness = if ui.input(|input| input.modifiers.shift) { 0.1 } else { 1.0 };
            let sum = response.dragged().then(|| {
                let step = response.drag_delta() * fineness;
                ui.data_mut(|data| {
                    let sum = data.get_temp_mut_or(response.id, corner);
                    *sum += step;
                    *sum
                })
            });
            match sum.map(|sum| point_in(screen, sum)) {
                Some([x, y]) => self.change(param, Change::Value(Value([x, y, 0.0, 0.0]))),
                None => ui.data_mut(|data| data.remove::<Pos2>(response.id)),
            }
            let is_active = response.hovered() || response.dragged();
            ui.painter().circle(
                corner,
                HANDLE_RADIUS,
                if is_active { TEXT } else { MASTER },
                (2.0, WELL),
            );
            self.finish(ui, &response, param);
        }
    }
}

/// A picture stretched between corners that go anticlockwise from its bottom left. It is a sketch:
/// the projector's own picture has true perspective.
fn warped(
    texture: egui::TextureId,
    [bottom_left, bottom_right, top_right, top_left]: [Pos2; 4],
) -> Mesh {
    const CELLS: u32 = 8;
    let mut mesh = Mesh::with_texture(texture);
    for (row, column) in (0..=CELLS).flat_map(|row| (0..=CELLS).map(move |column| (row, column))) {
        let uv = pos2(column as f32 / CELLS as f32, row as f32 / CELLS as f32);
        let pos = top_left.lerp(top_right, uv.x).lerp(bottom_left.lerp(bottom_right, uv.x), uv.y);
        mesh.vertices.push(Vertex { pos, uv, color: Color32::WHITE });
        if row < CELLS && column < CELLS {
            let (here, below) = (row * (CELLS + 1) + column, (row + 1) * (CELLS + 1) + column);
            mesh.indices.extend([here, here + 1, below, here + 1, below, below + 1]);
        }
    }
    mesh
}
