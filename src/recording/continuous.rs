//! A continuous recording, and the last steps that all of its readers share.

use super::channels::{Column, microvolts_per};
use super::events::Event;
use super::format::Format;
use super::hints::Hints;
use super::timeline::ranking;
use super::warnings::{Warnings, quoted, warning};
use crate::error::{Result, ensure};

/// One channel of EEG.
#[derive(Debug, Clone, PartialEq)]
pub struct Channel {
    /// Its name in the file.
    pub name: String,
    /// Microvolts. A sample that the file marks as missing is NaN.
    pub samples: Vec<f64>,
}

/// Continuous EEG with its events.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Recording {
    /// What the file was recognised as.
    pub format: Format,
    /// Hz.
    pub sample_rate: f64,
    /// The EEG channels, all of one length.
    pub channels: Vec<Channel>,
    /// In order of time.
    pub events: Vec<Event>,
    /// The samples before which the recording was interrupted, in order.
    pub gaps: Vec<usize>,
    /// The file's other channels, which the hints `pick` and `event_channel` can name.
    pub omitted: Vec<String>,
    /// What was assumed, mended or left out.
    pub warnings: Vec<String>,
}

/// A recording as its reader leaves it: in the file's units, with events in any order.
pub(super) struct Draft {
    pub format: Format,
    pub sample_rate: f64,
    pub signals: Vec<(Column, Vec<f64>)>,
    pub events: Vec<Event>,
    pub gaps: Vec<usize>,
    pub omitted: Vec<String>,
}

/// EEG in microvolts never stays below this, and EEG in volts hardly exceeds it.
const LEAST_MICROVOLTS: f64 = 0.01;

/// Whether all of these numbers are too small to be microvolts.
pub(super) fn too_faint<'a>(values: impl Iterator<Item = &'a f64>) -> bool {
    let peak = values.fold(0.0, |peak: f64, value| peak.max(value.abs()));
    peak > 0.0 && peak < LEAST_MICROVOLTS
}

impl Draft {
    pub fn finish(mut self, hints: &Hints, mut warnings: Warnings) -> Result<Recording> {
        let length = self.signals.first().map_or(0, |(_, samples)| samples.len());
        ensure!(length > 0, DamagedFile, "the file ends before its first whole sample of EEG");
        self.convert_to_microvolts(hints)?;
        self.settle_events(length, hints, &mut warnings);
        self.report(hints, &mut warnings);
        let channel = |(column, samples): (Column, _)| Channel { name: column.name, samples };
        Ok(Recording {
            format: self.format,
            sample_rate: self.sample_rate,
            channels: self.signals.into_iter().map(channel).collect(),
            events: self.events,
            gaps: self.gaps,
            omitted: self.omitted,
            warnings: warnings.0,
        })
    }

    fn convert_to_microvolts(&mut self, hints: &Hints) -> Result<()> {
        let hinted = hints.unit.as_deref().and_then(microvolts_per);
        let unstated = (self.signals.iter())
            .filter(|(column, _)| microvolts_per(&column.unit).is_none())
            .flat_map(|(_, samples)| samples);
        ensure!(
            hinted.is_some() || !too_faint(unstated),
            MissingHint,
            "the file states no unit, and its values stay below {LEAST_MICROVOLTS}, too small for \
             microvolts; give the hint \"unit\", such as \"V\""
        );
        for (column, samples) in &mut self.signals {
            let factor = microvolts_per(&column.unit).or(hinted).unwrap_or(1.0);
            for sample in samples {
                *sample = Some(*sample * factor).filter(|x| x.is_finite()).unwrap_or(f64::NAN);
            }
        }
        Ok(())
    }

    fn settle_events(&mut self, length: usize, hints: &Hints, warnings: &mut Warnings) {
        self.events.extend(hints.events.iter().flatten().cloned());
        let samples: Vec<_> = self.events.iter().map(|event| event.sample as f64).collect();
        self.events = ranking(&samples).iter().map(|&place| self.events[place].clone()).collect();
        let inside = self.events.partition_point(|event| event.sample < length);
        if let Some(first) = self.events.get(inside) {
            let (count, label) = (self.events.len() - inside, quoted(&first.label));
            warning!(
                warnings,
                "{count} events after the last sample were left out, from {label} on"
            );
        }
        self.events.truncate(inside);
    }

    fn report(&self, hints: &Hints, warnings: &mut Warnings) {
        let rate = self.sample_rate;
        if let Some(hinted) = hints.sample_rate.filter(|&hinted| hinted != rate) {
            warning!(
                warnings,
                "the header states {rate} Hz, so the hint of {hinted} Hz was not used"
            );
        }
        if let Some(first) = self.gaps.first() {
            let count = self.gaps.len();
            warning!(warnings, "the recording has {count} gaps, the first before sample {first}");
        }
        let missing = |samples: &[f64]| samples.iter().filter(|sample| sample.is_nan()).count();
        let count: usize = self.signals.iter().map(|(_, samples)| missing(samples)).sum();
        if count > 0 {
            warning!(warnings, "{count} values are missing, and are NaN in the data");
        }
    }
}
