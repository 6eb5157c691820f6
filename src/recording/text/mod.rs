//! Tables of text: the OpenBCI GUI's, BrainFlow's, muse-lsl's, and CSV or TSV in general.
//!
//! The first rows settle how the file is written ([`table`]) and what its columns hold
//! ([`layout`]). Then one pass reads every row ([`rows`]).

mod devices;
mod encoding;
mod header;
mod layout;
mod markers;
mod numbers;
mod rate;
mod records;
mod rows;
mod table;
mod tally;

pub(super) use encoding::{decode, decode_label};

use super::channels::{self, Role};
use super::continuous::Draft;
use super::events;
use super::hints::Hints;
use super::warnings::{Warnings, quoted, warning};
use crate::error::Result;
use layout::Layout;
use rate::Clock;
use table::Table;

pub(super) fn read(text: &str, hints: &Hints, warnings: &mut Warnings) -> Result<Draft> {
    let table = Table::survey(text, hints)?;
    let mut layout = Layout::of(&table, hints, warnings)?;
    let mut selected = channels::select(&mut layout.columns, hints)?;
    let mut body = rows::read(&table, &layout, &selected, warnings)?;

    // Only the whole of a column shows whether it is a flat channel or a line of rare triggers.
    let is_open = hints.pick.is_none() && hints.event_channel.is_none() && body.events.is_empty();
    if let (true, [_, .., last], Some(codes)) = (is_open, selected.as_slice(), body.signals.last())
        && layout.columns[*last].role == Role::Unknown
        && events::look_like_triggers(codes)
    {
        warning!(warnings, "{} was taken for triggers", quoted(&layout.columns[*last].name));
        events::add_triggers(&mut body.events, codes, 1.0)?;
        selected.pop();
    }

    let clock = Clock::of(body.stamps, layout.clock_unit())?;
    let columns = selected.iter().map(|&index| layout.columns[index].clone());
    Ok(Draft {
        format: layout.format,
        sample_rate: rate::settle(table.stated_rate(), &layout, clock.as_ref(), hints, warnings)?,
        signals: columns.zip(body.signals).collect(),
        events: body.events,
        gaps: clock.map(|clock| clock.gaps).unwrap_or_default(),
        omitted: channels::omitted(&layout.columns, &selected),
    })
}
