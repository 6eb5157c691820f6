//! Results as JavaScript receives them. A binding returns `Ts<T>`, and tsify declares `T` to
//! TypeScript with its comments.

use js_sys::Float64Array;
use serde::Serialize;
use tsify::{Ts, Tsify};

use super::convert::to_js;

/// A plain JavaScript value that TypeScript knows as `T`.
pub fn typed<T: Tsify + Serialize>(value: &T) -> Ts<T> {
    Ts::new_unchecked(to_js(value))
}

/// A new array, which is the caller's to keep.
#[derive(Serialize, Tsify)]
#[tsify(type = "Float64Array<ArrayBuffer>")]
pub struct Floats(#[serde(with = "serde_wasm_bindgen::preserve")] Float64Array);

impl Floats {
    pub fn new(values: &[f64]) -> Self {
        Self(values.into())
    }

    /// Joins parts that each hold `size` values, without a copy of the whole in wasm memory.
    pub fn joined(parts: impl ExactSizeIterator<Item: AsRef<[f64]>>, size: usize) -> Self {
        let whole = Float64Array::new_with_length((parts.len() * size) as u32);
        for (index, part) in parts.enumerate() {
            let (start, end) = (index * size, (index + 1) * size);
            whole.subarray(start as u32, end as u32).copy_from(part.as_ref());
        }
        Self(whole)
    }
}

/// An array that the library returns, in row-major order of its shape.
#[derive(Serialize, Tsify)]
pub struct Shaped<Shape> {
    pub data: Floats,
    pub shape: Shape,
}
