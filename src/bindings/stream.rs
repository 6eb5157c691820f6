//! Live streams and the parsers of serial devices.

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::chunks::{ParsedChunk, chunks_to_js};
use super::convert::{Samples, argument, bytes, options, property, to_js};
use super::output::{Floats, typed};
use crate::devices::{DeviceLayout, DeviceParser};
use crate::error::{Result, ensure};
use crate::stream::{self, ChannelQuality, EegStream, StreamStatistics};

/// Minutes of any serial link.
const MOST_BYTES: usize = 1 << 22;

/// A stretch of a stream, ready for `predict`.
#[derive(Serialize, Tsify)]
pub struct StreamEpoch {
    #[tsify(type = "Float64Array")]
    data: Floats,
    /// `[channels, samples]`.
    shape: [usize; 2],
    /// How many of its samples never arrived, and were bridged by a straight line.
    lost: usize,
}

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
            InvalidArgument { option: "firstSample", value: first, least: 0.0 },
            "firstSample is {first}; count samples in whole numbers from 0"
        );
        let age = argument(&property(chunk, "the chunk", "age")?, "age")?;
        self.0.push_stamped(&data.read(0, data.len()), first as u64, number("arrivalTime")?, age)
    }

    pub fn timing(&self) -> Ts<stream::StreamTiming> {
        typed(&self.0.timing())
    }

    #[wasm_bindgen(js_name = checkRate)]
    pub fn check_rate(&self) -> Result<()> {
        self.0.check_rate()
    }

    pub fn restart(&mut self) {
        self.0.restart();
    }

    pub fn epoch(
        &self,
        onset_time: &JsValue,
        seconds: &JsValue,
    ) -> Result<Option<Ts<StreamEpoch>>> {
        let onset_time = argument(onset_time, "onsetTime")?;
        self.0.epoch(onset_time, argument(seconds, "seconds")?).map(epoch_to_js)
    }

    #[wasm_bindgen(js_name = epochAtSample)]
    pub fn epoch_at_sample(
        &self,
        sample: &JsValue,
        seconds: &JsValue,
    ) -> Result<Option<Ts<StreamEpoch>>> {
        let sample = argument(sample, "sample")?;
        self.0.epoch_at_sample(sample, argument(seconds, "seconds")?).map(epoch_to_js)
    }

    #[wasm_bindgen(js_name = epochAtRate)]
    pub fn epoch_at_rate(
        &self,
        sample: f64,
        seconds: f64,
        rate: f64,
    ) -> Result<Option<Ts<StreamEpoch>>> {
        self.0.epoch_at_rate(sample, seconds, rate).map(epoch_to_js)
    }

    pub fn recent(&self, seconds: &JsValue) -> Result<Option<Ts<StreamEpoch>>> {
        self.0.recent(argument(seconds, "seconds")?).map(epoch_to_js)
    }

    pub fn quality(&self) -> Result<Vec<Ts<ChannelQuality>>> {
        Ok(self.0.quality()?.iter().map(typed).collect())
    }

    #[wasm_bindgen(js_name = takeOnsets, unchecked_return_type = "number[]")]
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

    pub fn statistics(&self) -> Ts<StreamStatistics> {
        typed(&self.0.statistics())
    }
}

fn epoch_to_js(cut: Option<stream::StreamEpoch>) -> Option<Ts<StreamEpoch>> {
    let stream::StreamEpoch { epoch, lost } = cut?;
    Some(typed(&StreamEpoch { data: Floats::new(epoch.data()), shape: epoch.shape(), lost }))
}

#[wasm_bindgen]
pub struct RawDeviceParser(DeviceParser);

#[wasm_bindgen]
impl RawDeviceParser {
    #[wasm_bindgen(constructor)]
    pub fn new(settings: &JsValue) -> Result<Self> {
        DeviceParser::new(&options(settings)?).map(Self)
    }

    pub fn layout(&self) -> Ts<DeviceLayout> {
        typed(&self.0.layout())
    }

    pub fn push(
        &mut self,
        input: &JsValue,
        arrival_time: &JsValue,
    ) -> Result<Vec<Ts<ParsedChunk>>> {
        let input = bytes(input, "bytes", MOST_BYTES)?;
        let arrival_time = argument(arrival_time, "arrivalTime")?;
        Ok(chunks_to_js(&self.0.push(&input, arrival_time)?, arrival_time))
    }

    pub fn interrupt(&mut self) {
        self.0.interrupt();
    }
}
