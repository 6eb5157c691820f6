//! Reads format 1, which release 0.1.0 wrote, into today's stored types.
//!
//! **Frozen.** Postcard stores fields and variants by position, so the types here must stay as
//! they are. Only the conversions follow the stored types.

use serde::Deserialize;

use super::array::Array;
use super::envelope::{Content, MODEL};
use super::{model as new, selector};
use crate::{plan, signal};

pub fn model(content: &[u8]) -> Option<new::Model<'static>> {
    let Model { settings, channels, rules, templates } = postcard::from_bytes(content).ok()?;
    let decoder = new::Decoder::FilterBank {
        filters: None,
        rules: all(rules, Rule::convert)?,
        templates: all(templates, arrays)?,
    };
    Some(new::Model { settings: settings.convert()?, channels, decoder })
}

pub fn selector(content: &[u8]) -> Option<selector::Selector<'static>> {
    let convert = |stage: Stage<'_>| {
        let Ok(Content::Format1(content)) = MODEL.open(stage.model) else { return None };
        let Stage { means, deviations, skewness, support, .. } = stage;
        Some(selector::Stage {
            model: model(content)?,
            rest: selector::Baseline { means, deviations, skewness, support },
            is_biased: stage.is_biased,
            sharpness: stage.sharpness,
            least_confidence: stage.least_confidence,
            least_evidence: stage.least_evidence,
        })
    };
    all(postcard::from_bytes(content).ok()?, convert).map(selector::Selector::Stages)
}

#[derive(Deserialize)]
struct Stage<'a> {
    /// A whole saved model, with its envelope.
    model: &'a [u8],
    means: Vec<f64>,
    deviations: Vec<f64>,
    skewness: f64,
    support: f64,
    is_biased: bool,
    sharpness: f64,
    least_confidence: f64,
    least_evidence: f64,
}

#[derive(Deserialize)]
struct Model {
    settings: Settings,
    channels: Option<usize>,
    rules: Vec<Rule>,
    templates: Vec<Vec<Matrix>>,
}

/// A choice, as its position among the alternatives.
type Choice = usize;

const FUSIONS: [plan::Fusion; 3] =
    [plan::Fusion::Linear, plan::Fusion::Squared, plan::Fusion::SignedSquare];
const PADDINGS: [signal::Padding; 2] = [signal::Padding::Matlab, signal::Padding::Scipy];
const SCALINGS: [plan::Scaling; 2] = [plan::Scaling::Variance, plan::Scaling::Length];
const PROJECTIONS: [plan::Projection; 2] = [plan::Projection::Cross, plan::Projection::Full];

#[derive(Deserialize)]
struct Settings {
    method: String,
    sample_rate: f64,
    frequencies: Vec<f64>,
    phases: Option<Vec<f64>>,
    latency: Option<f64>,
    window: Option<f64>,
    /// The pass edges and the stop edges of each band.
    bands: Option<Vec<[[f64; 2]; 2]>>,
    harmonics: Option<usize>,
    fusion: Choice,
    padding: Choice,
    notch: Option<f64>,
    ecca_terms: Option<usize>,
    cca_neighbours: Option<usize>,
    trca_neighbours: Option<usize>,
    scaling: Option<Choice>,
    projection: Option<Choice>,
    delays: Option<usize>,
    components: Option<usize>,
    max_shift: Option<f64>,
}

impl Settings {
    fn convert(self) -> Option<new::Settings> {
        Some(new::Settings {
            method: self.method,
            sample_rate: self.sample_rate,
            frequencies: self.frequencies,
            phases: self.phases,
            latency: self.latency,
            window: self.window,
            bands: self.bands?.iter().map(|&[pass, stop]| signal::Band { pass, stop }).collect(),
            harmonics: self.harmonics,
            fusion: *FUSIONS.get(self.fusion)?,
            padding: *PADDINGS.get(self.padding)?,
            notch: self.notch,
            ecca_terms: self.ecca_terms,
            cca_neighbours: self.cca_neighbours,
            trca_neighbours: self.trca_neighbours,
            scaling: optional(self.scaling, &SCALINGS)?,
            projection: optional(self.projection, &PROJECTIONS)?,
            delays: self.delays,
            components: self.components,
            max_shift: self.max_shift,
            ..new::Settings::default()
        })
    }
}

#[derive(Deserialize)]
struct Rule {
    terms: Vec<Term>,
    contribution: Choice,
}

impl Rule {
    fn convert(self) -> Option<new::Rule<'static>> {
        let contribution = *FUSIONS.get(self.contribution)?;
        Some(new::Rule { terms: all(self.terms, Term::convert)?, contribution })
    }
}

