//! The few pieces of linear algebra that every method is made of.
//!
//! A signal is a matrix with **one column per channel**, so that each channel is contiguous in
//! memory and the storage equals JavaScript's row-major `[channels, samples]`. Papers put channels
//! in rows: their `X Y'` is `cross(x, y)` here, and their `w'X` is `product(x, w)`.

pub mod batch;
mod correlation;
mod eigen;
pub mod kernels;
mod lanczos;
mod order;

pub use correlation::{
    Canonical, Subspace, cca, cca_of_covariances, corr, largest_cosine, normalised, rho,
};
pub use eigen::{
    DataSet, RANK_CUT, eigen, eigenvalues, gev, gev_multiset, gev_pairs, leading_eigenvector,
    map_eigenvalues, spectral_map, whitener,
};
pub use kernels::{cross, dot, gram, product};
pub use order::{argmax, ascending, median};

/// Every matrix of the crate. A vector is a matrix of one column.
pub type Matrix = nalgebra::DMatrix<f64>;

/// The columns of `x`, as slices.
pub fn columns(x: &Matrix) -> std::slice::ChunksExact<'_, f64> {
    x.as_slice().chunks_exact(x.nrows().max(1))
}

/// The columns of `x`, as slices that can be changed.
pub fn columns_mut(x: &mut Matrix) -> std::slice::ChunksExactMut<'_, f64> {
    let rows = x.nrows().max(1);
    x.as_mut_slice().chunks_exact_mut(rows)
}

/// A matrix of one column.
pub fn vector(values: &[f64]) -> Matrix {
    Matrix::from_vec(values.len(), 1, values.to_vec())
}

/// `count` rows of `x` from `start` on.
pub fn rows(x: &Matrix, start: usize, count: usize) -> Matrix {
    let mut values = Vec::with_capacity(count * x.ncols());
    columns(x).for_each(|column| values.extend_from_slice(&column[start..start + count]));
    Matrix::from_vec(count, x.ncols(), values)
}

/// `x` with each column's mean removed.
pub fn centred(mut x: Matrix) -> Matrix {
    for column in columns_mut(&mut x) {
        let mean = kernels::sum(column) / column.len() as f64;
        kernels::shift(column, -mean);
    }
    x
}

/// `x`, whose columns must be centred, with each at unit variance. A flat one stays zero.
pub fn standardised(mut x: Matrix) -> Matrix {
    for column in columns_mut(&mut x) {
        let scale = inverse_or_zero((dot(column, column) / column.len() as f64).sqrt());
        kernels::scale(column, scale);
    }
    x
}

/// The sum of squares of all entries.
pub fn energy(x: &Matrix) -> f64 {
    dot(x.as_slice(), x.as_slice())
}

/// `1 / x`, or 0 where there is nothing to divide by, so that a flat signal scores 0 and not NaN.
pub fn inverse_or_zero(x: f64) -> f64 {
    if x > 0.0 { x.recip() } else { 0.0 }
}

/// `x` scaled to unit energy.
pub fn unit(x: Matrix) -> Matrix {
    let scale = inverse_or_zero(energy(&x).sqrt());
    x * scale
}

/// The mean of one or more matrices of one shape.
pub fn mean<M: std::borrow::Borrow<Matrix>>(matrices: impl IntoIterator<Item = M>) -> Matrix {
    let mut matrices = matrices.into_iter();
    let mut sum = matrices.next().expect("checked calibration has no empty group").borrow().clone();
    let mut count = 1.0;
    for matrix in matrices {
        kernels::add_scaled(sum.as_mut_slice(), 1.0, matrix.borrow().as_slice());
        count += 1.0;
    }
    kernels::scale(sum.as_mut_slice(), 1.0 / count);
    sum
}

/// Matrices of equal height, side by side.
pub fn beside(parts: &[Matrix]) -> Matrix {
    let values: Vec<&[f64]> = parts.iter().map(Matrix::as_slice).collect();
    Matrix::from_vec(parts[0].nrows(), parts.iter().map(Matrix::ncols).sum(), values.concat())
}

/// Signals with the same channels, one after another in time.
pub fn joined(parts: &[&Matrix]) -> Matrix {
    let (height, width) = (parts.iter().map(|part| part.nrows()).sum(), parts[0].ncols());
    let mut values = Vec::with_capacity(height * width);
    for channel in 0..width {
        parts.iter().for_each(|part| values.extend_from_slice(kernels::column(part, channel)));
    }
    Matrix::from_vec(height, width, values)
}

/// `[x(0), x(1), .., x(delays)]`, where `x(l)` holds `length` samples of `x` from sample `l` on, and
/// zeros where `x` ends.
pub fn with_delays(x: &Matrix, delays: usize, length: usize) -> Matrix {
    let mut values = Vec::with_capacity(length * x.ncols() * (delays + 1));
    for delay in (0..=delays).map(|delay| delay.min(x.nrows())) {
        for column in columns(x) {
            let samples = &column[delay..column.len().min(delay + length)];
            values.extend_from_slice(samples);
            values.resize(values.len() + length - samples.len(), 0.0);
        }
    }
    Matrix::from_vec(length, x.ncols() * (delays + 1), values)
}

/// The [`gram`] of what [`with_delays`] made of so many channels. Two columns meet as they did one
/// delay earlier, but for a sample at each end, so only the first delay needs inner products.
pub fn gram_with_delays(delayed: &Matrix, channels: usize) -> Matrix {
    let (length, size) = delayed.shape();
    let first_copy =
        Matrix::from_vec(length, channels, delayed.as_slice()[..length * channels].to_vec());
    let (heads, tails): (Vec<f64>, Vec<f64>) =
        columns(delayed).map(|x| (x[0], x[length - 1])).unzip();
    let mut values = vec![0.0; size * size];
    for (j, products) in columns(&cross(&first_copy, delayed)).enumerate() {
        for i in 0..=j {
            let value = products.get(i).copied().unwrap_or_else(|| {
                let (k, l) = (i - channels, j - channels);
                values[l * size + k] - heads[k] * heads[l] + tails[i] * tails[j]
            });
            (values[j * size + i], values[i * size + j]) = (value, value);
        }
    }
    Matrix::from_vec(size, size, values)
}

/// The regression of each input channel on each output by itself, over pairs of centred signals.
pub fn regression(inputs: &[Matrix], outputs: &[Matrix]) -> Matrix {
    let covariances = mean(inputs.iter().zip(outputs).map(|(x, y)| cross(x, y)));
    let variances =
        mean(outputs.iter().map(|y| vector(&columns(y).map(|y| dot(y, y)).collect::<Vec<_>>())));
    Matrix::from_fn(covariances.nrows(), covariances.ncols(), |i, j| {
        covariances[(i, j)] * inverse_or_zero(variances[j])
    })
}

/// A seeded matrix of numbers between -1 and 1.
#[cfg(test)]
pub fn random(rows: usize, columns: usize, seed: u64) -> Matrix {
    use rand::{RngExt, SeedableRng};
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
    Matrix::from_fn(rows, columns, |_, _| rng.random_range(-1.0..1.0))
}
