//! BrainVision: a header (`.vhdr`) that names a file of samples (`.eeg`) and one of markers
//! (`.vmrk`). Those of a V-Amp are called `.ahdr` and `.amrk`.

mod samples;
mod settings;

use std::borrow::Cow;

use super::channels::{self, Column};
use super::draft::{Columns, Draft};
use super::encoding::{decode, is_padding};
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
    let is_ahdr = companions.header_name.to_ascii_lowercase().ends_with(".ahdr");
    let is_vamp = is_ahdr || first_line(bytes).contains("V-Amp");
    let has_spare = is_vamp && samples::has_spare_channel(data, &header, columns.len(), is_ahdr)?;
    let samples = Samples::new(data, &header, columns.len() + usize::from(has_spare), warnings)?;
    let read = |index: usize| {
        let mut values = samples.channel(index)?;
        values.iter_mut().for_each(|value| *value *= resolutions[index]);
        Ok(values)
    };
    let columns = Columns { columns, length: samples.length, read: &read };
    let mut draft = columns.into_draft(Format::Brainvision, rate_in(&header)?, hints, warnings)?;

    if let Some(name) = header.common("MarkerFile") {
        let markers = companions.take(name, "the markers of this BrainVision header", warnings);
        match markers.and_then(|markers| add_markers(&mut draft, markers, name, warnings)) {
            // The caller has the events from elsewhere.
            Err(error) if hints.events.is_some() => {
                warning!(warnings, EventsLeftOut { file: name }, "{error}");
            }
            result => result?,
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
fn add_markers(draft: &mut Draft, bytes: &[u8], file: &str, warnings: &mut Warnings) -> Result<()> {
    let text = text_of(bytes, warnings)?;
    if text.trim_matches(|letter: char| letter.is_whitespace() || is_padding(letter)).is_empty() {
        warning!(warnings, EventsLeftOut { file }, "the marker file is empty");
    } else if !first_line(bytes).contains("Marker File") {
        ensure!(
            is_brainvision(bytes) || text.to_ascii_lowercase().contains("[marker infos]"),
            DamagedFile { file },
            "the marker file does not start as BrainVision's do; export the recording again"
        );
        warning!(warnings, Damaged { file }, "the marker file lacks its first line, but was read");
    }
    let (mut count, mut first) = (0usize, None);
    for (key, value) in Settings(&text).section("Marker Infos") {
        let Some((kind, description, sample)) = marker(value) else {
            count += 1;
            first.get_or_insert((key, value));
            continue;
        };
        if kind == NEW_SEGMENT {
            draft.gaps.push(sample);
        }
        if kind != NEW_SEGMENT || sample > 0 {
            events::add(&mut draft.events, sample, format!("{kind}/{description}"))?;
        }
    }
    if let Some((key, text)) = first {
        warning!(
            warnings,
            EventsLeftOut { file, count, text },
            "markers that cannot be read were left out, {count} in all; the first is {}: {}. A \
             comma within a text must be written as \\1",
            quoted(key),
            quoted(text)
        );
    }
    Ok(())
}

/// A marker's type, description and sample. Its size, its channel and perhaps a date follow.
fn marker(value: &str) -> Option<(String, String, usize)> {
    /// A date has 20 digits, and a channel's number far fewer.
    const LONGEST_CHANNEL: usize = 4;
    let mut fields = fields(value);
    let [kind, description, position, size, _channel, date] =
        std::array::from_fn(|_| fields.next().unwrap_or_default());
    // A stray comma before a number, as in `level 1,5`, moves the position to where the size is.
    let is_shifted = (1..=LONGEST_CHANNEL).contains(&date.len())
        && date.parse::<usize>().is_ok()
        && !matches!(size.as_str(), "" | "0" | "1");
    // Positions count from 1.
    let sample = position.parse::<usize>().ok().filter(|_| !is_shifted)?.saturating_sub(1);
    Some((kind, description, sample))
}
