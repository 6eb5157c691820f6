//! Looking at EEG before it is decoded. These go with the readers, to keep the decoders small.

use std::collections::BTreeMap;

use js_sys::Float32Array;
use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::arrays;
use super::convert::{self, Samples, argument, property};
use super::output::{Floats, typed};
use crate::diagnostics::{self, ChannelFault, Finding, MarkedEeg};
use crate::error::{Result, ensure, refusal};
use crate::recording::Event;
use crate::{Chance, Estimate, PairedTest, Pairing};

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

/// What follows the events with one label.
#[derive(Serialize, Tsify)]
pub struct CodeFinding {
    /// The events' label, or a stored trial's as text.
    label: String,
    /// How many there are.
    count: usize,
    finding: Finding,
}

/// A continuous recording, or trials, whose samples stay in JavaScript until a channel is read.
struct Eeg {
    data: Samples,
    /// `[trials, channels, samples]`, of which a continuous recording has one trial.
    shape: [usize; 3],
    sample_rate: f64,
}

impl Eeg {
    fn new(eeg: &JsValue) -> Result<Self> {
        let part = |name| property(eeg, "the EEG", name);
        // A recording may be larger than the arrays that `Samples::new` admits.
        let data =
            part("data")?.dyn_into().map(Samples::Double).or_else(|x| Samples::new(x, "data"))?;
        let given: Vec<usize> = argument(&part("shape")?, "shape")?;
        let shape = match given[..] {
            [channels, samples] => [1, channels, samples],
            [trials, channels, samples] => [trials, channels, samples],
            _ => {
                return Err(refusal!(
                    ShapeMismatch,
                    "shape is {given:?}, but must have 2 or 3 axes"
                ));
            }
        };
        ensure!(
            data.len() > 0 && shape.into_iter().try_fold(1, usize::checked_mul) == Some(data.len()),
            ShapeMismatch,
            "shape is {given:?}, but data has {} numbers",
            data.len()
        );
        Ok(Self { data, shape, sample_rate: argument(&part("sampleRate")?, "sampleRate")? })
    }

    /// With its trials end to end.
    fn channel(&self, channel: usize) -> Vec<f64> {
        let [trials, channels, samples] = self.shape;
        let row = |trial| self.data.read((trial * channels + channel) * samples, samples);
        (0..trials).flat_map(row).collect()
    }
}

#[wasm_bindgen(js_name = findResponses)]
pub fn find_responses(marked: &JsValue) -> Result<Vec<Ts<CodeFinding>>> {
    let (eeg, part) = (Eeg::new(marked)?, |name| property(marked, "the EEG", name));
    let [trials, channels, samples] = eeg.shape;
    let (events, gaps): (Vec<Event>, Option<Vec<usize>>) = if part("labels")?.is_undefined() {
        (argument(&part("events")?, "events")?, argument(&part("gaps")?, "gaps")?)
    } else {
        let labels: Vec<usize> = argument(&part("labels")?, "labels")?;
        ensure!(
            labels.len() == trials,
            InvalidLabels,
            "there are {} labels for {trials} trials",
            labels.len()
        );
        let starts = (0..trials).map(|trial| trial * samples);
        let event = |(sample, label): (usize, usize)| Event { sample, label: label.to_string() };
        (starts.clone().zip(labels).map(event).collect(), Some(starts.collect()))
    };
    let mut by_label = BTreeMap::<String, Vec<usize>>::new();
    events
        .into_iter()
        .for_each(|event| by_label.entry(event.label).or_default().push(event.sample));
    let mut by_label: Vec<_> = by_label.into_iter().collect();
    // Shorter first, which puts whole numbers in order.
    by_label.sort_by_key(|(label, _)| label.len());
    let (labels, codes): (Vec<_>, Vec<_>) = by_label.into_iter().unzip();

    crate::limits::at_most(crate::limits::CHANNELS, channels, "channels")?;
    let names: Option<Vec<String>> = argument(&part("channels")?, "channels")?;
    let names = names.unwrap_or_else(|| vec![String::new(); channels]);
    ensure!(
        names.len() == channels,
        ShapeMismatch,
        "there are {} names for {channels} channels",
        names.len()
    );
    let findings = diagnostics::find_responses(MarkedEeg {
        sample_rate: eeg.sample_rate,
        names: &names,
        channel: &|channel| eeg.channel(channel),
        codes: &codes,
        gaps: &gaps.unwrap_or_default(),
    })?;
    let found = labels.into_iter().zip(codes).zip(findings);
    Ok(found
        .map(|((label, code), finding)| typed(&CodeFinding { label, count: code.len(), finding }))
        .collect())
}

#[wasm_bindgen(js_name = screenChannels)]
pub fn screen_channels(eeg: &JsValue) -> Result<Ts<Screening>> {
    let eeg = Eeg::new(eeg)?;
    let [trials, channels, samples] = eeg.shape;
    // Every trace in single precision, a spectrum for each channel, and a few copies of one channel.
    let (spectra, length) = (4096.0 * channels as f64, (trials * samples) as f64);
    crate::limits::room_for(eeg.data.len() as f64 / 2.0 + spectra + 10.0 * length)?;

    let all = (0..channels).map(|channel| eeg.channel(channel));
    let found = diagnostics::screen_channels(all, samples, eeg.sample_rate)?;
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

#[wasm_bindgen(js_name = meanAccuracy)]
pub fn mean_accuracy(people: &JsValue) -> Result<Ts<Estimate>> {
    Ok(typed(&crate::mean_accuracy(&argument::<Vec<[usize; 2]>>(people, "people")?)?))
}

#[wasm_bindgen(js_name = pairedTest)]
pub fn paired_test(people: &JsValue) -> Result<Ts<PairedTest>> {
    Ok(typed(&crate::paired_test(&argument::<Vec<Pairing>>(people, "people")?)?))
}
