//! What the engine adds to the cost of the shaders that it plays.

use std::sync::Arc;
use std::time::Duration;

use indexmap::IndexMap;

use super::stand::{Projector, STEP_SECONDS, Stand, milliseconds, race};
use super::{Row, percentile};
use crate::audio::{Offline, Source};
use crate::engine::{Previews, Studio};
use crate::report::{Notices, Report};
use crate::show::preset::PresetCommand;
use crate::show::{AudioFrame, Command, Rack, mix};
use crate::store;

const POST_EFFECTS: [&str; 9] =
    ["bloom", "exposure", "fxaa", "aberration", "grade", "lut", "grain", "scanlines", "vignette"];
/// It is linear, so the tone map runs too.
const LINEAR_SCENE: [(&str, &str); 2] = [
    ("scene.yaml", "version: 1\nname: Scene\nhints: { linear: true }"),
    ("scene.wgsl", "fn scene(uv: vec2f) -> vec3f { return 2.0 * vec3f(uv, uv.x * uv.y); }"),
];

pub fn decks(length: Duration) -> Result<Vec<Row>, Report> {
    let stand = Stand::new()?;
    let mid_fade = || {
        let studio = stand.studio(&["march", "light"])?;
        studio.apply(&Command::set(mix::CROSSFADE, 0.5)).map(|()| studio)
    };
    let mut previewing = stand.studio(&["march", "march"])?;
    previewing.engine.show_previews(Arc::new(Previews::new(&stand.gpu)));
    let [march, light, alone, fading, previewing] = race(
        length,
        [
            &mut stand.bare("march")?,
            &mut stand.bare("light")?,
            &mut stand.projected(stand.studio(&["march"])?),
            &mut stand.projected(mid_fade()?),
            &mut stand.projected(previewing),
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
    Ok(rows.into_iter().chain(profile(&stand, mid_fade()?)).collect())
}

pub fn post_effects(length: Duration) -> Result<Vec<Row>, Report> {
    let stand = Stand::new()?;
    for (name, text) in LINEAR_SCENE {
        crate::files::write_atomically(&stand.home.path().join(name), text.as_bytes())?;
    }
    let scene = stand.home.path().to_string_lossy();
    let with_effects = || -> Result<Studio, Report> {
        let mut studio = stand.studio(&[&scene])?;
        for effect in POST_EFFECTS {
            studio.apply(&Command::AddEffect { rack: Rack::Master, content: effect.into() })?;
        }
        studio.settle().map(|()| studio)
    };
    let mut apart = with_effects()?;
    apart.engine.never_fuse();
    let [fused, apart] =
        race(length, [&mut stand.projected(with_effects()?), &mut stand.projected(apart)]);
    let rows = [
        Row::new("one_pass_each", apart, "ms"),
        Row::new("fused", fused, "ms"),
        Row::new("fused_to_one_pass_each", fused / apart, "x").at_most(0.6),
    ];
    Ok(rows.into_iter().chain(profile(&stand, with_effects()?)).collect())
}

/// The median GPU time of each scene and effect in a frame, and of presenting it.
fn profile(stand: &Stand, mut studio: Studio) -> Vec<Row> {
    const FRAMES: u32 = 12;
    studio.engine.time_passes();
    let (mut projector, mut times) =
        (Projector::new(&stand.gpu), IndexMap::<String, Vec<f64>>::new());
    for frame in 0..FRAMES {
        studio.draw(&AudioFrame::default(), f64::from(frame) * STEP_SECONDS, STEP_SECONDS);
        _ = stand.gpu.device.poll(wgpu::PollType::wait_indefinitely());
        let mut sums = IndexMap::<&str, f64>::new();
        for pass in studio.engine.pass_times() {
            let owner = pass.name.split(':').next().unwrap_or_default();
            *sums.entry(owner).or_default() += f64::from(pass.milliseconds);
        }
        sums.insert("present", milliseconds(|| projector.show(&studio.engine, &studio.show)));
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
    let stand = Stand::new()?;
    let mut studio = stand.studio(&[])?;
    let bank = store::Shelf::new(&stand.library.get().home).read(&Notices::default());
    let recall = store::recall_command("default", &bank)?;
    studio.show.lock().add_standard_effects();
    studio.apply(&PresetCommand::Bank(Box::new(bank)).into())?;
    studio.apply(&recall)?;
    studio.engine.show_previews(Arc::new(Previews::new(&stand.gpu)));
    let (mut music, mut times) = (Offline::open(&Source::Demo)?, Vec::new());
    race(
        length,
        [&mut || {
            let seconds = times.len() as f64 * STEP_SECONDS;
            studio.draw(music.frame_at(seconds), seconds, STEP_SECONDS);
            times.push(f64::from(studio.engine.stats().cpu_frame_ms));
            _ = stand.gpu.device.poll(wgpu::PollType::wait_indefinitely());
        }],
    );
    Ok(vec![Row::new("cpu_a_frame", percentile(&mut times, 0.5), "ms").at_most(1.0)])
}
