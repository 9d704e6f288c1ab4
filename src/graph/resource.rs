//! The textures, buffers and variables that a graph owns, and those that the engine lends it.

use std::sync::Arc;

use super::{Builtin, Expr, Lanes, limits};
use crate::report::Report;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    R8,
    Rgba8,
    /// Decoded to linear light when it is read.
    Rgba8Srgb,
    Bgra8,
    R16Float,
    Rg16Float,
    Rgba16Float,
    R32Float,
    Rg32Float,
    Rgba32Float,
    Depth32,
}

impl Format {
    pub fn texel_bytes(self) -> u32 {
        match self {
            Self::R8 => 1,
            Self::R16Float => 2,
            Self::Rgba8
            | Self::Rgba8Srgb
            | Self::Bgra8
            | Self::Rg16Float
            | Self::R32Float
            | Self::Depth32 => 4,
            Self::Rgba16Float | Self::Rg32Float => 8,
            Self::Rgba32Float => 16,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Flat,
    /// Six square faces, in the order +X, -X, +Y, -Y, +Z, -Z.
    Cube,
    /// Its depth is lane 2 of the size.
    Volume,
}

impl Shape {
    /// Width, height and layers, from the value of a size.
    pub fn extent(self, size: Lanes) -> [u32; 3] {
        let [width, height, depth, _] = size.map(|side| (side as u32).max(1));
        match self {
            Self::Flat => [width, height, 1],
            Self::Cube => [width, width, 6],
            Self::Volume => [width, height, depth],
        }
    }

    pub fn check_extent(self, name: &str, extent: [u32; 3]) -> Result<(), Report> {
        let limit = if self == Self::Volume { limits::VOLUME_SIDE } else { limits::TEXTURE_SIDE };
        let longest = extent.into_iter().max().unwrap_or_default();
        limits::within(&format!("pixels along the texture `{name}`"), longest.into(), limit.into())
    }
}

/// What becomes of a persistent texture's picture when its size changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Resize {
    Stretch,
    /// Texels keep their coordinates, for shaders that store data in them.
    Crop,
}

/// Tightly packed texels of the texture's format: row 0 first, then face after face or slice after slice.
pub type Pixels = Arc<[u8]>;

#[derive(Clone, Debug)]
pub struct TextureSpec {
    pub name: String,
    pub shape: Shape,
    pub format: Format,
    /// Rounded down, and at least 1. It may depend on the output's size, controls and earlier textures.
    pub size: Expr,
    /// Made after the upload and after each write. A volume has none.
    pub mipmaps: bool,
    /// What it holds before its first write.
    pub clear: [f32; 4],
    /// Keeps its picture from frame to frame, so it may be read before it is written.
    pub persistent: Option<Resize>,
    /// An image to start with; its size must be a constant.
    pub pixels: Option<Pixels>,
}

impl TextureSpec {
    /// A flat, transparent black texture of the output's size.
    pub fn new(name: &str, format: Format) -> Self {
        Self {
            name: name.to_owned(),
            shape: Shape::Flat,
            format,
            size: Builtin::OutputSize.into(),
            mipmaps: false,
            clear: [0.0; 4],
            persistent: None,
            pixels: None,
        }
    }

    pub fn image(
        name: &str,
        format: Format,
        [width, height, depth]: [u32; 3],
        pixels: Pixels,
    ) -> Self {
        let size = Expr::Constant([width, height, depth, 0].map(f64::from));
        Self { size, pixels: Some(pixels), ..Self::new(name, format) }
    }
}

/// One-channel textures that the engine renews each frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LiveTexture {
    /// `AudioFrame::spectrum`, one row.
    Spectrum,
    /// `AudioFrame::history`; row 0 is the newest.
    History,
    /// `AudioFrame::waveform`, one row, from -1 to 1.
    Waveform,
    /// `AudioFrame::analyser`: 512 by 2.
    Analyser,
    /// 256 by 3, a column for each key code. The rows: held, pressed this frame, toggled.
    Keyboard,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TextureRef {
    /// An effect's picture is 0; a transition goes from 0 to 1. Rgba16Float, of the output's size.
    Input(usize),
    /// The graph's result, Rgba16Float. It can be read once it is written, but not kept: for feedback,
    /// draw into a persistent texture and copy that.
    Output,
    /// By index in the graph's textures.
    Own(usize),
    /// An own texture as the last frame left it, even if one pass has written it since.
    Previous(usize),
    Live(LiveTexture),
    /// One texel of 0, 0, 0, 1.
    Black(Shape),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Filter {
    Nearest,
    #[default]
    Linear,
    Mipmap,
    /// For depth textures: less or equal, filtered.
    Compare,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Wrap {
    #[default]
    Clamp,
    Repeat,
    Mirror,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sampler {
    pub filter: Filter,
    pub wrap: Wrap,
}

/// A storage buffer. It keeps its contents from frame to frame.
#[derive(Clone, Debug)]
pub struct BufferSpec {
    pub name: String,
    pub bytes: u64,
    /// Its first bytes; the rest are zero. Both sides of a ping-pong buffer start so.
    pub initial: Option<Arc<[u8]>>,
    /// Passes only read it, so it carries nothing of theirs from one frame to the next.
    pub is_lookup: bool,
}

/// Named numbers that hooks may set and expressions read.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    /// Its length is the variable's.
    pub initial: Vec<f64>,
}
