//! The simulator.

use wasm_bindgen::prelude::*;

use super::arrays::trials_to_js;
use super::convert::{argument, float64_array, object, options, to_js};
use crate::error::Result;
use crate::simulation::{self, Simulator};

#[wasm_bindgen]
pub fn simulate(setup: &JsValue, session: &JsValue) -> Result<JsValue> {
    Ok(trials_to_js(&simulation::simulate(&options(setup)?, &options(session)?)?))
}

#[wasm_bindgen(js_name = benchmarkTargets)]
pub fn benchmark_targets() -> JsValue {
    let (frequencies, phases) = simulation::benchmark_targets();
    object(&[("frequencies", to_js(&frequencies)), ("phases", to_js(&phases))])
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

    pub fn read(&mut self, samples: &JsValue) -> Result<JsValue> {
        Ok(float64_array(&self.0.read(argument(samples, "samples")?)?))
    }
}
