//! The claims made for the default method.

use std::f64::consts::TAU;

use ssvep_wasm::{Epoch, Method, Model};

use super::plain::auto::Learner;
use super::{Scene, assert_close};

fn laboratory(person: u32) -> Scene {
    let mut scene = Scene { blocks: 1, window: 1.0, ..Scene::keypad() };
    (scene.setup.person, scene.setup.response, scene.setup.inharmonic) = (person, 0.6, 1.0);
    scene
}

/// With three harmonics, and an amplitude that wavers differently in each channel.
fn add_hum(channels: &mut [Vec<f64>], hertz: f64, amplitude: f64) {
    let start = channels[0][0];
    for (index, channel) in channels.iter_mut().enumerate() {
        for (j, x) in channel.iter_mut().enumerate() {
            let (time, place) = (j as f64 / 250.0, index as f64);
            let angle = TAU * hertz * time + start + 0.3 * place;
            let wave = angle.sin() + 0.1 * (2.0 * angle).sin() + 0.1 * (3.0 * angle).sin();
            *x += amplitude
                * (1.0 + place)
                * (1.0 + 0.02 * (4.0 * time + start + place).sin())
                * wave;
        }
    }
}

#[test]
fn matches_a_plain_computation_of_its_equations() {
    let mut scene = Scene { blocks: 2, ..Scene::small() };
    (scene.setup.response, scene.setup.channels) = (0.8, 4);
    let data = scene.data();
    // One target is left out, and one has two trials.
    let others = data.calibration[..5].iter().filter(|trial| trial.label != 2);
    let repeat = data.calibration[5..].iter().find(|trial| trial.label == 0);
    let some: Vec<_> = others.chain(repeat).cloned().collect();
    let disturbed = data.with_channels(|channels| {
        add_hum(channels, 59.9, 100.0);
        channels[1][80] += 500.0;
    });
    let wrong = Scene { phases: vec![2.0, 0.5, 0.0, 1.0, 4.0], ..scene.clone() };
    for (scene, trials) in [(&scene, &some[..]), (&wrong, &some), (&scene, &[])] {
        let (model, plain) = (
            Model::fit(&scene.options(Method::Auto), trials).unwrap(),
            Learner::fit(scene, trials),
        );
        assert!(model.tuning().is_none_or(|tuning| tuning.remainder.is_empty()));
        for trial in [&data.test[0], &data.test[1], &disturbed.test[2]] {
            let expected = plain.scores(&trial.epoch);
            assert_close(&model.predict(&trial.epoch).unwrap().scores, &expected, 1e-7, "auto");
        }
    }
}

#[test]
fn learns_as_a_plain_computation_does() {
    let mut scene = Scene { blocks: 1, ..Scene::small() };
    (scene.setup.response, scene.setup.channels) = (1.2, 3);
    let data = scene.data();
    // 12 ms late, so that the onset has to be followed.
    let late = data.with_channels(|channels| channels.iter_mut().for_each(|x| x.rotate_right(3)));
    for (cues, labelled) in [(&data.calibration[..], 1), (&[], usize::MAX)] {
        let mut model = Model::fit(&scene.options(Method::Auto), cues).unwrap();
        let mut plain = Learner::fit(&scene, cues);
        for (index, trial) in late.test[..7].iter().enumerate() {
            let label = (index == labelled).then_some(trial.label);
            let found = model.learn_with(&trial.epoch, label).unwrap().scores;
            // Guesses are kept in single precision.
            assert_close(&found, &plain.scores(&trial.epoch), 1e-5, &format!("trial {index}"));
            plain.learn(&trial.epoch, label);
        }
        assert!(cues.is_empty() || model.tuning().unwrap().onset_shift > 0.005);
    }
}

#[test]
fn needs_no_calibration_and_takes_any_channels() {
    let mut scene = Scene { window: 1.5, blocks: 16, ..Scene::small() };
    let model = Model::fit(&scene.options(Method::Auto), &[]).unwrap();
    assert_eq!(
        (model.settings().method, model.tuning(), model.channels()),
        (Method::Auto, None, None)
    );
    for channels in [1, 3] {
        (scene.setup.channels, scene.setup.response) = (channels, 1.2);
        let mut data = scene.data();
        data.test.append(&mut data.calibration);
        let right = data.test.iter().filter(|t| model.predict(&t.epoch).unwrap().label == t.label);
        let (auto, cca) =
            (right.count() as f64 / 100.0, data.accuracy(&scene.options(Method::Cca)));
        assert!(auto >= cca - 0.03, "{auto} against {cca} with {channels} channels");
    }
}

