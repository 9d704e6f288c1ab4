//! The list of a scene's named looks.

use egui::{Rect, Ui};

use crate::show::{Change, ChannelId, ChannelParam, ControlKind};
use crate::ui::View;
use crate::ui::dialogs::Dialog;
use crate::ui::theme::{ROW, channel_name};
use crate::ui::widgets::{self, Button, Cut};

impl View<'_> {
    pub(super) fn looks(&mut self, ui: &mut Ui, rect: Rect, channel: ChannelId) {
        let param = channel.param(ChannelParam::Look);
        let control = self.show.param(param);
        let ControlKind::Enum(looks) = &control.spec.kind else { return };
        let chosen = control.spec.chosen(control.value);
        let name = format!("Looks of {}", channel_name(channel));
        let button =
            widgets::list_button(ui, rect, &name, "", chosen.map_or("Looks", |look| &look.label));
        self.finish(ui, &button, param);
        let slot = self.show.scene(channel);
        let Some(scene) = slot.playing.as_ref().map(|playing| playing.content.to_string()) else {
            return;
        };
        widgets::popup(&button, 200.0, |ui| {
            egui::ScrollArea::vertical().max_height(280.0).show(ui, |ui| {
                for look in looks.iter() {
                    let (mut row, name) = (widgets::row(ui), look.id.clone());
                    let delete = format!("Delete {name}");
                    if Button::new("×").named(&delete).show(ui, row.cut_right(ROW, 4.0)).clicked()
                    {
                        self.window.dialog =
                            Some(Dialog::DeleteLook { scene: scene.clone(), name });
                    }
                    if widgets::list_row(ui, row, &look.label, chosen == Some(look)).clicked() {
                        self.change(param, Change::Value((look.number as f32).into()));
                    }
                }
            });
            let [save, reset] = widgets::row(ui).columns(4.0);
            if Button::new("Save look").show(ui, save).clicked() {
                let values = self.show.values_of(slot);
                self.window.dialog = Some(Dialog::SaveLook { scene, values, name: String::new() });
                ui.close();
            }
            if Button::new("Reset all").show(ui, reset).clicked() {
                let params = slot.playing.iter().flat_map(|playing| playing.params.iter());
                params.for_each(|own| self.change(*own, Change::Reset));
            }
        });
    }
}
