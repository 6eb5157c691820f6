//! What is known about the columns of a table.

use crate::recording::channels::{Column, Role};
use crate::recording::format::Format;

pub struct Layout {
    pub format: Format,
    pub columns: Vec<Column>,
    /// The row of names, which may come again where files were joined.
    pub header: Vec<String>,
    pub stated_rate: Option<f64>,
    /// The rates of the boards that write such a table.
    pub board_rates: &'static [f64],
    /// The column of timestamps.
    pub clock: Option<usize>,
    pub marker_style: MarkerStyle,
}

/// How a program writes its events.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum MarkerStyle {
    /// A code may be repeated on every row of its trial.
    Held,
    /// Each field is an event of its own.
    Once,
    /// EmotivPRO numbers its markers in this column, and repeats one with a negative number where its
    /// interval ends.
    Intervals { numbers: usize },
    /// OpenViBE joins a row's events by colons, and their times likewise in this column.
    Lists { times: usize },
}

impl Layout {
    pub fn position(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.is_named(name))
    }

    /// Whether a column is one of those that describe EmotivPRO's numbered markers.
    pub fn is_numbered(&self, index: usize) -> bool {
        let names = ["MarkerIndex", "MarkerType", "MarkerValueInt"];
        self.columns.get(index).is_some_and(|column| names.iter().any(|name| column.is_named(name)))
    }

    pub fn having(&self, role: Role) -> impl Iterator<Item = usize> + Clone {
        (0..self.columns.len()).filter(move |&index| self.columns[index].role == role)
    }
}
