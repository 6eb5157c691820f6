//! Writing a live session, and reading its log.

use wasm_bindgen::prelude::*;

use super::convert::{Samples, bytes, options};
use crate::error::Result;
use crate::recording::session::SessionWriter;
use crate::recording::{self, limits};

#[wasm_bindgen]
pub struct RawSessionWriter(SessionWriter);

#[wasm_bindgen]
impl RawSessionWriter {
    #[wasm_bindgen(constructor)]
    pub fn new(header: &JsValue) -> Result<Self> {
        SessionWriter::new(&options(header)?).map(Self)
    }

    pub fn push(&mut self, data: JsValue, first_sample: f64, time: Option<f64>) -> Result<()> {
        let data = Samples::new(data, "data")?;
        self.0.push(&data.read(0, data.len()), first_sample as u64, time)
    }

    pub fn restart(&mut self) {
        self.0.restart();
    }

    pub fn mark(&mut self, sample: Option<f64>, label: &str) {
        self.0.mark(sample, label);
    }

    pub fn log(&mut self, entry: &str) {
        self.0.log(entry);
    }

    pub fn position(&self, sample: f64) -> Option<f64> {
        self.0.position(sample)
    }

    pub fn take(&mut self) -> Vec<u8> {
        self.0.take()
    }

    pub fn finish(&mut self) -> Vec<u8> {
        self.0.finish()
    }
}

#[wasm_bindgen(js_name = readSessionLog)]
pub fn read_session_log(input: &JsValue) -> Result<Vec<String>> {
    recording::read_session_log(&bytes(input, "bytes", limits::BYTES)?)
}
