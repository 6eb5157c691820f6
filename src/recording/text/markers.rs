//! The events in the rows of a table. A column is judged as a whole, once every row has been read.

use super::layout::{Layout, MarkerStyle};
use super::numbers::{Notation, is_missing};
use super::records::{Record, unescape};
use crate::error::Result;
use crate::recording::channels::Role;
use crate::recording::events::{Event, label_of};
use crate::recording::limits::{self, TextBudget};
use crate::recording::triggers::{Line, Triggers};
use crate::recording::warnings::{Warnings, quoted, warning};

/// Numbers from here on lose digits, and so stay as they are written.
const LARGEST_CODE: f64 = 1e15;
/// The code of a blank field in a column where 0 is a code.
const BLANK: f64 = f64::NEG_INFINITY;

pub struct Markers<'a> {
    /// Whether the header names no column of events, so that fields beyond it are markers.
    pub are_beyond_header: bool,
    layout: &'a Layout,
    columns: Vec<EventColumn<'a>>,
    notation: Notation,
}

/// What a field of an event column holds.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Mark<'a> {
    Blank,
    Code(f64),
    Text(&'a str),
}

const ZERO: Mark = Mark::Code(0.0);

impl<'a> Mark<'a> {
    fn of(field: &'a str, notation: Notation) -> Self {
        match notation.parse(field) {
            _ if is_missing(field) => Self::Blank,
            Some(code) if code.abs() < LARGEST_CODE => Self::Code(code),
            _ => Self::Text(field),
        }
    }

    fn is_event(self) -> bool {
        self != Self::Blank && self != ZERO
    }
}

#[derive(Default)]
struct EventColumn<'a> {
    index: usize,
    /// Each event, and each return to a blank or to 0, with its sample.
    marks: Vec<(usize, Mark<'a>)>,
    /// The samples of EmotivPRO's markers that have a number but no value.
    unvalued: Vec<usize>,
    is_numbered: bool,
    has_rows_of_its_own: bool,
    in_last_row: Option<Mark<'a>>,
    in_last_sample: Option<Mark<'a>>,
}

impl EventColumn<'_> {
    fn at(index: usize) -> Self {
        Self { index, ..Self::default() }
    }

    /// Whether the column is blank at rest, so that 0 is a code like any other. What stands beside
    /// its other codes shows that, and failing those, what it starts with.
    fn rests_blank(&self) -> bool {
        let beside_events = |rest: Mark| {
            let pairs = self.marks.windows(2).map(|pair| (pair[0].1, pair[1].1));
            pairs.filter(|&(a, b)| a == rest && b.is_event() || a.is_event() && b == rest).count()
        };
        match (beside_events(Mark::Blank), beside_events(ZERO)) {
            (0, 0) => matches!(self.marks[..], [(_, Mark::Blank), ..]),
            (blanks, zeros) => blanks >= zeros,
        }
    }

    /// The column as a trigger line, if it has nothing but a code for each sample.
    fn line(&self, length: usize, rest: f64) -> Result<Option<Line>> {
        let has_text = self.marks.iter().any(|(_, mark)| matches!(mark, Mark::Text(_)));
        if has_text || self.has_rows_of_its_own {
            return Ok(None);
        }
        let code = |mark| if let Mark::Code(code) = mark { code } else { rest };
        let mut changes = self.marks.iter().map(|&(sample, mark)| (sample, code(mark)));
        Line::changing(&mut changes, length, rest).map(Some)
    }
}

impl<'a> Markers<'a> {
    pub fn new(layout: &'a Layout, notation: Notation) -> Self {
        let column = |index| EventColumn {
            is_numbered: layout.is_numbered(index),
            ..EventColumn::at(index)
        };
        let columns: Vec<_> = layout.having(Role::Events).map(column).collect();
        Self { are_beyond_header: columns.is_empty(), layout, columns, notation }
    }

