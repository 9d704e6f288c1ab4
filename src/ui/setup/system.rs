//! How fast the show runs, and all that has gone wrong.

use egui::{Align2, Frame, Rect, RichText, Ui, vec2};

use super::COLUMN_GAP;
use crate::report::Notice;
use crate::show::output_settings;
use crate::ui::theme::{self, ALERT, DIM, MASTER, RADIUS, TEXT, WELL};
use crate::ui::widgets::{self, Button, Cut, heading, note, text};
use crate::ui::{Action, View};

/// A frame this much longer than the usual one was seen to be late.
const LATE_FRAME: f32 = 1.5;
const NOTICES_SHOWN: usize = 50;

impl View<'_> {
    pub(super) fn system_page(&mut self, ui: &mut Ui, mut rect: Rect) {
        let timing = self.inputs.timing;
        widgets::scrolling(
            ui,
            rect.cut_left((rect.width() * 0.4).round(), COLUMN_GAP),
            "speed",
            |ui| {
                heading(ui, "Frame time");
                let rect = widgets::strip(ui, 150.0);
                frame_graph(ui, rect, &timing.frame_milliseconds);
                let scale = self.show.number(output_settings::RENDER_SCALE) * 100.0;
                note(ui, &format!("{}, at {scale:.0}% of full size", timing.gpu_name));
                heading(ui, "GPU time by pass");
                let longest =
                    timing.passes.iter().map(|pass| pass.milliseconds).fold(1e-3, f32::max);
                for pass in &timing.passes {
                    let rect = widgets::strip(ui, 20.0);
                    let bar = widgets::span(rect, 0.0, pass.milliseconds / longest);
                    ui.painter().rect_filled(bar, 3.0, theme::tint(MASTER, 0.35));
                    let mut inside = rect.shrink2(vec2(4.0, 0.0));
                    let time = format!("{:.2} ms", pass.milliseconds);
                    text(
                        ui,
                        inside.cut_right(60.0, 4.0),
                        Align2::RIGHT_CENTER,
                        &time,
                        theme::small(),
                        DIM,
                    );
                    text(ui, inside, Align2::LEFT_CENTER, &pass.name, theme::small(), TEXT);
                }
                if timing.passes.is_empty() {
                    note(ui, "This GPU has not reported any.");
                }
            },
        );
        let notices = self.inputs.notices;
        self.window.read_notice = notices.last().map_or(0, |notice| notice.serial);
        widgets::scrolling(ui, rect, "notices", |ui| {
            self.set_aside(ui);
            heading(ui, "Notices");
            if notices.is_empty() {
                note(ui, "Nothing has gone wrong.");
            }
            notices.iter().rev().take(NOTICES_SHOWN).for_each(|notice| notice_card(ui, notice));
        });
    }

    fn set_aside(&mut self, ui: &mut Ui) {
        if !self.inputs.set_aside.is_empty() {
            heading(ui, "Set aside");
        }
        for (content, reason) in self.inputs.set_aside {
            let mut row = widgets::strip(ui, 24.0);
            let name = format!("Release {content}");
            if Button::new("Release").named(&name).show(ui, row.cut_right(76.0, 6.0)).clicked() {
                self.act(Action::Release(content.clone()));
            }
            text(ui, row, Align2::LEFT_CENTER, &format!("{content} {reason}"), theme::body(), TEXT);
        }
    }
}

fn frame_graph(ui: &Ui, rect: Rect, milliseconds: &[f32]) {
    ui.painter().rect_filled(rect, RADIUS, WELL);
    let mut sorted = milliseconds.to_vec();
    sorted.sort_by(f32::total_cmp);
    let (Some(&usual), Some(&worst)) = (sorted.get(sorted.len() / 2), sorted.last()) else {
        return;
    };
    let mut plot = rect.shrink(5.0);
    let words = format!("{usual:.1} ms usual, {worst:.1} ms worst");
    text(ui, plot.cut_top(14.0, 2.0), Align2::LEFT_CENTER, &words, theme::small(), TEXT);
    for (index, &time) in milliseconds.iter().enumerate() {
        let height = plot.height() * (time / (usual * 2.5).max(1e-3)).min(1.0);
        let bar = plot.column(index, milliseconds.len(), 0.0).cut_bottom(height, 0.0);
        let colour = if time > usual * LATE_FRAME { ALERT } else { theme::tint(MASTER, 0.7) };
        ui.painter().rect_filled(bar, 0.0, colour);
    }
}

fn notice_card(ui: &mut Ui, notice: &Notice) {
    let details = notice.report.details();
    let colour = theme::severity_colour(details.severity);
    Frame::new().fill(WELL).corner_radius(RADIUS).inner_margin(8).show(ui, |ui| {
        let mut top = widgets::strip(ui, 18.0);
        if Button::new("Copy").colour(DIM).show(ui, top.cut_right(46.0, 4.0)).clicked() {
            ui.copy_text(notice.report.to_string());
        }
        let times = if notice.times > 1 { format!("  ×{}", notice.times) } else { String::new() };
        text(
            ui,
            top,
            Align2::LEFT_CENTER,
            &format!("{}{times}", details.code),
            theme::bold(10.5),
            colour,
        );
        ui.label(&details.message);
        if let Some(file) = &details.file {
            let line = details.line.map(|line| format!(":{line}")).unwrap_or_default();
            ui.label(RichText::new(format!("{file}{line}")).monospace().color(MASTER));
        }
        for line in &details.snippet {
            let ink = if Some(line.number) == details.line { colour } else { DIM };
            let source = RichText::new(format!("{:>4}  {}", line.number, line.text));
            ui.add(egui::Label::new(source.monospace().color(ink)).truncate());
        }
        details.hint.iter().for_each(|hint| note(ui, hint));
    });
}