#[test]
fn removes_strong_mains_that_meets_a_harmonic() {
    let (frequencies, phases) = (vec![10.0, 12.0, 8.6, 15.0], vec![0.0; 4]);
    let mut scene = Scene { frequencies, phases, window: 1.5, ..Scene::small() };
    scene.setup.response = 1.5;
    let mut clean = scene.data();
    clean.calibration.clear();
    let options = scene.options(Method::Auto);
    for (mains, amplitude) in [(50.04, 500.0), (59.95, 500.0), (50.0, 5.0)] {
        let humming = clean.with_channels(|channels| add_hum(channels, mains, amplitude));
        assert!(humming.accuracy(&options) >= clean.accuracy(&options) - 0.07, "{mains} Hz");
    }
    assert!(clean.accuracy(&options) > 0.9);
}

#[test]
fn calibration_survives_hum_drift_and_spikes() {
    let scene = Scene { window: 0.5, blocks: 2, ..laboratory(1) };
    let (clean, options) = (scene.data(), scene.options(Method::Auto));
    let humming = clean.with_channels(|channels| add_hum(channels, 49.95, 500.0));
    let drifting = clean.with_channels(|channels| {
        for channel in channels {
            let (slope, bend) = ((1e3 * channel[0]).sin(), (1e3 * channel[1]).sin());
            for (j, x) in channel.iter_mut().enumerate() {
                *x += j as f64 * (20.0 * slope + 0.05 * bend * j as f64);
            }
        }
    });
    let spiking = clean.with_channels(|channels| {
        if (1e3 * channels[0][0]).sin() > 0.7 {
            channels.iter_mut().for_each(|channel| channel[90] += 1e3 * (1e3 * channel[0]).sin());
        }
    });
    let usual = clean.accuracy(&options);
    assert!(usual > 0.6, "{usual}");
    for (name, data) in [("hum", humming), ("drift", drifting), ("spikes", spiking)] {
        let found = data.accuracy(&options);
        assert!(found >= usual - 0.1, "{found} with {name}, and {usual} without");
    }
}

#[test]
fn four_cued_targets_inform_the_other_eight() {
    let gains = (0..3).map(|person| {
        let scene = laboratory(person);
        let (mut data, options) = (scene.data(), scene.options(Method::Auto));
        data.calibration.retain(|trial| trial.label % 3 == 1);
        data.test.retain(|trial| trial.label % 3 != 1);
        let cued = data.accuracy(&options);
        data.calibration.clear();
        cued - data.accuracy(&options)
    });
    let gain = gains.sum::<f64>() / 3.0;
    assert!(gain > 0.1, "{gain}");
}

#[test]
fn gains_from_the_aliases_of_the_right_refresh_rate() {
    let mut scene = Scene { window: 0.5, ..laboratory(0) };
    (scene.setup.response, scene.setup.inharmonic) = (0.4, 2.0);
    let (data, mut options) = (scene.data(), scene.options(Method::Auto));
    let at_60 = data.accuracy(&options);
    options.refresh_rate = Some(240.0);
    assert!(at_60 > data.accuracy(&options) + 0.1);
}

#[test]
fn keeps_up_with_the_best_on_twelve_targets_in_half_a_second() {
    let people = (0..5).map(|person| {
        let mut scene = Scene::keypad();
        (scene.setup.person, scene.setup.response) = (person, 0.7);
        scene.data()
    });
    let people: Vec<_> = people.collect();
    let right = |method| {
        let options = Scene::keypad().options(method);
        people
            .iter()
            .map(|data| (data.accuracy(&options) * data.test.len() as f64).round())
            .sum::<f64>()
    };
    let auto = right(Method::Auto);
    for rival in [Method::Etrca, Method::Tdca, Method::MsEccaMsEtrca] {
        assert!(auto >= right(rival), "{rival} beat {auto}");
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
