//! The options that only some methods read.

use super::choices::{Projection, Scaling};

/// Names a field of [`Parameters`] in the table of methods.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    EccaTerms,
    CcaNeighbours,
    TrcaNeighbours,
    Scaling,
    Projection,
    Delays,
    Components,
    MaxShift,
}

impl Parameter {
    /// The option's name in JavaScript.
    pub fn name(self) -> &'static str {
        match self {
            Self::EccaTerms => "eccaTerms",
            Self::CcaNeighbours => "ccaNeighbours",
            Self::TrcaNeighbours => "trcaNeighbours",
            Self::Scaling => "scaling",
            Self::Projection => "projection",
            Self::Delays => "delays",
            Self::Components => "components",
            Self::MaxShift => "maxShift",
        }
    }
}

/// See `Options` for their meaning. Those that the method does not read are left at zero.
#[derive(Debug, Clone, Default)]
pub struct Parameters {
    pub ecca_terms: usize,
    pub cca_neighbours: usize,
    pub trca_neighbours: usize,
    pub scaling: Scaling,
    pub projection: Projection,
    pub delays: usize,
    pub components: usize,
    /// In samples.
    pub max_shift: usize,
    /// Samples of each calibration trial that are read beyond the window.
    pub past_window: usize,
}
