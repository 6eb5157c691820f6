//! Series of numbers that are plainly not EEG.

/// Fewer values than this could rise by chance.
const FEWEST_TO_JUDGE: usize = 12;
/// Trigger codes stay below this, and the microvolts of a railed amplifier mostly do not.
const LARGEST_CODE: f64 = 1e5;

/// From 2001 on, in seconds or any finer unit, and hardly moving.
pub(super) fn is_unix_time(values: &[f64]) -> bool {
    let near_first = |value: &f64| (value / values[0] - 1.0).abs() < 1e-4;
    !values.is_empty() && values[0] >= 1e9 && values.iter().all(near_first)
}

pub(super) fn rises(values: &[f64]) -> bool {
    values.len() >= FEWEST_TO_JUDGE && values.is_sorted() && values.first() < values.last()
}

/// Whether nearly every value is one more than the last.
pub(super) fn counts(values: &[f64]) -> bool {
    let by_one = values.windows(2).filter(|pair| pair[1] - pair[0] == 1.0).count();
    values.len() >= FEWEST_TO_JUDGE && by_one * 10 >= (values.len() - 1) * 9
}

pub(super) fn are_whole(values: &[f64]) -> bool {
    values.iter().all(|value| value.fract() == 0.0)
}

pub(super) fn changes(values: &[f64]) -> usize {
    values.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

/// Whether the values stand still for most of the time.
pub(super) fn is_steady(values: &[f64]) -> bool {
    changes(values) * 5 <= values.len()
}

/// Whether these are rare pulses, or labels that are each held for a while. A label may be a
/// frequency, so it need not be whole.
pub(super) fn are_codes(values: &[f64]) -> bool {
    let (length, changes, are_whole) = (values.len(), changes(values), are_whole(values));
    let pulses = values.iter().filter(|&&value| value != 0.0).count();
    let shortest_hold = if are_whole { 20 } else { 50 };
    let are_held =
        changes <= length / shortest_hold && values.iter().all(|value| value.abs() < LARGEST_CODE);
    changes > 0 && (are_held || are_whole && pulses <= length / 10)
}

/// The mean size of the steps between neighbours, which an offset or a slow drift leaves alone.
pub(super) fn mean_step(values: &[f64]) -> f64 {
    let steps = values.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    steps.filter(|step| step.is_finite()).sum::<f64>() / (values.len().max(2) - 1) as f64
}
