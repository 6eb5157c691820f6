//! The only part of the crate that knows about JavaScript. It converts values and nothing more;
//! `www/lib` gives these calls their public names and types.

// Each wasm module needs only some of the conversions.
#[cfg_attr(not(all(feature = "decoder-bindings", feature = "reader-bindings")), allow(dead_code))]
mod convert;

#[cfg(feature = "decoder-bindings")]
mod arrays;
#[cfg(feature = "decoder-bindings")]
mod evaluation;
#[cfg(feature = "decoder-bindings")]
mod model;
mod panic;
#[cfg(feature = "reader-bindings")]
mod recording;
#[cfg(feature = "decoder-bindings")]
mod selection;
#[cfg(feature = "decoder-bindings")]
mod simulation;
#[cfg(feature = "decoder-bindings")]
mod stimulus;
#[cfg(feature = "decoder-bindings")]
mod stream;
