//! Text as outlines. Canvas and media scenes both fill these, so text is sharp at any size.

use std::borrow::Cow;

use harfrust::{ShapeOptions, ShaperData, UnicodeBuffer};
use image::{Rgba, RgbaImage};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlineGlyphCollection, OutlinePen};
use skrifa::{FontRef, GlyphId, MetadataProvider};
use vello_common::fearless_simd::Level;
use vello_common::geometry::RectU16;
use vello_common::kurbo::{Affine, BezPath, Diagonal2, Join, Point, expand_path};
use vello_common::peniko::Fill;
use vello_common::strip::{StripFillSegment, visit_strip_fill_segments};
use vello_common::strip_generator::{StripGenerator, StripStorage};
use vello_common::tile::Tile;

use crate::files::Location;
use crate::report::Report;

const MAX_CHARACTERS: usize = 1000;
/// How far each side of a stem moves for bold, in ems.
const BOLD_EMS: f64 = 0.032;
/// Outlines are made bold at this size, for which the geometry's tolerances are meant.
const WORKING_SIZE: f32 = 1000.0;

pub struct Typeface {
    /// In lower case.
    pub name: String,
    bytes: Cow<'static, [u8]>,
}

/// A shaped line, in ems, starting at the origin of its baseline, with y down.
#[derive(Default)]
pub struct Line {
    pub outline: BezPath,
    pub advance: f64,
}

impl Typeface {
    pub const EXTENSIONS: [&str; 3] = ["ttf", "otf", "ttc"];

    /// The first is the usual one.
    pub fn built_in() -> [Self; 2] {
        [
            ("sans-serif", epaint_default_fonts::UBUNTU_LIGHT),
            ("monospace", epaint_default_fonts::HACK_REGULAR),
        ]
        .map(|(name, bytes)| Self { name: name.into(), bytes: bytes.into() })
    }

    /// Inter, whose weight is variable.
    pub fn inter() -> Self {
        Self { name: "inter".into(), bytes: ttf_inter::REGULAR.into() }
    }

    pub fn emoji() -> Self {
        Self { name: "emoji".into(), bytes: epaint_default_fonts::NOTO_EMOJI_REGULAR.into() }
    }

    pub fn read(file: &Location) -> Result<Self, Report> {
        let face = Self { name: file.stem().to_lowercase(), bytes: file.read_bytes()? };
        match face.font() {
            Some(_) => Ok(face),
            None => Err(Report::error("ERR_FONT", "this is not a font that Lumadeck can read")
                .in_file(file)
                .hint("Give a TrueType or OpenType file (.ttf or .otf).")),
        }
    }

    pub(super) fn font(&self) -> Option<FontRef<'_>> {
        FontRef::from_index(&self.bytes, 0)
            .ok()
            .filter(|font| font.outline_glyphs().format().is_some())
    }

    /// The first character of `text` that this face cannot draw.
    pub fn lacks(&self, text: &str) -> Option<char> {
        let known = self.font()?.charmap();
        text.chars().find(|&letter| !letter.is_whitespace() && known.map(letter).is_none())
    }

    pub fn set(&self, text: &str, bold: bool) -> Line {
        let Some(font) = self.font() else { return Line::default() };
        let blank = |letter: char| if letter.is_control() { ' ' } else { letter };
        let mut buffer = UnicodeBuffer::new();
        buffer.push_str(&text.chars().take(MAX_CHARACTERS).map(blank).collect::<String>());
        buffer.guess_segment_properties();
        let data = ShaperData::new(&font);
        let shaper = data.shaper(&font).build();
        let ems = |units: i32| f64::from(units) / f64::from(shaper.units_per_em().max(1));
        let glyphs = shaper.shape(buffer, ShapeOptions::new());

        let (outlines, size) = (font.outline_glyphs(), f64::from(WORKING_SIZE));
        let weight = if bold { BOLD_EMS } else { 0.0 };
        let mut line = Line::default();
        for (info, place) in glyphs.glyph_infos().iter().zip(glyphs.glyph_positions()) {
            let drawn =
                glyph_outline(&outlines, info.glyph_id, WORKING_SIZE, LocationRef::default());
            if let Some(mut outline) = drawn {
                if bold {
                    let growth = Diagonal2::new(weight * size, 0.8 * weight * size);
                    outline = expand_path(&outline, growth, Join::Miter, 4.0, 0.1);
                }
                let origin =
                    (line.advance + ems(place.x_offset) + 0.5 * weight, -ems(place.y_offset));
                let to_line =
                    Affine::translate(origin) * Affine::scale_non_uniform(1.0 / size, -1.0 / size);
                line.outline.extend(to_line * outline);
            }
            if place.x_advance != 0 {
                line.advance += ems(place.x_advance) + weight;
            }
        }
        line
    }
}

/// With y up, and `size` to the em.
pub(super) fn glyph_outline(
    outlines: &OutlineGlyphCollection<'_>,
    glyph: u32,
    size: f32,
    location: LocationRef<'_>,
) -> Option<BezPath> {
    let (mut pen, settings) =
        (Pen(BezPath::new()), DrawSettings::unhinted(Size::new(size), location));
    outlines.get(GlyphId::new(glyph))?.draw(settings, &mut pen).ok()?;
    Some(pen.0)
}

/// The line in white on a clear ground. `place` takes it from ems to pixels.
pub fn paint(line: &Line, place: Affine, [width, height]: [u16; 2]) -> RgbaImage {
    let mut storage = StripStorage::default();
    let mut rasteriser = StripGenerator::new(width, height, Level::baseline());
    rasteriser.generate_filled_path(&line.outline, Fill::NonZero, place, None, &mut storage, None);
    let mut picture = RgbaImage::from_pixel(width.into(), height.into(), Rgba([255, 255, 255, 0]));
    let cover = |picture: &mut RgbaImage, run: StripFillSegment, alphas: &[u8]| {
        let columns = (run.x0()..run.x1())
            .flat_map(|x| (run.y()..run.y() + Tile::HEIGHT).map(move |y| (x, y)));
        for ((x, y), alpha) in columns.zip(alphas.iter().copied().chain(std::iter::repeat(255))) {
            if let Some(pixel) = picture.get_pixel_mut_checked(x.into(), y.into()) {
                pixel[3] = alpha;
            }
        }
    };
    visit_strip_fill_segments(
        &storage.strips,
        RectU16::new(0, 0, width.div_ceil(Tile::WIDTH), height.div_ceil(Tile::HEIGHT)),
        &mut picture,
        |picture, edge| cover(picture, edge.fill, &storage.alphas[edge.alpha_idx as usize..]),
        |picture, solid| cover(picture, solid, &[]),
    );
    picture
}

struct Pen(BezPath);

fn point(x: f32, y: f32) -> Point {
    Point::new(x.into(), y.into())
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(point(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(point(x, y));
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.0.quad_to(point(cx, cy), point(x, y));
    }

    fn curve_to(&mut self, cx0: f32, cy0: f32, cx1: f32, cy1: f32, x: f32, y: f32) {
        self.0.curve_to(point(cx0, cy0), point(cx1, cy1), point(x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}