#[derive(Deserialize)]
enum Term {
    Sinusoids,
    Learned { references: Vec<Subspace> },
    Matched { filters: Matrix, waveforms: Matrix },
    Ensemble { filters: Matrix, _metric: Matrix, expected: Vec<Matrix> },
    Extended { templates: Vec<(Matrix, Subspace)>, filters: Matrix, fifth_term: bool },
    Discriminant { filters: Matrix, expected: Vec<Matrix> },
    Adaptive(Option<Box<[Matrix; 6]>>),
    Likelihood(Box<Likelihood>),
}

impl Term {
    fn convert(self) -> Option<new::Term<'static>> {
        Some(match self {
            Self::Sinusoids => new::Term::Sinusoids,
            Self::Learned { references } => new::Term::Learned(new::Learned {
                bases: all(references, |span| span.basis.array())?,
            }),
            Self::Matched { filters, waveforms } => new::Term::Matched(new::Matched {
                filters: filters.array()?,
                waveforms: waveforms.array()?,
            }),
            Self::Ensemble { filters, expected, .. } => new::Term::Ensemble(new::Ensemble {
                filters: filters.array()?,
                expected: arrays(expected)?,
            }),
            Self::Extended { templates, filters, fifth_term } => {
                new::Term::Extended(new::Extended {
                    templates: all(templates, |(template, _)| template.array())?,
                    filters: filters.array()?,
                    fifth_term,
                })
            }
            Self::Discriminant { filters, expected } => {
                new::Term::Discriminant(new::Discriminant {
                    filters: filters.array()?,
                    expected: arrays(expected)?,
                })
            }
            Self::Adaptive(None) => new::Term::Adaptive(None),
            Self::Adaptive(Some(memory)) => {
                let [e, cxx, cxy, p, u, v] = *memory;
                new::Term::Adaptive(Some(Box::new(new::Memory {
                    filter_scatter: e.array()?,
                    covariance: cxx.array()?,
                    cross_covariance: cxy.array()?,
                    prototype: p.array()?,
                    filter: u.array()?,
                    mixture: v.array()?,
                })))
            }
            Self::Likelihood(term) => new::Term::Likelihood(Box::new(term.convert()?)),
        })
    }
}

#[derive(Deserialize)]
struct Likelihood {
    decimation: usize,
    /// Three counts of samples that follow from the decimation and the settings.
    _timing: [usize; 3],
    delays: usize,
    filters: Matrix,
    level: f64,
    common: Matrix,
    targets: Vec<Expectation>,
    patterns: Matrix,
    _decimation_and_delays: [usize; 2],
    sharing: f64,
    length_scale: f64,
    response_delay: f64,
    remainder_shares: Vec<f64>,
}

#[derive(Deserialize)]
struct Expectation {
    basis: Matrix,
    harmonics: Matrix,
    precision: Matrix,
    remainder: Matrix,
    offset: f64,
}

impl Likelihood {
    fn convert(self) -> Option<new::Likelihood<'static>> {
        let expectation = |target: Expectation| {
            Some(new::Expectation {
                basis: target.basis.array()?,
                harmonics: target.harmonics.array()?,
                precision: target.precision.array()?,
                remainder: target.remainder.array()?,
                offset: target.offset,
            })
        };
        Some(new::Likelihood {
            decimation: self.decimation,
            delays: self.delays,
            filters: self.filters.array()?,
            level: self.level,
            common: self.common.array()?,
            targets: all(self.targets, expectation)?,
            patterns: self.patterns.array()?,
            sharing: self.sharing,
            length_scale: self.length_scale,
            response_delay: self.response_delay,
            remainder_shares: self.remainder_shares,
        })
    }
}

#[derive(Deserialize)]
struct Subspace {
    basis: Matrix,
    _filters: Matrix,
}

#[derive(Deserialize)]
struct Matrix {
    values: Vec<f64>,
    rows: usize,
    columns: usize,
}

impl Matrix {
    fn array(self) -> Option<Array<'static>> {
        Array::new(self.rows, self.columns, self.values)
    }
}

fn arrays(matrices: Vec<Matrix>) -> Option<Vec<Array<'static>>> {
    all(matrices, Matrix::array)
}

fn all<T, U>(items: Vec<T>, convert: impl Fn(T) -> Option<U>) -> Option<Vec<U>> {
    items.into_iter().map(convert).collect()
}

/// The outer `None` is a choice that does not exist, and the inner one is no choice.
fn optional<T: Copy>(choice: Option<Choice>, alternatives: &[T]) -> Option<Option<T>> {
    choice.map_or(Some(None), |index| alternatives.get(index).copied().map(Some))
}
