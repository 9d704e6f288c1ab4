//! The editor of the venue. Each frame it changes a copy, and asks for that if it differs.

mod drawing;
mod fields;
mod gestures;
mod history;
mod list;
mod output_panel;
mod pane;
mod prompts;
mod slice_panel;
mod tool_panel;
mod toolbar;

use std::sync::Arc;

use egui::{Key, Modifiers, Rect, Ui};
use glam::Vec2;

use self::history::History;
use self::pane::Camera;
use crate::output::layout::{Guides, Marker};
use crate::output::venue::handles::{Handle, Part, Side};
use crate::output::venue::{Bounds, Output, Slice, Venue};
use crate::ui::theme::{GAP, ROW};
use crate::ui::widgets::{self, Cut};
use crate::ui::{OutputState, OutputsAction, View};

const LIST_WIDTH: f32 = 196.0;
const PANELS_HEIGHT: f32 = 222.0;
/// An arrow key moves this many pixels with Shift.
const LARGE_NUDGE: f32 = 10.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Tool {
    #[default]
    Place,
    Corners,
    Mesh,
    Masks,
}

#[derive(Default)]
pub struct State {
    output: usize,
    slice: Option<usize>,
    handle: Option<Handle>,
    tool: Tool,
    /// The input's, then the output's.
    cameras: [Camera; 2],
    /// The one pane that has the room of both.
    enlarged: Option<Side>,
    is_unsnapped: bool,
    drag: Option<gestures::Drag>,
    /// Pressed in this frame, each with whether Shift was down.
    keys: Vec<(Key, bool)>,
    history: History,
    shows_names: bool,
    shows_handle: bool,
    marker: Option<Marker>,
    toolbar: toolbar::State,
    /// A venue that would cover the controls, until the performer answers.
    covering: Option<Arc<Venue>>,
    /// How many files had been opened when the window last looked.
    opened: u64,
}

impl State {
    /// What the real output shows of the editor.
    pub fn guides(&self, output: usize) -> Guides {
        let is_shown = self.shows_handle && output == self.output;
        let (selected, handle) =
            (self.slice.filter(|_| is_shown), self.marker.filter(|_| is_shown));
        Guides { names: self.shows_names, selected, handle, message: None }
    }
}

struct Editor<'v, 'a> {
    view: &'v mut View<'a>,
    state: State,
    venue: Venue,
}

impl View<'_> {
    pub(super) fn outputs_page(&mut self, ui: &mut Ui, mut rect: Rect) {
        let (given, state) =
            (&self.inputs.outputs.venue, std::mem::take(&mut self.window.setup.outputs));
        let mut editor = Editor { view: self, state, venue: Venue::clone(given) };
        editor.state.history.watch(
            given,
            ui.input(|input| input.pointer.any_down()),
            editor.view.now,
        );
        editor.take_keys();
        editor.take_dropped_pictures(ui);
        editor.toolbar(ui, rect.cut_top(ROW, GAP));
        let mut below = rect.cut_bottom(PANELS_HEIGHT.max(rect.height() * 0.3).round(), GAP);
        editor.status_line(ui, rect.cut_bottom(fields::HEIGHT, 4.0));
        let [input, output] = rect.columns(GAP);
        match editor.state.enlarged {
            Some(side) => editor.pane(ui, rect, side),
            None => [(input, Side::Input), (output, Side::Output)]
                .into_iter()
                .for_each(|(rect, side)| editor.pane(ui, rect, side)),
        }
        editor.list(ui, below.cut_left(LIST_WIDTH, 12.0));
        editor.panels(ui, below);
        editor.state.marker = editor.marker();

        let Editor { state, venue, .. } = editor;
        self.window.setup.outputs = state;
        // What passes a limit, as a handle that is dragged out of reach does, stops at it.
        if venue != **given && venue.check().is_ok() {
            self.change_venue(Arc::new(venue));
        }
    }

    /// Asks first if it would put an output over the controls.
    fn change_venue(&mut self, venue: Arc<Venue>) {
        let outputs = self.inputs.outputs;
        let controls = outputs.monitors.iter().filter(|monitor| monitor.has_controls);
        let covers = |venue: &Venue| {
            controls
                .clone()
                .any(|monitor| venue.outputs.iter().any(|own| own.monitor() == Some(&monitor.name)))
        };
        match covers(&venue) && !covers(&outputs.venue) {
            true => self.window.setup.outputs.covering = Some(venue),
            false => self.act(OutputsAction::Change(venue)),
        }
    }

    /// Returns whether the editor takes the key.
    pub(in crate::ui) fn outputs_key(
        &mut self,
        key: Key,
        pressed: bool,
        modifiers: Modifiers,
    ) -> bool {
        use Key::*;
        let is_its = matches!(
            key,
            ArrowLeft | ArrowRight | ArrowUp | ArrowDown | Comma | Period | Delete | Backspace
        );
        let takes = is_its && self.window.setup.is_editing_outputs();
        if takes && pressed && self.window.dialog.is_none() {
            self.window.setup.outputs.keys.push((key, modifiers.shift));
        }
        takes
    }
}

impl Editor<'_, '_> {
    fn output(&self) -> &Output {
        &self.venue.outputs[self.state.output]
    }

    fn output_mut(&mut self) -> &mut Output {
        &mut self.venue.outputs[self.state.output]
    }

    fn slice(&self) -> Option<&Slice> {
        self.output().slices.get(self.state.slice?)
    }

    fn slice_mut(&mut self) -> Option<&mut Slice> {
        self.venue.outputs[self.state.output].slices.get_mut(self.state.slice?)
    }

    fn canvas(&self) -> [u32; 2] {
        self.venue.canvas.unwrap_or(self.view.inputs.outputs.canvas)
    }

