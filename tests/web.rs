//! The bindings, as SIMD wasm in a real browser: `wasm-pack test --headless --chrome`.
#![cfg(target_arch = "wasm32")]

use js_sys::{Float32Array, Float64Array, JSON, Reflect, Uint8Array};
use serde::Serialize;
use serde::de::DeserializeOwned;
use ssvep_wasm::bindings::model::{RawModel, methods};
use ssvep_wasm::bindings::recording::{read_epochs, write_epochs};
use ssvep_wasm::bindings::selection::RawSelector;
use ssvep_wasm::bindings::stream::RawStream;
use ssvep_wasm::simulation::{Session, Setup, benchmark_targets, simulate};
use ssvep_wasm::{Epoch, Error, ErrorCode, Method, Model, Options, Trial};
use wasm_bindgen::JsValue;
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_browser);

const _: () = assert!(cfg!(target_feature = "simd128"), "RUSTFLAGS hides .cargo/config.toml");

const FREQUENCIES: [f64; 4] = [9.0, 10.4, 12.2, 14.0];
const NONE: &JsValue = &JsValue::UNDEFINED;

fn to_js(value: &(impl Serialize + ?Sized)) -> JsValue {
    serde_wasm_bindgen::to_value(value).unwrap()
}

fn json(text: &str) -> JsValue {
    JSON::parse(text).unwrap()
}

fn with(object: JsValue, name: &str, value: impl Into<JsValue>) -> JsValue {
    Reflect::set(&object, &name.into(), &value.into()).unwrap();
    object
}

fn property<T: DeserializeOwned>(object: &JsValue, name: &str) -> T {
    serde_wasm_bindgen::from_value(Reflect::get(object, &name.into()).unwrap()).unwrap()
}

fn options(method: Method) -> JsValue {
    json(&format!(
        r#"{{ "method": "{method}", "sampleRate": 250, "frequencies": {FREQUENCIES:?}, "window": 1 }}"#
    ))
}

/// Clear responses, which every method should decode.
fn session(person: u32, seed: u32, blocks: usize) -> Vec<Trial> {
    let (mut setup, mut session) = (Setup::default(), Session::default());
    (setup.person, setup.seed, setup.noise, setup.channels) = (person, seed, 0.2, 6);
    (session.frequencies, session.blocks) = (Some(FREQUENCIES.into()), blocks);
    simulate(&setup, &session).unwrap()
}

fn array(data: &[f64], shape: &[usize]) -> JsValue {
    with(with(json("{}"), "data", Float64Array::from(data)), "shape", to_js(shape))
}

fn epoch_to_js(epoch: &Epoch) -> JsValue {
    array(epoch.data(), &epoch.shape())
}

fn trials_to_js(trials: &[Trial]) -> JsValue {
    let data: Vec<f64> = trials.iter().flat_map(|trial| trial.epoch.data()).copied().collect();
    let [channels, samples] = trials[0].epoch.shape();
    let (labels, blocks): (Vec<_>, Vec<_>) =
        trials.iter().map(|trial| (trial.label, trial.block)).unzip();
    let array = array(&data, &[trials.len(), channels, samples]);
    with(with(array, "labels", to_js(&labels)), "blocks", to_js(&blocks))
}

fn fit(method: Method) -> RawModel {
    let others: js_sys::Array = (1..=method.least_people() as u32)
        .map(|seed| trials_to_js(&session(0, 10 + seed, 3)))
        .collect();
    RawModel::fit(&options(method), &trials_to_js(&session(0, 0, 4)), &others)
        .unwrap_or_else(|error| panic!("{method}: {error}"))
}

fn predict(model: &RawModel, epoch: &Epoch) -> (usize, Vec<f64>) {
    let prediction = model.predict(&epoch_to_js(epoch)).unwrap().js_value();
    (property(&prediction, "label"), property(&prediction, "scores"))
}

fn decide(selector: &RawSelector, epoch: &Epoch) -> JsValue {
    selector.decide(&epoch_to_js(epoch), NONE).unwrap().js_value()
}

