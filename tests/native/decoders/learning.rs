//! `auto` learning in use.

use ssvep_wasm::{Epoch, ErrorCode, Method, Model, Trial};

use super::Scene;

fn scene(blocks: usize) -> Scene {
    let mut scene = Scene { blocks, window: 1.0, ..Scene::keypad() };
    (scene.setup.response, scene.setup.inharmonic) = (0.6, 1.0);
    scene
}

fn accuracy(model: &Model, trials: &[Trial]) -> f64 {
    let right =
        trials.iter().filter(|trial| model.predict(&trial.epoch).unwrap().label == trial.label);
    right.count() as f64 / trials.len() as f64
}

fn learn<'a>(model: &mut Model, trials: impl IntoIterator<Item = &'a Trial>) {
    trials.into_iter().for_each(|trial| drop(model.learn(&trial.epoch).unwrap()));
}

#[test]
fn learns_from_its_own_guesses_alone() {
    let (data, options) = (scene(4).data(), scene(4).options(Method::Auto));
    let mut model = Model::fit(&options, &[]).unwrap();
    let before = accuracy(&model, &data.test);
    learn(&mut model, &data.calibration);
    let after = accuracy(&model, &data.test);
    assert!(after > before + 0.15 && after > 0.9, "{before} to {after}");
    assert_eq!(model.channels(), Some(9));
}

#[test]
fn labels_one_at_a_time_do_about_as_well_as_fitting() {
    let (data, options) = (scene(2).data(), scene(2).options(Method::Auto));
    let mut model = Model::fit(&options, &[]).unwrap();
    for trial in &data.calibration {
        let expected = model.predict(&trial.epoch).unwrap();
        assert_eq!(model.learn_with(&trial.epoch, Some(trial.label)).unwrap(), expected);
    }
    assert!(accuracy(&model, &data.test) >= data.accuracy(&options) - 0.03);
}

#[test]
fn a_refused_epoch_changes_nothing() {
    let (data, options) = (scene(1).data(), scene(1).options(Method::Auto));
    let mut model = data.fit(&options);
    let (saved, epoch) = (model.save().unwrap(), &data.test[0].epoch);
    assert_eq!(model.learn_with(epoch, Some(12)).unwrap_err().code(), ErrorCode::InvalidLabels);
    for (value, code) in [(f64::NAN, ErrorCode::NonFinite), (1.0, ErrorCode::FlatEpoch)] {
        let bad = Epoch::new(vec![value; 9 * 300], [9, 300]).unwrap();
        assert_eq!(model.learn(&bad).unwrap_err().code(), code);
    }
    assert!(model.save().unwrap() == saved);
}

#[test]
fn a_loaded_model_goes_on_as_the_original_and_stops_growing() {
    let (data, options) = (scene(3).data(), scene(3).options(Method::Auto));
    let mut model = data.fit(&options);
    learn(&mut model, &data.test[..30]);
    let saved = model.save().unwrap();
    let mut loaded = Model::load(&saved).unwrap();
    for trial in &data.test[30..] {
        assert_eq!(loaded.learn(&trial.epoch).unwrap(), model.learn(&trial.epoch).unwrap());
    }
    assert!(model.save().unwrap().len() < saved.len() + 1000);
}

#[test]
fn follows_an_onset_that_comes_later() {
    let (data, options) = (scene(3).data(), scene(3).options(Method::Auto));
    let late =
        data.with_channels(|channels| channels.iter_mut().for_each(|x| x.rotate_right(3))).test;
    let mut model = data.fit(&options);
    let (before, shifted) = (accuracy(&model, &data.test[20..]), accuracy(&model, &late[20..]));
    learn(&mut model, &late[..20]);
    assert!(shifted < before - 0.3, "{shifted}");
    assert!(accuracy(&model, &late[20..]) >= before - 0.1 * (before - shifted));
    assert!((model.tuning().unwrap().onset_shift - 0.012).abs() <= 0.002);
}

#[test]
fn wrong_guesses_do_not_snowball() {
    let (data, options) = (scene(1).data(), scene(1).options(Method::Auto));
    let session = |change: fn(&mut Scene)| {
        let mut other = scene(20);
        other.setup.seed = 7;
        change(&mut other);
        other.record(0, 0, other.blocks)
    };
    let mut one_key = session(|_| ());
    one_key.retain(|trial| trial.label == 2);
    let rest = session(|scene| (scene.setup.response, scene.blocks) = (0.0, 2));
    let restless =
        session(|scene| (scene.setup.blinks, scene.setup.muscle, scene.blocks) = (30.0, 15.0, 2));
    for (name, trials) in [("one key", one_key), ("rest", rest), ("artefacts", restless)] {
        let mut model = data.fit(&options);
        learn(&mut model, &trials);
        assert!(accuracy(&model, &data.test) >= data.accuracy(&options) - 0.021, "{name}");
    }
}

#[test]
fn keeps_up_with_a_drifting_latency() {
    let mut scene = scene(6);
    scene.setup.latency_drift = 0.015;
    let (trials, options) = (scene.record(0, 0, 6), scene.options(Method::Auto));
    let mut model = Model::fit(&options, &trials[..12]).unwrap();
    assert!(accuracy(&model, &trials[60..]) < 0.8);
    learn(&mut model, &trials[12..60]);
    assert!(accuracy(&model, &trials[60..]) > 0.9);
}

#[test]
fn twins_are_told_apart_only_once_there_are_labels() {
    let (frequencies, phases) = (vec![9.0, 9.0, 12.4, 12.4], vec![0.0, 3.0, 0.0, 3.0]);
    let scene = Scene { frequencies, phases, ..scene(6) };
    let data = scene.data();
    let mut model = Model::fit(&scene.options(Method::Auto), &[]).unwrap();
    learn(&mut model, &data.calibration[..16]);
    let mut model = Model::load(&model.save().unwrap()).unwrap();
    for trial in &data.test {
        let scores = model.predict(&trial.epoch).unwrap().scores;
        assert!((scores[0] - scores[1]).abs() < 1e-9 && (scores[2] - scores[3]).abs() < 1e-9);
    }
    for trial in &data.calibration[16..] {
        model.learn_with(&trial.epoch, Some(trial.label)).unwrap();
    }
    assert!(accuracy(&model, &data.test) > 0.9);
}
