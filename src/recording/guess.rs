//! What a column holds where its name tells nothing, going by its values. Each guess is a warning.

use super::channels::{self, Column, Role};
use super::hints::Hints;
use super::patterns::{are_codes, changes, counts, is_steady, is_unix_time, mean_step, rises};
use super::warnings::{Warnings, listed, quoted, warning};
use crate::error::Result;
use crate::linalg::median;

/// The values that are enough to tell a signal by.
pub(super) const HEAD: usize = 600;
/// Channels of one amplifier do not vary by so many times more or less than one another.
const SCALE_RATIO: f64 = 100.0;

/// Gives the first so many values of a column, or all that it has.
pub(super) type Values<'a> = &'a dyn Fn(usize, usize) -> Result<Vec<f64>>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Pattern {
    Signal,
    Constant,
    Codes,
    Counter,
    Clock,
}

struct Judged {
    index: usize,
    pattern: Pattern,
    mean_step: f64,
}

/// [`roles`] for columns that the file does not name, with the names of the hint. Those may be of
/// all the columns, or only of the ones that turn out to be EEG.
pub(super) fn roles_and_names(
    columns: &mut [Column],
    values: Values,
    hints: &Hints,
    warnings: &mut Warnings,
) -> Result<()> {
    let count = columns.iter().filter(|column| column.is_eeg()).count();
    if hints.channels.as_ref().is_some_and(|names| names.len() == count) {
        channels::name_from_hint(columns, hints)?;
        roles(columns, values, hints, warnings)?.report(columns, hints, warnings);
        Ok(())
    } else {
        roles(columns, values, hints, warnings)?.report(columns, hints, warnings);
        channels::name_from_hint(columns, hints)
    }
}

/// Finds the clocks, counters and triggers among the columns whose role is unknown.
pub(super) fn roles(
    columns: &mut [Column],
    values: Values,
    hints: &Hints,
    warnings: &mut Warnings,
) -> Result<Scales> {
    let has = |columns: &[Column], role| columns.iter().any(|column| column.role == role);
    let mut judged = judge(columns, values)?;
    let has_signal =
        has(columns, Role::Eeg) || judged.iter().any(|column| column.pattern == Pattern::Signal);
    let are_alike = judged.windows(2).all(|pair| pair[0].pattern == pair[1].pattern);
    let last_signal = judged.iter().rposition(|column| column.pattern == Pattern::Signal);
    let first = columns.iter().position(|column| column.is_eeg());

    let mut is_past_eeg = false;
    for (place, &Judged { index, pattern, .. }) in judged.iter().enumerate() {
        let is_first = Some(index) == first && (has_signal || !are_alike);
        let is_hinted = (hints.pick.iter().flatten().chain(&hints.event_channel))
            .any(|name| name.eq_ignore_ascii_case(&columns[index].name));
        let has_events = hints.event_channel.is_some() || has(columns, Role::Events);
        let (role, what) = match pattern {
            Pattern::Clock if is_first && !has(columns, Role::Time) => (Role::Time, "timestamps"),
            Pattern::Counter if is_first || has_signal => (Role::Counter, "a counter"),
            _ if is_hinted || !has_signal => continue,
            Pattern::Codes if has_events => (Role::Other, "other codes, and left out"),
            Pattern::Codes => (Role::Events, "triggers"),
            Pattern::Constant if is_past_eeg => (Role::Other, "an unused input, and left out"),
            _ => continue,
        };
        warning!(
            warnings,
            LayoutGuessed { channels: [columns[index].name.as_str()] },
            "{} was taken for {what}",
            quoted(&columns[index].name)
        );
        columns[index].role = role;
        is_past_eeg = !is_first && Some(place) > last_signal;
    }
    judged.retain(|column| columns[column.index].role == Role::Unknown);
    Ok(Scales(judged))
}

fn judge(columns: &mut [Column], values: Values) -> Result<Vec<Judged>> {
    let mut judged = Vec::new();
    for (index, column) in columns.iter_mut().enumerate() {
        if column.role != Role::Unknown {
            continue;
        }
        let head = values(index, HEAD)?;
        if is_unix_time(&head) {
            column.role = Role::Time;
            continue;
        }
        // Only the whole of a column shows whether it is a flat channel or has rare triggers.
        let whole = if is_steady(&head) { Some(values(index, usize::MAX)?) } else { None };
        let pattern = match whole {
            _ if counts(&head) => Pattern::Counter,
            None if rises(&head) => Pattern::Clock,
            // Stamps in whole seconds stand still too, and a first column is seldom one of labels.
            // A channel that jumps to its rail rises only once.
            Some(whole) if index == 0 && rises(&whole) && changes(&whole) > 1 => Pattern::Clock,
            Some(whole) if are_codes(&whole) => Pattern::Codes,
            Some(whole) if changes(&whole) == 0 => Pattern::Constant,
            Some(whole) if rises(&whole) && changes(&whole) > 1 => Pattern::Clock,
            _ => Pattern::Signal,
        };
        judged.push(Judged { index, pattern, mean_step: mean_step(&head) });
    }
    Ok(judged)
}

/// The sizes of the columns that nothing showed to be other than EEG.
#[must_use]
pub(super) struct Scales(Vec<Judged>);

impl Scales {
    /// Warns of those that are still taken for EEG, and are unlike the others.
    pub fn report(mut self, columns: &[Column], hints: &Hints, warnings: &mut Warnings) {
        self.0.retain(|column| columns[column.index].is_eeg() && hints.pick.is_none());
        let kept = self.0;
        let usual = median(&mut kept.iter().map(|column| column.mean_step)).upper;
        let is_odd = |column: &&Judged| {
            column.mean_step > SCALE_RATIO * usual || column.mean_step < usual / SCALE_RATIO
        };
        let odd =
            Vec::from_iter(kept.iter().filter(is_odd).map(|column| &columns[column.index].name));
        if !odd.is_empty() {
            warning!(
                warnings,
                ChannelsDoubtful { hint: "pick", channels: odd },
                "read as EEG, though far from the others in size: {}; the hint \"pick\" chooses \
                 the channels",
                listed(&odd)
            );
        }
    }
}
