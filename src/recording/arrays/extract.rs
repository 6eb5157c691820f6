//! Copying the wanted channels out of an array, whatever the order of its axes.

use std::ops::Range;

use super::variable::Array;
use crate::error::{Result, ensure, refusal};
use crate::recording::channels::{self, Column};
use crate::recording::epochs::{Epochs, check_labels, check_stimuli, deal_blocks, one_each};
use crate::recording::hints::{Axis, Hints};
use crate::recording::limits;
use crate::recording::patterns::mean_step;
use crate::recording::units::{LARGEST_USUAL_STEP, microvolts_per, too_faint};
use crate::recording::warnings::{Warnings, warning};
use crate::signal::samples_in;

/// An array whose axes are known.
pub struct Source<'a> {
    array: &'a Array<'a>,
    axes: Vec<Option<Axis>>,
}

impl<'a> Source<'a> {
    pub fn new(array: &'a Array<'a>, axes: Vec<Option<Axis>>) -> Result<Self> {
        ensure!(array.len() > 0, DamagedFile, "the array of shape {:?} is empty", array.shape);
        Ok(Self { array, axes })
    }

    pub fn numbered_columns(&self) -> Result<Vec<Column>> {
        let count = self.length(Axis::Channel);
        limits::at_most(limits::COLUMNS, count, "channels")?;
        Ok((0..count).map(|index| Column::numbered("Channel", index)).collect())
    }

    fn position(&self, axis: Axis) -> Option<usize> {
        self.axes.iter().position(|&other| other == Some(axis))
    }

    pub fn has_trials(&self) -> bool {
        [Axis::Trial, Axis::Target, Axis::Block]
            .into_iter()
            .any(|axis| self.position(axis).is_some())
    }

    pub fn length(&self, axis: Axis) -> usize {
        self.position(axis).map_or(1, |position| self.array.shape[position])
    }

    /// How many targets there seem to be, before their frequencies are known.
    fn targets(&self, facts: &Hints) -> Option<usize> {
        if self.position(Axis::Target).is_some() {
            return Some(self.length(Axis::Target));
        }
        let labels = facts.labels.as_ref()?;
        Some(labels.iter().max()?.saturating_add(labels.contains(&0).into()))
    }

    fn stride(&self, axis: Axis) -> usize {
        self.position(axis).map_or(0, |position| self.array.stride(position))
    }

    /// Appends one channel of the trial that starts at `origin`, over these samples.
    fn append(&self, values: &mut Vec<f64>, origin: usize, channel: usize, samples: Range<usize>) {
        let (start, step) =
            (origin + channel * self.stride(Axis::Channel), self.stride(Axis::Sample));
        let (number_type, bytes) = (self.array.number_type, &*self.array.bytes);
        values.extend(samples.map(|sample| number_type.get(bytes, start + sample * step)));
    }

    /// The first samples of one channel of a continuous recording.
    pub fn channel(&self, index: usize, samples: usize) -> Result<Vec<f64>> {
        let mut values = limits::with_capacity(samples)?;
        self.append(&mut values, 0, index, 0..samples);
        Ok(values)
    }

