//! Task-discriminant component analysis: Liu, Chen, Shi, Wang, Gao and Gao 2021, IEEE Trans. Neural
//! Syst. Rehabil. Eng. 29:1998.
//!
//! A trial is augmented for target `k` to `A(X, k) = [D; P_k D]`, where `D` holds `X` and its
//! delayed copies. They are filled with zeros, in calibration too.

use crate::calibration::Calibration;
use crate::linalg::kernels::sum;
use crate::linalg::{
    Matrix, dot, energy, gev_pairs, gram, inverse_or_zero, joined, mean, normalised, product, rows,
    with_delays,
};
use crate::saved::{self, Array};
use crate::scoring::{Observation, Rule, Score, Sizes};
use crate::signal::Reference;

#[derive(Debug)]
pub struct Discriminant {
    /// `W`, shared by all targets.
    filters: Matrix,
    /// The normalised `M_k W`, folded to its upper half plus `P_k` times its lower half. Its inner
    /// product with `D(Z) W` is then that of the augmented matrices.
    expected: Vec<Matrix>,
}

pub fn fit(data: &Calibration<'_>) -> Rule {
    let (delays, components) = (data.plan.parameters.delays, data.plan.parameters.components);
    let augmented = |k: usize, x: &Matrix| joined(&[x, &data.classes[k].reference.span.project(x)]);
    // Recomputed when needed, since keeping all of them would multiply the memory by the delays.
    let class_mean = |k: usize| augmented(k, &with_delays(&data.classes[k].template, delays));
    let targets = 0..data.classes.len();

    let grand_mean = mean(targets.clone().map(class_mean));
    let between = mean(targets.clone().map(|k| gram(&(class_mean(k) - &grand_mean))));
    let within = mean(data.classes.iter().flat_map(|class| {
        class.trials.iter().map(|x| {
            let residual = with_delays(&(x - &class.template), delays);
            gram(&residual) + gram(&class.reference.span.coordinates(&residual))
        })
    }));
    let (_, filters) = gev_pairs(&between, &within, components);

    let expected = targets.map(|k| {
        let m = augmented(k, &product(&with_delays(&data.classes[k].template, delays), &filters));
        let m = Matrix::from_vec(m.nrows(), m.ncols(), normalised(&m).data.into());
        let half = |index| rows(&m, index * data.layout.window, data.layout.window);
        half(0) + data.classes[k].reference.span.project(&half(1))
    });
    Rule::of(Discriminant { expected: expected.collect(), filters })
}

impl Discriminant {
    pub fn load(saved: saved::Discriminant<'_>, sizes: Sizes) -> Option<Self> {
        let filters = sizes.filters_with_delays(saved.filters)?;
        let expected =
            sizes.per_target(saved.expected, |x| x.with_shape(sizes.samples, filters.ncols()))?;
        Some(Self { filters, expected })
    }
}

impl Score for Discriminant {
    /// `r_k = corr(A(Z, k) W, M_k W)`.
    fn score(&self, z: &Observation<'_>) -> Vec<f64> {
        let delays = self.filters.nrows() / z.window.ncols() - 1;
        let output = product(&with_delays(&z.window, delays), &self.filters);
        // The projected half has no mean of its own, since the references are centred.
        let shared_variation =
            energy(&output) - sum(output.as_slice()).powi(2) / (2 * output.len()) as f64;
        let score = |(expected, reference): (&Matrix, &Reference)| {
            let variation = shared_variation + energy(&reference.span.coordinates(&output));
            dot(output.as_slice(), expected.as_slice()) * inverse_or_zero(variation.sqrt())
        };
        self.expected.iter().zip(z.references).map(score).collect()
    }

    fn save(&self) -> saved::Term<'_> {
        let (filters, expected) = (Array::from(&self.filters), Array::each(&self.expected));
        saved::Term::Discriminant(saved::Discriminant { filters, expected })
    }

    fn filters(&self) -> Option<&Matrix> {
        Some(&self.filters)
    }
}
