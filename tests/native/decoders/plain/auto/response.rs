//! The response as a Gaussian process over single trials, with no Kalman filter and no sums kept.

use std::f64::consts::TAU;

use nalgebra::{Complex, DMatrix, DVector};

use super::{Coefficients, ORDERS, Real, Scene, complex, descending, line};

/// A mean and a variance.
type Normal = (Complex<f64>, f64);

#[derive(Clone)]
pub struct Trial {
    pub target: usize,
    pub lines: Vec<Coefficients>,
    pub weights: Vec<f64>,
}

pub struct Response {
    pub components: Real,
    /// The chance of each form, and a trial's mean and variance by family, component and target.
    pub forms: Vec<(f64, Vec<Vec<Vec<Normal>>>)>,
}

#[derive(Clone, Copy)]
struct Hypothesis {
    sharing: f64,
    varying: f64,
    delay: f64,
    weight: f64,
}

const UNLOCKED: Hypothesis = Hypothesis { sharing: 0.0, varying: 1.0, delay: 0.0, weight: -1.0 };
const UNKNOWN_PHASES: Hypothesis = Hypothesis { varying: 0.175, weight: -1.8, ..UNLOCKED };

/// With their log priors, for targets that differ in both frequency and phase.
fn hypotheses(guessed: f64) -> Vec<Hypothesis> {
    let mut all = vec![UNLOCKED, UNKNOWN_PHASES];
    for delay in (0..28).map(|step| 0.04 + 0.008 * f64::from(step)) {
        let weight = -2.0 * (1.0 + ((delay - 0.125) / 0.02).powi(2) / 3.0).ln();
        all.extend([(0.98, 0.05), (0.7, 0.05), (0.98, 0.3)].map(|(sharing, varying)| Hypothesis {
            sharing,
            varying,
            delay,
            weight,
        }));
    }
    all.iter_mut().for_each(|h| h.weight -= 2.0 * guessed * (1.0 - h.sharing * (1.0 - h.varying)));
    all
}

/// One family in one component.
struct Process<'a> {
    scene: &'a Scene,
    trials: &'a [Trial],
    family: usize,
    z: Coefficients,
    variance: f64,
}

impl Process<'_> {
    fn kernel(&self, h: &Hypothesis, a: usize, b: usize) -> Complex<f64> {
        let Self { scene, family, variance, .. } = *self;
        let near = (-(scene.frequencies[a] - scene.frequencies[b]).abs() / 5.0).exp();
        let turn = Complex::cis(-TAU * (line(scene, a, family) - line(scene, b, family)) * h.delay);
        (turn * near * h.sharing + (1.0 - h.sharing) * f64::from(a == b))
            * variance
            * (1.0 - h.varying)
    }

    /// The log evidence, and the posterior of the mean of so many `targets`.
    fn solve(&self, h: &Hypothesis, targets: usize) -> (f64, Vec<Normal>) {
        let Self { scene, trials, family, variance, .. } = *self;
        let size = scene.frequencies.len();
        let kernel = DMatrix::from_fn(size, size, |a, b| self.kernel(h, a, b));
        let (count, noise) = (trials.len(), 1.0 + variance * h.varying);
        let roots: Vec<f64> = trials.iter().map(|t| (t.weights[family] / noise).sqrt()).collect();
        let scaled = DMatrix::from_fn(count, count, |i, j| {
            kernel[(trials[i].target, trials[j].target)] * roots[i] * roots[j] + f64::from(i == j)
        });
        let (z, factors) =
            (self.z.map_with_location(|i, _, z| z * roots[i]), scaled.cholesky().unwrap());
        let (solved, weight) =
            (factors.solve(&z), trials.iter().map(|t| t.weights[family]).sum::<f64>());
        let evidence = -z.dotc(&solved).re - factors.ln_determinant() - weight * noise.ln();
        let posterior = |target: usize| {
            let k = DVector::from_fn(count, |i, _| kernel[(trials[i].target, target)] * roots[i]);
            (k.dotc(&solved), (kernel[(target, target)] - k.dotc(&factors.solve(&k))).re)
        };
        (evidence, (0..targets).map(posterior).collect())
    }

    /// The mixture's mean and variance for each target, and its variance from trial to trial.
    fn mixture(&self, kept: &[Hypothesis]) -> (Vec<Normal>, f64) {
        let parts: Vec<_> = kept
            .iter()
            .map(|h| (h.weight, self.solve(h, self.scene.frequencies.len()).1))
            .collect();
        let moments = |k: usize| {
            let mean: Complex<f64> = parts.iter().map(|(p, found)| found[k].0 * p).sum();
            (
                mean,
                parts
                    .iter()
                    .map(|(p, found)| p * (found[k].1 + (found[k].0 - mean).norm_sqr()))
                    .sum(),
            )
        };
        let varying = kept.iter().map(|h| h.weight * h.varying * self.variance).sum();
        ((0..self.scene.frequencies.len()).map(moments).collect(), varying)
    }
}

