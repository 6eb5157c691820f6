//! Options once they have been checked and their defaults filled in. Nothing downstream of a
//! [`Plan`] validates again.

mod choices;
mod layout;
mod parameters;
mod targets;

pub use choices::{Augment, DelayFill, Fusion, Projection, Scaling};
pub use layout::{Layout, SubBands};
pub use parameters::{Augmentation, Parameter, Parameters};
pub use targets::Targets;

use crate::error::{Result, ensure};
use crate::signal::BandPass;

/// Fewer samples leave nothing to correlate once the mean is gone.
pub const SHORTEST_WINDOW: usize = 4;

/// Checked options.
#[derive(Debug, Clone)]
pub struct Plan {
    pub sample_rate: f64,
    pub targets: Targets,
    pub harmonics: usize,
    /// In samples.
    pub latency: usize,
    /// In samples. `None` scores each epoch to its end.
    pub window: Option<usize>,
    /// The mains frequency, in Hz.
    pub notch: Option<f64>,
    /// Empty if filtering is off.
    pub bank: Vec<BandPass>,
    pub fusion: Fusion,
    pub parameters: Parameters,
}

impl Plan {
    /// The samples that are scored in an epoch of this shape.
    pub fn window_in(&self, shape: [usize; 2]) -> Result<usize> {
        let (samples, rate) = (shape[1], self.sample_rate);
        let window =
            self.window.unwrap_or(samples.saturating_sub(self.latency).max(SHORTEST_WINDOW));
        let needed = self.latency + window;
        ensure!(
            samples >= needed,
            ShapeMismatch {
                option: "window",
                value: window as f64 / rate,
                most: samples.saturating_sub(self.latency) as f64 / rate
            },
            "the epoch has {samples} samples{}, but a latency of {} s and a window of {} s need {needed} at {rate} Hz; \
             pass more samples, or shorten the window (it is in seconds, not milliseconds)",
            crate::epoch::transposed_hint(shape),
            self.latency as f64 / rate,
            window as f64 / rate
        );
        Ok(window)
    }

    /// Sub-bands that an epoch is split into. With filtering off, the epoch itself is the one.
    pub fn band_count(&self) -> usize {
        self.bank.len().max(1)
    }
}
