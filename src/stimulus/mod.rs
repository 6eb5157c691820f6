//! What to draw in each frame, and how regularly the frames come. Times are in milliseconds.

mod design;

use std::f64::consts::TAU;

pub use design::{design_targets, twins};

use crate::error::{Result, ensure};
use crate::linalg::ascending;
use crate::plan::Targets;

/// Intervals that the refresh rate is fitted to: four seconds at 60 Hz.
const MEMORY: usize = 240;
const FEWEST_INTERVALS: usize = 30;
/// An interval of more frames than this means that one was dropped.
const GAP: f64 = 1.5;
/// Browsers round timestamps by up to a millisecond. One that is further off the grid is believed.
const ROUNDING: f64 = 1.5;
/// At half the refresh rate, every frame may fall on a zero of the sinusoid.
const FASTEST_SHARE: f64 = 0.49;
const FASTEST_FLICKER: f64 = 1000.0;
const POWER_SAVING: &str =
    ". Low Power Mode or a battery saver is the likely cause of 30 Hz, so turn it off";

/// Measures a display from the timestamps of its frames.
#[derive(Debug, Clone, Default)]
pub struct FrameClock {
    latest: Option<f64>,
    intervals: Vec<f64>,
    period: Option<f64>,
    missed_frames: f64,
}

impl FrameClock {
    /// Notes a frame, and tells whether any was dropped since the one before.
    pub fn tick(&mut self, timestamp: f64) -> bool {
        let interval = self.latest.replace(timestamp).map(|latest| timestamp - latest);
        self.missed_frames = 0.0;
        let Some(interval) = interval.filter(|&interval| interval > 0.0) else { return false };
        let frames = self.period.map(|period| interval / period).filter(|&frames| frames > GAP);
        self.missed_frames = frames.map_or(0.0, |frames| frames.round() - 1.0);
        if self.intervals.len() == MEMORY {
            self.intervals.remove(0);
        }
        self.intervals.push(interval);
        self.period = fit_period(&self.intervals);
        self.missed_frames > 0.0
    }

    /// Frames per second, unrounded, once enough of them have passed.
    pub fn refresh_rate(&self) -> Option<f64> {
        self.period.map(|period| 1000.0 / period)
    }

    /// The time from the frame at `onset` to the latest, as whole frames if the display is regular.
    pub fn since(&self, onset: f64) -> f64 {
        let elapsed = self.latest.unwrap_or(onset) - onset;
        let on_grid = self.period.map(|period| (elapsed / period).round() * period);
        on_grid.filter(|time| (time - elapsed).abs() < ROUNDING).unwrap_or(elapsed)
    }
}

/// The least-squares slope of time against frame number, pooled over the unbroken runs of frames.
fn fit_period(intervals: &[f64]) -> Option<f64> {
    if intervals.len() < FEWEST_INTERVALS {
        return None;
    }
    // The lower quartile is a single frame even on a machine that drops every other one.
    let typical = intervals[ascending(intervals)[intervals.len() / 4]];
    let (mut sum, mut weights) = (0.0, 0.0);
    for run in intervals.split(|interval| !(1.0 / GAP..GAP).contains(&(interval / typical))) {
        for (index, interval) in run.iter().enumerate() {
            let weight = ((index + 1) * (run.len() - index)) as f64;
            sum += weight * interval;
            weights += weight;
        }
    }
    Some(sum / weights)
}

/// Targets whose light follows sampled sinusoids (Chen et al. 2015, PNAS 112:E6058).
#[derive(Debug, Clone)]
pub struct Stimulus {
    targets: Targets,
    contrast: f64,
}

impl Stimulus {
    /// Targets at full contrast. Frequencies are in Hz, and phases in radians.
    pub fn new(frequencies: &[f64], phases: Option<&[f64]>) -> Result<Self> {
        for (index, &frequency) in frequencies.iter().enumerate() {
            ensure!(
                frequency > 0.0 && frequency < FASTEST_FLICKER,
                InvalidOption {
                    option: "frequencies",
                    index,
                    value: frequency,
                    least: 0.0,
                    most: FASTEST_FLICKER
                },
                "frequencies[{index}] is {frequency}, but must be between 0 and {FASTEST_FLICKER} Hz"
            );
        }
        let targets = Targets::new(2.0 * FASTEST_FLICKER, frequencies, phases)?;
        Ok(Self { targets, contrast: 1.0 })
    }

    /// Sets the depth of the flicker around half of white's light.
    pub fn set_contrast(&mut self, contrast: f64) -> Result<()> {
        ensure!(
            (0.0..=1.0).contains(&contrast),
            InvalidOption { option: "contrast", value: contrast, least: 0.0, most: 1.0 },
            "contrast is {contrast}, but must be from 0 to 1"
        );
        self.contrast = contrast;
        Ok(())
    }

    /// Refuses a display that is too slow for any of the targets.
    pub fn check_display(&self, refresh_rate: f64) -> Result<()> {
        let (highest, limit) = (self.targets.highest_frequency(), FASTEST_SHARE * refresh_rate);
        ensure!(
            highest <= limit,
            DisplayTooSlow { option: "frequencies", value: highest, most: limit },
            "a display that refreshes at {} Hz cannot show {highest} Hz, because a cycle needs \
             more than two frames; use at most {} Hz, or a faster display{}",
            refresh_rate.round(),
            (10.0 * limit).floor() / 10.0,
            if (28.0..32.0).contains(&refresh_rate) { POWER_SAVING } else { "" }
        );
        Ok(())
    }

