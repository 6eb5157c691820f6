//! A look inside a model.

use super::{Decoder, Model};
use crate::error::{Result, ensure};
use crate::linalg::{Matrix, columns, product, regression, with_delays};
use crate::scoring::Likelihood;
use crate::tuning::Tuning;

/// What a model has learned in one sub-band. A list is empty if the method has no such thing.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Inspection {
    /// Each filter's weight for every channel, and then again for each delayed copy if it has any.
    pub filters: Vec<Vec<f64>>,
    /// For each filter, how strongly its output shows in each channel of the templates. Unlike the
    /// weights, this can be read as a scalp map (Haufe et al. 2014, NeuroImage 87:96).
    pub patterns: Vec<Vec<f64>>,
    /// Each target's mean window, channel after channel.
    pub templates: Vec<Vec<f64>>,
}

impl Model {
    /// The filters, patterns and templates of the 0-based sub-band `band`.
    pub fn inspect(&self, band: usize) -> Result<Inspection> {
        let bands = self.plan.band_count();
        ensure!(
            band < bands,
            InvalidArgument { option: "band", value: band, least: 0.0, most: bands - 1 },
            "band is {band}, but the model's bands are 0 to {}",
            bands - 1
        );
        let templates = self.templates.get(band).map_or(&[][..], Vec::as_slice);
        let (filters, patterns) = match &self.decoder {
            Decoder::Bayesian(auto) => auto.filters_and_patterns().unzip(),
            Decoder::FilterBank(rules) => {
                let term = rules[band].terms.iter().find(|term| term.filters().is_some());
                let filters = term.and_then(|term| term.filters());
                let own = term.and_then(|term| term.patterns().cloned());
                (filters.cloned(), own.or_else(|| patterns(filters?, templates)))
            }
        };
        let lists =
            |x: Option<&Matrix>| x.into_iter().flat_map(columns).map(<[f64]>::to_vec).collect();
        Ok(Inspection {
            filters: lists(filters.as_ref()),
            patterns: lists(patterns.as_ref()),
            templates: templates.iter().map(|template| template.as_slice().to_vec()).collect(),
        })
    }

    /// What [`Method::Auto`](crate::Method::Auto) has found of the response, once it has seen any.
    pub fn tuning(&self) -> Option<&Tuning> {
        match &self.decoder {
            Decoder::Bayesian(auto) => auto.tuning(),
            Decoder::FilterBank(rules) => Some(&rules.first()?.term::<Likelihood>()?.tuning),
        }
    }
}

fn patterns(filters: &Matrix, templates: &[Matrix]) -> Option<Matrix> {
    let delays = filters.nrows() / templates.first()?.ncols() - 1;
    let outputs: Vec<_> =
        templates.iter().map(|t| product(&with_delays(t, delays, t.nrows()), filters)).collect();
    Some(regression(templates, &outputs))
}
