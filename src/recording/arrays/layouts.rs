//! The public data sets, recognised by the shape of their arrays.

use std::f64::consts::FRAC_PI_2;

use crate::recording::hints::Axis::{self, Block, Channel, Sample, Target};
use crate::recording::hints::Hints;

const CAP_OF_64: &str = "Fp1 Fpz Fp2 AF3 AF4 F7 F5 F3 F1 Fz F2 F4 F6 F8 FT7 FC5 FC3 FC1 FCz FC2 FC4 \
    FC6 FT8 T7 C5 C3 C1 Cz C2 C4 C6 T8 M1 TP7 CP5 CP3 CP1 CPz CP2 CP4 CP6 TP8 M2 P7 P5 P3 P1 Pz P2 \
    P4 P6 P8 PO7 PO5 PO3 POz PO4 PO6 PO8 CB1 O1 Oz O2 CB2";
const OCCIPITAL: &str = "Pz PO5 PO3 POz PO4 PO6 O1 Oz O2";
const UCSD_CHANNELS: &str = "PO7 PO3 POz PO4 PO8 O1 Oz O2";

struct Layout {
    name: &'static str,
    axes: [Axis; 4],
    sample_rate: f64,
    onset: usize,
    latency: f64,
    channels: &'static str,
    usual_channels: &'static str,
    targets: usize,
    /// The frequency and phase of a target.
    stimulus: fn(usize) -> (f64, f64),
}

const BENCHMARK: Layout = Layout {
    name: "benchmark",
    axes: [Channel, Sample, Target, Block],
    sample_rate: 250.0,
    onset: 125,
    latency: 0.14,
    channels: CAP_OF_64,
    usual_channels: OCCIPITAL,
    targets: 40,
    stimulus: |target| step_above_8_hz(target % 8 * 5 + target / 8),
};

const BETA: Layout = Layout {
    name: "beta",
    axes: [Channel, Sample, Block, Target],
    latency: 0.13,
    stimulus: |target| step_above_8_hz((target + 3) % 40),
    ..BENCHMARK
};

const TRCA_TUTORIAL: Layout = Layout {
    name: "trca-tutorial",
    axes: [Target, Channel, Sample, Block],
    onset: 0,
    channels: OCCIPITAL,
    ..BENCHMARK
};

const UCSD: Layout = Layout {
    name: "ucsd",
    axes: [Target, Channel, Sample, Block],
    sample_rate: 256.0,
    onset: 38,
    latency: 0.135,
    channels: UCSD_CHANNELS,
    usual_channels: UCSD_CHANNELS,
    targets: 12,
    stimulus: |target| {
        let (row, column) = ((target / 3) as f64, (target % 3) as f64);
        (9.25 + 2.0 * column + 0.5 * row, FRAC_PI_2 * row)
    },
};

/// Each step adds 0.2 Hz and a quarter of a cycle.
fn step_above_8_hz(step: usize) -> (f64, f64) {
    ((40 + step) as f64 / 5.0, FRAC_PI_2 * (step % 4) as f64)
}

/// Completes `facts` from the layout that has this shape, and gives its name.
pub fn apply(shape: &[usize], facts: &mut Hints) -> Option<&'static str> {
    let layout = match shape {
        [64, 1500, 40, _] => BENCHMARK,
        [64, 750 | 1000, _, 40] => BETA,
        [40, 9, 1250, _] => TRCA_TUTORIAL,
        [12, 8, 1114, _] => UCSD,
        _ => return None,
    };
    if *facts.axes.get_or_insert_with(|| layout.axes.into()) != layout.axes {
        return None;
    }
    let names = |list: &str| list.split(' ').map(String::from).collect();
    let (frequencies, phases) = (0..layout.targets).map(layout.stimulus).unzip();
    facts.sample_rate.get_or_insert(layout.sample_rate);
    facts.onset.get_or_insert(layout.onset);
    facts.latency.get_or_insert(layout.latency);
    facts.frequencies.get_or_insert(frequencies);
    facts.phases.get_or_insert(phases);
    if facts.channels.is_none() {
        facts.channels = Some(names(layout.channels));
        facts.pick.get_or_insert_with(|| names(layout.usual_channels));
    }
    Some(layout.name)
}
