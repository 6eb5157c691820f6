//! The codes in a trigger signal. Amplifiers store them as they are, whatever the header's range,
//! whereas libraries scale them like any signal.

use std::collections::BTreeMap;

use super::records::Signal;
use crate::recording::format::Format;

/// With larger steps than this, nearly any stored number is close to a whole one once scaled.
const COARSE_GAIN: f64 = 0.25;
/// What a port of eight bits can send.
const LARGEST_USUAL_CODE: f64 = 255.0;

/// Turns a signal's stored `values` into codes. Tells whether they were scaled although they could
/// as well be codes as they are.
pub fn decode(signal: &Signal, values: &mut [f64], format: Format) -> bool {
    let mut is_doubtful = false;
    if let Ok((gain, offset)) = signal.calibration()
        && let Some(error) = error_of_scaling(values, gain, offset)
    {
        let scaled = |value: f64| (value * gain + offset).round();
        is_doubtful = (gain.abs() > COARSE_GAIN || error > 0.51)
            && values.contains(&0.0)
            && values.iter().all(|value| (0.0..=LARGEST_USUAL_CODE).contains(value))
            && values.iter().any(|&value| scaled(value) != value);
        values.iter_mut().for_each(|value| *value = scaled(*value));
    }
    if format == Format::Bdf {
        // The bits above the lowest 16 report on the amplifier.
        values.iter_mut().for_each(|value| *value = f64::from(*value as i32 & 0xffff));
    }
    is_doubtful
}

/// If a library could have made these values from whole codes, its largest error in steps. It would
/// have stored each code as one value, and missed by up to a step, since some round down.
fn error_of_scaling(values: &[f64], gain: f64, offset: f64) -> Option<f64> {
    let tolerance = if gain.abs() > COARSE_GAIN { 0.99 } else { 1.01 };
    let (mut stored_as, mut largest) = (BTreeMap::new(), 0.0f64);
    for run in values.chunk_by(|a, b| a == b) {
        let (value, physical) = (run[0], run[0] * gain + offset);
        let error = ((physical - physical.round()) / gain).abs();
        let first = *stored_as.entry(physical.round() as i64).or_insert(value);
        largest = Some(error).filter(|&error| error <= tolerance && first == value)?.max(largest);
    }
    stored_as.keys().any(|&code| code != 0).then_some(largest)
}