fn likeliest(
    all: &[Vec<Process<'_>>],
    among: &[Hypothesis],
    components: usize,
    count: usize,
) -> Vec<Hypothesis> {
    let mut kept = among.to_vec();
    for h in &mut kept {
        h.weight += all
            .iter()
            .flat_map(|family| &family[..components])
            .map(|p| p.solve(h, 0).0)
            .sum::<f64>();
    }
    kept.sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let best = kept[0].weight;
    kept.truncate(count);
    kept.retain(|h| (h.weight - best).exp() >= 0.02);
    let total: f64 = kept.iter().map(|h| (h.weight - best).exp()).sum();
    kept.iter().map(|h| Hypothesis { weight: (h.weight - best).exp() / total, ..*h }).collect()
}

pub fn usual_gains() -> [f64; 10] {
    ORDERS.map(|order| if order > 0.0 { order.powf(-0.85) } else { 0.12 })
}

/// A form without a mean, whose variance is given by family, component and target.
fn unlocked(
    scene: &Scene,
    size: usize,
    variance: impl Fn(usize, usize, usize) -> f64,
) -> Vec<Vec<Vec<Normal>>> {
    let targets =
        |l, r| (0..scene.frequencies.len()).map(|k| (0.0.into(), variance(l, r, k))).collect();
    (0..10).map(|l| (0..size).map(|r| targets(l, r)).collect()).collect()
}

pub fn prior(scene: &Scene, size: usize) -> Response {
    let variance = |l: usize, _, k| {
        usual_gains()[l] * 3.0 * scene.window
            / size as f64
            / (1.0 + (8.0 / line(scene, k, l)).powi(4))
    };
    Response {
        components: Real::identity(size, size),
        forms: vec![(1.0, unlocked(scene, size, variance))],
    }
}

/// `guessed` of the trials' weight is from guesses. `is_first_block` says that labels are known,
/// and that few targets are repeated.
pub fn fit(
    scene: &Scene,
    trials: &[Trial],
    directions: &Real,
    guessed: f64,
    is_first_block: bool,
) -> Response {
    let all = hypotheses(guessed);
    let steady: Vec<_> = all[2..].iter().step_by(3).copied().collect();
    let early = if is_first_block { [&all[..]; 2] } else { [&steady, &all[2..]] };
    let (mut components, mut processes, mut kept) = infer(scene, trials, directions, early, &all);
    let chance =
        |holds: fn(&&Hypothesis) -> bool| kept.iter().filter(holds).map(|h| h.weight).sum::<f64>();
    let as_given = chance(|h| h.sharing > 0.0);
    let free = if is_first_block { 0.3 * (1.0 - as_given) } else { chance(|h| h.varying == 1.0) };
    if 1.0 - free > 2.0 * as_given + 0.02 {
        (components, processes, kept) =
            infer(scene, trials, directions, [&[UNKNOWN_PHASES]; 2], &[UNKNOWN_PHASES]);
    }

    kept.retain(|h| h.varying < 1.0);
    let total: f64 = kept.iter().map(|h| h.weight).sum();
    kept.iter_mut().for_each(|h| h.weight /= total);
    let expected = |process: &Process<'_>| {
        let (targets, varying) = process.mixture(&kept);
        targets.into_iter().map(|(mean, variance)| (mean, variance + varying)).collect()
    };
    let mut forms = Vec::new();
    if total > 0.0 {
        forms.push((
            1.0 - free,
            processes.iter().map(|family| family.iter().map(expected).collect()).collect(),
        ));
    }
    if free > 0.02 {
        forms.push((free, unlocked(scene, components.ncols(), |l, r, _| processes[l][r].variance)));
    }
    Response { components, forms }
}

