//! What the engine adds to the cost of the shaders that it plays.

use std::sync::Arc;
use std::time::Duration;

use indexmap::IndexMap;

use super::harness::{Harness, Projector, STEP_SECONDS, milliseconds, race};
use super::{Row, percentile};
use crate::audio::{Offline, Source};
use crate::engine::{OfflineRenderer, Previews};
use crate::report::{Notices, Report};
use crate::show::preset::PresetCommand;
use crate::show::{AudioFrame, Command, LayerId, LayerParam, Rack, mix};
use crate::store;

const POST_EFFECTS: [&str; 9] =
    ["bloom", "exposure", "fxaa", "aberration", "grade", "lut", "grain", "scanlines", "vignette"];
/// It is linear, so the tone map runs too.
const LINEAR_SCENE: [(&str, &str); 2] = [
    ("scene.yaml", "version: 1\nname: Scene\nhints: { linear: true }"),
    ("scene.wgsl", "fn scene(uv: vec2f) -> vec3f { return 2.0 * vec3f(uv, uv.x * uv.y); }"),
];

pub fn decks(length: Duration) -> Result<Vec<Row>, Report> {
    let harness = Harness::new()?;
    let mid_fade = || {
        let renderer = harness.renderer(&["march", "light"])?;
        renderer.apply(&Command::set(mix::CROSSFADE, 0.5)).map(|()| renderer)
    };
    let mut previewing = harness.renderer(&["march", "march"])?;
    previewing.engine.show_previews(Arc::new(Previews::new(&harness.gpu)));
    let [march, light, alone, fading, previewing] = race(
        length,
        [
            &mut harness.bare("march")?,
            &mut harness.bare("light")?,
            &mut harness.projected(harness.renderer(&["march"])?),
            &mut harness.projected(mid_fade()?),
            &mut harness.projected(previewing),
        ],
    );
    let rows = [
        Row::new("bare_march", march, "ms"),
        Row::new("bare_light", light, "ms"),
        Row::new("one_deck", alone, "ms"),
        Row::new("one_deck_to_bare", alone / march, "x").at_most(1.1),
        Row::new("mid_fade", fading, "ms"),
        Row::new("mid_fade_to_both_bare", fading / (march + light), "x").at_most(1.15),
        Row::new("previewing", previewing, "ms"),
        Row::new("previewing_to_one_deck", previewing / alone, "x").at_most(1.15),
    ];
    Ok(rows.into_iter().chain(profile(&harness, mid_fade()?)).collect())
}

pub fn layers(length: Duration) -> Result<Vec<Row>, Report> {
    let harness = Harness::new()?;
    // Each is a scene, its opacity and its scale. The previews are drawn, as in a live show.
    let over_deck = |layers: &[(&str, f32, f32)]| -> Result<_, Report> {
        let mut renderer = harness.renderer(&["light"])?;
        renderer.engine.show_previews(Arc::new(Previews::new(&harness.gpu)));
        for (layer, &(scene, opacity, scale)) in LayerId::ALL.into_iter().zip(layers) {
            renderer.apply(&Command::load(layer, scene))?;
            renderer.apply(&Command::set(layer.param(LayerParam::Opacity), opacity))?;
            renderer.apply(&Command::set(layer.param(LayerParam::Scale), scale))?;
        }
        renderer.settle().map(|()| harness.projected(renderer))
    };
    let mut eight = [("march", 1.0, 1.0); 8];
    eight[7].0 = "light";
    let [deck, one, eight, translucent, small] = race(
        length,
        [
            &mut over_deck(&[])?,
            &mut over_deck(&eight[7..])?,
            &mut over_deck(&eight)?,
            &mut over_deck(&[("light", 0.5, 1.0)])?,
            &mut over_deck(&[("light", 0.5, 0.25)])?,
        ],
    );
    Ok(vec![
        Row::new("deck_alone", deck, "ms"),
        Row::new("top_layer_alone", one, "ms"),
        Row::new("eight_opaque", eight, "ms"),
        Row::new("eight_opaque_to_top_alone", eight / one, "x").at_most(1.15),
        Row::new("one_translucent", translucent, "ms"),
        Row::new("one_translucent_to_deck", translucent / deck, "x"),
        Row::new("one_at_quarter_size", small, "ms"),
        Row::new("one_at_quarter_size_to_deck", small / deck, "x"),
    ])
}

