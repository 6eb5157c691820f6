//! Every published method against a [plain](super::plain) computation of its equations.

use ssvep_wasm::{Augment, Bands, DelayFill, Method, Options, Projection, Scaling};

use super::plain::cca_family::*;
use super::plain::others::*;
use super::plain::trca_family::*;
use super::plain::*;
use super::{Data, Scene, assert_close};

/// With filtering off there is one band, and this is its weight.
const WEIGHT: f64 = 1.25;

struct Bench {
    scene: Scene,
    data: Data,
    classes: Vec<Class>,
    people: Vec<Vec<Class>>,
    z: M,
}

impl Bench {
    /// Weak enough a response that trials disagree, and unequal numbers of them.
    fn new() -> Self {
        let mut scene = Scene { window: 0.4, ..Scene::small() };
        scene.setup.response = 1.0;
        let mut data = scene.data();
        data.calibration.pop();
        let people = data.others.iter().map(|trials| classes(&scene, trials)).collect();
        let z = cut(&matrix(&data.test[0].epoch), LATENCY, 100);
        Self { classes: classes(&scene, &data.calibration), people, z, scene, data }
    }

    fn options(&self, method: Method) -> Options {
        let mut options = self.scene.options(method);
        options.bands = Some(Bands::Count(0));
        options
    }

    #[track_caller]
    fn check(&self, method: Method, change: impl Fn(&mut Options), expected: Vec<f64>) {
        let mut options = self.options(method);
        change(&mut options);
        let scores = self.data.fit(&options).predict(&self.data.test[0].epoch).unwrap().scores;
        assert_close(
            &scores,
            &expected.iter().map(|r| WEIGHT * r).collect::<Vec<_>>(),
            1e-8,
            method.name(),
        );
    }

    fn each(&self, score: impl Fn(usize, &Class) -> f64) -> Vec<f64> {
        self.classes.iter().enumerate().map(|(k, class)| score(k, class)).collect()
    }
}

fn defaults(_: &mut Options) {}

#[test]
fn cca_itcca_and_ecca() {
    let b = Bench::new();
    b.check(Method::Cca, defaults, b.each(|_, c| cca(&b.z, &c.y).0));
    b.check(Method::Itcca, defaults, b.each(|_, c| cca(&b.z, &c.t).0));
    b.check(Method::Ecca, defaults, b.each(|_, c| ecca(&b.z, c, false)));
    b.check(Method::Ecca, |o| o.ecca_terms = Some(5), b.each(|_, c| ecca(&b.z, c, true)));
}

#[test]
fn multi_stimulus_cca() {
    let b = Bench::new();
    let (u, _) = joint_filters(&b.classes.iter().collect::<Vec<_>>(), |c| &c.y);
    b.check(Method::Mscca, defaults, b.each(|_, c| behind(&u, &b.z, &u, &c.t)));

    let filters = |k| joint_filters(&neighbours(&b.classes, k, 3), |c| &c.r);
    let sinusoids = b.each(|k, c| ss(behind(&filters(k).0, &b.z, &filters(k).1, &c.y)));
    let templates = b.each(|k, c| ss(behind(&filters(k).0, &b.z, &filters(k).0, &c.t)));
    let ensemble = score(&b.z, &b.classes, &ms_trca(&b.classes, 2), true);
    b.check(
        Method::MsEcca,
        |o| o.cca_neighbours = Some(3),
        b.each(|k, _| sinusoids[k] + templates[k]),
    );
    b.check(
        Method::MsEccaMsEtrca,
        |o| o.cca_neighbours = Some(3),
        b.each(|k, _| sinusoids[k] + ss(ensemble[k])),
    );
}

#[test]
fn multiset_cca() {
    let b = Bench::new();
    b.check(Method::Msetcca, defaults, b.each(|_, c| msetcca(&b.z, c, &M::identity(100, 100))));
    b.check(Method::MsetccaR, defaults, b.each(|_, c| msetcca(&b.z, c, &c.p())));
}

#[test]
fn online_adaptive_cca() {
    let b = Bench::new();
    let windows: Vec<M> =
        b.data.test.iter().map(|trial| cut(&matrix(&trial.epoch), LATENCY, 100)).collect();
    let mut model = b.data.fit(&b.options(Method::Oacca));
    for (trial, expected) in b.data.test.iter().zip(oacca(&windows, &b.classes)) {
        let scores: Vec<f64> =
            model.learn(&trial.epoch).unwrap().scores.iter().map(|r| r / WEIGHT).collect();
        assert_close(&scores, &expected, 1e-8, "oacca");
    }
}

#[test]
fn trca_and_its_variants() {
    let b = Bench::new();
    let cross: Vec<M> = b.classes.iter().map(|c| gev(&c.pairs(&c.p()), &c.q())).collect();
    let full: Vec<M> =
        b.classes.iter().map(|c| gev(&(&c.t * c.p() * c.t.transpose()), &c.q())).collect();
    type Change = fn(&mut Options);
    let variants: [(Method, Method, Change, Vec<M>); 5] = [
        (Method::Trca, Method::Etrca, defaults, trca(&b.classes)),
        (Method::MsTrca, Method::MsEtrca, defaults, ms_trca(&b.classes, 2)),
        (Method::MsTrca, Method::MsEtrca, |o| o.trca_neighbours = Some(3), ms_trca(&b.classes, 3)),
        (Method::TrcaR, Method::EtrcaR, defaults, cross),
        (Method::TrcaR, Method::EtrcaR, |o| o.projection = Some(Projection::Full), full),
    ];
    for (plain, ensemble, change, filters) in variants {
        b.check(plain, change, score(&b.z, &b.classes, &filters, false));
        b.check(ensemble, change, score(&b.z, &b.classes, &filters, true));
        let by_length = |options: &mut Options| {
            change(options);
            options.scaling = Some(Scaling::Length);
        };
        b.check(
            ensemble,
            by_length,
            score(&b.z, &b.classes, &filters.iter().map(M::normalize).collect::<Vec<_>>(), true),
        );
    }
}

