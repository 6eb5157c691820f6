//! Cross-validation.

use ssvep_wasm::{
    Error, ErrorCode, Evaluation, Method, Model, Options, Protocol, Trial, evaluate, itr, spectra,
};

use super::Scene;

fn run(options: &Options, trials: &[Trial], protocol: &Protocol) -> Evaluation {
    evaluate(options, trials, &[], protocol, &mut |_, _| Ok(())).unwrap()
}

#[test]
fn a_sweep_equals_fitting_each_fold_by_hand() {
    let scene = Scene::keypad();
    let trials = scene.data().calibration;
    let mut protocol = Protocol::default();
    (protocol.windows, protocol.calibration_blocks) = (vec![0.25, 0.4], vec![2, 3]);

    for method in [Method::Etrca, Method::Xtrca] {
        let sweep = run(&scene.options(method), &trials, &protocol).sweep;
        let settings: Vec<_> =
            sweep.iter().map(|outcome| (outcome.window, outcome.calibration_blocks)).collect();
        assert_eq!(settings, [(0.25, 2), (0.25, 3), (0.4, 2), (0.4, 3)]);
        for outcome in sweep {
            let options = Scene { window: outcome.window, ..scene.clone() }.options(method);
            let mut confusion = vec![vec![0; 12]; 12];
            for (block, reported) in outcome.blocks.iter().enumerate() {
                let of_block =
                    |block: usize| trials.iter().filter(move |trial| trial.block == block % 4);
                let calibration: Vec<Trial> = (1..=outcome.calibration_blocks)
                    .flat_map(|step| of_block(block + step))
                    .cloned()
                    .collect();
                let model = Model::fit(&options, &calibration).unwrap();
                let decoded: Vec<_> = of_block(block)
                    .map(|trial| (trial.label, model.predict(&trial.epoch).unwrap().label))
                    .collect();
                decoded.iter().for_each(|&(label, found)| confusion[label][found] += 1);
                assert_eq!(
                    reported.correct,
                    decoded.iter().filter(|(label, found)| label == found).count()
                );
                assert_eq!(reported.itr, itr(12, reported.accuracy, outcome.window + 0.5).unwrap());
            }
            assert_eq!(outcome.confusion, confusion);
            assert_eq!(
                outcome.pooled_itr,
                itr(12, outcome.accuracy, outcome.window + 0.5).unwrap()
            );
            assert_eq!(
                outcome.itr,
                outcome.blocks.iter().map(|block| block.itr).sum::<f64>() / 4.0
            );
        }
    }
}

#[test]
fn progress_can_cancel() {
    let (scene, mut heard) = (Scene::small(), Vec::new());
    let mut progress = |done, total| {
        heard.push((done, total));
        if done == 2 { Err(Error::cancelled()) } else { Ok(()) }
    };
    let (options, trials) = (scene.options(Method::Etrca), scene.data().calibration);
    let outcome = evaluate(&options, &trials, &[], &Protocol::default(), &mut progress);
    assert_eq!(outcome.unwrap_err().code(), ErrorCode::Cancelled);
    assert_eq!(heard, [(1, 4), (2, 4)]);
}

#[test]
fn nothing_leaks_from_the_test_block() {
    let mut scene = Scene::keypad();
    scene.setup.response = 0.0;
    let trials = scene.data().calibration;
    for method in [Method::Auto, Method::Etrca, Method::Tdca, Method::Oacca] {
        let accuracy = run(&scene.options(method), &trials, &Protocol::default()).overall.accuracy;
        assert!(accuracy < 0.25, "{method} got {accuracy} from noise");
    }
}

#[test]
fn no_calibration_blocks_means_a_model_without_calibration() {
    let scene = Scene::keypad();
    let (trials, mut protocol) = (scene.data().calibration, Protocol::default());
    let model = ssvep_wasm::Model::fit(&scene.options(Method::Auto), &[]).unwrap();
    let labels: Vec<_> =
        trials.iter().map(|trial| model.predict(&trial.epoch).unwrap().label).collect();
    protocol.calibration_blocks = vec![0];
    assert_eq!(run(&scene.options(Method::Auto), &trials, &protocol).sweep[0].predictions, labels);
}

#[test]
fn a_sinusoid_reads_as_its_amplitude() {
    let scene = Scene::small();
    let data = scene.data().with_channels(|channels| {
        *channels = vec![
            (0..250)
                .map(|j| 1e4 + 3.0 * (std::f64::consts::TAU * 20.0 * f64::from(j) / 250.0).sin())
                .collect();
            2
        ];
    });
    let found = spectra(&scene.options(Method::Auto), &data.calibration).unwrap();
    assert_eq!(found.frequencies[100], 20.0);
    assert!((found.amplitudes[0][100] - 3.0).abs() < 1e-6 && found.amplitudes[0][150] < 1e-6);
}
