//! Whether loading shows on the projector. The scenes are one shader with a number changed, so that
//! every frame costs the same to draw and no cache has seen any of them.

use std::time::Duration;

use super::harness::{Harness, Projector, SIZE, STEP_SECONDS, milliseconds, shader};
use super::{Row, percentile};
use crate::engine::{Engine, FrameTime, Pacing, RenderMode, Retain, Settings};
use crate::report::{Notices, Report};
use crate::show::{AudioFrame, Command, Deck, SharedShow, Show};

const SCENES: usize = 20;
/// Of each scene, once it plays.
const FRAMES_PLAYED: usize = 5;

pub fn run(_: Duration) -> Result<Vec<Row>, Report> {
    let harness = Harness::new()?;
    let settings = Settings {
        size: SIZE,
        source: harness.library.source(),
        notices: Notices::default(),
        retain: Retain::Always,
        mode: RenderMode::Always,
    };
    let mut engine = Engine::new(harness.gpu.clone(), settings);
    engine.time_passes();
    engine.keep_pace(Pacing { period_seconds: STEP_SECONDS, full_size: SIZE });
    let show = SharedShow::new(Show::new(harness.library.get().catalog()));
    let (mut projector, silence) = (Projector::new(&harness.gpu), AudioFrame::default());
    let (mut frames, mut own_work, mut now) = (Vec::new(), Vec::new(), 0.0);
    for scene in 0..=SCENES {
        let path = harness.home.path().join(format!("{scene}.glsl"));
        let text = shader("march")?.replace(".01", &format!("{}", 0.01 + fastrand::f32() / 100.0));
        crate::files::write_atomically(&path, text.as_bytes())?;
        show.apply(&Command::load(Deck::A, path.to_string_lossy()))?;
        let mut played = 0;
        while played < FRAMES_PLAYED {
            now += STEP_SECONDS;
            let time = FrameTime { now, step: STEP_SECONDS, start: 0.0, date: [0.0; 4] };
            frames.push(milliseconds(|| {
                engine.frame(&show, &silence, time);
                projector.show(&engine, &show);
            }));
            own_work.push(f64::from(engine.stats().cpu_frame_ms));
            let show = show.lock();
            if let Some((_, report)) = &show.scene(Deck::A).failed {
                return Err(report.clone());
            }
            played += usize::from(show.scene(Deck::A).loading.is_none());
        }
        // Before the first scene there was nothing to draw.
        if scene == 0 {
            (frames, own_work) = Default::default();
        }
    }
    let [median, longest] = [0.5, 1.0].map(|share| percentile(&mut frames, share));
    Ok(vec![
        Row::new("median_frame", median, "ms"),
        Row::new("longest_frame", longest, "ms"),
        Row::new("longest_to_median", longest / median, "x").at_most(2.0),
        Row::new("longest_on_the_render_thread", percentile(&mut own_work, 1.0), "ms"),
    ])
}
