//! Simulated links between an amplifier and a page, and the timing error that each leaves.

use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use ssvep_wasm::stream::{EegStream, StreamOptions};

const SAMPLE_RATE: f64 = 250.0;
/// Onsets count from this many milliseconds into the stream.
const SETTLING: f64 = 20_000.0;
const STALL: f64 = 500.0;

/// Times are in milliseconds.
#[derive(Clone, Copy)]
pub struct Link {
    /// The link forwards what it has gathered this often.
    pub bunching: f64,
    /// The mean of an exponential delay on each chunk.
    pub jitter: f64,
    /// The chance that the link stalls for half a second at a chunk.
    pub stalls: f64,
    /// The chance that a chunk is lost.
    pub loss: f64,
    /// How far the amplifier's rate is from nominal, as a fraction.
    pub rate_error: f64,
    /// How far the rate swings around that, over ten minutes.
    pub wander: f64,
}

const DONGLE: Link =
    Link { bunching: 16.0, jitter: 0.0, stalls: 0.0, loss: 0.0, rate_error: 0.002, wander: 0.0 };
pub const ROUGH: Link = Link { jitter: 3.0, stalls: 0.002, loss: 0.02, ..DONGLE };

pub const LINKS: [(&str, Link); 10] = [
    ("16 ms bunching", DONGLE),
    ("bunching, delays of 3 ms", Link { jitter: 3.0, ..DONGLE }),
    ("bunching, stalls of 0.5 s", Link { stalls: 0.002, ..DONGLE }),
    ("bunching, 2% of chunks lost", Link { loss: 0.02, ..DONGLE }),
    ("all of these", ROUGH),
    ("all, exact rate", Link { rate_error: 0.0, ..ROUGH }),
    ("all, 1% fast", Link { rate_error: 0.01, ..ROUGH }),
    ("all, 1% slow", Link { rate_error: -0.01, ..ROUGH }),
    ("all, wandering by 100 ppm", Link { wander: 1e-4, ..ROUGH }),
    (
        "all, 1 ms timer, 50 ppm fast",
        Link { bunching: 1.0, rate_error: 5e-5, stalls: 5e-4, ..ROUGH },
    ),
];

/// The standard deviation, in milliseconds, of the onsets of epochs that are cut as soon as they
/// can be. Each sample's value is the time at which it was taken, so an epoch tells its own error.
pub fn onset_scatter(link: Link, seconds: f64, seed: u64) -> f64 {
    let options = StreamOptions::new(SAMPLE_RATE, 1);
    let mut stream = EegStream::new(&options).expect("the options are valid");
    let mut random = Pcg32::seed_from_u64(seed);
    let (mut taken, mut number) = (random.random_range(0.0..4.0), 0);
    let (mut flush, mut arrival, mut onset) = (0.0, 0.0_f64, SETTLING);
    let mut errors = Vec::new();

    while flush < seconds * 1000.0 {
        flush += link.bunching;
        let mut chunk = Vec::new();
        while taken <= flush {
            chunk.push(taken);
            let wander = link.wander * (TAU * taken / 600_000.0 + seed as f64).sin();
            taken += 1000.0 / SAMPLE_RATE / (1.0 + link.rate_error + wander);
        }
        let first = number;
        number += chunk.len() as u64;
        if chunk.is_empty() || random.random_bool(link.loss) {
            continue;
        }
        let stall = if random.random_bool(link.stalls) { STALL } else { 0.0 };
        arrival = arrival.max(flush + stall - link.jitter * (1.0 - random.random::<f64>()).ln());
        stream.push(&chunk, first, arrival).expect("the chunk is valid");

        if let Some(cut) = stream.epoch(onset, 1.0).expect("the samples are held") {
            errors.push(cut.epoch.data()[0] - onset);
            onset += random.random_range(500.0..1500.0);
        }
    }
    let count = errors.len() as f64;
    let mean = errors.iter().sum::<f64>() / count;
    (errors.iter().map(|error| (error - mean).powi(2)).sum::<f64>() / count).sqrt()
}
