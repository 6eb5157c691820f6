//! Whether one method decodes better than another, when both were tested on the same trials.

use serde::{Deserialize, Serialize};

use super::statistics::{Estimate, mean_interval};
use crate::error::{Result, ensure};
use crate::limits;

/// One person's trials, and what two methods made of each.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Pairing {
    /// The true targets.
    pub labels: Vec<usize>,
    /// The first method's predictions.
    pub first: Vec<usize>,
    /// The second method's predictions.
    pub second: Vec<usize>,
}

/// The result of [`paired_test`]. Both p-values are exact and two-sided.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct PairedTest {
    /// The trials that only the first method decoded rightly.
    pub only_first: usize,
    /// The trials that only the second did.
    pub only_second: usize,
    /// McNemar's test of those two counts. It speaks of these people, and not of others.
    pub p_over_trials: f64,
    /// The first accuracy less the second, as a mean over people.
    pub difference: Estimate,
    /// Wilcoxon's signed-rank test of each person's difference, given two people or more.
    /// It takes six to get under 0.05.
    pub p_over_people: Option<f64>,
}

/// Compares two methods over trials and over people.
pub fn paired_test(people: &[Pairing]) -> Result<PairedTest> {
    limits::at_most(limits::PEOPLE, people.len(), "people")?;
    let (mut only_first, mut only_second, mut differences) = (0, 0, Vec::new());
    for Pairing { labels, first, second } in people {
        ensure!(
            !labels.is_empty() && first.len() == labels.len() && second.len() == labels.len(),
            ShapeMismatch,
            "a person has {} labels but {} and {} predictions; give one of each for every trial",
            labels.len(),
            first.len(),
            second.len()
        );
        let wins = |own: &[usize], other: &[usize]| {
            (0..labels.len()).filter(|&at| own[at] == labels[at] && other[at] != labels[at]).count()
        };
        let (won, lost) = (wins(first, second), wins(second, first));
        (only_first, only_second) = (only_first + won, only_second + lost);
        differences.push((won as f64 - lost as f64) / labels.len() as f64);
    }
    ensure!(!people.is_empty(), InvalidArgument, "there is nobody to compare the methods on");
    Ok(PairedTest {
        only_first,
        only_second,
        p_over_trials: sign_test(only_first, only_second),
        difference: mean_interval(&differences)?,
        p_over_people: (people.len() > 1).then(|| signed_rank_test(differences)),
    })
}

/// The chance that a fair coin splits so unevenly. Its terms are logarithms, as the first underflow.
fn sign_test(heads: usize, tails: usize) -> f64 {
    let tosses = heads + tails;
    let (mut log_term, mut tail) = (-(tosses as f64) * 2_f64.ln(), 0.0);
    for count in 0..=heads.min(tails) {
        tail += log_term.exp();
        log_term += ((tosses - count) as f64 / (count + 1) as f64).ln();
    }
    f64::min(2.0 * tail, 1.0)
}

/// Zeros are dropped, and ties share their ranks, which are doubled to stay whole.
fn signed_rank_test(mut differences: Vec<f64>) -> f64 {
    differences.retain(|&difference| difference != 0.0);
    let under = |bound: f64| differences.iter().filter(|other| other.abs() < bound).count();
    let (mut chances, mut positive) = (vec![1.0], 0);
    for difference in &differences {
        let rank = under(difference.abs()) + under(difference.abs().next_up()) + 1;
        positive += if *difference > 0.0 { rank } else { 0 };
        // The distribution of the positive ranks' sum, if each sign is a coin's toss.
        chances.resize(chances.len() + rank, 0.0);
        for sum in (0..chances.len()).rev() {
            let with_it = sum.checked_sub(rank).map_or(0.0, |without| chances[without]);
            chances[sum] = f64::midpoint(chances[sum], with_it);
        }
    }
    let smaller = positive.min(chances.len() - 1 - positive);
    f64::min(2.0 * chances[..=smaller].iter().sum::<f64>(), 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tests_match_scipy() {
        for (heads, tails, expected) in
            [(0, 0, 1.0), (6, 0, 0.03125), (3, 12, 0.035_156_25), (1100, 1000, 0.030_720_707_864)]
        {
            assert!((sign_test(heads, tails) - expected).abs() < 1e-9, "{heads}");
        }
        let tied = vec![0.1, 0.1, -0.1, 0.2, 0.3, 0.0, 0.4, 0.4, -0.05];
        assert_eq!(signed_rank_test(tied), 0.0625);
        assert_eq!(signed_rank_test(vec![-0.1; 6]), 0.03125);
        assert_eq!(signed_rank_test(vec![0.0; 6]), 1.0);
    }
}
