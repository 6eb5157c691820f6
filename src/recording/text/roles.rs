//! Settling what each column of a table holds: by its name, its writer, and then its values.

use super::layout::{Layout, MarkerStyle};
use super::numbers::{is_missing, is_number};
use super::records::Record;
use super::table::Table;
use super::times::is_time;
use super::{devices, header};
use crate::error::{Result, ensure};
use crate::recording::channels::{self, Column, Role};
use crate::recording::format::Format;
use crate::recording::hints::Hints;
use crate::recording::patterns::{are_codes, changes, is_steady, is_unix_time};
use crate::recording::units::microvolts_per;
use crate::recording::warnings::{Warnings, listed, quoted, warning};
use crate::recording::{guess, limits};

pub fn settle(table: &Table, hints: &Hints, warnings: &mut Warnings) -> Result<Layout> {
    let header = header::find(table);
    let names = header.filter(|row| !header::only_numbers(row));
    let mut layout = Layout {
        format: Format::Csv,
        columns: columns_of(table, names, warnings),
        header: header.iter().flat_map(|row| row.filled()).map(|&name| name.into()).collect(),
        stated_rate: table.stated_rate(),
        board_rates: &[],
        clock: None,
        marker_style: MarkerStyle::Held,
    };
    let has_index = header.is_some_and(|row| row.field(0).is_empty());
    if has_index {
        layout.columns[0].role = Role::Other;
    }
    if let (Some(row), None) = (header, names) {
        warning!(
            warnings,
            LayoutGuessed { line: row.line },
            "line {} numbers the columns, and is not a sample",
            row.line
        );
    }
    if let Some(row) = header.and_then(|header| header::stray_row(table, header)) {
        warning!(
            warnings,
            Unused { line: row.line },
            "line {} is below the header but no sample, and was left out",
            row.line
        );
    }
    ensure!(
        layout.columns.len() <= crate::limits::CHANNELS,
        UnknownFormat,
        "the table has {} columns; save one sample a row, or one channel a row",
        layout.columns.len()
    );
    if names.is_some() {
        devices::recognise_named(&mut layout, table, hints)?;
    } else {
        devices::recognise_unnamed(&mut layout, table, has_index.into(), hints, warnings)?;
    }
    judge_words(&mut layout, table, hints, warnings)?;
    // Only steady columns are judged as a whole, and one pass fetches them all.
    let unknown = layout.having(Role::Unknown);
    let steady: Vec<_> = unknown.filter(|&index| is_steady(&table.numbers(index))).collect();
    let wholes = table.whole_columns(&steady)?;
    let values = |index, count| match steady.binary_search(&index) {
        Ok(place) if count > guess::HEAD => Ok(wholes[place].clone()),
        _ => Ok(table.numbers(index)),
    };
    if names.is_some() {
        let scales = guess::roles(&mut layout.columns, &values, hints, warnings)?;
        leave_out_strangers(&mut layout, hints, warnings);
        scales.report(&layout.columns, hints, warnings);
        channels::keep_own_names(&layout.columns, hints, warnings);
    } else {
        guess::roles_and_names(&mut layout.columns, &values, hints, warnings)?;
    }
    check_surplus(&layout, table, hints)?;
    layout.clock = best_clock(&layout, table);
    Ok(layout)
}

fn columns_of(table: &Table, names: Option<&Record>, warnings: &mut Warnings) -> Vec<Column> {
    let Some(row) = names else {
        return (0..table.width).map(|index| Column::numbered("Column", index)).collect();
    };
    let mut columns = header::columns(table, row);
    if header::lacks_row_names(table, &columns) {
        warning!(
            warnings,
            LayoutGuessed,
            "the header is one name short, so the first column was taken for row names"
        );
        columns.insert(0, Column { role: Role::Other, ..Column::numbered("Column", 0) });
    }
    columns
}

