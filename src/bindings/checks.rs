//! The diagnostics of a live set-up, which go with the decoders.

use tsify::Ts;
use wasm_bindgen::prelude::*;

use super::convert::argument;
use super::output::typed;
use crate::diagnostics::{self, DisplayDelay, ResponseTest};
use crate::error::Result;

#[wasm_bindgen(js_name = testResponse)]
pub fn test_response(scores: &JsValue, labels: &JsValue) -> Result<Ts<ResponseTest>> {
    let scores: Vec<Vec<f64>> = argument(scores, "scores")?;
    Ok(typed(&diagnostics::test_response(&scores, &argument::<Vec<usize>>(labels, "labels")?)?))
}

#[wasm_bindgen(js_name = displayDelay)]
pub fn display_delay(
    flashes: &JsValue,
    sample_rate: &JsValue,
    lead: &JsValue,
) -> Result<Option<Ts<DisplayDelay>>> {
    let flashes: Vec<Vec<f64>> = argument(flashes, "flashes")?;
    let (sample_rate, lead) = (argument(sample_rate, "sampleRate")?, argument(lead, "lead")?);
    Ok(diagnostics::display_delay(&flashes, sample_rate, lead)?.as_ref().map(typed))
}
