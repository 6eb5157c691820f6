//! Tables of text: those of particular programs, and CSV or TSV in general.
//!
//! The first rows settle how the file is written ([`table`]) and what its columns hold
//! ([`roles`]). Then one pass reads every row ([`rows`]).

mod devices;
mod header;
mod layout;
mod markers;
mod numbers;
mod openbci_sd;
mod records;
mod roles;
mod rows;
mod table;
mod tally;
mod times;
mod transposed;

use super::draft::Draft;
use super::encoding::is_padding;
use super::hints::Hints;
use super::timeline::Timeline;
use super::timestamps::{Clock, RateSources};
use super::triggers::Triggers;
use super::warnings::{Warnings, warning};
use super::{channels, counter};
use crate::error::Result;
use table::Table;
use times::is_time;

pub(super) fn read(text: &str, hints: &Hints, warnings: &mut Warnings) -> Result<Draft> {
    let text = text.trim_end_matches(is_padding);
    if let Some(channels) = openbci_sd::recognise(text) {
        return openbci_sd::read(text, channels, hints, warnings);
    }
    let Some(turned) = transposed::turn(text)? else { return read_table(text, hints, warnings) };
    warning!(
        warnings,
        LayoutGuessed,
        "the table is far wider than long, so each row was taken for a channel"
    );
    read_table(&turned, hints, warnings)
        .map_err(|error| error.within(format_args!("with the table's rows and columns swapped")))
}

fn read_table(text: &str, hints: &Hints, warnings: &mut Warnings) -> Result<Draft> {
    let table = Table::survey(text, hints)?;
    let mut layout = roles::settle(&table, hints, warnings)?;
    let selected = channels::select(&mut layout.columns, hints)?;
    let body = rows::read(&table, &layout, &selected, warnings)?;

    // Times of day have been read as seconds.
    let unit_of =
        |index| if table.mostly(index, is_time) { "s" } else { &layout.columns[index].unit };
    let clock = Clock::of(body.stamps, layout.clock.map_or("", unit_of))?;
    let (stated, board_rates) = (layout.stated_rate, layout.board_rates);
    let sources = RateSources { stated, board_rates, clock: clock.as_ref() };
    let sample_rate = sources.settle(hints, warnings)?;
    let mut gaps = clock.map(|clock| clock.gaps).unwrap_or_default();
    gaps.extend(body.joins);
    let (length, triggers) = (body.signals[0].len(), Triggers::new(sample_rate, hints));
    let events = body.markers.into_events(length, triggers, warnings)?;
    for (index, counts) in &body.counters {
        gaps.extend(counter::gaps(&layout.columns[*index].name, counts, warnings));
    }
    let columns = selected.iter().map(|&index| layout.columns[index].clone());
    Ok(Draft {
        format: layout.format,
        sample_rate,
        signals: columns.zip(body.signals).collect(),
        events,
        gaps,
        omitted: channels::omitted(&layout.columns, &selected),
        timeline: Timeline::default(),
    })
}
