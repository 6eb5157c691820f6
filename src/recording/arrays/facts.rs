//! What the small variables beside the EEG say about it.

use serde::Deserialize;
use serde::de::value::StrDeserializer;

use super::variable::{Value, Variable};
use super::write::VERSION;
use crate::error::{Error, Result, ensure};
use crate::recording::hints::{Axis, Hints};
use crate::recording::warnings::quoted;

/// The caller's hints, completed from the variables.
pub fn stated(variables: &[Variable], hints: &Hints) -> Result<Hints> {
    let file = Facts(variables);
    let version = file.numbers("ssvepwasmversion")?.map_or(0.0, |(_, version)| version[0]);
    ensure!(
        version <= VERSION as f64,
        NewerFormat,
        "these epochs are in version {version} of the format; update ssvep-wasm to read them"
    );
    let mut facts = hints.clone();
    let list = |names| Ok(file.numbers(names)?.map(|(_, numbers)| numbers));
    let single = |names| Ok(list(names)?.and_then(only));
    fill(&mut facts.sample_rate, || single("samplerate samplingrate srate sfreq fs"))?;
    fill(&mut facts.frequencies, || list("frequencies freqs stimfreqs listfreqs"))?;
    fill(&mut facts.phases, || list("phases stimphases"))?;
    fill(&mut facts.latency, || single("latency"))?;
    fill(&mut facts.labels, || file.indices("labels label y"))?;
    fill(&mut facts.blocks, || file.indices("blocks"))?;
    fill(&mut facts.onset, || Ok(file.indices("onset")?.and_then(only)))?;
    fill(&mut facts.channels, || Ok(file.texts("channels channelnames chnames")))?;
    fill(&mut facts.names, || Ok(file.texts("names targetnames")))?;
    fill(&mut facts.unit, || Ok(file.texts("unit").and_then(only)))?;
    fill(&mut facts.axes, || {
        Ok(file.texts("axes").and_then(|names| names.iter().map(|name| axis(name)).collect()))
    })?;
    facts.check()?;
    Ok(facts)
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

struct Facts<'a>(&'a [Variable<'a>]);

impl Facts<'_> {
    /// Variables with one of these names, whatever their letter case and underscores. Members of
    /// cells and of arrays of structs are about something smaller than the file.
    fn named(&self, names: &str) -> Vec<&Variable<'_>> {
        let is_named = |variable: &&Variable| {
            let own = variable.name.rsplit('.').next().unwrap_or_default();
            let own = own.replace(['_', ' '], "").to_ascii_lowercase();
            !variable.name.contains(['(', '{']) && names.split(' ').any(|name| name == own)
        };
        self.0.iter().filter(is_named).collect()
    }

    fn numbers(&self, names: &str) -> Result<Option<(&str, Vec<f64>)>, Error> {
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
