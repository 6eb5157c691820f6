//! The crate's arithmetic as SIMD wasm in a real browser: `wasm-pack test --headless --chrome`.
#![cfg(target_arch = "wasm32")]

use ssvep_wasm::simulation::{Session, Setup, benchmark_targets, simulate};
use ssvep_wasm::{Epoch, ErrorCode, Method, Model, Options};
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_browser);

const _: () = assert!(cfg!(target_feature = "simd128"), "RUSTFLAGS hides .cargo/config.toml");

fn options(method: Method) -> Options {
    let (frequencies, phases) = benchmark_targets();
    let mut options = Options::new(method, 250.0, frequencies);
    (options.phases, options.window) = (Some(phases), Some(0.5));
    options
}

#[wasm_bindgen_test]
fn calibration_clearly_beats_plain_cca_on_forty_targets() {
    let trials = simulate(&Setup::default(), &Session::default()).unwrap();
    let (calibration, test) = trials.split_at(200);
    let [cca, etrca, auto] = [Method::Cca, Method::Etrca, Method::Auto].map(|method| {
        let model = Model::fit(&options(method), calibration).unwrap();
        test.iter()
            .filter(|trial| model.predict(&trial.epoch).unwrap().label == trial.label)
            .count()
    });
    assert!(cca <= 25 && etrca >= 32 && auto >= etrca, "{cca}, {etrca} and {auto} of 40");
}

#[wasm_bindgen_test]
fn a_model_saved_natively_opens_here() {
    let model = Model::load(include_bytes!("fixtures/models/format-1/tdca.model")).unwrap();
    assert_eq!((model.settings().method, model.channels()), (Method::Tdca, Some(2)));
}

#[wasm_bindgen_test]
fn sizes_that_overflow_32_bits_are_refused() {
    assert_eq!(
        Epoch::new(Vec::new(), [1 << 16, 1 << 16]).unwrap_err().code(),
        ErrorCode::LimitExceeded
    );
}
