//! The time from a frame to its light, as a photodiode sees it.

use serde::Serialize;

use super::{mean, standard_deviation};
use crate::error::{Result, ensure};
use crate::signal::samples_in;

/// A flash must stand this many standard deviations clear of the dark before it.
const CLEARANCE: f64 = 10.0;
/// The share of the flashes that must be seen.
const SEEN_SHARE: f64 = 0.75;

/// The milliseconds from a flash's frame until its light is at half height.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct DisplayDelay {
    /// Their mean.
    pub delay: f64,
    /// Their standard deviation.
    pub scatter: f64,
    /// The shortest.
    pub least: f64,
    /// The longest.
    pub most: f64,
    /// How many flashes were seen.
    pub seen: usize,
}

/// Each of `flashes` is the photodiode's signal from `lead` seconds before a frame that turned from
/// black to white. It may rise or fall with light. `None` if it does not follow the flashes.
pub fn display_delay(
    flashes: &[Vec<f64>],
    sample_rate: f64,
    lead: f64,
) -> Result<Option<DisplayDelay>> {
    // The second half of the lead is left out, since resampling rings ahead of an edge.
    let dark = samples_in(lead / 2.0, sample_rate);
    ensure!(
        sample_rate > 0.0 && dark >= 2 && flashes.iter().all(|flash| flash.len() / 2 > dark),
        InvalidArgument { option: "lead", value: lead },
        "lead is {lead} s at {sample_rate} Hz; it must be 4 samples or more, and each flash longer"
    );
    ensure!(flashes.iter().flatten().all(|x| x.is_finite()), NonFinite, "a sample is not finite");

    let edges: Vec<Edge> = flashes.iter().filter_map(|flash| Edge::of(flash, dark)).collect();
    let rising = 2 * edges.iter().filter(|edge| edge.rises).count() >= edges.len();
    let delays: Vec<f64> = (edges.iter().filter(|edge| edge.rises == rising))
        .map(|edge| 1000.0 * (edge.sample / sample_rate - lead))
        .collect();
    let seen = delays.len();
    Ok((seen >= 2 && seen as f64 >= SEEN_SHARE * flashes.len() as f64).then(|| DisplayDelay {
        delay: mean(delays.iter().copied()),
        scatter: standard_deviation(&delays),
        least: delays.iter().copied().fold(f64::INFINITY, f64::min),
        most: delays.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        seen,
    }))
}

struct Edge {
    sample: f64,
    rises: bool,
}

impl Edge {
    /// Where the signal first gets halfway to its extreme, which also suits an input that sags.
    fn of(flash: &[f64], dark: usize) -> Option<Self> {
        let level = mean(flash[..dark].iter().copied());
        let extreme = flash.iter().map(|x| x - level).max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
        // Resampling a constant leaves rounding errors, which are no flash.
        let noise = standard_deviation(&flash[..dark]).max(1e-9 * level.abs());
        let height = |at: usize| (flash[at] - level) / extreme;
        let lit = (dark..flash.len()).find(|&at| height(at) >= 0.5)?;
        let sample = lit as f64 - (height(lit) - 0.5) / (height(lit) - height(lit - 1));
        (extreme.abs() > CLEARANCE * noise).then_some(Self { sample, rises: extreme > 0.0 })
    }
}
