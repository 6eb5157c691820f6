//! The events in the rows of a table.

use super::layout::Layout;
use super::numbers::{Notation, is_missing};
use super::records::{Record, unescape};
use crate::error::Result;
use crate::recording::channels::Role;
use crate::recording::events::{self, Event, label_of};
use crate::recording::format::Format;
use crate::recording::limits::TextBudget;

pub struct Markers<'a> {
    pub events: Vec<Event>,
    /// Whether the header names no column of events, so that fields beyond it are markers.
    pub are_beyond_header: bool,
    header_width: usize,
    /// Each column of events, with its field in the row before.
    columns: Vec<(usize, &'a str)>,
    /// Recorders write a marker once. In other tables a code may be held for a whole trial.
    codes_are_held: bool,
    notation: Notation,
    budget: TextBudget,
}

impl<'a> Markers<'a> {
    pub fn new(layout: &Layout, notation: Notation) -> Self {
        let columns: Vec<_> = (layout.columns.iter().enumerate())
            .filter_map(|(index, column)| (column.role == Role::Events).then_some((index, "")))
            .collect();
        Self {
            events: Vec::new(),
            are_beyond_header: columns.is_empty(),
            header_width: layout.columns.len(),
            columns,
            codes_are_held: layout.format == Format::Csv,
            notation,
            budget: TextBudget::default(),
        }
    }

    /// Adds a row's events at `sample`, and tells whether it had any.
    pub fn read(&mut self, row: &Record<'a>, sample: usize) -> Result<bool> {
        if self.are_beyond_header {
            let known = self.header_width + self.columns.len();
            self.columns.extend((known..row.filled().len()).map(|index| (index, "")));
        }
        let before = self.events.len();
        for (index, previous) in &mut self.columns {
            let field = row.field(*index);
            let is_held = std::mem::replace(previous, field) == field && self.codes_are_held;
            if is_held || is_missing(field) {
                continue;
            }
            let label = match self.notation.parse(field) {
                Some(0.0) => continue,
                Some(code) if code.abs() < 1e15 => label_of(code),
                _ => unescape(field),
            };
            self.budget.spend(label.len())?;
            events::add(&mut self.events, sample, label)?;
        }
        Ok(self.events.len() > before)
    }
}
