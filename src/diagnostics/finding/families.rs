//! Which event codes are alternatives to each other, and how long their trials can be.
//!
//! Besides the targets' codes, a recording may mark every trial's start and end, or each block.
//! Targets occur about equally often and are followed by equally long trials, which sets them apart.

use super::MarkedEeg;
use super::signal::Signal;
use crate::signal::samples_in;

/// A code that marks every trial is at least twice as common as the targets.
const COUNT_RATIO: f64 = 1.8;
/// Trials that differ more than this in length are of different kinds.
const SPAN_RATIO: f64 = 1.3;
/// Events closer than this many seconds mark the same moment.
const SAME_MOMENT: f64 = 0.2;
/// The seconds that the eye and brain take to respond, at the earliest.
const VISUAL_LATENCY: f64 = 0.14;
/// In seconds. The whole of a trial is searched if it is this long.
const SHORTEST_WINDOW: f64 = 0.3;
/// In seconds. Halves and quarters of a trial are searched if they are this long.
const SHORTEST_PART: f64 = 0.9;
/// Samples after an event that are searched: 10 to 20 seconds.
const LONGEST_SPAN: usize = 4096;
/// Further trials of a code would take time, and make the slightest oddity significant.
const MOST_TRIALS: usize = 40;

pub struct Code {
    /// Its place among all codes.
    pub index: usize,
    pub onsets: Vec<usize>,
    /// The samples from an onset to the next trial, in three quarters of the cases or more.
    pub span: usize,
}

pub struct Family {
    pub codes: Vec<Code>,
    /// The samples after an event that belong to its trial.
    pub span: usize,
    /// Whether the trials are stored one by one, so that nothing is known before or after them.
    pub is_cut: bool,
}

/// A stretch of each trial, in samples from its event.
#[derive(Clone, Copy)]
pub struct Window {
    pub start: usize,
    pub length: usize,
}

impl Code {
    /// The onsets of the trials that are measured, evenly spread over all.
    pub fn trials(&self) -> impl Iterator<Item = usize> {
        let count = self.onsets.len().min(MOST_TRIALS);
        (0..count).map(move |trial| self.onsets[trial * self.onsets.len() / count])
    }
}

impl Family {
    pub fn all(eeg: MarkedEeg, signal: &Signal) -> Vec<Self> {
        let within = |samples: &[usize]| {
            let mut indices: Vec<_> = samples.iter().map(|&at| signal.index_of(at)).collect();
            indices.retain(|&index| index < signal.len());
            indices.sort_unstable();
            indices
        };
        let gaps = within(eeg.gaps);
        let code =
            |(index, samples): (usize, &Vec<_>)| Code { index, onsets: within(samples), span: 0 };
        let mut codes: Vec<_> = eeg.codes.iter().enumerate().map(code).collect();
        codes.retain(|code| !code.onsets.is_empty());
        let follows_gap = |onset: &usize| *onset == 0 || gaps.binary_search(onset).is_ok();
        let is_cut = codes.iter().flat_map(|code| &code.onsets).all(follows_gap);

        let count_ratio = if is_cut { f64::INFINITY } else { COUNT_RATIO };
        let mut families = Vec::new();
        for mut equals in clusters(codes, count_ratio, |code| code.onsets.len()) {
            let onsets = equals.iter().flat_map(|code| &code.onsets);
            let mut ends: Vec<_> = onsets.chain(&gaps).copied().chain([signal.len()]).collect();
            ends.sort_unstable();
            for code in &mut equals {
                code.span = usual_span(&code.onsets, &ends, samples_in(SAME_MOMENT, signal.rate));
            }
            for codes in clusters(equals, SPAN_RATIO, |code| code.span) {
                families.push(Self { span: codes[codes.len() / 4].span, codes, is_cut });
            }
        }
        families
    }

    /// The whole trial, and its halves and quarters, which overlap.
    pub fn windows(&self, rate: f64) -> impl Iterator<Item = Window> {
        let first = samples_in(VISUAL_LATENCY, rate);
        let whole = self.span.saturating_sub(first);
        let parts = [(1, SHORTEST_WINDOW), (2, SHORTEST_PART), (4, SHORTEST_PART)];
        parts.into_iter().flat_map(move |(parts, shortest)| {
            let length = whole / parts;
            let count = if length > samples_in(shortest, rate).max(16) { 2 * parts - 1 } else { 0 };
            (0..count).map(move |place| Window { start: first + place * length / 2, length })
        })
    }
}

/// Sorts the codes by a size, and splits them wherever that jumps by the ratio.
fn clusters(mut codes: Vec<Code>, ratio: f64, size: fn(&Code) -> usize) -> Vec<Vec<Code>> {
    codes.sort_by_key(size);
    let mut clusters: Vec<Vec<Code>> = Vec::new();
    for code in codes {
        let is_near = |last: &Code| (size(&code) as f64) < ratio * size(last) as f64;
        match clusters.last_mut() {
            Some(cluster) if cluster.last().is_some_and(is_near) => cluster.push(code),
            _ => clusters.push(vec![code]),
        }
    }
    clusters
}

fn usual_span(onsets: &[usize], ends: &[usize], least: usize) -> usize {
    let span = |&onset: &usize| {
        ends.get(ends.partition_point(|&end| end <= onset + least)).map_or(0, |end| end - onset)
    };
    let mut spans: Vec<_> = onsets.iter().map(span).collect();
    spans.sort_unstable();
    spans[(spans.len() + 1) / 4].min(LONGEST_SPAN)
}
