//! BrainVision: a header (`.vhdr`) that names a file of samples (`.eeg`) and one of markers
//! (`.vmrk`).

mod samples;
mod settings;

use std::borrow::Cow;

use super::channels::{self, Column};
use super::draft::{Columns, Draft};
use super::encoding::decode;
use super::format::{Format, first_line, is_brainvision};
use super::hints::{Hints, is_rate, whole_if_near};
use super::sets::Companions;
use super::warnings::{Warnings, quoted, warning};
use super::{events, limits};
use crate::error::{Result, ensure};
use samples::Samples;
use settings::{Settings, fields, unusable};

/// The marker at the start of the recording, and after each pause.
const NEW_SEGMENT: &str = "New Segment";

/// Windows-1252 is these files' default, so it is no guess unless they declare UTF-8.
fn text_of<'a>(bytes: &'a [u8], warnings: &mut Warnings) -> Result<Cow<'a, str>> {
    limits::at_most(limits::TEXT_BYTES, bytes.len(), "bytes of labels and names")?;
    let mut guesses = Warnings::default();
    let text = decode(bytes, &mut guesses)?;
    if Settings(&text).common("Codepage").is_some_and(|page| page.eq_ignore_ascii_case("UTF-8")) {
        warnings.0.extend(guesses.0);
    }
    Ok(text)
}

pub(super) fn read(
    bytes: &[u8],
    companions: &mut Companions,
    hints: &Hints,
    warnings: &mut Warnings,
) -> Result<Draft> {
    let text = text_of(bytes, warnings)?;
    let header = Settings(&text);
    let data_file = header.common("DataFile").unwrap_or_default();
    ensure!(
        !first_line(bytes).contains("Marker File"),
        MissingFile,
        "these are only the markers of {}; open them together with it and its .vhdr",
        quoted(data_file)
    );
    ensure!(
        header.common("DataType").is_none_or(|kind| kind.eq_ignore_ascii_case("TIMEDOMAIN")),
        UnknownFormat,
        "this BrainVision file holds spectra or complex numbers; open the raw recording"
    );
    ensure!(!data_file.is_empty(), DamagedFile, "{}", unusable("DataFile", data_file));
    let data = companions.take(data_file, "the samples of this BrainVision header", warnings)?;
    let (columns, resolutions) = channels_in(&header)?;
    channels::keep_own_names(&columns, hints, warnings);
    let samples = Samples::new(data, &header, columns.len(), warnings)?;
    let read = |index: usize| {
        let mut values = samples.channel(index)?;
        values.iter_mut().for_each(|value| *value *= resolutions[index]);
        Ok(values)
    };
    let columns = Columns { columns, length: samples.length, read: &read };
    let mut draft = columns.into_draft(Format::Brainvision, rate_in(&header)?, hints, warnings)?;

    if let Some(name) = header.common("MarkerFile") {
        match companions.take(name, "the markers of this BrainVision header", warnings) {
            Ok(markers) => add_markers(&mut draft, markers, warnings)?,
            // The caller has the events from elsewhere.
            Err(error) if hints.events.is_some() => {
                warning!(warnings, EventsLeftOut { file: name }, "{error}")
            }
            Err(error) => return Err(error),
        }
    }
    Ok(draft)
}

fn rate_in(header: &Settings) -> Result<f64> {
    let microseconds = header.common("SamplingInterval").unwrap_or_default();
    let rate = microseconds.replace(',', ".").parse().ok().map(|interval: f64| 1e6 / interval);
    let rate = rate.filter(|&rate| is_rate(rate)).map(whole_if_near);
    rate.ok_or_else(|| unusable("SamplingInterval", microseconds))
}

/// Each channel, and the units in one step of its stored numbers.
fn channels_in(header: &Settings) -> Result<(Vec<Column>, Vec<f64>)> {
    let count = header.number("Common Infos", "NumberOfChannels")?.filter(|&count| count > 0);
    let count = count.ok_or_else(|| unusable("NumberOfChannels", ""))?;
    limits::at_most(limits::COLUMNS, count, "channels")?;
    let entries: Vec<_> = header.section("Channel Infos").take(limits::COLUMNS).collect();
    let channel = |index: usize| {
        let key = format!("Ch{}", index + 1);
        let entry = entries.iter().find(|(own, _)| own.eq_ignore_ascii_case(&key));
        let (_, value) = entry.ok_or_else(|| unusable(&key, ""))?;
        let mut fields = fields(value);
        let [name, _reference, resolution, unit] =
            std::array::from_fn(|_| fields.next().unwrap_or_default());
        let resolution = if resolution.is_empty() { Ok(1.0) } else { resolution.parse() };
        let column = Column::measured(&name, if unit.is_empty() { "uV" } else { &unit });
        Ok((column, resolution.map_err(|_| unusable(&key, value))?))
    };
    (0..count).map(channel).collect()
}

/// A label joins a marker's type and description, as in `Stimulus/S  1`.
fn add_markers(draft: &mut Draft, bytes: &[u8], warnings: &mut Warnings) -> Result<()> {
    ensure!(
        is_brainvision(bytes),
        DamagedFile,
        "the marker file does not start as BrainVision's do; export the recording again"
    );
    for (key, value) in Settings(&text_of(bytes, warnings)?).section("Marker Infos") {
        let mut fields = fields(value);
        let [kind, description, position] =
            std::array::from_fn(|_| fields.next().unwrap_or_default());
        // Positions count from 1.
        let sample = position.parse::<usize>().map_err(|_| unusable(key, value))?.saturating_sub(1);
        if kind == NEW_SEGMENT {
            draft.gaps.push(sample);
        }
        if kind != NEW_SEGMENT || sample > 0 {
            events::add(&mut draft.events, sample, format!("{kind}/{description}"))?;
        }
    }
    Ok(())
}
