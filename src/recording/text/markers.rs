//! The events in the rows of a table.

use super::layout::{Layout, MarkerStyle};
use super::numbers::{Notation, is_missing};
use super::records::{Record, unescape};
use crate::error::Result;
use crate::recording::channels::Role;
use crate::recording::events::{self, Event, label_of};
use crate::recording::limits::TextBudget;
use crate::recording::warnings::Warnings;

pub struct Markers<'a> {
    pub events: Vec<Event>,
    /// Whether the header names no column of events, so that fields beyond it are markers.
    pub are_beyond_header: bool,
    layout: &'a Layout,
    columns: Vec<EventColumn<'a>>,
    notation: Notation,
    budget: TextBudget,
}

#[derive(Default)]
struct EventColumn<'a> {
    index: usize,
    has_events: bool,
    in_last_row: &'a str,
    in_last_sample: &'a str,
}

impl EventColumn<'_> {
    fn at(index: usize) -> Self {
        Self { index, ..Self::default() }
    }
}

impl<'a> Markers<'a> {
    pub fn new(layout: &'a Layout, notation: Notation) -> Self {
        let columns: Vec<_> = layout.having(Role::Events).map(EventColumn::at).collect();
        Self {
            events: Vec::new(),
            are_beyond_header: columns.is_empty(),
            layout,
            columns,
            notation,
            budget: TextBudget::default(),
        }
    }

    /// Adds a row's events at `sample`, and tells whether it had any. A row without EEG may stand
    /// for an event alone, and then two like ones in a row are two events.
    pub fn read(&mut self, row: &Record<'a>, sample: usize, has_eeg: bool) -> Result<bool> {
        if self.are_beyond_header {
            let known = self.layout.columns.len() + self.columns.len();
            self.columns.extend((known..row.filled().len()).map(EventColumn::at));
        }
        let before = self.events.len();
        for place in 0..self.columns.len() {
            let (column, count) = (&mut self.columns[place], self.events.len());
            let field = row.field(column.index);
            let previous = if has_eeg { column.in_last_row } else { column.in_last_sample };
            column.in_last_row = field;
            if has_eeg {
                column.in_last_sample = field;
            }
            match self.layout.marker_style {
                MarkerStyle::Held | MarkerStyle::Intervals { .. } if field == previous => {}
                MarkerStyle::Intervals { numbers } if row.field(numbers).starts_with('-') => {}
                MarkerStyle::Lists { times } => {
                    let mut times = row.field(times).split(':');
                    for code in field.split(':') {
                        let delay = times.next().and_then(|time| self.samples_until(time, row));
                        self.add(code, (sample as f64 + delay.unwrap_or(0.0)).round() as usize)?;
                    }
                }
                _ => self.add(field, sample)?,
            }
            self.columns[place].has_events |= self.events.len() > count;
        }
        Ok(self.events.len() > before)
    }

    pub fn report(&self, warnings: &mut Warnings) {
        let used = self.columns.iter().filter(|column| column.has_events);
        let named = used.filter_map(|column| self.layout.columns.get(column.index));
        let names: Vec<_> = named.map(|column| column.name.as_str()).collect();
        events::warn_if_merged(&names, warnings);
    }

    fn samples_until(&self, time: &str, row: &Record) -> Option<f64> {
        let now = self.notation.parse(row.field(self.layout.clock?))?;
        Some((self.notation.parse(time)? - now) * self.layout.stated_rate?)
    }

    fn add(&mut self, field: &str, sample: usize) -> Result<()> {
        let label = match self.notation.parse(field) {
            _ if is_missing(field) => return Ok(()),
            Some(0.0) => return Ok(()),
            Some(code) if code.abs() < 1e15 => label_of(code),
            _ => unescape(field),
        };
        self.budget.spend(label.len())?;
        events::add(&mut self.events, sample, label)
    }
}
