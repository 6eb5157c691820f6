//! Everything that depends on the window's length, and the way from an epoch to its sub-bands.

use std::sync::OnceLock;

use super::Plan;
use crate::epoch::Epoch;
use crate::error::{Result, ensure, refusal};
use crate::limits;
use crate::linalg::kernels::shift;
use crate::linalg::{Matrix, centred, dot, rows};
use crate::signal::{FoldedReferences, Notch, Reference, filter_both_ways, sinusoids};

/// No unit of EEG comes near these, and between them products of four samples stay finite.
const LARGEST_SAMPLE: f64 = 1e40;
const SMALLEST_VARIATION: f64 = 1e-40;

/// One epoch in each sub-band, from stimulus onset to the end of the window. Behind a filter,
/// the samples before the first that the method reads are zero.
pub type SubBands = Vec<Matrix>;

/// What a [`Plan`] prepares for windows of one length.
#[derive(Debug)]
pub struct Layout {
    /// Samples from onset to the window.
    pub latency: usize,
    /// Samples in the window.
    pub window: usize,
    /// One for each target.
    pub references: Vec<Reference>,
    cycles_per_sample: Vec<f64>,
    folded: OnceLock<FoldedReferences>,
    notch: Option<Notch>,
}

impl Layout {
    pub fn new(plan: &Plan, window: usize) -> Result<Self> {
        let (rate, targets) = (plan.sample_rate, &plan.targets);
        limits::room_for(8.0 * (targets.count() * plan.harmonics) as f64 * window as f64)?;
        let reference = |(frequency, &phase)| {
            Reference::new(sinusoids(frequency / rate, phase, plan.harmonics, window))
        };
        let mut references: Vec<_> =
            targets.frequencies.iter().zip(&targets.phases).map(reference).collect();
        // Targets of one frequency share a basis, so that CCA ties exactly and rounding picks no winner.
        for (target, frequency) in targets.frequencies.iter().enumerate() {
            if let Some(twin) =
                targets.frequencies[..target].iter().position(|other| other == frequency)
            {
                let (earlier, later) = references.split_at_mut(target);
                later[0].span.adopt_basis(&earlier[twin].span);
            }
        }
        Ok(Self {
            latency: plan.latency,
            window,
            references,
            cycles_per_sample: targets
                .frequencies
                .iter()
                .map(|frequency| frequency / rate)
                .collect(),
            folded: OnceLock::new(),
            notch: notch(plan, plan.latency + window),
        })
    }

    /// The references again, for comparing a window with all of them. Only some methods do.
    pub fn folded(&self) -> &FoldedReferences {
        let harmonics = self.references[0].waves.ncols() / 2;
        self.folded
            .get_or_init(|| FoldedReferences::new(&self.cycles_per_sample, harmonics, self.window))
    }

    /// Filters an epoch as far as the end of the window. Later samples are never read, because
    /// online they would not exist yet.
    pub fn split(&self, plan: &Plan, epoch: &Epoch) -> Result<SubBands> {
        self.split_first(self.latency + self.window, self.notch.as_ref(), plan, epoch)
    }

    /// Like [`split`](Self::split), but `extra` samples further.
    pub fn split_beyond(&self, extra: usize, plan: &Plan, epoch: &Epoch) -> Result<SubBands> {
        let samples = self.latency + self.window + extra;
        match extra {
            0 => self.split(plan, epoch),
            _ => self.split_first(samples, notch(plan, samples).as_ref(), plan, epoch),
        }
    }

    fn split_first(
        &self,
        samples: usize,
        notch: Option<&Notch>,
        plan: &Plan,
        epoch: &Epoch,
    ) -> Result<SubBands> {
        let mut signal = plan.checked(epoch, samples)?;
        if let Some(notch) = notch {
            signal = notch.apply(signal);
        }
        Ok(if plan.bank.is_empty() {
            vec![signal]
        } else {
            let from = self.latency.saturating_sub(plan.parameters.max_shift);
            filter_both_ways(&plan.bank, &signal, from)
        })
    }

    /// The window of a sub-band, centred.
    pub fn cut(&self, sub_band: &Matrix) -> Matrix {
        centred(rows(sub_band, self.latency, self.window))
    }
}

impl Plan {
    /// An epoch as far as the end of a window, checked and notched but not filtered.
    pub fn signal(&self, epoch: &Epoch, window: usize) -> Result<Matrix> {
        let signal = self.checked(epoch, self.latency + window)?;
        Ok(match notch(self, self.latency + window) {
            Some(notch) => notch.apply(signal),
            None => signal,
        })
    }

    /// The first `samples` of an epoch, less each channel's offset. Taking one of its samples for
    /// the offset, and not the mean, leaves a flat or railed channel at exactly zero.
    fn checked(&self, epoch: &Epoch, samples: usize) -> Result<Matrix> {
        let channels = epoch.shape()[0];
        let mut values = Vec::with_capacity(channels * samples);
        for (index, channel) in epoch.channels().map(|channel| &channel[..samples]).enumerate() {
            // The sum of squares clears a whole channel faster than a look at each sample.
            let is_clear = dot(channel, channel) < LARGEST_SAMPLE * LARGEST_SAMPLE;
            if !is_clear
                && let Some(sample) =
                    channel.iter().position(|value| value.is_nan() || value.abs() > LARGEST_SAMPLE)
            {
                let value = channel[sample];
                let kind = if value.is_infinite() {
                    "Infinity"
                } else if value.is_nan() {
                    "NaN"
                } else {
                    "far too large for EEG"
                };
                return Err(refusal!(
                    NonFinite { channel: index, sample },
                    "channel {index}, sample {sample} is {kind}; drop the epoch or the channel"
                ));
            }
            values.extend_from_slice(channel);
            shift(&mut values[index * samples..], -channel[self.latency]);
        }
        let varies = |channel: &[f64]| {
            channel[self.latency..].iter().any(|value| value.abs() > SMALLEST_VARIATION)
        };
        ensure!(
            values.chunks_exact(samples).any(varies),
            FlatEpoch,
            "all {channels} channels are flat throughout the window; check the electrodes and the amplifier"
        );
        Ok(Matrix::from_vec(samples, channels, values))
    }
}

fn notch(plan: &Plan, samples: usize) -> Option<Notch> {
    plan.notch.map(|hertz| Notch::new(hertz / plan.sample_rate, samples))
}
