//! The tables that particular programs write.

use super::layout::{Layout, MarkerStyle};
use super::numbers::is_number;
use super::table::Table;
use super::times::is_time;
use crate::error::{Result, ensure};
use crate::linalg::median;
use crate::recording::channels::{Column, Role, without_eeg_prefix};
use crate::recording::format::Format;
use crate::recording::hints::{Hints, is_rate};
use crate::recording::patterns::{are_whole, counts, is_steady, is_unix_time, mean_step, rises};
use crate::recording::warnings::{Warnings, warning};

/// A board's columns in BrainFlow. The markers follow the timestamps, and end the row.
struct Board {
    timestamps: usize,
    first_channel: usize,
    channels: usize,
    names: &'static [&'static str],
    counter: usize,
    rates: &'static [f64],
}

const CYTON: Board = Board {
    timestamps: 22,
    first_channel: 1,
    channels: 8,
    names: &[],
    counter: 0,
    rates: &[250.0],
};
const GANGLION: Board = Board { timestamps: 13, channels: 4, rates: &[200.0], ..CYTON };
/// The Daisy's table is as wide as the synthetic board's, at half the rate.
const DAISY_OR_SYNTHETIC: Board =
    Board { timestamps: 30, channels: 16, rates: &[125.0, 250.0], ..CYTON };
const UNICORN: Board = Board {
    timestamps: 17,
    first_channel: 0,
    names: &["Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8"],
    counter: 15,
    ..CYTON
};

/// Adds to `layout` what the names of its columns tell about its writer.
pub fn recognise_named(layout: &mut Layout, table: &Table, hints: &Hints) -> Result<()> {
    let has = |name: &str| layout.position(name).is_some();
    if has("Sample Index") && has("EXG Channel 0") || table.mentions("openbci") {
        openbci_gui(layout, table, true)?;
    } else if ["timestamps", "TP9", "AF7", "AF8", "TP10"].into_iter().all(has) {
        layout.format = Format::MuseLsl;
        layout.board_rates = &[256.0];
    } else if ["EEG 8", "Validation Indicator"].into_iter().all(has) {
        layout.board_rates = UNICORN.rates;
    } else if has("EEG.Counter") || has("MarkerValueInt") || has("INTERPOLATED") && has("COUNTER") {
        emotiv(layout, table);
    } else if let (true, Some(times)) = (has("Event Id"), layout.position("Event Date")) {
        // OpenViBE names its clock `Time:256Hz`.
        let rate = layout.columns.iter().find_map(|column| {
            let name = column.name.to_ascii_lowercase();
            name.strip_prefix("time:")?.strip_suffix("hz")?.parse().ok()
        });
        layout.stated_rate = rate.filter(|&rate| is_rate(rate)).or(layout.stated_rate);
        layout.marker_style = MarkerStyle::Lists { times };
    }
    apply_recorder_habits(layout, hints);
    Ok(())
}

/// Adds to `layout` what its shape and values tell about its writer, whose columns start at `first`.
pub fn recognise_unnamed(
    layout: &mut Layout,
    table: &Table,
    first: usize,
    hints: &Hints,
    warnings: &mut Warnings,
) -> Result<()> {
    if has_old_openbci_rows(table) || table.mentions("openbci") {
        openbci_gui(layout, table, false)?;
    } else if let Some(count) = enobio_channels(table).filter(|_| first == 0) {
        enobio(layout, count, hints, warnings);
    } else {
        brainflow(layout, table, first, hints)?;
        if layout.format == Format::Csv && first == 0 {
            unicorn_recorder(layout, table, warnings);
        }
    }
    apply_recorder_habits(layout, hints);
    Ok(())
}

/// The programs that have a format of their own write microvolts, and each marker once.
fn apply_recorder_habits(layout: &mut Layout, hints: &Hints) {
    if layout.format == Format::Csv {
        return;
    }
    layout.marker_style = MarkerStyle::Once;
    if hints.unit.is_none() {
        let lacks_unit = |column: &&mut Column| column.role == Role::Eeg && column.unit.is_empty();
        layout.columns.iter_mut().filter(lacks_unit).for_each(|column| column.unit = "uV".into());
    }
}

