//! The only part of the crate that knows about JavaScript. It converts values and nothing more;
//! `www/lib` gives these calls their public names.

// Each wasm module needs only some of the conversions.
#[cfg_attr(not(all(feature = "decoder-bindings", feature = "reader-bindings")), allow(dead_code))]
mod convert;
#[cfg_attr(not(all(feature = "decoder-bindings", feature = "reader-bindings")), allow(dead_code))]
mod output;

#[cfg_attr(not(feature = "decoder-bindings"), allow(dead_code))]
mod arrays;
#[cfg(feature = "decoder-bindings")]
mod checks;
#[cfg(any(feature = "decoder-bindings", feature = "reader-bindings"))]
mod chunks;
#[cfg(feature = "reader-bindings")]
mod diagnostics;
#[cfg(feature = "decoder-bindings")]
mod evaluation;
#[cfg(feature = "reader-bindings")]
mod headsets;
#[cfg(feature = "decoder-bindings")]
pub mod model;
mod panic;
#[cfg(any(feature = "reader-bindings", feature = "mat73"))]
pub mod recording;
#[cfg(any(feature = "reader-bindings", feature = "mat73"))]
mod recording_output;
#[cfg(feature = "reader-bindings")]
mod recording_session;
#[cfg(feature = "decoder-bindings")]
pub mod selection;
#[cfg(feature = "decoder-bindings")]
mod simulation;
#[cfg(feature = "decoder-bindings")]
mod stimulus;
#[cfg(feature = "decoder-bindings")]
pub mod stream;
#[cfg(feature = "decoder-bindings")]
mod targets;
