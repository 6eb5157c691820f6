//! The edges of the filter bank.

use std::fmt;

use serde::de::value::SeqAccessDeserializer;
use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::error::{Result, ensure};
use crate::limits;

/// The lower pass and stop edges of Nakanishi's ten bands, in Hz.
const LOWER_EDGES: [(f64, f64); 10] = [
    (6.0, 4.0),
    (14.0, 10.0),
    (22.0, 16.0),
    (30.0, 24.0),
    (38.0, 32.0),
    (46.0, 40.0),
    (54.0, 48.0),
    (62.0, 56.0),
    (70.0, 64.0),
    (78.0, 72.0),
];
const UPPER_STOP_EDGE: f64 = 100.0;
const DEFAULT_COUNT: usize = 5;

/// One sub-band, in Hz: `stop[0] < pass[0] < pass[1] < stop[1]`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Band {
    /// The range that is kept.
    pub pass: [f64; 2],
    /// Everything outside this range is removed.
    pub stop: [f64; 2],
}

/// The sub-bands of the filter bank.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(untagged)]
pub enum Bands {
    /// The first so many of the standard bands. 0 turns filtering off.
    Count(usize),
    /// Bands of the caller's own.
    Edges(Vec<Band>),
}

impl Bands {
    /// The edges that the caller's choice, or else the default, comes to at this rate.
    pub(crate) fn resolve(choice: Option<&Self>, sample_rate: f64) -> Result<Vec<Band>> {
        let nyquist = sample_rate / 2.0;
        let standard = standard_bands(nyquist);
        match choice {
            None => {
                ensure!(
                    !standard.is_empty(),
                    InvalidOption { option: "sampleRate", value: sample_rate },
                    "no standard band fits a sampleRate of {sample_rate} Hz; check the rate, or give the edges in bands"
                );
                Ok(standard.into_iter().take(DEFAULT_COUNT).collect())
            }
            Some(&Self::Count(count)) => {
                let most = standard.len();
                ensure!(
                    count <= most,
                    InvalidOption { option: "bands", value: count, most },
                    "bands is {count}, but only {most} standard bands fit at {sample_rate} Hz; use at most {most}, or give their edges"
                );
                Ok(standard.into_iter().take(count).collect())
            }
            Some(Self::Edges(bands)) => {
                limits::at_most(limits::BANDS, bands.len(), "bands")?;
                for &Band { pass, stop } in bands {
                    ensure!(
                        [0.0, stop[0], pass[0], pass[1], stop[1], nyquist]
                            .is_sorted_by(|a, b| a < b),
                        InvalidOption { option: "bands" },
                        "a band passes {pass:?} Hz and stops at {stop:?} Hz, but needs 0 < stop[0] < pass[0] < pass[1] < stop[1] < {nyquist}"
                    );
                }
                Ok(bands.clone())
            }
        }
    }
}

/// The published bands end at 90 Hz. On slower devices they end just below the Nyquist frequency.
fn standard_bands(nyquist: f64) -> Vec<Band> {
    let upper_stop =
        if nyquist > UPPER_STOP_EDGE { UPPER_STOP_EDGE } else { nyquist * 24.0 / 25.0 };
    let upper_pass = upper_stop * 9.0 / 10.0;
    LOWER_EDGES
        .iter()
        .filter(|(pass, _)| pass + 4.0 < upper_pass)
        .map(|&(pass, stop)| Band { pass: [pass, upper_pass], stop: [stop, upper_stop] })
        .collect()
}

impl<'de> Deserialize<'de> for Bands {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // A binary format may not know what it holds. A model's settings always hold edges.
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(CountOrEdges)
        } else {
            deserializer.deserialize_seq(CountOrEdges)
        }
    }
}

struct CountOrEdges;

impl<'de> Visitor<'de> for CountOrEdges {
    type Value = Bands;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .write_str("a count of bands, or a list of { pass: [low, high], stop: [low, high] }")
    }

    fn visit_u64<E: serde::de::Error>(self, count: u64) -> Result<Bands, E> {
        Ok(Bands::Count(count.try_into().unwrap_or(usize::MAX)))
    }

    fn visit_i64<E: serde::de::Error>(self, count: i64) -> Result<Bands, E> {
        let negative = |_| E::invalid_value(serde::de::Unexpected::Signed(count), &Self);
        self.visit_u64(count.try_into().map_err(negative)?)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, bands: A) -> Result<Bands, A::Error> {
        Vec::deserialize(SeqAccessDeserializer::new(bands)).map(Bands::Edges)
    }
}
