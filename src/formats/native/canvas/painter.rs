//! The geometry behind a canvas context: transforms, clips, the path, and turning fills and strokes
//! into coverage. Styles live in `context.js`, and arrive here with each draw.

use std::collections::HashMap;
use std::sync::Arc;

use vello_common::clip::ClipContext;
use vello_common::fearless_simd::Level;
use vello_common::kurbo::{Affine, BezPath, Cap, Join, PathEl, Point, Rect, Shape, Stroke};
use vello_common::peniko::Fill;
use vello_common::strip_generator::StripGenerator;

use super::drawing::{Brush, Drawing, too_much};
use super::path::{Path, stretch, within_reach};
use crate::media::typeface::{Line, Typeface};
use crate::report::Report;

/// Of saved states, and of clips.
const MAX_DEPTH: usize = 256;
const MAX_SEGMENTS: usize = 200_000;
const MAX_LINE_WIDTH_PX: f64 = 20_000.0;
const CACHED_LINES: usize = 256;

pub struct Painter {
    pub transform: Affine,
    pub path: Path,
    pub drawing: Drawing,
    /// For rectangles and text, which leave the current path alone.
    aside: Path,
    clips: ClipContext,
    clip_depth: usize,
    saved: Vec<(Affine, usize)>,
    rasteriser: StripGenerator,
    faces: Arc<[Typeface]>,
    lines: HashMap<(usize, bool, String), Line>,
}

/// A colour, gradient or image, as `context.js` lays it out: a kind, then groups of four numbers.
pub struct Paint<'a> {
    pub numbers: &'a [f64],
    pub alpha: f64,
    pub blend: u32,
}

pub enum Ink {
    Fill(Fill),
    Stroke(Stroke),
}

impl Painter {
    pub fn new(faces: Arc<[Typeface]>) -> Self {
        Self {
            transform: Affine::IDENTITY,
            path: Path::default(),
            drawing: Drawing::new([1, 1]),
            aside: Path::default(),
            clips: ClipContext::new(),
            clip_depth: 0,
            saved: Vec::new(),
            rasteriser: StripGenerator::new(1, 1, Level::try_detect().unwrap_or(Level::baseline())),
            faces,
            lines: HashMap::new(),
        }
    }

    /// Clips are made of pixels, so they end with the size they were made for.
    pub fn resize(&mut self, size: [u32; 2]) {
        if size != self.drawing.size() {
            self.drawing = Drawing::new(size);
            self.rasteriser.reset(size[0] as u16, size[1] as u16);
            self.unclip(0);
        }
    }

    pub fn save(&mut self) -> Result<(), Report> {
        if self.saved.len() == MAX_DEPTH {
            return Err(too_much("the number of saved states"));
        }
        self.saved.push((self.transform, self.clip_depth));
        Ok(())
    }

    pub fn restore(&mut self) {
        if let Some((transform, clip_depth)) = self.saved.pop() {
            self.transform = transform;
            self.unclip(clip_depth);
        }
    }

    pub fn reset(&mut self) {
        self.saved.clear();
        self.transform = Affine::IDENTITY;
        self.path.clear();
        self.unclip(0);
    }

    fn unclip(&mut self, depth: usize) {
        while self.clip_depth > depth {
            self.clips.pop_clip();
            self.clip_depth -= 1;
        }
    }

    pub fn clip(&mut self, rule: Fill) -> Result<(), Report> {
        if self.clip_depth == MAX_DEPTH {
            return Err(too_much("the number of clips"));
        }
        let outline = self.path.outline().iter().copied();
        self.clips.push_clip(outline, &mut self.rasteriser, rule, Affine::IDENTITY, None);
        self.clip_depth += 1;
        Ok(())
    }

    pub fn check_path(&self) -> Result<(), Report> {
        if self.path.segments() > MAX_SEGMENTS {
            return Err(
                too_much("the length of the path").hint("Call beginPath() before each shape.")
            );
        }
        Ok(())
    }

    /// Stores a paint. None where it would leave no mark.
    fn brush(&mut self, Paint { numbers, alpha, blend }: Paint<'_>) -> Option<Brush> {
        let (&kind, numbers) = numbers.split_first()?;
        let paints = &mut self.drawing.paints;
        let brush = Brush { paint: paints.len() as u32, kind: kind as u32 & 0xffff, blend };
        if let [red, green, blue, own_alpha] = *numbers {
            let alpha = alpha * own_alpha;
            paints.push([red * alpha, green * alpha, blue * alpha, alpha].map(|x| x as f32));
            return Some(brush);
        }
        let to_user = Some(self.transform.inverse()).filter(|inverse| inverse.is_finite())?;
        let [a, b, c, d, e, f] = to_user.as_coeffs().map(|x| x as f32);
        let groups = numbers.as_chunks::<4>().0;
        paints.extend([[a, b, c, d], [e, f, alpha as f32, groups.len() as f32]]);
        paints.extend(groups.iter().map(|group| group.map(|x| x as f32)));
        Some(brush)
    }

