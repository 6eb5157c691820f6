//! Values crossing the boundary. Arguments arrive as `JsValue` and are checked here, because
//! wasm-bindgen's own conversions would coerce a wrong type silently.

use std::fmt::Display;

use js_sys::{Array, Float32Array, Float64Array, Object, Reflect, TypeError, Uint8Array};
use serde::Serialize;
use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{self, DeserializeOwned, DeserializeSeed, MapAccess};
use wasm_bindgen::prelude::*;

use crate::error::{Error, Result, ensure, refusal, suggest};
use crate::limits;

/// Thrown as `{ code, message, ...facts }`, which `www/lib` turns into an `SsvepError`.
impl From<Error> for JsValue {
    fn from(error: Error) -> Self {
        to_js(&error)
    }
}

/// A plain JavaScript value. Absent options become `undefined`.
pub fn to_js<T: Serialize + ?Sized>(value: &T) -> JsValue {
    // Serde writes a struct with flattened fields as a map.
    let serializer = serde_wasm_bindgen::Serializer::new().serialize_maps_as_objects(true);
    value.serialize(&serializer).expect_throw("results hold only plain data")
}

/// Reads any argument that serde can describe.
pub fn argument<T: DeserializeOwned>(value: &JsValue, name: &str) -> Result<T> {
    serde_wasm_bindgen::from_value(value.clone()).map_err(|error| misread(value, name, error))
}

fn misread(value: &JsValue, name: &str, error: serde_wasm_bindgen::Error) -> Error {
    if value.is_undefined() {
        return refusal!(InvalidArgument { option: name }, "{name} is required");
    }
    refusal!(InvalidArgument { option: name }, "{name}: {}", complaint(error))
}

/// serde-wasm-bindgen asks whatever should be a list for its iterator. A value that is no object
/// answers with the engine's own `TypeError`, whose words would mean nothing to the caller.
fn complaint(error: serde_wasm_bindgen::Error) -> String {
    let thrown = JsValue::from(error);
    if thrown.is_instance_of::<TypeError>() {
        return "expected a list, such as an array, but found a single value or none".into();
    }
    message_of(thrown)
}

/// Reads one property of the object called `owner`.
pub fn property(object: &JsValue, owner: &str, name: &str) -> Result<JsValue> {
    ensure!(
        object.is_object(),
        InvalidArgument { option: name },
        "{owner} must be an object with \"{name}\""
    );
    Reflect::get(object, &JsValue::from_str(name)).map_err(|error| {
        refusal!(InvalidArgument { option: name }, "{owner}.{name}: {}", message_of(error))
    })
}

/// Reads an options object, or `undefined` for none. With `#[serde(deny_unknown_fields)]`, a
/// misspelt name is refused with the nearest one.
pub fn options<T: DeserializeOwned>(value: &JsValue) -> Result<T> {
    T::deserialize(MapAccessDeserializer::new(Properties::of(value)?))
}

/// EEG samples that are still in JavaScript's memory, so that their size can be checked first.
pub enum Samples {
    Single(Float32Array),
    Double(Float64Array),
}

impl Samples {
    pub fn new(value: JsValue, name: &str) -> Result<Self> {
        let samples = (value.dyn_into().map(Self::Double))
            .or_else(|value| value.dyn_into().map(Self::Single))
            .map_err(|_| {
                refusal!(
                    InvalidArgument { option: name },
                    "{name} must be a Float32Array or a Float64Array; try Float64Array.from(values)"
                )
            })?;
        limits::values(&[samples.len()], name)?;
        Ok(samples)
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Single(array) => array.length() as usize,
            Self::Double(array) => array.length() as usize,
        }
    }

    /// Copies `count` samples from `start` on.
    pub fn read(&self, start: usize, count: usize) -> Vec<f64> {
        let (start, end) = (start as u32, (start + count) as u32);
        match self {
            // An array whose buffer was transferred is empty, and throws on any other access.
            _ if count == 0 => Vec::new(),
            Self::Single(array) => {
                array.subarray(start, end).to_vec().into_iter().map(f64::from).collect()
            }
            Self::Double(array) => array.subarray(start, end).to_vec(),
        }
    }
}

/// Copies a `Uint8Array` of at most `limit` bytes.
pub fn bytes(value: &JsValue, name: &str, limit: usize) -> Result<Vec<u8>> {
    let array: &Uint8Array = value.dyn_ref().ok_or_else(|| {
        refusal!(
            InvalidArgument { option: name },
            "{name} must be a Uint8Array; wrap a buffer with new Uint8Array(buffer)"
        )
    })?;
    limits::at_most(limit, array.length() as usize, "bytes")?;
    Ok(if array.length() == 0 { Vec::new() } else { array.to_vec() })
}

fn message_of(thrown: JsValue) -> String {
    thrown
        .dyn_ref::<js_sys::Error>()
        .map_or_else(|| "cannot be read".into(), |error| error.message().into())
}

/// Walks an object's own properties. serde-wasm-bindgen asks only for the names that it expects,
/// so it would neither notice a misspelt one nor say which one has the wrong type.
struct Properties<'a> {
    object: &'a JsValue,
    names: js_sys::ArrayIntoIter,
    current: (String, JsValue),
}

impl<'a> Properties<'a> {
    fn of(object: &'a JsValue) -> Result<Self> {
        let names = if object.is_undefined() {
            Array::new()
        } else {
            ensure!(
                object.is_object() && !object.is_array(),
                InvalidArgument,
                "options must be an object"
            );
            Object::keys(object.unchecked_ref::<Object>()).unchecked_into()
        };
        Ok(Self { object, names: names.into_iter(), current: Default::default() })
    }

    /// Moves to the next property whose value is not `undefined`.
    fn advance(&mut self) -> Result<Option<&str>> {
        for name in self.names.by_ref().filter_map(|name| name.as_string()) {
            let value = property(self.object, "options", &name)?;
            if !value.is_undefined() {
                self.current = (name, value);
                return Ok(Some(&self.current.0));
            }
        }
        Ok(None)
    }

    fn blame(&self, error: serde_wasm_bindgen::Error) -> Error {
        refusal!(
            InvalidOption { option: self.current.0 },
            "option \"{}\": {}",
            self.current.0,
            complaint(error)
        )
    }
}

impl<'de> MapAccess<'de> for Properties<'_> {
    type Error = Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        self.advance()?.map(|name| seed.deserialize(StrDeserializer::new(name))).transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        let value = serde_wasm_bindgen::Deserializer::from(self.current.1.clone());
        seed.deserialize(value).map_err(|error| self.blame(error))
    }
}

impl de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        refusal!(InvalidOption, "{message}")
    }

    fn unknown_field(name: &str, known: &'static [&'static str]) -> Self {
        refusal!(
            UnknownOption { option: name, choices: known },
            "there is no option \"{name}\"; {}",
            suggest(name, known)
        )
    }

    fn missing_field(name: &'static str) -> Self {
        refusal!(InvalidOption { option: name }, "option \"{name}\" is required")
    }
}