fn emotiv(layout: &mut Layout, table: &Table) {
    /// Longer names after `EEG.` are the headset's reports on itself.
    const LONGEST_ELECTRODE: usize = 5;
    for column in &mut layout.columns {
        let name = without_eeg_prefix(&column.name);
        if column.role == Role::Eeg && name.len() <= LONGEST_ELECTRODE {
            column.name = name.into();
        } else if column.is_eeg()
            || column.is_named("TIME_STAMP_s")
            || column.is_named("TIME_STAMP_ms")
        {
            // TestBench splits its clock into seconds and milliseconds.
            column.role = Role::Other;
        }
    }
    let rate = table.stated(&["sampling"]).filter(|&rate| is_rate(rate));
    layout.stated_rate = layout.stated_rate.or(rate);
    if let Some(numbers) = layout.position("MarkerIndex") {
        layout.marker_style = MarkerStyle::Intervals { numbers };
    }
}

/// EEG, three axes each of two motion sensors, the battery, a counter and a flag.
fn unicorn_recorder(layout: &mut Layout, table: &Table, warnings: &mut Warnings) {
    let is_flag = |value: &f64| *value == 0.0 || *value == 1.0;
    if (17..=19).contains(&table.width)
        && counts(&table.numbers(UNICORN.counter))
        && table.numbers(UNICORN.counter + 1).iter().all(is_flag)
    {
        layout.columns[UNICORN.channels..17]
            .iter_mut()
            .for_each(|column| column.role = Role::Other);
        layout.columns[UNICORN.counter].role = Role::Counter;
        // The time since the last row, and the triggers, may follow.
        for (index, column) in layout.columns.iter_mut().enumerate().skip(17) {
            let numbers = table.numbers(index);
            let is_last = index + 1 == table.width;
            column.role = if is_last && is_steady(&numbers) { Role::Events } else { Role::Other };
        }
        layout.board_rates = UNICORN.rates;
        warning!(
            warnings,
            LayoutGuessed,
            "the table was taken for a g.tec Unicorn's, with EEG in columns 1 to 8"
        );
    }
}

/// Neuroelectrics' `.easy`: whole nanovolts, perhaps three axes of motion and another sensor, a
/// marker, and Unix time in milliseconds.
fn enobio_channels(table: &Table) -> Option<usize> {
    /// In nanovolts. Less would be too quiet for an amplifier, so the unit must be another.
    const LEAST_STEP: f64 = 100.0;
    let width = table.width;
    let fits = |&count: &usize| matches!(width.checked_sub(count), Some(2 | 3 | 5 | 6));
    let count = [8, 20, 32].into_iter().find(fits)?;
    let stamps = table.numbers(width - 1);
    let is_enobio = is_unix_time(&stamps)
        && (1e12..4e12).contains(&stamps[0])
        && (0..width).all(|index| are_whole(&table.numbers(index)))
        && is_steady(&table.numbers(width - 2))
        && !counts(&table.numbers(0))
        && median(&mut (0..count).map(|index| mean_step(&table.numbers(index)))).upper > LEAST_STEP;
    is_enobio.then_some(count)
}

fn enobio(layout: &mut Layout, count: usize, hints: &Hints, warnings: &mut Warnings) {
    let unit = hints.unit.as_deref().unwrap_or("nV");
    let (eeg, others) = layout.columns.split_at_mut(count);
    eeg.iter_mut().for_each(|column| column.unit = unit.into());
    let roles = [Role::Time, Role::Events].into_iter().chain(std::iter::repeat(Role::Other));
    others.iter_mut().rev().zip(roles).for_each(|(column, role)| column.role = role);
    warning!(
        warnings,
        LayoutGuessed { hint: "unit" },
        "the table was taken for an Enobio's, with {count} channels in {unit}; the hint \"unit\" \
         sets another"
    );
}

/// A counter, the EEG, three more numbers and the time of day, even if the comments are gone.
fn has_old_openbci_rows(table: &Table) -> bool {
    let clock = (0..table.width).find(|&index| !table.mostly(index, is_number));
    clock.is_some_and(|clock| matches!(clock, 8 | 12 | 20) && table.mostly(clock, is_time))
        && holds_counter(&table.numbers(0))
}

fn holds_counter(values: &[f64]) -> bool {
    values.iter().all(|&value| value >= 0.0 && value.fract() == 0.0)
}

