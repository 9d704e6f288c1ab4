//! A typeface, and those that stand in for the letters that it lacks.

use skrifa::instance::{LocationRef, Size};
use skrifa::{FontRef, MetadataProvider};
use vello_common::kurbo::BezPath;

use crate::files::Location;
use crate::media::typeface::{Typeface, glyph_outline};
use crate::report::{Report, Severity};

/// For a font that does not say how tall its capitals are.
const USUAL_CAP_HEIGHT_EMS: f32 = 0.7;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GlyphKey {
    /// By index in [`Fonts`].
    pub face: usize,
    pub glyph: u32,
    /// As in CSS. Only a variable font heeds it.
    pub weight: u16,
}

/// In the order in which they are asked for a letter.
pub struct Fonts {
    faces: Vec<Typeface>,
    /// The size of an em, in letter heights.
    pub em: f32,
}

impl Fonts {
    /// `first`, or else Inter; then the fonts in `folder`, and the other built-in ones. A file that
    /// cannot be read is left out, with a warning in `notices`.
    pub fn new(first: Option<Typeface>, folder: &Location, notices: &mut Vec<Report>) -> Self {
        let mut faces: Vec<Typeface> = first.into_iter().chain([Typeface::inter()]).collect();
        let is_font = |file: &Location| Typeface::EXTENSIONS.contains(&&*file.extension());
        for file in folder.entries().into_iter().filter(is_font) {
            match Typeface::read(&file) {
                Ok(face) => faces.push(face),
                Err(report) => notices.push(report.with_severity(Severity::Warning)),
            }
        }
        faces.push(Typeface::emoji());
        faces.extend(Typeface::built_in());
        let cap_height =
            |font: FontRef<'_>| font.metrics(Size::new(1.0), LocationRef::default()).cap_height;
        let cap_height =
            faces[0].font().and_then(cap_height).filter(|own| (0.3..1.5).contains(own));
        Self { faces, em: 1.0 / cap_height.unwrap_or(USUAL_CAP_HEIGHT_EMS) }
    }

    /// Every face was checked when it was read, so each keeps its index.
    pub fn all(&self) -> impl Iterator<Item = FontRef<'_>> {
        self.faces.iter().filter_map(Typeface::font)
    }

    /// With `scale` to the letter height. Empty for a space.
    pub fn outline(&self, key: GlyphKey, scale: f32) -> BezPath {
        let drawn = self.faces[key.face].font().and_then(|font| {
            let location = font.axes().location([("wght", f32::from(key.weight))]);
            glyph_outline(&font.outline_glyphs(), key.glyph, scale * self.em, (&location).into())
        });
        drawn.unwrap_or_default()
    }
}

#[cfg(test)]
impl Fonts {
    pub fn built_in() -> Self {
        Self::new(None, &Location::disk(tempfile::tempdir().unwrap().path()), &mut Vec::new())
    }
}
