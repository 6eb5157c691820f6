//! Integration tests of the crate as native code uses it, in one binary so that they link once.
#![cfg(not(target_arch = "wasm32"))]

mod checks;
mod decoders;
mod devices;
mod headsets;
mod links;
mod mutations;
mod recording;
mod session;
mod stamps;
mod stream;
