//! When a selector looks, and what it takes to select.

use serde::Deserialize;

use crate::error::{Result, ensure};
use crate::limits;
use crate::methods::Method;

pub const MOST_WINDOWS: usize = 32;
/// The usual windows, of which those shorter than the last one come before it.
const UNCALIBRATED_WINDOWS: &[f64] = &[1.0, 1.5, 2.0, 2.5, 3.0, 4.0];
const CALIBRATED_WINDOWS: &[f64] = &[0.4, 0.5, 0.6, 0.8, 1.0, 1.25, 1.5, 2.0, 3.0];
/// One model serves them all, so there can be more.
const ADAPTIVE_WINDOWS: &[f64] =
    &[0.4, 0.5, 0.6, 0.8, 1.0, 1.25, 1.5, 1.75, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0, 6.0, 8.0];
/// The last window where neither the options nor any trials give one.
const LAST_UNCALIBRATED_WINDOW: f64 = 4.0;

/// When to select.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct Policy {
    /// The windows at which to look, in seconds and ascending. If empty, several up to the last.
    pub windows: Vec<f64>,
    /// The last window, in seconds. With `auto` and the methods without calibration it may be
    /// longer than the trials. Default: the calibration's window, or 4 s without one.
    pub max_window: Option<f64>,
    /// The confidence that ends a trial before the last window. Default: 0.95.
    pub confidence: f64,
    /// Whether to select nothing when nobody seems to be looking. Default: true.
    pub idle: bool,
    /// Selections that are tolerated in a minute of trials at rest. Default: 0.1.
    pub false_selections_per_minute: f64,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            windows: Vec::new(),
            max_window: None,
            confidence: 0.95,
            idle: true,
            false_selections_per_minute: 0.1,
        }
    }
}

impl Policy {
    pub(super) fn check(&self) -> Result<()> {
        let Self { confidence, false_selections_per_minute: tolerated, ref windows, .. } = *self;
        ensure!(
            confidence > 0.0 && confidence < 1.0,
            InvalidOption { option: "confidence", value: confidence, least: 0.0, most: 1.0 },
            "confidence is {confidence}, but must be a fraction between 0 and 1"
        );
        ensure!(
            tolerated > 0.0,
            InvalidOption { option: "falseSelectionsPerMinute", value: tolerated, least: 0.0 },
            "falseSelectionsPerMinute is {tolerated}, but must be above 0"
        );
        if let Some(last) = self.max_window {
            ensure!(
                last > 0.0 && last <= 90.0,
                InvalidOption { option: "maxWindow", value: last, least: 0.0, most: 90.0 },
                "maxWindow is {last}, but must be above 0 and at most 90; it is in seconds, not milliseconds"
            );
        }
        limits::at_most(MOST_WINDOWS, windows.len(), "windows")?;
        ensure!(
            windows.is_sorted_by(|a, b| a < b),
            InvalidOption { option: "windows" },
            "windows is {windows:?}, but must be in ascending order"
        );
        Ok(())
    }

    /// The windows in force. `calibrated` is the window of the options or the trials, if any.
    pub(super) fn windows_for(&self, method: Method, calibrated: Option<f64>) -> Vec<f64> {
        let (earlier, margin) = match (self.windows.is_empty(), method.is_bayesian()) {
            (false, _) => (&self.windows[..], 0.0),
            (true, true) => (ADAPTIVE_WINDOWS, 0.05),
            (true, false) if method.calibrates() => (CALIBRATED_WINDOWS, 0.05),
            (true, false) => (UNCALIBRATED_WINDOWS, 0.05),
        };
        let last = self.max_window.or(self.windows.last().copied()).or(calibrated);
        let last = last.unwrap_or(LAST_UNCALIBRATED_WINDOW);
        earlier.iter().copied().filter(|window| window + margin < last).chain([last]).collect()
    }

    /// The tolerated chance that a trial at rest, which runs to the last window, ends in a selection.
    pub(super) fn chance_per_trial(&self, windows: &[f64]) -> f64 {
        self.false_selections_per_minute * windows[windows.len() - 1] / 60.0
    }
}
