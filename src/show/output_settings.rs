//! How the picture meets the first output and this machine. These controls belong to no preset.

use serde::{Deserialize, Serialize};

use super::{Command, Control, ParamId, Show, Value, params};

params! {
    FIT: Venue = choice("/output/fit", "Fit", ["fit", "fill", "stretch"]);
    ROTATE: Venue = int("/output/rotate", "Quarter turns", 0, 3, 0);
    FLIP_X: Venue = switch("/output/flip_x", "Flip left to right", false);
    FLIP_Y: Venue = switch("/output/flip_y", "Flip top to bottom", false);
    BOTTOM_LEFT: Venue = point("/output/corner/bottom_left", "Bottom left", SQUARE[0]);
    BOTTOM_RIGHT: Venue = point("/output/corner/bottom_right", "Bottom right", SQUARE[1]);
    TOP_RIGHT: Venue = point("/output/corner/top_right", "Top right", SQUARE[2]);
    TOP_LEFT: Venue = point("/output/corner/top_left", "Top left", SQUARE[3]);
    MASK_LEFT: Venue = float("/output/mask/left", "Mask left", 0.0, 0.5, 0.0);
    MASK_BOTTOM: Venue = float("/output/mask/bottom", "Mask bottom", 0.0, 0.5, 0.0);
    MASK_RIGHT: Venue = float("/output/mask/right", "Mask right", 0.0, 0.5, 0.0);
    MASK_TOP: Venue = float("/output/mask/top", "Mask top", 0.0, 0.5, 0.0);
    MASK_SOFTNESS: Venue = float("/output/mask/softness", "Mask softness", 0.0, 0.25, 0.0);
    TEST_CARD: Venue = switch("/output/test_card", "Test card", false);
    DITHER: Venue = switch("/output/dither", "Dither", true);
    HDR: Venue = switch("/output/hdr", "HDR", false);
    GOVERNOR: Venue = switch("/output/governor", "Hold the frame rate", true);
    QUALITY: Venue = float("/output/quality", "Particle quality", 0.05, 1.0, 1.0);
    /// Draws one frame, whatever the render mode.
    ADVANCE: Nowhere = trigger("/output/advance", "Draw one frame");
    /// Starts a video, or ends it.
    RECORD: Nowhere = trigger("/output/record", "Record video");
    RECORDING: Nowhere = indicator("/stats/recording", "Recording");
    RECORDING_DROPPED: Nowhere =
        meter("/stats/recording_dropped", "Frames left out of the video", f32::MAX, 0.0);
    OUTPUT_DROPPED: Nowhere =
        meter("/stats/output_dropped", "Frames that an output window was not ready for", f32::MAX, 0.0);
    RENDER_SCALE: Nowhere = meter("/stats/render_scale", "Render scale", 1.0, 1.0);
}

/// Where the picture's corners lie on the screen, anticlockwise from the bottom left, with y up.
pub const CORNERS: [ParamId; 4] = [BOTTOM_LEFT, BOTTOM_RIGHT, TOP_RIGHT, TOP_LEFT];
pub const MASKS: [ParamId; 4] = [MASK_LEFT, MASK_BOTTOM, MASK_RIGHT, MASK_TOP];
pub const SQUARE: [[f32; 2]; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Fit {
    /// All of the picture, with bars.
    #[default]
    #[serde(rename = "fit")]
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

impl OutputSettings {
    /// The controls that are the first output's alone, with their values.
    fn framing(&self) -> impl Iterator<Item = (ParamId, Value)> {
        let [flip_x, flip_y] = self.flip.map(f32::from);
        let numbers = [
            (FIT, f32::from(self.fit as u8)),
            (ROTATE, self.quarter_turns as f32),
            (FLIP_X, flip_x),
            (FLIP_Y, flip_y),
            (MASK_SOFTNESS, self.mask_softness),
        ];
        let numbers = numbers.into_iter().chain(MASKS.into_iter().zip(self.masks));
        let corners = self.corners.map(|[x, y]| Value([x, y, 0.0, 0.0]));
        numbers.map(|(id, number)| (id, number.into())).chain(CORNERS.into_iter().zip(corners))
    }

    /// The commands that frame the first output as `wanted` does.
    pub fn commands_towards(&self, wanted: &Self) -> Vec<Command> {
        let changed = wanted.framing().zip(self.framing()).filter(|(new, old)| new != old);
        changed.map(|((id, value), _)| Command::set(id, value)).collect()
    }
}

impl Show {
    /// With modulation.
    pub fn output_settings(&self) -> OutputSettings {
        self.output_settings_by(Control::live)
    }

    /// As they are saved and edited.
    pub fn unmodulated_output_settings(&self) -> OutputSettings {
        self.output_settings_by(|control| control.value)
    }

    fn output_settings_by(&self, read: impl Fn(&Control) -> Value) -> OutputSettings {
        let value = |id| read(self.param(id));
        OutputSettings {
            fit: [Fit::Whole, Fit::Fill, Fit::Stretch][value(FIT).number() as usize % 3],
            quarter_turns: value(ROTATE).number() as u32,
            flip: [FLIP_X, FLIP_Y].map(|id| value(id).is_on()),
            corners: CORNERS.map(|id| [0, 1].map(|lane| value(id).0[lane])),
            masks: MASKS.map(|id| value(id).number()),
            mask_softness: value(MASK_SOFTNESS).number(),
            test_card: value(TEST_CARD).is_on(),
            dither: value(DITHER).is_on(),
            hdr: value(HDR).is_on(),
        }
    }
}
