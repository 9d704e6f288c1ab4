//! The threads that read, translate, compile and upload, so that the render thread never does.
//!
//! Two workers take requests, so one slow shader does not hold up the other deck, and one that is no
//! longer wanted is left behind. A third thread drains the destruction queue and, in a live show, asks again for what was saved or what failed.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};
use parking_lot::{Condvar, Mutex, MutexGuard};

use super::backoff::Backoff;
use super::preload::PreloadId;
use super::stages::{Stages, TrialCommand};
use super::threads::{Unfinished, Waiter, spawn};
use crate::engine::destruction_queue::DestructionQueue;
use crate::engine::node::NodeId;
use crate::engine::player::Player;
use crate::engine::{Retain, Settings};
use crate::files::Reads;
use crate::gpu::Gpu;
use crate::graph::Plan;
use crate::report::Report;
use crate::show::{Clip, Role};

/// Of what nobody is waiting for: effects that are off, and preloads.
pub(super) const IDLE_RANK: u8 = 3;
const WORKERS: usize = 2;
const WATCH_PERIOD: Duration = Duration::from_millis(200);
/// Faults that may pass with no file changing.
const PASSING_FAULTS: [&str; 3] = ["ERR_FILE_READ", "ERR_GPU_MEMORY", "ERR_NOT_FOUND"];
/// These too, for a preload: trying it again changes nothing on air.
const PASSING_FOR_PRELOADS: [&str; 2] = ["ERR_INTERNAL", "ERR_SET_ASIDE"];
/// Of all the stages of a load together, in a live show.
const LOAD_LIMIT: Duration = Duration::from_secs(150);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The show asked for this content.
    Request,
    /// The same content again: a file was saved, a compiled-in value changed, or the device is new.
    Reload,
    /// The same graph with its clocks at 0.
    Renewal,
}

/// Whom a load is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Node(NodeId),
    Preload(PreloadId),
}

#[derive(Clone)]
pub struct LoadRequest {
    pub target: Target,
    /// Of the show's request.
    pub serial: u64,
    pub purpose: Purpose,
    pub role: Role,
    pub clip: Clip,
    /// With one, nothing is read or translated.
    pub plan: Option<Arc<Plan>>,
    pub gpu: Arc<Gpu>,
    pub size: [u32; 2],
    pub quality: f64,
    /// An audience is watching the frames that are drawn meanwhile.
    pub mid_show: bool,
    /// Frames wait for it, and for its script.
    pub offline: bool,
    /// The size of its preview, if it may be drawn off air.
    pub measure_at: Option<[u32; 2]>,
    /// Lower goes first.
    pub rank: u8,
    pub not_before: Instant,
    pub backoff: Backoff,
}

pub struct LoadResult {
    pub request: LoadRequest,
    pub outcome: Result<Player, Report>,
    pub reads: Arc<Reads>,
}

#[derive(Clone)]
struct Watch {
    request: LoadRequest,
    reads: Arc<Reads>,
    retry_at: Option<Instant>,
}

type Job = Box<dyn FnOnce() + Send>;

struct Running {
    target: Target,
    serial: u64,
    purpose: Purpose,
    abandoned: Arc<AtomicBool>,
}

#[derive(Default)]
struct Queues {
    requests: Vec<LoadRequest>,
    /// Done when no request is due but idle ones.
    jobs: Vec<Job>,
    watches: Vec<Watch>,
    running: Vec<Running>,
    /// Being worked on, or finished and not yet taken.
    under_way: usize,
    closed: bool,
}

struct JobQueue {
    queues: Mutex<Queues>,
    news: Condvar,
    stages: Mutex<Stages>,
    waiter: Waiter,
    retain: Retain,
}

pub struct Loader {
    queue: Arc<JobQueue>,
    results: Receiver<LoadResult>,
    threads: Vec<JoinHandle<()>>,
}

impl Loader {
    pub fn start(settings: &Settings, destruction_queue: DestructionQueue) -> Self {
        let (source, notices) = (settings.source.clone(), settings.notices.clone());
        let queue = Arc::new(JobQueue {
            queues: Mutex::default(),
            news: Condvar::new(),
            stages: Mutex::new(Stages { source, notices, retain: settings.retain, trial: None }),
            waiter: Waiter::default(),
            retain: settings.retain,
        });
        let (sender, results) = crossbeam_channel::bounded(64);
        let mut threads = Vec::new();
        for _ in 0..WORKERS {
            let (queue, sender) = (queue.clone(), sender.clone());
            threads.push(spawn("loader", move || queue.work(&sender)));
        }
        let watcher = queue.clone();
        threads.push(spawn("file watcher", move || watcher.watch_files(&destruction_queue)));
        Self { queue, results, threads }
    }

