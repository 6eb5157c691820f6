//! All that the epochs so far say about the response, in sums whose size does not grow.

use super::fourier::{coefficient, multiply, phasor, set_coefficient};
use super::stimuli::Stimuli;
use super::whitener::Whitened;
use crate::linalg::kernels::add_scaled;
use crate::linalg::{Matrix, gram, inverse_or_zero, rows};

/// What one epoch shows at the lines of one target.
#[derive(Debug, Clone)]
pub struct Observation {
    pub target: usize,
    pub seconds: f64,
    /// One whitened coefficient for each family.
    pub coefficients: Matrix,
    pub weights: Vec<f64>,
}

impl Observation {
    /// `shift` is how late this epoch's response came, in seconds, and is taken out.
    pub fn new(stimuli: &Stimuli, epoch: &Whitened, target: usize, shift: f64) -> Self {
        let lines = stimuli.lines_of(target);
        let mut coefficients = rows(&epoch.lines, 2 * lines.start, 2 * lines.len());
        let advance: Vec<_> =
            lines.clone().map(|line| phasor(stimuli.lines[line] * shift)).collect();
        multiply(&mut coefficients, &advance);
        Self {
            target,
            seconds: epoch.seconds,
            coefficients,
            weights: epoch.weights[lines].to_vec(),
        }
    }
}

/// Sufficient statistics of observations `z` of `T` seconds, each with a weight `w`.
#[derive(Debug, Clone)]
pub struct Statistics {
    /// `Σ w` of each line.
    pub trials: Vec<f64>,
    /// `Σ w T` of each line.
    pub seconds: Vec<f64>,
    /// `Σ w √T z` of each line.
    pub sums: Matrix,
    /// `Σ w Re(z z*)` of each family.
    pub scatter: Vec<Matrix>,
    /// The epochs behind these sums, and those among them whose labels were guessed.
    pub epochs: f64,
    pub guessed: f64,
    /// Whether any label was ever given.
    pub has_labels: bool,
}

impl Statistics {
    pub fn empty(stimuli: &Stimuli, channels: usize) -> Self {
        let lines = stimuli.lines.len();
        Self {
            trials: vec![0.0; lines],
            seconds: vec![0.0; lines],
            sums: Matrix::zeros(2 * lines, channels),
            scatter: vec![Matrix::zeros(channels, channels); stimuli.families.len()],
            epochs: 0.0,
            guessed: 0.0,
            has_labels: false,
        }
    }

    pub fn add_labelled(&mut self, observation: &Observation, weight: f64) {
        self.add(observation, weight);
        self.has_labels = true;
    }

    /// `chance` is that of the observation's target having been looked at.
    pub fn add_guessed(&mut self, observation: &Observation, chance: f64) {
        self.add(observation, chance);
        self.guessed += chance;
    }

    fn add(&mut self, observation: &Observation, chance: f64) {
        let Observation { target, seconds, coefficients, weights } = observation;
        self.epochs += chance;
        for (family, (scatter, weight)) in self.scatter.iter_mut().zip(weights).enumerate() {
            let (line, weight) = (target * weights.len() + family, weight * chance);
            self.trials[line] += weight;
            self.seconds[line] += weight * seconds;
            for channel in 0..coefficients.ncols() {
                let term = coefficient(coefficients, family, channel) * (weight * seconds.sqrt());
                let sum = coefficient(&self.sums, line, channel) + term;
                set_coefficient(&mut self.sums, line, channel, sum);
            }
            let products = gram(&rows(coefficients, 2 * family, 2));
            add_scaled(scatter.as_mut_slice(), weight, products.as_slice());
        }
    }

    /// The mean length of a trial, or 0 if there are none.
    pub fn mean_seconds(&self) -> f64 {
        self.seconds.iter().sum::<f64>() * inverse_or_zero(self.trials.iter().sum())
    }

    /// Whether the targets that have been seen were seen twice or so, on average.
    pub fn has_repeats(&self, stimuli: &Stimuli) -> bool {
        let seen = |target| self.trials[stimuli.lines_of(target).start] > 0.0;
        self.epochs > 1.5 * (0..stimuli.targets()).filter(|&target| seen(target)).count() as f64
    }

    /// Scales the weight of everything so far.
    pub fn discount(&mut self, kept: f64) {
        self.trials.iter_mut().chain(&mut self.seconds).for_each(|sum| *sum *= kept);
        self.epochs *= kept;
        self.guessed *= kept;
        self.scatter.iter_mut().chain([&mut self.sums]).for_each(|sums| *sums *= kept);
    }
}
