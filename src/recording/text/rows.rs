//! The pass over every row of a table.

use super::layout::Layout;
use super::markers::Markers;
use super::numbers::{decimals, is_missing, is_number};
use super::records::Record;
use super::table::{COMMA, Table, is_value};
use super::tally::Tally;
use super::times::time_of_day;
use crate::error::{Error, Result, ensure, refusal};
use crate::recording::channels::Role;
use crate::recording::limits;
use crate::recording::warnings::WarningCode::{
    Damaged, Gaps, LayoutGuessed, MissingValues, Unused,
};
use crate::recording::warnings::{Warnings, quoted};

/// Rows at the end that may be something other than samples, such as a closing remark.
const FOOTER_ROWS: usize = 5;

pub struct Body<'a> {
    pub signals: Vec<Vec<f64>>,
    /// One for each sample if the table has a clock, with NaN where it cannot be read.
    pub stamps: Vec<f64>,
    pub markers: Markers<'a>,
    /// The samples before which another file starts.
    pub joins: Vec<usize>,
    /// Each packet counter's column and values.
    pub counters: Vec<(usize, Vec<f64>)>,
}

struct Reader<'a> {
    table: &'a Table<'a>,
    layout: &'a Layout,
    selected: &'a [usize],
    /// The columns of EEG, picked or not. A row with nothing in them is no sample.
    sampled: Vec<usize>,
    starts_with_value: bool,
    values: Vec<f64>,
    body: Body<'a>,
    long_rows: Tally,
    holes: Tally,
}

pub fn read<'a>(
    table: &'a Table<'a>,
    layout: &'a Layout,
    selected: &'a [usize],
    warnings: &mut Warnings,
) -> Result<Body<'a>> {
    let mut reader = Reader::new(table, layout, selected);
    let (mut repeated_headers, mut footer) = (Tally::default(), Tally::default());
    // A row that is no sample is an error only if samples follow it.
    let (mut fault, mut strays): (Option<Error>, usize) = (None, 0);
    for row in table.rows_and_comments() {
        if !row.is_comment() {
            row.check_size()?;
        }
        if reader.starts_file(&row) {
            if reader.join()? {
                repeated_headers.note(&row);
            }
            // What came before were the last words of one file, or the titles of the next.
            (fault, strays) = (None, 0);
        } else if row.is_comment() || reader.is_below_header(&row) {
            continue;
        } else if let Err(error) = reader.parse(&row) {
            let is_remark =
                reader.has_caption(&row) || !row.fields.iter().any(|field| is_number(field));
            let is_title = reader.is_title(&row);
            let may_end_file = row.is_unfinished || is_title || is_remark || reader.is_short(&row);
            let error = fault.take().unwrap_or(error);
            strays += 1;
            if !is_title {
                footer.note(&row);
            }
            if !may_end_file || strays > FOOTER_ROWS + table.preamble.len() {
                return Err(error);
            }
            fault = Some(error);
        } else if let Some(error) = fault {
            return Err(error);
        } else if reader.is_cut_in_last_field(&row) {
            footer.note(&row);
        } else {
            reader.keep(&row)?;
        }
    }
    if let Some(error) = fault.filter(|_| reader.length() == 0) {
        return Err(error);
    }
    repeated_headers.report(Gaps, "the header comes again, as if recordings were joined", warnings);
    footer.report(
        Damaged,
        "the file ends with a row that is cut off or no sample; it was left out",
        warnings,
    );
    reader.holes.report(MissingValues, "a value is missing", warnings);
    let (code, surplus) = match reader.body.markers.are_beyond_header {
        true => (LayoutGuessed, "fields beyond the header were read as markers"),
        false => (Unused, "fields beyond the header were left out"),
    };
    reader.long_rows.report(code, surplus, warnings);
    Ok(reader.body)
}

impl<'a> Reader<'a> {
    fn new(table: &'a Table<'a>, layout: &'a Layout, selected: &'a [usize]) -> Self {
        Self {
            table,
            layout,
            selected,
            sampled: (layout.having(Role::Eeg).chain(layout.having(Role::Unknown)))
                .chain(selected.iter().copied())
                .collect(),
            starts_with_value: table.mostly(0, is_value) && layout.columns[0].role != Role::Events,
            values: Vec::new(),
            body: Body {
                signals: vec![Vec::new(); selected.len()],
                counters: layout.having(Role::Counter).map(|index| (index, Vec::new())).collect(),
                stamps: Vec::new(),
                markers: Markers::new(layout, table.notation),
                joins: Vec::new(),
            },
            long_rows: Tally::default(),
            holes: Tally::default(),
        }
    }

    fn length(&self) -> usize {
        self.body.signals[0].len()
    }

    /// Whether a row is the header again or, in a file without one, the comment that it starts with.
    fn starts_file(&self, row: &Record) -> bool {
        match self.table.preamble.first().filter(|_| self.layout.header.is_empty()) {
            Some(title) => {
                title.text.contains(char::is_alphabetic) && row.filled() == title.filled()
            }
            None => {
                let (fields, header) = (row.filled(), &self.layout.header);
                fields.len() == header.len()
                    && fields.iter().zip(header).all(|(a, b)| a.eq_ignore_ascii_case(b))
            }
        }
    }

    /// Notes that another file starts here, and tells whether that is news.
    fn join(&mut self) -> Result<bool> {
        let sample = self.length();
        let is_new = self.body.joins.last() != Some(&sample);
        if is_new {
            limits::push(&mut self.body.joins, sample)?;
            self.body.markers.restart();
        }
        Ok(is_new)
    }

