//! A model as it is stored. The working type of the same name says what each matrix means.

use serde::{Deserialize, Serialize};

use super::array::Array;
use super::auto::Experience;
use crate::plan::{Augment, DelayFill, Fusion, Projection, Scaling};
use crate::signal::{Band, BandPass, Padding};

#[derive(Serialize, Deserialize)]
pub struct Model<'a> {
    pub settings: Settings,
    pub channels: Option<usize>,
    pub decoder: Decoder<'a>,
}

/// The options in force. Choices are stored by their names in JavaScript, which never change.
#[derive(Default, Serialize, Deserialize)]
pub struct Settings {
    pub method: String,
    pub sample_rate: f64,
    pub frequencies: Vec<f64>,
    pub phases: Option<Vec<f64>>,
    pub latency: Option<f64>,
    pub window: Option<f64>,
    pub bands: Vec<Band>,
    pub harmonics: Option<usize>,
    pub fusion: Fusion,
    pub padding: Padding,
    pub notch: Option<f64>,
    pub refresh_rate: Option<f64>,
    pub ecca_terms: Option<usize>,
    pub cca_neighbours: Option<usize>,
    pub trca_neighbours: Option<usize>,
    pub scaling: Option<Scaling>,
    pub projection: Option<Projection>,
    pub delays: Option<usize>,
    pub components: Option<usize>,
    pub max_shift: Option<f64>,
    pub component_scaling: Option<Scaling>,
    pub delay_fill: Option<DelayFill>,
    pub augment: Option<Augment>,
    pub augment_neighbours: Option<usize>,
    pub augment_trials: Option<usize>,
    pub augment_noise: Option<f64>,
}

/// What turns an epoch into scores.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Decoder<'a> {
    FilterBank {
        /// One for each of the settings' bands. Only format 1 lacks them.
        filters: Option<Vec<Filter>>,
        /// One for each sub-band.
        rules: Vec<Rule<'a>>,
        /// By sub-band and target.
        templates: Vec<Vec<Array<'a>>>,
    },
    Bayesian {
        /// `None` until it has seen an epoch.
        experience: Option<Box<Experience<'a>>>,
        templates: Vec<Vec<Array<'a>>>,
    },
}

/// A zero-phase band-pass.
#[derive(Serialize, Deserialize)]
pub struct Filter {
    /// `[a1, a2]` of each section `(1 - z^-2) / (1 + a1 z^-1 + a2 z^-2)`.
    pub sections: Vec<[f64; 2]>,
    pub gain: f64,
    /// Samples by which each end is extended.
    pub padding: usize,
}

impl From<&BandPass> for Filter {
    fn from(BandPass { sections, gain, padding }: &BandPass) -> Self {
        Self { sections: sections.clone(), gain: *gain, padding: *padding }
    }
}

impl From<Filter> for BandPass {
    fn from(Filter { sections, gain, padding }: Filter) -> Self {
        Self { sections, gain, padding }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Rule<'a> {
    pub terms: Vec<Term<'a>>,
    pub contribution: Fusion,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Term<'a> {
    Sinusoids,
    Learned(Learned<'a>),
    Matched(Matched<'a>),
    Ensemble(Ensemble<'a>),
    Extended(Extended<'a>),
    Discriminant(Discriminant<'a>),
    Adaptive(Option<Box<Memory<'a>>>),
    Likelihood(Box<Likelihood<'a>>),
    Synchronisation,
    MinimumEnergy,
    Riemannian(Riemannian<'a>),
}

#[derive(Serialize, Deserialize)]
pub struct Learned<'a> {
    pub bases: Vec<Array<'a>>,
}

#[derive(Serialize, Deserialize)]
pub struct Matched<'a> {
    pub filters: Array<'a>,
    pub waveforms: Array<'a>,
}

#[derive(Serialize, Deserialize)]
pub struct Ensemble<'a> {
    pub filters: Array<'a>,
    pub expected: Vec<Array<'a>>,
}

#[derive(Serialize, Deserialize)]
pub struct Extended<'a> {
    pub templates: Vec<Array<'a>>,
    pub filters: Array<'a>,
    pub fifth_term: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Discriminant<'a> {
    pub filters: Array<'a>,
    pub expected: Vec<Array<'a>>,
}

#[derive(Serialize, Deserialize)]
pub struct Memory<'a> {
    pub filter_scatter: Array<'a>,
    pub covariance: Array<'a>,
    pub cross_covariance: Array<'a>,
    pub prototype: Array<'a>,
    pub filter: Array<'a>,
    pub mixture: Array<'a>,
}

#[derive(Serialize, Deserialize)]
pub struct Likelihood<'a> {
    pub decimation: usize,
    pub delays: usize,
    pub filters: Array<'a>,
    pub level: f64,
    pub common: Array<'a>,
    pub targets: Vec<Expectation<'a>>,
    pub patterns: Array<'a>,
    pub sharing: f64,
    pub length_scale: f64,
    pub response_delay: f64,
    pub remainder_shares: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
pub struct Expectation<'a> {
    pub basis: Array<'a>,
    pub harmonics: Array<'a>,
    pub precision: Array<'a>,
    pub remainder: Array<'a>,
    pub offset: f64,
}

#[derive(Serialize, Deserialize)]
pub struct Riemannian<'a> {
    pub bank: Vec<Filter>,
    pub whiteners: Vec<Array<'a>>,
}
