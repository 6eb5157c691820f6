//! Fitting and learning, with every trial kept. It serves for under 24 guesses and 30 s of EEG.

use ssvep_wasm::Epoch;

use super::background::{Background, Density};
use super::response::{self, Response, Trial};
use super::score::{CALM, advanced, attention, log_sum, prior_score, score, steadiness, sums};
use super::{ORDERS, Real, Scene, leakage, line, observe, window};

/// An epoch as a trial of each target, the chance of each, and what the epoch counts for.
#[derive(Clone)]
struct Guess {
    trials: Vec<Trial>,
    chances: Vec<f64>,
    weight: f64,
}

pub struct Learner<'a> {
    scene: &'a Scene,
    density: Option<Density>,
    labelled: Vec<(Trial, f64)>,
    guesses: Vec<Guess>,
    /// The chance of each shift from -100 to 100 ms.
    onset: Vec<f64>,
}

fn argmax(values: &[f64]) -> usize {
    (0..values.len()).max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap()
}

fn chances(scores: &[f64]) -> Vec<f64> {
    let total = 0.1 * scores.len() as f64 + scores.iter().map(|score| score.exp()).sum::<f64>();
    scores.iter().map(|score| score.exp() / total).collect()
}

impl<'a> Learner<'a> {
    pub fn fit(scene: &'a Scene, trials: &[ssvep_wasm::Trial]) -> Self {
        let seen: Vec<_> =
            trials.iter().map(|t| (window(scene, &t.epoch), Some(t.label))).collect();
        let density = (!seen.is_empty()).then(|| Density::new(scene, &seen));
        let background = density.as_ref().map(|density| Background::new(scene, density));
        let labelled = |(y, label): &(Real, Option<usize>)| {
            Some((observe(scene, background.as_ref()?, y, (*label)?), 1.0))
        };
        let onset = (0..201).map(|state| f64::from(state == 100)).collect();
        Self {
            scene,
            labelled: seen.iter().filter_map(labelled).collect(),
            density,
            guesses: Vec::new(),
            onset,
        }
    }

    pub fn scores(&self, epoch: &Epoch) -> Vec<f64> {
        let (y, response) = (window(self.scene, epoch), self.response(&self.guesses));
        let own = Density::new(self.scene, &[(y.clone(), None)]);
        let background = Background::new(self.scene, self.density.as_ref().unwrap_or(&own));
        self.trials(&background, &y, self.shift())
            .iter()
            .map(|trial| self.score(&response, trial, CALM))
            .collect()
    }

    pub fn learn(&mut self, epoch: &Epoch, label: Option<usize>) {
        let (scene, y) = (self.scene, window(self.scene, epoch));
        let density = self.density.get_or_insert_with(|| Density::new(scene, &[(y.clone(), None)]));
        let (background, response) =
            (Background::new(scene, density), self.response(&self.guesses));
        self.follow_onset(&response, &self.trials(&background, &y, 0.0), label);

        let trials = self.trials(&background, &y, self.shift());
        let scores: Vec<f64> = trials.iter().map(|trial| self.hedged(&response, trial)).collect();
        let best = argmax(&scores);
        let (weight, mut attended) = if let Some(label) = label {
            let others = (0..scores.len()).filter(|&k| k != label).map(|k| scores[k].exp());
            let against = 0.1 + 0.05 * others.sum::<f64>() / scores.len() as f64;
            ((1.0 / (1.0 + against / scores[label].exp())).max(0.25), vec![(label, 1.0)])
        } else {
            let evidence = self.score(&response, &trials[best], 1.0);
            (
                1.0 / (1.0 + (-2.0 - evidence).exp()),
                chances(&scores).into_iter().enumerate().collect(),
            )
        };
        if weight <= 0.005 {
            return;
        }

        attended.retain(|&(_, chance)| chance > 0.005);
        let (limiter, excess) = background.limiter(&y);
        let power = excess * background.adaptation(&y, &limiter).1;
        self.density.as_mut().unwrap().add(scene, &y, power, &attended);
        self.labelled.iter_mut().for_each(|(_, weight)| *weight *= 0.995);
        if let Some(label) = label {
            return self.labelled.push((trials[label].clone(), weight));
        }

        self.guesses.push(Guess {
            trials,
            chances: chances(&scores),
            weight: weight / self.lookalikes(best),
        });
        let count = self.guesses.len();
        let (held_out, others): (Vec<usize>, Vec<usize>) =
            (0..count).partition(|i| (count - 1 - i) % 5 == 1);
        let doubt = |&i: &usize| {
            let Guess { chances, weight, .. } = &self.guesses[i];
            weight * (1.0 - chances[argmax(chances)])
        };
        let labelled: f64 = self.labelled.iter().map(|(_, weight)| weight).sum();
        if held_out.iter().map(doubt).sum::<f64>() < 0.005 * labelled {
            return;
        }
        let response =
            self.response(&others.iter().map(|&i| self.guesses[i].clone()).collect::<Vec<_>>());
        for index in held_out {
            let scores =
                self.guesses[index].trials.iter().map(|trial| self.hedged(&response, trial));
            self.guesses[index].chances = chances(&scores.collect::<Vec<_>>());
        }
    }

