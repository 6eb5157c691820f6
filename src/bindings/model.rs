//! Fitting, predicting, saving and loading.

use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;

use super::arrays::{self, stacked};
use super::convert::{self, argument, float64_array, object, to_js};
use crate::error::Result;
use crate::{Method, Model, Options, Prediction, limits};

#[wasm_bindgen]
pub struct RawModel(Model);

#[wasm_bindgen]
impl RawModel {
    pub fn fit(options: &JsValue, trials: &JsValue, others: &JsValue) -> Result<Self> {
        let options: Options = convert::options(options)?;
        let trials = if options.method.calibrates() { arrays::trials(trials)? } else { Vec::new() };
        Model::fit_with_others(&options, &trials, &arrays::people(others)?).map(Self)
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
        ])
    };
    Method::ALL.iter().map(describe).collect()
}