/// Checks the refusal as JavaScript catches it.
#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, code: &str, words: &str) {
    let thrown = JsValue::from(result.err().expect("it was accepted"));
    let message: String = property(&thrown, "message");
    assert_eq!(property::<String>(&thrown, "code"), code, "{message}");
    assert!(message.contains(words), "{message}");
}

#[wasm_bindgen_test]
fn every_method_is_listed() {
    let listed: Vec<Method> =
        methods().iter().map(|row| property(&row.js_value(), "name")).collect();
    assert_eq!(listed, Method::ALL);
}

#[wasm_bindgen_test]
fn every_method_decodes_and_scores_the_same_after_saving() {
    let test = session(0, 1, 2);
    for &method in Method::ALL {
        let model = fit(method);
        let loaded = RawModel::load(&model.save().unwrap()).unwrap();
        let mut right = 0;
        for trial in &test {
            let (label, scores) = predict(&model, &trial.epoch);
            assert_eq!(scores.len(), FREQUENCIES.len(), "{method}");
            assert_eq!(predict(&loaded, &trial.epoch), (label, scores), "{method}");
            right += usize::from(label == trial.label);
        }
        assert!(right >= 7, "{method} got {right} of 8");
    }
}

#[wasm_bindgen_test]
fn the_bindings_give_the_crates_own_scores() {
    let mut options = Options::new(Method::Etrca, 250.0, FREQUENCIES.into());
    options.window = Some(1.0);
    let model = Model::fit(&options, &session(0, 0, 4)).unwrap();
    let epoch = &session(0, 1, 1)[0].epoch;
    assert_eq!(predict(&fit(Method::Etrca), epoch).1, model.predict(epoch).unwrap().scores);
}

#[wasm_bindgen_test]
fn calibration_clearly_beats_plain_cca_on_forty_targets() {
    let trials = simulate(&Setup::default(), &Session::default()).unwrap();
    let (calibration, test) = trials.split_at(200);
    let (frequencies, phases) = benchmark_targets();
    let [cca, etrca, auto] = [Method::Cca, Method::Etrca, Method::Auto].map(|method| {
        let mut options = Options::new(method, 250.0, frequencies.clone());
        (options.phases, options.window) = (Some(phases.clone()), Some(0.5));
        let model = Model::fit(&options, calibration).unwrap();
        test.iter()
            .filter(|trial| model.predict(&trial.epoch).unwrap().label == trial.label)
            .count()
    });
    assert!(cca <= 25 && etrca >= 32 && auto >= etrca, "{cca}, {etrca} and {auto} of 40");
}

#[wasm_bindgen_test]
fn a_model_saved_natively_opens_here() {
    let saved = Uint8Array::from(&include_bytes!("fixtures/models/format-1/tdca.model")[..]);
    let model = RawModel::load(&saved).unwrap();
    assert_eq!(property::<Method>(&model.settings().js_value(), "method"), Method::Tdca);
    assert_eq!(model.channels(), Some(2));
}

#[wasm_bindgen_test]
fn bad_options_are_refused_by_name() {
    let fit =
        |name, value| RawModel::fit(&with(options(Method::Cca), name, json(value)), NONE, NONE);
    assert_refused(fit("harmonic", "3"), "unknown-option", "did you mean \"harmonics\"");
    assert_refused(fit("window", "\"long\""), "invalid-option", "\"window\"");
    assert_refused(fit("method", "\"trka\""), "invalid-option", "trka");
    assert_refused(fit("method", "\"etrca\""), "too-few-trials", "etrca");
}

#[wasm_bindgen_test]
fn bad_epochs_and_bytes_are_refused_and_the_model_goes_on() {
    let model = fit(Method::Etrca);
    let trial = &session(0, 1, 1)[0];
    let (data, [channels, samples]) = (trial.epoch.data(), trial.epoch.shape());
    let mut spoilt = data.to_vec();
    spoilt[100] = f64::NAN;
    let untyped = with(epoch_to_js(&trial.epoch), "data", to_js(data));
    assert_refused(model.predict(&untyped), "invalid-argument", "Float64Array");
    assert_refused(model.predict(&array(&spoilt, &[channels, samples])), "non-finite", "NaN");
    let fewer = array(&data[samples..], &[channels - 1, samples]);
    assert_refused(model.predict(&fewer), "shape-mismatch", "channels");

    let saved = model.save().unwrap();
    assert_refused(RawModel::load(&saved.slice(0, saved.length() / 2)), "damaged-model", "");
    assert_eq!(predict(&model, &trial.epoch).0, trial.label);
}

