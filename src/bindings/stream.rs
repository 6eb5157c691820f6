//! Live streams and the parsers of serial devices.

use js_sys::Array;
use wasm_bindgen::prelude::*;

use super::convert::{Samples, argument, bytes, float64_array, object, options, property, to_js};
use crate::devices::DeviceParser;
use crate::error::{Result, ensure};
use crate::stream::{EegStream, StreamEpoch};

/// Minutes of any serial link.
const MOST_BYTES: usize = 1 << 22;

#[wasm_bindgen]
pub struct RawStream(EegStream);

#[wasm_bindgen]
impl RawStream {
    #[wasm_bindgen(constructor)]
    pub fn new(settings: &JsValue) -> Result<Self> {
        EegStream::new(&options(settings)?).map(Self)
    }

    pub fn push(&mut self, chunk: &JsValue) -> Result<()> {
        let data = Samples::new(property(chunk, "the chunk", "data")?, "data")?;
        let number = |name| argument::<f64>(&property(chunk, "the chunk", name)?, name);
        let first = number("firstSample")?;
        ensure!(
            first >= 0.0 && first.fract() == 0.0,
            InvalidArgument,
            "firstSample is {first}; count samples in whole numbers from 0"
        );
        self.0.push(&data.read(0, data.len()), first as u64, number("arrivalTime")?)
    }

    pub fn restart(&mut self) {
        self.0.restart();
    }

    pub fn epoch(&self, onset_time: &JsValue, seconds: &JsValue) -> Result<JsValue> {
        let onset_time = argument(onset_time, "onsetTime")?;
        self.0.epoch(onset_time, argument(seconds, "seconds")?).map(epoch_to_js)
    }

    #[wasm_bindgen(js_name = epochAtSample)]
    pub fn epoch_at_sample(&self, sample: &JsValue, seconds: &JsValue) -> Result<JsValue> {
        let sample = argument(sample, "sample")?;
        self.0.epoch_at_sample(sample, argument(seconds, "seconds")?).map(epoch_to_js)
    }

    pub fn recent(&self, seconds: &JsValue) -> Result<JsValue> {
        self.0.recent(argument(seconds, "seconds")?).map(epoch_to_js)
    }

    pub fn quality(&self) -> Result<JsValue> {
        Ok(to_js(&self.0.quality()?))
    }

    #[wasm_bindgen(js_name = takeOnsets)]
    pub fn take_onsets(&mut self) -> JsValue {
        to_js(&self.0.take_onsets())
    }

    #[wasm_bindgen(js_name = sampleAt)]
    pub fn sample_at(&self, time: &JsValue) -> Result<Option<f64>> {
        Ok(self.0.sample_at(argument(time, "time")?))
    }

    #[wasm_bindgen(js_name = timeOf)]
    pub fn time_of(&self, sample: &JsValue) -> Result<Option<f64>> {
        Ok(self.0.time_of(argument(sample, "sample")?))
    }

    pub fn statistics(&self) -> JsValue {
        to_js(&self.0.statistics())
    }
}

fn epoch_to_js(cut: Option<StreamEpoch>) -> JsValue {
    cut.map_or(JsValue::UNDEFINED, |StreamEpoch { epoch, lost }| {
        let (data, shape) = (float64_array(epoch.data()), to_js(&epoch.shape()));
        object(&[("data", data), ("shape", shape), ("lost", lost.into())])
    })
}

#[wasm_bindgen]
pub struct RawDeviceParser(DeviceParser);

#[wasm_bindgen]
impl RawDeviceParser {
    #[wasm_bindgen(constructor)]
    pub fn new(settings: &JsValue) -> Result<Self> {
        DeviceParser::new(&options(settings)?).map(Self)
    }

    pub fn layout(&self) -> JsValue {
        to_js(&self.0.layout())
    }

    pub fn push(&mut self, input: &JsValue, arrival_time: &JsValue) -> Result<Array> {
        let input = bytes(input, "bytes", MOST_BYTES)?;
        let chunks = self.0.push(&input, argument(arrival_time, "arrivalTime")?)?;
        let chunks = chunks.iter().map(|chunk| {
            object(&[
                ("data", float64_array(&chunk.data)),
                ("firstSample", (chunk.first_sample as f64).into()),
                ("arrivalTime", arrival_time.clone()),
            ])
        });
        Ok(chunks.collect())
    }

    pub fn interrupt(&mut self) {
        self.0.interrupt();
    }
}
