//! `auto`, this project's own method: the likelihood of each target, under a model of the EEG whose
//! every variance is estimated from the calibration trials.
//!
//! 1. A [`Whitener`] predicts each sample from the recent past of all channels and keeps the
//!    surprise. The background is then white, so it needs no filter bank and no band weights.
//! 2. The whitened channels are turned into components, the strongest responders first.
//! 3. Each target's expected response has two parts. Its harmonics are [smoothed](smoothing) across
//!    targets. The remainder is kept as far as it repeats from trial to trial.
//! 4. A target scores the log of how much likelier the epoch is with its response than with none.
//!    Whatever varies between trials or is still unknown about a harmonic counts as its variance,
//!    so the score is a matched filter where phase is reliable and a power detector where it is not.

mod smoothing;
mod variances;
mod whitener;

use crate::calibration::Calibration;
use crate::linalg::{Matrix, centred, eigen, energy, gram, mean, product, regression};
use crate::scoring::Rule;
use crate::scoring::likelihood::{Expectation, Likelihood, Timing, Tuning, Whitener};
use crate::signal::sinusoids;
use variances::{Probes, Response, repeatable_share};

/// More components than this add time and no accuracy.
const MOST_COMPONENTS: usize = 8;

pub fn fit(data: &Calibration<'_>) -> Rule {
    let timing = Timing::new(data);
    let (targets, rate) = (&data.plan.targets, data.plan.sample_rate / timing.decimation as f64);
    let basis = |(frequency, &phase)| {
        nearest_orthonormal(sinusoids(frequency / rate, phase, data.plan.harmonics, timing.window))
    };
    let bases: Vec<Matrix> = targets.frequencies.iter().zip(&targets.phases).map(basis).collect();
    let probes = Probes::new(&targets.frequencies, &bases, rate);

    let mut whitener = Whitener::fit(data, timing, &probes);
    let whitened = |whitener: &Whitener| {
        data.each(|class| class.uncut.iter().map(|x| whitener.apply(x)).collect::<Vec<_>>())
    };
    let (_, rotation) = eigen(Response::new(&whitened(&whitener), &bases, &probes).scatter());
    whitener.rotate(&rotation.columns(0, rotation.ncols().min(components(data))).into_owned());

    let mut trials = whitened(&whitener);
    let patterns = patterns(data, &whitener, &trials);
    let common = variances::common_response(&trials, &bases);
    trials.iter_mut().flatten().for_each(|trial| *trial -= &common);

    let response = Response::new(&trials, &bases, &probes);
    // Single trials cannot show whether the phase will repeat, so half the response may not.
    let doubt = if trials.iter().all(|class| class.len() == 1) { 0.5 } else { 0.0 };
    let smoothed =
        smoothing::smooth(&targets.frequencies, &response.means, &response.uncertainty(), doubt);
    let (remainders, kept) = repeatable_share(&trials, &bases);

    // Noise has variance 1 after whitening, and the response's own variability adds to that.
    let variability = response.variability().add_scalar(1.0);
    let posteriors = smoothed.means.into_iter().zip(smoothed.variances);
    let expectations = bases.iter().zip(remainders).zip(posteriors).map(
        |((basis, remainder), (harmonics, unknown))| {
            let variance = unknown + &variability;
            let offset = -(energy(&remainder) + variance.iter().map(|v| v.ln()).sum::<f64>()) / 2.0;
            Expectation {
                basis: basis.clone(),
                harmonics,
                precision: variance.map(f64::recip),
                remainder,
                offset,
            }
        },
    );

    let tuning = Tuning {
        decimation: timing.decimation,
        delays: timing.delays,
        sharing: smoothed.prior.sharing,
        reach: smoothed.prior.reach,
        response_delay: smoothed.prior.delay + data.layout.latency as f64 / data.plan.sample_rate,
        remainder: kept,
    };
    Rule::of(Likelihood { targets: expectations.collect(), whitener, common, patterns, tuning })
}

/// The fewer the trials, the sooner a component is only the strongest of the noise's directions.
fn components(data: &Calibration<'_>) -> usize {
    (((data.trial_count() as f64).sqrt() / 2.0).ceil() as usize).min(MOST_COMPONENTS)
}

/// `Y (Y'Y)^-1/2`, whose columns stay closest to the sines and cosines and so keep their phases.
fn nearest_orthonormal(waves: Matrix) -> Matrix {
    let waves = centred(waves);
    let (values, vectors) = eigen(gram(&waves));
    let scale =
        |j: usize| if values[j] > 1e-10 * values[0] { values[j].sqrt().recip() } else { 0.0 };
    let scaled = Matrix::from_fn(values.len(), values.len(), |i, j| vectors[(i, j)] * scale(j));
    product(&waves, &product(&scaled, &vectors.transpose()))
}

/// The regression of each channel's templates on each component's.
fn patterns(data: &Calibration<'_>, whitener: &Whitener, trials: &[Vec<Matrix>]) -> Matrix {
    let outputs: Vec<Matrix> = trials.iter().map(mean).collect();
    let inputs = data.each(|class| mean(class.uncut.iter().map(|x| whitener.timing.window_of(x))));
    regression(&inputs, &outputs)
}
