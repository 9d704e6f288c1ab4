//! The stages of one load: read and translate, try, rehearse, compile, measure, upload and start.
//! None can be interrupted from outside, so the load looks between them whether it is still wanted.

use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::loader::LoadRequest;
use super::threads::{POLL_PERIOD, on_deep_stack};
use crate::engine::Retain;
use crate::engine::player::Player;
use crate::files::Reads;
use crate::gpu::{Gpu, Instance};
use crate::graph::{GraphSource, Plan};
use crate::platform::priority;
use crate::report::{Notices, Report};
use crate::show::{Clip, Role};

const TRIAL_LIMIT: Duration = Duration::from_secs(60);

/// Gives a process that compiles the clip and ends, with success if it could. It must also end when
/// its standard input closes.
pub type TrialCommand = dyn Fn(Role, &Clip) -> Option<Command> + Send + Sync;

#[derive(Clone)]
pub struct Stages {
    pub source: Arc<GraphSource>,
    pub notices: Notices,
    pub retain: Retain,
    pub trial: Option<Arc<TrialCommand>>,
}

impl Stages {
    pub fn run(
        &self,
        request: &LoadRequest,
        abandoned: &AtomicBool,
    ) -> (Result<Player, Report>, Reads) {
        let early = || {
            Reads::record(|| {
                Report::catch("loading", || self.off_the_device(request, abandoned)).flatten()
            })
        };
        // A script's or a clip's threads would inherit the priority, so only this part gives way.
        let in_background = || {
            priority::give_way();
            early()
        };
        let (plan, reads) =
            request.mid_show.then(|| on_deep_stack(in_background)).flatten().unwrap_or_else(early);
        let late = |plan| {
            Report::catch("loading", || self.on_the_device(request, plan, abandoned)).flatten()
        };
        (plan.and_then(late), reads)
    }

    fn off_the_device(
        &self,
        request: &LoadRequest,
        abandoned: &AtomicBool,
    ) -> Result<Arc<Plan>, Report> {
        let plan = match &request.plan {
            Some(plan) => plan.clone(),
            None => {
                let Clip { content, values } = &request.clip;
                let plan = Plan::new((self.source)(request.role, content, values)?)?;
                go_on(abandoned)?;
                let tell =
                    |notice: &Report| self.notices.post(notice.clone().in_file(&plan.graph.file));
                plan.graph.notices.iter().for_each(tell);
                let trial = self.trial.as_ref().filter(|_| plan.graph.has_large_shader());
                if let Some(command) = trial.and_then(|trial| trial(request.role, &request.clip)) {
                    try_in_process(command, TRIAL_LIMIT, abandoned)
                        .map_err(|own| own.in_file(&plan.graph.file))?;
                }
                Arc::new(plan.cleaning_its_output())
            }
        };
        if request.mid_show {
            let inputs = Player::first_inputs(&plan, request.quality, &request.clip.values);
            request.gpu.rehearse(|spare| {
                let mut instance = Instance::compile(spare, plan.clone(), &inputs).ok()?;
                instance.warm_up(spare, &inputs, request.measure_at?).ok()
            });
        }
        Ok(plan)
    }

    fn on_the_device(
        &self,
        request: &LoadRequest,
        plan: Arc<Plan>,
        abandoned: &AtomicBool,
    ) -> Result<Player, Report> {
        let LoadRequest { gpu, clip: Clip { values, .. }, size, .. } = request;
        go_on(abandoned)?;
        let inputs = Player::first_inputs(&plan, request.quality, values);
        let mut instance = Instance::compile(gpu, plan, &inputs)?;
        go_on(abandoned)?;
        // What cannot be drawn at that size fails in a frame, where it is reported.
        let cost = request.measure_at.and_then(|size| instance.measure(gpu, &inputs, size).ok());
        go_on(abandoned)?;
        let mut player = Player::prepare(gpu, instance, inputs, *size, values, &self.notices)?;
        player.cost = cost.unwrap_or(player.cost);
        if !request.offline {
            player.detach_script(*size)?;
        }
        if self.retain == Retain::Never {
            player.instance.release_sources(gpu);
        }
        Ok(player)
    }
}

/// The work of a trial: it has the driver compile all that a load would. It blocks.
pub fn compile_alone(
    gpu: &Gpu,
    source: &GraphSource,
    role: Role,
    clip: &Clip,
) -> Result<(), Report> {
    let compile = || {
        let plan = Plan::new(source(role, &clip.content, &clip.values)?)?.cleaning_its_output();
        let inputs = Player::first_inputs(&plan, 1.0, &clip.values);
        Instance::compile(gpu, plan.into(), &inputs).map(drop)
    };
    on_deep_stack(compile)
        .unwrap_or_else(|| Err(Report::error("ERR_INTERNAL", "the compile panicked")))
}

fn go_on(abandoned: &AtomicBool) -> Result<(), Report> {
    match abandoned.load(Relaxed) {
        true => Err(Report::notice("LOAD_ABANDONED", "it is no longer wanted")),
        false => Ok(()),
    }
}

/// A driver that has begun a compile cannot be stopped, but a process can. One that succeeds leaves
/// its work in the driver's cache.
fn try_in_process(
    mut command: Command,
    limit: Duration,
    abandoned: &AtomicBool,
) -> Result<(), Report> {
    let started = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn();
    let Ok(mut process) = started else { return Ok(()) };
    let began = Instant::now();
    while matches!(process.try_wait(), Ok(None))
        && began.elapsed() < limit
        && !abandoned.load(Relaxed)
    {
        std::thread::sleep(POLL_PERIOD);
    }
    let status = process.try_wait().ok().flatten();
    _ = process.kill();
    _ = process.wait();
    go_on(abandoned)?;
    let message = match status.map(|status| status.code()) {
        // With 1 it has a plain fault, which the load itself will find and report.
        Some(Some(0 | 1)) => return Ok(()),
        Some(_) => "the graphics driver crashed while compiling it".to_owned(),
        None => format!("the graphics driver takes over {} seconds to compile it", limit.as_secs()),
    };
    Err(Report::error("ERR_LOAD_TIME", message).hint(
        "Call its largest functions from fewer places, or in a loop: each call becomes a copy.",
    ))
}

#[cfg(test)]
#[cfg(unix)]
mod tests {
    use super::*;

    #[test]
    fn a_trial_that_crashes_or_never_ends_fails_the_load() {
        let outcome = |script: &str, limit, abandoned| {
            let mut command = Command::new("sh");
            command.args(["-c", script]);
            let tried = try_in_process(command, limit, &AtomicBool::new(abandoned));
            tried.map_or_else(|report| report.to_string(), |()| "passed".into())
        };
        assert_eq!(outcome("exit 0", TRIAL_LIMIT, false), "passed");
        assert!(outcome("kill -SEGV $$", TRIAL_LIMIT, false).contains("crashed"));
        assert!(outcome("exec sleep 600", POLL_PERIOD, false).contains("takes over"));
        assert!(outcome("exec sleep 600", Duration::MAX, true).contains("no longer wanted"));
    }
}
