//! Checking options, and filling in their defaults.

use super::Options;
use super::parameters::resolve_parameters;
use crate::error::{Result, ensure};
use crate::limits;
use crate::plan::{Fusion, Parameters, Plan, SHORTEST_WINDOW, Targets};
use crate::signal::{BandPass, Bands, samples_in};

const DEFAULT_LATENCY: f64 = 0.14;
const DEFAULT_HARMONICS: usize = 5;
/// Longer ones are almost certainly in milliseconds.
const LONGEST_LATENCY: f64 = 10.0;
const LONGEST_WINDOW: f64 = 90.0;

impl Options {
    /// The options in force, with every default that the method uses filled in, and the plan that
    /// they come to. `shape` is that of the calibration epochs, to which the defaults adapt.
    pub(crate) fn resolve(&self, shape: Option<[usize; 2]>) -> Result<(Self, Plan)> {
        // A window that the epochs are long enough for is not in milliseconds.
        let epoch_seconds = shape.map_or(0.0, |[_, samples]| samples as f64 / self.sample_rate);
        self.resolve_with(shape, LONGEST_WINDOW.max(epoch_seconds), None)
    }

    /// The same for the settings of a saved model, which may bring the filters of its bands.
    pub(crate) fn resolve_saved(&self, bank: Option<Vec<BandPass>>) -> Result<(Self, Plan)> {
        self.resolve_with(None, f64::INFINITY, bank)
    }

    fn resolve_with(
        &self,
        shape: Option<[usize; 2]>,
        longest_window: f64,
        bank: Option<Vec<BandPass>>,
    ) -> Result<(Self, Plan)> {
        let rate = self.sample_rate;
        let targets = Targets::new(rate, &self.frequencies, self.phases.as_deref())?;
        let harmonics = harmonics(self, targets.highest_frequency())?;
        let mut bands = Bands::resolve(self.bands.as_ref(), rate)?;
        let mut fusion = self.fusion;
        if !self.method.uses_bands() {
            (bands, fusion) = (Vec::new(), Fusion::Linear);
        }
        let design = |&band| BandPass::design(band, rate, self.padding);
        let bank = bank.map_or_else(|| bands.iter().map(design).collect(), Ok)?;
        if let Some(notch) = self.notch {
            ensure!(
                notch > 0.0 && notch < rate / 2.0,
                InvalidOption { option: "notch", value: notch, least: 0.0, most: rate / 2.0 },
                "notch is {notch} Hz, but must lie between 0 and half the sampleRate ({} Hz); leave it out for no notch",
                rate / 2.0
            );
        }

        let latency_seconds = self.latency.unwrap_or(DEFAULT_LATENCY);
        let latency = duration("latency", latency_seconds, LONGEST_LATENCY, rate)?;
        let window = self
            .window
            .map(|seconds| duration("window", seconds, longest_window, rate))
            .transpose()?;
        if let Some(window) = window {
            ensure!(
                window >= SHORTEST_WINDOW,
                WindowTooShort {
                    option: "window",
                    value: window as f64 / rate,
                    least: SHORTEST_WINDOW as f64 / rate
                },
                "a window of {window} samples is too short; make it at least {} s",
                SHORTEST_WINDOW as f64 / rate
            );
        }

        let mut settings = Self {
            phases: Some(targets.phases.clone()),
            latency: Some(latency_seconds),
            bands: Some(Bands::Edges(bands)),
            harmonics: Some(harmonics),
            fusion,
            ..self.clone()
        };
        let mut plan = Plan {
            sample_rate: rate,
            targets,
            harmonics,
            latency,
            window,
            notch: self.notch,
            bank,
            fusion,
            parameters: Parameters::default(),
        };
        if let Some(shape) = shape {
            let window = plan.window_in(shape)?;
            plan.window = Some(window);
            settings.window.get_or_insert(window as f64 / rate);
        }
        plan.parameters = resolve_parameters(&mut settings, &plan, shape)?;
        Ok((settings, plan))
    }
}

fn duration(name: &str, seconds: f64, longest: f64, rate: f64) -> Result<usize> {
    ensure!(
        seconds >= 0.0,
        InvalidOption { option: name, value: seconds, least: 0.0 },
        "{name} is {seconds}, but must be 0 or more seconds"
    );
    ensure!(
        seconds <= longest,
        InvalidOption { option: name, value: seconds, most: longest },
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
        InvalidOption { option: "harmonics", value: harmonics, least: 1.0, most },
        "harmonics is {harmonics}, but must be from 1 to {most} for those of {highest} Hz to stay below {nyquist} Hz, half the sampleRate"
    );
    Ok(harmonics)
}