    pub fn epochs(
        &self,
        columns: &[Column],
        selected: &[usize],
        facts: &Hints,
        warnings: &mut Warnings,
    ) -> Result<Epochs> {
        let (onset, length) = (facts.onset.unwrap_or(0), self.length(Axis::Sample));
        check_onset(onset, length)?;
        let sample_rate = rate_in(facts)?;
        let most = facts.seconds.map_or(length, |seconds| samples_in(seconds, sample_rate).max(1));
        let kept = onset..length.min(onset.saturating_add(most));
        // Trials run block by block, and within a block target by target.
        let [blocks, targets, repeats] =
            [Axis::Block, Axis::Target, Axis::Trial].map(|axis| self.length(axis));
        let shape = [blocks * targets * repeats, selected.len(), kept.len()];
        crate::limits::at_most(crate::limits::TRIALS, shape[0], "trials")?;
        let place =
            |trial: usize| [trial / repeats / targets, trial / repeats % targets, trial % repeats];

        let mut epochs = Epochs { shape, sample_rate, ..Epochs::default() };
        (epochs.frequencies, epochs.phases) = stimuli_in(facts, self.targets(facts))?;
        let count = epochs.frequencies.len();
        epochs.labels = if self.position(Axis::Target).is_some() {
            one_each("frequencies", count, targets, "targets in the array")?;
            (0..shape[0]).map(|trial| place(trial)[1]).collect()
        } else {
            labels_in(facts, shape[0], repeats, count, warnings)?
        };
        epochs.blocks = match (facts.block_count, &facts.blocks) {
            (None, _) if self.position(Axis::Block).is_some() => {
                (0..shape[0]).map(|trial| place(trial)[0]).collect()
            }
            (None, Some(blocks)) => blocks.clone(),
            (block_count, _) => deal_blocks(&epochs.labels, count, block_count)?,
        };

        epochs.data = limits::with_capacity(crate::limits::values(&shape, "the epochs")?)?;
        let strides = [Axis::Block, Axis::Target, Axis::Trial].map(|axis| self.stride(axis));
        for trial in 0..shape[0] {
            let origin =
                place(trial).iter().zip(strides).map(|(index, stride)| index * stride).sum();
            selected
                .iter()
                .for_each(|&channel| self.append(&mut epochs.data, origin, channel, kept.clone()));
        }
        convert_to_microvolts(&mut epochs.data, facts, warnings);
        epochs.channels = selected.iter().map(|&index| columns[index].name.clone()).collect();
        epochs.omitted = channels::omitted(columns, selected);
        (epochs.names, epochs.latency) = (facts.names.clone(), facts.latency);
        epochs.check()?;
        Ok(epochs)
    }
}

pub fn check_onset(onset: usize, length: usize) -> Result<()> {
    ensure!(
        onset < length,
        InvalidOption { hint: "onset", value: onset, most: length },
        "the hint \"onset\" is {onset}, but an epoch has only {length} samples"
    );
    Ok(())
}

fn rate_in(facts: &Hints) -> Result<f64> {
    facts.sample_rate.ok_or_else(|| {
        refusal!(
            MissingHint { hint: "sampleRate" },
            "the file states no rate; give the hint \"sampleRate\""
        )
    })
}

fn stimuli_in(facts: &Hints, targets: Option<usize>) -> Result<(Vec<f64>, Vec<f64>)> {
    let frequencies = facts.frequencies.clone().ok_or_else(|| {
        refusal!(
            MissingHint { hint: "frequencies", count: targets },
            "the file does not say how its targets flicker; give the hint \"frequencies\""
        )
    })?;
    let phases = facts.phases.clone().unwrap_or_else(|| vec![0.0; frequencies.len()]);
    check_stimuli(&frequencies, &phases)?;
    Ok((frequencies, phases))
}

/// One label for each trial. Labels for a single block stand for every block.
fn labels_in(
    facts: &Hints,
    trials: usize,
    per_block: usize,
    targets: usize,
    warnings: &mut Warnings,
) -> Result<Vec<usize>> {
    let given = facts.labels.as_ref().ok_or_else(|| {
        refusal!(
            MissingHint { hint: "labels" },
            "the file does not say which target each trial has; give the hint \"labels\""
        )
    })?;
    let mut labels =
        if given.len() == per_block { given.repeat(trials / per_block) } else { given.clone() };
    one_each("labels", labels.len(), trials, "trials")?;
    if !labels.contains(&0) && labels.iter().max() == Some(&targets) {
        warning!(
            warnings,
            EventsDoubtful,
            "the labels run up to {targets} without a 0, so they were taken to count from 1"
        );
        labels.iter_mut().for_each(|label| *label -= 1);
    }
    check_labels(&labels, targets)?;
    Ok(labels)
}

fn convert_to_microvolts(data: &mut [f64], facts: &Hints, warnings: &mut Warnings) {
    match facts.unit.as_deref().and_then(microvolts_per) {
        Some(factor) => data.iter_mut().for_each(|value| *value *= factor),
        // No decoder minds the scale, so this need not stop anyone.
        None if too_faint(data.iter()) => {
            warning!(
                warnings,
                UnitDoubtful { hint: "unit" },
                "the values are too small for microvolts; the hint \"unit\" converts them"
            );
        }
        None if mean_step(data) > LARGEST_USUAL_STEP => {
            warning!(
                warnings,
                UnitDoubtful { hint: "unit" },
                "the values are too large for EEG in microvolts; the hint \"unit\" converts them"
            );
        }
        None => {}
    }
    let missing = data.iter().filter(|value| !value.is_finite()).count();
    if missing > 0 {
        warning!(
            warnings,
            MissingValues { count: missing },
            "{missing} values are NaN or infinite, which the decoders refuse"
        );
    }
}