fn exg_channel(index: usize) -> Column {
    Column::named(&format!("EXG Channel {index}"), "")
}

fn openbci_gui(layout: &mut Layout, table: &Table, is_named: bool) -> Result<()> {
    layout.format = Format::OpenbciGui;
    let columns = &mut layout.columns;
    let unix_time = (0..columns.len()).find(|&index| is_unix_time(&table.numbers(index)));
    if !is_named {
        // The counter and the EEG, then three more numbers in the oldest files.
        let numbers =
            (0..columns.len()).take_while(|&index| table.mostly(index, is_number)).count();
        let stated = table.stated(&["number of channels"]).map(|count| count as usize);
        let count = stated.or([16, 8, 4].into_iter().find(|&count| count < numbers)).unwrap_or(1);
        ensure!(
            count < columns.len(),
            DamagedFile { line: table.head[0].line },
            "the header states {count} channels, but line {} has only {} fields",
            table.head[0].line,
            columns.len()
        );
        for (index, column) in columns.iter_mut().enumerate() {
            if (1..=count).contains(&index) {
                *column = exg_channel(index - 1);
            } else if Some(index) != unix_time && !table.mostly(index, is_time) {
                column.role = Role::Other;
            }
        }
    }
    // Version 5 has its markers after the timestamp too, but calls them "Other".
    let marker = unix_time.and_then(|index| columns.get_mut(index + 1));
    if let Some(column) = marker.filter(|column| column.role == Role::Other)
        && (!is_named || column.name.eq_ignore_ascii_case("other"))
    {
        column.role = Role::Events;
    }
    if !is_named {
        columns[0].role = Role::Counter;
    }
    layout.board_rates = match columns.iter().filter(|column| column.role == Role::Eeg).count() {
        4 => GANGLION.rates,
        8 => CYTON.rates,
        16 => DAISY_OR_SYNTHETIC.rates,
        _ => &[],
    };
    Ok(())
}

fn brainflow(layout: &mut Layout, table: &Table, first: usize, hints: &Hints) -> Result<()> {
    let columns = &mut layout.columns[first..];
    let (width, numbers) = (columns.len(), |index| table.numbers(first + index));
    let fits = |board: &Board| {
        // Releases before the marker column end the row with the timestamp.
        let stamps = numbers(board.timestamps);
        (board.timestamps + 1..=board.timestamps + 2).contains(&width)
            && (is_unix_time(&stamps) || rises(&stamps) && holds_counter(&numbers(board.counter)))
            && (0..width).all(|index| !table.mostly(first + index, is_time))
    };
    let Some(board) = [CYTON, DAISY_OR_SYNTHETIC, UNICORN, GANGLION].into_iter().find(fits) else {
        let is_unknown_board = width > 5 && is_unix_time(&numbers(width - 2));
        let names = Vec::from_iter(columns.iter().map(|column| &column.name));
        ensure!(
            !is_unknown_board || hints.pick.is_some(),
            MissingHint { hint: "pick", choices: names },
            "this looks like BrainFlow's table for an unknown board with {width} columns; name \
             those with EEG in the hint \"pick\", such as [\"Column 2\", \"Column 3\"]"
        );
        if is_unknown_board {
            layout.format = Format::Brainflow;
            columns[width - 2].role = Role::Time;
            columns[width - 1].role = Role::Events;
        }
        return Ok(());
    };
    for (index, column) in columns.iter_mut().enumerate() {
        match index.checked_sub(board.first_channel).filter(|&channel| channel < board.channels) {
            Some(channel) => {
                let named = board.names.get(channel).map(|name| Column::named(name, ""));
                *column = named.unwrap_or_else(|| exg_channel(channel));
            }
            None if index == board.counter => column.role = Role::Counter,
            None if index == board.timestamps => column.role = Role::Time,
            None if index > board.timestamps => column.role = Role::Events,
            None => column.role = Role::Other,
        }
    }
    // A Daisy's rows each join two packets, so its counter is always even.
    let counter = numbers(board.counter);
    let is_daisy = board.channels == 16 && counter.iter().all(|count| count % 2.0 == 0.0);
    layout.format = Format::Brainflow;
    layout.board_rates =
        if is_daisy && counter.len() > 1 { &board.rates[..1] } else { board.rates };
    Ok(())
}
