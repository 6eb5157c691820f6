//! The `key=value` lines of a BrainVision header or marker file.

use std::str::FromStr;

use crate::error::{Error, Result, refusal};
use crate::recording::warnings::quoted;

pub struct Settings<'a>(pub &'a str);

impl<'a> Settings<'a> {
    /// The keys and values of one section.
    pub fn section(
        &self,
        name: &'static str,
    ) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        let title = |line: &'a str| Some(line.strip_prefix('[')?.split_once(']')?.0.trim());
        let is_start = move |line| title(line).is_some_and(|own| own.eq_ignore_ascii_case(name));
        (self.0.split(['\r', '\n']).map(str::trim))
            .skip_while(move |line| !is_start(line))
            .skip(1)
            .take_while(move |line| title(line).is_none())
            .filter(|line| !line.starts_with(';'))
            .filter_map(|line| line.split_once('='))
            .map(|(key, value)| (key.trim(), value.trim()))
    }

    pub fn get(&self, section: &'static str, key: &str) -> Option<&'a str> {
        let value = self.section(section).find(|(own, _)| own.eq_ignore_ascii_case(key))?.1;
        Some(value).filter(|value| !value.is_empty())
    }

    /// One of the settings that every file has.
    pub fn common(&self, key: &str) -> Option<&'a str> {
        self.get("Common Infos", key)
    }

    pub fn number<T: FromStr>(&self, section: &'static str, key: &str) -> Result<Option<T>> {
        let parse = |value: &str| value.parse().map_err(|_| unusable(key, value));
        self.get(section, key).map(parse).transpose()
    }
}

pub fn unusable(key: &str, value: &str) -> Error {
    let (key, value) = (quoted(key), quoted(value));
    refusal!(DamagedFile, "BrainVision's {key} is {value}, which cannot be read; export it again")
}

/// The fields of a channel or a marker, without end. A comma within one is written as `\1`.
pub fn fields(value: &str) -> impl Iterator<Item = String> {
    value.split(',').chain(std::iter::repeat("")).map(|field| field.trim().replace("\\1", ","))
}
