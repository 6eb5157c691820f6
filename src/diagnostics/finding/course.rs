//! One response from close up: its exact frequency, its phase, and its course through the trial.

use std::f64::consts::PI;
use std::ops::Range;

use nalgebra::Complex;

use super::FoundResponse;
use super::comb::{Comb, Tooth};
use super::families::{Code, Family};
use super::signal::Signal;
use crate::diagnostics::cleaning::hann;
use crate::diagnostics::probe::Probe;
use crate::diagnostics::typical;
use crate::linalg::{Matrix, argmax, product};
use crate::signal::samples_in;

/// Seconds that the course shows before the event, and after the trial.
const MARGINS: [f64; 2] = [1.5, 2.0];
/// The course's sliding window is a fifth of the trial, within these bounds in seconds.
const SLIDING: (f64, f64) = (0.2, 1.0);
/// The most other codes whose trials the noise is measured in.
const NOISE_CODES: usize = 8;

pub struct Response<'a> {
    /// The code's place among all codes.
    pub code: usize,
    pub evidence: f64,
    pub frequency: f64,
    signal: &'a Signal,
    trials: &'a Code,
    comb: Comb,
    times: Vec<f64>,
    /// Power over noise at each time.
    ratios: Vec<f64>,
    /// In seconds from the event.
    period: Range<f64>,
}

impl<'a> Response<'a> {
    pub fn new(signal: &'a Signal, family: &'a Family, member: usize, comb: Comb) -> Self {
        let trials = &family.codes[member];
        let mut response = Self {
            code: trials.index,
            evidence: comb.evidence,
            frequency: comb.frequency,
            signal,
            trials,
            comb,
            times: Vec::new(),
            ratios: Vec::new(),
            period: 0.0..0.0,
        };
        response.frequency = response.exact_frequency();
        response.follow(family);
        response
    }

    /// The share of this code's responses that mostly coincide with one of theirs.
    pub fn share_within(&self, others: &[Response]) -> f64 {
        let periods = |of: &Response| {
            let (rate, Range { start, end }) = (of.signal.rate, of.period.clone());
            let period = |&onset: &usize| (onset as f64 / rate + start, onset as f64 / rate + end);
            of.trials.onsets.iter().map(period).collect::<Vec<_>>()
        };
        let theirs: Vec<_> = others.iter().flat_map(periods).collect();
        let is_shared = |own: &&(f64, f64)| {
            theirs.iter().any(|their| {
                let shorter = (own.1 - own.0).min(their.1 - their.0);
                own.1.min(their.1) - own.0.max(their.0) > shorter / 2.0
            })
        };
        periods(self).iter().filter(is_shared).count() as f64 / self.trials.onsets.len() as f64
    }

    /// `first` is the first response with the same frequency, which may be this one.
    pub fn describe(&self, first: &Response) -> FoundResponse {
        let locked = self.comb.is_locked;
        FoundResponse {
            frequency: self.frequency,
            phase: if locked && first.comb.is_locked { self.phase_after(first) } else { 0.0 },
            locked,
            start: self.period.start,
            end: self.period.end,
            times: self.times.clone(),
            decibels: self.ratios.iter().map(|ratio| 10.0 * ratio.max(0.1).log10()).collect(),
        }
    }

    /// A code's trials in the window where this response was found, behind one of its filters.
    fn passed(&self, code: &Code, tooth: &Tooth) -> Vec<Matrix> {
        let window = self.comb.window;
        let piece = |onset| self.signal.piece(onset + window.start, window.length);
        code.trials().filter_map(piece).map(|piece| product(&piece, &tooth.filter)).collect()
    }

    /// The frequency within half a bin at which the harmonics are strongest together.
    fn exact_frequency(&self) -> f64 {
        let (rate, length) = (self.signal.rate, self.comb.window.length);
        let seconds = length as f64 / rate;
        let grid: Vec<_> =
            (-25..=25).map(|step| self.frequency + f64::from(step) / 50.0 / seconds).collect();
        let (mut sums, flat) = (vec![0.0; grid.len()], vec![1.0; length]);
        for tooth in &self.comb.teeth {
            let trials = self.passed(self.trials, tooth);
            let pieces: Vec<_> = trials.iter().map(Matrix::as_slice).collect();
            let powers: Vec<_> = (grid.iter())
                .map(|frequency| Probe::new(tooth.harmonic * frequency / rate, &flat))
                .map(|probe| probe.power(&pieces, self.comb.is_locked))
                .collect();
            sums.iter_mut().zip(powers).for_each(|(sum, power)| *sum += power);
        }
        rounded(grid[argmax(&sums)], seconds)
    }

    /// To the nearest eighth of a turn.
    fn phase_after(&self, first: &Response) -> f64 {
        let lowest = first.comb.teeth.iter().min_by(|a, b| a.harmonic.total_cmp(&b.harmonic));
        let Some(tooth) = lowest else { return 0.0 };
        let cycles = tooth.harmonic * self.frequency / self.signal.rate;
        let probe = Probe::new(cycles, &hann(first.comb.window.length));
        let [own, theirs] = [self.trials, first.trials].map(|code| {
            let trials = first.passed(code, tooth);
            trials.iter().map(|trial| probe.coefficient(trial.as_slice())).sum::<Complex<f64>>()
        });
        let ahead = own * theirs.conj();
        let eighths = (ahead.im.atan2(ahead.re) * 4.0 / PI).round().rem_euclid(8.0);
        eighths.abs() * PI / 4.0 / tooth.harmonic
    }

