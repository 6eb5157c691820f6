//! Checking the options that only some methods read.

use std::ops::RangeInclusive;

use super::Options;
use crate::error::{Result, ensure};
use crate::limits;
use crate::plan::{self, Augmentation, Parameter, Parameters, Plan};
use crate::signal::samples_in;

const DEFAULT_REFRESH_RATE: f64 = 60.0;
const DEFAULT_MAX_SHIFT: f64 = 0.012;
const DEFAULT_AUGMENT_NOISE: f64 = 0.05;

/// Settles the method's own options, and clears those of other methods from the settings.
pub(super) fn resolve_parameters(
    settings: &mut Options,
    plan: &Plan,
    shape: Option<[usize; 2]>,
) -> Result<Parameters> {
    use Parameter::*;
    let (own, targets) = (Own(settings.method.spec().parameters), plan.targets.count());
    let [channels, samples] = shape.unwrap_or([1, limits::SAMPLES]);
    let window = plan.window.unwrap_or(samples);

    let most_delays = (limits::DELAYED_CHANNELS / channels - 1).min(window - 1);
    let delays = own.count(Delays, &mut settings.delays, 5, 0..=most_delays)?;
    let most_components =
        if shape.is_some() { (delays + 1) * channels } else { limits::DELAYED_CHANNELS };

    let rate = plan.sample_rate;
    let after_window = samples.saturating_sub(plan.latency + window);
    let real_fill = match own.choice(DelayFill, &mut settings.delay_fill) {
        plan::DelayFill::Zeros => 0,
        plan::DelayFill::Samples => delays.min(after_window),
    };
    let spare = plan.latency.min(after_window);
    let default_shift = samples_in(DEFAULT_MAX_SHIFT, rate).min(spare) as f64 / rate;
    let shift_seconds = own.settle(MaxShift, &mut settings.max_shift, default_shift).unwrap_or(0.0);
    let max_shift = samples_in(shift_seconds, rate);
    ensure!(
        shift_seconds >= 0.0 && (max_shift <= spare || shape.is_none()),
        InvalidOption {
            option: "maxShift",
            value: shift_seconds,
            least: 0.0,
            most: spare as f64 / rate
        },
        "maxShift is {shift_seconds} s, but the epochs have only {} s to spare on both sides of the window",
        spare as f64 / rate
    );

    let refresh_rate = own.settle(RefreshRate, &mut settings.refresh_rate, DEFAULT_REFRESH_RATE);
    if let Some(hertz) = refresh_rate {
        ensure!(
            (10.0..=2000.0).contains(&hertz),
            InvalidOption { option: "refreshRate", value: hertz, least: 10.0, most: 2000.0 },
            "refreshRate is {hertz}, but must be from 10 to 2000 frames per second"
        );
    }

    Ok(Parameters {
        refresh_rate: refresh_rate.unwrap_or_default(),
        ecca_terms: own.count(EccaTerms, &mut settings.ecca_terms, 4, 4..=5)?,
        cca_neighbours: own.count(CcaNeighbours, &mut settings.cca_neighbours, 12, 1..=targets)?,
        trca_neighbours: own.count(
            TrcaNeighbours,
            &mut settings.trca_neighbours,
            2,
            1..=targets,
        )?,
        components: own.count(Components, &mut settings.components, 8, 1..=most_components)?,
        scaling: own.choice(Scaling, &mut settings.scaling),
        projection: own.choice(Projection, &mut settings.projection),
        delays,
        max_shift,
        past_window: max_shift.max(real_fill),
        component_scaling: own.choice(ComponentScaling, &mut settings.component_scaling),
        augmentation: augmentation(settings, targets)?,
    })
}

fn augmentation(settings: &mut Options, targets: usize) -> Result<Option<Augmentation>> {
    use Parameter::*;
    settings.augment =
        settings.augment.filter(|_| settings.method.spec().parameters.contains(&Augment));
    let own = Own(match settings.augment {
        None => &[],
        Some(plan::Augment::Same) => &[AugmentTrials, AugmentNoise],
        Some(plan::Augment::MsSame) => &[AugmentTrials, AugmentNoise, AugmentNeighbours],
    });
    let neighbours =
        own.count(AugmentNeighbours, &mut settings.augment_neighbours, 12, 1..=targets)?;
    // Its default differs between targets, so it is not filled in.
    if let Some(count) = settings.augment_trials {
        own.count(
            AugmentTrials,
            &mut settings.augment_trials,
            count,
            1..=limits::ARTIFICIAL_TRIALS,
        )?;
    }
    let Some(noise) = own.settle(AugmentNoise, &mut settings.augment_noise, DEFAULT_AUGMENT_NOISE)
    else {
        return Ok(None);
    };
    ensure!(
        (0.0..=1.0).contains(&noise),
        InvalidOption { option: "augmentNoise", value: noise, least: 0.0, most: 1.0 },
        "augmentNoise is {noise}, but must be a share from 0 to 1"
    );
    Ok(Some(Augmentation { neighbours: neighbours.max(1), trials: settings.augment_trials, noise }))
}

/// The options that one method reads.
struct Own(&'static [Parameter]);

impl Own {
    /// Fills in the default if the method reads this option, and otherwise clears it.
    fn settle<T: Copy>(&self, name: Parameter, option: &mut Option<T>, default: T) -> Option<T> {
        *option = self.0.contains(&name).then(|| option.unwrap_or(default));
        *option
    }

    fn choice<T: Copy + Default>(&self, name: Parameter, option: &mut Option<T>) -> T {
        self.settle(name, option, T::default()).unwrap_or_default()
    }

    /// A default above the range is lowered to fit. A given value outside it is refused.
    fn count(
        &self,
        name: Parameter,
        option: &mut Option<usize>,
        default: usize,
        range: RangeInclusive<usize>,
    ) -> Result<usize> {
        let Some(value) = self.settle(name, option, default.min(*range.end())) else {
            return Ok(0);
        };
        ensure!(
            range.contains(&value),
            InvalidOption { option: name.name(), value, least: range.start(), most: range.end() },
            "{} is {value}, but must be from {} to {} here",
            name.name(),
            range.start(),
            range.end()
        );
        Ok(value)
    }
}
