//! Draws one output, for a screen or a file alike.

use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender};

use super::layout::{Guides, Layout, Sources};
use super::present::Presenter;
use super::slices::{Baker, WarpMap};
use super::venue::{Bounds, Output, Slice};
use crate::gpu::{Gpu, Image, ImageSpec, Recorder};
use crate::report::{Notices, Report};
use crate::show::output_settings::OutputSettings;

/// A layout, on a screen of a size.
type Request = (Layout, [u32; 2]);

pub struct OutputRenderer {
    presenter: Presenter,
    /// What is drawn: the settings, with a map unless the layout is plain. Until there is one, black.
    shown: Option<(OutputSettings, Option<WarpMap>)>,
    wanted: Option<Request>,
    /// Started by the first layout that needs a map.
    baker: Option<BakerThread>,
}

struct BakerThread {
    requests: Sender<Request>,
    maps: Receiver<(OutputSettings, WarpMap)>,
}

impl OutputRenderer {
    /// Compiles.
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        Self { presenter: Presenter::new(gpu, format), shown: None, wanted: None, baker: None }
    }

    /// As [`Self::new`], while a show is being drawn.
    pub fn on_air(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        gpu.rehearse(|spare| {
            Self::new(spare, format);
            spare.wait_aside();
        });
        Self::new(gpu, format)
    }

    fn format(&self) -> wgpu::TextureFormat {
        self.presenter.format
    }

    /// Blocks until `layout` is what it draws.
    pub fn prepare(
        &mut self,
        gpu: &Gpu,
        layout: &Layout,
        size: [u32; 2],
        notices: &Notices,
    ) -> Result<(), Report> {
        let map = (!layout.is_plain(size) || layout.guides != Guides::default()).then(|| {
            let mut baker = Baker::new(gpu, self.format(), &self.presenter.layout, notices.clone());
            bake(&mut baker, gpu, layout, size)
        });
        self.shown = Some((layout.settings, map.transpose()?));
        Ok(())
    }

    /// Never blocks: until a new layout is baked, the last one is drawn. Returns whether what it
    /// draws has changed.
    pub fn follow(
        &mut self,
        gpu: &Arc<Gpu>,
        layout: &Layout,
        size: [u32; 2],
        notices: &Notices,
    ) -> bool {
        let is_new = self.wanted.as_ref().is_none_or(|own| (&own.0, own.1) != (layout, size));
        if is_new {
            self.wanted = Some((layout.clone(), size));
        }
        let baked = self.baker.as_ref().and_then(|baker| baker.maps.try_iter().last());
        let (has_guides, has_map) =
            (layout.guides != Guides::default(), matches!(self.shown, Some((_, Some(_)))));
        // The picture does not wait for the guides that go over it.
        if layout.is_plain(size) && !(has_guides && has_map) {
            self.shown = Some((layout.settings, None));
            if !has_guides {
                return is_new;
            }
        }
        if is_new {
            let start = || BakerThread::start(gpu.clone(), &self.presenter, notices.clone());
            _ = self.baker.get_or_insert_with(start).requests.send((layout.clone(), size));
        }
        baked.map(|(settings, map)| self.shown = Some((settings, Some(map)))).is_some()
    }

    /// Whether it has something to draw.
    pub fn is_ready(&self) -> bool {
        self.shown.is_some()
    }

    pub fn draw(
        &mut self,
        recorder: &mut Recorder<'_>,
        sources: &Sources<'_>,
        screen: &wgpu::TextureView,
    ) {
        let picture = (sources.canvas, sources.brightness);
        match &self.shown {
            Some((settings, None)) => self.presenter.draw(recorder, picture, settings, screen),
            Some((settings, Some(map))) => {
                self.presenter.send(recorder.gpu, picture, settings, screen);
                map.draw(recorder, sources, &self.presenter.group, screen);
            }
            None => self.presenter.clear(recorder, screen),
        }
    }
}

fn bake(baker: &mut Baker, gpu: &Gpu, layout: &Layout, size: [u32; 2]) -> Result<WarpMap, Report> {
    let baked = gpu.checked(|| baker.bake(gpu, layout, size)).flatten();
    baked.map_err(|report| report.within(&format!("output `{}`", layout.output.name), None))
}

impl BakerThread {
    /// The thread ends with it.
    fn start(gpu: Arc<Gpu>, presenter: &Presenter, notices: Notices) -> Self {
        let (requests, inbox) = crossbeam_channel::unbounded::<Request>();
        let (outbox, maps) = crossbeam_channel::bounded(1);
        let (format, levels, own_notices) =
            (presenter.format, presenter.layout.clone(), notices.clone());
        let serve = move || {
            let mut baker = None;
            while let Ok(oldest) = inbox.recv() {
                let baker = baker.get_or_insert_with(|| {
                    gpu.rehearse(|spare| draw_once(spare, format, &oldest.0));
                    Baker::new(&gpu, format, &levels, notices.clone())
                });
                let (layout, size) = inbox.try_iter().last().unwrap_or(oldest);
                let baked = bake(baker, &gpu, &layout, size);
                // One at a time, so that a drag cannot fill the queue that the frames use.
                gpu.wait_aside();
                match baked {
                    Ok(map) => _ = outbox.send((layout.settings, map)),
                    Err(_) if gpu.is_lost() => {}
                    Err(report) => notices.post(report),
                }
            }
        };
        let serve = move || _ = Report::catch("baking a warp map", serve);
        if let Err(error) = std::thread::Builder::new().name("warp map".into()).spawn(serve) {
            let report = Report::error("ERR_INTERNAL", format!("cannot draw slices: {error}"));
            own_notices.post(report.hint("Close other programs, and start Lumadeck again."));
        }
        Self { requests, maps }
    }
}

/// Draws with every pipeline of the slices.
fn draw_once(gpu: &Gpu, format: wgpu::TextureFormat, like: &Layout) {
    const SIZE: [u32; 2] = [16; 2];
    let mut slices =
        [SIZE, SIZE, [2; 2]].map(|to| Slice::new("-", Bounds::sized(SIZE), Bounds::sized(to)));
    slices[0].blend.left = 1.0;
    let layout = Layout {
        output: Arc::new(Output { slices: slices.into(), ..Output::default() }),
        settings: like.settings,
        canvas: SIZE,
        guides: Guides { names: true, ..Guides::default() },
    };
    let mut renderer = OutputRenderer::new(gpu, format);
    for test_card in [true, false] {
        let layout =
            Layout { settings: OutputSettings { test_card, ..like.settings }, ..layout.clone() };
        _ = renderer.prepare(gpu, &layout, SIZE, &Notices::default());
        let [canvas, screen] = [ImageSpec::picture(SIZE), ImageSpec::flat(format, SIZE)]
            .map(|spec| Image::new(gpu, "warm-up", spec));
        let sources = Sources { canvas: &canvas, brightness: 1.0, channels: Default::default() };
        let mut recorder = Recorder::new(gpu, None);
        renderer.draw(&mut recorder, &sources, &screen.view);
        gpu.wait(recorder.submit());
    }
}