    fn shift(&self) -> f64 {
        (argmax(&self.onset) as f64 - 100.0) / 1000.0
    }

    fn trials(&self, background: &Background, y: &Real, shift: f64) -> Vec<Trial> {
        let trial =
            |target| advanced(self.scene, &observe(self.scene, background, y, target), shift);
        (0..self.scene.frequencies.len()).map(trial).collect()
    }

    /// `None` before any trial.
    fn response(&self, guesses: &[Guess]) -> Option<Response> {
        let mut all = self.labelled.clone();
        for Guess { trials, chances, weight } in guesses {
            let likely = trials.iter().zip(chances).filter(|(_, chance)| **chance > 0.005);
            all.extend(likely.map(|(trial, chance)| (trial.clone(), chance * weight)));
        }
        let total = |trials: &[(Trial, f64)]| trials.iter().map(|(_, weight)| weight).sum::<f64>();
        let seen = (0..self.scene.frequencies.len())
            .filter(|&k| all.iter().any(|(trial, _)| trial.target == k));
        let is_first_block = !self.labelled.is_empty() && total(&all) <= 1.5 * seen.count() as f64;
        let weighted = |(trial, by): &(Trial, f64)| Trial {
            weights: trial.weights.iter().map(|w| w * by).collect(),
            ..trial.clone()
        };
        let (trials, guessed): (Vec<_>, _) =
            (all.iter().map(weighted).collect(), total(&all[self.labelled.len()..]));
        let directions = Background::new(self.scene, self.density.as_ref()?).directions;
        (!all.is_empty())
            .then(|| response::fit(self.scene, &trials, &directions, guessed, is_first_block))
    }

    fn score(&self, response: &Option<Response>, trial: &Trial, restlessness: f64) -> f64 {
        match response {
            Some(response) => score(self.scene, response, trial, restlessness),
            None => prior_score(
                self.scene,
                &response::prior(self.scene, trial.lines[0].len()),
                trial,
                restlessness,
            ),
        }
    }

    fn hedged(&self, response: &Option<Response>, trial: &Trial) -> f64 {
        let doubt: f64 = if self.labelled.is_empty() { 0.33 } else { 0.0 };
        log_sum([
            (1.0 - doubt).ln() + self.score(response, trial, CALM),
            doubt.ln() + self.score(&None, trial, CALM),
        ])
    }

    fn lookalikes(&self, target: usize) -> f64 {
        let (scene, gains) = (self.scene, response::usual_gains());
        let overlap = |f: &f64| {
            (0..10)
                .map(|l| gains[l] * leakage(scene, ORDERS[l] * (f - scene.frequencies[target])))
                .sum::<f64>()
        };
        scene.frequencies.iter().map(overlap).sum::<f64>() / gains.iter().sum::<f64>()
    }

    fn follow_onset(
        &mut self,
        response: &Option<Response>,
        trials: &[Trial],
        label: Option<usize>,
    ) {
        let (scene, size) = (self.scene, trials[0].lines[0].len());
        let prior = response::prior(scene, size);
        let mut by_frequency: Vec<usize> = (0..trials.len()).collect();
        by_frequency.sort_by(|&a, &b| scene.frequencies[a].total_cmp(&scene.frequencies[b]));
        let known = 1.0 + self.labelled.iter().map(|(_, weight)| weight).sum::<f64>();
        let trust =
            (known / (16.0 * (self.lookalikes(by_frequency[trials.len() / 2]) - 1.0))).min(1.0);
        let likelihood = |trial: &Trial, shift: f64| {
            let (trial, mut all) = (advanced(scene, trial, shift), [0.0; 3]);
            for (l, weight) in trial.weights.iter().enumerate() {
                let (sums, shape) = (
                    sums(response.as_ref().unwrap_or(&prior), 0, &trial, l),
                    steadiness(line(scene, trial.target, l)),
                );
                let trusted = weight * ((shape + size as f64) / (shape + sums.power)).min(1.0);
                all[0] += trusted * (sums.power - sums.unexplained) - weight * sums.log_spread;
                (all[1], all[2]) =
                    (all[1] + trusted * sums.coherent, all[2] + trusted * sums.energy);
            }
            let (factor, cost) = attention(all[1], all[2]);
            (trust * (all[0] + factor * all[1] - factor * factor * all[2] - cost)).exp()
        };
        let (possible, now) = (label.map_or(trials, |label| &trials[label..=label]), &self.onset);
        let posterior = |state: usize| {
            let shift = (state as f64 - 100.0) / 1000.0;
            let drifted =
                0.98 * now[state] + 0.01 * (now[state.max(1) - 1] + now[state.min(199) + 1]);
            let predicted = 0.995 * drifted + 0.005 * (-shift.abs() / 0.02).exp() / 40.0;
            predicted
                * (0.1
                    + possible.iter().map(|trial| likelihood(trial, shift)).sum::<f64>()
                        / possible.len() as f64)
        };
        let posterior: Vec<f64> = (0..201).map(posterior).collect();
        self.onset =
            posterior.iter().map(|chance| chance / posterior.iter().sum::<f64>()).collect();
    }
}
