//! What the small variables beside the EEG say about it.

use serde::Deserialize;
use serde::de::value::StrDeserializer;

use super::variable::{Array, Value, Variable};
use super::write::VERSION;
use crate::error::{Result, ensure};
use crate::recording::channels::{Role, role_of};
use crate::recording::hints::{Axis, Hints};
use crate::recording::patterns::rises;
use crate::recording::timestamps::{Clock, RateSources};
use crate::recording::warnings::{Warnings, quoted, warning};

/// Variables that cannot be read are named up to this many.
const MOST_WARNINGS: usize = 4;
const RATES: &str = "samplerate samplingrate srate sfreq fs fsample samplingfreq samplingfrequency \
    samplefrequency";
const CHANNEL_NAMES: &str = "channels channelnames chnames";
/// Names that may stand for other things too, so they count only if there is one for each channel.
const LIKELY_CHANNEL_NAMES: &str =
    "clab label labels chanlabels channellabels channames electrodes";

/// The variables that can be about one array.
pub struct Facts<'a> {
    /// The nearest first: those in the same struct, then those in no cell or array of structs.
    variables: Vec<&'a Variable<'a>>,
}

impl<'a> Facts<'a> {
    pub fn about(array: &str, variables: &'a [Variable<'a>]) -> Self {
        let owner = |name: &str| name.rfind('.').map_or(0, |dot| dot + 1);
        let is_beside = |name: &str| name[..owner(name)] == array[..owner(array)];
        let others = variables.iter().filter(|variable| variable.name != array);
        let (mut near, far): (Vec<_>, Vec<_>) =
            others.partition(|variable| is_beside(&variable.name));
        near.retain(|variable| !variable.own_name().contains('{'));
        near.extend(far.into_iter().filter(|variable| !variable.name.contains(['(', '{'])));
        Self { variables: near }
    }

    /// What a file without EEG says about another.
    pub fn alone(variables: &'a [Variable<'a>]) -> Result<Hints> {
        let file = Self::about("", variables);
        let mut facts = file.of_signals(&Hints::default(), &mut Warnings::default())?;
        file.add_trials(&mut facts)?;
        Ok(facts)
    }

    /// The caller's hints, completed by what any array of EEG needs.
    pub fn of_signals(&self, hints: &Hints, warnings: &mut Warnings) -> Result<Hints> {
        let version = self.single("ssvepwasmversion")?.unwrap_or_default();
        ensure!(
            version <= VERSION as f64,
            NewerFormat,
            "these epochs are in version {version} of the format; update ssvep-wasm to read them"
        );
        let mut facts = hints.clone();
        if let Ok(Some(stated)) = self.single(RATES) {
            facts.sample_rate = Some(hints.overrule_rate(stated, warnings));
        }
        fill(&mut facts.channels, || Ok(self.texts(CHANNEL_NAMES)))?;
        fill(&mut facts.unit, || Ok(self.texts("unit").and_then(only)))?;
        fill(&mut facts.axes, || {
            Ok(self.texts("axes").and_then(|names| names.iter().map(|name| axis(name)).collect()))
        })?;
        facts.check()?;
        let unreadable = self.variables.iter().filter_map(|variable| variable.why_unreadable());
        for reason in unreadable.take(MOST_WARNINGS) {
            warning!(warnings, Unused, "not read: {reason}");
        }
        Ok(facts)
    }

    pub fn add_trials(&self, facts: &mut Hints) -> Result<()> {
        let list = |names| Ok(self.numbers(names)?.map(|(_, numbers)| numbers));
        fill(&mut facts.frequencies, || list("frequencies freqs stimfreqs listfreqs"))?;
        fill(&mut facts.phases, || list("phases stimphases"))?;
        fill(&mut facts.latency, || self.single("latency"))?;
        fill(&mut facts.labels, || self.indices("labels label y"))?;
        fill(&mut facts.blocks, || self.indices("blocks"))?;
        fill(&mut facts.onset, || Ok(self.indices("onset")?.and_then(only)))?;
        fill(&mut facts.names, || Ok(self.texts("names targetnames")))
    }

    pub fn add_likely_channel_names(&self, facts: &mut Hints, count: usize) {
        let names = self.texts(LIKELY_CHANNEL_NAMES).filter(|names| names.len() == count);
        let has_electrode =
            |names: &Vec<String>| names.iter().any(|name| role_of(name) == Role::Eeg);
        facts.channels = facts.channels.take().or(names.filter(has_electrode));
    }

    /// The rate and the onset of epochs, from a vector with the time of each sample.
    pub fn add_times(
        &self,
        facts: &mut Hints,
        samples: usize,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let mut vectors = self.vectors_of(samples);
        let vector = vectors.find(|(variable, _)| role_of(variable.own_name()) == Role::Time);
        let Some((variable, array)) = vector else { return Ok(()) };
        let times = array.values()?;
        if !rises(&times) {
            return Ok(());
        }
        let onset = times.partition_point(|&time| time < -(times[1] - times[0]) / 2.0);
        if facts.onset.is_none() && (1..samples).contains(&onset) {
            let name = quoted(&variable.name);
            warning!(
                warnings,
                LayoutGuessed { sample: onset },
                "{name} is 0 at sample {onset}, which was taken for the onset"
            );
            facts.onset = Some(onset);
        }
        let clock = Clock::of(times, "")?;
        let sources = RateSources { stated: None, board_rates: &[], clock: clock.as_ref() };
        facts.sample_rate = Some(sources.settle(facts, warnings)?);
        Ok(())
    }

    /// The vectors with so many numbers.
    pub fn vectors_of(
        &self,
        length: usize,
    ) -> impl Iterator<Item = (&'a Variable<'a>, &'a Array<'a>)> {
        self.variables.iter().filter_map(move |&variable| match &variable.value {
            Value::Numbers(array) if array.long_axes() == 1 && array.len() == length => {
                Some((variable, array))
            }
            _ => None,
        })
    }

    /// The variables with several numbers, clocks aside.
    pub fn lists(&self) -> impl Iterator<Item = &'a Variable<'a>> {
        self.variables.iter().copied().filter(|variable| {
            matches!(&variable.value, Value::Numbers(array) if array.len() > 1)
                && role_of(variable.own_name()) != Role::Time
        })
    }

    /// Variables with one of these names, whatever their letter case, underscores and `Hz`.
    fn named(&self, names: &str) -> Vec<&'a Variable<'a>> {
        let is_named = |variable: &&Variable| {
            let own = variable.own_name().replace(['_', ' '], "").to_ascii_lowercase();
            names.split(' ').any(|name| name == own.trim_end_matches("hz"))
        };
        self.variables.iter().copied().filter(is_named).collect()
    }

    fn single(&self, names: &str) -> Result<Option<f64>> {
        Ok(self.numbers(names)?.and_then(|(_, numbers)| only(numbers)))
    }

    pub fn numbers(&self, names: &str) -> Result<Option<(&str, Vec<f64>)>> {
        for variable in self.named(names) {
            if let Some(numbers) = variable.numbers()? {
                return Ok(Some((&variable.name, numbers)));
            }
        }
        Ok(None)
    }

    fn indices(&self, names: &str) -> Result<Option<Vec<usize>>> {
        let Some((name, numbers)) = self.numbers(names)? else { return Ok(None) };
        let index = |number: f64| {
            ensure!(
                number == f64::from(number as u32),
                InvalidLabels,
                "{} holds {number}; it must hold whole numbers from 0 up",
                quoted(name)
            );
            Ok(number as usize)
        };
        numbers.into_iter().map(index).collect::<Result<_>>().map(Some)
    }

    fn texts(&self, names: &str) -> Option<Vec<String>> {
        self.named(names).into_iter().find_map(|variable| match &variable.value {
            Value::Texts(texts) if !texts.is_empty() => Some(texts.clone()),
            _ => None,
        })
    }
}

/// A hint comes first, so that it can also stand in for a variable that cannot be read.
fn fill<T>(fact: &mut Option<T>, from_file: impl FnOnce() -> Result<Option<T>>) -> Result<()> {
    if fact.is_none() {
        *fact = from_file()?;
    }
    Ok(())
}

fn only<T>(mut list: Vec<T>) -> Option<T> {
    list.pop().filter(|_| list.is_empty())
}

fn axis(name: &str) -> Option<Axis> {
    Axis::deserialize(StrDeserializer::<serde::de::value::Error>::new(name)).ok()
}
