//! The file readers, and the cutting and writing of epochs.

use js_sys::{Float64Array, Uint8Array};
use wasm_bindgen::prelude::*;

use super::convert::{self, Samples, argument, float64_array, object, property, to_js};
use crate::error::{Result, ensure, refusal};
use crate::recording::{
    self, Channel, Contents, CutOptions, Epochs, Event, Hints, NamedFile, Recording, limits,
};

fn read<T>(bytes: &JsValue, hints: &JsValue, reader: fn(&[u8], &Hints) -> Result<T>) -> Result<T> {
    let hints = convert::options(hints)?;
    reader(&convert::bytes(bytes, "bytes", limits::BYTES)?, &hints)
}

#[wasm_bindgen(js_name = openFile)]
pub fn open_file(bytes: JsValue, hints: JsValue) -> Result<JsValue> {
    read(&bytes, &hints, recording::open_file).map(contents_to_js)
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

    pub fn open(&self, hints: JsValue) -> Result<JsValue> {
        let files: Vec<_> = self.0.iter().map(|(name, bytes)| NamedFile { name, bytes }).collect();
        recording::open_files(&files, &convert::options(&hints)?).map(contents_to_js)
    }
}

fn contents_to_js(contents: Contents) -> JsValue {
    let (kind, value) = match contents {
        Contents::Recording(recording) => ("recording", recording_to_js(recording)),
        Contents::Epochs(epochs) => ("epochs", object(&properties_of(&epochs))),
        Contents::Hints(hints) => ("hints", to_js(&hints)),
    };
    object(&[("kind", kind.into()), (kind, value)])
}

#[wasm_bindgen(js_name = readRecording)]
pub fn read_recording(bytes: JsValue, hints: JsValue) -> Result<JsValue> {
    read(&bytes, &hints, recording::read_recording).map(recording_to_js)
}

#[wasm_bindgen(js_name = readEpochs)]
pub fn read_epochs(bytes: JsValue, hints: JsValue) -> Result<JsValue> {
    read(&bytes, &hints, recording::read_epochs).map(|epochs| object(&properties_of(&epochs)))
}

#[wasm_bindgen(js_name = cutEpochs)]
pub fn cut_epochs(recording: JsValue, options: JsValue) -> Result<JsValue> {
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
    let mut properties = properties_of(&cut.epochs);
    properties.push(("skipped", to_js(&cut.skipped)));
    properties.push(("starts", to_js(&cut.starts[..])));
    Ok(object(&properties))
}

#[wasm_bindgen(js_name = writeEpochs)]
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

fn recording_to_js(recording: Recording) -> JsValue {
    let shape = [recording.channels.len(), recording.channels[0].samples.len()];
    let data = Float64Array::new_with_length((shape[0] * shape[1]) as u32);
    let mut names = Vec::new();
    for Channel { name, samples } in recording.channels {
        let start = names.len() * shape[1];
        data.subarray(start as u32, (start + shape[1]) as u32).copy_from(&samples);
        names.push(name);
    }
    object(&[
        ("sampleRate", recording.sample_rate.into()),
        ("channels", to_js(&names)),
        ("data", data.into()),
        ("shape", to_js(&shape[..])),
        ("events", to_js(&recording.events)),
        ("gaps", to_js(&recording.gaps[..])),
        ("format", to_js(&recording.format)),
        ("omitted", to_js(&recording.omitted)),
        ("warnings", to_js(&recording.warnings)),
    ])
}

fn properties_of(epochs: &Epochs) -> Vec<(&'static str, JsValue)> {
    vec![
        ("data", float64_array(&epochs.data)),
        ("shape", to_js(&epochs.shape[..])),
        ("labels", to_js(&epochs.labels[..])),
        ("blocks", to_js(&epochs.blocks[..])),
        ("sampleRate", epochs.sample_rate.into()),
        ("frequencies", to_js(&epochs.frequencies)),
        ("phases", to_js(&epochs.phases)),
        ("channels", to_js(&epochs.channels)),
        ("names", to_js(&epochs.names)),
        ("latency", to_js(&epochs.latency)),
        ("format", to_js(&epochs.format)),
        ("layout", to_js(&epochs.layout)),
        ("omitted", to_js(&epochs.omitted)),
        ("warnings", to_js(&epochs.warnings)),
    ]
}
