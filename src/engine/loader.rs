//! The threads that read, translate, compile and upload, so that the render thread never does.
//!
//! Two workers take orders, so one slow shader does not hold up the other deck. A keeper thread
//! frees what was buried and, in a live show, orders again what was saved or what failed.

use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender};
use parking_lot::{Condvar, Mutex, MutexGuard};

use super::backoff::Backoff;
use super::destruction_queue::DestructionQueue;
use super::player::Player;
use super::{Retain, Settings};
use crate::files::Reads;
use crate::gpu::{Gpu, Instance};
use crate::graph::{GraphSource, Plan};
use crate::report::{Notices, Report};
use crate::show::{RawValues, Role};

const WORKERS: usize = 2;
const KEEPER_PERIOD: Duration = Duration::from_millis(200);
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

#[derive(Clone)]
pub struct Order {
    pub stage: u64,
    /// Of the show's request.
    pub serial: u64,
    pub purpose: Purpose,
    pub role: Role,
    pub content: Arc<str>,
    pub values: RawValues,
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

pub struct Delivery {
    pub order: Order,
    pub result: Result<Player, Report>,
    pub reads: Arc<Reads>,
}

#[derive(Clone)]
struct Watch {
    order: Order,
    reads: Arc<Reads>,
    retry_at: Option<Instant>,
}

type Errand = Box<dyn FnOnce() + Send>;

#[derive(Default)]
struct Desk {
    orders: Vec<Order>,
    /// Done when no order is due.
    errands: Vec<Errand>,
    watches: Vec<Watch>,
    /// Being worked on, or delivered and not yet taken.
    under_way: usize,
    closed: bool,
}

struct Office {
    desk: Mutex<Desk>,
    news: Condvar,
    source: Arc<GraphSource>,
    notices: Notices,
    retain: Retain,
}

pub struct Loader {
    office: Arc<Office>,
    deliveries: Receiver<Delivery>,
    threads: Vec<JoinHandle<()>>,
}

impl Loader {
    pub fn start(settings: &Settings, destruction_queue: DestructionQueue) -> Self {
        let (source, notices) = (settings.source.clone(), settings.notices.clone());
        let office = Arc::new(Office {
            desk: Mutex::default(),
            news: Condvar::new(),
            source,
            notices,
            retain: settings.retain,
        });
        let (deliver, deliveries) = crossbeam_channel::bounded(64);
        let mut threads = Vec::new();
        for _ in 0..WORKERS {
            let (office, deliver) = (office.clone(), deliver.clone());
            threads.push(spawn("loader", move || office.work(&deliver)));
        }
        let keeper = office.clone();
        threads.push(spawn("keeper", move || keeper.keep(&destruction_queue)));
        Self { office, deliveries, threads }
    }

    /// Replaces an order for the same stage and purpose that has not been started.
    pub fn order(&self, order: Order) {
        self.office.desk.lock().file(order);
        self.office.news.notify_all();
    }

    /// Has a worker do something else that compiles.
    pub fn run_errand(&self, errand: impl FnOnce() + Send + 'static) {
        self.office.desk.lock().errands.push(Box::new(errand));
        self.office.news.notify_all();
    }

    /// Drops a stage's orders and watches, but for those of the request that it plays.
    pub fn forget(&self, stage: u64, keep_serial: Option<u64>) {
        let keep = |order: &Order| order.stage != stage || Some(order.serial) == keep_serial;
        let mut desk = self.office.desk.lock();
        desk.orders.retain(keep);
        desk.watches.retain(|watch| keep(&watch.order));
    }

    /// Orders the same again when one of the files that it read changes, or when `fault` may have passed.
    pub fn watch(&self, mut order: Order, reads: Arc<Reads>, fault: Option<&Report>) {
        let passing = fault.is_some_and(|fault| PASSING_FAULTS.contains(&fault.code()));
        // An order with a plan read no file, so the earlier watch stands, unless it must be tried again.
        let earlier_stands = order.plan.is_some() && !passing;
        if self.office.retain != Retain::Always || earlier_stands {
            return;
        }
        // The next try reads the files, so that they are followed again.
        order.plan = None;
        let retry_at = passing.then(|| Instant::now() + order.backoff.fail());
        let mut desk = self.office.desk.lock();
        desk.watches
            .retain(|watch| (watch.order.stage, watch.order.serial) != (order.stage, order.serial));
        desk.watches.push(Watch { order, reads, retry_at });
    }

    /// Sends what is watched to a new device from now on.
    pub fn move_to(&self, gpu: &Arc<Gpu>) {
        self.office.desk.lock().watches.iter_mut().for_each(|watch| watch.order.gpu = gpu.clone());
    }

