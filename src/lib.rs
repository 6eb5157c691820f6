//! SSVEP brain-computer-interface decoding with the CCA and TRCA families.

mod epoch;
mod error;
pub mod limits;

#[cfg(target_arch = "wasm32")]
mod bindings;

pub use epoch::{Epoch, Trial};
pub use error::{Error, ErrorCode, Result};
