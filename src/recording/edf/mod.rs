//! EDF, BDF and their + forms, and GDF, which grew out of them.

mod annotations;
mod codes;
mod gdf;
mod header;
mod records;

use super::channels::{self, Column, Role};
use super::draft::{Draft, events_and_gaps};
use super::events::{self, EventList, Onsets};
use super::hints::Hints;
use super::limits;
use super::units::microvolts_per;
use super::warnings::{Warnings, listed, quoted, warning};
use crate::error::{Result, ensure};
use gdf::Gdf;
use records::{Header, Signal};

pub(super) fn read_edf(bytes: &[u8], hints: &Hints, warnings: &mut Warnings) -> Result<Draft> {
    let (header, data) = header::parse(bytes)?;
    read_records(&header, data, hints, warnings)
}

/// The annotations of a file that has no EEG. `None` for any other.
pub(super) fn read_events(bytes: &[u8], warnings: &mut Warnings) -> Result<Option<EventList>> {
    let (header, data) = header::parse(bytes)?;
    if !holds_only_events(&header) {
        return Ok(None);
    }
    let (_, events) =
        annotations::read(&header, header.whole_records(data, warnings), 1, warnings)?;
    Ok(Some(EventList { events, onsets: Onsets::SecondsOfRecording }))
}

/// Many programs cannot write annotations without a signal, so Neuracle adds an empty one.
fn holds_only_events(header: &Header) -> bool {
    let is_filler = |signal: &Signal| {
        signal.label.to_ascii_lowercase().starts_with("empty event")
            || signal.per_record <= 1
                && header.rate_of(signal.per_record).ok().is_none_or(|rate| rate <= 1.0)
                && column_of(signal).role != Role::Eeg
    };
    header.signals.iter().any(Signal::is_annotations)
        && header.signals.iter().all(|signal| signal.is_annotations() || is_filler(signal))
}

/// Whether both are files of this family whose headers give other dates or times.
pub(super) fn start_differently(one: &[u8], other: &[u8]) -> bool {
    let start = |bytes: &'_ [u8]| match bytes.get(168..184) {
        Some(start @ [_, _, b'.', _, _, b'.', ..]) => Some(start.to_vec()),
        _ => None,
    };
    start(one).zip(start(other)).is_some_and(|(one, other)| one != other)
}

pub(super) fn read_gdf(bytes: &[u8], hints: &Hints, warnings: &mut Warnings) -> Result<Draft> {
    let gdf = Gdf::parse(bytes)?;
    let mut draft = read_records(&gdf.header, gdf.data, hints, warnings)?;
    gdf.add_events(&mut draft, warnings)?;
    Ok(draft)
}

fn read_records(
    header: &Header,
    data: &[u8],
    hints: &Hints,
    warnings: &mut Warnings,
) -> Result<Draft> {
    let records = header.whole_records(data, warnings);
    let signals: Vec<_> = header.signals.iter().filter(|signal| !signal.is_annotations()).collect();
    ensure!(
        !signals.is_empty(),
        UnknownFormat,
        "this file holds only annotations; open the file with the signals"
    );
    ensure!(
        !holds_only_events(header),
        MissingFile { file: "data.bdf" },
        "this file holds only events, as Neuracle's \"evt.bdf\" does; open it together with the \
         signals, which are in \"data.bdf\""
    );
    let mut columns: Vec<_> = signals.iter().map(|signal| column_of(signal)).collect();
    channels::keep_own_names(&columns, hints, warnings);
    let mut selected = channels::select(&mut columns, hints)?;
    let per_record = keep_commonest_rate(&mut selected, &signals, warnings);
    let sample_rate = header.rate_of(per_record)?;
    limits::recording(selected.len(), records.len() / header.record_size * per_record)?;

    let (timeline, notes) = annotations::read(header, records, per_record, warnings)?;
    let codes = |index: usize, warnings: &mut Warnings| {
        let signal = signals[index];
        let mut values = header.digital_values(signal, records)?;
        if codes::decode(signal, &mut values, header.format) {
            warning!(
                warnings,
                EventsDoubtful { channels: [&signal.label] },
                "the codes of {} were scaled by its range in the header, but may be meant as they \
                 are stored; check that they are those that were sent",
                quoted(&signal.label)
            );
        }
        Ok((values, per_record as f64 / signal.per_record as f64))
    };
    let (mut events, mut gaps) = events_and_gaps(&columns, &codes, sample_rate, hints, warnings)?;
    gaps.extend(timeline.gaps());
    events::add_timed(&mut events, notes, &timeline, warnings)?;

    let physical = |&index: &usize| {
        let (gain, offset) = signals[index].calibration()?;
        let mut values = header.digital_values(signals[index], records)?;
        values.iter_mut().for_each(|value| *value = *value * gain + offset);
        Ok((columns[index].clone(), values))
    };
    let signals: Vec<_> = selected.iter().map(physical).collect::<Result<_>>()?;
    let has_no_unit = |(column, _): &&(Column, _)| microvolts_per(&column.unit).is_none();
    if let (Some((column, _)), None) = (signals.iter().find(has_no_unit), &hints.unit) {
        let name = quoted(&column.name);
        warning!(
            warnings,
            UnitDoubtful { hint: "unit", channels: [column.name.as_str()] },
            "{name} states no voltage and was taken as µV; the hint \"unit\" sets one"
        );
    }
    let omitted = channels::omitted(&columns, &selected);
    Ok(Draft { format: header.format, sample_rate, signals, events, gaps, omitted, timeline })
}

fn column_of(signal: &Signal) -> Column {
    let mut column = Column::measured(&signal.label, &signal.unit);
    if signal.per_record == 0 {
        column.role = Role::Other;
    }
    column
}

/// Leaves only the signals at the rate that most have, and gives their samples per record.
fn keep_commonest_rate(
    selected: &mut Vec<usize>,
    signals: &[&Signal],
    warnings: &mut Warnings,
) -> usize {
    let sizes = || selected.iter().map(|&index| signals[index].per_record);
    let support = |&size: &usize| (sizes().filter(|&other| other == size).count(), size);
    let commonest = sizes().max_by_key(support).unwrap_or_default();
    let others: Vec<_> =
        selected.extract_if(.., |index| signals[*index].per_record != commonest).collect();
    if !others.is_empty() {
        let names = Vec::from_iter(others.iter().map(|&index| &signals[index].label));
        warning!(
            warnings,
            ChannelsLeftOut { channels: names },
            "left out for having another sample rate: {}",
            listed(&names)
        );
    }
    commonest
}
