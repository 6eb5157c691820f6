//! Text to rows of fields. CSV libraries split at one byte, whereas these files also use a comma
//! with a space (beside decimal commas) and runs of blanks.

use super::numbers::is_missing;
use crate::error::{Result, ensure};
use crate::recording::limits;

/// A quote that does not close within this many bytes is an ordinary character.
const LONGEST_QUOTED_FIELD: usize = 4096;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    Byte(u8),
    CommaSpace,
    Blanks,
}

impl Separator {
    fn starts(self, bytes: &[u8]) -> bool {
        match self {
            Self::Byte(separator) => bytes.first() == Some(&separator),
            Self::CommaSpace => matches!(bytes, [b','] | [b',', b' ' | b'\r' | b'\n', ..]),
            Self::Blanks => matches!(bytes, [b' ' | b'\t', ..]),
        }
    }

    fn ends_field(self, bytes: &[u8]) -> bool {
        matches!(bytes, [] | [b'\r' | b'\n', ..]) || self.starts(bytes)
    }
}

/// A row that is not empty.
#[derive(Debug, Clone)]
pub struct Record<'a> {
    /// Counted from 1, as editors do.
    pub line: usize,
    pub text: &'a str,
    /// Trimmed, and without their quotes. Never more than one beyond the limit on columns.
    pub fields: Vec<&'a str>,
    /// Whether the file stops in this row, without a line end.
    pub is_unfinished: bool,
}

impl<'a> Record<'a> {
    /// Empty if the row is too short.
    pub fn field(&self, index: usize) -> &'a str {
        self.fields.get(index).copied().unwrap_or_default()
    }

    /// The fields up to the last one that is not empty.
    pub fn filled(&self) -> &[&'a str] {
        let last = self.fields.iter().rposition(|field| !field.is_empty());
        &self.fields[..last.map_or(0, |last| last + 1)]
    }

    pub fn check_size(&self) -> Result<()> {
        ensure!(
            self.fields.len() <= limits::COLUMNS && self.text.len() <= limits::LINE_BYTES,
            LimitExceeded { line: self.line },
            "line {} is beyond the limit of {} columns or {} bytes; save one sample a row, \
             or one channel a row",
            self.line,
            limits::COLUMNS,
            limits::LINE_BYTES
        );
        Ok(())
    }

    pub fn is_comment(&self) -> bool {
        let first = self.field(0);
        first.starts_with(['%', '#', '`']) && !is_missing(first)
    }
}

#[derive(Debug, Clone)]
pub struct Records<'a> {
    rest: &'a str,
    line: usize,
    separator: Separator,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, separator: Separator) -> Self {
        Self { rest: text, line: 1, separator }
    }

    /// The fields of one line, however many.
    pub fn fields(line: &'a str, separator: Separator) -> impl Iterator<Item = &'a str> {
        let mut records = Some(Self::new(line, separator));
        std::iter::from_fn(move || {
            let field = records.as_mut()?.field();
            records.take_if(|records| !records.skip_separator());
            Some(field)
        })
    }

    /// Tells whether there was one, and so whether another field follows.
    fn skip_separator(&mut self) -> bool {
        let is_next = self.separator.starts(self.rest.as_bytes());
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    fn field(&mut self) -> &'a str {
        let skips_tabs = self.separator == Separator::Blanks;
        let is_blank = |letter| letter == ' ' || letter == '\t' && skips_tabs;
        self.rest = self.rest.trim_start_matches(is_blank);
        let field = self.quoted_field().unwrap_or_else(|| {
            let bytes = self.rest.as_bytes();
            let ends = |&at: &usize| {
                !bytes[at].is_ascii_digit() && self.separator.ends_field(&bytes[at..])
            };
            let end = (0..bytes.len()).find(ends);
            let field;
            (field, self.rest) = self.rest.split_at(end.unwrap_or(bytes.len()));
            field
        });
        field.trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}')
    }

    fn quoted_field(&mut self) -> Option<&'a str> {
        let inside = self.rest.strip_prefix('"')?;
        let mut bytes = inside.bytes().enumerate().take(LONGEST_QUOTED_FIELD).peekable();
        let end = loop {
            let (index, _) = bytes.find(|&(_, byte)| byte == b'"')?;
            if bytes.next_if(|&(_, byte)| byte == b'"').is_none() {
                break index;
            }
        };
        let (field, after) = (&inside[..end], &inside[end + 1..]);
        let ends_field = |rest: &&str| self.separator.ends_field(rest.as_bytes());
        self.rest = [after, after.trim_start_matches(' ')].into_iter().find(ends_field)?;
        self.line += field.bytes().filter(|&byte| byte == b'\n').count();
        Some(field)
    }

    fn record(&mut self) -> Record<'a> {
        let (line, start) = (self.line, self.rest);
        let mut fields = Vec::with_capacity(32);
        loop {
            let field = self.field();
            if fields.len() <= limits::COLUMNS {
                fields.push(field);
            }
            if !self.skip_separator() {
                break;
            }
        }
        let text = &start[..start.len() - self.rest.len()];
        Record { line, text, fields, is_unfinished: self.rest.is_empty() }
    }

    fn skip_line_ends(&mut self) {
        let ends = ["\r\r\n", "\r\n", "\n", "\r"];
        while let Some(rest) = ends.iter().find_map(|end| self.rest.strip_prefix(end)) {
            (self.rest, self.line) = (rest, self.line + 1);
        }
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Record<'a>;

    fn next(&mut self) -> Option<Record<'a>> {
        loop {
            self.skip_line_ends();
            if self.rest.is_empty() {
                return None;
            }
            let record = self.record();
            if !record.filled().is_empty() {
                return Some(record);
            }
        }
    }
}

/// A field as its writer meant it.
pub fn unescape(field: &str) -> String {
    field.replace("\"\"", "\"")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(text: &str, separator: Separator) -> Vec<(usize, Vec<&str>)> {
        Records::new(text, separator).map(|record| (record.line, record.fields)).collect()
    }

    #[test]
    fn quotes_hide_separators_and_line_ends() {
        let text = "a, \"b,\nc\" ,5\" disk\r\n\r,,\n\"open,1";
        let expected = [(1, vec!["a", "b,\nc", "5\" disk"]), (5, vec!["\"open", "1"])];
        assert_eq!(rows(text, Separator::Byte(b',')), expected);
    }

    #[test]
    fn a_comma_with_a_space_leaves_decimal_commas_whole() {
        assert_eq!(rows("0, -1,5, 2", Separator::CommaSpace), [(1, vec!["0", "-1,5", "2"])]);
    }
}
