//! Online adaptive CCA: Wong et al. 2022, IEEE Trans. Biomed. Eng. 69:2018.
//!
//! It starts as CCA and learns two filters from its own decisions. Nothing is ever forgotten.

use crate::linalg::{
    Matrix, Subspace, argmax, cca, corr, cross, gev, gram, leading_eigenvector, product, rho,
    standardised, unit,
};
use crate::plan::Fusion;
use crate::saved;
use crate::scoring::{Observation, Rule, Score, Sinusoids, Sizes};

/// What one sub-band has learned, if anything.
#[derive(Debug, Default)]
pub struct Adaptive(Option<Box<Memory>>);

#[derive(Debug)]
struct Memory {
    /// The sum of `a a'` over the CCA filters `a` of trusted decisions.
    e: Matrix,
    /// The sum of `Z'Z`.
    cxx: Matrix,
    /// The sum of `Z'Y_k`, for the target `k` that each epoch was taken for.
    cxy: Matrix,
    /// The prototype filter. Zero, and so scoring zero, until a decision has been trusted.
    p: Matrix,
    /// The canonical filters of those two sums.
    u: Matrix,
    v: Matrix,
}

pub fn rule() -> Rule {
    Rule::of(Adaptive::default())
}

impl Adaptive {
    pub fn load(saved: Option<Box<saved::Memory<'_>>>, sizes: Sizes) -> Option<Self> {
        let Some(saved) = saved else { return Some(Self(None)) };
        let Sizes { channels, waves, .. } = sizes;
        Some(Self(Some(Box::new(Memory {
            e: saved.filter_scatter.with_shape(channels, channels)?,
            cxx: saved.covariance.with_shape(channels, channels)?,
            cxy: saved.cross_covariance.with_shape(channels, waves)?,
            p: saved.prototype.with_shape(channels, 1)?,
            u: saved.filter.with_shape(channels, 1)?,
            v: saved.mixture.with_shape(waves, 1)?,
        }))))
    }

    /// `r1`, `r1 + r2` and `r1 + r2 + r3` for each target, where `r1 = rho(Z, Y_k)`,
    /// `r2 = rho(Z p, Y_k)` and `r3 = corr(Z u, Y_k v)`.
    fn partial_sums(&self, z: &Observation<'_>) -> Vec<[f64; 3]> {
        let learned = self.0.as_deref().map(|Memory { p, u, v, .. }| {
            let z = standardised(z.window.clone());
            (Subspace::of(&product(&z, p)), product(&z, u), v)
        });
        let sums = z.references.iter().zip(Sinusoids.score(z)).map(|(y, r1)| {
            let (r2, r3) = learned.as_ref().map_or((0.0, 0.0), |(zp, zu, v)| {
                (rho(zp, &y.span), corr(zu, &product(&y.waves, v)))
            });
            [r1, r1 + r2, r1 + r2 + r3]
        });
        sums.collect()
    }

    fn update(&mut self, observation: &Observation<'_>, [k1, k2, k3]: [usize; 3]) {
        let (z, references) = (standardised(observation.window.clone()), observation.references);
        let (channels, waves) = (z.ncols(), references[0].waves.ncols());
        let memory = self.0.get_or_insert_with(|| {
            let [e, cxx, cxy, p, u] =
                [channels, channels, waves, 1, 1].map(|width| Matrix::zeros(channels, width));
            Box::new(Memory { e, cxx, cxy, p, u, v: Matrix::zeros(waves, 1) })
        });

        if k1 == k3 {
            let a = unit(cca(&Subspace::of(&z), &references[k1].span).u);
            memory.e += gram(&a.transpose());
            memory.p = leading_eigenvector(&memory.e);
        }
        memory.cxx += gram(&z);
        memory.cxy += cross(&z, &references[k2].waves);
        // Like the authors, this takes the references' covariance for the identity.
        memory.u = gev(&gram(&memory.cxy.transpose()), &memory.cxx);
        memory.v = cross(&memory.cxy, &memory.u);
    }
}

/// Updates every sub-band's rule from one epoch.
pub fn learn(rules: &mut [Rule], observations: &[Observation<'_>], fusion: Fusion) {
    let mut bands: Vec<_> =
        rules.iter_mut().filter_map(Rule::term_mut::<Adaptive>).zip(observations).collect();
    let sums: Vec<_> = bands.iter().map(|(band, z)| band.partial_sums(z)).collect();
    let winner = |sum: usize| {
        argmax(&fusion.fuse(sums.iter().map(|band| band.iter().map(|r| r[sum]).collect())))
    };
    let winners = [0, 1, 2].map(winner);
    bands.iter_mut().for_each(|(band, z)| band.update(z, winners));
}

impl Score for Adaptive {
    fn score(&self, z: &Observation<'_>) -> Vec<f64> {
        self.partial_sums(z).iter().map(|sums| sums[2]).collect()
    }

    fn save(&self) -> saved::Term<'_> {
        saved::Term::Adaptive(self.0.as_deref().map(|Memory { e, cxx, cxy, p, u, v }| {
            Box::new(saved::Memory {
                filter_scatter: e.into(),
                covariance: cxx.into(),
                cross_covariance: cxy.into(),
                prototype: p.into(),
                filter: u.into(),
                mixture: v.into(),
            })
        }))
    }

    fn filters(&self) -> Option<&Matrix> {
        self.0.as_ref().map(|memory| &memory.u)
    }

    fn cca_columns(&self, sizes: Sizes) -> Option<usize> {
        Some(sizes.waves)
    }
}
