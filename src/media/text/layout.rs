//! Breaks shaped words into lines.

use super::fonts::GlyphKey;
use super::shape::{Glyph, Shaped, Word};

/// What a line break becomes when all is on one line.
const PARAGRAPH_GAP: f32 = 2.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wrap {
    /// Lines break between words at this width, or inside a word that is wider.
    At(f32),
    OneLine,
}

#[derive(Default)]
pub struct Line {
    /// Each with its origin, from the left end of the baseline.
    pub glyphs: Vec<(GlyphKey, [f32; 2])>,
    pub width: f32,
}

/// A word, or as much of one as fits a line.
struct Piece<'a> {
    glyphs: &'a [Glyph],
    width: f32,
    is_right_to_left: bool,
}

/// `tracking` is added between letters.
pub fn lay_out(shaped: &Shaped, wrap: Wrap, tracking: f32) -> Vec<Line> {
    let setter = Setter { space: shaped.space + 2.0 * tracking, tracking };
    let room = if let Wrap::At(width) = wrap { width } else { f32::INFINITY };
    let lines = shaped.paragraphs.iter().flat_map(|words| setter.paragraph(words, room));
    match wrap {
        Wrap::At(_) => lines.collect(),
        Wrap::OneLine => Vec::from_iter(lines.filter(|line| line.width > 0.0).reduce(joined)),
    }
}

fn joined(mut left: Line, right: Line) -> Line {
    let start = left.width + PARAGRAPH_GAP;
    left.glyphs.extend(right.glyphs.into_iter().map(|(key, [x, y])| (key, [start + x, y])));
    Line { width: start + right.width, ..left }
}

struct Setter {
    space: f32,
    tracking: f32,
}

impl Setter {
    fn paragraph(&self, words: &[Word], room: f32) -> Vec<Line> {
        let is_right_to_left = words.iter().find_map(|word| word.is_right_to_left) == Some(true);
        let mut rows: Vec<Vec<Piece<'_>>> = Vec::new();
        let mut used = 0.0;
        for piece in words.iter().flat_map(|word| self.pieces(word, room, is_right_to_left)) {
            used += self.space + piece.width;
            match rows.last_mut() {
                Some(row) if used <= room => row.push(piece),
                Some(_) if piece.glyphs.is_empty() => {}
                _ => {
                    used = piece.width;
                    rows.push(vec![piece]);
                }
            }
        }
        rows.into_iter().map(|row| self.line(row, is_right_to_left)).collect()
    }

    /// In reading order. A word with no letters reads as its paragraph does.
    fn pieces<'a>(
        &self,
        word: &'a Word,
        room: f32,
        paragraph_is_right_to_left: bool,
    ) -> Vec<Piece<'a>> {
        let is_right_to_left = word.is_right_to_left.unwrap_or(paragraph_is_right_to_left);
        let piece = |glyphs, width| Piece { glyphs, width, is_right_to_left };
        let (mut pieces, mut start, mut width) = (Vec::new(), 0, 0.0);
        for (index, glyph) in word.glyphs.iter().enumerate() {
            let may_break = glyph.starts_cluster && index > start;
            if may_break && width + self.tracking + glyph.advance > room {
                pieces.push(piece(&word.glyphs[start..index], width));
                (start, width) = (index, 0.0);
            } else if may_break {
                width += self.tracking;
            }
            width += glyph.advance;
        }
        pieces.push(piece(&word.glyphs[start..], width));
        if word.is_right_to_left == Some(true) {
            pieces.reverse();
        }
        pieces
    }

    fn line(&self, mut row: Vec<Piece<'_>>, is_right_to_left: bool) -> Line {
        for run in row.split_mut(|piece| piece.is_right_to_left == is_right_to_left) {
            run.reverse();
        }
        if is_right_to_left {
            row.reverse();
        }
        let (mut line, mut x) = (Line::default(), 0.0);
        for piece in row {
            for (index, glyph) in piece.glyphs.iter().enumerate() {
                if glyph.starts_cluster && index > 0 {
                    x += self.tracking;
                }
                line.glyphs.push((glyph.key, [x + glyph.offset[0], glyph.offset[1]]));
                x += glyph.advance;
                line.width = x;
            }
            x += self.space;
        }
        line
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::Fonts;
    use super::super::shape::shape;
    use super::*;

    fn lines(text: &str, wrap: Wrap) -> Vec<Line> {
        lay_out(&shape(&Fonts::built_in(), text, 800), wrap, 0.0)
    }

    fn lengths(text: &str, wrap: Wrap) -> Vec<usize> {
        lines(text, wrap).iter().map(|line| line.glyphs.len()).collect()
    }

    #[test]
    fn lines_break_between_words_and_inside_one_only_if_they_must() {
        let room = Wrap::At(lines("HHHH", Wrap::OneLine)[0].width + 0.01);
        assert_eq!(lengths("H HH HHH\n\nH\n", room), [3, 3, 0, 1]);
        assert_eq!(lengths("HHHHHHHHH H", room), [4, 4, 2]);
        assert_eq!(lengths("H HH HHH\n\nH", Wrap::OneLine), [7]);
        assert_eq!(lengths("HH", Wrap::At(0.01)), [1, 1]);
        assert!(lengths(" \n ", room).is_empty());
    }

    #[test]
    fn words_that_read_from_the_right_are_set_from_the_right() {
        // Each word has a length of its own, and a gap of a space before it.
        let order = |text: &str| {
            let shaped = shape(&Fonts::built_in(), text, 800);
            let line = lay_out(&Shaped { space: 100.0, ..shaped }, Wrap::OneLine, 0.0).remove(0);
            let words = line.glyphs.chunk_by(|(_, [a, _]), (_, [b, _])| b - a < 50.0);
            words.map(<[_]>::len).collect::<Vec<_>>()
        };
        assert_eq!(order("H אב אבג HHHH"), [1, 3, 2, 4]);
        assert_eq!(order("א HH HHH אבגד"), [4, 2, 3, 1]);
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(40))]
        #[test]
        fn any_text_is_set_at_finite_places(text in "(?s).{0,60}", room in 0.0f32..20.0) {
            for line in lines(&text, Wrap::At(room)) {
                prop_assert!(line.glyphs.iter().all(|(_, at)| at.iter().all(|own| own.is_finite())));
            }
        }
    }
}
