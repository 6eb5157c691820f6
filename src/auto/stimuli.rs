//! The spectral lines at which flicker can evoke a response.

use std::ops::Range;

use super::constants::*;
use super::evidence::steadiness;
use super::fourier::leakage;
use crate::linalg::ascending;
use crate::plan::{Plan, Targets};

/// One line of every target, at `carrier + order × f` Hz for a target of `f` Hz.
#[derive(Debug, Clone, Copy)]
pub struct Family {
    pub order: f64,
    carrier: f64,
}

impl Family {
    /// A display shows flicker one frame at a time, which mirrors each harmonic about half its
    /// refresh rate. The brain answers those aliases as it does the harmonics.
    pub fn is_alias(self) -> bool {
        self.order < 0.0
    }

    /// The power expected of it, relative to the fundamental's.
    pub fn prior_gain(self) -> f64 {
        if self.is_alias() { ALIAS_GAIN } else { self.order.powf(-HARMONIC_DECAY) }
    }
}

/// The flicker, and how the EEG is timed against it. Lines are numbered target by target, and
/// within a target by family.
#[derive(Debug, Clone)]
pub struct Stimuli {
    pub sample_rate: f64,
    /// Samples from stimulus onset to the window.
    pub latency: usize,
    pub frequencies: Vec<f64>,
    pub phases: Vec<f64>,
    /// The harmonics, and then their aliases.
    pub families: Vec<Family>,
    /// The targets by ascending frequency.
    pub order: Vec<usize>,
    /// Each line's frequency in Hz, which for an alias can be negative.
    pub lines: Vec<f64>,
    /// That of the background at each line.
    pub steadiness: Vec<f64>,
    /// The range, in Hz, in which the background must be known.
    pub band: Range<f64>,
}

impl Stimuli {
    pub fn new(plan: &Plan) -> Self {
        let Targets { frequencies, phases } = &plan.targets;
        let refresh_rate = plan.parameters.refresh_rate;
        let orders = || (1..=plan.harmonics).map(|order| order as f64);
        let families: Vec<Family> = orders()
            .map(|order| Family { order, carrier: 0.0 })
            .chain(orders().map(|order| Family { order: -order, carrier: refresh_rate }))
            .collect();
        let lines: Vec<f64> = frequencies
            .iter()
            .flat_map(|f| families.iter().map(move |family| family.carrier + family.order * f))
            .collect();
        let stimuli = Self {
            sample_rate: plan.sample_rate,
            latency: plan.latency,
            frequencies: frequencies.clone(),
            phases: phases.clone(),
            order: ascending(frequencies),
            families,
            steadiness: lines.iter().copied().map(steadiness).collect(),
            lines,
            band: Range::default(),
        };
        Self { band: stimuli.span_of_lines(), ..stimuli }
    }

    pub fn targets(&self) -> usize {
        self.frequencies.len()
    }

    pub fn lines_of(&self, target: usize) -> Range<usize> {
        target * self.families.len()..(target + 1) * self.families.len()
    }

    /// Whether the targets differ in phase, which shows that the flicker is meant to be locked.
    pub fn is_phase_coded(&self) -> bool {
        self.phases.iter().any(|&phase| phase != self.phases[0])
    }

    /// Whether some targets differ in phase alone.
    pub fn has_twins(&self) -> bool {
        self.order.windows(2).any(|pair| {
            self.frequencies[pair[0]] == self.frequencies[pair[1]]
                && self.phases[pair[0]] != self.phases[pair[1]]
        })
    }

    /// How many targets, itself included, a window this long can tell from `target` only by phase.
    pub fn lookalikes(&self, target: usize, seconds: f64) -> f64 {
        let gains = || self.families.iter().map(|family| (family.order, family.prior_gain()));
        let overlap = |other: &f64| {
            let cycles = (other - self.frequencies[target]) * seconds;
            gains().map(|(order, gain)| gain * leakage(order * cycles)).sum::<f64>()
        };
        self.frequencies.iter().map(overlap).sum::<f64>()
            / gains().map(|(_, gain)| gain).sum::<f64>()
    }

    /// Whether a line lies where the recording can show it. Harmonics always do.
    pub fn is_observable(&self, line: usize) -> bool {
        let observable = LOWEST_FREQUENCY..0.48 * self.sample_rate;
        !self.families[line % self.families.len()].is_alias()
            || observable.contains(&self.lines[line].abs())
    }

    fn span_of_lines(&self) -> Range<f64> {
        let observable = (0..self.lines.len()).filter(|&line| self.is_observable(line));
        let highest = observable.map(|line| self.lines[line].abs()).fold(0.0, f64::max);
        let lowest = LOWEST_FREQUENCY.min(self.frequencies[self.order[0]] / 2.0);
        lowest..(highest + LOWEST_FREQUENCY).min(self.sample_rate / 2.0)
    }
}
