//! Finding the row of names among the titles, comments and units above the samples.

use super::numbers::is_number;
use super::records::{Record, unescape};
use super::table::{Table, is_value};
use crate::recording::channels::{Column, Role, role_of};
use crate::recording::patterns::{are_whole, is_steady};
use crate::recording::units::{microvolts_per, seconds_per};

/// The row that names the columns, if there is one.
pub fn find<'a>(table: &'a Table) -> Option<&'a Record<'a>> {
    let fits = |row: &&Record| {
        let width = row.filled().len();
        if row.is_comment() {
            // NumPy writes its header as a comment.
            width == table.width && width > 1 && !row.text.contains(['=', ':'])
        } else {
            let is_setting = width == 2 && is_number(row.field(1)) && table.stated_rate().is_some();
            width * 2 > table.width && !is_setting
        }
    };
    let merit = |row: &&Record| {
        let names = row.filled().iter().filter(|name| !name.is_empty() && !is_unit(name));
        let known = names.clone().filter(|name| role_of(name) != Role::Unknown);
        let distinct = row.filled().windows(2).filter(|pair| pair[0] != pair[1]);
        names.take(table.width).count() + known.count() + distinct.count()
    };
    if let Some(row) = table.preamble.iter().find(|row| emotiv_names(row).is_some()) {
        return Some(row);
    }
    let candidates = table.preamble.iter().filter(fits);
    // A short header above long rows is a fault that reading the rows will name.
    let is_short_header = |row: &&Record| {
        let is_name = |name: &&str| role_of(name) == Role::Eeg && name.len() < 16;
        !row.is_comment() && row.fields.iter().any(is_name)
    };
    candidates.max_by_key(merit).or_else(|| table.preamble.last().filter(is_short_header))
}

/// Emotiv's TestBench lists the names among its settings: `sampling:128, labels:COUNTER AF3, …`.
pub fn emotiv_names<'a>(row: &Record<'a>) -> Option<impl Iterator<Item = &'a str> + use<'a>> {
    let (_, rest) = row.text.split_once("labels:").filter(|_| row.text.contains("sampling:"))?;
    Some(rest.split([',', ';', '\t', '"']).next()?.split_whitespace())
}

/// The columns that `header` names, with units from their names or from a row below.
pub fn columns(table: &Table, header: &Record) -> Vec<Column> {
    if let Some(names) = emotiv_names(header).map(Vec::from_iter).filter(|names| !names.is_empty())
    {
        return names.iter().map(|name| Column::named(name, "")).collect();
    }
    let below = table.preamble.iter().find(|row| row.line > header.line && !row.is_comment());
    let column = |(index, name): (usize, &&str)| {
        let name = unescape(name.trim_start_matches(['#', '%', ' ']));
        let (narrow, unit) = (narrowed(&name), below.map(|row| narrowed(row.field(index))));
        let (name, unit) = split_unit(&narrow)
            .unwrap_or_else(|| (&name, unit.as_deref().unwrap_or_default().trim_matches(BRACKETS)));
        if name.is_empty() { unnamed(index) } else { Column::named(name, unit) }
    };
    header.filled().iter().enumerate().map(column).collect()
}

/// Whether each row starts with a name or number of its own that the header has no name for, as R
/// writes tables. Otherwise, a field too many is a marker at the end.
pub fn lacks_row_names(table: &Table, columns: &[Column]) -> bool {
    let climbs = |values: &[f64]| values.len() > 2 && values.is_sorted_by(|a, b| a < b);
    let (first, last) = (table.numbers(0), table.numbers(columns.len()));
    let are_words = !table.mostly(0, is_value)
        && table.head.windows(2).all(|pair| pair[0].field(0) != pair[1].field(0));
    let could_name_them = matches!(columns[0].role, Role::Time | Role::Counter | Role::Other)
        && !climbs(&table.numbers(1))
        && is_steady(&last);
    table.width == columns.len() + 1
        && (are_words || climbs(&first) && are_whole(&first))
        && !could_name_them
}

/// A row with digits in it between the header and the first sample.
pub fn stray_row<'a>(table: &'a Table, header: &Record) -> Option<&'a Record<'a>> {
    let has_digits = |row: &Record| row.text.bytes().any(|byte| byte.is_ascii_digit());
    table.preamble.iter().find(|row| row.line > header.line && !row.is_comment() && has_digits(row))
}

/// The first column without a name is the index that pandas and R write.
fn unnamed(index: usize) -> Column {
    let role = if index == 0 { Role::Other } else { Role::Unknown };
    Column { role, ..Column::numbered("Column", index) }
}

/// Whether the header is only pandas' `0,1,2`, which names nothing.
pub fn only_numbers(header: &Record) -> bool {
    header.filled().iter().all(|name| name.is_empty() || is_number(name))
}

const BRACKETS: [char; 8] = ['(', ')', '[', ']', '{', '}', '<', '>'];

/// With the wide letters, blanks and brackets of Chinese and Japanese keyboards as ASCII.
fn narrowed(text: &str) -> String {
    let narrow = |letter| match letter {
        '！'..='～' => char::from((u32::from(letter) - 0xfee0) as u8),
        '【' | '〔' | '〈' | '《' | '「' => '[',
        '】' | '〕' | '〉' | '》' | '」' => ']',
        '\u{3000}' | '\u{a0}' => ' ',
        _ => letter,
    };
    text.chars().map(narrow).collect()
}

fn is_unit(text: &str) -> bool {
    let text = narrowed(text);
    let text = text.trim_matches(BRACKETS);
    microvolts_per(text).is_some() || seconds_per(text).is_some()
}

/// Splits `Oz (µV)`, `Oz [in mV]` or `time_ms`.
fn split_unit(name: &str) -> Option<(&str, &str)> {
    const SEPARATORS: [char; 3] = ['_', '/', ' '];
    let (name, unit) = match name.strip_suffix(BRACKETS).and_then(|name| name.rsplit_once(BRACKETS))
    {
        Some((name, unit)) if is_unit(unit) => (name, unit.trim()),
        Some((name, remark)) => (name, remark.rsplit(SEPARATORS).next()?),
        None => name.rsplit_once(SEPARATORS)?,
    };
    let name = name.trim_end_matches([' ', '/', ',']);
    let is_time = seconds_per(unit).is_some() && role_of(name) == Role::Time;
    (is_time || microvolts_per(unit).is_some() && !name.is_empty()).then_some((name, unit))
}
