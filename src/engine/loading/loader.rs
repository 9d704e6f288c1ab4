//! The threads that read, translate, compile and upload, so that the render thread never does.
//!
//! Two workers take requests, so one slow shader does not hold up the other deck. A third thread
//! drains the destruction queue and, in a live show, asks again for what was saved or what failed.

use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};
use parking_lot::{Condvar, Mutex, MutexGuard};

use super::backoff::Backoff;
use super::preload::PreloadId;
use crate::engine::destruction_queue::DestructionQueue;
use crate::engine::node::NodeId;
use crate::engine::player::Player;
use crate::engine::{Retain, Settings};
use crate::files::Reads;
use crate::gpu::{Gpu, Instance};
use crate::graph::{GraphSource, Plan};
use crate::report::{Notices, Report};
use crate::show::{Clip, Role};

/// Of what nobody is waiting for: effects that are off, and preloads.
pub(super) const IDLE_RANK: u8 = 3;
const WORKERS: usize = 2;
const WATCH_PERIOD: Duration = Duration::from_millis(200);
/// Faults that may pass with no file changing.
const PASSING_FAULTS: [&str; 3] = ["ERR_FILE_READ", "ERR_GPU_MEMORY", "ERR_NOT_FOUND"];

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

#[derive(Default)]
struct Queues {
    requests: Vec<LoadRequest>,
    /// Done when no request is due but idle ones.
    jobs: Vec<Job>,
    watches: Vec<Watch>,
    /// Being worked on, or finished and not yet taken.
    under_way: usize,
    closed: bool,
}

struct JobQueue {
    queues: Mutex<Queues>,
    news: Condvar,
    source: Arc<GraphSource>,
    notices: Notices,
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
            source,
            notices,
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

    /// Replaces a request for the same target and purpose that has not been started.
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
        let keep =
            |request: &LoadRequest| request.target != target || Some(request.serial) == keep_serial;
        let mut queues = self.queue.queues.lock();
        queues.requests.retain(keep);
        queues.watches.retain(|watch| keep(&watch.request));
    }

    /// Asks for the same again when one of the files that it read changes, or when `fault` may have passed.
    pub fn watch(&self, mut request: LoadRequest, reads: Arc<Reads>, fault: Option<&Report>) {
        let passing = fault.is_some_and(|fault| PASSING_FAULTS.contains(&fault.code()));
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

    /// Waits for work under way, since a driver may crash if the process ends during a compile.
    pub fn stop(&mut self) {
        self.queue.queues.lock().closed = true;
        self.queue.news.notify_all();
        self.results = crossbeam_channel::never();
        self.threads.drain(..).for_each(|thread| _ = thread.join());
    }
}

impl Queues {
    fn add(&mut self, request: LoadRequest) {
        self.requests.retain(|earlier| {
            (earlier.target, earlier.purpose) != (request.target, request.purpose)
        });
        self.requests.push(request);
    }
}

impl JobQueue {
    fn work(&self, results: &Sender<LoadResult>) {
        while let Some(request) = self.next_request() {
            let (outcome, reads) =
                Reads::record(|| Report::catch("loading", || self.load(&request)).flatten());
            let outcome = outcome.map_err(|report| report.in_file(&request.clip.content));
            let gpu = request.gpu.clone();
            if results.send(LoadResult { request, outcome, reads: Arc::new(reads) }).is_err() {
                return;
            }
            let is_last = self.queues.lock().requests.is_empty();
            if is_last {
                gpu.pipeline_cache.save();
            }
        }
    }

    fn next_request(&self) -> Option<LoadRequest> {
        let mut queues = self.queues.lock();
        while !queues.closed {
            let now = Instant::now();
            let due =
                queues.requests.iter().enumerate().filter(|(_, request)| request.not_before <= now);
            let first = due.min_by_key(|(_, request)| request.rank);
            let has_jobs = !queues.jobs.is_empty();
            if let Some((index, _)) = first.filter(|(_, own)| own.rank < IDLE_RANK || !has_jobs) {
                queues.under_way += 1;
                return Some(queues.requests.remove(index));
            }
            if let Some(job) = queues.jobs.pop() {
                queues.under_way += 1;
                _ = MutexGuard::unlocked(&mut queues, || Report::catch("compiling", job));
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

    fn load(&self, request: &LoadRequest) -> Result<Player, Report> {
        let plan = match &request.plan {
            Some(plan) => plan.clone(),
            None => {
                let plan = Plan::new((self.source)(
                    request.role,
                    &request.clip.content,
                    &request.clip.values,
                )?)?;
                plan.graph
                    .notices
                    .iter()
                    .for_each(|notice| self.notices.post(notice.clone().in_file(&plan.graph.file)));
                Arc::new(plan.cleaning_its_output())
            }
        };
        if request.mid_show {
            let inputs = Player::first_inputs(&plan, request.quality, &request.clip.values);
            request.gpu.rehearse(|spare| Instance::compile(spare, plan.clone(), &inputs));
        }
        let mut player = Player::prepare(
            &request.gpu,
            plan,
            request.size,
            request.quality,
            &request.clip.values,
            &self.notices,
        )?;
        if self.retain == Retain::Never {
            player.instance.release_sources(&request.gpu);
        }
        Ok(player)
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

/// Compilers recurse deeply on long expressions.
const STACK_BYTES: usize = 64 << 20;

fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> JoinHandle<()> {
    let builder = std::thread::Builder::new().name(name.to_owned()).stack_size(STACK_BYTES);
    builder.spawn(work).unwrap_or_else(|error| panic!("cannot start the {name} thread: {error}"))
}

/// Compiles as a worker would, and waits for that. It is not for a live show.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, work)
            .ok()?
            .join()
            .ok()
    })
}