/// The components, the process of each family in each, and the likeliest hypotheses.
fn infer<'a>(
    scene: &'a Scene,
    trials: &'a [Trial],
    directions: &Real,
    early: [&[Hypothesis]; 2],
    last: &[Hypothesis],
) -> (Real, Vec<Vec<Process<'a>>>, Vec<Hypothesis>) {
    let (size, usual) = (trials[0].lines[0].len(), usual_gains());
    let prior = 3.0 * scene.window / size as f64;
    let (mut s, mut u, mut gains) = (vec![prior; size], directions.clone(), usual);
    let processes = |u: &Real, s: &[f64], gains: [f64; 10]| -> Vec<Vec<Process<'a>>> {
        let process = |family: usize, r: usize| {
            let z = DVector::from_fn(trials.len(), |i, _| {
                complex(u).column(r).dot(&trials[i].lines[family])
            });
            Process { scene, trials, family, z, variance: gains[family] * s[r] }
        };
        (0..10).map(|family| (0..size).map(|r| process(family, r)).collect()).collect()
    };

    let mut kept = Vec::new();
    for round in 0..4 {
        let all = processes(&u, &s, gains);
        if round % 2 == 0 {
            kept = likeliest(&all, early[round / 2], if round == 0 { size } else { 3 }, 2);
        }
        let (mut explained, mut freedom) =
            (vec![Real::zeros(size, size); 10], Real::zeros(10, size));
        for (l, family) in all.iter().enumerate() {
            let found: Vec<_> = family.iter().map(|process| process.mixture(&kept)).collect();
            for (i, trial) in trials.iter().enumerate() {
                let (z, mut a) =
                    (Coefficients::from_fn(size, |r, _| family[r].z[i]), Coefficients::zeros(size));
                for (r, (targets, varying)) in found.iter().enumerate() {
                    let ((m, v), share) = (targets[trial.target], varying / (1.0 + varying));
                    a[r] = m + (z[r] - m) * share;
                    freedom[(l, r)] += trial.weights[l] * (v * (1.0 - share).powi(2) + share);
                }
                explained[l] += (&a * (z - &a).adjoint()).map(|x| x.re * trial.weights[l]);
            }
        }

        let e = |l: usize| explained[l].trace().max(0.0);
        let common = (0..10).map(e).sum::<f64>() / freedom.sum();
        gains = std::array::from_fn(|l| {
            (gains[l] * e(l) + 5.0 * usual[l]) / (freedom.row(l).sum() + 5.0) / common
        });
        let energy = explained.iter().sum::<Real>() * Real::from_diagonal(&s.clone().into());
        let energy =
            (&energy + energy.transpose()) / 2.0 + Real::identity(size, size) * prior * 0.3;
        let scale = Real::from_diagonal(&freedom.row_sum_tr().map(|d| (d + 0.3).powf(-0.5)));
        let (values, rotation) = descending(&(&scale * energy * &scale));
        (s, u) = (values, u * rotation);
    }

    let all = processes(&u, &s, gains);
    let kept = likeliest(&all, last, 3, 6);
    (u, all, kept)
}
