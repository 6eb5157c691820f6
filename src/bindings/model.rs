//! Fitting, predicting, saving and loading.

use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;

use super::arrays::{self, stacked};
use super::convert::{self, argument, float64_array, object, to_js};
use crate::error::{Result, ensure};
use crate::{Method, Model, Options, Prediction, limits};

#[wasm_bindgen]
pub struct RawModel(Model);

#[wasm_bindgen]
impl RawModel {
    pub fn fit(options: &JsValue, trials: &JsValue, others: &JsValue) -> Result<Self> {
        let options: Options = convert::options(options)?;
        let trials = if options.method.calibrates() { trials } else { &JsValue::UNDEFINED };
        arrays::check_size(&options, trials, others)?;
        Model::fit_with_others(&options, &arrays::trials(trials)?, &arrays::people(others)?)
            .map(Self)
    }

    pub fn load(bytes: &JsValue) -> Result<Self> {
        Model::load(&convert::bytes(bytes, "the saved model", limits::WORKING_MEMORY)?).map(Self)
    }

    pub fn save(&self) -> Result<Uint8Array> {
        Ok(self.0.save()?.as_slice().into())
    }

    pub fn predict(&self, epoch: &JsValue) -> Result<JsValue> {
        self.0.predict(&arrays::epoch(epoch)?).map(prediction_to_js)
    }

    pub fn learn(&mut self, epoch: &JsValue) -> Result<JsValue> {
        self.0.learn(&arrays::epoch(epoch)?).map(prediction_to_js)
    }

    pub fn settings(&self) -> JsValue {
        to_js(self.0.settings())
    }

    pub fn tuning(&self) -> JsValue {
        to_js(&self.0.tuning())
    }

    pub fn channels(&self) -> Option<usize> {
        self.0.channels()
    }

    pub fn inspect(&self, band: &JsValue) -> Result<JsValue> {
        let inspection = self.0.inspect(argument(band, "band")?)?;
        let channels = self.0.channels().unwrap_or(1);
        let array = |lists: &[Vec<f64>], shape: fn(usize, usize) -> Vec<usize>| {
            lists.first().map_or(JsValue::UNDEFINED, |first| {
                object(&stacked(
                    lists.iter().map(Vec::as_slice),
                    &shape(channels, first.len() / channels),
                ))
            })
        };
        Ok(object(&[
            ("filters", array(&inspection.filters, |channels, taps| vec![taps, channels])),
            ("patterns", array(&inspection.patterns, |channels, _| vec![channels])),
            (
                "templates",
                array(&inspection.templates, |channels, samples| vec![channels, samples]),
            ),
        ]))
    }
}

fn prediction_to_js(Prediction { label, scores }: Prediction) -> JsValue {
    object(&[("label", label.into()), ("scores", float64_array(&scores))])
}

#[wasm_bindgen]
pub fn methods() -> Array {
    let describe = |method: &Method| {
        object(&[
            ("name", method.name().into()),
            ("trialsPerTarget", method.least_trials().into()),
            ("otherPeople", method.least_people().into()),
            ("experimental", method.is_experimental().into()),
            ("learnsInUse", method.learns_in_use().into()),
            ("usesBands", method.uses_bands().into()),
            ("readsPastWindow", method.reads_past_window().into()),
            ("canSelect", method.can_select().into()),
            ("options", method.own_options().map(JsValue::from).collect::<Array>().into()),
        ])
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