    /// Fills in the course, and the period in which the response has over half of its amplitude.
    fn follow(&mut self, family: &Family) {
        let rate = self.signal.rate;
        let seconds = (family.span as f64 / rate / 5.0).clamp(SLIDING.0, SLIDING.1);
        let taper = hann(samples_in(seconds, rate));
        let (before, own) = self.surroundings(family);
        let length = own.first().map_or(0, Matrix::nrows);
        let last = length.saturating_sub(taper.len());
        let starts: Vec<_> = (0..last).step_by(taper.len().div_ceil(10)).collect();

        self.ratios = vec![0.0; starts.len()];
        for tooth in &self.comb.teeth {
            let probe = Probe::new(tooth.harmonic * self.frequency / rate, &taper);
            let noise = self.noise(family, tooth, &taper) * self.comb.teeth.len() as f64;
            let trials: Vec<_> = own.iter().map(|trial| product(trial, &tooth.filter)).collect();
            for (ratio, &start) in self.ratios.iter_mut().zip(&starts) {
                let pieces: Vec<_> =
                    trials.iter().map(|trial| &trial.as_slice()[start..]).collect();
                *ratio += (probe.power(&pieces, self.comb.is_locked) / noise).max(0.0);
            }
        }
        let time = |sample: usize| (sample as f64 - before as f64) / rate;
        self.times = starts.iter().map(|start| time(start + taper.len() / 2)).collect();
        self.period = self.half_amplitude(family.span as f64 / rate, time(0)..time(length));
    }

    /// The trials with their margins if most have those, and the samples that precede each event.
    fn surroundings(&self, family: &Family) -> (usize, Vec<Matrix>) {
        let pieces = |before: usize, after: usize| -> Vec<Matrix> {
            let piece =
                |onset: usize| self.signal.piece(onset.checked_sub(before)?, before + after);
            self.trials.trials().filter_map(piece).collect()
        };
        let [before, after] = MARGINS.map(|seconds| samples_in(seconds, self.signal.rate));
        let wide = if family.is_cut { Vec::new() } else { pieces(before, family.span + after) };
        if 2 * wide.len() > self.trials.trials().count() {
            (before, wide)
        } else {
            (0, pieces(0, family.span.min(self.trials.span)))
        }
    }

    /// The power that one trial has behind a filter when there is no response: that of the other
    /// codes' trials, or else the code's own to either side of the frequency.
    fn noise(&self, family: &Family, tooth: &Tooth, taper: &[f64]) -> f64 {
        let cycles = tooth.harmonic * self.frequency / self.signal.rate;
        let power = |code: &Code, cycles: f64| {
            let (trials, probe) = (self.passed(code, tooth), Probe::new(cycles, taper));
            let pieces = trials.iter().flat_map(|trial| trial.as_slice().chunks_exact(taper.len()));
            probe.power(&pieces.collect::<Vec<_>>(), false)
        };
        let others = family.codes.iter().filter(|code| code.index != self.code);
        let theirs = others.take(NOISE_CODES).map(|code| power(code, cycles));
        let aside = 2.5 / taper.len() as f64;
        let beside =
            f64::midpoint(power(self.trials, cycles - aside), power(self.trials, cycles + aside));
        let theirs = typical(theirs.filter(|power| power.is_normal()));
        if theirs > 0.0 { theirs } else { beside }
    }

    /// The stretch that exceeds half of the amplitude by most, among those that meet the window in
    /// which the response was found. One that touches an end of the course runs on to the `limits`.
    fn half_amplitude(&self, span: f64, limits: Range<f64>) -> Range<f64> {
        let window = self.comb.window;
        let [from, to] = [0, window.length].map(|at| (window.start + at) as f64 / self.signal.rate);
        let amplitudes: Vec<_> =
            self.ratios.iter().map(|ratio| (ratio - 1.0).max(0.0).sqrt()).collect();
        let inside: Vec<_> =
            (0..self.times.len()).filter(|&at| (from..to).contains(&self.times[at])).collect();
        let mut sorted: Vec<_> = inside.iter().map(|&at| (amplitudes[at], at)).collect();
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (Some(&(_, peak)), Some(&(plateau, _))) =
            (sorted.last(), sorted.get(sorted.len() * 2 / 3))
        else {
            return from..to;
        };
        let farthest = |indices: &mut dyn Iterator<Item = usize>| {
            let sums = indices.scan(0.0, |sum, at| {
                *sum += amplitudes[at] - plateau / 2.0;
                Some((*sum, at))
            });
            sums.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(peak, |(_, at)| at)
        };
        // Beyond its own trial the response is followed only while it lasts, since the next trial
        // may well have the same target.
        let goes_on =
            |&at: &usize| (0.0..span).contains(&self.times[at]) || amplitudes[at] > plateau / 2.0;
        let first = farthest(&mut (0..=peak).rev().take_while(goes_on));
        let last = farthest(&mut (peak..amplitudes.len()).take_while(goes_on));
        let start = if first == 0 { limits.start } else { self.times[first] };
        start..if last + 1 == self.times.len() { limits.end } else { self.times[last] }
    }
}

/// The roundest frequency that a window of so many seconds cannot tell from this one.
fn rounded(frequency: f64, seconds: f64) -> f64 {
    let tolerance = (0.15 / seconds).clamp(0.06, 0.12);
    let nearest = |parts: f64| (frequency * parts).round() / parts;
    let is_near = |&parts: &f64| (nearest(parts) - frequency).abs() <= tolerance / parts.min(2.0);
    let finest = if seconds < 2.0 { 20.0 } else { 100.0 };
    nearest([1.0, 2.0, 4.0].into_iter().find(is_near).unwrap_or(finest))
}
