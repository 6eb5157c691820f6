//! One filter and one expected waveform per target.

use super::{Observation, Score, Sizes};
use crate::calibration::Class;
use crate::linalg::{Matrix, beside, columns, dot, inverse_or_zero, normalised, product};
use crate::saved::{self, Array};

/// `r_k = corr(Z w_k, s_k)`.
#[derive(Debug)]
pub struct Matched {
    filters: Matrix,
    /// Normalised.
    waveforms: Matrix,
}

impl Matched {
    pub fn new(filters: &[Matrix], waveforms: impl Iterator<Item = Matrix>) -> Self {
        let waveforms: Vec<_> = waveforms.map(|waveform| normalised(&waveform)).collect();
        Self { filters: beside(filters), waveforms: beside(&waveforms) }
    }

    /// `s_k = T_k w_k`: the template behind the same filter.
    pub fn templates(filters: &[Matrix], classes: &[Class<'_>]) -> Self {
        Self::new(
            filters,
            filters.iter().zip(classes).map(|(w, class)| product(&class.template, w)),
        )
    }

    /// `s_k = Y_k v_k`: a mixture of the target's sinusoids.
    pub fn sinusoids(filters: &[Matrix], mixtures: &[Matrix], classes: &[Class<'_>]) -> Self {
        Self::new(
            filters,
            mixtures.iter().zip(classes).map(|(v, class)| product(&class.reference.waves, v)),
        )
    }

    pub fn load(saved: saved::Matched<'_>, sizes: Sizes) -> Option<Self> {
        Some(Self {
            filters: saved.filters.with_shape(sizes.channels, sizes.targets)?,
            waveforms: saved.waveforms.with_shape(sizes.samples, sizes.targets)?,
        })
    }
}

impl Score for Matched {
    fn score(&self, z: &Observation<'_>) -> Vec<f64> {
        let outputs = product(&z.window, &self.filters);
        let correlate = |(output, waveform)| {
            dot(output, waveform) * inverse_or_zero(dot(output, output).sqrt())
        };
        columns(&outputs).zip(columns(&self.waveforms)).map(correlate).collect()
    }

    fn save(&self) -> saved::Term<'_> {
        let (filters, waveforms) = (Array::from(&self.filters), Array::from(&self.waveforms));
        saved::Term::Matched(saved::Matched { filters, waveforms })
    }

    fn filters(&self) -> Option<&Matrix> {
        Some(&self.filters)
    }
}
