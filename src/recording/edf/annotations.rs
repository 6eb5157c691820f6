//! The annotations of EDF+ and BDF+, which also say when each record starts.

use super::records::Header;
use crate::error::Result;
use crate::recording::encoding::decode_label;
use crate::recording::limits;
use crate::recording::timeline::{Stretch, Timeline};
use crate::recording::warnings::{Warnings, warning};

const END_OF_TEXT: u8 = 0x14;
const BEFORE_DURATION: u8 = 0x15;

/// When the samples were taken, and the annotations with their onsets.
pub fn read(
    header: &Header,
    records: &[u8],
    per_record: usize,
    warnings: &mut Warnings,
) -> Result<(Timeline, Vec<(f64, String)>)> {
    let period = header.record_seconds / per_record as f64;
    let signals: Vec<_> = header
        .signals
        .iter()
        .filter(|signal| signal.is_annotations() && signal.per_record > 0)
        .collect();
    let (mut timeline, mut notes, mut unreadable) = (Timeline::default(), Vec::new(), 0);
    let mut budget = limits::TextBudget::default();
    for (index, record) in records.chunks_exact(header.record_size).enumerate() {
        let lists =
            signals.iter().flat_map(|signal| record[signal.span.clone()].split(|&byte| byte == 0));
        let mut start = None;
        for (position, list) in lists.filter(|list| !list.is_empty()).enumerate() {
            budget.spend(list.len())?;
            let mut texts = list.split(|&byte| byte == END_OF_TEXT).peekable();
            let Some(onset) = texts.next().and_then(onset) else {
                unreadable += 1;
                continue;
            };
            if position == 0 && texts.peek().is_some_and(|text| text.is_empty()) {
                start = Some(onset);
            }
            for text in texts.map(decode_label).filter(|text| !text.is_empty()) {
                limits::at_most(limits::ITEMS, notes.len() + 1, "annotations")?;
                notes.push((onset, text));
            }
        }
        let samples = index * per_record..(index + 1) * per_record;
        let follows = |last: &&mut Stretch| {
            let due = last.start + period * last.samples.len() as f64;
            !header.is_discontinuous || start.is_none_or(|start| (start - due).abs() < period / 2.0)
        };
        match timeline.0.last_mut().filter(follows) {
            Some(last) => last.samples.end = samples.end,
            None => timeline.push(Stretch { samples, start: start.unwrap_or_default(), period })?,
        }
    }
    if unreadable > 0 {
        warning!(
            warnings,
            EventsLeftOut { count: unreadable },
            "{unreadable} annotations have no readable onset and were left out"
        );
    }
    Ok((timeline, notes))
}

fn onset(timing: &[u8]) -> Option<f64> {
    let onset = timing.split(|&byte| byte == BEFORE_DURATION).next()?;
    str::from_utf8(onset).ok()?.parse().ok().filter(|onset: &f64| onset.is_finite())
}
