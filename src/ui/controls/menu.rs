//! What every control has, whatever its shape.

use egui::{DragValue, Popup, PopupCloseBehavior, Response, RichText, Ui, vec2};

use crate::control::Learn;
use crate::show::{Change, Command, Control, ControlKind, Modulator, ParamId};
use crate::ui::theme::{self, ATTENTION, DIM, MODULATION};
use crate::ui::{Action, View, widgets};

impl View<'_> {
    /// Marks the control as bound, learning or being modulated, and gives it its menu.
    pub(in crate::ui) fn finish(&mut self, ui: &Ui, response: &Response, param: ParamId) {
        self.finish_with(ui, response, param, |_, _| {});
    }

    /// With more items at the end of the menu.
    pub(in crate::ui) fn finish_with(
        &mut self,
        ui: &Ui,
        response: &Response,
        param: ParamId,
        more: impl FnOnce(&mut Self, &mut Ui),
    ) {
        let Some(control) = self.show.control(&param) else { return };
        if self.bindings(param).next().is_some() {
            ui.painter().circle_filled(response.rect.right_top() + vec2(-5.0, 5.0), 2.0, ATTENTION);
        }
        let is_this = |other: &str| self.show.find(other) == Some(self.own_id(param));
        if let Learn::Listening { address } | Learn::TurnBack { address, .. } =
            &self.inputs.controllers.learn
            && is_this(address)
        {
            widgets::outline(ui, response.rect, 2.0, ATTENTION);
        } else if self.window.modulating.as_deref().is_some_and(is_this) {
            widgets::outline(ui, response.rect, 1.0, MODULATION);
        }
        let menu =
            Popup::context_menu(response).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        menu.show(|ui| {
            ui.set_min_width(190.0);
            ui.spacing_mut().button_padding = vec2(8.0, 6.0);
            self.menu(ui, param, control);
            more(self, ui);
        });
    }

    fn menu(&mut self, ui: &mut Ui, param: ParamId, control: &Control) {
        let own = self.own_id(param);
        ui.label(RichText::new(&control.spec.label).font(theme::bold(13.0)));
        ui.label(RichText::new(param.as_str()).monospace().color(DIM));
        if let ControlKind::Float { .. } | ControlKind::Int { .. } = control.spec.kind {
            let ((min, max), mut number) = (control.spec.range(0), control.value.number());
            let typed = DragValue::new(&mut number).speed((max - min) / 400.0);
            if ui.add(typed.update_while_editing(false)).accessible_name("Value").changed() {
                self.change(param, Change::Value(number.into()));
            }
        }
        ui.separator();
        if item(ui, "Learn") {
            self.act(Action::Learn(Some(param)));
        }
        let controllers = self.inputs.controllers;
        for row in self.ids_of(param).flat_map(|id| controllers.bindings_of(id.as_str())) {
            if item(ui, &format!("Unbind {} ({})", row.source, row.device)) {
                self.act(Action::RemoveBinding(row.clone()));
            }
        }
        if self.show.can_modulate(&own) && item(ui, "Modulate") {
            let modulated = self.ids_of(param).find(|at| !self.show.modulators(at).is_empty());
            if modulated.is_none() {
                let modulators = vec![Modulator::default()];
                self.act(Command::Modulate { address: own.to_string(), modulators });
            }
            self.window.modulating = Some(modulated.unwrap_or(own));
        }
        let has_default = !matches!(&control.spec.kind, ControlKind::Trigger);
        if has_default && item(ui, "Reset") {
            self.change(param, Change::Reset);
        }
        if item(ui, "Copy OSC address") {
            ui.copy_text(param.to_string());
        }
        if own != param && item(ui, "Copy this scene's own address") {
            ui.copy_text(own.to_string());
        }
    }
}

/// An item that closes its menu.
pub fn item(ui: &mut Ui, words: &str) -> bool {
    let clicked = ui.button(words).clicked();
    if clicked {
        ui.close();
    }
    clicked
}
