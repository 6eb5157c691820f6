//! JSON as a tree of bounded depth. It is parsed as JSON5, since Python writes `NaN` and people
//! leave commas at the ends of lists.

use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::error::{Result, refusal};
use crate::recording::limits;

pub enum Json {
    Number(f64),
    Text(String),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
    /// `true`, `false` or `null`.
    Other,
}

impl Json {
    pub fn parse(text: &str) -> Result<Self> {
        limits::at_most(limits::DESCRIPTION_BYTES, text.len(), "bytes of JSON")?;
        json5::from_str(text).map_err(|error| {
            let line = error.position().map_or(text.lines().count(), |at| at.line + 1);
            refusal!(
                DamagedFile { line },
                "line {line} is not valid JSON, or is nested too deeply; mend it"
            )
        })
    }

    pub fn entries(&self) -> &[(String, Self)] {
        if let Self::Object(entries) = self { entries } else { &[] }
    }

    /// The property of this name, in any letter case.
    pub fn get(&self, name: &str) -> Option<&Self> {
        self.entries()
            .iter()
            .find(|(key, _)| key.eq_ignore_ascii_case(name))
            .map(|(_, value)| value)
    }
}

impl<'de> Deserialize<'de> for Json {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        AtDepth(0).deserialize(deserializer)
    }
}

/// Reads a value that is inside so many others.
#[derive(Clone, Copy)]
struct AtDepth(usize);

impl<'de> DeserializeSeed<'de> for AtDepth {
    type Value = Json;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Json, D::Error> {
        if self.0 > limits::DEPTH {
            return Err(de::Error::custom("nested too deeply"));
        }
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for AtDepth {
    type Value = Json;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Json, E> {
        Ok(Json::Other)
    }

    fn visit_bool<E>(self, _: bool) -> Result<Json, E> {
        Ok(Json::Other)
    }

    fn visit_i64<E>(self, number: i64) -> Result<Json, E> {
        Ok(Json::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Json, E> {
        Ok(Json::Number(number as f64))
    }

    fn visit_u128<E>(self, number: u128) -> Result<Json, E> {
        Ok(Json::Number(number as f64))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Json, E> {
        Ok(Json::Number(number))
    }

    fn visit_str<E>(self, text: &str) -> Result<Json, E> {
        Ok(Json::Text(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Json, A::Error> {
        let items = std::iter::from_fn(|| list.next_element_seed(Self(self.0 + 1)).transpose());
        items.collect::<Result<_, _>>().map(Json::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Json, A::Error> {
        let mut entries = Vec::new();
        while let Some(name) = object.next_key()? {
            entries.push((name, object.next_value_seed(Self(self.0 + 1))?));
        }
        Ok(Json::Object(entries))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_python_and_people_write_is_read() {
        let json =
            Json::parse(r#"{"a": [1e2, null, NaN,], "b": "\"\u00d6\ud83d\ude00\n"}"#).unwrap();
        assert!(matches!(json.get("B"), Some(Json::Text(text)) if text == "\"Ö😀\n"));
        let Some(Json::List(items)) = json.get("a") else { panic!("a is a list") };
        assert!(matches!(items[..], [Json::Number(100.0), Json::Other, Json::Number(_)]));
    }

    #[test]
    fn what_is_not_json_is_refused() {
        let deep = "[".repeat(100_000);
        for text in ["{", "{\"a\" 1}", "{\"a\": [1 2]}", "{\"a\": x}", "{} {}", "{\"a", &deep] {
            assert!(Json::parse(text).is_err(), "{text}");
        }
    }
}
