//! Fitting, predicting, saving and loading.

use js_sys::Uint8Array;
use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::arrays;
use super::convert::{self, argument};
use super::output::{Floats, Shaped, typed};
use super::targets::warn_of_twins;
use crate::error::{Result, ensure};
use crate::{Method, Model, Options, Tuning, limits};

/// What a model makes of an epoch.
#[derive(Serialize, Tsify)]
pub struct Prediction {
    /// The target with the highest score, as a 0-based index into `frequencies`.
    label: usize,
    /// The fused score of each target.
    scores: Floats,
}

/// What is known of an epoch that is learned from.
#[derive(Deserialize, Tsify)]
#[serde(deny_unknown_fields)]
pub struct Known {
    /// The target that was looked at, as a 0-based index into `frequencies`. Default: a guess.
    pub(super) label: Option<usize>,
}

/// What a model has learned in one sub-band. A part is `undefined` if the method has no such thing.
#[derive(Serialize, Tsify)]
pub struct Inspection {
    /// `[filters, taps, channels]`. Taps run from earlier samples to later ones, and a purely
    /// spatial filter has one.
    filters: Option<Shaped<[usize; 3]>>,
    /// `[filters, channels]`: how strongly each filter's output shows in each channel. Unlike
    /// filters, these are scalp maps.
    patterns: Option<Shaped<[usize; 2]>>,
    /// `[targets, channels, samples]`: the mean of each target's calibration windows.
    templates: Option<Shaped<[usize; 3]>>,
}

/// A method, and what it needs.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct MethodInfo {
    name: Method,
    /// The fewest calibration trials of each target that it needs.
    trials_per_target: usize,
    /// The fewest people that it needs in `others`.
    other_people: usize,
    /// Whether part of its definition is this project's and not the paper's.
    experimental: bool,
    /// Whether its models improve through `learn`.
    learns_in_use: bool,
    /// Whether it reads the options `bands` and `fusion`.
    uses_bands: bool,
    /// Whether its calibration may read samples beyond the window. No prediction does.
    reads_past_window: bool,
    /// Whether `fitSelector` accepts it.
    can_select: bool,
    /// The options that it reads beyond those of all methods.
    #[tsify(type = "(keyof Options)[]")]
    options: Vec<&'static str>,
}

#[wasm_bindgen]
pub struct RawModel(Model);

#[wasm_bindgen]
impl RawModel {
    pub fn fit(options: &JsValue, trials: &JsValue, others: &JsValue) -> Result<Self> {
        let options: Options = convert::options(options)?;
        warn_of_twins(&options.frequencies, options.phases.as_deref());
        let trials = if options.method.calibrates() { trials } else { &JsValue::UNDEFINED };
        arrays::check_size(&options, trials, others)?;
        Model::fit_with_others(&options, &arrays::trials(trials)?, &arrays::people(others)?)
            .map(Self)
    }

    pub fn load(bytes: &JsValue) -> Result<Self> {
        Model::load(&convert::bytes(bytes, "the saved model", limits::WORKING_MEMORY)?).map(Self)
    }

    #[wasm_bindgen(unchecked_return_type = "Uint8Array<ArrayBuffer>")]
    pub fn save(&self) -> Result<Uint8Array> {
        Ok(self.0.save()?.as_slice().into())
    }

    pub fn predict(&self, epoch: &JsValue) -> Result<Ts<Prediction>> {
        self.0.predict(&arrays::epoch(epoch)?).map(prediction_to_js)
    }

    pub fn learn(&mut self, epoch: &JsValue, known: &JsValue) -> Result<Ts<Prediction>> {
        let Known { label } = convert::options(known)?;
        self.0.learn_with(&arrays::epoch(epoch)?, label).map(prediction_to_js)
    }

    pub fn settings(&self) -> Ts<Options> {
        typed(self.0.settings())
    }

    pub fn tuning(&self) -> Option<Ts<Tuning>> {
        self.0.tuning().map(typed)
    }

    pub fn channels(&self) -> Option<usize> {
        self.0.channels()
    }

    pub fn inspect(&self, band: &JsValue) -> Result<Ts<Inspection>> {
        let found = self.0.inspect(argument(band, "band")?)?;
        let channels = self.0.channels().unwrap_or(1);
        Ok(typed(&Inspection {
            filters: shaped(&found.filters, |count, size| [count, size / channels, channels]),
            patterns: shaped(&found.patterns, |count, _| [count, channels]),
            templates: shaped(&found.templates, |count, size| [count, channels, size / channels]),
        }))
    }
}

/// Joins lists of equal size, if there are any. `shape` is given their number and their size.
fn shaped<S>(lists: &[Vec<f64>], shape: impl Fn(usize, usize) -> S) -> Option<Shaped<S>> {
    let size = lists.first()?.len();
    Some(Shaped { data: Floats::joined(lists.iter(), size), shape: shape(lists.len(), size) })
}

fn prediction_to_js(crate::Prediction { label, scores }: crate::Prediction) -> Ts<Prediction> {
    typed(&Prediction { label, scores: Floats::new(&scores) })
}

#[wasm_bindgen]
pub fn methods() -> Vec<Ts<MethodInfo>> {
    let describe = |&method: &Method| {
        typed(&MethodInfo {
            name: method,
            trials_per_target: method.least_trials(),
            other_people: method.least_people(),
            experimental: method.is_experimental(),
            learns_in_use: method.learns_in_use(),
            uses_bands: method.uses_bands(),
            reads_past_window: method.reads_past_window(),
            can_select: method.can_select(),
            options: method.own_options().collect(),
        })
    };
    Method::ALL.iter().map(describe).collect()
}

#[wasm_bindgen(js_name = samplesIn)]
pub fn samples_in(seconds: &JsValue, sample_rate: &JsValue) -> Result<usize> {
    let (seconds, rate): (f64, f64) =
        (argument(seconds, "seconds")?, argument(sample_rate, "sampleRate")?);
    ensure!(
        seconds >= 0.0 && rate > 0.0 && seconds * rate < f64::from(u32::MAX),
        InvalidArgument,
        "{seconds} s at {rate} Hz is no count of samples; give 0 or more seconds and a rate above 0"
    );
    Ok(crate::samples_in(seconds, rate))
}