    pub fn draw_path(&mut self, ink: &Ink, paint: Paint<'_>) -> Result<(), Report> {
        let Some(brush) = self.brush(paint) else { return Ok(()) };
        let (clip, strips) = (self.clips.get(), &mut self.drawing.strips);
        match (ink, self.path.as_disc()) {
            (Ink::Fill(_), Some(disc)) if clip.is_none() => {
                return self.drawing.add_disc(disc, brush);
            }
            (&Ink::Fill(rule), _) => {
                let outline = self.path.outline().iter().copied();
                self.rasteriser.generate_filled_path(
                    outline,
                    rule,
                    Affine::IDENTITY,
                    None,
                    strips,
                    clip,
                );
            }
            (Ink::Stroke(stroke), _) => {
                // The pen is round in the script's space. That space is scaled to about the size
                // of pixels here, for which the stroker's tolerances are meant.
                let scale = stretch(self.transform);
                let to_pixels = self.transform * Affine::scale(1.0 / scale);
                let to_pen = to_pixels.inverse();
                if !to_pen.is_finite() || stretch(to_pen) > 1e3 {
                    return Ok(());
                }
                let mut stroke = stroke.clone();
                stroke.width = (stroke.width * scale).min(MAX_LINE_WIDTH_PX);
                stroke.dash_pattern.iter_mut().for_each(|dash| *dash *= scale);
                let outline = self.path.outline();
                let period: f64 = stroke.dash_pattern.iter().sum();
                if period > 0.0 {
                    stroke.dash_offset = (stroke.dash_offset * scale).rem_euclid(period);
                    let periods = outline.perimeter(1.0) * stretch(to_pen) / period;
                    if !period.is_finite()
                        || periods * stroke.dash_pattern.len() as f64 > MAX_SEGMENTS as f64
                    {
                        return Err(
                            too_much("the number of dashes").hint("Make the dashes longer.")
                        );
                    }
                } else {
                    stroke.dash_pattern.clear();
                }
                let outline = outline.iter().map(|&element| to_pen * element);
                self.rasteriser
                    .generate_stroked_path(outline, &stroke, to_pixels, None, strips, clip);
            }
        }
        self.drawing.add_strips(brush)
    }

    fn draw_aside(&mut self, ink: &Ink, paint: Paint<'_>) -> Result<(), Report> {
        std::mem::swap(&mut self.path, &mut self.aside);
        let drawn = self.draw_path(ink, paint);
        std::mem::swap(&mut self.path, &mut self.aside);
        self.aside.clear();
        drawn
    }

    pub fn draw_rectangle(
        &mut self,
        rect: Rect,
        ink: &Ink,
        paint: Paint<'_>,
    ) -> Result<(), Report> {
        let [_, b, c, ..] = self.transform.as_coeffs();
        if b != 0.0 || c != 0.0 || matches!(ink, Ink::Stroke(_)) {
            self.aside.rectangle(rect, self.transform);
            return self.draw_aside(ink, paint);
        }
        let corner = |x, y| within_reach(self.transform * Point::new(x, y));
        let rect = Rect::from_points(corner(rect.x0, rect.y0), corner(rect.x1, rect.y1));
        let Some(brush) = self.brush(paint) else { return Ok(()) };
        self.rasteriser.generate_filled_rect_fast(
            &rect,
            &mut self.drawing.strips,
            self.clips.get(),
        );
        self.drawing.add_strips(brush)
    }

    /// `text` in the first of `families` that there is, shaped once and then remembered.
    pub fn line(&mut self, text: String, families: &str, bold: bool) -> &Line {
        let named = |family: &str| {
            let family = family.trim().trim_matches(['"', '\'']).to_lowercase();
            self.faces.iter().position(|face| face.name == family)
        };
        let face = families.split(',').find_map(named).unwrap_or(0);
        let key = (face, bold, text);
        if self.lines.len() >= CACHED_LINES && !self.lines.contains_key(&key) {
            self.lines.clear();
        }
        self.lines.entry(key).or_insert_with_key(|(.., text)| self.faces[face].set(text, bold))
    }

    /// `place` takes the outline from ems to the script's space.
    pub fn draw_text(
        &mut self,
        outline: &BezPath,
        place: Affine,
        ink: &Ink,
        paint: Paint<'_>,
    ) -> Result<(), Report> {
        let transform = self.transform * place;
        outline.iter().for_each(|element: PathEl| self.aside.add(element, transform));
        self.draw_aside(ink, paint)
    }
}

impl Ink {
    /// One number is a fill rule. More are a stroke: width, cap, join, mitre limit, dash offset, dashes.
    pub fn from_numbers(numbers: &[f64]) -> Self {
        let [width, cap, join, mitre, offset, ref dashes @ ..] = *numbers else {
            return Self::Fill(if numbers == [1.0] { Fill::EvenOdd } else { Fill::NonZero });
        };
        let stroke = Stroke::new(width)
            .with_caps([Cap::Butt, Cap::Round, Cap::Square][cap as usize % 3])
            .with_join([Join::Miter, Join::Round, Join::Bevel][join as usize % 3])
            .with_miter_limit(mitre.min(100.0));
        Self::Stroke(stroke.with_dashes(offset, dashes.iter().map(|dash| dash.abs())))
    }
}
