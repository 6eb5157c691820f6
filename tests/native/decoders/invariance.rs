//! Changes to the input that must not change the scores.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ssvep_wasm::{Bands, Method};

use super::{Data, Scene, assert_close};

fn scene(seed: u32) -> Scene {
    let mut scene = Scene { blocks: 3, window: 0.5, ..Scene::small() };
    (scene.setup.seed, scene.setup.person) = (seed, seed);
    scene
}

fn scores(scene: &Scene, data: &Data, method: Method) -> Vec<f64> {
    let mut options = scene.options(method);
    options.bands = Some(Bands::Count(2));
    let mut model = data.fit(&options);
    if method == Method::Oacca {
        model.learn(&data.test[1].epoch).unwrap();
    }
    model.predict(&data.test[0].epoch).unwrap().scores
}

#[track_caller]
fn assert_same_scores(scene: &Scene, data: &Data, changed: &Data, except: &[Method]) {
    for &method in Method::ALL.iter().filter(|method| !except.contains(method)) {
        assert_close(
            &scores(scene, changed, method),
            &scores(scene, data, method),
            1e-6,
            method.name(),
        );
    }
}

fn order(count: usize) -> impl Strategy<Value = Vec<usize>> {
    Just(Vec::from_iter(0..count)).prop_shuffle()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn unit_and_offset(seed in 0..1000_u32, exponent in -12.0..8.0_f64, offset in -5e4..5e4_f64) {
        let (scene, unit) = (scene(seed), 10_f64.powf(exponent));
        let data = scene.data();
        let changed = data.with_channels(|channels| channels.iter_mut().flatten().for_each(|x| *x = (*x + offset) * unit));
        assert_same_scores(&scene, &data, &changed, &[]);
    }

    #[test]
    fn channel_order(seed in 0..1000_u32, order in order(5)) {
        let scene = scene(seed);
        let data = scene.data();
        let changed = data.with_channels(|channels| *channels = order.iter().map(|&index| channels[index].clone()).collect());
        assert_same_scores(&scene, &data, &changed, &[]);
    }

    #[test]
    fn trial_order(seed in 0..1000_u32, order in order(15)) {
        let scene = scene(seed);
        let data = scene.data();
        let changed = Data { calibration: order.iter().map(|&index| data.calibration[index].clone()).collect(), ..data.clone() };
        // xTRCA climbs to a local optimum one trial at a time, so its result may depend on their order.
        assert_same_scores(&scene, &data, &changed, &[Method::Xtrca]);
    }

    #[test]
    fn target_order(seed in 0..1000_u32, order in order(5)) {
        let scene = scene(seed);
        let reorder = |values: &[f64]| order.iter().map(|&index| values[index]).collect::<Vec<_>>();
        let reordered = Scene { frequencies: reorder(&scene.frequencies), phases: reorder(&scene.phases), ..scene.clone() };
        let data = scene.data();
        let mut relabelled = data.clone();
        relabelled.trials_mut().for_each(|trial| trial.label = order.iter().position(|&old| old == trial.label).unwrap());
        for &method in Method::ALL {
            assert_close(&scores(&reordered, &relabelled, method), &reorder(&scores(&scene, &data, method)), 1e-6, method.name());
        }
    }
}
