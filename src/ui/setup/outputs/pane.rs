//! The input or the output, as a picture to zoom into and drag on.

use egui::{Pos2, Rect, Role, Sense, Ui, pos2, vec2};
use glam::{Mat3, Vec2};

use super::{Editor, Tool, fields};
use crate::output::venue::Bounds;
use crate::output::venue::geometry::project;
use crate::output::venue::handles::{Handle, Side};
use crate::show::output_settings;
use crate::ui::theme::{GAP, MASTER, RADIUS, WELL};
use crate::ui::widgets::{self, Button, Cut};

/// Round the frame, in points, so that handles beyond it are in reach.
const SURROUND: f32 = 20.0;
const ZOOMS: std::ops::RangeInclusive<f32> = 0.1..=400.0;
pub const HANDLE_REACH: f32 = 11.0;
const CORNER_NAMES: [&str; 4] = ["Top left", "Top right", "Bottom right", "Bottom left"];

#[derive(Clone, Copy)]
pub struct Camera {
    /// At 1 the whole frame is in view.
    zoom: f32,
    /// What is in the middle of the pane, as a share of the frame.
    centre: Vec2,
}

impl Default for Camera {
    fn default() -> Self {
        Self { zoom: 1.0, centre: Vec2::splat(0.5) }
    }
}

/// One drawing of a pane.
pub struct Pane {
    pub side: Side,
    pub rect: Rect,
    /// The canvas or the output, in its pixels.
    pub frame: Bounds,
    /// From the pixels that slices are placed in to the frame's. It differs from the identity while
    /// the keystone is edited, when the pane shows the signal.
    pub framing: Mat3,
    /// Points to a pixel.
    pub scale: f32,
    origin: Pos2,
}

impl Pane {
    pub fn at(&self, pixel: Vec2) -> Pos2 {
        self.origin + vec2(pixel.x, pixel.y) * self.scale
    }

    pub fn framed(&self, pixel: Vec2) -> Vec2 {
        project(self.framing * pixel.extend(1.0))
    }

    pub fn pixel(&self, at: Pos2) -> Vec2 {
        Vec2::new(at.x - self.origin.x, at.y - self.origin.y) / self.scale
    }
}

impl Editor<'_, '_> {
    pub(super) fn edits_keystone(&self) -> bool {
        self.state.slice.is_none() && self.state.tool != Tool::Masks
    }

