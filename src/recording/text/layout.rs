//! What each column of a table holds.

use super::numbers::{is_missing, is_number};
use super::table::{Table, is_time};
use super::{devices, header};
use crate::error::{Result, ensure};
use crate::recording::channels::{self, Column, Role};
use crate::recording::format::Format;
use crate::recording::hints::Hints;
use crate::recording::warnings::{Warnings, listed, quoted, warning};

pub struct Layout {
    pub format: Format,
    pub columns: Vec<Column>,
    /// The row of names, which may come again where files were joined.
    pub header: Vec<String>,
    /// The rates of the boards that write such a table.
    pub board_rates: &'static [f64],
    /// The column that numbers the packets, modulo 256.
    pub counter: Option<usize>,
    /// The column of timestamps.
    pub clock: Option<usize>,
}

impl Layout {
    pub fn of(table: &Table, hints: &Hints, warnings: &mut Warnings) -> Result<Self> {
        let header = header::find(table);
        let names = header.filter(|row| !header::only_numbers(row));
        let mut columns = match names {
            Some(row) => header::columns(table, row),
            None => (0..table.width).map(|index| Column::numbered("Column", index)).collect(),
        };
        let has_index = header.is_some_and(|row| row.field(0).is_empty());
        if has_index {
            columns[0].role = Role::Other;
        }
        if let (Some(row), None) = (header, names) {
            warning!(warnings, "line {} numbers the columns, and is not a sample", row.line);
        }
        if let Some(row) = header.and_then(|header| header::stray_row(table, header)) {
            warning!(
                warnings,
                "line {} is below the header but no sample, and was left out",
                row.line
            );
        }
        let mut layout = Self {
            format: Format::Csv,
            columns,
            header: header.iter().flat_map(|row| row.filled()).map(|&name| name.into()).collect(),
            board_rates: &[],
            counter: None,
            clock: None,
        };
        devices::recognise(&mut layout, table, names.is_some(), has_index.into(), hints)?;
        layout.judge_by_content(table, warnings)?;
        layout.leave_out_strangers(hints, warnings);
        match names {
            Some(_) => channels::keep_own_names(&layout.columns, hints, warnings),
            None => channels::name_from_hint(&mut layout.columns, hints)?,
        }
        layout.clock = layout.best_clock(table);
        Ok(layout)
    }

    pub fn clock_unit(&self) -> &str {
        self.clock.map_or("", |index| &self.columns[index].unit)
    }

    /// Where a name tells nothing, the values may: words are not EEG, and a clock only rises.
    fn judge_by_content(&mut self, table: &Table, warnings: &mut Warnings) -> Result<()> {
        let width = self.columns.len();
        let is_flat = self.header.is_empty() && width > 64 && width > 4 * table.head.len();
        ensure!(
            !is_flat && width <= crate::limits::CHANNELS,
            UnknownFormat,
            "the table has {width} columns and {} rows; if each row is a channel, transpose it",
            table.head.len()
        );
        let has_clock = self.columns.iter().any(|column| column.role == Role::Time);
        let first = usize::from(self.columns[0].role == Role::Other);
        for (index, column) in self.columns.iter_mut().enumerate() {
            let numbers = table.numbers(index);
            if column.role == Role::Eeg && table.head.iter().all(|row| is_missing(row.field(index)))
            {
                warning!(warnings, "{} is empty and was left out", quoted(&column.name));
                column.role = Role::Other;
            }
            if column.role != Role::Unknown {
                continue;
            }
            if table.mostly(index, is_time) || is_unix_time(&numbers) {
                column.role = Role::Time;
            } else if !table.mostly(index, is_number) {
                column.role = Role::Other;
            } else if index == first && width > 1 && !has_clock {
                let (role, what) = match () {
                    () if counts(&numbers) => (Role::Other, "a counter"),
                    () if rises(&numbers) => (Role::Time, "timestamps"),
                    () => continue,
                };
                warning!(warnings, "{} was taken for {what}", quoted(&column.name));
                column.role = role;
            }
        }
        Ok(())
    }

    /// Among columns that are named as electrodes, a few with other names are something else.
    fn leave_out_strangers(&mut self, hints: &Hints, warnings: &mut Warnings) {
        let count = |role| self.columns.iter().filter(|column| column.role == role).count();
        if !(1..count(Role::Eeg)).contains(&count(Role::Unknown)) {
            return;
        }
        let mut strangers = Vec::new();
        for column in self.columns.iter_mut().filter(|column| column.role == Role::Unknown) {
            let has_voltage = channels::microvolts_per(&column.unit).is_some();
            column.role = if has_voltage { Role::Eeg } else { Role::Other };
            strangers.extend((!has_voltage).then_some(column.name.as_str()));
        }
        if hints.pick.is_none() && !strangers.is_empty() {
            let names = listed(strangers);
            warning!(warnings, "left out as not EEG: {names}; the hint \"pick\" can include them");
        }
    }

    /// Numbers are finer than times of day, unless a spreadsheet has rounded them all to one.
    fn best_clock(&self, table: &Table) -> Option<usize> {
        let clocks =
            || (0..self.columns.len()).filter(|&index| self.columns[index].role == Role::Time);
        let moves = |&index: &usize| table.numbers(index).windows(2).any(|pair| pair[0] != pair[1]);
        let is_clock_text = |&index: &usize| table.mostly(index, is_time);
        clocks().find(moves).or_else(|| clocks().find(is_clock_text)).or_else(|| clocks().next())
    }
}

/// Fewer rows than this could rise by chance.
const ROWS_TO_JUDGE: usize = 12;

/// From 2001 on, in seconds or any finer unit, and hardly moving.
pub fn is_unix_time(values: &[f64]) -> bool {
    let near_first = |value: &f64| (value / values[0] - 1.0).abs() < 1e-4;
    !values.is_empty() && values[0] >= 1e9 && values.iter().all(near_first)
}

pub fn rises(values: &[f64]) -> bool {
    values.len() >= ROWS_TO_JUDGE && values.is_sorted() && values.first() < values.last()
}

fn counts(values: &[f64]) -> bool {
    let by_one = values.windows(2).filter(|pair| pair[1] - pair[0] == 1.0).count();
    values.len() >= ROWS_TO_JUDGE && by_one * 10 >= (values.len() - 1) * 9
}
