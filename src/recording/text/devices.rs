//! The tables that particular programs write.

use super::layout::{Layout, is_unix_time, rises};
use super::numbers::is_number;
use super::table::{Table, is_time};
use crate::error::{Result, ensure};
use crate::recording::channels::{Column, Role};
use crate::recording::format::Format;
use crate::recording::hints::Hints;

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

/// Adds to `layout` what is known about its writer. The writer's columns start at `first`.
pub fn recognise(
    layout: &mut Layout,
    table: &Table,
    is_named: bool,
    first: usize,
    hints: &Hints,
) -> Result<()> {
    let has =
        |name: &str| layout.columns.iter().any(|column| column.name.eq_ignore_ascii_case(name));
    let is_openbci = if is_named {
        has("Sample Index") && has("EXG Channel 0")
    } else {
        has_old_openbci_rows(table)
    };
    if is_openbci || table.mentions("openbci") {
        openbci_gui(layout, table, is_named)?;
    } else if ["timestamps", "TP9", "AF7", "AF8", "TP10"].into_iter().all(has) {
        layout.format = Format::MuseLsl;
        layout.board_rates = &[256.0];
    } else if ["EEG 8", "Validation Indicator"].into_iter().all(has) {
        layout.board_rates = UNICORN.rates;
    } else if !is_named {
        brainflow(layout, table, first, hints)?;
    }
    if layout.format != Format::Csv && hints.unit.is_none() {
        let lacks_unit = |column: &&mut Column| column.role == Role::Eeg && column.unit.is_empty();
        layout.columns.iter_mut().filter(lacks_unit).for_each(|column| column.unit = "uV".into());
    }
    Ok(())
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
            DamagedFile,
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
    let names_counter = |column: &Column| column.name.eq_ignore_ascii_case("Sample Index");
    layout.counter = if is_named { columns.iter().position(names_counter) } else { Some(0) };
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
        ensure!(
            !is_unknown_board || hints.pick.is_some(),
            MissingHint,
            "this looks like BrainFlow's table for an unknown board with {width} columns; name \
             those with EEG in the hint \"pick\", such as [\"Column 2\", \"Column 3\"]"
        );
        if is_unknown_board {
            layout.format = Format::Brainflow;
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
    layout.counter = Some(first + board.counter);
    Ok(())
}
