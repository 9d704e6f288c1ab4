//! An interpreter on its own thread, with limits on its memory and on the time of each call.

use std::cell::Cell;
use std::time::{Duration, Instant};

use crossbeam_channel::{Sender, bounded};
use rquickjs::{CatchResultExt, CaughtError, Coerced, Context, Ctx, Function, Object, Runtime};

use super::modules::Modules;
use crate::report::Report;

const MEMORY_BYTES: usize = 256 << 20;
const STACK_BYTES: usize = 1 << 20;
/// The interpreter asks whether to go on about once in this time. A longer gap counts as no more:
/// the thread was probably waiting for a busy processor, which is not the script's fault.
const LONGEST_STEP: Duration = Duration::from_millis(2);

#[derive(Clone, Copy)]
pub struct TimeLimit {
    /// Of the script's own work.
    work: Duration,
    /// On the clock, whatever it does.
    wait: Duration,
}

pub const LOADING: TimeLimit =
    TimeLimit { work: Duration::from_secs(3), wait: Duration::from_secs(30) };
pub const FRAME: TimeLimit =
    TimeLimit { work: Duration::from_millis(200), wait: Duration::from_secs(3) };

/// What is left of the running call's limit.
#[derive(Clone, Copy)]
struct Allowance {
    work: Duration,
    asked: Instant,
    deadline: Instant,
}

thread_local! {
    /// None once it is used up.
    static ALLOWANCE: Cell<Option<Allowance>> = const { Cell::new(None) };
}

fn is_out_of_time() -> bool {
    let now = Instant::now();
    ALLOWANCE.set(ALLOWANCE.get().filter(|left| now < left.deadline).and_then(|left| {
        let work = left.work.checked_sub((now - left.asked).min(LONGEST_STEP))?;
        Some(Allowance { work, asked: now, ..left })
    }));
    ALLOWANCE.get().is_none()
}

fn allow(limit: TimeLimit) {
    let asked = Instant::now();
    ALLOWANCE.set(Some(Allowance { work: limit.work, asked, deadline: asked + limit.wait }));
}

/// It gets the context, and the object that `host.js` evaluates to.
type Job = Box<dyn for<'js> FnOnce(&Ctx<'js>, &Object<'js>) + Send>;

/// Dropping it ends the thread, as soon as a running call has stopped.
pub struct Sandbox {
    jobs: Sender<Job>,
    modules: Modules,
}

impl Sandbox {
    pub fn new(modules: &Modules) -> Result<Self, Report> {
        let (jobs, queue) = bounded::<Job>(1);
        let imports = modules.clone();
        let serve = move || -> rquickjs::Result<()> {
            let runtime = Runtime::new()?;
            runtime.set_memory_limit(MEMORY_BYTES);
            runtime.set_max_stack_size(STACK_BYTES);
            runtime.set_interrupt_handler(Some(Box::new(is_out_of_time)));
            runtime.set_loader(imports.clone(), imports);
            allow(LOADING);
            Context::full(&runtime)?.with(|ctx| {
                let print = Function::new(ctx.clone(), |line: String| {
                    log::warn!("script: {}", line.escape_debug());
                })?;
                let host = ctx.eval::<Function<'_>, _>(include_str!("host.js"))?.call((print,))?;
                queue.iter().for_each(|job| job(&ctx, &host));
                Ok(())
            })
        };
        let thread = std::thread::Builder::new().name("script".into()).stack_size(8 * STACK_BYTES);
        thread.spawn(serve).map_err(|error| {
            Report::error("ERR_INTERNAL", format!("cannot start a thread for the script: {error}"))
        })?;
        Ok(Self { jobs, modules: modules.clone() })
    }

    /// Blocks until `call` is done, or past its limit.
    pub fn run<T: Send + 'static>(
        &self,
        limit: TimeLimit,
        call: impl for<'js> FnOnce(&Ctx<'js>, &Object<'js>) -> rquickjs::Result<T> + Send + 'static,
    ) -> Result<T, Report> {
        let too_slow = move || {
            let message = format!("the script is past its time limit of {:?} a call", limit.work);
            Report::error("ERR_SCRIPT_TIME", message)
                .hint("Look for a loop that never ends, or move the work into a shader.")
        };
        let (answer, answered) = bounded(1);
        let modules = self.modules.clone();
        let job: Job = Box::new(move |ctx, host| {
            allow(limit);
            let result = call(ctx, host).catch(ctx).map_err(|error| fault(&error));
            // Promises that the call left behind run on its time too.
            while !is_out_of_time() && ctx.drain_jobs().is_err() {}
            let result = match (result, ALLOWANCE.get()) {
                (Ok(value), Some(_)) => Ok(value),
                (Ok(_), None) => Err(modules.place("", too_slow())),
                (Err((_, stack)), None) => Err(modules.place(&stack, too_slow())),
                (Err((report, stack)), _) => {
                    Err(modules.take_refusal().unwrap_or_else(|| modules.place(&stack, report)))
                }
            };
            _ = answer.send(result);
        });
        let sent = self.jobs.try_send(job).ok();
        let answer = sent.and_then(|()| answered.recv_timeout(limit.wait).ok());
        answer.unwrap_or_else(|| Err(too_slow().in_file(self.modules.main())))
    }
}

/// The report, and the stack trace if there is one.
fn fault(error: &CaughtError<'_>) -> (Report, String) {
    let (message, stack) = match error {
        CaughtError::Exception(thrown) => {
            let name = thrown.get::<_, String>("name").unwrap_or_default();
            (format!("{name}: {}", thrown.message().unwrap_or_default()), thrown.stack())
        }
        // With no memory left for an error object, the interpreter throws null.
        CaughtError::Value(value) if value.is_null() => ("out of memory".to_owned(), None),
        CaughtError::Value(value) => {
            (value.get::<Coerced<String>>().map(|text| text.0).unwrap_or_default(), None)
        }
        CaughtError::Error(rquickjs::Error::WouldBlock) => {
            ("it awaits something that never comes".to_owned(), None)
        }
        CaughtError::Error(other) => (other.to_string(), None),
    };
    let report = if message.ends_with("out of memory") {
        let message = format!("the script is past its memory limit of {} MiB", MEMORY_BYTES >> 20);
        Report::error("ERR_SCRIPT_MEMORY", message).hint("Keep less from frame to frame.")
    } else {
        let message: String = message.chars().filter(|c| !c.is_control()).take(400).collect();
        Report::error("ERR_SCRIPT", format!("the script failed: {message}"))
            .hint("Correct it there.")
    };
    (report, stack.unwrap_or_default())
}
