//! Text to words of glyphs, with kerning, ligatures and marks.

use harfrust::{Direction, ShapeOptions, Shaper, ShaperData, ShaperInstance, UnicodeBuffer};
use skrifa::MetadataProvider;
use skrifa::charmap::Charmap;

use super::fonts::{Fonts, GlyphKey};

const NO_BREAK_SPACE: char = '\u{a0}';

#[derive(Clone, Copy)]
pub struct Glyph {
    pub key: GlyphKey,
    pub offset: [f32; 2],
    pub advance: f32,
    /// It is not a mark on the glyph before it, so a line may break here if it must.
    pub starts_cluster: bool,
}

#[derive(Default)]
pub struct Word {
    /// From left to right. None where two spaces meet.
    pub glyphs: Vec<Glyph>,
    /// Whether it reads from right to left. None if it has no letters.
    pub is_right_to_left: Option<bool>,
}

pub struct Shaped {
    /// Between line breaks.
    pub paragraphs: Vec<Vec<Word>>,
    /// The width of a space.
    pub space: f32,
}

struct WordShaper<'a> {
    faces: Vec<(Shaper<'a>, Charmap<'a>)>,
    em: f32,
    weight: u16,
}

/// A letter that no font has becomes the first font's empty box.
pub fn shape(fonts: &Fonts, text: &str, weight: u16) -> Shaped {
    let prepare = |font| {
        let instance = ShaperInstance::from_variations(&font, [("wght", f32::from(weight))]);
        (ShaperData::new(&font), instance, font)
    };
    let prepared: Vec<_> = fonts.all().map(prepare).collect();
    let faces = prepared.iter().map(|(data, instance, font)| {
        (data.shaper(font).instance(Some(instance)).build(), font.charmap())
    });
    let shaper = WordShaper { faces: faces.collect(), em: fonts.em, weight };
    let is_gap =
        |letter: char| letter.is_control() || letter.is_whitespace() && letter != NO_BREAK_SPACE;
    let words = |line: &str| line.trim().split(is_gap).map(|word| shaper.word(word)).collect();
    Shaped {
        paragraphs: text.trim().lines().map(words).collect(),
        space: shaper.word(" ").glyphs.iter().map(|glyph| glyph.advance).sum(),
    }
}

impl WordShaper<'_> {
    fn word(&self, text: &str) -> Word {
        let mut runs: Vec<(usize, String)> = Vec::new();
        for letter in text.chars() {
            let face = self.faces.iter().position(|(_, known)| known.map(letter).is_some());
            // A joiner or a variation selector belongs to the letter before it.
            let joins = matches!(letter, '\u{200c}' | '\u{200d}' | '\u{fe00}'..='\u{fe0f}');
            match (runs.last_mut(), face.unwrap_or(0)) {
                (Some((last, run)), face) if joins || *last == face => run.push(letter),
                (_, face) => runs.push((face, letter.into())),
            }
        }
        let mut word = Word::default();
        for (face, run) in runs {
            let mut buffer = UnicodeBuffer::new();
            buffer.push_str(&run);
            buffer.guess_segment_properties();
            if run.chars().any(char::is_alphabetic) {
                word.is_right_to_left.get_or_insert(buffer.direction() == Direction::RightToLeft);
            }
            let at = if word.is_right_to_left == Some(true) { 0 } else { word.glyphs.len() };
            word.glyphs.splice(at..at, self.glyphs(face, buffer));
        }
        word
    }

    fn glyphs(&self, face: usize, buffer: UnicodeBuffer) -> Vec<Glyph> {
        let shaper = &self.faces[face].0;
        let length = |units: i32| units as f32 * self.em / shaper.units_per_em().max(1) as f32;
        let shaped = shaper.shape(buffer, ShapeOptions::new());
        let mut cluster = None;
        (shaped.glyph_infos().iter().zip(shaped.glyph_positions()))
            .map(|(info, place)| Glyph {
                key: GlyphKey { face, glyph: info.glyph_id, weight: self.weight },
                offset: [place.x_offset, place.y_offset].map(length),
                advance: length(place.x_advance),
                starts_cluster: cluster.replace(info.cluster) != Some(info.cluster),
            })
            .collect()
    }
}
