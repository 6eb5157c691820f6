//! The claims made for the default method.

use ssvep_wasm::{Epoch, Method, Model};

use super::Scene;

#[test]
fn is_fbcca_without_calibration() {
    let scene = Scene::small();
    let epoch = &scene.data().test[0].epoch;
    let [auto, cca] =
        [Method::Auto, Method::Cca].map(|method| Model::fit(&scene.options(method), &[]).unwrap());
    assert_eq!(auto.predict(epoch).unwrap(), cca.predict(epoch).unwrap());
    assert_eq!((auto.settings().method, auto.tuning()), (Method::Cca, None));
}

#[test]
fn keeps_up_with_the_best_on_twelve_targets_in_half_a_second() {
    let people = (0..5).map(|person| {
        let mut scene = Scene::keypad();
        (scene.setup.person, scene.setup.response) = (person, 0.7);
        scene.data()
    });
    let people: Vec<_> = people.collect();
    let mean = |method| {
        people.iter().map(|data| data.accuracy(&Scene::keypad().options(method))).sum::<f64>() / 5.0
    };
    let auto = mean(Method::Auto);
    for rival in [Method::Etrca, Method::Tdca, Method::MsEccaMsEtrca] {
        assert!(auto >= mean(rival), "{rival} beat {auto}");
    }
}

#[test]
fn finds_the_visual_delay_whatever_latency_is_given() {
    let scene = Scene { window: 0.6, ..Scene::keypad() };
    let data = scene.data();
    for latency in [0.0, 0.1, 0.18] {
        let mut options = scene.options(Method::Auto);
        options.latency = Some(latency);
        let tuning = data.fit(&options).tuning().unwrap().clone();
        // The simulated sources answer after 122 to 153 ms.
        assert!(
            (0.115..0.16).contains(&tuning.response_delay) && tuning.sharing > 0.5,
            "{tuning:?}"
        );
        assert!(data.accuracy(&options) > 0.9);
    }
}

#[test]
fn falls_back_on_power_when_trials_are_not_phase_locked() {
    for blocks in [1, 6] {
        let scene = Scene { blocks, window: 1.5, ..Scene::small() };
        let mut data = scene.data();
        for (index, trial) in data.trials_mut().enumerate() {
            let start = index * 17 % 31;
            let samples =
                trial.epoch.channels().flat_map(|channel| &channel[start..start + 390]).copied();
            trial.epoch = Epoch::new(samples.collect(), [5, 390]).unwrap();
        }
        let scene = Scene { window: 1.4, ..scene };
        assert!(data.accuracy(&scene.options(Method::Auto)) >= 0.9, "{blocks} blocks");
        assert!(data.accuracy(&scene.options(Method::Mscca)) < 0.7);
    }
}
