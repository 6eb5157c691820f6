//! The published equations, computed the slow and obvious way with nalgebra alone. It shares no
//! code with the crate: channels are rows as in the papers, block matrices and projectors are
//! built in full, and the solvers are Cholesky's and the SVD.

pub mod auto;
pub mod cca_family;
pub mod others;
pub mod trca_family;

use std::f64::consts::TAU;

use nalgebra::DMatrix;
use ssvep_wasm::{Epoch, Trial};

use super::Scene;

pub type M = DMatrix<f64>;

pub const LATENCY: usize = 35;
pub const HARMONICS: usize = 5;

/// One person's unfiltered trials of one target.
pub struct Class {
    pub epochs: Vec<M>,
    pub x: Vec<M>,
    pub t: M,
    pub frequency: f64,
    pub r: M,
    pub y: M,
}

pub fn matrix(epoch: &Epoch) -> M {
    M::from_row_slice(epoch.shape()[0], epoch.shape()[1], epoch.data())
}

pub fn classes(scene: &Scene, trials: &[Trial]) -> Vec<Class> {
    let samples = (scene.window * 250.0).round() as usize;
    let class = |k: usize| {
        let epochs: Vec<M> = trials
            .iter()
            .filter(|trial| trial.label == k)
            .map(|trial| matrix(&trial.epoch))
            .collect();
        let x: Vec<M> = epochs.iter().map(|epoch| cut(epoch, LATENCY, samples)).collect();
        let r = M::from_fn(2 * HARMONICS, samples, |row, j| {
            let angle = (row / 2 + 1) as f64
                * (TAU * scene.frequencies[k] * j as f64 / 250.0 + scene.phases[k]);
            if row % 2 == 0 { angle.sin() } else { angle.cos() }
        });
        Class { epochs, t: mean(&x), x, frequency: scene.frequencies[k], y: centre(&r), r }
    };
    (0..scene.frequencies.len()).map(class).collect()
}

impl Class {
    pub fn with_trials(&self, x: Vec<M>) -> Self {
        Self {
            epochs: Vec::new(),
            t: mean(&x),
            x,
            frequency: self.frequency,
            r: self.r.clone(),
            y: self.y.clone(),
        }
    }

    pub fn q(&self) -> M {
        mean(&self.x.iter().map(|x| x * x.transpose()).collect::<Vec<_>>())
    }

    /// The mean of `X_i middle X_j'` over all pairs with `i != j`.
    pub fn pairs(&self, middle: &M) -> M {
        let indices = (0..self.x.len()).flat_map(|i| (0..self.x.len()).map(move |j| (i, j)));
        mean(
            &indices
                .filter(|(i, j)| i != j)
                .map(|(i, j)| &self.x[i] * middle * self.x[j].transpose())
                .collect::<Vec<_>>(),
        )
    }

    pub fn s(&self) -> M {
        self.pairs(&M::identity(self.t.ncols(), self.t.ncols()))
    }

    pub fn p(&self) -> M {
        projector(&self.y)
    }
}

pub fn cut(epoch: &M, start: usize, samples: usize) -> M {
    centre(&epoch.columns(start, samples).into_owned())
}

pub fn centre(x: &M) -> M {
    let means = x.column_mean();
    M::from_fn(x.nrows(), x.ncols(), |i, j| x[(i, j)] - means[i])
}

pub fn mean(matrices: &[M]) -> M {
    matrices.iter().sum::<M>() / matrices.len() as f64
}

pub fn projector(y: &M) -> M {
    y.transpose() * (y * y.transpose()).try_inverse().unwrap() * y
}

pub fn side_by_side(parts: &[M]) -> M {
    M::from_columns(&parts.iter().flat_map(M::column_iter).collect::<Vec<_>>())
}

pub fn stacked(parts: &[M]) -> M {
    side_by_side(&parts.iter().map(M::transpose).collect::<Vec<_>>()).transpose()
}

pub fn blocks(count: usize, block: impl Fn(usize, usize) -> M) -> M {
    stacked(
        &(0..count)
            .map(|i| side_by_side(&(0..count).map(|j| block(i, j)).collect::<Vec<_>>()))
            .collect::<Vec<_>>(),
    )
}

pub fn ss(r: f64) -> f64 {
    r * r.abs()
}

pub fn corr(a: &M, b: &M) -> f64 {
    let (a, b) = (a.add_scalar(-a.mean()), b.add_scalar(-b.mean()));
    a.dot(&b) / (a.norm() * b.norm())
}

/// `corr(u'a, v'b)`.
pub fn behind(u: &M, a: &M, v: &M, b: &M) -> f64 {
    corr(&u.tr_mul(a), &v.tr_mul(b))
}

/// The largest eigenvalue and the first `count` vectors.
pub fn gev_many(a: &M, b: &M, count: usize) -> (f64, M) {
    let inverse_root = b.clone().cholesky().unwrap().l().try_inverse().unwrap();
    let found = (&inverse_root * a * inverse_root.transpose()).symmetric_eigen();
    let mut order = Vec::from_iter(0..a.nrows());
    order.sort_by(|&i, &j| found.eigenvalues[j].total_cmp(&found.eigenvalues[i]));
    let mut w = inverse_root.tr_mul(&found.eigenvectors.select_columns(&order[..count]));
    for mut column in w.column_iter_mut() {
        column *= column[column.iamax()].signum();
    }
    (found.eigenvalues.max(), w)
}

pub fn gev(a: &M, b: &M) -> M {
    gev_many(a, b, 1).1
}

pub fn cca(a: &M, b: &M) -> (f64, M, M) {
    let (a, b) = (centre(a).transpose().qr(), centre(b).transpose().qr());
    let svd = a.q().tr_mul(&b.q()).svd(true, true);
    let u = a.r().try_inverse().unwrap() * svd.u.unwrap().columns(0, 1);
    let v = b.r().try_inverse().unwrap() * svd.v_t.unwrap().rows(0, 1).transpose();
    (svd.singular_values[0], u, v)
}

pub fn neighbours(classes: &[Class], k: usize, size: usize) -> Vec<&Class> {
    let mut sorted: Vec<&Class> = classes.iter().collect();
    sorted.sort_by(|a, b| a.frequency.total_cmp(&b.frequency));
    let rank =
        sorted.iter().position(|class| class.frequency == classes[k].frequency).unwrap() as isize;
    let start = (rank - size as isize / 2).clamp(0, (classes.len() - size) as isize) as usize;
    sorted[start..start + size].to_vec()
}

pub fn winner(scores: &[f64]) -> usize {
    (0..scores.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap()
}
