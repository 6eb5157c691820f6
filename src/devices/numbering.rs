//! Running numbers from a counter that wraps about once a second.
//!
//! The counter cannot show whole turns of lost packets, but the packets after such a loss all arrive
//! a turn too late. So do those after a stall, until they catch up. Late packets therefore wait here
//! until it is clear which of the two has happened.

use std::mem;

/// A delay that stays within the link's jitter for this many milliseconds is not catching up.
const PATIENCE: f64 = 300.0;
const MOST_WAITING: usize = 4096;
/// How much slower than nominal the amplifier may run, as a fraction.
const SLOWEST: f64 = 0.02;

/// How a device counts its packets, and how evenly they arrive.
#[derive(Clone, Copy)]
pub(super) struct Counter {
    /// The counter wraps to 0 on reaching this.
    pub turn: u64,
    /// Milliseconds per packet.
    pub period: f64,
    /// Milliseconds by which the delay of a sound link varies.
    pub jitter: f64,
}

pub(super) struct Numbering<Packet> {
    counter: Counter,
    last: Option<u64>,
    /// When packet 0 was due, to judge by the promptest recent arrival.
    origin: f64,
    waiting: Vec<(u64, Packet)>,
    /// The place in `waiting` of the largest jump, which is where whole turns most likely went.
    widest_gap: (usize, u64),
    /// When the present delay was first seen, and its size.
    late: Option<(f64, f64)>,
}

impl<Packet> Numbering<Packet> {
    pub fn new(counter: Counter) -> Self {
        let origin = f64::INFINITY;
        Self { counter, last: None, origin, waiting: Vec::new(), widest_gap: (0, 0), late: None }
    }

    /// Takes packets with their counters, and gives those whose numbers are now known. A number
    /// always equals its counter modulo the turn.
    pub fn push(&mut self, packets: Vec<(u64, Packet)>, arrival_time: f64) -> Vec<(u64, Packet)> {
        let Counter { turn, period, jitter } = self.counter;
        let mut newest = None;
        for (counter, packet) in packets {
            let skipped = self.last.map_or(0, |last| (counter + turn - (last + 1) % turn) % turn);
            let number = self.last.map_or(counter, |last| last + 1 + skipped);
            if skipped > self.widest_gap.1 {
                self.widest_gap = (self.waiting.len(), skipped);
            }
            self.waiting.push((number, packet));
            (self.last, newest) = (Some(number), Some(number));
        }
        let Some(newest) = newest else { return Vec::new() };

        let delay = arrival_time - newest as f64 * period - self.origin;
        let turns = u64::from((delay / (turn as f64 * period)).round() as u32);
        if turns > 0 {
            self.late.take_if(|&mut (_, earlier)| (delay - earlier).abs() > jitter);
            let (since, _) = *self.late.get_or_insert((arrival_time, delay));
            if arrival_time - since < PATIENCE && self.waiting.len() < MOST_WAITING {
                return Vec::new();
            }
            for (number, _) in &mut self.waiting[self.widest_gap.0..] {
                *number += turns * turn;
            }
        }
        let newest = newest + turns * turn;
        let allowance = SLOWEST * period * self.waiting.len() as f64;
        self.origin = (self.origin + allowance).min(arrival_time - newest as f64 * period);
        (self.last, self.late, self.widest_gap) = (Some(newest), None, (0, 0));
        mem::take(&mut self.waiting)
    }
}