    /// How much flicker the frames missed before `clock`'s latest have cost the worst-hit target.
    ///
    /// A frame that stays on lags further in phase with each frame missed. A missed frame costs
    /// its duration times 1 - cos(lag), which is what it takes from the light's correlation with
    /// the ideal sinusoid. So a short gap on a fast display costs almost nothing.
    pub fn lost_flicker(&self, clock: &FrameClock) -> f64 {
        let (period, missed) = (clock.period.unwrap_or_default(), clock.missed_frames);
        if missed == 0.0 {
            return 0.0;
        }
        let cost = |frequency: &f64| {
            let lag = TAU * frequency * period / 1000.0;
            // The sum of cos(k lag) for k from 1 to `missed`.
            let cosines = (((missed + 0.5) * lag).sin() / (lag / 2.0).sin() - 1.0) / 2.0;
            period * (missed - cosines)
        };
        self.targets.frequencies.iter().map(cost).fold(0.0, f64::max)
    }

    /// Each target's phase at `elapsed` after the onset.
    pub fn phases(&self, elapsed: f64) -> impl Iterator<Item = f64> {
        let Targets { frequencies, phases } = &self.targets;
        let advance = move |frequency: f64| TAU * (frequency * elapsed / 1000.0).fract();
        frequencies.iter().zip(phases).map(move |(&frequency, phase)| phase + advance(frequency))
    }

    /// Each target's sRGB grey at `elapsed` after the onset.
    pub fn levels(&self, elapsed: f64) -> impl Iterator<Item = u8> {
        self.phases(elapsed).map(|phase| encode_srgb(0.5 + 0.5 * self.contrast * phase.sin()))
    }
}

/// Without this, the light would carry a second harmonic of 29%.
fn encode_srgb(light: f64) -> u8 {
    let value =
        if light < 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 };
    (255.0 * value).round() as u8
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorCode;

    fn clock_after(timestamps: impl IntoIterator<Item = f64>) -> (FrameClock, usize) {
        let mut clock = FrameClock::default();
        let drops = timestamps.into_iter().filter(|&timestamp| clock.tick(timestamp)).count();
        (clock, drops)
    }

    #[test]
    fn the_rate_is_found_through_rounded_timestamps_and_dropped_frames() {
        for rate in [59.94, 60.0, 120.0, 144.0, 240.0] {
            let shown = (0..300).filter(|frame| ![100, 170, 171, 172].contains(frame));
            let (clock, drops) =
                clock_after(shown.map(|frame| (f64::from(frame) * 1000.0 / rate).floor()));
            let found = clock.refresh_rate().unwrap();
            assert!((found / rate - 1.0).abs() < 2e-4, "{found} for {rate}");
            assert_eq!(drops, 2);
            assert!((clock.since(0.0) - 299_000.0 / rate).abs() < 0.3);
        }
    }

    #[test]
    fn a_struggling_machine_is_not_taken_for_a_slow_display() {
        let shown = (0..600).filter(|frame| [0, 1, 3].contains(&(frame % 6)));
        let (clock, _) = clock_after(shown.map(|frame| f64::from(frame) * 1000.0 / 60.0));
        assert!((clock.refresh_rate().unwrap() - 60.0).abs() < 1e-6);
    }

    #[test]
    fn the_rate_follows_a_move_to_another_display() {
        for (before, after) in [(60.0, 144.0), (144.0, 60.0)] {
            let frames = |rate: f64| (1..=300).map(move |frame| f64::from(frame) * 1000.0 / rate);
            let moved = frames(after).map(|time| time + 300_000.0 / before);
            let (clock, _) = clock_after(frames(before).chain(moved));
            assert!((clock.refresh_rate().unwrap() - after).abs() < 1e-6);
        }
    }

    #[test]
    fn a_frame_off_the_grid_keeps_its_own_time() {
        let (clock, _) = clock_after((0..100).map(|frame| f64::from(frame) * 20.0).chain([2007.0]));
        assert_eq!(clock.since(1000.0), 1007.0);
    }

    #[test]
    fn levels_are_encoded_light_and_contrast_keeps_their_mean() {
        let mut stimulus = Stimulus::new(&[10.0; 3], Some(&[0.0, TAU / 4.0, -TAU / 4.0])).unwrap();
        assert!(stimulus.levels(0.0).eq([188, 255, 0]));
        assert!(stimulus.levels(50.0).eq([188, 0, 255]));
        stimulus.set_contrast(0.5).unwrap();
        assert!(stimulus.levels(0.0).eq([188, 225, 137]));
    }

    #[test]
    fn lost_flicker_is_the_correlation_that_stale_frames_take_away() {
        let stimulus = Stimulus::new(&[15.0], None).unwrap();
        let lost = |rate: f64, missed: u32| {
            let frames = (0..100).chain([100 + missed]);
            stimulus.lost_flicker(&clock_after(frames.map(|at| f64::from(at) * 1000.0 / rate)).0)
        };
        // At 60 Hz the stale frame lags by a quarter, a half and three quarters of a cycle.
        for (missed, frames_lost) in [(0, 0.0), (1, 1.0), (2, 3.0), (3, 4.0), (60, 60.0)] {
            assert!((lost(60.0, missed) - frames_lost * 1000.0 / 60.0).abs() < 1e-6, "{missed}");
        }
        assert!((lost(240.0, 1) - 0.317).abs() < 1e-3);
    }

    #[test]
    fn half_the_refresh_rate_is_refused() {
        let stimulus = Stimulus::new(&[10.0, 30.0], None).unwrap();
        assert_eq!(stimulus.check_display(60.01).unwrap_err().code(), ErrorCode::DisplayTooSlow);
        assert!(stimulus.check_display(75.0).is_ok());
        let blames_power =
            |rate| stimulus.check_display(rate).unwrap_err().to_string().contains("Low Power Mode");
        assert!(blames_power(29.97) && !blames_power(60.0));
    }
}
