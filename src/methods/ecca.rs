//! Extended CCA: Nakanishi et al. 2014, Int. J. Neural Syst. 24:1450019. The optional fifth term
//! is from Chen et al. 2015, PNAS 112:E6058.

use crate::calibration::Calibration;
use crate::linalg::{Matrix, Subspace, beside, cca, corr, product};
use crate::saved::{self, Array};
use crate::scoring::{Observation, Rule, Score, Sizes, signed_square};

#[derive(Debug)]
pub struct Extended {
    /// `T_k` and its span.
    templates: Vec<(Matrix, Subspace)>,
    /// `c_k`, from `cca(T_k, Y_k)`.
    filters: Matrix,
    fifth_term: bool,
}

pub fn fit(data: &Calibration<'_>) -> Rule {
    let templates = data.each(|class| (class.template.clone(), Subspace::of(&class.template)));
    let filters: Vec<_> = templates
        .iter()
        .zip(&data.layout.references)
        .map(|((_, t), y)| cca(t, &y.span).u)
        .collect();
    Rule::of(Extended {
        templates,
        filters: beside(&filters),
        fifth_term: data.plan.parameters.ecca_terms == 5,
    })
}

impl Extended {
    pub fn load(saved: saved::Extended<'_>, sizes: Sizes) -> Option<Self> {
        let with_span = |template| {
            let span = Subspace::of(&template);
            (template, span)
        };
        Some(Self {
            templates: sizes.windows(saved.templates)?.into_iter().map(with_span).collect(),
            filters: saved.filters.with_shape(sizes.channels, sizes.targets)?,
            fifth_term: saved.fifth_term,
        })
    }
}

impl Score for Extended {
    fn score(&self, z: &Observation<'_>) -> Vec<f64> {
        let score = |(k, (t, template_span)): (usize, &(Matrix, Subspace))| {
            let with_sinusoids = cca(z.span(), &z.references[k].span);
            let with_template = cca(z.span(), template_span);
            let (a, b, c) =
                (&with_sinusoids.u, &with_template.u, &self.filters.columns(k, 1).into_owned());

            let behind = |w| corr(&product(&z.window, w), &product(t, w));
            let fifth = if self.fifth_term {
                corr(&product(t, b), &product(t, &with_template.v))
            } else {
                0.0
            };
            [with_sinusoids.rho, behind(b), behind(a), behind(c), fifth]
                .map(signed_square)
                .iter()
                .sum()
        };
        self.templates.iter().enumerate().map(score).collect()
    }

    fn save(&self) -> saved::Term<'_> {
        saved::Term::Extended(saved::Extended {
            templates: self.templates.iter().map(|(template, _)| template.into()).collect(),
            filters: Array::from(&self.filters),
            fifth_term: self.fifth_term,
        })
    }

    fn filters(&self) -> Option<&Matrix> {
        Some(&self.filters)
    }

    fn cca_columns(&self, sizes: Sizes) -> Option<usize> {
        Some(sizes.waves.max(sizes.channels))
    }
}
