//! The options that choose between named alternatives.

use serde::{Deserialize, Serialize};

/// What each band's score `r` contributes to the weighted sum over bands.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Fusion {
    /// `r`, as in the authors' programs.
    #[default]
    Linear,
    /// `r²`, as in their papers. It also rewards a template in anti-phase.
    Squared,
    /// `r |r|`.
    SignedSquare,
}

/// The scale of each filter `w` in an ensemble.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Scaling {
    /// `w' Q w = 1`: every filter's output has the same variance.
    #[default]
    Variance,
    /// `w' w = 1`.
    Length,
}

/// The two forms of TRCA-R, which give different filters.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Projection {
    /// Products of different trials only.
    #[default]
    Cross,
    /// All products, which also works with one trial per target.
    Full,
}

/// How artificial calibration trials are made.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Augment {
    /// SAME: from each target's own template.
    Same,
    /// msSAME: from the templates of its neighbours in frequency too, which needs the right phases.
    MsSame,
}

/// What fills the end of TDCA's delayed copies of a calibration trial.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DelayFill {
    /// Zeros, as in the epoch that is decoded.
    #[default]
    Zeros,
    /// The samples that follow the window, as far as the epochs go.
    Samples,
}
