//! A look inside a model.

use super::Model;
use crate::error::{Result, ensure};
use crate::linalg::{Matrix, columns, cross, dot, inverse_or_zero, product, with_delays};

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
        let bands = self.rules.len();
        ensure!(
            band < bands,
            InvalidArgument,
            "band is {band}, but the model's bands are 0 to {}",
            bands - 1
        );
        let templates = self.templates.get(band).map_or(&[][..], Vec::as_slice);
        let filters = self.rules[band].terms.iter().find_map(|term| term.filters());
        let lists = |x: &Matrix| columns(x).map(<[f64]>::to_vec).collect();
        Ok(Inspection {
            filters: filters.map(lists).unwrap_or_default(),
            patterns: filters
                .and_then(|w| patterns(w, templates))
                .as_ref()
                .map(lists)
                .unwrap_or_default(),
            templates: templates.iter().map(|template| template.as_slice().to_vec()).collect(),
        })
    }
}

/// The regression of every channel on each filter's output.
fn patterns(filters: &Matrix, templates: &[Matrix]) -> Option<Matrix> {
    let channels = templates.first()?.ncols();
    let mut covariances = Matrix::zeros(channels, filters.ncols());
    let mut variances = vec![0.0; filters.ncols()];
    for template in templates {
        let outputs = product(&with_delays(template, filters.nrows() / channels - 1), filters);
        covariances += cross(template, &outputs);
        variances
            .iter_mut()
            .zip(columns(&outputs))
            .for_each(|(variance, output)| *variance += dot(output, output));
    }
    Some(Matrix::from_fn(channels, filters.ncols(), |i, j| {
        covariances[(i, j)] * inverse_or_zero(variances[j])
    }))
}
