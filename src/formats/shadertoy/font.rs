//! A stand-in for the site's font texture, drawn from the control window's monospaced font.
//!
//! The layout is the site's: Latin-1 in 16 by 16 cells, with coverage in red, the direction away
//! from the glyph in green and blue, and the signed distance, 0.5 at the outline, in alpha.

use egui::epaint::text::{FontDefinitions, Fonts, TextOptions};
use egui::{Color32, FontId};
use image::{Rgba, RgbaImage};

const CELL: usize = 64;
const SIDE: usize = 16 * CELL;
const GLYPH_SIZE: f32 = 46.0;

pub fn atlas() -> RgbaImage {
    let mut fonts = Fonts::new(TextOptions::default(), FontDefinitions::default());
    let mut view = fonts.with_pixels_per_point(1.0);
    let mut lay_out = |code: u8| {
        let text = char::from(code).to_string();
        (code, view.layout_no_wrap(text, FontId::monospace(GLYPH_SIZE), Color32::WHITE))
    };
    let galleys: Vec<_> =
        (0..=255).filter(|&code| !char::from(code).is_control()).map(&mut lay_out).collect();
    let drawn = view.image();

    let mut atlas = RgbaImage::from_pixel(SIDE as u32, SIDE as u32, Rgba([0, 128, 128, 255]));
    for (code, galley) in galleys {
        let mut coverage = vec![0; CELL * CELL];
        for glyph in galley.rows.iter().flat_map(|row| &row.glyphs) {
            let corner = glyph.pos
                + glyph.uv_rect.offset
                + (egui::Vec2::splat(CELL as f32) - galley.size()) / 2.0;
            let ([left, top], [right, bottom]) =
                (glyph.uv_rect.min.map(usize::from), glyph.uv_rect.max.map(usize::from));
            for (from_y, y) in (top..bottom).zip(corner.y as usize..CELL) {
                for (from_x, x) in (left..right).zip(corner.x as usize..CELL) {
                    coverage[y * CELL + x] = drawn[(from_x, from_y)].a();
                }
            }
        }
        let (outside, inside) =
            (offsets_to(&coverage, |c| c >= 128), offsets_to(&coverage, |c| c < 128));
        for (at, &covered) in coverage.iter().enumerate() {
            let (sign, [dx, dy]) =
                if covered >= 128 { (-1.0, inside[at]) } else { (1.0, outside[at]) };
            let length = (dx as f32).hypot(dy as f32);
            // Next to the outline, coverage tells the distance more finely than whole pixels do.
            let distance =
                if length < 1.5 { 0.5 - f32::from(covered) / 255.0 } else { sign * (length - 0.5) };
            let byte = |signed: f32| (127.5 + 127.5 * signed) as u8;
            let away = [dx, dy].map(|d| byte(-sign * d as f32 / length));
            let (x, y) = (
                usize::from(code) % 16 * CELL + at % CELL,
                usize::from(code) / 16 * CELL + at / CELL,
            );
            atlas[(x as u32, y as u32)] =
                Rgba([covered, away[0], away[1], byte(2.0 * distance / CELL as f32)]);
        }
    }
    atlas
}

/// For each pixel of a cell, the way to the nearest that is `wanted`. Two sweeps pass it along.
fn offsets_to(coverage: &[u8], wanted: fn(u8) -> bool) -> Vec<[i32; 2]> {
    let mut offsets: Vec<_> =
        coverage.iter().map(|&c| if wanted(c) { [0, 0] } else { [999, 999] }).collect();
    for step in [-1, 1] {
        for n in 0..CELL * CELL {
            let at = if step < 0 { n } else { CELL * CELL - 1 - n };
            for (dx, dy) in [(step, 0), (-1, step), (0, step), (1, step)] {
                let (x, y) =
                    (((at % CELL) as i32 + dx) as usize, ((at / CELL) as i32 + dy) as usize);
                if x < CELL && y < CELL {
                    let ([a, b], [c, d]) = (offsets[y * CELL + x], offsets[at]);
                    if (a + dx) * (a + dx) + (b + dy) * (b + dy) < c * c + d * d {
                        offsets[at] = [a + dx, b + dy];
                    }
                }
            }
        }
    }
    offsets
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_letter_stands_in_the_cell_of_its_code() {
        let atlas = atlas();
        // `I` is 0x49: its stem runs through the middle of row 4, column 9.
        let at = |x: u32| atlas[(9 * 64 + x, 4 * 64 + 32)];
        assert!(at(32)[0] == 255 && at(32)[3] < 128, "{:?}", at(32));
        assert!(at(52)[0] == 0 && at(52)[3] > at(42)[3] && at(52)[1] > 200, "{:?}", at(52));
        assert_eq!(atlas[(32, 2 * 64 + 32)][0], 0, "a space is empty");
    }
}
