//! The latest samples of a stream, addressed by their running number.

use std::ops::Range;

#[derive(Debug, Clone)]
pub(super) struct Buffer {
    channels: usize,
    /// A ring of interleaved samples.
    values: Vec<f64>,
    /// Whether each sample of the ring is a stand-in for one that never came.
    lost: Vec<bool>,
    held: Range<u64>,
}

impl Buffer {
    pub fn new(channels: usize, capacity: usize) -> Self {
        let (values, lost) = (vec![0.0; channels * capacity], vec![false; capacity]);
        Self { channels, values, lost, held: 0..0 }
    }

    /// The numbers of the samples that can be read.
    pub fn held(&self) -> Range<u64> {
        self.held.clone()
    }

    /// Forgets everything, and expects `first` next.
    pub fn restart(&mut self, first: u64) {
        self.held = first..first;
    }

    /// All channels of a sample that is held.
    pub fn sample(&self, number: u64) -> &[f64] {
        &self.values[self.slot(number) * self.channels..][..self.channels]
    }

    pub fn lost_within(&self, numbers: Range<u64>) -> usize {
        numbers.filter(|&number| self.lost[self.slot(number)]).count()
    }

    /// Stores the sample that follows the last.
    pub fn push(&mut self, sample: &[f64]) {
        self.store(sample.iter().copied(), false);
    }

    /// Bridges the gap up to sample `number`, which is `next`, with a straight line. Zeros would
    /// put a step the size of the electrode's offset into every filter.
    pub fn bridge_to(&mut self, number: u64, next: &[f64]) {
        let last = self.held.end - 1;
        let before = self.sample(last).to_vec();
        let oldest_kept = number.saturating_sub(self.capacity());
        if oldest_kept > self.held.end {
            self.restart(oldest_kept);
        }
        for missing in self.held.end..number {
            let share = (missing - last) as f64 / (number - last) as f64;
            self.store(before.iter().zip(next).map(|(a, b)| a + share * (b - a)), true);
        }
    }

    fn store(&mut self, sample: impl Iterator<Item = f64>, lost: bool) {
        let slot = self.slot(self.held.end);
        for (place, value) in self.values[slot * self.channels..].iter_mut().zip(sample) {
            *place = value;
        }
        self.lost[slot] = lost;
        self.held.end += 1;
        self.held.start = self.held.start.max(self.held.end.saturating_sub(self.capacity()));
    }

    fn capacity(&self) -> u64 {
        self.lost.len() as u64
    }

    fn slot(&self, number: u64) -> usize {
        (number % self.capacity()) as usize
    }
}
