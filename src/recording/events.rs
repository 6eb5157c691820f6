//! Events, and their places among the samples.

use serde::{Deserialize, Serialize};

use super::limits;
use super::timeline::{Place, Timeline};
use super::warnings::{Warnings, warning};
use crate::error::Result;
use crate::linalg::ascending;

/// Something that happened during a recording.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Event {
    /// The 0-based sample nearest to it.
    pub sample: usize,
    /// The file's text or code for it. A code is an id, never a frequency.
    pub label: String,
}

/// The onsets and labels in a file that holds only events.
pub(super) struct EventList {
    pub events: Vec<(f64, String)>,
    pub onsets: Onsets,
}

/// What onsets count. An acquisition may have started before the part of it that a file holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Onsets {
    SecondsOfRecording,
    SecondsOfAcquisition,
    SamplesOfAcquisition,
}

pub(super) fn add(events: &mut Vec<Event>, sample: usize, label: String) -> Result<()> {
    limits::at_most(limits::ITEMS, events.len() + 1, "events")?;
    limits::push(events, Event { sample, label })
}

/// Adds events that are known by their time, each at its nearest sample.
pub(super) fn add_timed(
    events: &mut Vec<Event>,
    timed: Vec<(f64, String)>,
    timeline: &Timeline,
    warnings: &mut Warnings,
) -> Result<()> {
    let (total, mut in_gaps, mut outside) = (timed.len(), 0, 0);
    for (time, label) in timed {
        match timeline.place(time) {
            Place::At(sample) => add(events, sample, label)?,
            Place::InGapAfter(sample) => {
                in_gaps += 1;
                add(events, sample, label)?;
            }
            Place::Outside => outside += 1,
        }
    }
    if in_gaps > 0 {
        warning!(
            warnings,
            EventsDoubtful { count: in_gaps },
            "{in_gaps} events fall in gaps, and stand at the last sample before"
        );
    }
    if outside > 0 {
        let cause = if outside == total { "; they may be on another clock" } else { "" };
        warning!(
            warnings,
            EventsLeftOut { count: outside },
            "{outside} of {total} events lie outside the EEG and were left out{cause}"
        );
    }
    Ok(())
}

/// A code as a label: `12`, never `12.0`.
pub(super) fn label_of(code: f64) -> String {
    (code + 0.0).to_string()
}

/// By time, and otherwise as they come.
pub(super) fn in_order(events: &[Event]) -> Vec<Event> {
    let samples: Vec<_> = events.iter().map(|event| event.sample as f64).collect();
    ascending(&samples).iter().map(|&place| events[place].clone()).collect()
}
