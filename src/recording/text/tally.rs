//! One warning for a thing that may happen on any number of lines.

use super::records::Record;
use crate::facts::note;
use crate::recording::warnings::{WarningCode, Warnings};

#[derive(Default)]
pub struct Tally {
    count: usize,
    first_line: Option<usize>,
}

impl Tally {
    pub fn note(&mut self, row: &Record) {
        self.count += 1;
        self.first_line.get_or_insert(row.line);
    }

    pub fn report(&self, code: WarningCode, what: &str, warnings: &mut Warnings) {
        let &Self { first_line: Some(line), count } = self else { return };
        let more = if count > 1 { format!(" and {} more", count - 1) } else { String::new() };
        note!(warnings.add(code, format_args!("line {line}{more}: {what}")), { line, count });
    }
}
