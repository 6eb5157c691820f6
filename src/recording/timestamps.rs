//! The rate and the gaps that a column of timestamps shows.

use super::hints::{Hints, is_rate};
use super::timeline::{Timeline, typical_step};
use super::units::seconds_per;
use super::warnings::{Warnings, warning};
use crate::error::{Result, ensure, refusal};

/// Programs that log a summary now and then write fewer rows a second than this.
const LOWEST_RATE: f64 = 4.0;
const USUAL_RATES: [f64; 20] = [
    100., 125., 128., 160., 200., 220., 250., 256., 300., 500., 512., 600., 1000., 1024., 1200.,
    2000., 2048., 2400., 4000., 4096.,
];
const HOUR: f64 = 3600.0;
/// Where clocks start again, and from what: at midnight, at one o'clock if they do not say which
/// half of the day it is, and at the full hour if they show only minutes and seconds.
const WRAPS: [(f64, f64); 3] = [(24.0 * HOUR, 0.0), (13.0 * HOUR, HOUR), (HOUR, 0.0)];
/// Seconds by which stamps do not stray from a straight line, if they are those of the samples.
const LARGEST_STRAY: f64 = 0.25;
/// Seconds in each unit that timestamps come in.
const UNITS: [f64; 4] = [1.0, 1e-3, 1e-6, 1e-9];

/// What a column of timestamps says.
pub struct Clock {
    pub gaps: Vec<usize>,
    /// Hz, unless the unit of the stamps is unclear.
    rate: Option<f64>,
    /// The share by which bunching could have put the rate out.
    uncertainty: f64,
    /// Whether only the likely rates of EEG say that the stamps are not seconds.
    is_unit_assumed: bool,
    /// Whether many steps are far from the period, as when samples are stamped on arrival.
    is_uneven: bool,
    /// Whether the stamps run ahead or behind for long stretches.
    wanders: bool,
}

