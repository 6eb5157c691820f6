//! Running numbers from an 8-bit counter.
//!
//! The counter cannot show whole turns of 256 lost packets, but the packets after such a loss all
//! arrive a turn too late. So do those after a stall, until they catch up. Late packets therefore
//! wait here until it is clear which of the two has happened.

use std::mem;

const TURN: u64 = 256;
/// A delay that stays within this many milliseconds...
const STEADY: f64 = 50.0;
/// ...for this many is not catching up.
const PATIENCE: f64 = 300.0;
const MOST_WAITING: usize = 16 * TURN as usize;
/// How much slower than nominal the amplifier may run, as a fraction.
const SLOWEST: f64 = 0.02;

pub(super) struct Numbering<Packet> {
    /// Milliseconds per packet.
    period: f64,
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
    pub fn new(period: f64) -> Self {
        let origin = f64::INFINITY;
        Self { period, last: None, origin, waiting: Vec::new(), widest_gap: (0, 0), late: None }
    }

    /// Takes packets with their counters, and gives those whose numbers are now known. A number
    /// always equals its counter modulo 256.
    pub fn push(&mut self, packets: Vec<(u64, Packet)>, arrival_time: f64) -> Vec<(u64, Packet)> {
        let mut newest = None;
        for (counter, packet) in packets {
            let skipped = self.last.map_or(0, |last| counter.wrapping_sub(last + 1) % TURN);
            let number = self.last.map_or(counter, |last| last + 1 + skipped);
            if skipped > self.widest_gap.1 {
                self.widest_gap = (self.waiting.len(), skipped);
            }
            self.waiting.push((number, packet));
            (self.last, newest) = (Some(number), Some(number));
        }
        let Some(newest) = newest else { return Vec::new() };

        let delay = arrival_time - newest as f64 * self.period - self.origin;
        let turns = u64::from((delay / (TURN as f64 * self.period)).round() as u32);
        if turns > 0 {
            self.late.take_if(|&mut (_, earlier)| (delay - earlier).abs() > STEADY);
            let (since, _) = *self.late.get_or_insert((arrival_time, delay));
            if arrival_time - since < PATIENCE && self.waiting.len() < MOST_WAITING {
                return Vec::new();
            }
            for (number, _) in &mut self.waiting[self.widest_gap.0..] {
                *number += turns * TURN;
            }
        }
        let newest = newest + turns * TURN;
        let allowance = SLOWEST * self.period * self.waiting.len() as f64;
        self.origin = (self.origin + allowance).min(arrival_time - newest as f64 * self.period);
        (self.last, self.late, self.widest_gap) = (Some(newest), None, (0, 0));
        mem::take(&mut self.waiting)
    }
}
