//! Events, and how a channel of trigger codes turns into them.

use serde::{Deserialize, Serialize};

use super::limits;
use super::timeline::{Place, Timeline};
use super::warnings::{Warnings, listed, warning};
use crate::error::Result;

/// Something that happened during a recording.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Event {
    /// The 0-based sample nearest to it.
    pub sample: usize,
    /// The file's text or code for it. A code is an id, never a frequency.
    pub label: String,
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

/// Codes from different columns may mean different things, and look alike once they are merged.
pub(super) fn warn_if_merged(columns_with_events: &[&str], warnings: &mut Warnings) {
    if columns_with_events.len() > 1 {
        let names = listed(columns_with_events);
        warning!(
            warnings,
            EventsDoubtful { hint: "eventChannel", channels: columns_with_events },
            "the events of {names} were merged; the hint \"eventChannel\" chooses one"
        );
    }
}

/// A code as a label: `12`, never `12.0`.
pub(super) fn label_of(code: f64) -> String {
    (code + 0.0).to_string()
}

/// Adds an event wherever a trigger line takes a new code other than its resting one. `stretch` is
/// the number of EEG samples to each code. Tells whether there were any.
pub(super) fn add_triggers(events: &mut Vec<Event>, codes: &[f64], stretch: f64) -> Result<bool> {
    let (before, rest) = (events.len(), resting_code(codes));
    let mut previous = rest;
    for (index, &code) in codes.iter().enumerate().filter(|(_, code)| code.is_finite()) {
        if code != previous && code != rest {
            add(events, (index as f64 * stretch).round() as usize, label_of(code))?;
        }
        previous = code;
    }
    Ok(events.len() > before)
}

/// Zero, unless unconnected pins hold the line at some other code nearly all the time.
fn resting_code(codes: &[f64]) -> f64 {
    let first = codes.first().copied().unwrap_or_default();
    let held = codes.iter().filter(|&&code| code == first).count();
    if held > codes.len() / 5 * 4 && !codes.contains(&0.0) { first } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn triggers(codes: &[f64]) -> Vec<(usize, String)> {
        let mut events = Vec::new();
        add_triggers(&mut events, codes, 1.0).unwrap();
        events.into_iter().map(|event| (event.sample, event.label)).collect()
    }

    #[test]
    fn a_held_code_is_one_event() {
        let expected = [(0, "3".into()), (3, "7".into()), (5, "2".into())];
        assert_eq!(triggers(&[3., 3., 0., 7., 7., 2., 0.]), expected);
    }

    #[test]
    fn a_line_may_rest_above_zero() {
        let mut codes = [255.0; 20];
        codes[8] = 4.0;
        assert_eq!(triggers(&codes), [(8, "4".into())]);
    }
}
