//! Colours and type. The window is used in the dark, so it is dark itself, and colour is kept for
//! meaning: one for each deck, one for layers, one for the master, one for modulation, and red for
//! what the room would notice. The decks' two stay apart for the colour-blind.

use std::sync::Arc;

use egui::epaint::text::VariationCoords;
use egui::{Color32, FontData, FontFamily, FontId, Stroke, TextStyle, vec2};

use crate::report::Severity;
use crate::show::{ChannelId, Deck};

pub const BACKDROP: Color32 = Color32::from_rgb(8, 9, 12);
pub const PANEL: Color32 = Color32::from_rgb(21, 23, 29);
/// What lies sunk into a panel: tracks, lists and fields.
pub const WELL: Color32 = Color32::from_rgb(11, 12, 16);
pub const RAISED: Color32 = Color32::from_rgb(38, 41, 52);
pub const LINE: Color32 = Color32::from_rgb(54, 58, 72);
pub const TEXT: Color32 = Color32::from_rgb(232, 234, 240);
pub const DIM: Color32 = Color32::from_rgb(146, 152, 168);
pub const MASTER: Color32 = Color32::from_rgb(172, 152, 255);
pub const LAYER: Color32 = Color32::from_rgb(244, 140, 200);
pub const MODULATION: Color32 = Color32::from_rgb(150, 240, 110);
pub const ATTENTION: Color32 = Color32::from_rgb(255, 214, 82);
pub const ALERT: Color32 = Color32::from_rgb(255, 82, 98);

/// Behind a sign that lies on a picture.
pub const SHADE: Color32 = Color32::from_black_alpha(180);

pub const GAP: f32 = 8.0;
/// The height of a fader or a button.
pub const ROW: f32 = 28.0;
pub const RADIUS: f32 = 5.0;

const BOLD: &str = "bold";

pub fn channel_colour(channel: impl Into<ChannelId>) -> Color32 {
    match channel.into() {
        ChannelId::Deck(Deck::A) => Color32::from_rgb(48, 208, 240),
        ChannelId::Deck(Deck::B) => Color32::from_rgb(255, 150, 66),
        ChannelId::Layer(_) => LAYER,
    }
}

/// `A`, `B` or `Layer 3`.
pub fn channel_name(channel: impl Into<ChannelId>) -> String {
    match channel.into() {
        ChannelId::Deck(Deck::A) => "A".to_owned(),
        ChannelId::Deck(Deck::B) => "B".to_owned(),
        ChannelId::Layer(layer) => format!("Layer {}", layer.number()),
    }
}

pub fn severity_colour(severity: Severity) -> Color32 {
    match severity {
        Severity::Notice => MASTER,
        Severity::Warning => ATTENTION,
        Severity::Error => ALERT,
    }
}

/// `colour` laid thinly on a well.
pub fn tint(colour: Color32, strength: f32) -> Color32 {
    WELL.lerp_to_gamma(colour, strength.clamp(0.0, 1.0))
}

pub fn body() -> FontId {
    FontId::proportional(13.0)
}

pub fn small() -> FontId {
    FontId::proportional(11.0)
}

pub fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(BOLD.into()))
}

/// Call it once, before the first frame.
pub fn install_theme(context: &egui::Context) {
    let mut fonts = egui::FontDefinitions::default();
    let fallbacks = fonts.families.get(&FontFamily::Proportional).cloned().unwrap_or_default();
    for (family, weight) in
        [(FontFamily::Proportional, 480.0), (FontFamily::Name(BOLD.into()), 680.0)]
    {
        let name = format!("Inter {weight}");
        let mut font = FontData::from_static(ttf_inter::REGULAR);
        font.tweak.coords = VariationCoords::new([(b"wght", weight)]);
        fonts.font_data.insert(name.clone(), Arc::new(font));
        fonts.families.insert(family, [vec![name], fallbacks.clone()].concat());
    }
    context.set_fonts(fonts);
    context.set_theme(egui::Theme::Dark);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.all_styles_mut(|style| {
        style.text_styles = [
            (TextStyle::Small, small()),
            (TextStyle::Body, body()),
            (TextStyle::Button, body()),
            (TextStyle::Heading, bold(18.0)),
            (TextStyle::Monospace, FontId::monospace(11.5)),
        ]
        .into();
        style.interaction.selectable_labels = false;
        style.spacing.item_spacing = vec2(4.0, 4.0);
        style.spacing.button_padding = vec2(10.0, 5.0);
        style.spacing.interact_size.y = 18.0;
        style.spacing.menu_margin = 6.into();
        style.spacing.window_margin = 12.into();
        style.spacing.slider_width = 220.0;
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        style.visuals = visuals();
    });
}

fn visuals() -> egui::Visuals {
    let mut visuals = egui::Visuals::dark();
    visuals.window_fill = Color32::from_rgb(28, 30, 39);
    visuals.window_stroke = Stroke::new(1.0, LINE);
    (visuals.window_corner_radius, visuals.menu_corner_radius) = (10.into(), 8.into());
    (visuals.panel_fill, visuals.extreme_bg_color) = (BACKDROP, WELL);
    visuals.weak_text_color = Some(DIM);
    visuals.selection.bg_fill = tint(MASTER, 0.4);
    visuals.selection.stroke = Stroke::new(1.0, TEXT);
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, LINE);
    for (look, fill) in [
        (&mut widgets.noninteractive, PANEL),
        (&mut widgets.inactive, RAISED),
        (&mut widgets.hovered, LINE),
        (&mut widgets.active, LINE),
        (&mut widgets.open, LINE),
    ] {
        (look.bg_fill, look.weak_bg_fill, look.fg_stroke.color) = (fill, fill, TEXT);
        (look.corner_radius, look.expansion) = (RADIUS.into(), 0.0);
    }
    visuals
}