impl Clock {
    /// `None` if the stamps do not move.
    pub fn of(mut stamps: Vec<f64>, unit: &str) -> Result<Option<Self>> {
        let Some(skipped) = mend(&mut stamps, unit) else { return Ok(None) };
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
        let timeline = Timeline::fit(stamps, &short_losses(stamps, step), &is_trusted)?;
        let period = timeline.period();
        let stray = timeline.0.iter().flat_map(|stretch| {
            let first = stretch.samples.start;
            let on_line = move |index| stretch.start + stretch.period * (index - first) as f64;
            let trusted = stretch.samples.clone().filter(|&index| is_trusted(index));
            trusted.map(move |index| (stamps[index] - on_line(index)).abs())
        });
        let stray = stray.fold(0.0, f64::max);
        let is_odd = |pair: &&[f64]| ((pair[1] - pair[0]) / period - 1.0).abs() > 0.75;
        let known_unit = seconds_per(unit).or_else(|| unit_of_date(stamps[0]));
        let unit = known_unit.or_else(|| likely_unit(stamps[0], period));
        Ok(Some(Self {
            gaps: timeline.gaps().into_iter().map(|gap| gap + skipped).collect(),
            rate: unit.map(|unit| 1.0 / (period * unit)).filter(|&rate| is_rate(rate)),
            uncertainty: 2.0 * stray / (period * stamps.len() as f64),
            is_unit_assumed: known_unit.is_none() && unit != Some(1.0),
            is_uneven: stamps.windows(2).filter(is_odd).count() > stamps.len() / 10,
            wanders: unit.is_some_and(|unit| stray * unit > LARGEST_STRAY),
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

/// Stamps without jitter or bunches show a loss of as little as two samples.
fn short_losses(stamps: &[f64], step: f64) -> Vec<usize> {
    let steps = || (1..).zip(stamps.windows(2).map(|pair| (pair[1] - pair[0]) / step));
    let late = steps().filter(|&(_, periods)| periods > 1.5).count();
    let is_even = late <= stamps.len() / 100 && steps().all(|(_, periods)| periods > 0.6);
    steps().filter(|&(_, periods)| is_even && periods > 2.5).map(|(index, _)| index).collect()
}

/// Fills unreadable stamps from the one before, and carries times of day past their [`WRAPS`]. Gives
/// the number of unreadable stamps at the start.
fn mend(stamps: &mut [f64], unit: &str) -> Option<usize> {
    let skipped = stamps.iter().position(|stamp| stamp.is_finite())?;
    let wraps = if unit == "s" { &WRAPS[..] } else { &WRAPS[..1] };
    let (mut previous, mut carried) = (stamps[skipped], 0.0);
    for stamp in &mut stamps[skipped..] {
        if stamp.is_finite() {
            let is_crossed = |&&(end, start): &&(f64, f64)| {
                (end - 60.0..end).contains(&previous) && (start..start + 60.0).contains(stamp)
            };
            carried += wraps.iter().find(is_crossed).map_or(0.0, |(end, start)| end - start);
            previous = *stamp;
        }
        *stamp = previous + carried;
    }
    Some(skipped)
}

/// The unit that makes a stamp a recent date.
fn unit_of_date(stamp: f64) -> Option<f64> {
    UNITS.into_iter().find(|unit| (1e9..4e9).contains(&(stamp * unit)))
}

/// The unit that makes the rate one of EEG.
fn likely_unit(first: f64, period: f64) -> Option<f64> {
    // 0, 1, 2 could be milliseconds, but could as well be the numbers of the samples.
    let counts_samples = (period - 1.0).abs() < 1e-9 && (first == 0.0 || first == 1.0);
    let is_likely = |unit: &f64| (16.0..4500.0).contains(&(period * unit).recip());
    UNITS.into_iter().find(is_likely).filter(|_| !counts_samples)
}

fn nearest(rates: &[f64], rate: f64) -> Option<f64> {
    rates.iter().copied().min_by(|a, b| (a - rate).abs().total_cmp(&(b - rate).abs()))
}

/// Where a rate can come from, other than a hint.
pub struct RateSources<'a> {
    pub stated: Option<f64>,
    /// The rates of the boards that write such a file.
    pub board_rates: &'a [f64],
    pub clock: Option<&'a Clock>,
}

impl RateSources<'_> {
    /// The hint, else the header, else the board, else the timestamps.
    pub fn settle(&self, hints: &Hints, warnings: &mut Warnings) -> Result<f64> {
        let timed = self.clock.and_then(Clock::nominal_rate);
        let board = match self.board_rates {
            &[only] => Some(only),
            several => timed.and_then(|timed| nearest(several, timed)),
        };
        let given = self.stated.map(|stated| hints.overrule_rate(stated, warnings));
        let given = given.or(hints.sample_rate);
        let rate = given.or(board).or(timed).ok_or_else(|| {
            let cause = match self.clock {
                None => "has no timestamps that move",
                Some(Clock { rate: None, .. }) => "the unit of its timestamps is unclear",
                Some(_) => "its timestamps are too coarse or too few",
            };
            refusal!(
                MissingHint { hint: "sampleRate" },
                "the file states no rate, and {cause}; give the hint \"sampleRate\""
            )
        })?;
        let Some((timed, clock)) = timed.zip(self.clock) else { return Ok(rate) };
        ensure!(
            given.is_some() || timed >= LOWEST_RATE,
            UnknownFormat,
            "the file has one row every {:.3} s, which cannot hold an SSVEP; record the raw EEG \
             at its full rate",
            timed.recip()
        );
        let disagreement = (timed / rate - 1.0).abs() - 2.0 * clock.uncertainty;
        ensure!(
            given.is_some() || disagreement < 0.25,
            MissingHint { hint: "sampleRate" },
            "this board records at {rate} Hz, but the timestamps give {timed} Hz; give the hint \
             \"sampleRate\""
        );
        if disagreement > 0.01 {
            warn_of_other_rate(rate, timed, warnings);
        } else if given.or(board).is_none()
            && (clock.wanders || clock.is_uneven && !USUAL_RATES.contains(&rate))
        {
            let remark = if USUAL_RATES.contains(&rate) { "" } else { ", which is no usual rate" };
            warning!(
                warnings,
                RateDoubtful { hint: "sampleRate", value: rate },
                "the timestamps are uneven, and give {rate} Hz{remark}; if they were made on \
                 arrival, every frequency may be wrong, so give the hint \"sampleRate\""
            );
        } else if clock.is_unit_assumed && given.or(board).is_none() {
            warning!(
                warnings,
                RateDoubtful { hint: "sampleRate", value: rate },
                "the timestamps state no unit, and were taken for fractions of a second, which \
                 gives {rate} Hz; the hint \"sampleRate\" sets another"
            );
        }
        Ok(rate)
    }
}

pub fn warn_of_other_rate(rate: f64, timed: f64, warnings: &mut Warnings) {
    warning!(
        warnings,
        RateDoubtful { hint: "sampleRate", value: rate },
        "the rate was taken as {rate} Hz, but the timestamps give {timed} Hz; the hint \
         \"sampleRate\" sets it"
    );
}
