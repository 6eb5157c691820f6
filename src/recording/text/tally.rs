//! One warning for a thing that may happen on any number of lines.

use super::records::Record;
use crate::recording::warnings::{Warnings, warning};

#[derive(Default)]
pub struct Tally {
    pub count: usize,
    first_line: Option<usize>,
}

impl Tally {
    pub fn note(&mut self, row: &Record) {
        self.count += 1;
        self.first_line.get_or_insert(row.line);
    }

    pub fn report(&self, what: &str, warnings: &mut Warnings) {
        match (self.first_line, self.count) {
            (None, _) => {}
            (Some(line), 1) => warning!(warnings, "line {line}: {what}"),
            (Some(line), count) => warning!(warnings, "line {line} and {} more: {what}", count - 1),
        }
    }
}
