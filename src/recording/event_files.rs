//! Events that are kept in a file beside the recording: Neuracle's `evt.bdf`, and MNE's lists of
//! events and of annotations.

use super::compression::unwrap_gzip;
use super::draft::Draft;
use super::events::{self, Event, EventList, Onsets, label_of};
use super::format::Container;
use super::sets::{Companions, NamedFile};
use super::timeline::{Stretch, Timeline};
use super::warnings::{Warnings, quoted, warning};
use super::{edf, encoding, fif, limits};
use crate::error::{Result, refusal};
use crate::facts::note;

/// Whether a file is one of these. Lists of events are small, and a recording is not worth a look.
pub(super) fn holds_events(file: &NamedFile) -> bool {
    is_mne_text(file)
        || file.bytes.len() <= limits::DESCRIPTION_BYTES
            && matches!(read(file, &mut Warnings::default()), Ok(Some(_)))
}

/// Only its name tells such a list from a table of EEG.
pub(super) fn is_mne_text(file: &NamedFile) -> bool {
    let name = file.name.to_ascii_lowercase();
    [".eve", "-eve.txt", "_eve.txt"].iter().any(|end| name.ends_with(end))
}

/// The events of a file that holds nothing else. `None` for any other file.
fn read(file: &NamedFile, warnings: &mut Warnings) -> Result<Option<EventList>> {
    let list = if is_mne_text(file) {
        read_mne_text(&encoding::decode(file.bytes, warnings)?).map(Some)
    } else {
        let bytes = unwrap_gzip(file.bytes, warnings)?;
        match Container::of(&bytes) {
            Ok(Container::Edf) => edf::read_events(&bytes, warnings),
            Ok(Container::Fif) => fif::read_events(&bytes),
            _ => Ok(None),
        }
    };
    list.map_err(|mut error| {
        note!(error.facts_mut(), { file: file.name });
        error.within(format_args!("{}", quoted(file.name)))
    })
}

/// Each line has a sample, perhaps its time, the code before, and the new code.
fn read_mne_text(text: &str) -> Result<EventList> {
    let mut events = Vec::new();
    for (line, row) in (1usize..).zip(text.split_inclusive('\n')) {
        let fields = row.split('#').next().unwrap_or_default().split_whitespace();
        let numbers =
            fields.take(5).map(|field| field.parse().ok().filter(|x: &f64| x.is_finite()));
        match numbers.collect::<Option<Vec<_>>>().as_deref() {
            Some([]) => {}
            Some(&([sample, _, code] | [sample, _, _, code]))
                if sample.fract() == 0.0 && code.fract() == 0.0 =>
            {
                // Older programs start with the first sample, under the code 0.
                if code != 0.0 || !events.is_empty() {
                    limits::at_most(limits::ITEMS, events.len() + 1, "events")?;
                    events.push((sample, label_of(code)));
                }
            }
            _ => {
                return Err(refusal!(
                    DamagedFile { line },
                    "line {line} is not one of MNE's events, which have three whole numbers; mend \
                     or delete it"
                ));
            }
        }
    }
    Ok(EventList { events, onsets: Onsets::SamplesOfAcquisition })
}

/// Adds the events of the files that came with a `recording`.
pub(super) fn add(
    draft: &mut Draft,
    recording: &[u8],
    companions: &mut Companions,
    warnings: &mut Warnings,
) -> Result<()> {
    let files = companions.take_all(holds_events);
    if files.is_empty() {
        return Ok(());
    }
    let (mut listed, mut has_codes) = (Vec::new(), false);
    for file in files {
        let Some(list) = read(&file, warnings)? else { continue };
        if list.events.is_empty() {
            warning!(warnings, Unused { file: file.name }, "{} is empty", quoted(file.name));
        }
        if edf::start_differently(recording, file.bytes) {
            warning!(
                warnings,
                EventsDoubtful { file: file.name },
                "{} does not start when the signals do, so it may be of another recording; its \
                 events were counted from the first sample",
                quoted(file.name)
            );
        }
        has_codes |= list.onsets == Onsets::SamplesOfAcquisition;
        place(&mut listed, list, draft, warnings)?;
    }
    merge(&mut draft.events, listed, has_codes, warnings);
    Ok(())
}

fn place(
    events: &mut Vec<Event>,
    mut list: EventList,
    draft: &Draft,
    warnings: &mut Warnings,
) -> Result<()> {
    let period = draft.sample_rate.recip();
    let even = Timeline(vec![Stretch { samples: 0..draft.length().max(1), start: 0.0, period }]);
    let timeline = if draft.timeline.0.is_empty() { &even } else { &draft.timeline };
    let Stretch { start, period, .. } = timeline.0[0];
    for (onset, _) in &mut list.events {
        match list.onsets {
            Onsets::SecondsOfRecording => *onset += start,
            Onsets::SecondsOfAcquisition => {}
            Onsets::SamplesOfAcquisition => *onset *= period,
        }
    }
    events::add_timed(events, list.events, timeline, warnings)
}

/// An event that both files have is one event. MNE's list of codes is the trigger line as someone
/// has corrected it, so it takes the place of the recording's own codes.
fn merge(own: &mut Vec<Event>, listed: Vec<Event>, has_codes: bool, warnings: &mut Warnings) {
    /// More events than this do not share a sample, unless the file is made to waste time.
    const MOST_AT_ONCE: usize = 32;
    let listed = events::in_order(&listed);
    let is_listed = |event: &Event| {
        let from = listed.partition_point(|other| other.sample + 1 < event.sample);
        let near =
            listed[from..].iter().take_while(|other| other.sample.abs_diff(event.sample) <= 1);
        near.take(MOST_AT_ONCE).any(|other| other.label == event.label)
    };
    own.retain(|event| !is_listed(event));
    let count = own.extract_if(.., |event| has_codes && event.label.parse::<i64>().is_ok()).count();
    if count > 0 {
        warning!(
            warnings,
            EventsLeftOut { count },
            "{count} codes of the recording are not in its file of events, and were left out; \
             open the recording alone to get them"
        );
    }
    own.extend(listed);
}
