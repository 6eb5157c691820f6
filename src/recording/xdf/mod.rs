//! XDF: several streams, each on its own clock.

mod chunks;
mod clock;
mod header;

use super::channels;
use super::draft::{Columns, Draft};
use super::encoding::decode_label;
use super::events::{self, label_of};
use super::format::Format;
use super::hints::{Hints, is_rate};
use super::limits;
use super::timeline::Timeline;
use super::timestamps::warn_of_other_rate;
use super::warnings::{Warnings, listed, quoted};
use crate::error::{Result, ensure, refusal};
use chunks::Stream;

pub(super) fn read(bytes: &[u8], hints: &Hints, warnings: &mut Warnings) -> Result<Draft> {
    let streams = chunks::read(bytes, warnings)?;
    let eeg = choose(&streams, hints)?;
    let mut columns = eeg.header.columns();
    if eeg.header.names_channels() {
        channels::keep_own_names(&columns, hints, warnings);
    } else {
        channels::name_from_hint(&mut columns, hints)?;
    }
    let timeline = Timeline::fit(&eeg.synchronised_times()?, &eeg.breaks, &|_| true)?;
    let sample_rate = settle_rate(eeg, &timeline, hints, warnings)?;
    let columns = Columns { columns, length: eeg.samples.len(), read: &|index| eeg.channel(index) };
    let mut draft = columns.into_draft(Format::Xdf, sample_rate, hints, warnings)?;
    draft.gaps.extend(timeline.gaps());

    let (mut markers, mut budget) = (Vec::new(), limits::TextBudget::default());
    for stream in streams.iter().filter(|stream| stream.id != eeg.id && stream.header.is_markers())
    {
        add_markers(&mut markers, stream, &mut budget)?;
    }
    events::add_timed(&mut draft.events, markers, &timeline, warnings)?;
    Ok(draft)
}

/// The entries in the log of a recorded [session](super::session), in order.
pub fn read_session_log(bytes: &[u8]) -> Result<Vec<String>> {
    ensure!(
        bytes.starts_with(b"XDF:"),
        UnknownFormat,
        "this is not an XDF file; give a session as it was recorded"
    );
    let streams = chunks::read(bytes, &mut Warnings::default())?;
    let samples =
        streams.iter().filter(|stream| stream.header.is_log()).flat_map(|log| &log.samples);
    let entries = samples.flat_map(|(_, sample)| chunks::strings(sample));
    Ok(entries.map(|entry| String::from_utf8_lossy(entry).into()).collect())
}

fn choose<'a>(streams: &'a [Stream<'a>], hints: &Hints) -> Result<&'a Stream<'a>> {
    let has_numbers =
        |stream: &&Stream| stream.header.number_type.is_some() && !stream.samples.is_empty();
    let usable: Vec<_> = streams.iter().filter(has_numbers).collect();
    let is_wanted = |stream: &&Stream| match &hints.stream {
        Some(name) => stream.header.name == *name || stream.id.to_string() == *name,
        None => stream.header.is_eeg(),
    };
    let wanted: Vec<_> = usable.iter().copied().filter(is_wanted).collect();
    let describe = |streams: &[&Stream]| {
        let entry =
            |stream: &&Stream| format!("{} (id {})", quoted(&stream.header.name), stream.id);
        streams.iter().take(12).map(entry).collect::<Vec<_>>().join(", ")
    };
    ensure!(
        !usable.is_empty(),
        DamagedFile,
        "the file has no EEG stream, nor any other with numbers in it; its streams are [{}]",
        listed(&names_of(streams))
    );
    match (wanted.as_slice(), &hints.stream) {
        ([only], _) => Ok(only),
        ([], Some(name)) => {
            let (name, known) = (quoted(name), describe(&usable));
            Err(refusal!(
                InvalidOption { hint: "stream", choices: names_of(usable) },
                "the hint \"stream\" names {name}, which is not there or empty; choose from {known}"
            ))
        }
        ([], None) => Err(refusal!(
            MissingHint { hint: "stream", choices: names_of(usable) },
            "the file has no EEG stream; to read another, give the hint \"stream\": {}",
            describe(&usable)
        )),
        (several, _) => Err(refusal!(
            MissingHint { hint: "stream", choices: names_of(wanted) },
            "the file has several EEG streams; give the name or id of one as the hint \"stream\": {}",
            describe(several)
        )),
    }
}

fn names_of<'a>(streams: impl IntoIterator<Item = &'a Stream<'a>>) -> Vec<&'a str> {
    streams.into_iter().map(|stream| stream.header.name.as_str()).collect()
}

fn settle_rate(
    eeg: &Stream,
    timeline: &Timeline,
    hints: &Hints,
    warnings: &mut Warnings,
) -> Result<f64> {
    let timed = Some((1e3 / timeline.period()).round() / 1e3).filter(|&rate| is_rate(rate));
    let stated = eeg.header.rate.map(|stated| hints.overrule_rate(stated, warnings));
    let rate = stated.or(hints.sample_rate).or(timed).ok_or_else(|| {
        refusal!(
            MissingHint { hint: "sampleRate" },
            "the stream has no regular rate; give the hint \"sampleRate\""
        )
    })?;
    if let Some(timed) = timed.filter(|timed| (timed / rate - 1.0).abs() > 0.01) {
        warn_of_other_rate(rate, timed, warnings);
    }
    Ok(rate)
}

/// A marker of several channels is labelled with all of them, joined by commas.
fn add_markers(
    markers: &mut Vec<(f64, String)>,
    stream: &Stream,
    budget: &mut limits::TextBudget,
) -> Result<()> {
    // A stream of codes at a regular rate is a trigger line, which rests at zero and holds a code.
    let is_line = stream.header.rate.is_some() && stream.header.number_type.is_some();
    let mut previous: &[u8] = &[];
    for (&(_, sample), time) in stream.samples.iter().zip(stream.synchronised_times()?) {
        let is_held = std::mem::replace(&mut previous, sample) == sample;
        if is_line && (is_held || sample.iter().all(|&byte| byte == 0)) {
            continue;
        }
        budget.spend(sample.len())?;
        let mut parts: Vec<_> = match stream.header.number_type {
            Some(number_type) => number_type.all(sample).map(label_of).collect(),
            None => chunks::strings(sample).map(decode_label).collect(),
        };
        parts.retain(|part| !part.is_empty());
        if !parts.is_empty() {
            limits::at_most(limits::ITEMS, markers.len() + 1, "markers")?;
            markers.push((time, parts.join(",")));
        }
    }
    Ok(())
}
