//! JSON. serde_json would add a tenth to the download, for files of a few lists.

use crate::error::{Result, refusal};
use crate::recording::decimal;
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
        let mut parser = Parser { rest: text };
        parser.value(0).filter(|_| parser.rest.trim().is_empty()).ok_or_else(|| {
            let read = &text.as_bytes()[..text.len() - parser.rest.len()];
            let line = 1 + read.iter().filter(|&&byte| byte == b'\n').count();
            refusal!(DamagedFile, "line {line} is not valid JSON, or is nested too deeply; mend it")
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

struct Parser<'a> {
    rest: &'a str,
}

impl Parser<'_> {
    fn skip(&mut self, mark: char) -> Option<()> {
        self.rest = self.rest.trim_start();
        self.rest = self.rest.strip_prefix(mark)?;
        Some(())
    }

    fn value(&mut self, depth: usize) -> Option<Json> {
        if depth > limits::DEPTH {
            None
        } else if self.skip('[').is_some() {
            let mut items = Vec::new();
            while self.has_another(']', items.len())? {
                items.push(self.value(depth + 1)?);
            }
            Some(Json::List(items))
        } else if self.skip('{').is_some() {
            let mut entries = Vec::new();
            while self.has_another('}', entries.len())? {
                let name = self.text()?;
                self.skip(':')?;
                entries.push((name, self.value(depth + 1)?));
            }
            Some(Json::Object(entries))
        } else if self.rest.starts_with('"') {
            self.text().map(Json::Text)
        } else {
            let (word, rest) = self.rest.split_at(self.rest.find([',', ']', '}', '\n'])?);
            let value = match word.trim() {
                "true" | "false" | "null" => Json::Other,
                number => Json::Number(decimal::parse(number)?),
            };
            self.rest = rest;
            Some(value)
        }
    }

    /// Steps over the comma before an item, or over the `end`, which a comma may precede.
    fn has_another(&mut self, end: char, items: usize) -> Option<bool> {
        let is_separated = items == 0 || self.skip(',').is_some();
        if self.skip(end).is_some() { Some(false) } else { is_separated.then_some(true) }
    }

    fn text(&mut self) -> Option<String> {
        self.skip('"')?;
        let (mut letters, mut units) = (self.rest.chars(), Vec::new());
        loop {
            match letters.next().filter(|&letter| letter != '\n')? {
                '"' => break,
                '\\' => units.push(match letters.next()? {
                    'u' => (0..4).try_fold(0, |unit, _| {
                        Some(unit * 16 + letters.next()?.to_digit(16)? as u16)
                    })?,
                    'n' => 0x0a,
                    'r' => 0x0d,
                    't' => 0x09,
                    'b' => 0x08,
                    'f' => 0x0c,
                    other => u8::try_from(other).ok()?.into(),
                }),
                letter => units.extend_from_slice(letter.encode_utf16(&mut [0; 2])),
            }
        }
        self.rest = letters.as_str();
        Some(String::from_utf16_lossy(&units))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_replaced() {
        let json = Json::parse(r#"{"a": [1e2, null, {}], "b": "\"\u00d6\ud83d\ude00\n"}"#).unwrap();
        assert!(matches!(json.get("B"), Some(Json::Text(text)) if text == "\"Ö😀\n"));
        let Some(Json::List(items)) = json.get("a") else { panic!("a is a list") };
        assert!(matches!(items[..], [Json::Number(100.0), Json::Other, Json::Object(_)]));
    }

    #[test]
    fn what_is_not_json_is_refused() {
        let deep = "[".repeat(10_000);
        for text in ["{", "{\"a\" 1}", "{\"a\": [1 2]}", "{\"a\": x}", "{} {}", "{\"a", &deep] {
            assert!(Json::parse(text).is_err(), "{text}");
        }
    }
}