    pub(super) fn pane(&mut self, ui: &mut Ui, mut rect: Rect, side: Side) {
        let ui = &mut widgets::region(ui, rect, &format!("{side:?}"));
        let header = rect.cut_top(fields::HEIGHT, 4.0);
        let name = if side == Side::Input { "Input pane" } else { "Output pane" };
        let response = widgets::sense(ui, rect, Sense::click_and_drag(), Role::Image, name);
        self.pane_header(ui, header, side);

        let pane = self.look(rect, side);
        let camera = &mut self.state.cameras[side as usize];
        if let Some(pointer) = response.hover_pos() {
            let factor =
                ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 240.0).exp2());
            let zoom = (camera.zoom * factor).clamp(*ZOOMS.start(), *ZOOMS.end());
            camera.centre =
                pane.frame.share(pane.pixel(pointer)).lerp(camera.centre, camera.zoom / zoom);
            camera.zoom = zoom;
        }
        if !self.gestures(ui, &response, &pane) {
            let moved = pane.pixel(pane.origin + response.drag_delta());
            self.state.cameras[side as usize].centre -= moved / pane.frame.size();
        }

        let pane = self.look(rect, side);
        ui.painter().rect_filled(rect, RADIUS, WELL);
        self.draw(&ui.painter().with_clip_rect(rect.shrink(1.0)), &pane, response.hover_pos());
        self.name_handles(ui, &pane);
    }

    fn look(&self, rect: Rect, side: Side) -> Pane {
        let (frame, framing) = match side {
            Side::Input => (Bounds::sized(self.canvas()), Mat3::IDENTITY),
            Side::Output if self.edits_keystone() => {
                (Bounds::sized(self.screen()), self.layout().to_screen(self.screen()))
            }
            Side::Output => (self.raster(), Mat3::IDENTITY),
        };
        let (Camera { zoom, centre }, room) =
            (self.state.cameras[side as usize], rect.shrink(SURROUND).size());
        let scale = (Vec2::new(room.x, room.y) / frame.size()).min_element().max(1e-4) * zoom;
        let middle = frame.at(centre) * scale;
        Pane {
            side,
            rect,
            frame,
            framing,
            scale,
            origin: pos2(rect.center().x - middle.x, rect.center().y - middle.y),
        }
    }

    fn pane_header(&mut self, ui: &mut Ui, mut rect: Rect, side: Side) {
        let title = if side == Side::Input { "Input" } else { "Output" };
        widgets::caption(ui, rect.cut_left(54.0, GAP), title);
        let (mut is_enlarged, name) =
            (self.state.enlarged.is_some(), format!("Enlarge the {}", title.to_lowercase()));
        if fields::toggle(
            ui,
            rect.cut_right(44.0, 3.0),
            Button::new("Big").named(&name),
            &mut is_enlarged,
        )
        .clicked()
        {
            self.state.enlarged = is_enlarged.then_some(side);
        }
        let camera = &mut self.state.cameras[side as usize];
        let (zoom, name) = (
            format!("{:.0}%", camera.zoom * 100.0),
            format!("Show all of the {}", title.to_lowercase()),
        );
        if Button::new(&zoom).named(&name).show(ui, rect.cut_right(54.0, 3.0)).clicked() {
            *camera = Camera::default();
        }
        if side == Side::Input {
            return self.canvas_size(ui, rect);
        }
        let mut snaps = !self.state.is_unsnapped;
        fields::toggle(ui, rect.cut_right(48.0, GAP), Button::new("Snap"), &mut snaps);
        self.state.is_unsnapped = !snaps;
        let tools = [
            (Tool::Place, "Place"),
            (Tool::Corners, "Corners"),
            (Tool::Mesh, "Mesh"),
            (Tool::Masks, "Masks"),
        ];
        let in_use = if self.edits_keystone() { Tool::Corners } else { self.state.tool };
        for (rect, (tool, name)) in
            rect.cut_left(rect.width().min(280.0), 0.0).columns::<4>(2.0).into_iter().zip(tools)
        {
            let colour = if tool == in_use { MASTER } else { crate::ui::theme::TEXT };
            if Button::new(name).colour(colour).lit(tool == in_use).show(ui, rect).clicked() {
                self.take_tool(tool);
            }
        }
    }

    fn canvas_size(&mut self, ui: &mut Ui, mut rect: Rect) {
        widgets::label(ui, rect.cut_left(48.0, 2.0), "Canvas", crate::ui::theme::DIM);
        if let Some(size) = fields::size(ui, rect.cut_left(140.0, 3.0), "Canvas", self.canvas()) {
            self.venue.canvas = Some(size);
        }
        let mut follows = self.venue.canvas.is_none();
        let has_slices = self.venue.outputs.iter().any(|output| !output.slices.is_empty());
        let auto = Button::new("Auto").named("Take the first output's size").enabled(!has_slices);
        if fields::toggle(ui, rect.cut_left(46.0, 0.0), auto, &mut follows).clicked() {
            self.venue.canvas = (!follows).then(|| self.canvas());
        }
    }

    /// For screen readers, and so that the first output's keystone has its controls' menu.
    fn name_handles(&mut self, ui: &mut Ui, pane: &Pane) {
        for (handle, at) in self.handles_in(pane) {
            let name = match handle {
                Handle::Keystone(corner) => CORNER_NAMES[3 - corner].to_owned(),
                Handle::Corner(corner) => CORNER_NAMES[corner].to_owned(),
                Handle::Point(side, index) => format!("{side:?} point {}", index + 1),
                Handle::Mesh(index) => format!("Mesh point {}", index + 1),
                Handle::MaskPoint(mask, point) => format!("Mask {} point {}", mask + 1, point + 1),
                Handle::Whole(_) | Handle::WholeMask(_) => continue,
            };
            let target = Rect::from_center_size(at, egui::Vec2::splat(2.0 * HANDLE_REACH));
            match handle {
                Handle::Keystone(corner) if self.state.output == 0 => {
                    let response = widgets::sense(ui, target, Sense::click(), Role::Slider, &name);
                    self.click(&response, pane);
                    self.view.finish(ui, &response, output_settings::CORNERS[corner]);
                }
                _ => _ = widgets::sense(ui, target, Sense::hover(), Role::Slider, &name),
            }
        }
    }

    /// Those in view, each where it is drawn.
    pub(super) fn handles_in(&self, pane: &Pane) -> Vec<(Handle, Pos2)> {
        let part = self.part();
        let handles =
            self.handles().into_iter().filter(|&handle| part.side_of(handle) == pane.side);
        let placed = handles
            .filter_map(|handle| Some((handle, pane.at(part.position(self.output(), handle)?))));
        placed.filter(|(_, at)| pane.rect.contains(*at)).collect()
    }
}
