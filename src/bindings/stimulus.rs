//! The flicker's arithmetic. Only `www/lib/browser` passes the plain numbers, never a user.

use wasm_bindgen::prelude::*;

use super::convert::argument;
use super::targets::warn_of_twins;
use crate::error::Result;
use crate::stimulus::{FrameClock, Stimulus};

#[wasm_bindgen]
pub struct RawStimulus {
    stimulus: Stimulus,
    clock: FrameClock,
}

#[wasm_bindgen]
impl RawStimulus {
    #[wasm_bindgen(constructor)]
    pub fn new(frequencies: &JsValue, phases: &JsValue) -> Result<Self> {
        let frequencies: Vec<f64> = argument(frequencies, "frequencies")?;
        let phases: Option<Vec<f64>> = argument(phases, "phases")?;
        let stimulus = Stimulus::new(&frequencies, phases.as_deref())?;
        warn_of_twins(&frequencies, phases.as_deref());
        Ok(Self { stimulus, clock: FrameClock::default() })
    }

    #[wasm_bindgen(js_name = setContrast)]
    pub fn set_contrast(&mut self, contrast: &JsValue) -> Result<()> {
        self.stimulus.set_contrast(argument(contrast, "contrast")?)
    }

    pub fn tick(&mut self, timestamp: f64) -> bool {
        self.clock.tick(timestamp)
    }

    #[wasm_bindgen(js_name = refreshRate)]
    pub fn refresh_rate(&self) -> Option<f64> {
        self.clock.refresh_rate()
    }

    #[wasm_bindgen(js_name = checkDisplay)]
    pub fn check_display(&self) -> Result<()> {
        self.clock.refresh_rate().map_or(Ok(()), |rate| self.stimulus.check_display(rate))
    }

    #[wasm_bindgen(js_name = lostFlicker)]
    pub fn lost_flicker(&self) -> f64 {
        self.stimulus.lost_flicker(&self.clock)
    }

    pub fn phase(&self, target: usize, elapsed: f64) -> Option<f64> {
        self.stimulus.phases(elapsed).nth(target)
    }

    /// The levels of the latest frame.
    pub fn levels(&self, onset: f64) -> Vec<u8> {
        self.stimulus.levels(self.clock.since(onset)).collect()
    }
}