/// Columns that are empty or hold words are not EEG, but the last one may hold labels.
fn judge_words(
    layout: &mut Layout,
    table: &Table,
    hints: &Hints,
    warnings: &mut Warnings,
) -> Result<()> {
    let lacks_events = hints.event_channel.is_none() && layout.having(Role::Events).count() == 0;
    let last = layout.columns.len() - 1;
    for (index, column) in layout.columns.iter_mut().enumerate() {
        if column.role == Role::Eeg && table.head.iter().all(|row| is_missing(row.field(index))) {
            warning!(
                warnings,
                ChannelsLeftOut { channels: [column.name.as_str()] },
                "{} is empty and was left out",
                quoted(&column.name)
            );
            column.role = Role::Other;
        } else if column.role == Role::Unknown && table.mostly(index, is_time) {
            column.role = Role::Time;
        } else if column.role == Role::Unknown && !table.mostly(index, is_number) {
            column.role = Role::Other;
            if index == last && lacks_events && are_codes(&as_codes(table, index)?) {
                warning!(
                    warnings,
                    LayoutGuessed { channels: [column.name.as_str()] },
                    "{} was taken for labels",
                    quoted(&column.name)
                );
                column.role = Role::Events;
            }
        }
    }
    Ok(())
}

/// Numbers that change where a column's text does, and are 0 where it has none.
fn as_codes(table: &Table, index: usize) -> Result<Vec<f64>> {
    let (mut codes, mut previous, mut code) = (Vec::new(), "", 0.0);
    for field in table.rows().map(|row| row.field(index)) {
        code += f64::from(std::mem::replace(&mut previous, field) != field);
        limits::push(&mut codes, if is_missing(field) { 0.0 } else { code })?;
    }
    Ok(codes)
}

/// Among columns that are named as electrodes, a few with other names are something else.
fn leave_out_strangers(layout: &mut Layout, hints: &Hints, warnings: &mut Warnings) {
    let count = |role| layout.having(role).count();
    if !(1..count(Role::Eeg)).contains(&count(Role::Unknown)) {
        return;
    }
    let mut strangers = Vec::new();
    for column in layout.columns.iter_mut().filter(|column| column.role == Role::Unknown) {
        let has_voltage = microvolts_per(&column.unit).is_some();
        column.role = if has_voltage { Role::Eeg } else { Role::Other };
        strangers.extend((!has_voltage).then_some(column.name.as_str()));
    }
    if hints.pick.is_none() && !strangers.is_empty() {
        let names = listed(&strangers);
        warning!(
            warnings,
            ChannelsLeftOut { hint: "pick", channels: strangers },
            "left out as not EEG: {names}; the hint \"pick\" can include them"
        );
    }
}

/// Fields beyond the header are read as markers, which cannot be right if they keep changing.
fn check_surplus(layout: &Layout, table: &Table, hints: &Hints) -> Result<()> {
    let width = layout.columns.len();
    let surplus = table.numbers(width);
    let has_events = hints.event_channel.is_some() || layout.having(Role::Events).count() > 0;
    ensure!(
        has_events || table.width != width + 1 || is_steady(&surplus) || surplus.len() < 12,
        DamagedFile { line: table.head[0].line },
        "line {} has {} fields but the header names {width}, so it is unclear which is which; \
         name every column",
        table.head[0].line,
        table.width
    );
    Ok(())
}

/// Unix times need no unit. Other numbers are finer than times of day, unless a spreadsheet has
/// rounded them all to one.
fn best_clock(layout: &Layout, table: &Table) -> Option<usize> {
    let clocks = layout.having(Role::Time);
    let moving = clocks.clone().filter(|&index| changes(&table.numbers(index)) > 0);
    let is_coarse = |index: usize| is_steady(&table.numbers(index));
    let first = moving.clone().next();
    let unix = moving.clone().find(|&index| is_unix_time(&table.numbers(index)));
    (first.filter(|&index| !is_coarse(index)).or(unix).or(first))
        .or_else(|| clocks.clone().find(|&index| table.mostly(index, is_time)))
        .or_else(|| clocks.clone().next())
}
