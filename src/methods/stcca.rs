//! Subject transfer based CCA: Wong et al. 2020, IEEE Trans. Neural Syst. Rehabil. Eng. 28:2123.
//!
//! The user calibrates on any subset `J` of the targets, and other people supply the rest.

use super::moments::Moments;
use crate::calibration::{Calibration, Class};
use crate::linalg::{Canonical, Matrix, beside, cross, gram, mean, product, whitener};
use crate::scoring::{Matched, Rule};

/// `cca([T_1; ..], [R_1; ..])` over all of one person's classes.
fn shared_filters(classes: &[Class<'_>]) -> Canonical {
    let moments: Vec<_> = classes.iter().map(Moments::of).collect();
    Moments::pooled(&moments, &Vec::from_iter(0..classes.len())).canonical()
}

/// `r_k = ss(corr(Z u, Y_k v)) + ss(corr(Z u, G_k c))`. Column `s` of `G_k` is person `s`'s template
/// behind their own filter, and `c` makes `G_j c` nearest to the user's `T_j u` over `J`.
pub fn fit(data: &Calibration<'_>) -> Rule {
    let Canonical { u, v, .. } = shared_filters(&data.classes);
    let their_filters: Vec<_> = data.others.iter().map(|person| shared_filters(person).u).collect();
    let sources = |k: usize| {
        let people = data.others.iter().zip(&their_filters);
        beside(&people.map(|(person, u)| product(&person[k].template, u)).collect::<Vec<_>>())
    };
    let g: Vec<Matrix> = (0..data.plan.targets.count()).map(sources).collect();

    let f = whitener(&mean(data.each(|class| gram(&g[class.target]))));
    let agreement = mean(data.each(|class| cross(&g[class.target], &product(&class.template, &u))));
    let c = product(&f, &cross(&f, &agreement));

    let filters = vec![u; g.len()];
    let sinusoids = data.layout.references.iter().map(|reference| product(&reference.waves, &v));
    Rule::signed_squares([
        Matched::new(&filters, sinusoids).into(),
        Matched::new(&filters, g.iter().map(|g| product(g, &c))).into(),
    ])
}
