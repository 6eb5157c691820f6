//! From an epoch to its Fourier coefficients, at the lines and on an even grid of bins.

use std::f64::consts::TAU;

use super::constants::*;
use super::fourier::{Complex, leakage, phasor};
use super::interference::{Interference, mains};
use super::stimuli::Stimuli;
use crate::linalg::{Matrix, ascending, columns};
use crate::signal::{Interpolation, Transform};

/// An epoch, ready for any lines to be taken from it.
pub struct Spectrum {
    /// Of the window, prewhitened and without drift and the mains.
    pub grid: Matrix,
    /// At [`Analyser::bin_frequencies`].
    pub bins: Matrix,
}

impl Spectrum {
    /// With a channel made flat, if one is given.
    pub fn without(mut self, channel: Option<usize>) -> Self {
        if let Some(channel) = channel {
            self.grid.fill_column(channel, 0.0);
            self.bins.fill_column(channel, 0.0);
        }
        self
    }
}

/// Where a line's coefficient comes from, and how much it counts.
#[derive(Debug, Clone, Copy)]
pub struct Line {
    /// Into [`Lines::frequencies`].
    pub index: usize,
    /// -1 for a line of negative frequency, whose coefficient is the conjugate.
    pub sign: f64,
    /// Refers the coefficient's phase to the flicker's.
    pub rotation: Complex,
    /// The share of it that neither the mains nor an earlier line of its target takes.
    pub weight: f64,
}

/// Some lines, and the distinct frequencies among them.
#[derive(Debug)]
pub struct Lines {
    pub list: Vec<Line>,
    /// Ascending, in Hz.
    pub frequencies: Vec<f64>,
    pub interpolation: Interpolation,
}

/// Analyses windows of one length.
#[derive(Debug)]
pub struct Analyser {
    pub samples: usize,
    pub seconds: f64,
    /// Those of all targets.
    pub lines: Lines,
    pub bin_frequencies: Vec<f64>,
    pub transform: Transform,
    pub at_bins: Interpolation,
    latency: usize,
    pole: f64,
    interference: Interference,
}

impl Analyser {
    pub fn new(stimuli: &Stimuli, samples: usize) -> Self {
        let rate = stimuli.sample_rate;
        let seconds = samples as f64 / rate;
        let mains = mains(stimuli);

        let frequency_of =
            |line| if stimuli.is_observable(line) { stimuli.lines[line].abs() } else { 0.0 };
        let all: Vec<f64> = (0..stimuli.lines.len()).map(frequency_of).collect();
        let mut line_frequencies: Vec<f64> =
            ascending(&all).iter().map(|&line| all[line]).collect();
        line_frequencies.dedup_by(|a, b| *a - *b < 1e-9);

        let mut lines: Vec<Line> = Vec::with_capacity(stimuli.lines.len());
        for (target, phase) in stimuli.phases.iter().enumerate() {
            let own = stimuli.lines_of(target);
            for (line, family) in own.clone().zip(&stimuli.families) {
                let frequency = all[line];
                let overlap = |other: f64| leakage((frequency - other) * seconds);
                let taken: f64 = (own.start..line).map(|i| lines[i].weight * overlap(all[i])).sum();
                let left = (1.0 - mains.iter().copied().map(overlap).sum::<f64>()).max(0.0);
                let cycles = stimuli.lines[line] * stimuli.latency as f64 / rate;
                lines.push(Line {
                    index: line_frequencies.partition_point(|&other| other <= frequency) - 1,
                    sign: stimuli.lines[line].signum(),
                    rotation: phasor(-cycles - family.order * phase / TAU),
                    weight: f64::from(frequency > 0.0) * (1.0 - taken).max(0.0) * left * left,
                });
            }
        }

        let bin_frequencies = Self::bin_frequencies(stimuli, samples);
        let highest = all.iter().copied().fold(stimuli.band.end, f64::max);
        let transform = Transform::new(samples, rate, highest);
        Self {
            samples,
            seconds,
            lines: Lines {
                list: lines,
                interpolation: transform.at(&line_frequencies),
                frequencies: line_frequencies,
            },
            latency: stimuli.latency,
            pole: (-TAU * PREWHITENING_CORNER / rate).exp(),
            interference: Interference::new(stimuli, samples),
            at_bins: transform.at(&bin_frequencies),
            transform,
            bin_frequencies,
        }
    }

    /// The Fourier frequencies of a window this long that lie in the band, and clear of the mains.
    pub fn bin_frequencies(stimuli: &Stimuli, samples: usize) -> Vec<f64> {
        let (seconds, mains) = (samples as f64 / stimuli.sample_rate, mains(stimuli));
        let band = &stimuli.band;
        let spacing = ((band.end - band.start) * seconds / MOST_BINS).ceil() / seconds;
        (1..)
            .map(|bin| f64::from(bin) * spacing)
            .take_while(|&frequency| frequency < band.end)
            .filter(|&frequency| frequency >= band.start)
            .filter(|frequency| mains.iter().all(|hum| (frequency - hum).abs() * seconds > 0.7))
            .collect()
    }

    /// `epoch` runs from stimulus onset to the end of the window, or further.
    pub fn spectrum(&self, epoch: &Matrix) -> Spectrum {
        let grid = self.transform.grid(&self.interference.remove(self.prewhitened(epoch)));
        Spectrum { bins: self.at_bins.apply(&grid), grid }
    }

    /// One target's lines alone, which is all that a labelled trial is needed for.
    pub fn lines_of(&self, stimuli: &Stimuli, target: usize) -> Lines {
        let own = &self.lines.list[stimuli.lines_of(target)];
        let all: Vec<f64> = own.iter().map(|line| self.lines.frequencies[line.index]).collect();
        let (mut list, mut frequencies) = (own.to_vec(), Vec::new());
        for (index, family) in ascending(&all).into_iter().enumerate() {
            list[family].index = index;
            frequencies.push(all[family]);
        }
        Lines { list, interpolation: self.transform.at(&frequencies), frequencies }
    }

    fn prewhitened(&self, epoch: &Matrix) -> Matrix {
        let mut values = Vec::with_capacity(self.samples * epoch.ncols());
        for channel in columns(epoch) {
            let filtered = |j: usize| channel[j] - self.pole * channel[j.saturating_sub(1)];
            values.extend((self.latency..self.latency + self.samples).map(filtered));
        }
        Matrix::from_vec(self.samples, epoch.ncols(), values)
    }
}
