//! The canvas kind: a script draws with the Canvas 2D calls. `docs/canvas.md` is the reference.
//!
//! Vello's rasteriser turns each path into strips: exact coverage along its edges, and solid runs
//! between them. That work grows with a shape's outline, not its area. One GPU pass then paints and
//! blends all of a frame's strips onto a surface that persists. Unlike triangles, strips never
//! overlap within a shape and need no multisampling.

mod binding;
mod drawing;
mod images;
mod painter;
mod path;

use std::sync::Arc;

use parking_lot::Mutex;

use painter::Painter;

use super::builder::Builder;
use super::definition::PassDef;
use super::kind::{PICTURE, Passes, fullscreen};
use crate::files::KeyPath;
use crate::graph::{HookFrame, Hooks, Resize};
use crate::media::typeface::Typeface;
use crate::report::Report;
use crate::script::Script;

const SCRIPT: &str = "scene.js";
const PASS: &str = "canvas_draw";

/// The script's hooks, and the painter that it draws with from its own thread.
struct Canvas {
    script: Box<dyn Hooks>,
    painter: Arc<Mutex<Painter>>,
}

impl Hooks for Canvas {
    fn init(&mut self, frame: &mut HookFrame<'_>) -> Result<(), Report> {
        self.painter.lock().resize(frame.size);
        self.script.init(frame)
    }

    fn update(&mut self, frame: &mut HookFrame<'_>) -> Result<(), Report> {
        self.painter.lock().resize(frame.size);
        self.script.update(frame)?;
        self.painter.lock().drawing.flush(frame)?;
        frame.run_once(PASS)
    }

    fn destroy(&mut self) -> Result<(), Report> {
        self.script.destroy()
    }
}

impl Builder<'_> {
    pub(super) fn read_canvas(&mut self) -> Result<Passes, Report> {
        let path = KeyPath::top().key("kind");
        let script = match self.script.take() {
            Some(script) => script,
            None => Script::read(&self.file(&path, SCRIPT)?, &self.context.root)?,
        };
        let mut fonts = self.folder.entries();
        fonts.retain(|file| Typeface::EXTENSIONS.contains(&&*file.extension()));
        let faces =
            Typeface::built_in().into_iter().map(Ok).chain(fonts.iter().map(Typeface::read));
        let faces: Arc<[Typeface]> = faces.collect::<Result<_, _>>()?;
        let (images, mut passes) = self.offer_images();
        self.graph.has_script = true;
        self.graph.add_hooks(move || {
            let painter = Arc::new(Mutex::new(Painter::new(faces.clone())));
            let (shared, images) = (painter.clone(), images.clone());
            let script =
                script.start(Box::new(move |ctx| binding::install(ctx, &shared, &images)))?;
            Ok(Box::new(Canvas { script, painter }))
        });

        for (name, element, bytes, room) in drawing::STORES {
            self.add_buffer(name, element, room as u64).stride = Some(bytes as u32);
        }
        if let Some(surface) = self.graph.textures.iter_mut().find(|spec| spec.name == PICTURE) {
            surface.persistent = Some(Resize::Stretch);
        }
        self.offer(include_str!("../../../../shaders/canvas.wgsl"));
        // It runs only when the hooks ask, so that after a fault the picture stays as it was.
        passes.push((path, PassDef { when: false.into(), ..fullscreen(PASS, PICTURE) }));
        Ok(passes)
    }
}
