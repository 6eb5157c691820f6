//! Cross-validation and its statistics.

use js_sys::Function;
use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::arrays;
use super::convert::{self, argument};
use super::output::{Floats, typed};
use super::targets::warn_of_twins;
use crate::error::{Error, Result};
use crate::{Estimate, Options, Outcome};

#[derive(Serialize, Tsify)]
pub struct Outcomes {
    overall: Outcome,
    sweep: Vec<Outcome>,
}

/// The spectrum of each target's windows.
#[derive(Serialize, Tsify)]
pub struct Spectra {
    /// In Hz, from 0 to at most 100.
    frequencies: Floats,
    /// Amplitudes in the EEG's unit: the root mean square over a target's trials and channels.
    data: Floats,
    /// `[targets, frequencies]`.
    shape: [usize; 2],
}

#[wasm_bindgen]
pub fn evaluate(
    options: &JsValue,
    trials: &JsValue,
    others: &JsValue,
    protocol: &JsValue,
    progress: &Function,
) -> Result<Ts<Outcomes>> {
    let (options, protocol): (Options, _) =
        (convert::options(options)?, convert::options(protocol)?);
    warn_of_twins(&options.frequencies, options.phases.as_deref());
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
    Ok(typed(&Outcomes { overall: found.overall, sweep: found.sweep }))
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
pub fn mean_interval(values: &JsValue) -> Result<Ts<Estimate>> {
    Ok(typed(&crate::mean_interval(&argument::<Vec<f64>>(values, "values")?)?))
}

#[wasm_bindgen]
pub fn spectra(options: &JsValue, trials: &JsValue) -> Result<Ts<Spectra>> {
    let found = crate::spectra(&convert::options(options)?, &arrays::trials(trials)?)?;
    let shape = [found.amplitudes.len(), found.frequencies.len()];
    let data = Floats::joined(found.amplitudes.iter(), shape[1]);
    Ok(typed(&Spectra { frequencies: Floats::new(&found.frequencies), data, shape }))
}
