//! EEG as it enters the decoders: single epochs, and labelled trials.

use std::slice::ChunksExact;

use crate::error::{Result, ensure};
use crate::limits;

/// A stretch of EEG that starts at stimulus onset, stored channel after channel.
#[derive(Debug, Clone, PartialEq)]
pub struct Epoch {
    data: Vec<f64>,
    samples: usize,
}

impl Epoch {
    /// Takes `data` in row-major order of `[channels, samples]`.
    pub fn new(data: Vec<f64>, shape: [usize; 2]) -> Result<Self> {
        Self::check_shape(shape, 1, data.len())?;
        Ok(Self { data, samples: shape[1] })
    }

    /// Refuses unless `values` numbers make exactly `count` epochs of this shape.
    pub(crate) fn check_shape(shape: [usize; 2], count: usize, values: usize) -> Result<()> {
        let [channels, samples] = shape;
        ensure!(
            channels > 0 && samples > 0,
            ShapeMismatch,
            "an epoch of {channels} channels and {samples} samples is empty"
        );
        limits::at_most(limits::TRIALS, count, "trials")?;
        limits::at_most(limits::SAMPLES, samples, "samples")?;
        limits::at_most(limits::CHANNELS, channels, "channels")
            .map_err(|error| error.within(format_args!("the shape{}", transposed_hint(shape))))?;
        let expected = limits::values(&[count, channels, samples], "the data")?;
        ensure!(
            values == expected,
            ShapeMismatch,
            "the shape calls for {expected} numbers ({count} x {channels} channels x {samples} samples), \
             but data has {values}"
        );
        Ok(())
    }

    /// `[channels, samples]`.
    pub fn shape(&self) -> [usize; 2] {
        [self.data.len() / self.samples, self.samples]
    }

    /// The samples of each channel in turn.
    pub fn channels(&self) -> ChunksExact<'_, f64> {
        self.data.chunks_exact(self.samples)
    }

    /// All samples, in row-major order of [`shape`](Self::shape).
    pub fn data(&self) -> &[f64] {
        &self.data
    }
}

/// Words to add to a refusal if the shape has more channels than samples, and nothing otherwise.
pub(crate) fn transposed_hint([channels, samples]: [usize; 2]) -> &'static str {
    if channels > samples { " (it looks transposed: channels come before samples)" } else { "" }
}

/// An epoch, with the target that the person was looking at.
#[derive(Debug, Clone, PartialEq)]
pub struct Trial {
    /// The EEG.
    pub epoch: Epoch,
    /// The target, as a 0-based index into the frequencies.
    pub label: usize,
    /// The block of the experiment. Evaluation holds out one block at a time.
    pub block: usize,
}
