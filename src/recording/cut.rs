//! Cutting trials from a continuous recording at its events.

use std::fmt;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::continuous::{Channel, Recording};
use super::epochs::{Epochs, check_stimuli, deal_blocks};
use super::events::Event;
use super::hints::check_rate;
use super::warnings::{Warnings, listed, quoted, warning};
use crate::error::{Result, ensure};
use crate::limits;
use crate::signal::samples_in;

/// Which events start a trial, and how long a trial is.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct CutOptions {
    /// The frequency in Hz that each label stands for. Other events start no trial.
    #[serde(deserialize_with = "by_label")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    pub frequencies: Vec<(String, f64)>,
    /// The phase in radians of each label, where it is not zero.
    #[serde(default, deserialize_with = "by_label")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    pub phases: Vec<(String, f64)>,
    /// The length of a trial from its event on, which must cover the latency and the window.
    pub seconds: f64,
    /// Blocks to deal each target's trials into. Default: the rarest target's trials, from 2 to 20.
    pub block_count: Option<usize>,
}

fn by_label<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<(String, f64)>, D::Error> {
    struct Entries;
    impl<'de> Visitor<'de> for Entries {
        type Value = Vec<(String, f64)>;

        fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
            formatter.write_str("an object with a number for each label")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            std::iter::from_fn(|| map.next_entry().transpose()).collect()
        }
    }
    deserializer.deserialize_map(Entries)
}

fn look_up<T: Copy>(entries: &[(String, T)], label: &str) -> Option<T> {
    entries.iter().find(|(known, _)| known == label).map(|&(_, value)| value)
}

/// Events that gave no trial, by cause.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Skipped {
    /// Their label has no frequency.
    pub unmapped: usize,
    /// The trial runs past the end of the recording.
    pub past_end: usize,
    /// The trial spans a gap, or has missing samples.
    pub interrupted: usize,
}

/// The trials of a recording, and a count of those that could not be cut.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Cut {
    /// Targets are in order of frequency, then of phase.
    pub epochs: Epochs,
    /// Events that gave no trial.
    pub skipped: Skipped,
    /// Each trial's first sample in the recording.
    pub starts: Vec<usize>,
}

/// Cuts one trial at each event whose label has a frequency.
pub fn cut_epochs(recording: &Recording, options: &CutOptions) -> Result<Cut> {
    options.cut(recording.sample_rate, &recording.channels, &recording.events, &recording.gaps)
}

/// The distinct stimuli. Labels with the same frequency and phase are one target.
struct Targets {
    stimuli: Vec<(f64, f64)>,
    by_label: Vec<(String, usize)>,
}

impl CutOptions {
    /// [`cut_epochs`], for a recording that is held in parts.
    pub(crate) fn cut(
        &self,
        rate: f64,
        channels: &[Channel],
        events: &[Event],
        gaps: &[usize],
    ) -> Result<Cut> {
        check_rate(rate)?;
        let samples = samples_in(self.seconds, rate);
        ensure!(
            samples > 0,
            InvalidOption { option: "seconds", value: self.seconds, least: 0.0 },
            "seconds is {}; give the length of a trial",
            self.seconds
        );
        let length = channels.iter().map(|channel| channel.samples.len()).min().unwrap_or_default();
        let targets = self.targets()?;

        let (mut epochs, mut skipped, mut starts) =
            (Epochs::default(), Skipped::default(), Vec::new());
        for Event { sample: start, label } in events {
            let span = *start..start.saturating_add(samples);
            let has_hole =
                |channel: &Channel| !channel.samples[span.clone()].iter().all(|x| x.is_finite());
            let next_gap = gaps.get(gaps.partition_point(|gap| gap <= start));
            match look_up(&targets.by_label, label) {
                None => skipped.unmapped += 1,
                Some(_) if span.end > length => skipped.past_end += 1,
                Some(target) => {
                    let cut = starts.len() + skipped.interrupted + 1;
                    limits::values(&[cut, channels.len(), samples], "the trials")?;
                    if next_gap.is_some_and(|gap| span.contains(gap))
                        || channels.iter().any(has_hole)
                    {
                        skipped.interrupted += 1;
                    } else {
                        epochs.labels.push(target);
                        starts.push(*start);
                    }
                }
            }
        }
        self.check_yield(starts.len(), skipped, events)?;

        epochs.shape = [starts.len(), channels.len(), samples];
        epochs.data = super::limits::with_capacity(epochs.shape.iter().product())?;
        for &start in &starts {
            for channel in channels {
                epochs.data.extend_from_slice(&channel.samples[start..][..samples]);
            }
        }
        epochs.sample_rate = rate;
        epochs.channels = channels.iter().map(|channel| channel.name.clone()).collect();
        epochs.blocks = deal_blocks(&epochs.labels, targets.stimuli.len(), self.block_count)?;
        epochs.names = Some(targets.names());
        (epochs.warnings, epochs.warning_details) =
            report(skipped, &targets, &epochs.labels).into_lists();
        (epochs.frequencies, epochs.phases) = targets.stimuli.into_iter().unzip();
        epochs.check()?;
        Ok(Cut { epochs, skipped, starts })
    }

