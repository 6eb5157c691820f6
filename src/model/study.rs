//! Checking and filtering the trials of a fit.

use std::sync::Arc;

use crate::calibration::Filtered;
use crate::epoch::Trial;
use crate::error::{Result, ensure};
use crate::limits;
use crate::methods::{Fit, Method, Trait};
use crate::options::Options;
use crate::plan::{Augmentation, Layout, Plan};

/// Trials that are checked and filtered once, so that models can be fitted on any part of them.
pub(crate) struct Study {
    pub settings: Options,
    pub plan: Plan,
    pub layout: Arc<Layout>,
    pub trials: Vec<Filtered>,
    pub(super) others: Vec<Vec<Filtered>>,
}

impl Study {
    /// Resolves the options for epochs of these shapes, and refuses if fitting would need too much
    /// memory. It reads no sample, so it can be asked before any are copied.
    pub fn prepare(options: &Options, shapes: &[[usize; 2]]) -> Result<(Options, Plan)> {
        limits::at_most(limits::TRIALS, shapes.len(), "trials")?;
        let (settings, plan) = options.resolve(shapes.first().copied())?;

        // The sub-bands of every trial, one band's windows, and a few copies of the templates.
        let channels = || shapes.iter().map(|[channels, _]| *channels);
        let columns = channels().sum::<usize>() as f64;
        let widest = channels().fold(plan.parameters.components, usize::max);
        let template_columns =
            (4 * plan.band_count() * plan.targets.count()) as f64 * widest as f64;
        let delayed_columns = (10 * (plan.parameters.delays + 1) * widest) as f64;
        let artificial = plan.parameters.augmentation.map_or(0, |how| {
            2 * how.trials.unwrap_or(Augmentation::MOST_USUAL_TRIALS) * plan.targets.count()
        });
        let all_columns = columns * (plan.band_count() + 3) as f64
            + template_columns
            + delayed_columns
            + artificial as f64 * widest as f64;
        let mut numbers = all_columns * (plan.latency + plan.window.unwrap_or(0)) as f64;
        if options.method.has(Trait::StacksChannels) {
            let frequencies = plan.targets.distinct_frequencies().len();
            ensure!(
                frequencies * widest <= limits::STACKED_CHANNELS,
                LimitExceeded {
                    value: frequencies * widest,
                    most: limits::STACKED_CHANNELS,
                    unit: "stacked channels"
                },
                "{} stacks {widest} channels for each of {frequencies} frequencies, which is more than the limit of {}; \
                 it suits a few targets, so use fewer channels or another method",
                options.method,
                limits::STACKED_CHANNELS
            );
            numbers += (frequencies * widest).pow(2) as f64 * shapes.len() as f64;
        }
        limits::room_for(numbers)?;
        Ok((settings, plan))
    }

    pub fn new(options: &Options, trials: &[Trial], others: &[Vec<Trial>]) -> Result<Self> {
        let method = options.method;
        ensure!(
            others.is_empty() || method.least_people() > 0,
            Unsupported,
            "{method} does not use other people's trials; leave out others, or use {}",
            Method::names_where(|method| method.least_people() > 0)
        );
        let everyone = trials.iter().chain(others.iter().flatten());
        let shapes: Vec<_> = everyone.map(|trial| trial.epoch.shape()).collect();
        let (settings, plan) = Self::prepare(options, &shapes)?;
        ensure!(!shapes.is_empty(), TooFewTrials, "there are no trials; pass some");

        let layout = Arc::new(Layout::new(&plan, plan.window.unwrap_or_default())?);
        let mut study = Self { settings, plan, layout, trials: Vec::new(), others: Vec::new() };
        study.trials = study.filter(trials)?;
        for (person, trials) in others.iter().enumerate() {
            let filtered = study.filter(trials).and_then(|filtered| {
                let labels: Vec<_> = filtered.iter().map(|trial| trial.label).collect();
                check_counts(method, &study.plan, &labels, method.spec().needs.their_trials)
                    .map(|()| filtered)
            });
            study.others.push(filtered.map_err(|error| error.of_person(person))?);
        }
        if let Fit::Transferred(choose, _) = method.spec().fit
            && !others.is_empty()
        {
            let chosen = choose(&study.others, &study.plan, &study.layout);
            study.others = vec![study.others.swap_remove(chosen)];
        }
        Ok(study)
    }

    /// One person's trials, which must all have one shape and valid labels.
    fn filter(&self, trials: &[Trial]) -> Result<Vec<Filtered>> {
        let targets = self.plan.targets.count();
        let from_one = trials.iter().all(|trial| (1..=targets).contains(&trial.label));
        let filter = |Trial { epoch, label, .. }: &Trial| {
            self.plan.targets.check_label(*label, from_one)?;
            let (shape, first) = (epoch.shape(), trials[0].epoch.shape());
            ensure!(
                shape == first,
                ShapeMismatch,
                "its shape is {shape:?}, but trial 0 has {first:?}; cut them alike"
            );
            self.plan.window_in(shape)?;
            let sub_bands =
                self.layout.split_beyond(self.plan.parameters.past_window, &self.plan, epoch)?;
            Ok(Filtered { sub_bands, label: *label })
        };
        let located =
            |(index, trial)| filter(trial).map_err(|error: crate::Error| error.in_trial(index));
        trials.iter().enumerate().map(located).collect()
    }
}

pub(super) fn check_needs(
    method: Method,
    plan: &Plan,
    labels: &[usize],
    people: usize,
) -> Result<()> {
    let targets = plan.targets.count();
    let needs = method.needs(&plan.parameters);
    ensure!(
        targets >= needs.targets,
        InvalidOption { value: targets, least: needs.targets, unit: "targets" },
        "{method} tells targets apart, so it needs at least {} frequencies, not {targets}",
        needs.targets
    );
    ensure!(
        people >= needs.people,
        TooFewTrials { option: "others", value: people, least: needs.people },
        "{method} borrows from other people: pass the trials of at least {} in others, not {people}",
        needs.people
    );
    if method.has(Trait::SomeTargets) {
        ensure!(
            labels.len() >= needs.trials,
            TooFewTrials,
            "{method} needs calibration trials of at least one target; record some, or use auto or cca, which need none"
        );
        return Ok(());
    }
    // Where calibration is optional, it must still cover every target if there is any.
    check_counts(method, plan, labels, needs.trials.max(usize::from(!labels.is_empty())))
}

fn check_counts(method: Method, plan: &Plan, labels: &[usize], least: usize) -> Result<()> {
    let mut counts = vec![0; plan.targets.count()];
    labels.iter().for_each(|&label| counts[label] += 1);
    for (target, (count, frequency)) in
        counts.into_iter().zip(&plan.targets.frequencies).enumerate()
    {
        ensure!(
            count >= least,
            TooFewTrials { target, value: count, least },
            "target {target} ({frequency} Hz) has {count} of the {least} calibration trials that {method} needs of each target; \
             record more, or use auto or cca, which need none"
        );
    }
    Ok(())
}
