//! What every method must do.

use ssvep_wasm::{Augment, Bands, DelayFill, Epoch, ErrorCode, Method, Model, Scaling};

use super::{Data, Scene, assert_close};

/// Every method decodes most trials, where chance is one in five. `mdm` is meant for windows of
/// several seconds, and has a test of its own.
#[track_caller]
fn assert_all_decode(scene: &Scene, data: &Data, least: f64) {
    for &method in Method::ALL.iter().filter(|&&method| method != Method::Mdm) {
        let accuracy = data.accuracy(&scene.options(method));
        assert!(accuracy >= least, "{method} got {accuracy}");
    }
}

#[test]
fn decodes_repeats_and_survives_saving() {
    let scene = Scene::small();
    let data = scene.data();
    assert_all_decode(&scene, &data, 0.9);
    for &method in Method::ALL {
        let model = data.fit(&scene.options(method));
        let (saved, epoch) = (model.save().unwrap(), &data.test[0].epoch);
        let prediction = model.predict(epoch).unwrap();
        assert_eq!(prediction.scores.len(), 5);
        assert_eq!(model.save().unwrap(), saved, "predicting changed {method}");
        assert_eq!(Model::load(&saved).unwrap().predict(epoch).unwrap(), prediction, "{method}");
        assert_eq!(data.fit(model.settings()).predict(epoch).unwrap(), prediction, "{method}");
        assert_eq!(method.name().parse::<Method>().unwrap(), method);
    }
}

#[test]
fn mdm_decodes_long_windows_with_useless_channels_and_a_class_for_rest() {
    let frequencies = vec![13.0, 17.0, 21.0, 13.0];
    let scene =
        Scene { frequencies, phases: vec![0.0; 4], window: 3.0, blocks: 6, ..Scene::small() };
    let mut absent = scene.clone();
    (absent.setup.response, absent.setup.seed) = (0.0, 50);
    let (mut data, mut rest) = (scene.data(), absent.data());
    for (trial, at_rest) in data.trials_mut().zip(rest.trials_mut()) {
        if trial.label == 3 {
            trial.epoch = at_rest.epoch.clone();
        }
    }
    let with_useless = data.with_channels(|channels| {
        channels.extend([channels[1].clone(), vec![187_500.02; channels[0].len()]]);
    });
    for data in [data, with_useless] {
        assert!(data.accuracy(&scene.options(Method::Mdm)) >= 0.9);
    }
}

#[test]
fn one_trial_per_target_is_enough_with_artificial_ones() {
    let scene = Scene { blocks: 1, ..Scene::small() };
    let data = scene.data();
    let family = Method::ALL.iter().filter(|method| method.own_options().any(|o| o == "augment"));
    assert_eq!(family.clone().count(), 11);
    for &method in family {
        let mut options = scene.options(method);
        assert_eq!(data.try_fit(&options).unwrap_err().code(), ErrorCode::TooFewTrials);
        (options.component_scaling, options.delay_fill) =
            (Some(Scaling::Length), Some(DelayFill::Samples));
        for augment in [Augment::Same, Augment::MsSame] {
            options.augment = Some(augment);
            assert!(data.accuracy(&options) >= 0.9, "{method}, {augment:?}");
            let saved = data.fit(&options).save().unwrap();
            let again = data.fit(Model::load(&saved).unwrap().settings());
            assert_eq!(again.save().unwrap(), saved, "{method} does not repeat");
        }
    }
}

#[test]
fn never_reads_past_the_window() {
    let scene = Scene::small();
    let data = scene.data();
    let spoiled = data.with_channels(|channels| {
        channels.iter_mut().for_each(|channel| channel[235..].fill(f64::NAN))
    });
    for &method in Method::ALL {
        let options = scene.options(method);
        let fitted_on = if method.reads_past_window() { &data } else { &spoiled };
        let found = fitted_on.fit(&options).predict(&spoiled.test[0].epoch).unwrap();
        assert_eq!(found, data.fit(&options).predict(&data.test[0].epoch).unwrap(), "{method}");
    }
}

#[test]
fn shows_its_filters_patterns_and_templates() {
    let scene = Scene::small();
    let data = scene.data();
    for &method in Method::ALL {
        let model = data.fit(&scene.options(method));
        let inspection = model.inspect(0).unwrap();
        let has_templates = !matches!(
            method,
            Method::Cca | Method::Oacca | Method::Cssft | Method::Msi | Method::Mec
        );
        assert_eq!(inspection.templates.len(), if has_templates { 5 } else { 0 }, "{method}");
        assert_eq!(
            inspection.patterns.len(),
            if has_templates { inspection.filters.len() } else { 0 },
            "{method}"
        );
        assert!(inspection.patterns.iter().all(|pattern| pattern.len() == 5));
        assert_eq!(model.inspect(5).unwrap_err().code(), ErrorCode::InvalidArgument);
    }
    // A filter passes its own pattern at a gain of exactly 1.
    let inspection = data.fit(&scene.options(Method::Trca)).inspect(1).unwrap();
    let gain = |(w, a): (&Vec<f64>, &Vec<f64>)| w.iter().zip(a).map(|(w, a)| w * a).sum();
    let gains: Vec<f64> = inspection.filters.iter().zip(&inspection.patterns).map(gain).collect();
    assert_close(&gains, &[1.0; 5], 1e-9, "gains");
}

