//! What every control has, whatever its shape.

use egui::{DragValue, Popup, PopupCloseBehavior, Response, RichText, Ui, vec2};

use crate::control::Learn;
use crate::show::{Change, Command, Control, ControlKind, Modulator};
use crate::ui::theme::{self, ATTENTION, DIM, MODULATION};
use crate::ui::{Action, View, widgets};

impl View<'_> {
    /// Marks the control as bound, learning or being modulated, and gives it its menu.
    pub(in crate::ui) fn finish(&mut self, ui: &Ui, response: &Response, address: &str) {
        self.finish_with(ui, response, address, |_, _| {});
    }

    /// With more items at the end of the menu.
    pub(in crate::ui) fn finish_with(
        &mut self,
        ui: &Ui,
        response: &Response,
        address: &str,
        more: impl FnOnce(&mut Self, &mut Ui),
    ) {
        let Some(control) = self.show.control(address) else { return };
        if self.bindings(address).next().is_some() {
            ui.painter().circle_filled(response.rect.right_top() + vec2(-5.0, 5.0), 2.0, ATTENTION);
        }
        let is_this = |other: &str| self.show.resolve(other) == self.show.resolve(address);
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
            self.menu(ui, address, control);
            more(self, ui);
        });
    }

    fn menu(&mut self, ui: &mut Ui, address: &str, control: &Control) {
        let own = self.show.resolve(address);
        ui.label(RichText::new(&control.spec.label).font(theme::bold(13.0)));
        ui.label(RichText::new(address).monospace().color(DIM));
        if let ControlKind::Float { .. } | ControlKind::Int { .. } = control.spec.kind {
            let ((min, max), mut number) = (control.spec.range(0), control.value.number());
            let typed = DragValue::new(&mut number).speed((max - min) / 400.0);
            if ui.add(typed.update_while_editing(false)).accessible_name("Value").changed() {
                self.change(address, Change::Value(number.into()));
            }
        }
        ui.separator();
        if item(ui, "Learn") {
            self.act(Action::Learn(Some(address.to_owned())));
        }
        let controllers = self.inputs.controllers;
        for row in self.addresses_of(address).flat_map(|address| controllers.bindings_of(address)) {
            if item(ui, &format!("Unbind {} ({})", row.source, row.device)) {
                self.act(Action::RemoveBinding(row.clone()));
            }
        }
        if self.show.can_modulate(own) && item(ui, "Modulate") {
            let modulated =
                self.addresses_of(address).find(|at| !self.show.modulators(at).is_empty());
            if modulated.is_none() {
                let modulators = vec![Modulator::default()];
                self.act(Command::Modulate { address: own.to_owned(), modulators });
            }
            self.window.modulating = Some(modulated.unwrap_or(own).to_owned());
        }
        let has_default = !matches!(&control.spec.kind, ControlKind::Trigger);
        if has_default && item(ui, "Reset") {
            self.change(address, Change::Reset);
        }
        if item(ui, "Copy OSC address") {
            ui.copy_text(address.to_owned());
        }
        if own != address && item(ui, "Copy this scene's own address") {
            ui.copy_text(own.to_owned());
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
