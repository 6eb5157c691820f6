use super::*;

/// The class with `count` noiseless artificial trials, shaped by the templates of `group`.
pub fn same(c: &Class, group: &[&Class], count: usize) -> Class {
    let t = side_by_side(&group.iter().map(|c| c.t.clone()).collect::<Vec<_>>());
    let r = side_by_side(&group.iter().map(|c| c.r.clone()).collect::<Vec<_>>());
    let aliasing = t * r.transpose() * (&r * r.transpose()).try_inverse().unwrap();
    c.with_trials([c.x.clone(), vec![centre(&(aliasing * &c.r)); count]].concat())
}

pub fn sscor(c: &Class) -> M {
    gev(&c.x.iter().map(|x| &c.t * projector(x) * c.t.transpose()).sum(), &(&c.t * c.t.transpose()))
}

/// The user has trials of the targets in `subset` only.
pub fn stcca(z: &M, classes: &[Class], subset: &[usize], people: &[Vec<Class>]) -> Vec<f64> {
    let filters = |group: Vec<&Class>| cca_family::joint_filters(&group, |c| &c.r);
    let sources = |k: usize| {
        let source = |person: &Vec<Class>| filters(person.iter().collect()).0.tr_mul(&person[k].t);
        stacked(&people.iter().map(source).collect::<Vec<_>>())
    };
    let (u, v) = filters(subset.iter().map(|&j| &classes[j]).collect());
    let a = side_by_side(&subset.iter().map(|&j| sources(j)).collect::<Vec<_>>());
    let b = side_by_side(&subset.iter().map(|&j| u.tr_mul(&classes[j].t)).collect::<Vec<_>>());
    let weights = (&a * a.transpose()).try_inverse().unwrap() * a * b.transpose();
    let score = |(k, c): (usize, &Class)| {
        ss(behind(&u, z, &v, &c.y)) + ss(behind(&u, z, &weights, &sources(k)))
    };
    classes.iter().enumerate().map(score).collect()
}

fn on_eigenvalues(a: &M, f: impl Fn(f64) -> f64) -> M {
    let mut found = a.clone().symmetric_eigen();
    found.eigenvalues.apply(|value| *value = f(*value));
    found.recompose()
}

fn inverse_root(a: &M) -> M {
    on_eigenvalues(a, |value| value.sqrt().recip())
}

fn standardise(x: &M) -> M {
    M::from_fn(x.nrows(), x.ncols(), |i, j| x[(i, j)] / x.row(i).variance().sqrt())
}

/// From the joint covariance, as the paper defines it.
pub fn msi(z: &M, c: &Class) -> f64 {
    let both = stacked(&[z, &c.y].map(|x| inverse_root(&(x * x.transpose())) * x));
    let values = (&both * both.transpose()).symmetric_eigenvalues();
    let shares = &values / values.sum();
    1.0 + shares.iter().map(|l| l * l.ln()).sum::<f64>() / (shares.len() as f64).ln()
}

pub fn mec(z: &M, c: &Class) -> f64 {
    let z = standardise(z);
    let svd = (&z - &z * c.p()).svd(true, false);
    let (energies, directions) = (svd.singular_values.map(|s| s * s), svd.u.unwrap());
    let size = energies.len();
    let count = (1..).find(|&n| energies.rows(size - n, n).sum() > 0.1 * energies.sum()).unwrap();
    let power =
        |l: usize| (&c.y * z.transpose() * directions.column(l)).norm_squared() / energies[l];
    (size - count..size).map(power).sum::<f64>() / (count * HARMONICS) as f64
}

/// A Butterworth band-pass of order 1 in direct form I, run both ways from a steady state.
fn narrow_band(x: &[f64], frequency: f64) -> Vec<f64> {
    let [low, high] = [-1.0, 1.0].map(|side| TAU * (frequency + side / 3.0) / 250.0);
    let half_width = ((high - low) / 2.0).tan();
    let a2 = (1.0 - half_width) / (1.0 + half_width);
    let a1 = -(1.0 + a2) * ((high + low) / 2.0).cos() / ((high - low) / 2.0).cos();
    let last = x.len() - 1;
    let mut y: Vec<f64> = (1..=6).rev().map(|j| 2.0 * x[0] - x[j]).collect();
    y.extend(x.iter().copied().chain((1..=6).map(|j| 2.0 * x[last] - x[last - j])));
    for _ in 0..2 {
        let (mut inputs, mut outputs) = ([y[0]; 2], [0.0; 2]);
        for value in &mut y {
            let output =
                (1.0 - a2) / 2.0 * (*value - inputs[1]) - a1 * outputs[0] - a2 * outputs[1];
            (inputs, outputs, *value) = ([*value, inputs[0]], [output, outputs[0]], output);
        }
        y.reverse();
    }
    y[6..=6 + last].to_vec()
}

fn shrunk_covariance(epoch: &M, classes: &[Class]) -> M {
    let (n, mut rows) = (classes[0].t.ncols(), Vec::new());
    for c in classes {
        for channel in epoch.columns(0, LATENCY + n).transpose().column_iter() {
            rows.push(M::from_row_slice(
                1,
                n,
                &narrow_band(channel.as_slice(), c.frequency)[LATENCY..],
            ));
        }
    }
    let x = centre(&stacked(&rows));
    let (z, mut variance, mut squares) = (standardise(&x), 0.0, 0.0);
    for (i, j) in (0..x.nrows()).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let products = z.row(i).component_mul(&z.row(j));
        variance += products.variance();
        squares += products.mean().powi(2);
    }
    let gamma = (variance / ((n - 1) as f64 * squares)).clamp(0.0, 1.0);
    let c = &x * x.transpose() / (n - 1) as f64;
    &c * (1.0 - gamma) + M::from_diagonal(&c.diagonal()) * gamma
}

pub fn mdm(epoch: &M, classes: &[Class]) -> Vec<f64> {
    let log_at = |g: &M, c: &M| on_eigenvalues(&(inverse_root(g) * c * inverse_root(g)), f64::ln);
    let score = |c: &Class| {
        let covariances: Vec<M> = c.epochs.iter().map(|x| shrunk_covariance(x, classes)).collect();
        let mut g = mean(&covariances);
        // Half steps, and enough of them, reach the same mean as any other descent.
        for _ in 0..40 {
            let j = mean(&covariances.iter().map(|c| log_at(&g, c)).collect::<Vec<_>>());
            let root = on_eigenvalues(&g, f64::sqrt);
            g = &root * on_eigenvalues(&(j / 2.0), f64::exp) * &root;
        }
        -log_at(&g, &shrunk_covariance(epoch, classes)).norm()
    };
    classes.iter().map(score).collect()
}
