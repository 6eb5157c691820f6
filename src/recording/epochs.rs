//! Labelled trials with everything that a decoder needs to know about them.

use super::format::Format;
use super::hints::check_rate;
use super::warnings::Warning;
use crate::epoch::{Epoch, Trial};
use crate::error::{Result, ensure};
use crate::limits;

/// Blocks that trials are dealt into at most, unless the caller asks for more.
const MOST_BLOCKS: usize = 20;

/// Trials that start at stimulus onset.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Epochs {
    /// In row-major order of `shape`.
    pub data: Vec<f64>,
    /// `[trials, channels, samples]`.
    pub shape: [usize; 3],
    /// Each trial's target, as an index into `frequencies`.
    pub labels: Vec<usize>,
    /// Each trial's block.
    pub blocks: Vec<usize>,
    /// Hz.
    pub sample_rate: f64,
    /// Each target's frequency in Hz.
    pub frequencies: Vec<f64>,
    /// Each target's phase in radians.
    pub phases: Vec<f64>,
    /// Each channel's name.
    pub channels: Vec<String>,
    /// Each target's name, if they have names.
    pub names: Option<Vec<String>>,
    /// The visual latency in seconds that is usual for these data, if that is known.
    pub latency: Option<f64>,
    /// What the file was recognised as, if they were read from one.
    pub format: Option<Format>,
    /// The public data set whose layout the array has.
    pub layout: Option<&'static str>,
    /// The file's other channels, which the hint `pick` can name.
    pub omitted: Vec<String>,
    /// What was assumed, mended or left out.
    pub warnings: Vec<String>,
    /// The same warnings, each with its code and facts.
    pub warning_details: Vec<Warning>,
}

impl Epochs {
    /// The trials, as the decoders take them.
    pub fn trials(&self) -> Result<Vec<Trial>> {
        self.check()?;
        let [_, channels, samples] = self.shape;
        (self.data.chunks_exact(channels * samples).zip(&self.labels).zip(&self.blocks))
            .map(|((data, &label), &block)| {
                Ok(Trial { epoch: Epoch::new(data.into(), [channels, samples])?, label, block })
            })
            .collect()
    }

    /// Refuses unless all parts agree with one another.
    pub(super) fn check(&self) -> Result<()> {
        let [trials, channels, samples] = self.shape;
        ensure!(trials > 0, ShapeMismatch, "there are no trials");
        Epoch::check_shape([channels, samples], trials, self.data.len())?;
        check_rate(self.sample_rate)?;
        check_stimuli(&self.frequencies, &self.phases)?;
        let targets = self.frequencies.len();
        one_each("labels", self.labels.len(), trials, "trials")?;
        one_each("blocks", self.blocks.len(), trials, "trials")?;
        one_each("channels", self.channels.len(), channels, "channels")?;
        one_each("names", self.names.as_ref().map_or(targets, Vec::len), targets, "frequencies")?;
        let latency = self.latency.unwrap_or_default();
        ensure!(
            latency >= 0.0 && latency.is_finite(),
            InvalidOption { option: "latency", value: latency, least: 0.0 },
            "latency is {latency}; give seconds from 0 up"
        );
        check_labels(&self.labels, targets)
    }
}

pub(super) fn one_each(list: &str, length: usize, count: usize, things: &str) -> Result<()> {
    ensure!(
        length == count,
        ShapeMismatch { option: list, value: length, least: count, most: count, unit: "entries" },
        "\"{list}\" has {length} entries, but there are {count} {things}; give one for each"
    );
    Ok(())
}

pub(super) fn check_labels(labels: &[usize], targets: usize) -> Result<()> {
    let largest = labels.iter().max().copied().unwrap_or_default();
    ensure!(
        largest < targets,
        InvalidLabels { option: "labels", value: largest },
        "\"labels\" holds {largest}, but there are {targets} frequencies; give 0-based indices into them"
    );
    Ok(())
}

pub(super) fn check_stimuli(frequencies: &[f64], phases: &[f64]) -> Result<()> {
    limits::at_most(limits::TARGETS, frequencies.len(), "frequencies")?;
    for &frequency in frequencies {
        let is_valid = frequency > 0.0 && frequency.is_finite();
        ensure!(
            is_valid,
            InvalidOption { option: "frequencies", value: frequency, least: 0.0 },
            "\"frequencies\" holds {frequency}; give positive numbers of Hz"
        );
    }
    for phase in phases {
        ensure!(
            phase.is_finite(),
            InvalidOption { option: "phases", value: phase },
            "\"phases\" holds {phase}; give radians"
        );
    }
    one_each("phases", phases.len(), frequencies.len(), "frequencies")
}

/// Deals each target's trials, in order, into `count` blocks of about equal size. By default there
/// are as many blocks as the rarest target has trials, so that each block holds every target.
pub(super) fn deal_blocks(
    labels: &[usize],
    targets: usize,
    count: Option<usize>,
) -> Result<Vec<usize>> {
    let mut totals = vec![0; targets];
    labels.iter().for_each(|&label| totals[label] += 1);
    let rarest = totals.iter().copied().filter(|&total| total > 0).min().unwrap_or(1);
    let commonest = totals.iter().copied().max().unwrap_or(1);
    let count = count.unwrap_or(rarest.clamp(2, MOST_BLOCKS).min(commonest));
    ensure!(
        (1..=commonest).contains(&count),
        InvalidOption { option: "blockCount", value: count, least: 1.0, most: commonest },
        "blockCount is {count}; give 1 to {commonest}, the most trials that a target has"
    );
    let mut seen = vec![0u64; targets];
    let block = |&label: &usize| {
        seen[label] += 1;
        ((seen[label] - 1) * count as u64 / totals[label] as u64) as usize
    };
    Ok(labels.iter().map(block).collect())
}