#[wasm_bindgen_test]
fn sizes_that_overflow_32_bits_are_refused() {
    assert_eq!(
        Epoch::new(Vec::new(), [1 << 16, 1 << 16]).unwrap_err().code(),
        ErrorCode::LimitExceeded
    );
}

#[wasm_bindgen_test]
fn a_selector_selects_a_response_and_not_rest_and_is_saved() {
    let trials = trials_to_js(&session(0, 0, 5));
    let selector = RawSelector::fit(&options(Method::Auto), &trials, NONE, NONE).unwrap();
    let loaded = RawSelector::load(&selector.save().unwrap()).unwrap();
    for trial in session(0, 1, 1) {
        let decision = decide(&selector, &trial.epoch);
        assert_eq!(property::<String>(&decision, "state"), "selected");
        assert_eq!(property::<usize>(&decision, "label"), trial.label);
        assert_eq!(
            property::<Vec<f64>>(&decide(&loaded, &trial.epoch), "scores"),
            property::<Vec<f64>>(&decision, "scores")
        );
    }

    let mut resting = Setup::default();
    (resting.seed, resting.noise, resting.response, resting.channels) = (2, 0.2, 0.0, 6);
    let rest = &simulate(&resting, &Session::default()).unwrap()[0].epoch;
    assert_eq!(property::<String>(&decide(&selector, rest), "state"), "none");
}

#[wasm_bindgen_test]
fn a_stream_cuts_an_epoch_once_it_has_arrived() {
    let mut stream = RawStream::new(&json(r#"{ "sampleRate": 250, "channels": 1 }"#)).unwrap();
    // Each sample's value is its number, and it arrives 4 ms after the one before.
    let push = |stream: &mut RawStream, chunks: std::ops::Range<u16>| {
        for first in chunks.map(|chunk| 10 * chunk) {
            let data: Vec<f32> = (first..first + 10).map(f32::from).collect();
            let chunk = json(&format!(
                r#"{{ "firstSample": {first}, "arrivalTime": {} }}"#,
                4 * (first + 9)
            ));
            stream.push(&with(chunk, "data", Float32Array::from(&data[..]))).unwrap();
        }
    };
    let (onset, seconds) = (JsValue::from(2000), JsValue::from(1));
    push(&mut stream, 0..60);
    assert!(stream.epoch(&onset, &seconds).unwrap().is_none());

    push(&mut stream, 60..100);
    let epoch = stream.epoch(&onset, &seconds).unwrap().unwrap().js_value();
    assert_eq!(property::<[usize; 2]>(&epoch, "shape"), [1, 250]);
    assert_eq!(property::<usize>(&epoch, "lost"), 0);
    for (value, expected) in property::<Vec<f64>>(&epoch, "data").into_iter().zip(500..) {
        assert!((value - f64::from(expected)).abs() < 0.1, "{value} is not {expected}");
    }
    assert_eq!(property::<u32>(&stream.statistics().js_value(), "received"), 1000);
    assert_refused(stream.epoch(&JsValue::from(-5000), &seconds), "samples-gone", "");
}

#[wasm_bindgen_test]
fn written_epochs_are_read_back() {
    let trials = with(trials_to_js(&session(0, 0, 2)), "sampleRate", 250);
    let trials = with(trials, "frequencies", to_js(&FREQUENCIES));
    let file = write_epochs(trials.clone()).unwrap();
    let read = read_epochs(file.into(), JsValue::UNDEFINED).unwrap().js_value();
    for name in ["data", "shape", "labels", "blocks", "frequencies"] {
        assert_eq!(
            property::<Vec<f64>>(&read, name),
            property::<Vec<f64>>(&trials, name),
            "{name}"
        );
    }
}
