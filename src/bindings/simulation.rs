//! The simulator.

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::convert::{argument, options};
use super::output::{Floats, typed};
use super::targets::warn_of_twins;
use crate::error::Result;
use crate::simulation::{self, Session, Simulator};

/// Labelled epochs of simulated EEG.
#[derive(Serialize, Tsify)]
pub struct SimulatedTrials {
    /// Microvolts, in row-major order of `shape`.
    data: Floats,
    /// `[trials, channels, samples]`.
    shape: [usize; 3],
    labels: Vec<usize>,
    blocks: Vec<usize>,
}

#[wasm_bindgen]
pub fn simulate(setup: &JsValue, session: &JsValue) -> Result<Ts<SimulatedTrials>> {
    let (setup, session): (_, Session) = (options(setup)?, options(session)?);
    let trials = simulation::simulate(&setup, &session)?;
    warn_of_twins(session.frequencies.as_deref().unwrap_or_default(), session.phases.as_deref());
    let [channels, samples] = trials.first().map_or([1, 1], |trial| trial.epoch.shape());
    let data = Floats::joined(trials.iter().map(|trial| trial.epoch.data()), channels * samples);
    let (labels, blocks) = trials.iter().map(|trial| (trial.label, trial.block)).unzip();
    Ok(typed(&SimulatedTrials { data, shape: [trials.len(), channels, samples], labels, blocks }))
}

#[wasm_bindgen]
pub struct RawSimulator(Simulator);

#[wasm_bindgen]
impl RawSimulator {
    #[wasm_bindgen(constructor)]
    pub fn new(setup: &JsValue) -> Result<Self> {
        Simulator::new(&options(setup)?).map(Self)
    }

    #[wasm_bindgen(js_name = lookAt)]
    pub fn look_at(&mut self, flicker: &JsValue) -> Result<()> {
        self.0.look_at(options(flicker)?)
    }

    #[wasm_bindgen(js_name = lookAway)]
    pub fn look_away(&mut self, time: &JsValue) -> Result<()> {
        self.0.look_away(argument(time, "time")?)
    }

    #[wasm_bindgen(js_name = setNoise)]
    pub fn set_noise(&mut self, level: &JsValue) -> Result<()> {
        self.0.set_noise(argument(level, "noise")?)
    }

    #[wasm_bindgen(js_name = setEyesClosed)]
    pub fn set_eyes_closed(&mut self, closed: &JsValue) -> Result<()> {
        argument(closed, "eyesClosed").map(|closed| self.0.set_eyes_closed(closed))
    }

    pub fn read(&mut self, samples: &JsValue) -> Result<Ts<Floats>> {
        Ok(typed(&Floats::new(&self.0.read(argument(samples, "samples")?)?)))
    }
}