pub fn post_effects(length: Duration) -> Result<Vec<Row>, Report> {
    let harness = Harness::new()?;
    for (name, text) in LINEAR_SCENE {
        crate::files::write_atomically(&harness.home.path().join(name), text.as_bytes())?;
    }
    let scene = harness.home.path().to_string_lossy();
    let with_effects = || -> Result<OfflineRenderer, Report> {
        let mut renderer = harness.renderer(&[&scene])?;
        for effect in POST_EFFECTS {
            renderer.apply(&Command::AddEffect { rack: Rack::Master, content: effect.into() })?;
        }
        renderer.settle().map(|()| renderer)
    };
    let mut apart = with_effects()?;
    apart.engine.never_fuse();
    let [fused, apart] =
        race(length, [&mut harness.projected(with_effects()?), &mut harness.projected(apart)]);
    let rows = [
        Row::new("one_pass_each", apart, "ms"),
        Row::new("fused", fused, "ms"),
        Row::new("fused_to_one_pass_each", fused / apart, "x").at_most(0.6),
    ];
    Ok(rows.into_iter().chain(profile(&harness, with_effects()?)).collect())
}

/// The median GPU time of each scene and effect in a frame, and of presenting it.
fn profile(harness: &Harness, mut renderer: OfflineRenderer) -> Vec<Row> {
    const FRAMES: u32 = 12;
    renderer.engine.time_passes();
    let (mut projector, mut times) =
        (Projector::new(&harness.gpu), IndexMap::<String, Vec<f64>>::new());
    for frame in 0..FRAMES {
        renderer.draw(&AudioFrame::default(), f64::from(frame) * STEP_SECONDS, STEP_SECONDS);
        _ = harness.gpu.device.poll(wgpu::PollType::wait_indefinitely());
        let mut sums = IndexMap::<&str, f64>::new();
        for pass in renderer.engine.pass_times() {
            let owner = pass.name.split(':').next().unwrap_or_default();
            *sums.entry(owner).or_default() += f64::from(pass.milliseconds);
        }
        sums.insert("present", milliseconds(|| projector.show(&renderer.engine, &renderer.show)));
        for (name, took) in sums {
            times.entry(name.to_owned()).or_default().push(took);
        }
    }
    let row = |(name, mut times): (String, Vec<f64>)| {
        Row::new(format!("pass/{name}"), percentile(&mut times, 0.5), "ms")
    };
    times.into_iter().map(row).collect()
}

/// Of the default show, from the start of a frame to its submission.
pub fn render_thread(length: Duration) -> Result<Vec<Row>, Report> {
    let harness = Harness::new()?;
    let mut renderer = harness.renderer(&[])?;
    let bank = store::PresetFiles::new(&harness.library.get().home).read(&Notices::default());
    let recall = store::recall_command("default", &bank)?;
    renderer.show.lock().add_standard_effects();
    renderer.apply(&PresetCommand::Bank(Box::new(bank)).into())?;
    renderer.apply(&recall)?;
    renderer.engine.show_previews(Arc::new(Previews::new(&harness.gpu)));
    let (mut music, mut times) = (Offline::open(&Source::Demo)?, Vec::new());
    race(
        length,
        [&mut || {
            let seconds = times.len() as f64 * STEP_SECONDS;
            renderer.draw(music.frame_at(seconds), seconds, STEP_SECONDS);
            times.push(f64::from(renderer.engine.stats().cpu_frame_ms));
            _ = harness.gpu.device.poll(wgpu::PollType::wait_indefinitely());
        }],
    );
    Ok(vec![Row::new("cpu_a_frame", percentile(&mut times, 0.5), "ms").at_most(1.0)])
}
