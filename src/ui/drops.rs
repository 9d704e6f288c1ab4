//! Files, pasted text and the library's tiles go to what is under the pointer. Where that takes
//! nothing, files and text go to the deck that is off air.

use std::path::PathBuf;

use egui::{Event, Rect, Ui, vec2};

use super::library::Dragged;
use super::theme::{LAYER, channel_colour};
use super::{Action, View, widgets};
use crate::show::ChannelId;
use crate::store::Edit;

/// Most systems tell of the pointer only once the files have been let go.
const SETTLE_SECONDS: f64 = 0.15;

#[derive(Clone, Copy)]
pub struct Zone {
    rect: Rect,
    /// With none, what is dropped becomes a new layer.
    channel: Option<ChannelId>,
}

/// Dropped files that wait to learn where the pointer is.
pub struct Pending {
    paths: Vec<PathBuf>,
    since: f64,
}

impl View<'_> {
    pub(super) fn drop_zone(&mut self, rect: Rect, channel: Option<ChannelId>) {
        self.drop_zones.push(Zone { rect, channel });
    }

    pub(super) fn take_drops(&mut self, ui: &Ui) {
        let pointer = ui.input(|input| input.pointer.latest_pos());
        let zones = self.drop_zones.iter().copied();
        let pointed = zones.clone().rfind(|zone| pointer.is_some_and(|at| zone.rect.contains(at)));
        let cued = Some(self.cue_deck().into());
        let channel = pointed.map_or(cued, |zone| zone.channel);

        let tile = egui::DragAndDrop::payload::<Dragged>(ui.ctx()).filter(|_| pointed.is_some());
        if tile.is_some() || ui.input(|input| !input.raw.hovered_files.is_empty()) {
            let zone = pointed.or_else(|| zones.clone().find(|zone| zone.channel == cued));
            zone.inspect(|zone| highlight(ui, zone));
        }
        if let Some(tile) = tile.filter(|_| ui.input(|input| input.pointer.any_released())) {
            match channel {
                Some(channel) => self.load(channel, &tile.0),
                None => self.add_layer(&tile.0),
            }
        }
        // The files of one drop may come in several frames.
        for file in ui.input(|input| input.raw.dropped_files.clone()) {
            let pending = Pending { paths: Vec::new(), since: self.now };
            self.window.dropped.get_or_insert(pending).paths.push(file.path().to_owned());
        }
        let settled = self.window.dropped.take_if(|own| self.now - own.since > SETTLE_SECONDS);
        let dropped = settled.map(|Pending { paths, .. }| Action::Dropped { channel, paths });
        let pasted = pasted_text(ui).map(|text| Edit::Paste { channel, text }.into());
        for action in dropped.into_iter().chain(pasted) {
            self.act(action);
            if channel.is_none() {
                self.expect_layer();
            }
        }
    }
}

fn highlight(ui: &Ui, zone: &Zone) {
    let colour = zone.channel.map_or(LAYER, channel_colour);
    ui.painter().rect_filled(zone.rect, 8.0, colour.gamma_multiply(0.15));
    widgets::outline(ui, zone.rect, 2.0, colour);
    let words = zone.channel.map_or("New layer".to_owned(), |own| format!("Play on {own}"));
    widgets::banner(
        ui,
        Rect::from_center_size(zone.rect.center(), vec2(130.0, 26.0)),
        &words,
        colour,
    );
}

fn pasted_text(ui: &Ui) -> Option<String> {
    let pasted =
        |event: &Event| if let Event::Paste(text) = event { Some(text.clone()) } else { None };
    ui.input(|input| input.events.iter().find_map(pasted)).filter(|_| !ui.text_edit_focused())
}
