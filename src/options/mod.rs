//! What the caller may choose. Everything but the rate and the frequencies has a default.

mod parameters;
mod resolve;

use serde::{Deserialize, Serialize};

use crate::methods::Method;
use crate::plan::{Augment, DelayFill, Fusion, Projection, Scaling};
use crate::signal::{Bands, Padding};

/// How to decode. `None` takes the default, which adapts to the rate and the data.
///
/// A method ignores the options of other methods, so one set serves a comparison.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The decoder. Default: `auto`.
    #[serde(default)]
    pub method: Method,
    /// Samples per second.
    pub sample_rate: f64,
    /// Each target's flicker, in Hz.
    pub frequencies: Vec<f64>,
    /// Each target's phase, in radians. Default: zeros.
    pub phases: Option<Vec<f64>>,
    /// Seconds from stimulus onset to the start of the window. Default: 0.14.
    pub latency: Option<f64>,
    /// Seconds of EEG that are scored. Default: the rest of the epoch.
    pub window: Option<f64>,
    /// So many standard sub-bands (0 turns filtering off), or bands of your own. Default: 5.
    pub bands: Option<Bands>,
    /// Harmonics in the sine references. Default: 5.
    pub harmonics: Option<usize>,
    /// How the bands' scores are combined. Default: `linear`.
    #[serde(default)]
    pub fusion: Fusion,
    /// How an epoch is extended before it is filtered. Default: `matlab`.
    #[serde(default)]
    pub padding: Padding,
    /// The mains frequency to remove, with its harmonics, in Hz. Default: none.
    pub notch: Option<f64>,

    /// `auto`: the display's frames per second, which tell it where the flicker's aliases lie.
    /// Default: 60.
    pub refresh_rate: Option<f64>,
    /// eCCA: 4 correlations, or the 5 of Chen et al. 2015. Default: 4.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "4 | 5 | undefined"))]
    pub ecca_terms: Option<usize>,
    /// ms-eCCA: targets that share in each filter. Default: 12.
    pub cca_neighbours: Option<usize>,
    /// ms-(e)TRCA: targets that share in each filter. Default: 2.
    pub trca_neighbours: Option<usize>,
    /// Ensembles: how their filters are scaled against each other. Default: `variance`.
    pub scaling: Option<Scaling>,
    /// (e)TRCA-R: which products of trials are projected on the references. Default: `cross`.
    pub projection: Option<Projection>,
    /// TDCA: delayed copies of each channel. Default: 5.
    pub delays: Option<usize>,
    /// TDCA: filters kept. Default: 8.
    pub components: Option<usize>,
    /// xTRCA: the most that a trial may be shifted either way, in seconds. Default: 0.012.
    pub max_shift: Option<f64>,
    /// TDCA: how its filters are scaled against each other. `Length` is the more accurate.
    pub component_scaling: Option<Scaling>,
    /// TDCA: what fills the end of a calibration trial's delayed copies. `Samples` is the more accurate.
    pub delay_fill: Option<DelayFill>,
    /// The TRCA family and TDCA: add artificial trials, so that one real trial per target is enough.
    /// Default: none.
    pub augment: Option<Augment>,
    /// msSAME: targets whose templates shape each one's artificial trials. Default: 12.
    pub augment_neighbours: Option<usize>,
    /// Artificial trials of each target. Default: 3, 4, 5, 5 or 7, for 1 to 5 or more real ones.
    pub augment_trials: Option<usize>,
    /// Their noise, as a share of the clean response's standard deviation. Default: 0.05.
    pub augment_noise: Option<f64>,
}

impl Options {
    /// The defaults for these targets.
    pub fn new(method: Method, sample_rate: f64, frequencies: Vec<f64>) -> Self {
        Self { method, sample_rate, frequencies, ..Self::default() }
    }
}
