//! EDF, BDF and their + forms, and GDF, which grew out of them.

mod annotations;
mod gdf;
mod header;
mod records;

use super::channels::{self, Column, Role};
use super::draft::Draft;
use super::format::Format;
use super::hints::Hints;
use super::units::microvolts_per;
use super::warnings::{Warnings, listed, quoted, warning};
use super::{counter, events, limits};
use crate::error::{Result, ensure};
use gdf::Gdf;
use records::{Header, Signal};

pub(super) fn read_edf(bytes: &[u8], hints: &Hints, warnings: &mut Warnings) -> Result<Draft> {
    let (header, data) = header::parse(bytes)?;
    read_records(&header, data, hints, warnings)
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
    let mut columns: Vec<_> = signals.iter().map(|signal| column_of(signal)).collect();
    channels::keep_own_names(&columns, hints, warnings);
    let mut selected = channels::select(&mut columns, hints)?;
    let per_record = keep_commonest_rate(&mut selected, &signals, warnings);
    let sample_rate = header.rate_of(per_record)?;
    limits::recording(selected.len(), records.len() / header.record_size * per_record)?;

    let (timeline, notes) = annotations::read(header, records, per_record, warnings)?;
    let (mut events, mut gaps, mut triggers) = (Vec::new(), timeline.gaps(), Vec::new());
    for (signal, column) in signals.iter().zip(&columns) {
        let codes = || -> Result<_> {
            Ok(codes_of(signal, header.digital_values(signal, records)?, header.format))
        };
        match column.role {
            Role::Events => {
                let stretch = per_record as f64 / signal.per_record as f64;
                let has_any = events::add_triggers(&mut events, &codes()?, stretch)?;
                triggers.extend(has_any.then_some(column.name.as_str()));
            }
            Role::Counter if signal.per_record == per_record => {
                gaps.extend(counter::gaps(&column.name, &codes()?, warnings));
            }
            _ => {}
        }
    }
    events::warn_if_merged(&triggers, warnings);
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
    Ok(Draft { format: header.format, sample_rate, signals, events, gaps, omitted })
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

/// Amplifiers store codes as they are, whatever the header's range, whereas libraries scale them
/// like any signal. Scaled codes show by being whole numbers once scaled back.
fn codes_of(signal: &Signal, mut values: Vec<f64>, format: Format) -> Vec<f64> {
    if let Ok((gain, offset)) = signal.calibration() {
        let physical = || values.iter().map(|value| value * gain + offset);
        let is_whole = |value: f64| (value - value.round()).abs() <= 1.01 * gain.abs();
        if physical().all(is_whole) && physical().any(|value| value.round() != 0.0) {
            values.iter_mut().for_each(|value| *value = (*value * gain + offset).round());
        }
    }
    if format == Format::Bdf {
        // The bits above the lowest 16 report on the amplifier.
        values.iter_mut().for_each(|value| *value = f64::from(*value as i32 & 0xffff));
    }
    values
}
