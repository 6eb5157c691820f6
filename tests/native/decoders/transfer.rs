//! Learning from something other than the user's labelled trials.

use ssvep_wasm::{ErrorCode, Method, Model};

use super::Scene;

fn mean_over_people(blocks: usize, method: Method) -> f64 {
    let accuracy = |person: u32| {
        let mut scene = Scene { blocks, ..Scene::keypad() };
        (scene.setup.person, scene.setup.response) = (10 * person, 0.6);
        let mut data = scene.data();
        data.others = (1..=5).map(|other| scene.record(other, 0, 5)).collect();
        data.accuracy(&scene.options(method))
    };
    (0..4).map(accuracy).sum::<f64>() / 4.0
}

#[test]
fn other_people_help_a_user_with_little_calibration() {
    assert!(mean_over_people(2, Method::Lst) > mean_over_people(2, Method::Etrca) + 0.05);
    assert!(mean_over_people(1, Method::Gtrca) > mean_over_people(0, Method::Cca) + 0.05);
}

#[test]
fn cssft_helps_if_someone_has_the_users_scalp_pattern() {
    let mut scene = Scene::keypad();
    scene.setup.response = 0.7;
    let mut data = scene.data();
    data.others = vec![scene.record(0, 7, 6)];
    assert!(
        data.accuracy(&scene.options(Method::Cssft))
            > data.accuracy(&scene.options(Method::Cca)) + 0.1
    );
}

#[test]
fn other_people_may_have_other_channels() {
    let scene = Scene::small();
    let mut data = scene.data();
    data.others[0] = data.with_channels(|channels| channels.truncate(3)).others.swap_remove(0);
    for method in [Method::Lst, Method::Gtrca] {
        assert!(data.accuracy(&scene.options(method)) >= 0.9, "{method}");
    }
}

#[test]
fn oacca_improves_without_labels_and_keeps_it_when_saved() {
    let scene = Scene { window: 0.7, ..Scene::keypad() };
    let data = scene.data();
    let mut model = data.fit(&scene.options(Method::Oacca));
    let right = |model: &Model| {
        data.test
            .iter()
            .filter(|trial| model.predict(&trial.epoch).unwrap().label == trial.label)
            .count()
    };
    let before = right(&model);
    for trial in &data.calibration {
        let predicted = model.predict(&trial.epoch).unwrap();
        assert_eq!(model.learn(&trial.epoch).unwrap(), predicted);
    }
    assert!(right(&model) > before);

    let mut loaded = Model::load(&model.save().unwrap()).unwrap();
    for trial in &data.test[..3] {
        assert_eq!(loaded.learn(&trial.epoch).unwrap(), model.learn(&trial.epoch).unwrap());
    }
    let refusal = data.fit(&scene.options(Method::Cca)).learn(&data.test[0].epoch).unwrap_err();
    assert_eq!(refusal.code(), ErrorCode::Unsupported);
}
