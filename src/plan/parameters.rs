//! The options that only some methods read.

use std::ops::RangeInclusive;

use super::Plan;
use crate::error::{Result, ensure};
use crate::limits;
use crate::options::{Projection, Scaling};
use crate::signal::samples_in;

/// Names a field of [`Parameters`] in the table of methods.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    EccaTerms,
    CcaNeighbours,
    TrcaNeighbours,
    Scaling,
    Projection,
    /// With `components`.
    Delays,
    MaxShift,
}

/// See `Options` for their meaning. Those that the method does not read are left at zero.
#[derive(Debug, Clone, Default)]
pub struct Parameters {
    pub ecca_terms: usize,
    pub cca_neighbours: usize,
    pub trca_neighbours: usize,
    pub scaling: Scaling,
    pub projection: Projection,
    pub delays: usize,
    pub components: usize,
    /// In samples.
    pub max_shift: usize,
}

impl Plan {
    /// Settles the method's own options, and clears those of other methods from the settings.
    pub(super) fn resolve_parameters(&mut self, shape: Option<[usize; 2]>) -> Result<()> {
        let (settings, targets) = (&mut self.settings, self.targets.count());
        let used = settings.method.spec().parameters;
        let uses = |parameter| used.contains(&parameter);
        let count = |parameter,
                     option: &mut Option<usize>,
                     name,
                     default: usize,
                     range: RangeInclusive<usize>| {
            let (least, most) = range.into_inner();
            *option = uses(parameter).then(|| option.unwrap_or(default.min(most)));
            let Some(value) = *option else { return Ok(0) };
            ensure!(
                (least..=most).contains(&value),
                InvalidOption,
                "{name} is {value}, but must be from {least} to {most} here"
            );
            Ok(value)
        };

        let [channels, samples] = shape.unwrap_or([1, limits::SAMPLES]);
        let window = self.window.unwrap_or(samples);
        let most_delays = (limits::DELAYED_CHANNELS / channels - 1).min(window - 1);
        let delays = count(Parameter::Delays, &mut settings.delays, "delays", 5, 0..=most_delays)?;
        let most_components =
            if shape.is_some() { (delays + 1) * channels } else { limits::DELAYED_CHANNELS };

        settings.scaling = uses(Parameter::Scaling).then(|| settings.scaling.unwrap_or_default());
        settings.projection =
            uses(Parameter::Projection).then(|| settings.projection.unwrap_or_default());
        let spare = self.latency.min(samples.saturating_sub(self.latency + window));
        let default_shift =
            samples_in(0.012, settings.sample_rate).min(spare) as f64 / settings.sample_rate;
        settings.max_shift =
            uses(Parameter::MaxShift).then(|| settings.max_shift.unwrap_or(default_shift));
        let shift_seconds = settings.max_shift.unwrap_or(0.0);
        let max_shift = samples_in(shift_seconds, settings.sample_rate);
        ensure!(
            shift_seconds >= 0.0 && (max_shift <= spare || shape.is_none()),
            InvalidOption,
            "maxShift is {shift_seconds} s, but the epochs have only {} s to spare on both sides of the window",
            spare as f64 / settings.sample_rate
        );

        self.parameters = Parameters {
            ecca_terms: count(
                Parameter::EccaTerms,
                &mut settings.ecca_terms,
                "eccaTerms",
                4,
                4..=5,
            )?,
            cca_neighbours: count(
                Parameter::CcaNeighbours,
                &mut settings.cca_neighbours,
                "ccaNeighbours",
                12,
                1..=targets,
            )?,
            trca_neighbours: count(
                Parameter::TrcaNeighbours,
                &mut settings.trca_neighbours,
                "trcaNeighbours",
                2,
                1..=targets,
            )?,
            components: count(
                Parameter::Delays,
                &mut settings.components,
                "components",
                8,
                1..=most_components,
            )?,
            scaling: settings.scaling.unwrap_or_default(),
            projection: settings.projection.unwrap_or_default(),
            delays,
            max_shift,
        };
        Ok(())
    }
}
