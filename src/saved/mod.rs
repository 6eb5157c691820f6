//! What is stored, in types of its own, so that the working types stay free to change.
//!
//! Format 2 is an [envelope] around CBOR, with fields and variants stored by name:
//!
//! - A field may be added if it is an `Option` or has `#[serde(default)]`. Earlier releases skip
//!   it, so their scores must not depend on it.
//! - Whatever changes the scores is a new variant, which earlier releases refuse.
//! - No name is changed or used again for something else.
//!
//! The files in `tests/fixtures/models` hold every release to that.

mod array;
mod auto;
mod cbor;
mod envelope;
mod format_1;
mod model;
mod selector;

pub use array::Array;
pub use auto::*;
pub use envelope::{MODEL, SELECTOR};
pub use model::*;
pub use selector::*;

use crate::error::Result;
use envelope::Content;

/// Reads a model of any format.
pub fn open_model(bytes: &[u8]) -> Result<Model<'static>> {
    match MODEL.open(bytes)? {
        Content::Format1(content) => format_1::model(content),
        Content::Format2(content) => cbor::read(content),
    }
    .ok_or_else(|| MODEL.inconsistent())
}

/// Reads a selector of any format.
pub fn open_selector(bytes: &[u8]) -> Result<Selector<'static>> {
    match SELECTOR.open(bytes)? {
        Content::Format1(content) => format_1::selector(content),
        Content::Format2(content) => cbor::read(content),
    }
    .ok_or_else(|| SELECTOR.inconsistent())
}