    /// Whether a row starts as one above the header does, though what it states may differ.
    fn is_title(&self, row: &Record) -> bool {
        let key = |row: &Record| row.field(0).split([':', '=']).next().map(str::to_owned);
        self.table.preamble.iter().any(|title| key(title) == key(row))
    }

    /// Whether a joined file repeats a row from above the samples, such as that of the units.
    fn is_below_header(&self, row: &Record) -> bool {
        self.body.joins.last() == Some(&self.length())
            && self.table.preamble.iter().any(|other| other.filled() == row.filled())
    }

    fn usual_width(&self) -> usize {
        self.table.width.min(self.layout.columns.len())
    }

    /// A row may lack its markers, provided that it does not end in what could be one.
    fn is_short(&self, row: &Record) -> bool {
        let length = row.fields.len();
        let absent = self.layout.columns.get(length..self.usual_width()).unwrap_or_default();
        let lacks_only_markers = absent.iter().all(|column| column.role == Role::Events)
            && decimals(row.field(length - 1)) > 0
            && !row.is_unfinished;
        !(absent.is_empty() || lacks_only_markers)
            || self.selected.iter().any(|&index| index >= length)
    }

    /// Whether a row starts with a word such as "Total" where the others have a number.
    fn has_caption(&self, row: &Record) -> bool {
        let first = row.field(0);
        self.starts_with_value
            && !first.bytes().any(|byte| byte.is_ascii_digit())
            && !is_missing(first)
            && !is_number(first)
    }

    /// Reads the row's EEG into `values`.
    fn parse(&mut self, row: &Record) -> Result<()> {
        let (line, width) = (row.line, self.layout.columns.len());
        ensure!(
            !self.is_short(row),
            DamagedFile { line },
            "line {line} has {} fields where {width} are expected; mend or delete that line",
            row.fields.len()
        );
        ensure!(
            !self.is_shifted(row),
            DamagedFile { line },
            "line {line} has {} fields where {width} are expected, so it is unclear which is \
             which; name every column, and with decimal commas separate fields by semicolons",
            row.filled().len()
        );
        if self.has_caption(row) {
            return Err(self.not_a_number(row, 0));
        }
        self.values.clear();
        for &index in self.selected {
            let field = row.field(index);
            let value = self.table.notation.parse(field).or(is_missing(field).then_some(f64::NAN));
            self.values.push(value.ok_or_else(|| self.not_a_number(row, index))?);
        }
        Ok(())
    }

    fn not_a_number(&self, row: &Record, index: usize) -> Error {
        let (line, field, name) = (row.line, row.field(index), &self.layout.columns[index].name);
        let (column, text) = (quoted(name), quoted(field));
        if is_number(field) {
            return refusal!(
                MissingHint { hint: "decimal", line, channels: [name], text: field },
                "line {line}, column {column}: the mark in {text} could be decimal or for \
                 thousands; mend it, or give the hint \"decimal\""
            );
        }
        refusal!(
            DamagedFile { line, channels: [name], text: field },
            "line {line}, column {column}: {text} is not a number; mend or empty it"
        )
    }

    /// Whether a long row has values in the wrong columns, rather than markers after the last.
    fn is_shifted(&self, row: &Record) -> bool {
        let width = self.layout.columns.len();
        let Some(surplus @ [_, ..]) = row.filled().get(width..) else { return false };
        let is_fraction = |field: &&str| {
            self.table.notation.parse(field).is_some_and(|value| value.fract().abs() > 0.0)
        };
        let has_split_decimals = self.table.separator == COMMA
            && !row.text.contains('.')
            && (surplus.len() > 1 || self.table.width > width);
        let ends_with_events = self.layout.columns[width - 1].role == Role::Events;
        has_split_decimals
            || if ends_with_events {
                is_fraction(&row.field(width - 1))
            } else {
                surplus.iter().any(is_fraction)
            }
    }

    /// A last line without its end is whole, unless its last field is shorter than all the others.
    fn is_cut_in_last_field(&self, row: &Record) -> bool {
        let last = row.fields.len() - 1;
        if !row.is_unfinished || last >= self.usual_width() {
            return false;
        }
        let others = self.table.head.iter().filter(|other| !other.is_unfinished);
        let (field, fields) = (row.field(last), others.map(|other| other.field(last)));
        let size = if self.layout.columns[last].role == Role::Time { str::len } else { decimals };
        let usual = fields.clone().next().map_or(0, size);
        let is_fixed =
            fields.clone().count() >= 8 && fields.clone().all(|other| size(other) == usual);
        field.is_empty() || is_fixed && size(field) < usual && !is_missing(field)
    }

    fn keep(&mut self, row: &Record<'a>) -> Result<()> {
        if row.filled().len() > self.layout.columns.len() {
            self.long_rows.note(row);
        }
        let is_blank = self.sampled.iter().all(|&index| row.field(index).is_empty());
        let sample = self.length();
        let has_events = self.body.markers.read(row, sample, !is_blank)?;
        if is_blank && has_events {
            // Some programs give each event a row of its own.
            return Ok(());
        }
        limits::recording(self.selected.len(), self.length() + 1)?;
        for (signal, &value) in self.body.signals.iter_mut().zip(&self.values) {
            limits::push(signal, value)?;
        }
        if !self.values.iter().all(|value| value.is_finite()) {
            self.holes.note(row);
        }
        if let Some(field) = self.layout.clock.map(|index| row.field(index)) {
            let stamp = self.table.notation.parse(field).or_else(|| time_of_day(field));
            limits::push(&mut self.body.stamps, stamp.unwrap_or(f64::NAN))?;
        }
        for (index, counts) in &mut self.body.counters {
            limits::push(counts, self.table.notation.parse(row.field(*index)).unwrap_or(f64::NAN))?;
        }
        Ok(())
    }
}
