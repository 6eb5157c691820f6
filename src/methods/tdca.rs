//! Task-discriminant component analysis: Liu, Chen, Shi, Wang, Gao and Gao 2021, IEEE Trans. Neural
//! Syst. Rehabil. Eng. 29:1998.
//!
//! A trial is augmented for target `k` to `A(X, k) = [D; P_k D]`, where `D` holds `X` and its
//! delayed copies. The epoch to be decoded has nothing after its window, so zeros fill their ends.
//! `delay_fill` chooses between that and real samples for the calibration.

use crate::calibration::{Calibration, Class};
use crate::linalg::kernels::{dots, shift, sum};
use crate::linalg::{
    Matrix, beside, columns, columns_mut, energy, gev_pairs, gram, gram_with_delays,
    inverse_or_zero, joined, mean, normalised, product, rows, vector, with_delays,
};
use crate::saved::{self, Array};
use crate::scoring::{Observation, Rule, Score, Sizes};

#[derive(Debug)]
pub struct Discriminant {
    /// `W`, shared by all targets.
    filters: Matrix,
    /// The normalised `M_k W`, folded to its upper half plus `P_k` times its lower half. Its inner
    /// product with `D(Z) W` is then that of the augmented matrices.
    expected: Vec<Matrix>,
}

pub fn fit(data: &Calibration<'_>) -> Rule {
    let (parameters, window) = (&data.plan.parameters, data.layout.window);
    // Made when needed, since keeping the delayed copies would multiply the memory.
    let delayed = |x: &Matrix| with_delays(x, parameters.delays, window);
    let scatter = |d: &Matrix| gram_with_delays(d, data.classes[0].template.ncols());
    let templates = data.each(|class| mean(running_past_window(class, data)));
    let classes = || data.classes.iter().zip(&templates);

    // Each scatter is that of the upper halves `D`, plus that of the lower halves `P_k D`. The
    // latter is found from their coordinates among the references, which are far fewer than samples.
    let grand_mean = mean(&templates);
    let coordinates: Vec<_> =
        classes().map(|(class, t)| class.reference.span.coordinates(&delayed(t))).collect();
    let projected = data.classes.iter().zip(&coordinates);
    let projected_mean = mean(projected.map(|(class, c)| product(&class.reference.span.basis, c)));
    let between = mean(templates.iter().map(|t| scatter(&delayed(&(t - &grand_mean)))))
        + mean(coordinates.iter().map(gram))
        - gram(&projected_mean);

    let trial_count: usize = data.classes.iter().map(|class| class.trials.len()).sum();
    let within = mean(classes().map(|(class, template)| {
        let mut coordinates = Vec::new();
        let upper = mean(running_past_window(class, data).map(|x| {
            let residual = delayed(&(x - template));
            coordinates.push(class.reference.span.coordinates(&residual));
            scatter(&residual)
        }));
        upper * class.trials.len() as f64 + gram(&joined(&Vec::from_iter(&coordinates)))
    })) * (templates.len() as f64 / trial_count as f64);
    let (_, filters) = gev_pairs(&between, &within, parameters.components);
    let filters =
        beside(&parameters.component_scaling.apply(columns(&filters).map(vector).collect()));

    let expected = classes().map(|(class, template)| {
        let span = &class.reference.span;
        let output = product(&delayed(template), &filters);
        let m = joined(&[&output, &span.project(&output)]);
        let m = Matrix::from_vec(m.nrows(), m.ncols(), normalised(&m).data.into());
        rows(&m, 0, window) + span.project(&rows(&m, window, window))
    });
    Rule::of(Discriminant { expected: expected.collect(), filters })
}

/// Each trial from the start of its window to its last filtered sample, less the window's mean.
fn running_past_window(class: &Class<'_>, data: &Calibration<'_>) -> impl Iterator<Item = Matrix> {
    let (latency, window) = (data.layout.latency, data.layout.window);
    class.uncut.iter().map(move |uncut| {
        let mut x = rows(uncut, latency, uncut.nrows() - latency);
        for channel in columns_mut(&mut x) {
            shift(channel, -sum(&channel[..window]) / window as f64);
        }
        x
    })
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
        let output = product(&with_delays(&z.window, delays, z.window.nrows()), &self.filters);
        // The projected half has no mean of its own, since the references are centred.
        let shared_variation =
            energy(&output) - sum(output.as_slice()).powi(2) / (2 * output.len()) as f64;
        let score = |(agreement, projected): (f64, f64)| {
            agreement * inverse_or_zero((shared_variation + projected).sqrt())
        };
        let agreements = dots(&self.expected, &output);
        agreements.into_iter().zip(z.layout.folded().energies(&output)).map(score).collect()
    }

    fn save(&self) -> saved::Term<'_> {
        let (filters, expected) = (Array::from(&self.filters), Array::each(&self.expected));
        saved::Term::Discriminant(saved::Discriminant { filters, expected })
    }

    fn filters(&self) -> Option<&Matrix> {
        Some(&self.filters)
    }
}