    /// Waits up to `patience` for a delivery.
    pub fn take(&self, patience: Duration) -> Option<Delivery> {
        let delivery = if patience.is_zero() {
            self.deliveries.try_recv().ok()
        } else {
            self.deliveries.recv_timeout(patience).ok()
        }?;
        self.office.desk.lock().under_way -= 1;
        Some(delivery)
    }

    /// Orders and errands that are waiting, or not yet done with.
    pub fn outstanding(&self) -> usize {
        let desk = self.office.desk.lock();
        desk.orders.len() + desk.errands.len() + desk.under_way
    }

    /// Waits for work under way, since a driver may crash if the process ends during a compile.
    pub fn stop(&mut self) {
        self.office.desk.lock().closed = true;
        self.office.news.notify_all();
        self.deliveries = crossbeam_channel::never();
        self.threads.drain(..).for_each(|thread| _ = thread.join());
    }
}

impl Desk {
    fn file(&mut self, order: Order) {
        self.orders
            .retain(|earlier| (earlier.stage, earlier.purpose) != (order.stage, order.purpose));
        self.orders.push(order);
    }
}

impl Office {
    fn work(&self, deliver: &Sender<Delivery>) {
        while let Some(order) = self.next_order() {
            let (result, reads) =
                Reads::record(|| Report::catch("loading", || self.fill(&order)).flatten());
            let result = result.map_err(|report| report.in_file(&order.content));
            let gpu = order.gpu.clone();
            if deliver.send(Delivery { order, result, reads: Arc::new(reads) }).is_err() {
                return;
            }
            let is_last = self.desk.lock().orders.is_empty();
            if is_last {
                gpu.pipeline_cache.save();
            }
        }
    }

    fn next_order(&self) -> Option<Order> {
        let mut desk = self.desk.lock();
        while !desk.closed {
            let now = Instant::now();
            let due = desk.orders.iter().enumerate().filter(|(_, order)| order.not_before <= now);
            if let Some((index, _)) = due.min_by_key(|(_, order)| order.rank) {
                desk.under_way += 1;
                return Some(desk.orders.remove(index));
            }
            if let Some(errand) = desk.errands.pop() {
                desk.under_way += 1;
                _ = MutexGuard::unlocked(&mut desk, || Report::catch("compiling", errand));
                desk.under_way -= 1;
                continue;
            }
            match desk.orders.iter().map(|order| order.not_before).min() {
                Some(soonest) => _ = self.news.wait_until(&mut desk, soonest),
                None => self.news.wait(&mut desk),
            }
        }
        None
    }

    fn fill(&self, order: &Order) -> Result<Player, Report> {
        let plan = match &order.plan {
            Some(plan) => plan.clone(),
            None => {
                let plan = Plan::new((self.source)(order.role, &order.content, &order.values)?)?;
                plan.graph
                    .notices
                    .iter()
                    .for_each(|notice| self.notices.post(notice.clone().in_file(&plan.graph.file)));
                Arc::new(plan.cleaning_its_output())
            }
        };
        if order.mid_show {
            let inputs = Player::first_inputs(&plan, order.quality, &order.values);
            order.gpu.rehearse(|spare| Instance::compile(spare, plan.clone(), &inputs));
        }
        let mut player = Player::prepare(
            &order.gpu,
            plan,
            order.size,
            order.quality,
            &order.values,
            &self.notices,
        )?;
        if self.retain == Retain::Never {
            player.instance.release_sources(&order.gpu);
        }
        Ok(player)
    }

    fn keep(&self, destruction_queue: &DestructionQueue) {
        loop {
            let next_round = Instant::now() + KEEPER_PERIOD;
            let mut desk = self.desk.lock();
            while !desk.closed && !self.news.wait_until(&mut desk, next_round).timed_out() {}
            if desk.closed {
                return;
            }
            // The disk is asked with the lock let go: the render thread takes it too.
            let watches = desk.watches.clone();
            drop(desk);
            destruction_queue.drain();
            for Watch { mut order, reads, retry_at } in watches {
                if reads.any_changed() {
                    order.backoff = Backoff::default();
                } else if retry_at.is_none_or(|time| time > Instant::now()) {
                    continue;
                }
                let mut desk = self.desk.lock();
                if let Some(index) =
                    desk.watches.iter().position(|watch| Arc::ptr_eq(&watch.reads, &reads))
                {
                    desk.watches.swap_remove(index);
                    desk.file(order);
                    self.news.notify_all();
                }
            }
        }
    }
}

fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> JoinHandle<()> {
    // Compilers recurse deeply on long expressions.
    const STACK_BYTES: usize = 64 << 20;
    let builder = std::thread::Builder::new().name(name.to_owned()).stack_size(STACK_BYTES);
    builder.spawn(work).unwrap_or_else(|error| panic!("cannot start the {name} thread: {error}"))
}
