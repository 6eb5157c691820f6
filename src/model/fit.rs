//! From options and trials to a model.

use std::sync::Arc;

use super::study::{Study, check_needs};
use super::{Decoder, Model, check_window};
use crate::auto::Auto;
use crate::calibration::{Calibration, Class, Filtered};
use crate::epoch::Trial;
use crate::error::Result;
use crate::latest::Latest;
use crate::linalg::{Matrix, mean};
use crate::methods::{Fit, same};
use crate::options::Options;
use crate::plan::{Layout, Plan};
use crate::scoring::Rule;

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
            let (settings, plan) = options.resolve(None)?;
            check_needs(settings.method, &plan, &[], 0)?;
            match settings.method.spec().fit {
                Fit::Bayesian => return Self::bayesian((&settings, &plan), &[], &[]),
                Fit::Fixed(rule) => return Self::untrained((&settings, &plan), rule).prepared(),
                Fit::Trained(_) | Fit::Transferred(..) => {}
            }
        }
        let study = Study::new(options, trials, others)?;
        study.fit(&study.trials.iter().collect::<Vec<_>>())
    }

    /// `trials` may be of any of the targets, and `rest` holds epochs of the same length.
    pub(crate) fn bayesian(
        (settings, plan): (&Options, &Plan),
        trials: &[&Filtered],
        rest: &[Matrix],
    ) -> Result<Self> {
        let labelled = trials.iter().map(|trial| (&trial.sub_bands[0], Some(trial.label)));
        let epochs: Vec<_> = labelled.chain(rest.iter().map(|epoch| (epoch, None))).collect();
        let channels = epochs.first().map(|(epoch, _)| epoch.ncols());
        Auto::check_size(plan, channels.unwrap_or(1), epochs.len())?;
        let auto = Auto::fit(plan, plan.window.unwrap_or_default(), &epochs);
        Ok(Self::new((settings, plan), channels, Decoder::Bayesian(Box::new(auto))))
    }

    fn untrained((settings, plan): (&Options, &Plan), rule: fn() -> Rule) -> Self {
        let rules = (0..plan.band_count()).map(|_| rule()).collect();
        Self::new((settings, plan), None, Decoder::FilterBank(rules))
    }

    fn new((settings, plan): (&Options, &Plan), channels: Option<usize>, decoder: Decoder) -> Self {
        let (settings, plan) = (settings.clone(), plan.clone());
        Self { settings, plan, channels, decoder, templates: Vec::new(), layout: Latest::empty() }
    }

    /// Lays out a fixed window now, so that one which is too large is refused before any epoch.
    pub(super) fn prepared(self) -> Result<Self> {
        if let (Decoder::FilterBank(_), Some(window)) = (&self.decoder, self.plan.window) {
            self.layout.keep(window, Arc::new(Layout::new(&self.plan, window)?));
        }
        Ok(self)
    }
}

impl Study {
    /// A model of the given part of [`trials`](Self::trials).
    pub fn fit(&self, trials: &[&Filtered]) -> Result<Model> {
        let (method, setup) = (self.settings.method, (&self.settings, &self.plan));
        let trials = if method.calibrates() { trials } else { &[] };
        let labels: Vec<_> = trials.iter().map(|trial| trial.label).collect();
        check_needs(method, &self.plan, &labels, self.others.len())?;
        let model = match method.spec().fit {
            Fit::Bayesian => {
                let templates = Vec::from_iter(self.mean_windows(trials));
                return Ok(Model { templates, ..Model::bayesian(setup, trials, &[])? });
            }
            Fit::Fixed(rule) => Model::untrained(setup, rule),
            Fit::Trained(fit) => self.trained(fit, trials, trials.first().copied())?,
            Fit::Transferred(_, fit) => self.trained(fit, trials, self.others[0].first())?,
        };
        model.layout.keep(self.layout.window, Arc::clone(&self.layout));
        Ok(model)
    }

    /// `example` is a trial with the channels that the model will take.
    fn trained(
        &self,
        fit: fn(&Calibration<'_>) -> Rule,
        trials: &[&Filtered],
        example: Option<&Filtered>,
    ) -> Result<Model> {
        let (plan, layout) = (&self.plan, &*self.layout);
        let channels = example.map(|trial| trial.sub_bands[0].ncols());
        let (mut rules, mut templates) = (Vec::new(), Vec::new());
        for band in 0..plan.band_count() {
            let classes = Class::group(trials, band, layout);
            let others = self
                .others
                .iter()
                .map(|person| Class::group(&person.iter().collect::<Vec<_>>(), band, layout));
            let calibration = Calibration { plan, layout, classes, others: others.collect() };
            rules.push(match plan.parameters.augmentation {
                Some(how) => fit(&same::augmented(&calibration, how, band as u64)),
                None => fit(&calibration),
            });
            let means = calibration.classes.into_iter().map(|class| class.template);
            let is_complete = means.len() == plan.targets.count();
            templates.push(means.filter(|_| is_complete).collect());
            // After each band, so that a window too short for the channels is refused early.
            check_window(
                self.settings.method,
                plan,
                &rules,
                [channels.unwrap_or(1), layout.window],
            )?;
        }
        let decoder = Decoder::FilterBank(rules);
        Ok(Model { templates, ..Model::new((&self.settings, plan), channels, decoder) })
    }

    /// Each target's, if every target has trials.
    fn mean_windows(&self, trials: &[&Filtered]) -> Option<Vec<Matrix>> {
        let of_target = |target: usize| {
            let own = trials.iter().filter(|trial| trial.label == target);
            let mut windows = own.map(|trial| self.layout.cut(&trial.sub_bands[0])).peekable();
            windows.peek().is_some().then(|| mean(windows))
        };
        (0..self.plan.targets.count()).map(of_target).collect()
    }
}