    pub fn set_trial(&self, command: Arc<TrialCommand>) {
        self.queue.stages.lock().trial = Some(command);
    }

    /// Of a target's requests that have not been started.
    pub fn set_rank(&self, target: Target, rank: u8) {
        let mut queues = self.queue.queues.lock();
        queues
            .requests
            .iter_mut()
            .filter(|own| own.target == target)
            .for_each(|own| own.rank = rank);
    }

    /// For a short job that must not wait behind a compile.
    pub fn run_at_once(&self, job: impl FnOnce() + Send + 'static) {
        // A job that is dropped tells its owner so, by its channel.
        _ = std::thread::Builder::new().name("job".into()).spawn(job);
    }

    /// Replaces a request for the same target and purpose.
    pub fn request(&self, request: LoadRequest) {
        self.queue.queues.lock().add(request);
        self.queue.news.notify_all();
    }

    /// Has a worker do something else that compiles.
    pub fn run_job(&self, job: impl FnOnce() + Send + 'static) {
        self.queue.queues.lock().jobs.push(Box::new(job));
        self.queue.news.notify_all();
    }

    /// Drops a target's requests and watches, but for those of the request that it plays.
    pub fn forget(&self, target: Target, keep_serial: Option<u64>) {
        let is_stale = |own: Target, serial: u64| own == target && Some(serial) != keep_serial;
        let keep = |request: &LoadRequest| !is_stale(request.target, request.serial);
        let mut queues = self.queue.queues.lock();
        queues.requests.retain(keep);
        queues.watches.retain(|watch| keep(&watch.request));
        queues.abandon(|own| is_stale(own.target, own.serial));
    }

    /// Asks for the same again when one of the files that it read changes, or when `fault` may have passed.
    pub fn watch(&self, mut request: LoadRequest, reads: Arc<Reads>, fault: Option<&Report>) {
        let is_preload = matches!(request.target, Target::Preload(_));
        let passing = fault.map(Report::code).is_some_and(|code| {
            PASSING_FAULTS.contains(&code) || is_preload && PASSING_FOR_PRELOADS.contains(&code)
        });
        // A request with a plan read no file, so the earlier watch stands, unless it must be tried again.
        let earlier_stands = request.plan.is_some() && !passing;
        if self.queue.retain != Retain::Always || earlier_stands {
            return;
        }
        // The next try reads the files, so that they are followed again.
        request.plan = None;
        let retry_at = passing.then(|| Instant::now() + request.backoff.fail());
        let mut queues = self.queue.queues.lock();
        queues.watches.retain(|watch| {
            (watch.request.target, watch.request.serial) != (request.target, request.serial)
        });
        queues.watches.push(Watch { request, reads, retry_at });
    }

    /// What is watched is loaded for this device and size from now on.
    pub fn move_to(&self, gpu: &Arc<Gpu>, size: [u32; 2]) {
        for watch in &mut self.queue.queues.lock().watches {
            (watch.request.gpu, watch.request.size) = (gpu.clone(), size);
        }
    }

    /// Waits up to `patience` for a result.
    pub fn take(&self, patience: Duration) -> Option<LoadResult> {
        let result = if patience.is_zero() {
            self.results.try_recv().ok()
        } else {
            self.results.recv_timeout(patience).ok()
        }?;
        self.queue.queues.lock().under_way -= 1;
        Some(result)
    }

    /// Requests and jobs that are waiting, or not yet done with.
    pub fn outstanding(&self) -> usize {
        let queues = self.queue.queues.lock();
        queues.requests.len() + queues.jobs.len() + queues.under_way
    }

    /// Waits for work under way, since a driver may crash if the process ends during a compile. A live
    /// show does not wait for this to return.
    pub fn stop(&mut self) {
        let mut queues = self.queue.queues.lock();
        queues.closed = true;
        queues.abandon(|_| true);
        drop(queues);
        self.queue.news.notify_all();
        self.results = crossbeam_channel::never();
        self.threads.drain(..).for_each(|thread| _ = thread.join());
        self.queue.waiter.join();
    }
}

impl Queues {
    fn add(&mut self, request: LoadRequest) {
        self.requests.retain(|earlier| {
            (earlier.target, earlier.purpose) != (request.target, request.purpose)
        });
        self.abandon(|own| (own.target, own.purpose) == (request.target, request.purpose));
        self.requests.push(request);
    }

