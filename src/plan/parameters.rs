//! The options that only some methods read.

use super::choices::{Projection, Scaling};

/// Names a field of [`Parameters`] in the table of methods.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    RefreshRate,
    EccaTerms,
    CcaNeighbours,
    TrcaNeighbours,
    Scaling,
    Projection,
    Delays,
    Components,
    MaxShift,
    ComponentScaling,
    DelayFill,
    Augment,
    AugmentNeighbours,
    AugmentTrials,
    AugmentNoise,
}

impl Parameter {
    /// The option's name in JavaScript.
    pub fn name(self) -> &'static str {
        match self {
            Self::RefreshRate => "refreshRate",
            Self::EccaTerms => "eccaTerms",
            Self::CcaNeighbours => "ccaNeighbours",
            Self::TrcaNeighbours => "trcaNeighbours",
            Self::Scaling => "scaling",
            Self::Projection => "projection",
            Self::Delays => "delays",
            Self::Components => "components",
            Self::MaxShift => "maxShift",
            Self::ComponentScaling => "componentScaling",
            Self::DelayFill => "delayFill",
            Self::Augment => "augment",
            Self::AugmentNeighbours => "augmentNeighbours",
            Self::AugmentTrials => "augmentTrials",
            Self::AugmentNoise => "augmentNoise",
        }
    }
}

/// See `Options` for their meaning. Those that the method does not read are left at zero.
#[derive(Debug, Clone, Default)]
pub struct Parameters {
    pub refresh_rate: f64,
    pub ecca_terms: usize,
    pub cca_neighbours: usize,
    pub trca_neighbours: usize,
    pub scaling: Scaling,
    pub projection: Projection,
    pub delays: usize,
    pub components: usize,
    pub component_scaling: Scaling,
    /// In samples.
    pub max_shift: usize,
    /// Samples of each calibration trial that are read beyond the window.
    pub past_window: usize,
    pub augmentation: Option<Augmentation>,
}

/// The artificial trials that are added to the calibration.
#[derive(Debug, Clone, Copy)]
pub struct Augmentation {
    /// Targets whose templates shape each one's trials. SAME is 1.
    pub neighbours: usize,
    /// For each target. `None` goes by the number of its real trials.
    pub trials: Option<usize>,
    /// Relative to the clean response.
    pub noise: f64,
}

impl Augmentation {
    /// The most trials that a target gets by default.
    pub const MOST_USUAL_TRIALS: usize = 7;
}
