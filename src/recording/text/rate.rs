//! The sample rate of a table: from its header, else its board, else its timestamps.

use super::layout::Layout;
use crate::error::{Result, ensure, refusal};
use crate::recording::hints::{Hints, is_rate};
use crate::recording::timeline::{Timeline, typical_step};
use crate::recording::warnings::{Warnings, warning};

const USUAL_RATES: [f64; 20] = [
    100., 125., 128., 160., 200., 220., 250., 256., 300., 500., 512., 600., 1000., 1024., 1200.,
    2000., 2048., 2400., 4000., 4096.,
];
const DAY: f64 = 86_400.0;

pub fn seconds_per(unit: &str) -> Option<f64> {
    match unit.to_ascii_lowercase().as_str() {
        "s" | "sec" | "secs" | "seconds" => Some(1.0),
        "ms" | "msec" | "millis" | "milliseconds" => Some(1e-3),
        "us" | "µs" | "μs" | "micros" | "microseconds" => Some(1e-6),
        "ns" | "nanoseconds" => Some(1e-9),
        _ => None,
    }
}

/// What a column of timestamps says.
pub struct Clock {
    pub gaps: Vec<usize>,
    /// Hz, unless the unit of the stamps is unclear.
    rate: Option<f64>,
    /// The share by which bunching could have put the rate out.
    uncertainty: f64,
}

impl Clock {
    /// `None` if the stamps do not move.
    pub fn of(mut stamps: Vec<f64>, unit: &str) -> Result<Option<Self>> {
        let Some(skipped) = mend(&mut stamps) else { return Ok(None) };
        let stamps = &stamps[skipped..];
        let step = typical_step(stamps);
        ensure!(
            step >= 0.0 || step.is_nan(),
            DamagedFile,
            "the timestamps run backwards; sort the rows by time"
        );
        if !is_rate(step) {
            return Ok(None);
        }
        // A bunch is stamped when its last sample has come, so only that one is on time.
        let ends_bunch = |index: usize| {
            stamps.get(index + 1).is_some_and(|next| next - stamps[index] > step / 2.0)
        };
        let has_few_bunches = (0..stamps.len()).filter(|&index| ends_bunch(index)).nth(2).is_none();
        let is_trusted = |index| has_few_bunches || ends_bunch(index);
        let timeline = Timeline::fit_trusting(stamps, &is_trusted)?;
        let period = timeline.period();
        let stray = timeline.0.iter().flat_map(|stretch| {
            let first = stretch.samples.start;
            let on_line = move |index| stretch.start + stretch.period * (index - first) as f64;
            let trusted = stretch.samples.clone().filter(|&index| is_trusted(index));
            trusted.map(move |index| (stamps[index] - on_line(index)).abs())
        });
        let unit = seconds_per(unit).or_else(|| guess_unit(stamps[0], period));
        Ok(Some(Self {
            gaps: timeline.gaps().into_iter().map(|gap| gap + skipped).collect(),
            rate: unit.map(|unit| 1.0 / (period * unit)).filter(|&rate| is_rate(rate)),
            uncertainty: 2.0 * stray.fold(0.0, f64::max) / (period * stamps.len() as f64),
        }))
    }

    /// The rate as an amplifier would state it, if the stamps allow that.
    fn nominal_rate(&self) -> Option<f64> {
        let rate = self.rate.filter(|_| self.uncertainty < 0.5)?;
        let is_within = |other: f64, share: f64| (other / rate - 1.0).abs() <= share;
        let usual = nearest(&USUAL_RATES, rate)
            .filter(|&usual| is_within(usual, self.uncertainty.clamp(0.001, 0.02)));
        let whole =
            Some(rate.round()).filter(|&whole| is_within(whole, self.uncertainty.max(1e-6)));
        usual.or(whole).or(Some((rate * 1e3).round() / 1e3)).filter(|&rate| is_rate(rate))
    }
}

/// Fills unreadable stamps from the one before, and carries times of day past midnight. Gives the
/// number of unreadable stamps at the start.
fn mend(stamps: &mut [f64]) -> Option<usize> {
    let skipped = stamps.iter().position(|stamp| stamp.is_finite())?;
    let (mut previous, mut days) = (stamps[skipped], 0.0);
    for stamp in &mut stamps[skipped..] {
        if stamp.is_finite() {
            if (DAY - 60.0..DAY).contains(&previous) && *stamp < 60.0 {
                days += 1.0;
            }
            previous = *stamp;
        }
        *stamp = previous + days * DAY;
    }
    Some(skipped)
}

/// Seconds per unit: the one that makes the stamps a recent date, or else the rate that of EEG.
fn guess_unit(first: f64, period: f64) -> Option<f64> {
    const UNITS: [f64; 4] = [1.0, 1e-3, 1e-6, 1e-9];
    let gives = |unit: f64, rates: std::ops::Range<f64>| rates.contains(&(1.0 / (period * unit)));
    let is_date = |&unit: &f64| (1e9..4e9).contains(&(first * unit)) && gives(unit, 2.0..1e5);
    // 0, 1, 2 could be milliseconds, but could as well be the numbers of the samples.
    let counts_samples = (period - 1.0).abs() < 1e-9 && (first == 0.0 || first == 1.0);
    let is_plausible = |&unit: &f64| gives(unit, 16.0..4500.0) && !counts_samples;
    UNITS.into_iter().find(is_date).or_else(|| UNITS.into_iter().find(is_plausible))
}

fn nearest(rates: &[f64], rate: f64) -> Option<f64> {
    rates.iter().copied().min_by(|a, b| (a - rate).abs().total_cmp(&(b - rate).abs()))
}

pub fn settle(
    stated: Option<f64>,
    layout: &Layout,
    clock: Option<&Clock>,
    hints: &Hints,
    warnings: &mut Warnings,
) -> Result<f64> {
    let timed = clock.and_then(Clock::nominal_rate);
    let board = match layout.board_rates {
        &[only] => Some(only),
        several => timed.and_then(|timed| nearest(several, timed)),
    };
    let given = stated.or(hints.sample_rate);
    let rate = given.or(board).or(timed).ok_or_else(|| {
        let cause = match (layout.clock, clock) {
            (None, _) => "has no timestamps",
            (_, Some(Clock { rate: None, .. })) => "the unit of its timestamps is unclear",
            _ => "its timestamps are too coarse or too few",
        };
        refusal!(MissingHint, "the file states no rate, and {cause}; give the hint \"sampleRate\"")
    })?;
    if let Some((timed, clock)) = timed.zip(clock) {
        let disagreement = (timed / rate - 1.0).abs() - 2.0 * clock.uncertainty;
        ensure!(
            given.is_some() || disagreement < 0.25,
            MissingHint,
            "this board records at {rate} Hz, but the timestamps give {timed} Hz; give the hint \
             \"sampleRate\""
        );
        if disagreement > 0.01 {
            warning!(
                warnings,
                "the rate was taken as {rate} Hz, but the timestamps give {timed} Hz"
            );
        }
    }
    Ok(rate)
}
