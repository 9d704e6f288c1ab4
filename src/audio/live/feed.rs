//! The lock-free ring that takes samples from a sound callback to the analysis. Each is the mono mix,
//! with half the difference of left and right beside it for recordings.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rtrb::{Consumer, Producer, RingBuffer};

const RING_SECONDS: usize = 3;

/// The callback's end. Nothing here waits or allocates.
pub struct Inlet {
    ring: Producer<[f32; 2]>,
    early_samples: Arc<AtomicUsize>,
}

/// The analysis thread's end.
pub struct Feed {
    pub rate_hz: u32,
    /// For the samples that were taken last: left is the mix plus this, and right the mix less it.
    pub sides: Vec<f32>,
    ring: Consumer<[f32; 2]>,
    early_samples: Arc<AtomicUsize>,
}

pub fn feed(rate_hz: u32) -> (Inlet, Feed) {
    let (producer, ring) = RingBuffer::new(RING_SECONDS * rate_hz as usize);
    let early_samples = Arc::new(AtomicUsize::new(0));
    (
        Inlet { ring: producer, early_samples: early_samples.clone() },
        Feed { rate_hz, sides: Vec::new(), ring, early_samples },
    )
}

impl Inlet {
    /// What does not fit is dropped: the analysis is then seconds behind, and old sound is no use to it.
    pub fn push_stereo(&mut self, samples: impl ExactSizeIterator<Item = [f32; 2]>) {
        if let Ok(chunk) = self.ring.write_chunk_uninit(samples.len().min(self.ring.slots())) {
            chunk.fill_from_iter(
                samples.map(|[left, right]| [0.5 * (left + right), 0.5 * (left - right)]),
            );
        }
    }

    #[cfg(test)]
    pub fn push(&mut self, samples: impl ExactSizeIterator<Item = f32>) {
        self.push_stereo(samples.map(|sample| [sample; 2]));
    }

    /// Says how many of the newest samples have not left the loudspeakers yet.
    pub fn set_early(&self, samples: usize) {
        self.early_samples.store(samples, Ordering::Relaxed);
    }
}

impl Feed {
    /// Moves the samples that are due into `samples`. Returns how many are in the ring still.
    pub fn take(&mut self, delay_seconds: f32, samples: &mut Vec<f32>) -> usize {
        let delay = (delay_seconds * self.rate_hz as f32) as usize;
        let early = self.early_samples.load(Ordering::Relaxed).min(self.rate_hz as usize);
        let waiting = self.ring.slots();
        samples.clear();
        self.sides.clear();
        if let Ok(due) = self.ring.read_chunk(waiting.saturating_sub(delay + early)) {
            for [mix, side] in due {
                samples.push(mix);
                self.sides.push(side);
            }
        }
        waiting - samples.len()
    }
}
