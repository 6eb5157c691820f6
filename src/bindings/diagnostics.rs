//! Looking at EEG before it is decoded. These go with the readers, to keep the decoders small.

use js_sys::Float32Array;
use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::arrays;
use super::convert::{self, Samples, argument, property};
use super::output::{Floats, typed};
use crate::Chance;
use crate::diagnostics::{self, ChannelFault};
use crate::error::{Result, ensure, refusal};

#[derive(Serialize, Tsify)]
pub struct Screening {
    /// Those of each density, in Hz.
    frequencies: Floats,
    /// The usual amplitude: the median over the channels that are not flat.
    amplitude: f64,
    channels: Vec<ScreenedChannel>,
}

#[derive(Serialize, Tsify)]
pub struct ScreenedChannel {
    /// The samples without offset, drift and hum, with trials end to end. A missing sample is NaN.
    #[serde(with = "serde_wasm_bindgen::preserve")]
    #[tsify(type = "Float32Array<ArrayBuffer>")]
    trace: Float32Array,
    /// The power spectral density, in the samples' unit squared per Hz.
    density: Floats,
    /// The trace's standard deviation, estimated from its median so that blinks do not count.
    amplitude: f64,
    /// The root mean square of what was removed at 50 and 60 Hz.
    hum: f64,
    fault: Option<ChannelFault>,
}

/// Decibels, in row-major order of `shape`. A value that cannot be measured is NaN.
#[derive(Serialize, Tsify)]
pub struct SignalToNoise {
    /// From the mean power of the single trials, whatever their phases.
    single: Floats,
    /// From the power of the mean trial, which keeps only what is locked to the onset.
    averaged: Floats,
    /// `[targets, harmonics, channels]`.
    shape: [usize; 3],
    /// The seconds that were measured.
    window: f64,
}

#[derive(Serialize, Tsify)]
pub struct ScalpMap {
    /// Row by row from the nose, each from the left. NaN off the head and far from every electrode.
    pixels: Floats,
    /// Pixels along each side.
    size: usize,
    /// The map runs from minus this to this, in the units of `scalpPosition`.
    radius: f64,
}

/// `[x, y]`, or `undefined` for a name that holds no site.
#[derive(Serialize, Tsify)]
pub struct ScalpPosition(Option<[f64; 2]>);

#[wasm_bindgen(js_name = screenChannels)]
pub fn screen_channels(eeg: &JsValue) -> Result<Ts<Screening>> {
    let part = |name| property(eeg, "the EEG", name);
    // A recording may be larger than the arrays that `Samples::new` admits.
    let data =
        part("data")?.dyn_into().map(Samples::Double).or_else(|x| Samples::new(x, "data"))?;
    let shape: Vec<usize> = argument(&part("shape")?, "shape")?;
    let [trials, channels, samples] = match shape[..] {
        [channels, samples] => [1, channels, samples],
        [trials, channels, samples] => [trials, channels, samples],
        _ => return Err(refusal!(ShapeMismatch, "shape is {shape:?}, but must have 2 or 3 axes")),
    };
    let length = trials.saturating_mul(samples);
    ensure!(
        data.len() > 0 && length.checked_mul(channels) == Some(data.len()),
        ShapeMismatch,
        "shape is {shape:?}, but data has {} numbers",
        data.len()
    );
    // Every trace in single precision, a spectrum for each channel, and a few copies of one channel.
    let spectra = 4096.0 * channels as f64;
    crate::limits::room_for(data.len() as f64 / 2.0 + spectra + 10.0 * length as f64)?;

    let end_to_end = |channel| {
        let row = |trial| data.read((trial * channels + channel) * samples, samples);
        (0..trials).flat_map(row).collect::<Vec<_>>()
    };
    let rate = argument(&part("sampleRate")?, "sampleRate")?;
    let found = diagnostics::screen_channels((0..channels).map(end_to_end), samples, rate)?;
    let channels = found.channels.into_iter().map(|channel| ScreenedChannel {
        trace: channel.trace[..].into(),
        density: Floats::new(&channel.density),
        amplitude: channel.amplitude,
        hum: channel.hum,
        fault: channel.fault,
    });
    Ok(typed(&Screening {
        frequencies: Floats::new(&found.frequencies),
        amplitude: found.amplitude,
        channels: channels.collect(),
    }))
}

#[wasm_bindgen(js_name = outlyingTrials)]
pub fn outlying_trials(trials: &JsValue) -> Result<Vec<usize>> {
    let rate = argument(&property(trials, "the trials", "sampleRate")?, "sampleRate")?;
    diagnostics::outlying_trials(&arrays::trials(trials)?, rate)
}

#[wasm_bindgen(js_name = signalToNoise)]
pub fn signal_to_noise(options: &JsValue, trials: &JsValue) -> Result<Ts<SignalToNoise>> {
    let (options, trials) = (convert::options(options)?, arrays::trials(trials)?);
    let found = diagnostics::signal_to_noise(&options, &trials)?;
    Ok(typed(&SignalToNoise {
        single: Floats::new(&found.single),
        averaged: Floats::new(&found.averaged),
        shape: found.shape,
        window: found.window,
    }))
}

#[wasm_bindgen(js_name = scalpPosition)]
pub fn scalp_position(name: &JsValue) -> Result<Ts<ScalpPosition>> {
    Ok(typed(&ScalpPosition(diagnostics::scalp_position(&argument::<String>(name, "name")?))))
}

#[wasm_bindgen(js_name = scalpMap)]
pub fn scalp_map(channels: &JsValue, values: &JsValue) -> Result<Ts<ScalpMap>> {
    let channels: Vec<String> = argument(channels, "channels")?;
    let map = diagnostics::scalp_map(&channels, &argument::<Vec<f64>>(values, "values")?)?;
    Ok(typed(&ScalpMap { pixels: Floats::new(&map.pixels), size: map.size, radius: map.radius }))
}

#[wasm_bindgen(js_name = chanceLevel)]
pub fn chance_level(labels: &JsValue) -> Result<Ts<Chance>> {
    Ok(typed(&crate::chance_level(&argument::<Vec<Vec<usize>>>(labels, "labels")?)?))
}