#[test]
fn similarity_constrained_trca() {
    let b = Bench::new();
    b.check(Method::ScTrca, defaults, sc_trca(&b.z, &b.classes, false, |w| w));
    b.check(Method::ScEtrca, defaults, sc_trca(&b.z, &b.classes, true, |w| w));
    b.check(
        Method::ScEtrca,
        |o| o.scaling = Some(Scaling::Length),
        sc_trca(&b.z, &b.classes, true, |w| w.normalize()),
    );
}

#[test]
fn cross_correlation_trca() {
    let b = Bench::new();
    let (realigned, moved): (Vec<Class>, Vec<bool>) = b.classes.iter().map(|c| xtrca(c, 3)).unzip();
    assert!(moved.contains(&true));
    b.check(Method::Xtrca, defaults, score(&b.z, &realigned, &trca(&realigned), false));
}

#[test]
fn task_discriminant_component_analysis() {
    let b = Bench::new();
    b.check(Method::Tdca, defaults, tdca(&b.z, &b.classes, [5, 8, 0], |w| w));
    b.check(
        Method::Tdca,
        |o| (o.delays, o.components) = (Some(2), Some(3)),
        tdca(&b.z, &b.classes, [2, 3, 0], |w| w),
    );
    let strong = |o: &mut Options| {
        (o.component_scaling, o.delay_fill) = (Some(Scaling::Length), Some(DelayFill::Samples));
    };
    b.check(Method::Tdca, strong, tdca(&b.z, &b.classes, [5, 8, 5], |w| w.normalize()));

    // Where the epochs end two samples after the window, zeros fill the rest.
    let data = b.data.with_channels(|channels| channels.iter_mut().for_each(|x| x.truncate(137)));
    let b = Bench { data, ..b };
    b.check(Method::Tdca, strong, tdca(&b.z, &b.classes, [5, 8, 2], |w| w.normalize()));
}

#[test]
fn artificial_trials() {
    let b = Bench::new();
    for (augment, size) in [(Augment::Same, 1), (Augment::MsSame, 3)] {
        let noiseless = |o: &mut Options| {
            (o.augment, o.augment_neighbours, o.augment_noise) =
                (Some(augment), Some(3), Some(0.0));
        };
        // Every target has 3 or 4 trials, and so gets 5 more by default.
        for (given, count) in [(None, 5), (Some(2), 2)] {
            let augmented = |(k, c)| same(c, &neighbours(&b.classes, k, size), count);
            let pool: Vec<Class> = b.classes.iter().enumerate().map(augmented).collect();
            let change = |o: &mut Options| {
                noiseless(o);
                o.augment_trials = given;
            };
            b.check(Method::Etrca, change, score(&b.z, &pool, &trca(&pool), true));
        }
    }
}

#[test]
fn sum_of_squared_correlations() {
    let b = Bench::new();
    let filters: Vec<M> = b.classes.iter().map(sscor).collect();
    b.check(Method::Sscor, defaults, score(&b.z, &b.classes, &filters, false));
    b.check(Method::Esscor, defaults, score(&b.z, &b.classes, &filters, true));
}

#[test]
fn synchronisation_index_and_minimum_energy() {
    let b = Bench::new();
    b.check(Method::Msi, defaults, b.each(|_, c| msi(&b.z, c)));
    b.check(Method::Mec, defaults, b.each(|_, c| mec(&b.z, c)));
}

#[test]
fn minimum_distance_to_mean() {
    let b = Bench::new();
    b.check(Method::Mdm, defaults, mdm(&matrix(&b.data.test[0].epoch), &b.classes));
}

#[test]
fn subject_transfer_cca() {
    let mut b = Bench::new();
    b.check(Method::Stcca, defaults, stcca(&b.z, &b.classes, &[0, 1, 2, 3, 4], &b.people));
    b.data.calibration.retain(|trial| trial.label % 2 == 1);
    b.check(Method::Stcca, defaults, stcca(&b.z, &b.classes, &[1, 3], &b.people));
}

#[test]
fn borrowing_from_other_people() {
    let mut b = Bench::new();
    b.check(Method::Cssft, defaults, cssft(&b.z, &b.people));

    let pool = |(k, c): (usize, &Class)| {
        let mapped = b.people.iter().flat_map(|person| &person[k].x).map(|v| &c.t * projector(v));
        c.with_trials(c.x.iter().cloned().chain(mapped).collect())
    };
    let pooled: Vec<Class> = b.classes.iter().enumerate().map(pool).collect();
    b.check(Method::Lst, defaults, score(&b.z, &pooled, &trca(&pooled), true));

    let g: Vec<M> = (0..5)
        .map(|k| group_waveform(&b.people.iter().map(|person| &person[k]).collect::<Vec<_>>()))
        .collect();
    let filter = |k: usize, c: &Class| c.q().try_inverse().unwrap() * &c.t * g[k].transpose();
    b.check(Method::Gtrca, defaults, b.each(|k, c| corr(&filter(k, c).tr_mul(&b.z), &g[k])));
    b.data.calibration.clear();
    b.check(Method::Gtrca, defaults, b.each(|k, _| cca(&b.z, &g[k]).0));
}
