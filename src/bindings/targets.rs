//! Choosing flickers.

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::convert::argument;
use super::output::typed;
use crate::error::Result;
use crate::{limits, simulation, stimulus};

/// Each target's flicker.
#[derive(Serialize, Tsify)]
pub struct Targets {
    /// In Hz.
    frequencies: Vec<f64>,
    /// In radians.
    phases: Vec<f64>,
}

#[wasm_bindgen(js_name = benchmarkTargets)]
pub fn benchmark_targets() -> Ts<Targets> {
    let (frequencies, phases) = simulation::benchmark_targets();
    typed(&Targets { frequencies, phases })
}

#[wasm_bindgen(js_name = designTargets)]
pub fn design_targets(
    count: &JsValue,
    refresh_rate: &JsValue,
    sample_rate: &JsValue,
) -> Result<Ts<Targets>> {
    let (frequencies, phases) = stimulus::design_targets(
        argument(count, "count")?,
        argument(refresh_rate, "refreshRate")?,
        argument(sample_rate, "sampleRate")?,
    )?;
    Ok(typed(&Targets { frequencies, phases }))
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = console)]
    fn warn(message: &str);
}

/// Only a warning, because recordings of such targets exist, and their phases may just be unknown.
pub fn warn_of_twins(frequencies: &[f64], phases: Option<&[f64]>) {
    if frequencies.len() <= limits::TARGETS
        && let Some([a, b]) = stimulus::twins(frequencies, phases)
    {
        warn(&format!(
            "ssvep-wasm: targets {a} and {b} have the same frequency ({} Hz) and no difference of \
             phase, so no decoder can tell them apart by their flicker; give them different \
             frequencies or phases, as designTargets does",
            frequencies[a]
        ));
    }
}
