//! Cross-validation and its statistics.

use js_sys::Function;
use wasm_bindgen::prelude::*;

use super::arrays::{self, stacked};
use super::convert::{self, argument, float64_array, object, to_js};
use crate::error::{Error, Result};

#[wasm_bindgen]
pub fn evaluate(
    options: &JsValue,
    trials: &JsValue,
    others: &JsValue,
    protocol: &JsValue,
    progress: &Function,
) -> Result<JsValue> {
    let (options, protocol) = (convert::options(options)?, convert::options(protocol)?);
    arrays::check_size(&options, trials, others)?;
    let mut report = |done: usize, total: usize| {
        let outcome = progress.call2(&JsValue::UNDEFINED, &done.into(), &total.into());
        outcome.map(drop).map_err(|_| Error::cancelled())
    };
    let found = crate::evaluate(
        &options,
        &arrays::trials(trials)?,
        &arrays::people(others)?,
        &protocol,
        &mut report,
    )?;
    Ok(object(&[("overall", to_js(&found.overall)), ("sweep", to_js(&found.sweep))]))
}

#[wasm_bindgen]
pub fn itr(targets: &JsValue, accuracy: &JsValue, seconds: &JsValue) -> Result<f64> {
    crate::itr(
        argument(targets, "targets")?,
        argument(accuracy, "accuracy")?,
        argument(seconds, "secondsPerSelection")?,
    )
}

#[wasm_bindgen(js_name = meanInterval)]
pub fn mean_interval(values: &JsValue) -> Result<JsValue> {
    Ok(to_js(&crate::mean_interval(&argument::<Vec<f64>>(values, "values")?)?))
}

#[wasm_bindgen]
pub fn spectra(options: &JsValue, trials: &JsValue) -> Result<JsValue> {
    let found = crate::spectra(&convert::options(options)?, &arrays::trials(trials)?)?;
    let [data, shape] =
        stacked(found.amplitudes.iter().map(Vec::as_slice), &[found.frequencies.len()]);
    Ok(object(&[("frequencies", float64_array(&found.frequencies)), data, shape]))
}
