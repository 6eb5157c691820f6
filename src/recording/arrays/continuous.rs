//! An array with two axes as a continuous recording, with the clock and the events that may be in
//! its rows or beside it.

use super::extract::Source;
use super::facts::Facts;
use super::variable::{Array, Variable};
use crate::error::Result;
use crate::recording::channels::{Column, Role, role_of};
use crate::recording::draft::{Columns, Draft};
use crate::recording::events::{self, label_of};
use crate::recording::format::Format;
use crate::recording::hints::{Axis, Hints};
use crate::recording::patterns::{are_codes, rises};
use crate::recording::timestamps::{Clock, RateSources};
use crate::recording::warnings::{Warnings, listed, quoted, warning};
use crate::recording::{guess, limits};

/// The names under which BioSig, BBCI and the BNCI data sets keep the positions and the codes of
/// their events.
const EVENT_LISTS: [(&str, &str); 4] =
    [("eventpos", "eventtyp"), ("pos", "typ"), ("pos", "y"), ("trial", "y")];

pub fn read(
    source: &Source,
    file: &Facts,
    format: Format,
    hints: &Hints,
    warnings: &mut Warnings,
) -> Result<Draft> {
    let (count, length) = (source.length(Axis::Channel), source.length(Axis::Sample));
    limits::recording(1, length)?;
    let mut columns = source.numbered_columns()?;
    let values = |index, most: usize| source.channel(index, most.min(length));
    guess::roles_and_names(&mut columns, &values, hints, warnings)?;

    let vectors: Vec<_> = file.vectors_of(length).take(limits::COLUMNS).collect();
    for (variable, array) in &vectors {
        let lacks_events = hints.event_channel.is_none()
            && columns.iter().all(|column| column.role != Role::Events);
        let role = role_beside(variable, array, lacks_events, warnings)?;
        columns.push(Column { role, ..Column::named(&variable.name, "") });
    }
    let read = |index: usize| match index.checked_sub(count) {
        Some(vector) => vectors[vector].1.values(),
        None => source.channel(index, length),
    };

    let stamps = columns.iter().position(|column| column.role == Role::Time).map(read);
    let clock = stamps.map(|stamps| Clock::of(stamps?, "")).transpose()?.flatten();
    let sources = RateSources { stated: None, board_rates: &[], clock: clock.as_ref() };
    let rate = sources.settle(hints, warnings)?;
    let mut draft =
        Columns { columns, length, read: &read }.into_draft(format, rate, hints, warnings)?;
    draft.gaps.extend(clock.into_iter().flat_map(|clock| clock.gaps));

    if draft.events.is_empty() && hints.events.is_none() {
        if format == Format::Mat {
            add_listed_events(&mut draft, file, warnings)?;
        }
        let left_out = Vec::from_iter(file.lists().map(|variable| &variable.name));
        if draft.events.is_empty() && !left_out.is_empty() {
            warning!(
                warnings,
                EventsLeftOut { hint: "eventChannel", choices: left_out },
                "no events were found, and these variables were not read as events: {}; \
                 the hint \"eventChannel\" names one as long as the EEG",
                listed(&left_out)
            );
        }
    }
    Ok(draft)
}

/// What a vector as long as the EEG holds. It is EEG only if the hint `pick` names it.
fn role_beside(
    variable: &Variable,
    array: &Array,
    lacks_events: bool,
    warnings: &mut Warnings,
) -> Result<Role> {
    Ok(match role_of(variable.own_name()) {
        Role::Time if rises(&array.values()?) => Role::Time,
        role @ (Role::Events | Role::Counter) => role,
        Role::Unknown if lacks_events && are_codes(&array.values()?) => {
            warning!(
                warnings,
                LayoutGuessed { channels: [variable.name.as_str()] },
                "{} was taken for triggers",
                quoted(&variable.name)
            );
            Role::Events
        }
        _ => Role::Other,
    })
}

fn add_listed_events(draft: &mut Draft, file: &Facts, warnings: &mut Warnings) -> Result<()> {
    for (positions, codes) in EVENT_LISTS {
        let Some(((name, positions), (_, codes))) =
            file.numbers(positions)?.zip(file.numbers(codes)?)
        else {
            continue;
        };
        let is_position = |&position: &f64| position >= 1.0 && position.fract() == 0.0;
        if positions.len() == codes.len() && positions.iter().all(is_position) {
            warning!(
                warnings,
                EventsDoubtful,
                "{} was taken for the samples of events, counted from 1",
                quoted(name)
            );
            return positions.into_iter().zip(codes).try_for_each(|(position, code)| {
                events::add(&mut draft.events, position as usize - 1, label_of(code))
            });
        }
    }
    Ok(())
}