    /// Notes a row's markers at `sample`, and tells whether it had any. A row without EEG may stand
    /// for an event alone, and then two like ones in a row are two events.
    pub fn read(&mut self, row: &Record<'a>, sample: usize, has_eeg: bool) -> Result<bool> {
        let (layout, notation) = (self.layout, self.notation);
        if self.are_beyond_header {
            let known = layout.columns.len() + self.columns.len();
            let started = |index| EventColumn {
                marks: Vec::from_iter((sample > 0).then_some((0, Mark::Blank))),
                ..EventColumn::at(index)
            };
            self.columns.extend((known..row.filled().len()).map(started));
        }
        let mut has_events = false;
        for column in &mut self.columns {
            let field = row.field(column.index);
            let mark = Mark::of(field, notation);
            let previous = if has_eeg { column.in_last_row } else { column.in_last_sample };
            column.in_last_row = Some(mark);
            if has_eeg {
                column.in_last_sample = Some(mark);
            }
            let is_new = previous != Some(mark);
            let is_noted = match layout.marker_style {
                MarkerStyle::Once => is_new || mark.is_event(),
                MarkerStyle::Lists { times } if mark != Mark::Blank => {
                    let mut times = row.field(times).split(':');
                    for code in field.split(':') {
                        let delay =
                            times.next().and_then(|time| delay(time, row, layout, notation));
                        let at = (sample as f64 + delay.unwrap_or(0.0)).round() as usize;
                        limits::at_most(2 * limits::ITEMS, column.marks.len(), "events")?;
                        limits::push(&mut column.marks, (at, Mark::of(code, notation)))?;
                    }
                    has_events |= mark.is_event();
                    false
                }
                MarkerStyle::Intervals { numbers } if column.is_numbered => {
                    match notation.parse(row.field(numbers)) {
                        Some(..0.0) => false,
                        Some(1.0..) if !mark.is_event() => {
                            limits::push(&mut column.unvalued, sample)?;
                            false
                        }
                        Some(1.0..) => true,
                        _ => is_new && mark.is_event(),
                    }
                }
                _ => is_new,
            };

            if is_noted {
                limits::push(&mut column.marks, (sample, mark))?;
                let is_event = mark.is_event() || mark == ZERO && previous == Some(Mark::Blank);
                column.has_rows_of_its_own |= is_event && !has_eeg;
                has_events |= is_event;
            }
        }
        Ok(has_events)
    }

    /// Where another file was joined on, a label that goes on being held starts another trial.
    pub fn restart(&mut self) {
        for column in &mut self.columns {
            (column.in_last_row, column.in_last_sample) = (None, None);
        }
    }

    /// The events among `length` samples.
    pub fn into_events(
        self,
        length: usize,
        mut triggers: Triggers<'a>,
        warnings: &mut Warnings,
    ) -> Result<Vec<Event>> {
        let mut budget = TextBudget::default();
        for column in &self.columns {
            let name = self.layout.columns.get(column.index).map_or("", |column| &column.name);
            let has = |mark| column.marks.iter().any(|&(_, other)| other == mark);
            let zero_is_code = has(ZERO) && column.rests_blank();
            if has(ZERO) && has(Mark::Blank) && !zero_is_code && !column.has_rows_of_its_own {
                warning!(
                    warnings,
                    EventsDoubtful { channels: [name] },
                    "{} has both empty fields and zeros, and neither was taken for an event",
                    quoted(name)
                );
            }
            let rest = if zero_is_code { BLANK } else { 0.0 };
            if self.layout.marker_style == MarkerStyle::Held
                && let Some(line) = column.line(length, rest)?
            {
                triggers.add_line(name, line, warnings)?;
                continue;
            }
            for &(sample, mark) in &column.marks {
                let label = match mark {
                    Mark::Code(code) if code != rest => label_of(code),
                    Mark::Text(text) => unescape(text),
                    _ => continue,
                };
                budget.spend(label.len())?;
                triggers.add(name, sample, label)?;
            }
            triggers.add_zeros(name, &column.unvalued, warnings)?;
        }
        Ok(triggers.into_events(warnings))
    }
}

/// The samples from a row's own time until `time`.
fn delay(time: &str, row: &Record, layout: &Layout, notation: Notation) -> Option<f64> {
    let now = notation.parse(row.field(layout.clock?))?;
    Some((notation.parse(time)? - now) * layout.stated_rate?)
}
