//! The largest eigenvalue of a symmetric operator and its vector, without the cost of the others.
//!
//! Lanczos's process reduces the operator to a tridiagonal matrix. On the small problems of a
//! prediction it runs to the end and is exact; on large ones it stops once it has converged.

use super::kernels::{add_mixture, dot};

/// A residual this small, relative to the operator's size, is rounding.
const TOLERANCE: f64 = 1e-14;
/// Convergence is tested after every so many steps.
const STEPS_PER_TEST: usize = 16;

/// The outcome of the process.
pub struct Leading {
    /// Orthonormal vectors, one after another, in whose span the operator is `reduced`.
    basis: Vec<f64>,
    reduced: Tridiagonal,
}

impl Leading {
    /// `apply(x, y)` must add the operator times `x` to `y`, which is zero.
    pub fn of(size: usize, apply: &dyn Fn(&[f64], &mut [f64])) -> Self {
        let expected_steps = size.min(STEPS_PER_TEST);
        let mut basis = Vec::with_capacity(size * expected_steps);
        let mut reduced = Tridiagonal { rows: Vec::with_capacity(expected_steps), scale: 0.0 };
        // Any start that is not orthogonal to the answer will do, so this one avoids all symmetry.
        let mut next: Vec<f64> =
            (1..=size).map(|i| 0.5 + (0.618_033_988_75 * (i * i) as f64).fract()).collect();
        let mut overlaps = Vec::with_capacity(expected_steps);
        let mut length = dot(&next, &next).sqrt();

        for step in 0..size {
            let scale = length.recip();
            basis.extend(next.iter().map(|value| value * scale));
            let current = &basis[step * size..];
            next.fill(0.0);
            apply(current, &mut next);
            reduced.push(dot(current, &next), if step == 0 { 0.0 } else { length });
            if step + 1 == size {
                break;
            }

            // The two newest directions hold nearly all of it, and rounding brings back the others.
            let (diagonal, left) = reduced.rows[step];
            let newest = &[-left, -diagonal][usize::from(step == 0)..];
            add_mixture(&mut next, &basis[step.saturating_sub(1) * size..], newest);
            overlaps.clear();
            for direction in 0..=step {
                overlaps.push(-dot(&next, &basis[direction * size..][..size]));
            }
            add_mixture(&mut next, &basis, &overlaps);
            length = dot(&next, &next).sqrt();

            let last_weight =
                if (step + 1) % STEPS_PER_TEST == 0 { reduced.vector()[step].abs() } else { 1.0 };
            if length * last_weight <= TOLERANCE * reduced.scale {
                break;
            }
        }
        Self { basis, reduced }
    }

    /// The largest eigenvalue, by sign and not by magnitude.
    pub fn value(&self) -> f64 {
        self.reduced.value()
    }

    /// Its eigenvector, of unit length.
    pub fn vector(&self) -> Vec<f64> {
        let mut vector = vec![0.0; self.basis.len() / self.reduced.rows.len()];
        add_mixture(&mut vector, &self.basis, &self.reduced.vector());
        vector
    }
}

struct Tridiagonal {
    /// Each row's diagonal entry, and the entry to the left of it.
    rows: Vec<(f64, f64)>,
    /// The largest magnitude of any entry.
    scale: f64,
}

impl Tridiagonal {
    fn push(&mut self, diagonal: f64, left: f64) {
        self.rows.push((diagonal, left));
        self.scale = self.scale.max(diagonal.abs()).max(left);
    }

    /// Laguerre's iteration, which descends to the largest root from above at a cubic rate.
    fn value(&self) -> f64 {
        let degree = self.rows.len() as f64;
        let (mut x, mut right) = (f64::MIN, 0.0);
        for &(diagonal, left) in self.rows.iter().rev() {
            (x, right) = (x.max(diagonal + left + right), left); // Gershgorin's bound
        }
        for _ in 0..100 {
            let Some((g, h)) = self.log_derivatives(x) else { break };
            let step = degree / (g + ((degree - 1.0) * (degree * h - g * g)).max(0.0).sqrt());
            x -= step;
            if step <= TOLERANCE * self.scale {
                break;
            }
        }
        x
    }

    /// `(ln p)'` and `-(ln p)''` for `p = det(xI - T)`, from the pivots of that matrix. `None` once
    /// `x` is no longer above every eigenvalue.
    fn log_derivatives(&self, x: f64) -> Option<(f64, f64)> {
        let (mut inverse, mut slope, mut bend) = (0.0, 0.0, 0.0);
        let (mut g, mut h) = (0.0, 0.0);
        for &(diagonal, left) in &self.rows {
            let coupling = left * left * inverse;
            let pivot = x - diagonal - coupling;
            if pivot <= f64::EPSILON * self.scale {
                return None;
            }
            inverse = pivot.recip();
            bend = coupling * (bend - 2.0 * slope * slope) * inverse;
            slope = (1.0 + coupling * slope) * inverse;
            g += slope;
            h += slope * slope - bend;
        }
        Some((g, h))
    }

    /// Inverse iteration, shifted just above the eigenvalue so that no pivoting is needed.
    fn vector(&self) -> Vec<f64> {
        let scale = if self.scale > 0.0 { self.scale } else { 1.0 };
        let shift = self.value() + 100.0 * TOLERANCE * scale;
        let size = self.rows.len();
        let (mut y, mut pivots) = (vec![1.0; size], vec![shift - self.rows[0].0; size]);
        for _ in 0..3 {
            for i in 1..size {
                let (diagonal, left) = self.rows[i];
                let factor = left / pivots[i - 1];
                pivots[i] = shift - diagonal - factor * left;
                y[i] += factor * y[i - 1];
            }
            let mut from_below = 0.0;
            for i in (0..size).rev() {
                y[i] = (y[i] * scale + from_below) / pivots[i];
                from_below = self.rows[i].1 * y[i];
            }
            let length = dot(&y, &y).sqrt();
            y.iter_mut().for_each(|value| *value /= length);
        }
        y
    }
}
