//! SSVEP brain-computer-interface decoding with the CCA and TRCA families.
//!
//! ```
//! use ssvep_wasm::simulation::{Session, Setup, benchmark_targets, simulate};
//! use ssvep_wasm::{Method, Model, Options};
//!
//! let trials = simulate(&Setup::default(), &Session::default())?;
//! let (calibration, test) = trials.split_at(200);
//!
//! let (frequencies, phases) = benchmark_targets();
//! let mut options = Options::new(Method::Etrca, 250.0, frequencies);
//! options.phases = Some(phases);
//!
//! let model = Model::fit(&options, calibration)?;
//! assert_eq!(model.predict(&test[0].epoch)?.label, test[0].label);
//! # Ok::<(), ssvep_wasm::Error>(())
//! ```

mod auto;
mod calibration;
mod checksum;
pub mod devices;
pub mod diagnostics;
mod epoch;
mod error;
mod evaluation;
mod facts;
mod latest;
pub mod limits;
mod linalg;
mod methods;
mod model;
mod options;
mod plan;
pub mod recording;
mod saved;
mod scoring;
mod selection;
mod signal;
pub mod simulation;
pub mod stimulus;
pub mod stream;
mod tuning;

/// Another path to some of [`diagnostics`].
#[doc(hidden)]
pub mod checks {
    pub use crate::diagnostics::{
        DisplayDelay, ResponseTest, TargetResponse, display_delay, test_response,
    };
}

// Public only for the tests in `tests/web.rs`.
#[cfg(target_arch = "wasm32")]
#[doc(hidden)]
pub mod bindings;

pub use epoch::{Epoch, Trial};
pub use error::{Error, ErrorCode, Result};
pub use evaluation::{
    BlockOutcome, Chance, Estimate, Evaluation, Outcome, PairedTest, Pairing, Protocol, Spectra,
    chance_level, evaluate, itr, mean_accuracy, mean_interval, paired_test, spectra,
};
pub use facts::Facts;
pub use methods::Method;
pub use model::{Inspection, Model, Prediction};
pub use options::Options;
pub use plan::{Augment, DelayFill, Fusion, Projection, Scaling};
pub use selection::{Decision, LearnedResponse, Policy, Selector, State};
pub use signal::{Band, Bands, Padding, samples_in};
pub use tuning::Tuning;
