//! The file readers, and the cutting and writing of epochs.

use js_sys::Uint8Array;
use tsify::Ts;
use wasm_bindgen::prelude::*;

use super::convert::{self, Samples, argument, property};
use super::output::typed;
use super::recording_output as output;
use crate::error::{Result, ensure, refusal};
use crate::recording::{self, Channel, CutOptions, Epochs, Event, Hints, NamedFile, limits};

fn read<T>(bytes: &JsValue, hints: &JsValue, reader: fn(&[u8], &Hints) -> Result<T>) -> Result<T> {
    let hints = convert::options(hints)?;
    reader(&convert::bytes(bytes, "bytes", limits::BYTES)?, &hints)
}

#[wasm_bindgen(js_name = openFile)]
pub fn open_file(bytes: JsValue, hints: JsValue) -> Result<Ts<output::Contents>> {
    Ok(typed(&read(&bytes, &hints, recording::open_file)?.into()))
}

/// Files that arrive in pieces, so that JavaScript never holds all of one.
#[wasm_bindgen]
#[derive(Default)]
pub struct RawFiles(Vec<(String, Vec<u8>)>);

#[wasm_bindgen]
impl RawFiles {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts the next file.
    pub fn start(&mut self, name: String, size: f64) -> Result<()> {
        let before: usize = self.0.iter().map(|(_, bytes)| bytes.len()).sum();
        limits::file(before.saturating_add(size as usize))?;
        self.0.push((name, limits::with_capacity(size as usize)?));
        Ok(())
    }

    pub fn append(&mut self, piece: &[u8]) {
        if let Some((_, bytes)) = self.0.last_mut() {
            bytes.extend_from_slice(piece);
        }
    }

    pub fn open(&self, hints: JsValue) -> Result<Ts<output::Contents>> {
        let files: Vec<_> = self.0.iter().map(|(name, bytes)| NamedFile { name, bytes }).collect();
        Ok(typed(&recording::open_files(&files, &convert::options(&hints)?)?.into()))
    }
}

#[wasm_bindgen(js_name = readRecording)]
pub fn read_recording(bytes: JsValue, hints: JsValue) -> Result<Ts<output::Recording>> {
    Ok(typed(&read(&bytes, &hints, recording::read_recording)?.into()))
}

#[wasm_bindgen(js_name = readEpochs)]
pub fn read_epochs(bytes: JsValue, hints: JsValue) -> Result<Ts<output::Epochs>> {
    Ok(typed(&read(&bytes, &hints, recording::read_epochs)?.into()))
}

#[wasm_bindgen(js_name = cutEpochs)]
pub fn cut_epochs(recording: JsValue, options: JsValue) -> Result<Ts<output::Cut>> {
    let options: CutOptions = convert::options(&options)?;
    let parts = Parts { object: &recording, name: "recording" };
    let events: Vec<Event> = parts.get("events")?;
    let gaps: Option<Vec<usize>> = parts.get("gaps")?;
    let cut = options.cut(
        parts.get("sampleRate")?,
        &parts.channels()?,
        &events,
        &gaps.unwrap_or_default(),
    )?;
    Ok(typed(&output::Cut { epochs: cut.epochs.into(), starts: cut.starts, skipped: cut.skipped }))
}

#[wasm_bindgen(js_name = writeEpochs, unchecked_return_type = "Uint8Array<ArrayBuffer>")]
pub fn write_epochs(epochs: JsValue) -> Result<Uint8Array> {
    let parts = Parts { object: &epochs, name: "epochs" };
    let data = Samples::new(property(&epochs, "epochs", "data")?, "data")?;
    let shape: [usize; 3] = parts.shape()?;
    let frequencies: Vec<f64> = parts.get("frequencies")?;
    let epochs = Epochs {
        data: data.read(0, data.len()),
        shape,
        labels: parts.get("labels")?,
        blocks: parts.get("blocks")?,
        sample_rate: parts.get("sampleRate")?,
        phases: parts.get::<Option<_>>("phases")?.unwrap_or_else(|| vec![0.0; frequencies.len()]),
        frequencies,
        channels: parts.names(shape[1])?,
        names: parts.get("names")?,
        latency: parts.get("latency")?,
        ..Epochs::default()
    };
    Ok(recording::write_epochs(&epochs)?.as_slice().into())
}

/// An argument whose other properties do not matter, so that results can be passed back in.
struct Parts<'a> {
    object: &'a JsValue,
    name: &'a str,
}

impl Parts<'_> {
    fn get<T: serde::de::DeserializeOwned>(&self, name: &str) -> Result<T> {
        argument(&property(self.object, self.name, name)?, name)
    }

    fn shape<const AXES: usize>(&self) -> Result<[usize; AXES]> {
        self.get::<Vec<usize>>("shape")?.try_into().map_err(|shape| {
            refusal!(ShapeMismatch, "shape is {shape:?}, but {} must have {AXES} axes", self.name)
        })
    }

    fn names(&self, count: usize) -> Result<Vec<String>> {
        crate::limits::at_most(limits::COLUMNS, count, "channels")?;
        let numbered = || (1..=count).map(|number| format!("Channel {number}")).collect();
        Ok(self.get::<Option<_>>("channels")?.unwrap_or_else(numbered))
    }

    fn channels(&self) -> Result<Vec<Channel>> {
        // A recording may be larger than the arrays that `Samples::new` admits.
        let data = match property(self.object, self.name, "data")?.dyn_into() {
            Ok(doubles) => Samples::Double(doubles),
            Err(other) => Samples::new(other, "data")?,
        };
        let [count, length] = self.shape()?;
        let names = self.names(count)?;
        limits::recording(count, length)?;
        ensure!(
            names.len() == count && data.len() == count * length,
            ShapeMismatch,
            "shape is [{count}, {length}], but there are {} channel names and {} numbers",
            names.len(),
            data.len()
        );
        let channel = |(index, name)| Channel { name, samples: data.read(index * length, length) };
        Ok(names.into_iter().enumerate().map(channel).collect())
    }
}
