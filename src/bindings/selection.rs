//! Dynamic stopping and idle detection.

use js_sys::Uint8Array;
use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::arrays;
use super::convert::{self, to_js};
use super::output::{Floats, typed};
use super::targets::warn_of_twins;
use crate::error::Result;
use crate::{LearnedResponse, Options, Selector, State, limits};

/// What a selector makes of a trial so far.
#[derive(Serialize, Tsify)]
pub struct Decision {
    /// `selected`: act on `label`. `waiting`: ask again at the next window. `none`: nobody is looking.
    state: State,
    /// The best guess whatever the state, as a 0-based index into `frequencies`.
    label: usize,
    /// The chance that `label` is right, if the person is looking at a target.
    confidence: f64,
    /// With `auto`: the chance, from even odds, that the epoch holds a response to `label` and not
    /// rest. Over 0.9 in a trial that selected nothing, somebody is probably looking, but too weakly.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[tsify(optional)]
    presence: Option<f64>,
    /// The confidence of every target, given the prior. They sum to 1.
    probabilities: Floats,
    /// Each target's score, without the prior.
    scores: Floats,
    /// The window that was scored, in seconds.
    window: f64,
}

/// What is expected of a trial before any EEG.
#[derive(Deserialize, Tsify)]
#[serde(deny_unknown_fields)]
pub struct Expectation {
    /// A weight of 0 or more for each target, in any scale. Default: all alike.
    prior: Option<Vec<f64>>,
}

/// What is known of a trial that is learned from.
#[derive(Deserialize, Tsify)]
#[serde(deny_unknown_fields)]
pub struct KnownTrial {
    /// The target that was cued, if one was. Default: it is guessed.
    label: Option<usize>,
    /// The prior that the trial was decided with. A target with weight 0 is never guessed.
    prior: Option<Vec<f64>>,
}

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
        let (options, policy): (Options, _) =
            (convert::options(options)?, convert::options(policy)?);
        warn_of_twins(&options.frequencies, options.phases.as_deref());
        let rest = (!rest.is_undefined()).then(|| arrays::epoch(rest)).transpose()?;
        Selector::fit(&options, &arrays::trials(trials)?, rest.as_ref(), &policy).map(Self)
    }

    pub fn load(bytes: &JsValue) -> Result<Self> {
        Selector::load(&convert::bytes(bytes, "the saved selector", limits::WORKING_MEMORY)?)
            .map(Self)
    }

    #[wasm_bindgen(unchecked_return_type = "Uint8Array<ArrayBuffer>")]
    pub fn save(&self) -> Result<Uint8Array> {
        Ok(self.0.save()?.as_slice().into())
    }

    pub fn decide(&self, epoch: &JsValue, expectation: &JsValue) -> Result<Ts<Decision>> {
        let Expectation { prior } = convert::options(expectation)?;
        self.0.decide_with(&arrays::epoch(epoch)?, prior.as_deref()).map(decision_to_js)
    }

    pub fn learn(&mut self, epoch: &JsValue, known: &JsValue) -> Result<Ts<Decision>> {
        let KnownTrial { label, prior } = convert::options(known)?;
        self.0.learn_with(&arrays::epoch(epoch)?, label, prior.as_deref()).map(decision_to_js)
    }

    #[wasm_bindgen(js_name = setMaxWindow)]
    pub fn set_max_window(&mut self, seconds: &JsValue) -> Result<()> {
        self.0.set_max_window(seconds.as_f64().unwrap_or(f64::NAN))
    }

    pub fn response(&self) -> Option<Ts<LearnedResponse>> {
        self.0.response().as_ref().map(typed)
    }

    #[wasm_bindgen(js_name = doubtedCues, unchecked_return_type = "number[]")]
    pub fn doubted_cues(&self) -> JsValue {
        to_js(&self.0.doubted_cues().iter().map(|&index| index as f64).collect::<Vec<_>>())
    }

    pub fn learns(&self) -> bool {
        self.0.learns()
    }

    #[wasm_bindgen(js_name = onsetShift)]
    pub fn onset_shift(&self) -> f64 {
        self.0.onset_shift()
    }

    #[wasm_bindgen(unchecked_return_type = "number[]")]
    pub fn windows(&self) -> JsValue {
        to_js(&self.0.windows())
    }

    pub fn latency(&self) -> f64 {
        self.0.latency()
    }
}

fn decision_to_js(decision: crate::Decision) -> Ts<Decision> {
    let crate::Decision { state, label, confidence, presence, probabilities, scores, window } =
        decision;
    let (probabilities, scores) = (Floats::new(&probabilities), Floats::new(&scores));
    typed(&Decision { state, label, confidence, presence, probabilities, scores, window })
}