    fn abandon(&self, is_stale: impl Fn(&Running) -> bool) {
        self.running
            .iter()
            .filter(|own| is_stale(own))
            .for_each(|own| own.abandoned.store(true, Relaxed));
    }
}

impl JobQueue {
    fn work(&self, results: &Sender<LoadResult>) {
        while let Some((request, abandoned)) = self.next_request() {
            let gpu = request.gpu.clone();
            match self.load(request, &abandoned) {
                Some(result) => {
                    if results.send(result).is_err() {
                        return;
                    }
                }
                None => self.queues.lock().under_way -= 1,
            }
            let is_last = self.queues.lock().requests.is_empty();
            if is_last {
                gpu.pipeline_cache.save();
            }
        }
    }

    fn next_request(&self) -> Option<(LoadRequest, Arc<AtomicBool>)> {
        let mut queues = self.queues.lock();
        while !queues.closed {
            let now = Instant::now();
            let due =
                queues.requests.iter().enumerate().filter(|(_, request)| request.not_before <= now);
            let first = due.min_by_key(|(_, request)| request.rank);
            let has_jobs = !queues.jobs.is_empty();
            if let Some((index, _)) = first.filter(|(_, own)| own.rank < IDLE_RANK || !has_jobs) {
                queues.under_way += 1;
                let (request, abandoned) =
                    (queues.requests.remove(index), Arc::<AtomicBool>::default());
                let LoadRequest { target, serial, purpose, .. } = request;
                queues.running.push(Running {
                    target,
                    serial,
                    purpose,
                    abandoned: abandoned.clone(),
                });
                return Some((request, abandoned));
            }
            if let Some(job) = queues.jobs.pop() {
                queues.under_way += 1;
                let (abandoned, work) = (Arc::default(), || Report::catch("compiling", job));
                _ = MutexGuard::unlocked(&mut queues, || {
                    self.waiter.run(LOAD_LIMIT, &abandoned, work)
                });
                queues.under_way -= 1;
                continue;
            }
            match queues.requests.iter().map(|request| request.not_before).min() {
                Some(soonest) => _ = self.news.wait_until(&mut queues, soonest),
                None => self.news.wait(&mut queues),
            }
        }
        None
    }

    /// None if it was abandoned.
    fn load(&self, request: LoadRequest, abandoned: &Arc<AtomicBool>) -> Option<LoadResult> {
        let (stages, own, flag) = (self.stages.lock().clone(), request.clone(), abandoned.clone());
        let limit = if request.offline { Duration::MAX } else { LOAD_LIMIT };
        let finished = self.waiter.run(limit, abandoned, move || stages.run(&own, &flag));
        self.queues.lock().running.retain(|own| !Arc::ptr_eq(&own.abandoned, abandoned));
        if finished.is_err() {
            request.gpu.give_up_spare();
        }
        let failed = |message: &str| {
            let report = Report::error("ERR_LOAD_TIME", message)
                .hint("Check that its disk answers, and try it with `lumadeck check`.");
            (Err(report), Reads::default())
        };
        let (outcome, reads) = match finished {
            Ok(done) if !abandoned.load(Relaxed) => done,
            Ok(_) | Err(Unfinished::Abandoned) => return None,
            Err(Unfinished::PastItsLimit) => {
                failed(&format!("it takes over {} seconds to load", limit.as_secs()))
            }
            Err(Unfinished::Panicked) => failed("its load ended with no result"),
        };
        let outcome = outcome.map_err(|report| report.in_file(&request.clip.content));
        Some(LoadResult { request, outcome, reads: Arc::new(reads) })
    }

    fn watch_files(&self, destruction_queue: &DestructionQueue) {
        loop {
            let next_round = Instant::now() + WATCH_PERIOD;
            let mut queues = self.queues.lock();
            while !queues.closed && !self.news.wait_until(&mut queues, next_round).timed_out() {}
            if queues.closed {
                return;
            }
            // The disk is asked with the lock let go: the render thread takes it too.
            let watches = queues.watches.clone();
            drop(queues);
            destruction_queue.drain();
            for Watch { mut request, reads, retry_at } in watches {
                if reads.any_changed() {
                    request.backoff = Backoff::default();
                } else if retry_at.is_none_or(|time| time > Instant::now()) {
                    continue;
                }
                let mut queues = self.queues.lock();
                if let Some(index) =
                    queues.watches.iter().position(|watch| Arc::ptr_eq(&watch.reads, &reads))
                {
                    queues.watches.swap_remove(index);
                    queues.add(request);
                    self.news.notify_all();
                }
            }
        }
    }
}
