//! The decoders, on simulated EEG.

mod auto;
mod contract;
mod equations;
mod evaluation;
mod invariance;
mod learning;
mod plain;
mod saved;
mod selecting;
mod transfer;

use std::f64::consts::FRAC_PI_2;

use ssvep_wasm::simulation::{Session, Setup, simulate};
use ssvep_wasm::{Epoch, Method, Model, Options, Trial};

/// An experiment, which tests vary field by field.
#[derive(Clone)]
pub struct Scene {
    pub setup: Setup,
    pub frequencies: Vec<f64>,
    pub phases: Vec<f64>,
    pub blocks: usize,
    pub window: f64,
}

impl Scene {
    /// Five targets out of frequency order, and a response clear enough for every method.
    pub fn small() -> Self {
        let mut setup = Setup::default();
        (setup.channels, setup.response) = (5, 2.5);
        let (frequencies, phases) =
            (vec![11.0, 8.2, 14.4, 9.4, 12.8], vec![0.0, 1.5, 3.0, 4.5, 0.7]);
        Self { setup, frequencies, phases, blocks: 4, window: 0.8 }
    }

    /// The 12 targets and short windows of a laboratory speller.
    pub fn keypad() -> Self {
        let (frequencies, phases) =
            (0..12).map(|n| (9.25 + 0.5 * f64::from(n), FRAC_PI_2 * f64::from(n % 4))).unzip();
        Self { setup: Setup::default(), frequencies, phases, blocks: 4, window: 0.5 }
    }

    pub fn options(&self, method: Method) -> Options {
        let mut options = Options::new(method, self.setup.sample_rate, self.frequencies.clone());
        (options.phases, options.window) = (Some(self.phases.clone()), Some(self.window));
        options
    }

    fn record(&self, person: u32, seed: u32, blocks: usize) -> Vec<Trial> {
        let (mut setup, mut session) = (self.setup.clone(), Session::default());
        (setup.person, setup.seed) = (self.setup.person + person, self.setup.seed + seed);
        (session.frequencies, session.phases) =
            (Some(self.frequencies.clone()), Some(self.phases.clone()));
        (session.blocks, session.duration) = (blocks, self.window + 0.2);
        simulate(&setup, &session).unwrap()
    }

    pub fn data(&self) -> Data {
        let others = (1..=2).map(|person| self.record(person, 0, 3)).collect();
        Data { calibration: self.record(0, 0, self.blocks), test: self.record(0, 1000, 4), others }
    }
}

#[derive(Clone)]
pub struct Data {
    pub calibration: Vec<Trial>,
    pub test: Vec<Trial>,
    pub others: Vec<Vec<Trial>>,
}

impl Data {
    pub fn try_fit(&self, options: &Options) -> ssvep_wasm::Result<Model> {
        let others = if options.method.least_people() > 0 { &self.others[..] } else { &[] };
        Model::fit_with_others(options, &self.calibration, others)
    }

    pub fn fit(&self, options: &Options) -> Model {
        self.try_fit(options).unwrap_or_else(|error| panic!("{}: {error}", options.method))
    }

    pub fn accuracy(&self, options: &Options) -> f64 {
        let model = self.fit(options);
        let right = self
            .test
            .iter()
            .filter(|trial| model.predict(&trial.epoch).unwrap().label == trial.label);
        right.count() as f64 / self.test.len() as f64
    }

    pub fn trials_mut(&mut self) -> impl Iterator<Item = &mut Trial> {
        self.calibration.iter_mut().chain(&mut self.test).chain(self.others.iter_mut().flatten())
    }

    /// The same data with every epoch's channels changed.
    pub fn with_channels(&self, change: impl Fn(&mut Vec<Vec<f64>>)) -> Self {
        let mut changed = self.clone();
        for trial in changed.trials_mut() {
            let mut channels = trial.epoch.channels().map(<[f64]>::to_vec).collect();
            change(&mut channels);
            trial.epoch =
                Epoch::new(channels.concat(), [channels.len(), channels[0].len()]).unwrap();
        }
        changed
    }
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64, what: &str) {
    assert_eq!(found.len(), expected.len(), "{what}");
    let close =
        found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance * b.abs().max(1.0));
    assert!(close, "{what}:\n   found {found:?}\nexpected {expected:?}");
}
