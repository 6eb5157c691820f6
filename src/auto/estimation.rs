//! From the statistics to the posterior of the response.

use super::chains::{Chains, Posterior};
use super::constants::*;
use super::covariance::Covariance;
use super::fourier::set_coefficient;
use super::hypotheses::{Hypothesis, KNOWN_PHASES, UNKNOWN_PHASES, UNLOCKED, kernels, normalised};
use super::response::{Form, Response};
use super::smoother::Kernel;
use super::statistics::Statistics;
use super::stimuli::Stimuli;
use crate::linalg::{Matrix, columns, columns_mut};

/// What is expected before any response has been seen, in the `directions` that hold EEG.
pub fn prior_response(stimuli: &Stimuli, directions: &Matrix) -> Response {
    let covariance = Covariance::prior(stimuli, directions, 1.0);
    let passed = |hertz: f64| (1.0 + (LOW_CORNER / hertz).powi(4)).recip();
    let forms = vec![unlocked_form(stimuli, &covariance, 1.0, &passed)];
    Response { components: covariance.components, forms, unlocked: 1.0, likeliest: None }
}

/// The posterior of the response.
pub fn estimate(stimuli: &Stimuli, statistics: &Statistics, directions: &Matrix) -> Response {
    let seconds = statistics.mean_seconds();
    if seconds == 0.0 {
        return prior_response(stimuli, directions);
    }
    let (chains, kernels) = (Chains::new(stimuli, statistics), kernels(stimuli, statistics));
    let prior = Covariance::prior(stimuli, directions, seconds);
    let is_first_block = statistics.has_labels && !statistics.has_repeats(stimuli);
    // A poor covariance makes any response look unlocked, so the given phases are assumed while it
    // is found. One block of labels is too little to get over that, if they are wrong.
    let counts = if is_first_block { [usize::MAX; 2] } else { [1, KNOWN_PHASES.len()] };
    let (mut covariance, mut hypotheses) = infer(&chains, &prior, &kernels, counts);
    let likeliest = hypotheses.first().map(|best| (best.kernel, chains.delays[best.delay].0));

    let chance_of = |holds: fn(Kernel) -> bool| -> f64 {
        hypotheses.iter().filter(|found| holds(found.kernel)).map(|found| found.probability).sum()
    };
    let as_given = chance_of(|kernel| kernel.shared > 0.0);
    // If the given phases fail, only repeats of a target can show whether it is locked at another.
    let unlocked = match is_first_block {
        true => (1.0 - as_given) * UNLOCKED_CHANCE,
        false => chance_of(|kernel| kernel == UNLOCKED),
    };
    if 1.0 - unlocked > 2.0 * as_given + LEAST_ODDS {
        (covariance, hypotheses) = infer(&chains, &prior, &[(UNKNOWN_PHASES, 0.0)], [1; 2]);
    }

    let (covariance, mut forms) = (covariance.leading(SCORED_COMPONENTS), Vec::new());
    hypotheses.retain(|hypothesis| hypothesis.kernel != UNLOCKED);
    if !hypotheses.is_empty() {
        forms.push(locked_form(&chains, &covariance, 1.0 - unlocked, &normalised(hypotheses)));
    }
    if unlocked > LEAST_ODDS || forms.is_empty() {
        forms.push(unlocked_form(stimuli, &covariance, unlocked, &|_| seconds.recip()));
    }
    Response { components: covariance.components, forms, unlocked, likeliest }
}

/// Twice weighs so many of the `kernels` and improves the covariance, and then weighs them all.
fn infer(
    chains: &Chains<'_>,
    prior: &Covariance,
    kernels: &[(Kernel, f64)],
    counts: [usize; 2],
) -> (Covariance, Vec<Hypothesis>) {
    let mut covariance = prior.clone();
    let mut data = chains.in_components(&covariance.components);
    // Under the prior, no component leads.
    for (components, count) in [usize::MAX, LEADING_COMPONENTS].into_iter().zip(counts) {
        let early = &kernels[..count.min(kernels.len())];
        let hypotheses =
            chains.weigh(&data, &covariance.by_family(), early, components, EARLY_HYPOTHESES);
        for _ in 0..COVARIANCE_STEPS {
            covariance = covariance.improved(chains, &data, &hypotheses);
            data = chains.in_components(&covariance.components);
        }
    }
    let hypotheses =
        chains.weigh(&data, &covariance.by_family(), kernels, LEADING_COMPONENTS, HYPOTHESES);
    (covariance, hypotheses)
}

fn locked_form(
    chains: &Chains<'_>,
    covariance: &Covariance,
    chance: f64,
    hypotheses: &[Hypothesis],
) -> Form {
    let Chains { stimuli, seconds, .. } = *chains;
    let data = chains.in_components(&covariance.components);
    let mut form = Form::none(stimuli, covariance.components.ncols(), chance);
    for (family, found) in
        chains.posteriors(&data, &covariance.by_family(), hypotheses).iter().enumerate()
    {
        for (component, Posterior { means, variances, varying }) in found.iter().enumerate() {
            for (rank, &target) in stimuli.order.iter().enumerate() {
                let line = stimuli.lines_of(target).start + family;
                set_coefficient(&mut form.means, line, component, means[rank] / seconds.sqrt());
                form.variances[(line, component)] = (variances[rank] + varying) / seconds;
            }
        }
    }
    form
}

/// Its variances are the covariance's, times a `factor` of each line's frequency.
fn unlocked_form(
    stimuli: &Stimuli,
    covariance: &Covariance,
    chance: f64,
    factor: &dyn Fn(f64) -> f64,
) -> Form {
    let mut form = Form::none(stimuli, covariance.components.ncols(), chance);
    let factors: Vec<f64> = stimuli.lines.iter().map(|&hertz| factor(hertz)).collect();
    for (out, by_family) in columns_mut(&mut form.variances).zip(columns(&covariance.by_family())) {
        for ((out, factor), variance) in out.iter_mut().zip(&factors).zip(by_family.iter().cycle())
        {
            *out = variance * factor;
        }
    }
    form
}