#[test]
fn copes_with_useless_channels() {
    let scene = Scene::small();
    let data = scene.data();
    let changed = data.with_channels(|channels| {
        let samples = channels[0].len();
        channels.extend([channels[1].clone(), vec![0.0; samples], vec![187_500.02; samples]]);
    });
    assert_all_decode(&scene, &changed, 0.9);
}

#[test]
fn copes_with_an_average_reference_in_single_precision() {
    let mut scene = Scene::small();
    (scene.setup.channels, scene.window) = (8, 1.0);
    let data = scene.data().with_channels(|channels| {
        for sample in 0..channels[0].len() {
            let mean = channels.iter().map(|channel| channel[sample]).sum::<f64>() / 8.0;
            channels
                .iter_mut()
                .for_each(|channel| channel[sample] = f64::from((channel[sample] - mean) as f32));
        }
    });
    assert_all_decode(&scene, &data, 0.9);
}

#[test]
fn copes_with_unequal_numbers_of_trials() {
    let scene = Scene { blocks: 6, ..Scene::small() };
    let mut data = scene.data();
    data.calibration.retain(|trial| trial.block < trial.label + 2);
    assert_all_decode(&scene, &data, 0.9);
}

#[test]
fn adapts_to_slow_and_fast_amplifiers() {
    for (rate, harmonics) in [(125.0, 4), (200.0, 5), (512.0, 5), (1000.0, 5)] {
        let mut scene = Scene::small();
        scene.setup.sample_rate = rate;
        let data = scene.data();
        assert_all_decode(&scene, &data, 0.85);

        let settings = data.fit(&scene.options(Method::Cca)).settings().clone();
        assert_eq!(settings.harmonics, Some(harmonics));
        let Some(Bands::Edges(bands)) = settings.bands else {
            panic!("the edges are not reported")
        };
        assert!(bands.len() == 5 && bands.iter().all(|band| band.stop[1] < rate / 2.0));
    }
}

#[test]
fn works_with_one_channel_or_a_short_window() {
    let mut scene = Scene::small();
    scene.setup.response = 12.0;
    assert_all_decode(
        &scene,
        &scene.data().with_channels(|channels| *channels = vec![channels[2].clone()]),
        0.9,
    );
    scene.window = 0.2;
    assert_all_decode(&scene, &scene.data(), 0.5);
}

#[test]
fn works_with_one_target_except_for_tdca() {
    let scene = Scene { frequencies: vec![11.0], phases: vec![0.0], ..Scene::small() };
    let data = scene.data();
    let mut absent = scene.clone();
    absent.setup.response = 0.0;
    let rest = absent.data();
    for &method in Method::ALL.iter().filter(|&&method| method != Method::Tdca) {
        let model = data.fit(&scene.options(method));
        let score = |data: &Data| model.predict(&data.test[0].epoch).unwrap().scores[0];
        assert!(score(&data) > score(&rest), "{method}");
    }
    assert_eq!(
        data.try_fit(&scene.options(Method::Tdca)).unwrap_err().code(),
        ErrorCode::InvalidOption
    );
}

#[test]
fn tells_phases_of_one_frequency_apart_where_it_reads_phase() {
    let scene = Scene {
        frequencies: vec![9.0, 9.0, 13.0, 13.0],
        phases: vec![0.0, 1.6, 0.0, 1.6],
        ..Scene::small()
    };
    let data = scene.data();
    for method in
        [Method::Auto, Method::Ecca, Method::MsEcca, Method::Etrca, Method::ScEtrca, Method::Tdca]
    {
        assert!(data.accuracy(&scene.options(method)) >= 0.9, "{method}");
    }
    let cca = data.fit(&scene.options(Method::Cca));
    for trial in &data.test {
        assert_eq!(
            cca.predict(&trial.epoch).unwrap().label,
            trial.label / 2 * 2,
            "a tie goes to the lower index"
        );
    }
}

#[test]
fn the_notch_restores_what_strong_mains_ruins() {
    let scene =
        Scene { frequencies: vec![8.2, 10.0, 14.4], phases: vec![0.0; 3], ..Scene::small() };
    let data = scene.data().with_channels(|channels| {
        for (channel, gain) in channels.iter_mut().zip([900.0, 500.0, 700.0, 300.0, 800.0]) {
            let hum =
                (0..).map(|sample| gain * (std::f64::consts::TAU * f64::from(sample) / 5.0).sin());
            channel.iter_mut().zip(hum).for_each(|(value, hum)| *value += hum);
        }
    });
    let mut options = scene.options(Method::Cca);
    assert!(data.accuracy(&options) < 0.5);
    options.notch = Some(50.0);
    assert_eq!(data.accuracy(&options), 1.0);
}

#[test]
fn a_model_without_a_window_takes_each_epoch_whole() {
    let scene = Scene::small();
    let (epoch, mut options) = (scene.data().test.swap_remove(0).epoch, scene.options(Method::Cca));
    let fixed = Model::fit(&options, &[]).unwrap();
    options.window = None;
    let open = Model::fit(&options, &[]).unwrap();
    let cut = Epoch::new(
        epoch.channels().flat_map(|channel| &channel[..235]).copied().collect(),
        [5, 235],
    )
    .unwrap();
    assert_ne!(open.predict(&epoch).unwrap(), fixed.predict(&epoch).unwrap());
    assert_eq!(open.predict(&cut).unwrap(), fixed.predict(&epoch).unwrap());
}