    /// Of the monitor that the selected output fills.
    fn monitor_size(&self) -> Option<[u32; 2]> {
        match self.view.inputs.outputs.states.get(self.state.output) {
            Some(OutputState::Fills(_, size)) => Some(*size),
            _ => None,
        }
    }

    /// Of the selected output's signal.
    fn screen(&self) -> [u32; 2] {
        self.output().size.or(self.monitor_size()).unwrap_or(self.output().upright(self.canvas()))
    }

    /// What its slices are placed in.
    fn raster(&self) -> Bounds {
        Bounds::sized(self.output().upright(self.screen()))
    }

    fn part(&self) -> Part {
        Part { slice: self.state.slice, screen: Bounds::sized(self.screen()).max }
    }

    /// From here on pixels count, so the sizes must no longer follow a monitor.
    fn fix_sizes(&mut self) {
        let (canvas, screen) = (self.canvas(), self.screen());
        (self.venue.canvas, self.output_mut().size) = (Some(canvas), Some(screen));
    }

    fn select(&mut self, output: usize, slice: Option<usize>) {
        if self.state.output != output {
            self.state.cameras[1] = Camera::default();
        }
        (self.state.output, self.state.slice) = (output, slice);
        self.state.handle = slice.map(|_| Handle::Whole(Side::Output));
    }

    /// The selected handle, and where it is.
    fn handle(&self) -> Option<(Handle, Vec2)> {
        let handle = self.state.handle?;
        Some((handle, self.part().position(self.output(), handle)?))
    }

    fn move_handle(&mut self, handle: Handle, to: Vec2) {
        self.part().move_to(self.output_mut(), handle, to);
    }

    /// Those of the tool in use, the output's first.
    fn handles(&self) -> Vec<Handle> {
        let points = |slice: &Slice, side| {
            (0..slice.points_on(side)).map(move |index| Handle::Point(side, index))
        };
        let masks = self.part().masks(self.output()).iter().enumerate();
        let slice = match self.slice() {
            _ if self.state.tool == Tool::Masks => {
                let points = masks.flat_map(|(mask, own)| {
                    (0..own.points.len()).map(move |point| Handle::MaskPoint(mask, point))
                });
                return points.collect();
            }
            None => return [3, 2, 1, 0].map(Handle::Keystone).into(),
            Some(slice) => slice,
        };
        let on_output: Vec<Handle> = match (self.state.tool, &slice.mesh) {
            (Tool::Corners, _) if slice.to.polygon().is_none() => {
                (0..4).map(Handle::Corner).collect()
            }
            (Tool::Mesh, Some(mesh)) => (0..mesh.points.len()).map(Handle::Mesh).collect(),
            _ => points(slice, Side::Output).collect(),
        };
        on_output.into_iter().chain(points(slice, Side::Input)).collect()
    }

    fn take_keys(&mut self) {
        // An undo or a file may have taken away what was selected.
        self.state.output = self.state.output.min(self.venue.outputs.len() - 1);
        self.state.slice = self.state.slice.filter(|_| self.slice().is_some());
        for (key, is_shifted) in std::mem::take(&mut self.state.keys) {
            let direction = match key {
                Key::ArrowLeft => Vec2::NEG_X,
                Key::ArrowRight => Vec2::X,
                Key::ArrowUp => Vec2::NEG_Y,
                Key::ArrowDown => Vec2::Y,
                Key::Comma | Key::Period => {
                    let mut handles = self.handles();
                    if key == Key::Comma {
                        handles.reverse();
                    }
                    let next =
                        handles.iter().skip_while(|own| Some(**own) != self.state.handle).nth(1);
                    self.state.handle = next.or(handles.first()).copied();
                    continue;
                }
                _ => {
                    self.delete_handle();
                    continue;
                }
            };
            if let Some((handle, at)) = self.handle() {
                self.move_handle(
                    handle,
                    at + direction * if is_shifted { LARGE_NUDGE } else { 1.0 },
                );
            }
        }
    }

    /// The selected handle's place on the output, even if it is one of the input's.
    fn marker(&self) -> Option<Marker> {
        let (handle, at) = self.handle()?;
        match (handle, self.slice()) {
            (Handle::Keystone(corner), _) => Some(Marker::Keystone(corner)),
            (Handle::Whole(_) | Handle::WholeMask(_), _) => None,
            (Handle::Point(_, index), Some(slice)) if slice.to.polygon().is_some() => {
                slice.to.points().get(index).copied().map(Marker::Point)
            }
            (_, Some(slice)) if self.part().side_of(handle) == Side::Input => {
                let placed = slice.place(slice.input().inverse().transform_point2(at));
                placed
                    .filter(|point| point.is_finite() && slice.to.polygon().is_none())
                    .map(Marker::Point)
            }
            _ => Some(Marker::Point(at)),
        }
    }

    fn panels(&mut self, ui: &mut Ui, rect: Rect) {
        let [first, second, third] = rect.columns(12.0);
        let name = format!("{} {:?}", self.state.output, self.state.slice);
        let ui = &mut widgets::region(ui, rect, &name);
        ui.spacing_mut().item_spacing.y = 3.0;
        let is_slice = self.slice().is_some();
        let panels: [fn(&mut Self, &mut Ui); 3] = match is_slice {
            true => [Self::slice_panel, Self::blend_panel, Self::tool_panel],
            false => [Self::output_panel, Self::picture_panel, Self::tool_panel],
        };
        for ((rect, name), panel) in
            [(first, "first"), (second, "second"), (third, "third")].into_iter().zip(panels)
        {
            widgets::scrolling(ui, rect, name, |ui| panel(self, ui));
        }
    }
}
