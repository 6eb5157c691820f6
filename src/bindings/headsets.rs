//! The parsers of Bluetooth headsets.

use tsify::Ts;
use wasm_bindgen::prelude::*;

use super::chunks::{ParsedChunk, chunks_to_js};
use super::convert::{argument, bytes};
use super::output::typed;
use crate::devices::{DeviceLayout, HeadsetParser};
use crate::error::Result;

/// Far more than Bluetooth allows a notification.
const MOST_BYTES: usize = 1 << 16;

#[wasm_bindgen]
pub struct RawHeadsetParser(HeadsetParser);

#[wasm_bindgen]
impl RawHeadsetParser {
    #[wasm_bindgen(constructor)]
    pub fn new(headset: &JsValue) -> Result<Self> {
        argument(headset, "headset").map(HeadsetParser::new).map(Self)
    }

    pub fn layout(&self) -> Option<Ts<DeviceLayout>> {
        self.0.layout().map(|layout| typed(&layout))
    }

    pub fn push(
        &mut self,
        characteristic: usize,
        input: &JsValue,
        time: f64,
    ) -> Result<Vec<Ts<ParsedChunk>>> {
        let chunks = self.0.push(characteristic, &bytes(input, "bytes", MOST_BYTES)?, time)?;
        Ok(chunks_to_js(&chunks, time))
    }
}
