//! A text control as glyphs that a shader places and draws. `shaders/text.wgsl` reads the buffers.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable, cast_slice};

use super::atlas::{self, Atlas, FieldCache};
use super::field::Field;
use super::fonts::Fonts;
use super::layout::{Wrap, lay_out};
use super::shape::{Shaped, shape};
use super::worker::Worker;
use crate::graph::{Expr, Graph, HookFrame, Hooks};
use crate::report::Report;
use crate::show::MAX_TEXT_CHARS;

/// A character may be shaped as several glyphs.
const MAX_GLYPHS: usize = 4 * MAX_TEXT_CHARS;

/// Each buffer's name, its element in WGSL, the bytes of one, and how many it holds.
pub const BUFFERS: [(&str, &str, usize, usize); 3] = [
    ("glyphs", "Glyph", size_of::<PlacedGlyph>(), MAX_GLYPHS),
    ("line_widths", "f32", 4, MAX_GLYPHS),
    ("glyph_fields", "u32", 4, atlas::TEXELS / 2),
];
pub const UNIFORMS: [&str; 5] =
    ["text_glyphs", "text_lines", "text_width", "text_age", "text_scroll"];

/// As `Glyph` in `text.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct PlacedGlyph {
    low: [f32; 2],
    high: [f32; 2],
    texels: [u32; 2],
    first_texel: u32,
    line: u32,
}

/// How a text control is set. The expressions are worked out each frame.
#[derive(Clone)]
pub struct Typeset {
    /// By index in the manifest.
    pub control: usize,
    /// Where lines wrap. At 0, all is on one line.
    pub width: Expr,
    pub weight: Expr,
    pub tracking: Expr,
    /// A clock, which `text_scroll` counts from 0 again for new words.
    pub scroll: Expr,
}

impl Typeset {
    /// The graph must have the [`BUFFERS`] and the [`UNIFORMS`].
    pub fn add_to(self, graph: &mut Graph, fonts: Fonts) {
        let cache = Arc::new(FieldCache::new(fonts));
        graph.add_stateless_hooks(move || {
            let mut setter = Setter { cache: cache.clone(), atlas: Atlas::default(), shaped: None };
            let worker = Worker::start(move |request| setter.set(request))?;
            Ok(Box::new(GlyphHooks {
                typeset: self.clone(),
                worker,
                shown: None,
                origins: [0.0; 2],
            }))
        });
    }
}

#[derive(Clone, PartialEq)]
struct Request {
    text: Arc<str>,
    weight: u16,
    wrap: Wrap,
    tracking: f32,
}

struct Answer {
    request: Request,
    glyphs: Vec<PlacedGlyph>,
    line_widths: Vec<f32>,
    /// Those that the GPU does not have yet, each with its first texel.
    fields: Vec<(usize, Arc<Field>)>,
}

/// The worker's side.
struct Setter {
    cache: Arc<FieldCache>,
    atlas: Atlas,
    /// With its text and weight, so that a knob that moves only breaks the lines again.
    shaped: Option<(Arc<str>, u16, Shaped)>,
}

impl Setter {
    fn set(&mut self, request: Request) -> Answer {
        let Request { text, weight, wrap, tracking } = request.clone();
        self.shaped.take_if(|(own, own_weight, _)| (&*own, *own_weight) != (&text, weight));
        let fonts = &self.cache.fonts;
        let (.., shaped) =
            self.shaped.get_or_insert_with(|| (text.clone(), weight, shape(fonts, &text, weight)));
        let mut lines = lay_out(shaped, wrap, tracking);
        lines.truncate(MAX_GLYPHS);
        let all = || {
            let numbered = (0..).zip(&lines);
            numbered
                .flat_map(|(number, line)| {
                    line.glyphs.iter().map(move |&(key, at)| (number, key, at))
                })
                .take(MAX_GLYPHS)
        };
        let fields = self.atlas.hold(all().map(|(_, key, _)| key).collect(), &self.cache);
        let glyphs = all().filter_map(|(line, key, [x, y])| {
            let slot = self.atlas.slot(key)?;
            let [low, high] = [slot.low, slot.high].map(|own| [x + own[0], y + own[1]]);
            Some(PlacedGlyph { low, high, texels: slot.size, first_texel: slot.first_texel, line })
        });
        let line_widths = lines.iter().map(|line| line.width).collect();
        Answer { request, glyphs: glyphs.collect(), line_widths, fields }
    }
}

struct GlyphHooks {
    typeset: Typeset,
    worker: Worker<Request, Answer>,
    /// The words on air, and whether they are on one line.
    shown: Option<(Arc<str>, bool)>,
    /// The time and the scroll at which they came.
    origins: [f64; 2],
}

impl GlyphHooks {
    fn follow(&mut self, frame: &mut HookFrame<'_>, wait: bool) -> Result<(), Report> {
        let Self { typeset, worker, shown, origins } = self;
        let number =
            |formula| Some(frame.evaluate(formula)).filter(|own| own.is_finite()).unwrap_or(0.0);
        let width = number(&typeset.width) as f32;
        let wanted = Request {
            text: frame.text(typeset.control),
            // In steps, since each weight is rasterised anew.
            weight: 50 * (number(&typeset.weight) / 50.0).round().clamp(2.0, 20.0) as u16,
            wrap: if width > 0.0 { Wrap::At(width) } else { Wrap::OneLine },
            tracking: number(&typeset.tracking).clamp(-0.5, 10.0) as f32,
        };
        let clocks = [frame.time, number(&typeset.scroll)];
        worker.poll(&wanted, wait, |answer| {
            upload(&answer, frame)?;
            let arrived = (answer.request.text, answer.request.wrap == Wrap::OneLine);
            if shown.replace(arrived.clone()).is_some_and(|before| before != arrived) {
                *origins = clocks;
            }
            Ok(())
        })?;
        frame.set_uniform("text_age", &[clocks[0] - origins[0]])?;
        frame.set_uniform("text_scroll", &[clocks[1] - origins[1]])
    }
}

fn upload(answer: &Answer, frame: &mut HookFrame<'_>) -> Result<(), Report> {
    for (first_texel, field) in &answer.fields {
        frame.write_buffer(
            "glyph_fields",
            2 * *first_texel as u64,
            cast_slice(&field.distances),
        )?;
    }
    frame.write_buffer("glyphs", 0, cast_slice(&answer.glyphs))?;
    frame.write_buffer("line_widths", 0, cast_slice(&answer.line_widths))?;
    frame.set_uniform("text_glyphs", &[answer.glyphs.len() as f64])?;
    frame.set_uniform("text_lines", &[answer.line_widths.len() as f64])?;
    frame
        .set_uniform("text_width", &[answer.line_widths.iter().copied().fold(0.0, f32::max).into()])
}

impl Hooks for GlyphHooks {
    fn init(&mut self, frame: &mut HookFrame<'_>) -> Result<(), Report> {
        self.follow(frame, true)
    }

    fn update(&mut self, frame: &mut HookFrame<'_>) -> Result<(), Report> {
        // What is changed before the first frame was never on air, so the clocks stay as they are.
        if frame.number == 0 {
            self.shown = None;
        }
        self.follow(frame, frame.offline)
    }
}
