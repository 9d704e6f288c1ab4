//! The analysis thread.

use std::sync::Arc;
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, TrySendError};

use super::Shared;
use super::feed::Feed;
use super::stereo::Stereo;
use crate::audio::analysis::{Analyzer, RATE_HZ};
use crate::report::Report;
use crate::show::Tuning;

/// The callback may not wake a thread, since that can take a lock. So the ring is polled.
const POLL: Duration = Duration::from_millis(2);
/// A ring that gets nothing for this long has lost its source. A shorter gap is a late callback.
const STARVED_SECONDS: f64 = 0.25;

pub fn run(shared: &Shared, inbox: &Receiver<Feed>) {
    let mut worker = Worker::new(shared);
    loop {
        match inbox.recv_timeout(POLL) {
            Ok(feed) => worker.listen_to(feed),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        let now_seconds = shared.origin.elapsed().as_secs_f64();
        if let Err(report) = Report::catch("the sound analysis", || worker.work(now_seconds)) {
            shared.notices.post(report);
            worker.analyzer = Analyzer::new(worker.rate_hz());
        }
    }
}

pub struct Worker<'a> {
    shared: &'a Shared,
    analyzer: Analyzer,
    tuning: Tuning,
    feed: Option<Feed>,
    samples: Vec<f32>,
    stereo: Stereo,
    held_samples: usize,
    /// When sound last arrived.
    fed_seconds: f64,
    /// Up to when a starved analysis has been given silence.
    silenced_seconds: f64,
    lag_seconds: f64,
}

impl<'a> Worker<'a> {
    pub fn new(shared: &'a Shared) -> Self {
        Self {
            shared,
            analyzer: Analyzer::new(RATE_HZ),
            tuning: Tuning::default(),
            feed: None,
            samples: Vec::new(),
            stereo: Stereo::new(RATE_HZ),
            held_samples: 0,
            fed_seconds: 0.0,
            silenced_seconds: 0.0,
            lag_seconds: 0.0,
        }
    }

    pub fn listen_to(&mut self, feed: Feed) {
        self.analyzer.set_rate(feed.rate_hz);
        self.stereo = Stereo::new(feed.rate_hz);
        self.feed = Some(feed);
    }

    fn rate_hz(&self) -> u32 {
        self.feed.as_ref().map_or(RATE_HZ, |feed| feed.rate_hz)
    }

    /// Analyses what has arrived, and publishes the result.
    pub fn work(&mut self, now_seconds: f64) {
        self.collect(now_seconds);
        let sides = self.feed.as_ref().map_or(&[][..], |feed| &feed.sides);
        self.stereo.pass_on(&self.samples, sides, &mut self.shared.stereo_taps.lock());
        let mut has_hopped = false;
        self.analyzer.hear(&self.samples, |hop| {
            has_hopped = true;
            self.shared.taps.lock().retain(|tap| {
                !matches!(tap.try_send(hop.samples.to_vec()), Err(TrySendError::Disconnected(_)))
            });
        });
        if has_hopped {
            self.publish(now_seconds);
        }
    }

    fn collect(&mut self, now_seconds: f64) {
        self.samples.clear();
        let delay_seconds = self.tuning.delay_seconds;
        let held = self.feed.as_mut().map_or(0, |feed| feed.take(delay_seconds, &mut self.samples));
        if !self.samples.is_empty() || held > self.held_samples {
            (self.fed_seconds, self.silenced_seconds) = (now_seconds, now_seconds);
        } else if now_seconds - self.fed_seconds > STARVED_SECONDS {
            // After the machine has slept, there is no point in hearing the whole night.
            let from_seconds = self.silenced_seconds.max(now_seconds - 4.0 * STARVED_SECONDS);
            let rate_hz = f64::from(self.rate_hz());
            self.samples.resize(((now_seconds - from_seconds) * rate_hz) as usize, 0.0);
            self.silenced_seconds = from_seconds + self.samples.len() as f64 / rate_hz;
        }
        self.held_samples = held;
    }

    fn publish(&mut self, now_seconds: f64) {
        let reading = &mut self.analyzer.reading;
        // Sound can only arrive late, so an early arrival is believed and a late one hardly.
        let surprise = now_seconds - reading.seconds - self.lag_seconds;
        let belief = if surprise.abs() > STARVED_SECONDS {
            1.0
        } else if surprise < 0.0 {
            0.3
        } else {
            0.02
        };
        self.lag_seconds += belief * surprise;
        self.shared.latest.store(Arc::new(reading.frame.clone()));
        let mut exchange = self.shared.exchange.lock();
        reading.pass_to(&mut exchange.reading);
        exchange.lag_seconds = self.lag_seconds;
        self.tuning = exchange.tuning;
        drop(exchange);
        self.analyzer.tune(&self.tuning);
    }
}
