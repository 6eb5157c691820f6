//! The selector of `auto`: silent at rest, wary of what it learns from, and aware of its own needs.

use std::f64::consts::TAU;

use ssvep_wasm::{Decision, Epoch, ErrorCode, Method, Model, Policy, Selector, State, Trial};

use super::Scene;

fn scene(window: f64) -> Scene {
    Scene { window, ..Scene::keypad() }
}

fn fit(scene: &Scene, cues: &[Trial], max_window: f64) -> Selector {
    let mut policy = Policy::default();
    policy.max_window = Some(max_window);
    Selector::fit(&scene.options(Method::Auto), cues, None, &policy).unwrap()
}

/// Shows ever more of the epoch, as a live trial would.
fn run(selector: &Selector, epoch: &Epoch) -> Decision {
    let look = |window: f64| {
        let samples = ((selector.latency() + window) * 250.0).round() as usize;
        let data = epoch.channels().flat_map(|channel| &channel[..samples]).copied().collect();
        selector.decide(&Epoch::new(data, [epoch.shape()[0], samples]).unwrap()).unwrap()
    };
    selector.windows().into_iter().map(look).find(|found| found.state != State::Waiting).unwrap()
}

fn typed(selector: &Selector, trials: &[Trial]) -> f64 {
    let is_typed = |trial: &&Trial| {
        let found = run(selector, &trial.epoch);
        (found.state, found.label) == (State::Selected, trial.label)
    };
    trials.iter().filter(is_typed).count() as f64 / trials.len() as f64
}

#[test]
fn closed_eyes_and_blinks_select_nothing_and_teach_nothing() {
    let (mut closed, mut blinking) = (scene(3.0), scene(3.0));
    closed.setup.eyes_closed = true;
    (blinking.setup.response, blinking.setup.blinks) = (0.0, 40.0);
    let rest = [closed.record(0, 1, 3), blinking.record(0, 2, 2)].concat();
    for cues in [&scene(1.0).record(0, 0, 1)[..], &[]] {
        let mut selector = fit(&scene(1.0), cues, 3.0);
        let before = selector.response();
        for Trial { epoch, .. } in &rest {
            assert_eq!(run(&selector, epoch).state, State::None);
            selector.learn(epoch, None).unwrap();
        }
        assert!(cues.is_empty() || selector.response() == before);
        assert!(typed(&selector, &scene(3.0).record(0, 3, 1)) > 0.9);
    }
}

#[test]
fn cues_that_were_not_followed_are_reported_and_left_out() {
    let mut away = scene(1.0);
    away.setup.response = 0.0;
    let (mut cues, later) = (scene(1.0).record(0, 0, 1), scene(1.0).record(0, 1, 1));
    assert_eq!(fit(&scene(1.0), &cues, 1.0).doubted_cues(), []);
    cues[2].epoch = away.record(0, 2, 1).remove(0).epoch;
    cues[7].label = (cues[7].label + 5) % 12;
    let mut selector = fit(&scene(1.0), &cues, 1.0);
    assert_eq!(selector.doubted_cues(), [2, 7]);
    cues.remove(7);
    cues.remove(2);
    assert_eq!(selector.response(), fit(&scene(1.0), &cues, 1.0).response());

    for (offset, doubted) in [(0, &[][..]), (6, &[0])] {
        selector.learn(&later[0].epoch, Some((later[0].label + offset) % 12)).unwrap();
        assert_eq!(selector.doubted_cues(), doubted);
    }
}

#[test]
fn a_weak_response_says_so_and_is_typed_with_the_look_that_it_asks_for() {
    let noisy = |window| {
        let mut noisy = scene(window);
        noisy.setup.noise = 4.0;
        noisy
    };
    let clear = fit(&scene(1.0), &scene(1.0).record(0, 0, 1), 1.0).response().unwrap();
    let brief = fit(&noisy(1.0), &noisy(1.0).record(0, 0, 1), 1.0).response().unwrap();
    assert!(clear.strength > 3.0 * brief.strength && clear.window < 1.0, "{clear:?} {brief:?}");
    assert!(clear.certainty > 0.5 && brief.certainty < 0.5, "{clear:?} {brief:?}");

    let mut selector = fit(&noisy(4.0), &noisy(4.0).record(0, 0, 1), 1.0);
    let (needed, trials) = (selector.response().unwrap().window, noisy(8.0).record(0, 1, 2));
    let missed = trials.iter().map(|trial| run(&selector, &trial.epoch));
    let missed: Vec<_> = missed.filter(|found| found.state == State::None).collect();
    let presence = missed.iter().map(|found| found.presence.unwrap()).sum::<f64>();
    assert!(
        missed.len() > 12 && presence > 0.6 * missed.len() as f64,
        "{presence} of {}",
        missed.len()
    );
    selector.set_max_window(needed).unwrap();
    assert!(typed(&selector, &trials) > 0.6, "{needed} s");

    let loaded = Selector::load(&selector.save().unwrap()).unwrap();
    assert_eq!((loaded.windows(), loaded.response()), (selector.windows(), selector.response()));
    for bad in [0.0, f64::NAN, 3000.0] {
        assert_eq!(selector.set_max_window(bad).unwrap_err().code(), ErrorCode::InvalidOption);
    }
    assert_eq!(selector.windows(), loaded.windows());
}

/// With one more channel, which holds the flicker of the target that `shown` gives for each trial.
fn with_photodiode(scene: &Scene, trials: &[Trial], shown: fn(&Trial) -> usize) -> Vec<Trial> {
    let changed = |trial: &Trial| {
        let ([channels, samples], target) = (trial.epoch.shape(), shown(trial));
        let light = |j: usize| {
            let angle = TAU * scene.frequencies[target] * j as f64 / 250.0 + scene.phases[target];
            100.0 * angle.sin().signum() + (j * j * 7 % 11) as f64
        };
        let data = trial.epoch.data().iter().copied().chain((0..samples).map(light)).collect();
        Trial { epoch: Epoch::new(data, [channels + 1, samples]).unwrap(), ..trial.clone() }
    };
    trials.iter().map(changed).collect()
}

#[test]
fn a_photodiode_is_left_out_unless_it_follows_the_gaze() {
    let (mut scene, right) = (scene(1.0), |model: &Model, trials: &[Trial]| {
        trials.iter().filter(|t| model.predict(&t.epoch).unwrap().label == t.label).count()
    });
    let options = scene.options(Method::Auto);
    let fixed = with_photodiode(&scene, &scene.record(0, 0, 3), |_| 4);
    scene.setup.response = 0.0;
    let following = with_photodiode(&scene, &scene.record(0, 0, 3), |trial| trial.label);
    assert!(right(&Model::fit(&options, &[]).unwrap(), &fixed[24..]) < 6);
    for trials in [fixed, following] {
        let mut model = Model::fit(&options, &[]).unwrap();
        for trial in &trials[..24] {
            model.learn(&trial.epoch).unwrap();
            model = Model::load(&model.save().unwrap()).unwrap();
        }
        assert!(right(&model, &trials[24..]) >= 11);
        assert!(right(&Model::fit(&options, &trials[..12]).unwrap(), &trials[24..]) >= 11);
    }
}
