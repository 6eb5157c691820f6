//! From options and trials to a model.

use std::sync::{Arc, Mutex};

use super::Model;
use crate::calibration::{Calibration, Class, Filtered};
use crate::epoch::Trial;
use crate::error::{Result, ensure};
use crate::limits;
use crate::linalg::argmax;
use crate::methods::{Fit, Method};
use crate::options::Options;
use crate::plan::{Layout, Plan};
use crate::scoring::{Rule, Sinusoids};

impl Model {
    /// Fits a decoder to the user's trials. Methods that need none ignore them.
    pub fn fit(options: &Options, trials: &[Trial]) -> Result<Self> {
        Self::fit_with_others(options, trials, &[])
    }

    /// Like [`fit`](Self::fit), for the methods that borrow from other people's trials of the same
    /// targets at the same sample rate.
    pub fn fit_with_others(
        options: &Options,
        trials: &[Trial],
        others: &[Vec<Trial>],
    ) -> Result<Self> {
        let trials = if options.method.calibrates() { trials } else { &[] };
        if trials.is_empty() && others.is_empty() {
            let plan = Plan::new(&options.without_calibration(), None)?;
            check_needs(&plan, &[], 0)?;
            if let Fit::Fixed(rule) = plan.settings.method.spec().fit {
                let layout = plan
                    .window
                    .map(|window| Layout::new(&plan, window).map(Arc::new))
                    .transpose()?;
                return Ok(Self::untrained(&plan, rule(), layout));
            }
        }
        let study = Study::new(options, trials, others)?;
        study.fit(&study.trials.iter().collect::<Vec<_>>())
    }

    fn untrained(plan: &Plan, rule: Rule, layout: Option<Arc<Layout>>) -> Self {
        let rules = vec![rule; plan.band_count()];
        Self {
            plan: plan.clone(),
            channels: None,
            rules,
            templates: Vec::new(),
            layout: Mutex::new(layout),
        }
    }
}

/// Trials that are checked and filtered once, so that models can be fitted on any part of them.
pub(crate) struct Study {
    pub plan: Plan,
    pub layout: Arc<Layout>,
    pub trials: Vec<Filtered>,
    others: Vec<Vec<Filtered>>,
}

impl Study {
    pub fn new(options: &Options, trials: &[Trial], others: &[Vec<Trial>]) -> Result<Self> {
        let method = options.method;
        ensure!(
            others.is_empty() || method.least_people() > 0,
            Unsupported,
            "{method} does not use other people's trials; leave out others, or use cssft, gtrca or lst"
        );
        let everyone = || trials.iter().chain(others.iter().flatten());
        limits::at_most(limits::TRIALS, everyone().count(), "trials")?;
        let plan = Plan::new(options, everyone().next().map(|trial| trial.epoch.shape()))?;
        ensure!(
            plan.window.is_some() && everyone().next().is_some(),
            TooFewTrials,
            "there are no trials; pass some"
        );
        let window = plan.window.unwrap_or_default();

        // The sub-bands of every trial, one band's windows, and a few copies of the templates.
        let columns = everyone().map(|trial| trial.epoch.shape()[0] as f64).sum::<f64>();
        let widest = everyone()
            .map(|trial| trial.epoch.shape()[0])
            .max()
            .unwrap_or(0)
            .max(plan.parameters.components);
        let template_columns =
            (4 * plan.band_count() * plan.targets.count()) as f64 * widest as f64;
        let delayed_columns = (10 * (plan.parameters.delays + 1) * widest) as f64;
        let all_columns =
            columns * (plan.band_count() + 3) as f64 + template_columns + delayed_columns;
        limits::room_for(all_columns * (plan.latency + window) as f64)?;

        let layout = Arc::new(Layout::new(&plan, window)?);
        let mut study = Self { plan, layout, trials: Vec::new(), others: Vec::new() };
        study.trials = study.filter(trials)?;
        for (person, trials) in others.iter().enumerate() {
            let filtered = study.filter(trials).and_then(|filtered| {
                let labels: Vec<_> = filtered.iter().map(|trial| trial.label).collect();
                check_counts(&study.plan, &labels, method.spec().needs.their_trials)
                    .map(|()| filtered)
            });
            study
                .others
                .push(filtered.map_err(|error| error.within(format_args!("others[{person}]")))?);
        }
        if method == Method::Cssft && !others.is_empty() {
            study.keep_best_source();
        }
        Ok(study)
    }