    fn targets(&self) -> Result<Targets> {
        limits::at_most(limits::TARGETS, self.frequencies.len(), "frequencies")?;
        for (label, _) in &self.phases {
            let is_known = look_up(&self.frequencies, label).is_some();
            ensure!(
                is_known,
                InvalidOption { option: "phases", text: label },
                "{} has a phase but no frequency; give both",
                quoted(label)
            );
        }
        let stimulus = |(label, frequency): &(String, f64)| {
            (*frequency, look_up(&self.phases, label).unwrap_or(0.0))
        };
        let mut stimuli = Vec::new();
        for (frequency, phase) in self.frequencies.iter().map(stimulus) {
            check_stimuli(&[frequency], &[phase])?;
            let place = stimuli.partition_point(|&other| other < (frequency, phase));
            if stimuli.get(place) != Some(&(frequency, phase)) {
                stimuli.insert(place, (frequency, phase));
            }
        }
        let target = |entry| stimuli.partition_point(|&other| other < stimulus(entry));
        let by_label =
            self.frequencies.iter().map(|entry| (entry.0.clone(), target(entry))).collect();
        Ok(Targets { stimuli, by_label })
    }

    fn check_yield(&self, trials: usize, skipped: Skipped, events: &[Event]) -> Result<()> {
        ensure!(
            !events.is_empty(),
            MissingHint { hint: "eventChannel" },
            "the recording has no events; give the hint \"eventChannel\" or the hint \"events\" \
             when reading it"
        );
        if skipped.unmapped == events.len() {
            let mut labels = Vec::new();
            for Event { label, .. } in events {
                if labels.len() < limits::TARGETS && !labels.contains(&label.as_str()) {
                    labels.push(label);
                }
            }
            return Err(crate::error::refusal!(
                MissingHint { option: "frequencies", choices: labels },
                "no event has a frequency; map some of the labels {} to Hz in \"frequencies\"",
                listed(&labels)
            ));
        }
        ensure!(
            trials > 0,
            InvalidOption { option: "seconds", value: self.seconds },
            "no trial of {} s is whole: {} run past the end and {} are interrupted; use fewer seconds",
            self.seconds,
            skipped.past_end,
            skipped.interrupted
        );
        Ok(())
    }
}

impl Targets {
    fn names(&self) -> Vec<String> {
        let mut names = vec![Vec::new(); self.stimuli.len()];
        self.by_label.iter().for_each(|(label, target)| names[*target].push(label.as_str()));
        names.iter().map(|labels| labels.join(", ")).collect()
    }
}

fn report(skipped: Skipped, targets: &Targets, labels: &[usize]) -> Warnings {
    let mut warnings = Warnings::default();
    if skipped.past_end > 0 {
        warning!(
            warnings,
            TrialsLeftOut { count: skipped.past_end },
            "trials left out for running past the end: {}",
            skipped.past_end
        );
    }
    if skipped.interrupted > 0 {
        warning!(
            warnings,
            TrialsLeftOut { count: skipped.interrupted },
            "trials left out for a gap or missing samples: {}",
            skipped.interrupted
        );
    }
    let unseen = targets.by_label.iter().filter(|(_, target)| !labels.contains(target));
    let unseen = listed(&Vec::from_iter(unseen.map(|(label, _)| label)));
    if !unseen.is_empty() {
        warning!(
            warnings,
            Unused { option: "frequencies" },
            "labels with a frequency but no trial: {unseen}"
        );
    }
    warnings
}
