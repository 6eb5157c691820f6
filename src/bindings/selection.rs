//! Dynamic stopping and idle detection.

use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;

use super::arrays;
use super::convert::{self, float64_array, object, to_js};
use crate::error::Result;
use crate::{Decision, Selector, limits};

#[wasm_bindgen]
pub struct RawSelector(Selector);

#[wasm_bindgen]
impl RawSelector {
    pub fn fit(
        options: &JsValue,
        trials: &JsValue,
        rest: &JsValue,
        policy: &JsValue,
    ) -> Result<Self> {
        let (options, policy) = (convert::options(options)?, convert::options(policy)?);
        let rest = (!rest.is_undefined()).then(|| arrays::epoch(rest)).transpose()?;
        Selector::fit(&options, &arrays::trials(trials)?, rest.as_ref(), &policy).map(Self)
    }

    pub fn load(bytes: &JsValue) -> Result<Self> {
        Selector::load(&convert::bytes(bytes, "the saved selector", limits::WORKING_MEMORY)?)
            .map(Self)
    }

    pub fn save(&self) -> Result<Uint8Array> {
        Ok(self.0.save()?.as_slice().into())
    }

    pub fn decide(&self, epoch: &JsValue) -> Result<JsValue> {
        let Decision { state, label, confidence, scores, window } =
            self.0.decide(&arrays::epoch(epoch)?)?;
        Ok(object(&[
            ("state", to_js(&state)),
            ("label", label.into()),
            ("confidence", confidence.into()),
            ("scores", float64_array(&scores)),
            ("window", window.into()),
        ]))
    }

    pub fn windows(&self) -> JsValue {
        to_js(&self.0.windows())
    }

    pub fn latency(&self) -> f64 {
        self.0.latency()
    }
}