    /// A model of the given part of [`trials`](Self::trials).
    pub fn fit(&self, trials: &[&Filtered]) -> Result<Model> {
        let (plan, layout) = (&self.plan, &*self.layout);
        let trials = if plan.settings.method.calibrates() { trials } else { &[] };
        check_needs(
            plan,
            &trials.iter().map(|trial| trial.label).collect::<Vec<_>>(),
            self.others.len(),
        )?;
        let fit = match plan.settings.method.spec().fit {
            Fit::Trained(fit) => fit,
            Fit::Fixed(rule) => {
                return Ok(Model::untrained(plan, rule(), Some(Arc::clone(&self.layout))));
            }
        };

        let (mut rules, mut templates) = (Vec::new(), Vec::new());
        for band in 0..plan.band_count() {
            let classes =
                if trials.is_empty() { Vec::new() } else { Class::group(trials, band, layout) };
            let others = self
                .others
                .iter()
                .map(|person| Class::group(&person.iter().collect::<Vec<_>>(), band, layout));
            let calibration = Calibration { plan, layout, classes, others: others.collect() };
            rules.push(fit(&calibration));
            templates.push(calibration.classes.into_iter().map(|class| class.template).collect());
        }

        let source = self
            .others
            .first()
            .filter(|_| plan.settings.method == Method::Cssft)
            .map(|source| &source[0]);
        let channels = source.or(trials.first().copied()).map(|trial| trial.sub_bands[0].ncols());
        let model = Model {
            plan: plan.clone(),
            channels,
            rules,
            templates,
            layout: Mutex::new(Some(Arc::clone(&self.layout))),
        };
        model.check_window(channels.unwrap_or(1), layout.window)?;
        Ok(model)
    }

    /// One person's trials, which must all have one shape and valid labels.
    fn filter(&self, trials: &[Trial]) -> Result<Vec<Filtered>> {
        let targets = self.plan.targets.count();
        let from_one = trials.iter().all(|trial| (1..=targets).contains(&trial.label));
        let filter = |Trial { epoch, label, .. }: &Trial| {
            ensure!(
                *label < targets,
                InvalidLabels,
                "its label is {label}, but labels are 0-based indices into the {targets} frequencies{}",
                if from_one { "; these look 1-based, so subtract 1" } else { "" }
            );
            let (shape, first) = (epoch.shape(), trials[0].epoch.shape());
            ensure!(
                shape == first,
                ShapeMismatch,
                "its shape is {shape:?}, but trial 0 has {first:?}; cut them alike"
            );
            self.plan.window_in(shape)?;
            let sub_bands =
                self.layout.split_beyond(self.plan.parameters.max_shift, &self.plan, epoch)?;
            Ok(Filtered { sub_bands, label: *label })
        };
        let located = |(index, trial)| {
            filter(trial).map_err(|error: crate::Error| error.within(format_args!("trial {index}")))
        };
        trials.iter().enumerate().map(located).collect()
    }

    /// Keeps only the person whom FBCCA decodes best.
    fn keep_best_source(&mut self) {
        let fbcca = Model::untrained(&self.plan, Rule::of(Sinusoids), None);
        let accuracy = |person: &Vec<Filtered>| {
            let right = person
                .iter()
                .filter(|trial| fbcca.score(&trial.sub_bands, &self.layout).label == trial.label);
            right.count() as f64 / person.len() as f64
        };
        let best = argmax(&self.others.iter().map(accuracy).collect::<Vec<_>>());
        self.others = vec![self.others.swap_remove(best)];
    }
}

fn check_needs(plan: &Plan, labels: &[usize], people: usize) -> Result<()> {
    let (method, targets) = (plan.settings.method, plan.targets.count());
    let needs = method.needs(&plan.parameters);
    ensure!(
        targets >= needs.targets,
        InvalidOption,
        "{method} tells targets apart, so it needs at least {} frequencies, not {targets}",
        needs.targets
    );
    ensure!(
        people >= needs.people,
        TooFewTrials,
        "{method} borrows from other people: pass the trials of at least {} in others, not {people}",
        needs.people
    );
    // Where calibration is optional, it must still cover every target if there is any.
    check_counts(
        plan,
        labels,
        needs.trials.max(usize::from(!labels.is_empty() || method == Method::Auto)),
    )
}

fn check_counts(plan: &Plan, labels: &[usize], least: usize) -> Result<()> {
    let mut counts = vec![0; plan.targets.count()];
    labels.iter().for_each(|&label| counts[label] += 1);
    for (target, (count, frequency)) in
        counts.into_iter().zip(&plan.targets.frequencies).enumerate()
    {
        ensure!(
            count >= least,
            TooFewTrials,
            "target {target} ({frequency} Hz) has {count} of the {least} calibration trials that {} needs of each target; \
             record more, or use {}",
            plan.settings.method,
            if count == 0 { "cca, which needs none" } else { "auto, which needs one" }
        );
    }
    Ok(())
}
