//! Options once they have been checked and their defaults filled in. Nothing downstream of a
//! [`Plan`] validates again.

mod layout;
mod parameters;
mod targets;

pub use layout::{Layout, SubBands};
pub use parameters::{Parameter, Parameters};
pub use targets::Targets;

use crate::error::{Result, ensure};
use crate::limits;
use crate::methods::Method;
use crate::options::{Fusion, Options};
use crate::signal::{BandPass, Bands, samples_in};

const DEFAULT_LATENCY: f64 = 0.14;
const DEFAULT_HARMONICS: usize = 5;
/// Longer ones are almost certainly in milliseconds.
const LONGEST_LATENCY: f64 = 10.0;
const LONGEST_WINDOW: f64 = 90.0;
/// Fewer samples leave nothing to correlate once the mean is gone.
const SHORTEST_WINDOW: usize = 4;

/// Checked options.
#[derive(Debug, Clone)]
pub struct Plan {
    /// The options in force, with nothing left to a default that the method uses.
    pub settings: Options,
    pub targets: Targets,
    pub harmonics: usize,
    /// In samples.
    pub latency: usize,
    /// In samples. `None` scores each epoch to its end.
    pub window: Option<usize>,
    /// Empty if filtering is off.
    pub bank: Vec<BandPass>,
    pub parameters: Parameters,
}

impl Plan {
    /// `shape` is that of the calibration epochs, to which the defaults adapt.
    pub fn new(options: &Options, shape: Option<[usize; 2]>) -> Result<Self> {
        let rate = options.sample_rate;
        let targets = Targets::new(rate, &options.frequencies, options.phases.as_deref())?;
        let harmonics = harmonics(options, targets.highest_frequency())?;
        let mut bands = Bands::resolve(options.bands.as_ref(), rate)?;
        let mut fusion = options.fusion;
        if options.method == Method::Auto {
            // It weighs frequencies itself, from the unfiltered epoch.
            (bands, fusion) = (Vec::new(), Fusion::Linear);
        }
        let bank = bands
            .iter()
            .map(|&band| BandPass::design(band, rate, options.padding))
            .collect::<Result<_>>()?;
        if let Some(notch) = options.notch {
            ensure!(
                notch > 0.0 && notch < rate / 2.0,
                InvalidOption,
                "notch is {notch} Hz, but must lie between 0 and half the sampleRate ({} Hz); leave it out for no notch",
                rate / 2.0
            );
        }

        let latency_seconds = options.latency.unwrap_or(DEFAULT_LATENCY);
        let latency = duration("latency", latency_seconds, LONGEST_LATENCY, rate)?;
        let given_window = options
            .window
            .map(|seconds| duration("window", seconds, LONGEST_WINDOW, rate))
            .transpose()?;
        if let Some(window) = given_window {
            ensure!(
                window >= SHORTEST_WINDOW,
                WindowTooShort,
                "a window of {window} samples is too short; make it at least {} s",
                SHORTEST_WINDOW as f64 / rate
            );
        }

        let mut plan = Self {
            settings: Options {
                phases: Some(targets.phases.clone()),
                latency: Some(latency_seconds),
                bands: Some(Bands::Edges(bands)),
                harmonics: Some(harmonics),
                fusion,
                ..options.clone()
            },
            targets,
            harmonics,
            latency,
            window: given_window,
            bank,
            parameters: Parameters::default(),
        };
        if let Some(shape) = shape {
            let window = plan.window_in(shape)?;
            plan.window = Some(window);
            plan.settings.window.get_or_insert(window as f64 / rate);
        }
        plan.resolve_parameters(shape)?;
        Ok(plan)
    }

    /// The samples that are scored in an epoch of this shape.
    pub fn window_in(&self, shape: [usize; 2]) -> Result<usize> {
        let (samples, rate) = (shape[1], self.settings.sample_rate);
        let window =
            self.window.unwrap_or(samples.saturating_sub(self.latency).max(SHORTEST_WINDOW));
        let needed = self.latency + window;
        ensure!(
            samples >= needed,
            ShapeMismatch,
            "the epoch has {samples} samples{}, but a latency of {} s and a window of {} s need {needed} at {rate} Hz; \
             pass more samples, or shorten the window (it is in seconds, not milliseconds)",
            crate::epoch::transposed_hint(shape),
            self.latency as f64 / rate,
            window as f64 / rate
        );
        Ok(window)
    }

    /// Sub-bands that an epoch is split into. With filtering off, the epoch itself is the one.
    pub fn band_count(&self) -> usize {
        self.bank.len().max(1)
    }
}

fn duration(name: &str, seconds: f64, longest: f64, rate: f64) -> Result<usize> {
    ensure!(seconds >= 0.0, InvalidOption, "{name} is {seconds}, but must be 0 or more seconds");
    ensure!(
        seconds <= longest,
        InvalidOption,
        "{name} is {seconds}, over the limit of {longest} seconds; if that is milliseconds, give {}",
        seconds / 1000.0
    );
    let samples = samples_in(seconds, rate);
    limits::at_most(limits::SAMPLES, samples, "samples")?;
    Ok(samples)
}

fn harmonics(options: &Options, highest: f64) -> Result<usize> {
    let nyquist = options.sample_rate / 2.0;
    let most = (1..=limits::HARMONICS).filter(|&h| h as f64 * highest < nyquist).count();
    let harmonics = options.harmonics.unwrap_or(DEFAULT_HARMONICS.min(most));
    ensure!(
        (1..=most).contains(&harmonics),
        InvalidOption,
        "harmonics is {harmonics}, but must be from 1 to {most} for those of {highest} Hz to stay below {nyquist} Hz, half the sampleRate"
    );
    Ok(harmonics)
}
