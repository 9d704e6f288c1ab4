//! A text control as a texture: its lines, centred, and as large as fits.

use std::sync::Arc;

use vello_common::kurbo::{Affine, BezPath, Shape};

use super::fonts::Fonts;
use super::layout::{Wrap, lay_out};
use super::shape::shape;
use super::worker::Worker;
use crate::graph::{Graph, HookFrame, Hooks};
use crate::media::typeface::{self, Line};
use crate::report::Report;

/// From one baseline to the next, and the clear margin, in letter heights.
const LINE_PITCH: f64 = 1.55;
const MARGIN: f64 = 0.1;
/// Outlines are read at this size, so that no rounding shows.
const WORKING_SCALE: f32 = 1000.0;

#[derive(Clone)]
pub struct TextTexture {
    /// Of an RGBA texture of the graph.
    pub name: String,
    pub size: [u16; 2],
    /// By index in the manifest.
    pub control: usize,
    pub weight: u16,
}

impl TextTexture {
    pub fn add_to(self, graph: &mut Graph, fonts: Fonts) {
        let fonts = Arc::new(fonts);
        graph.add_stateless_hooks(move || {
            let (texture, fonts) = (self.clone(), fonts.clone());
            let worker = Worker::start(move |text: Arc<str>| texture.paint(&fonts, &text))?;
            Ok(Box::new(TextureHooks { texture: self.clone(), worker }))
        });
    }

    /// White, with the letters in alpha, from the bottom row up.
    fn paint(&self, fonts: &Fonts, text: &str) -> Vec<u8> {
        let lines = lay_out(&shape(fonts, text, self.weight), Wrap::At(f32::INFINITY), 0.0);
        let mut outline = BezPath::new();
        for (number, line) in (0..).zip(lines) {
            for (key, [x, y]) in line.glyphs {
                let origin = (
                    f64::from(x - 0.5 * line.width),
                    f64::from(y) - f64::from(number) * LINE_PITCH,
                );
                let place =
                    Affine::translate(origin) * Affine::scale(f64::from(WORKING_SCALE).recip());
                outline.extend(place * fonts.outline(key, WORKING_SCALE));
            }
        }
        let (bounds, [width, height]) =
            (outline.bounding_box().inflate(MARGIN, MARGIN), self.size.map(f64::from));
        let place = Affine::translate((0.5 * width, 0.5 * height))
            * Affine::scale((width / bounds.width()).min(height / bounds.height()))
            * Affine::translate(-bounds.center().to_vec2());
        typeface::paint(&Line { outline, ..Line::default() }, place, self.size).into_raw()
    }
}

struct TextureHooks {
    texture: TextTexture,
    worker: Worker<Arc<str>, Vec<u8>>,
}

impl TextureHooks {
    fn follow(&mut self, frame: &mut HookFrame<'_>, wait: bool) -> Result<(), Report> {
        let Self { texture, worker } = self;
        worker.poll(&frame.text(texture.control), wait, |pixels| {
            frame.write_texture(&texture.name, &pixels)
        })
    }
}

impl Hooks for TextureHooks {
    fn init(&mut self, frame: &mut HookFrame<'_>) -> Result<(), Report> {
        self.follow(frame, true)
    }

    fn update(&mut self, frame: &mut HookFrame<'_>) -> Result<(), Report> {
        self.follow(frame, frame.offline)
    }
}
