//! How the picture meets this projector and this machine. These controls are saved with the show,
//! but belong to no preset.

use super::{ControlKind, ControlSpec, Show, Value};

pub const FIT: &str = "/output/fit";
pub const ROTATE: &str = "/output/rotate";
pub const FLIP_X: &str = "/output/flip_x";
pub const FLIP_Y: &str = "/output/flip_y";
/// Where the picture's corners lie on the screen, anticlockwise from the bottom left, with y up.
pub const CORNERS: [&str; 4] = [
    "/output/corner/bottom_left",
    "/output/corner/bottom_right",
    "/output/corner/top_right",
    "/output/corner/top_left",
];
pub const MASKS: [&str; 4] =
    ["/output/mask/left", "/output/mask/bottom", "/output/mask/right", "/output/mask/top"];
pub const MASK_SOFTNESS: &str = "/output/mask/softness";
pub const TEST_CARD: &str = "/output/test_card";
pub const DITHER: &str = "/output/dither";
pub const HDR: &str = "/output/hdr";
pub const GOVERNOR: &str = "/output/governor";
pub const QUALITY: &str = "/output/quality";
/// Draws one frame, whatever the render mode.
pub const ADVANCE: &str = "/output/advance";
/// Starts a video, or ends it.
pub const RECORD: &str = "/output/record";
pub const RECORDING: &str = "/stats/recording";
pub const RECORDING_DROPPED: &str = "/stats/recording_dropped";
pub const RENDER_SCALE: &str = "/stats/render_scale";

pub const SQUARE: [[f32; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];

pub(super) fn controls() -> Vec<ControlSpec> {
    let corners = CORNERS
        .into_iter()
        .zip(["Bottom left", "Bottom right", "Top right", "Top left"])
        .zip(SQUARE);
    let masks = MASKS.into_iter().zip(["Mask left", "Mask bottom", "Mask right", "Mask top"]);
    [
        ControlSpec::choice(FIT, "Fit", ["fit", "fill", "stretch"]),
        ControlSpec::new(
            ROTATE,
            "Quarter turns",
            ControlKind::Int { min: 0, max: 3 },
            Value::default(),
        ),
        ControlSpec::switch(FLIP_X, "Flip left to right", false),
        ControlSpec::switch(FLIP_Y, "Flip top to bottom", false),
        ControlSpec::float(MASK_SOFTNESS, "Mask softness", 0.0, 0.25, 0.0),
        ControlSpec::switch(TEST_CARD, "Test card", false),
        ControlSpec::switch(DITHER, "Dither", true),
        ControlSpec::switch(HDR, "HDR", false),
        ControlSpec::switch(GOVERNOR, "Hold the frame rate", true),
        ControlSpec::float(QUALITY, "Particle quality", 0.05, 1.0, 1.0),
        ControlSpec::trigger(ADVANCE, "Draw one frame"),
        ControlSpec::trigger(RECORD, "Record video"),
        ControlSpec::switch(RECORDING, "Recording", false).read_only(),
        ControlSpec::float(RECORDING_DROPPED, "Frames left out of the video", 0.0, f32::MAX, 0.0)
            .read_only(),
        ControlSpec::float(RENDER_SCALE, "Render scale", 0.0, 1.0, 1.0).read_only(),
    ]
    .into_iter()
    .chain(corners.map(|((address, label), at)| ControlSpec::point(address, label, at)))
    .chain(masks.map(|(address, label)| ControlSpec::float(address, label, 0.0, 0.5, 0.0)))
    .collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// All of the picture, with bars.
    Whole,
    /// All of the screen, cropping.
    Fill,
    Stretch,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OutputSettings {
    pub fit: Fit,
    /// Clockwise.
    pub quarter_turns: u32,
    pub flip: [bool; 2],
    pub corners: [[f32; 2]; 4],
    pub masks: [f32; 4],
    pub mask_softness: f32,
    pub test_card: bool,
    pub dither: bool,
    pub hdr: bool,
}

impl Show {
    pub fn output_settings(&self) -> OutputSettings {
        let point = |address| {
            self.control(address)
                .map_or([0.0; 2], |corner| [corner.live().0[0], corner.live().0[1]])
        };
        OutputSettings {
            fit: [Fit::Whole, Fit::Fill, Fit::Stretch][self.number(FIT) as usize % 3],
            quarter_turns: self.number(ROTATE) as u32,
            flip: [FLIP_X, FLIP_Y].map(|address| self.is_on(address)),
            corners: CORNERS.map(point),
            masks: MASKS.map(|address| self.number(address)),
            mask_softness: self.number(MASK_SOFTNESS),
            test_card: self.is_on(TEST_CARD),
            dither: self.is_on(DITHER),
            hdr: self.is_on(HDR),
        }
    }
}
