//! What the caller knows and a file may not say.

use serde::{Deserialize, Serialize};

use super::events::Event;
use super::units::microvolts_per;
use super::warnings::{Warnings, quoted, warning};
use crate::error::{Result, ensure};

/// What one axis of an array runs over.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Axis {
    /// Trials, whose targets the labels give.
    Trial,
    /// Targets, in the order of the frequencies.
    Target,
    /// Blocks of the experiment.
    Block,
    /// Channels.
    Channel,
    /// Time.
    Sample,
}

/// Facts for the readers. Each applies to the formats that can leave it open.
#[derive(Debug, Clone, Default, PartialEq, Deserialize, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct Hints {
    /// Hz. It overrules what the file states, with a warning.
    pub sample_rate: Option<f64>,
    /// `V`, `mV`, `uV` or `nV`, for channels that state no unit.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "'V' | 'mV' | 'uV' | 'nV' | undefined"))]
    pub unit: Option<String>,
    /// Names for a file that has none: of its EEG, or of all its columns.
    pub channels: Option<Vec<String>>,
    /// The channels to return, by name and in this order, instead of those taken for EEG. `O1` also
    /// finds `EEG O1`.
    pub pick: Option<Vec<String>>,
    /// The column or signal that holds the triggers.
    pub event_channel: Option<String>,
    /// Events to add to a recording's own.
    pub events: Option<Vec<Event>>,
    /// The decimal mark of a table: `.` or `,`.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "'.' | ',' | undefined"))]
    pub decimal: Option<String>,
    /// The name or the id of the XDF stream that holds the EEG.
    pub stream: Option<String>,
    /// The MAT or NumPy variable that holds the EEG, such as `data.EEG`. By default, the one array
    /// that is ten times larger than any other.
    pub variable: Option<String>,
    /// What each axis of that variable runs over.
    pub axes: Option<Vec<Axis>>,
    /// Each trial's target, as a 0-based index into the frequencies.
    pub labels: Option<Vec<usize>>,
    /// Each trial's block.
    pub blocks: Option<Vec<usize>>,
    /// The number of blocks to deal each target's trials into, instead of the file's own blocks.
    pub block_count: Option<usize>,
    /// Each target's frequency in Hz.
    pub frequencies: Option<Vec<f64>>,
    /// Each target's phase in radians.
    pub phases: Option<Vec<f64>>,
    /// Each target's name.
    pub names: Option<Vec<String>>,
    /// The 0-based sample of each epoch at which the stimulus starts.
    pub onset: Option<usize>,
    /// The most of each epoch to keep from the onset on, which saves memory.
    pub seconds: Option<f64>,
    /// The visual latency that suits these epochs, in seconds.
    pub latency: Option<f64>,
}

impl Hints {
    /// Whether a file that states only these is of any use beside another.
    pub(super) fn describe_data(&self) -> bool {
        self.sample_rate.is_some()
            || self.frequencies.is_some()
            || self.labels.is_some()
            || self.channels.is_some()
            || self.events.is_some()
    }

    /// The rate to use for a file that states one. Headers are sometimes wrong.
    pub(super) fn overrule_rate(&self, stated: f64, warnings: &mut Warnings) -> f64 {
        let rate = self.sample_rate.unwrap_or(stated);
        if rate != stated {
            warning!(
                warnings,
                RateDoubtful { hint: "sampleRate", value: rate },
                "the file states {stated} Hz, but {rate} Hz from the hint \"sampleRate\" was used"
            );
        }
        rate
    }

    pub(super) fn check(&self) -> Result<()> {
        if let Some(rate) = self.sample_rate {
            check_rate(rate)?;
        }
        if let Some(unit) = &self.unit {
            ensure!(
                microvolts_per(unit).is_some(),
                InvalidOption { hint: "unit", text: unit },
                "the hint \"unit\" is {}, which is not known; choose from V, mV, uV, nV",
                quoted(unit)
            );
        }
        if let Some(mark) = self.decimal.as_deref() {
            let known = matches!(mark, "." | ",");
            ensure!(
                known,
                InvalidOption { hint: "decimal", text: mark },
                "the hint \"decimal\" is {}; give \".\" or \",\"",
                quoted(mark)
            );
        }
        if let Some(seconds) = self.seconds {
            ensure!(
                seconds > 0.0,
                InvalidOption { hint: "seconds", value: seconds, least: 0.0 },
                "seconds is {seconds}; give a positive number"
            );
        }
        let picks_none = self.pick.as_ref().is_some_and(Vec::is_empty);
        ensure!(
            !picks_none,
            InvalidOption { hint: "pick" },
            "the hint \"pick\" is empty; name at least one channel"
        );
        Ok(())
    }
}

pub(super) fn is_rate(rate: f64) -> bool {
    rate > 0.0 && rate.is_finite()
}

/// 25 samples in 0.1 s are 250 Hz, and so is a period that was written with too few digits.
pub(super) fn whole_if_near(rate: f64) -> f64 {
    if (rate / rate.round() - 1.0).abs() < 1e-7 { rate.round() } else { rate }
}

pub(super) fn check_rate(rate: f64) -> Result<()> {
    ensure!(
        is_rate(rate),
        InvalidOption { option: "sampleRate", value: rate, least: 0.0 },
        "sampleRate is {rate}; give a positive number of Hz"
    );
    Ok(())
}
