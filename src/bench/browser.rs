//! The same shaders through `render`'s engine and through Chromium's WebGL, on the same driver.

use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use super::harness::{Harness, SIZE, STEP_SECONDS, milliseconds, shader};
use super::{Row, broke, percentile};
use crate::report::Report;
use crate::show::AudioFrame;

const PAGE: &str = include_str!("../../shaders/bench/webgl.html");
/// `gl-egl` puts the browser on the system's driver, and the rest keep it off the network.
const FLAGS: &str = "--headless --enable-gpu --use-angle=gl-egl --ignore-gpu-blocklist --disable-quic \
    --no-first-run --disable-background-networking --disable-component-update --disable-sync --dump-dom";
const ROUNDS: u32 = 3;

pub fn run(length: Duration) -> Result<Vec<Row>, Report> {
    let (harness, silence) = (Harness::new()?, AudioFrame::default());
    let mut rows = Vec::new();
    for (id, goal) in [("march", 1.05), ("light", 1.25)] {
        let mut renderer = harness.renderer(&[id])?;
        let mut ours = |frames: u32| {
            let took = milliseconds(|| {
                (0..frames).for_each(|n| {
                    renderer.draw(&silence, f64::from(n) * STEP_SECONDS, STEP_SECONDS)
                });
                _ = harness.gpu.device.poll(wgpu::PollType::wait_indefinitely());
            });
            took / f64::from(frames)
        };
        let turn_ms = length.as_secs_f64() * 1000.0 / f64::from(4 * ROUNDS);
        let frames = ((turn_ms / ours(4)) as u32).clamp(4, 1000);
        let mut times = [Vec::new(), Vec::new()];
        for _ in 0..ROUNDS {
            let Some(theirs) = in_browser(id, frames, harness.home.path())? else {
                log::warn!("There is no `chromium` on the PATH to compare with.");
                return Ok(Vec::new());
            };
            times[0].push(ours(frames));
            times[1].push(theirs);
        }
        let [ours, theirs] = times.map(|mut times| percentile(&mut times, 0.5));
        rows.push(Row::new(format!("{id}_in_chromium"), theirs, "ms"));
        rows.push(Row::new(format!("{id}_in_render"), ours, "ms"));
        rows.push(Row::new(format!("{id}_to_chromium"), ours / theirs, "x").at_most(goal));
    }
    Ok(rows)
}

/// Milliseconds a frame. None if there is no browser.
fn in_browser(id: &str, frames: u32, folder: &Path) -> Result<Option<f64>, Report> {
    let job = serde_json::json!({ "shader": shader(id)?, "size": SIZE, "frames": frames });
    let page = folder.join("page.html");
    std::fs::write(&page, PAGE.replace("JOB", &job.to_string())).map_err(broke)?;
    let mut browser = Command::new("chromium");
    browser.args(FLAGS.split_whitespace()).stdin(Stdio::null());
    #[cfg(unix)]
    if page.metadata().is_ok_and(|own| std::os::unix::fs::MetadataExt::uid(&own) == 0) {
        // It does not start as root otherwise.
        browser.arg("--no-sandbox");
    }
    let profile = format!("--user-data-dir={}", folder.join("profile").display());
    let output = match browser.arg(profile).arg(page).output() {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        output => output.map_err(broke)?,
    };
    let text = String::from_utf8_lossy(&output.stdout);
    let answer =
        text.split_once("<title>").and_then(|(_, rest)| rest.split_once('<')?.0.parse().ok());
    answer.map(Some).ok_or_else(|| broke("Chromium could not draw with WebGL"))
}
