//! Tables with one channel a row. They are written out again with one sample a row, so that names,
//! clocks and triggers are found as in any other table.

use super::numbers::is_number;
use super::records::{Records, Separator};
use super::table::find_separator;
use crate::error::{Result, ensure};
use crate::limits::CHANNELS;
use crate::recording::limits;

/// A table with no more columns than this has one sample a row, however few its rows.
const WIDEST_USUAL_TABLE: usize = 64;
/// Room for titles and comments.
const MOST_LINES: usize = CHANNELS + 100;

/// `None` unless the table is far wider than it is long.
pub fn turn(text: &str) -> Result<Option<String>> {
    let lines = text.split(['\r', '\n']).filter(|line| !line.trim().is_empty());
    let lines: Vec<_> = lines.take(MOST_LINES + 1).collect();
    if lines.len() > MOST_LINES || lines.iter().all(|line| line.len() < 2 * WIDEST_USUAL_TABLE) {
        return Ok(None);
    }
    let separator = find_separator(text);
    let width_of = |line: &str| width(line, separator);
    let width = lines.iter().map(|line| width_of(line)).max().unwrap_or_default();
    // Comments may stand anywhere, but titles only above the channels.
    let is_comment = |line: &&str| line.starts_with(['#', '%', '`']);
    let (comments, mut lines): (Vec<_>, Vec<_>) = lines.into_iter().partition(is_comment);
    lines.retain(|line| width_of(line) > 0);
    let (rows, titles): (Vec<&str>, Vec<&str>) =
        lines.iter().partition(|line| width_of(line) * 2 > width);
    let is_wide = !rows.is_empty() && width > WIDEST_USUAL_TABLE.max(4 * rows.len());
    let starts_with_numbers = || Records::fields(rows[0], separator).skip(1).take(8).all(is_number);
    if !is_wide || width <= CHANNELS && !starts_with_numbers() {
        return Ok(None);
    }
    let shortest = rows.iter().map(|row| width_of(row)).min().unwrap_or_default();
    ensure!(
        shortest == width && lines.ends_with(&rows),
        DamagedFile,
        "each row seems to be a channel, but not all have {width} fields; mend or delete the short ones"
    );

    let mut turned = String::new();
    turned.try_reserve(text.len() + 1).map_err(|_| limits::out_of_memory())?;
    turned.extend(comments.iter().chain(&titles).flat_map(|title| [title, "\n"]));
    let mut channels: Vec<_> = rows.iter().map(|row| Records::fields(row, separator)).collect();
    for _ in 0..width {
        for field in channels.iter_mut().filter_map(Iterator::next) {
            turned.extend([field, "\t"]);
        }
        turned.pop();
        turned.push('\n');
    }
    Ok(Some(turned))
}

/// The fields of a line, but for empty ones at its end.
fn width(line: &str, separator: Separator) -> usize {
    let fields = (1..).zip(Records::fields(line, separator));
    fields.filter(|(_, field)| !field.is_empty()).last().map_or(0, |(count, _)| count)
}
