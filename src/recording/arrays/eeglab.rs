//! EEGLAB's data sets: a MAT file with known fields, whose samples may be in an `.fdt` file.

use std::collections::BTreeMap;

use super::extract::Source;
use super::typed;
use super::variable::{Array, Bytes, Value, Variable, size_of};
use crate::error::{Error, Result, ensure, refusal};
use crate::recording::bytes::{Kind, NumberType};
use crate::recording::channels::{self, Column, role_of};
use crate::recording::contents::{Contents, Wanted};
use crate::recording::draft::Columns;
use crate::recording::events::{self, Event};
use crate::recording::format::Format;
use crate::recording::hints::{Axis, Hints, is_rate};
use crate::recording::limits;
use crate::recording::sets::Companions;
use crate::recording::warnings::{Warnings, listed, quoted, warning};
use crate::signal::samples_in;

/// The types of the event that stands where samples were cut out, or recordings joined.
const BOUNDARIES: [&str; 2] = ["boundary", "-99"];

pub struct DataSet<'a> {
    variables: &'a [Variable<'a>],
    /// Such as `EEG.`; empty if the fields are variables of their own, as EEGLAB now saves them.
    prefix: &'a str,
}

fn lacks(field: &str) -> Error {
    refusal!(DamagedFile, "the EEGLAB data set has no usable \"{field}\"; save it again")
}

impl<'a> DataSet<'a> {
    /// The data set among these variables, unless the hints ask for a plain array.
    pub fn find(variables: &'a [Variable<'a>], hints: &Hints) -> Result<Option<Self>> {
        let prefixes = variables.iter().filter_map(|variable| variable.name.strip_suffix("nbchan"));
        let is_wanted = |set: &Self| {
            let is_named = |name: &String| name.eq_ignore_ascii_case(&set.data_name());
            ["data", "srate", "pnts"].into_iter().all(|name| set.field(name).is_some())
                && hints.axes.is_none()
                && hints.variable.as_ref().is_none_or(is_named)
        };
        let sets = prefixes.take(limits::DEPTH).map(|prefix| Self { variables, prefix });
        let mut sets: Vec<_> = sets.filter(is_wanted).collect();
        let names: Vec<_> = sets.iter().map(Self::data_name).collect();
        ensure!(
            sets.len() <= 1,
            MissingHint { hint: "variable", choices: names },
            "the file has several EEGLAB data sets; name one of {} in the hint \"variable\"",
            listed(&names)
        );
        Ok(sets.pop())
    }

    fn data_name(&self) -> String {
        format!("{}data", self.prefix)
    }

    fn field(&self, name: &str) -> Option<&'a Variable<'a>> {
        self.variables.iter().find(|variable| variable.name.strip_prefix(self.prefix) == Some(name))
    }

    fn number(&self, name: &str) -> Option<f64> {
        self.field(name)?.number()
    }

    fn count(&self, name: &str) -> Result<usize> {
        let count = self.number(name).filter(|&count| count >= 1.0 && count.fract() == 0.0);
        count.map(|count| count as usize).ok_or_else(|| lacks(name))
    }

    /// One field of each struct in an array, by the struct's place from 0. Empty ones are absent.
    fn members(&self, array: &str, field: &str) -> BTreeMap<usize, &'a Variable<'a>> {
        let member = |variable: &'a Variable<'a>| {
            let path = variable.name.strip_prefix(self.prefix)?.strip_prefix(array)?;
            let place = path.trim_end_matches("{1}").strip_suffix(field)?.strip_suffix('.')?;
            let number = match place {
                "" => 1,
                _ => place.strip_prefix('(')?.strip_suffix(')')?.parse::<usize>().ok()?,
            };
            Some((number.checked_sub(1)?, variable))
        };
        self.variables.iter().filter_map(member).collect()
    }

    fn columns(&self, count: usize, hints: &Hints, warnings: &mut Warnings) -> Result<Vec<Column>> {
        limits::at_most(limits::COLUMNS, count, "channels")?;
        let [names, kinds] = ["labels", "type"].map(|field| self.members("chanlocs", field));
        let column = |index| {
            let [name, kind] = [&names, &kinds].map(|members| members.get(&index)?.label());
            name.map_or_else(|| Column::numbered("Channel", index), |name| Column::named(&name, ""))
                .declared(role_of(&kind.unwrap_or_default()))
        };
        let mut columns: Vec<_> = (0..count).map(column).collect();
        if names.is_empty() {
            channels::name_from_hint(&mut columns, hints)?;
        } else {
            channels::keep_own_names(&columns, hints, warnings);
        }
        Ok(columns)
    }

    /// The events, and the gaps that they show. Epochs count as if laid end to end.
    fn events(&self, warnings: &mut Warnings) -> Result<(Vec<Event>, Vec<usize>)> {
        let [latencies, kinds] = ["latency", "type"].map(|field| self.members("event", field));
        let (mut events, mut gaps, mut unplaced) = (Vec::new(), Vec::new(), 0);
        for (index, kind) in kinds {
            // Latencies count from 1, and a boundary's lies between two samples.
            let latency = latencies.get(&index).and_then(|latency| latency.number());
            let Some((latency, label)) = latency.filter(|&at| at >= 0.0).zip(kind.label()) else {
                unplaced += 1;
                continue;
            };
            let sample = (latency - 1.0).round() as usize;
            if BOUNDARIES.contains(&label.as_str()) {
                gaps.push(sample);
            }
            events::add(&mut events, sample, label)?;
        }
        if unplaced > 0 {
            warning!(
                warnings,
                EventsLeftOut { count: unplaced },
                "{unplaced} events have no usable latency, and were left out"
            );
        }
        Ok((events, gaps))
    }

    /// The samples, as channels x samples x epochs.
    fn array<'b: 'a>(
        &self,
        companions: &mut Companions<'b>,
        warnings: &mut Warnings,
    ) -> Result<Array<'a>> {
        let trials = if self.field("trials").is_some() { self.count("trials")? } else { 1 };
        let shape = vec![self.count("nbchan")?, self.count("pnts")?, trials];
        let (name, number_type, bytes) = match self.field("data").map(|data| &data.value) {
            Some(Value::Numbers(array)) if array.shape.first() == shape.first() => {
                ("data", array.number_type, array.bytes.clone())
            }
            Some(Value::Texts(names)) if names.len() == 1 => {
                let name = names[0].as_str();
                ensure!(
                    name.to_ascii_lowercase().ends_with(".fdt"),
                    UnknownFormat,
                    "the samples are in {}, which is no .fdt file; save the data set again in EEGLAB",
                    quoted(name)
                );
                let bytes =
                    companions.take(name, "the samples of this EEGLAB data set", warnings)?;
                (name, NumberType::little_endian(Kind::Float, 4), Bytes::new(bytes.into()))
            }
            _ => return Err(lacks("data")),
        };
        ensure!(
            bytes.len() == size_of(&shape).saturating_mul(number_type.width),
            DamagedFile,
            "{} has {} numbers, but the data set's shape is {shape:?}; it is cut short, or belongs \
             to another",
            quoted(name),
            bytes.len() / number_type.width
        );
        Array::new(shape, number_type, true, bytes)
    }

    pub fn read<'b: 'a>(
        &self,
        companions: &mut Companions<'b>,
        hints: &Hints,
        wanted: Wanted,
        mut warnings: Warnings,
    ) -> Result<Contents> {
        let array = self.array(companions, &mut warnings)?;
        let [count, samples, trials] = [0, 1, 2].map(|axis| array.shape[axis]);
        let rate =
            self.number("srate").filter(|&rate| is_rate(rate)).ok_or_else(|| lacks("srate"))?;
        let columns = self.columns(count, hints, &mut warnings)?;
        let (events, gaps) = self.events(&mut warnings)?;
        if trials > 1 && wanted.is_epochs(hints) {
            let mut facts = hints.clone();
            facts.sample_rate = Some(hints.overrule_rate(rate, &mut warnings));
            let start = self.number("xmin").unwrap_or_default();
            let onset = *facts.onset.get_or_insert(samples_in(-start, rate));
            if start > 0.0 {
                warning!(
                    warnings,
                    EventsDoubtful { value: start },
                    "the epochs start {start} s after their events"
                );
            }
            if facts.labels.is_none() {
                label_by_events(&mut facts, &events, trials, samples, onset, &mut warnings)?;
            }
            return typed::epochs(&array, columns, Format::Eeglab, &facts, warnings)
                .map(Contents::Epochs);
        }

        let length = samples * trials;
        let joined = Array::new(vec![count, length], array.number_type, true, array.bytes.clone())?;
        let source = Source::new(&joined, vec![Some(Axis::Channel), Some(Axis::Sample)])?;
        let columns = Columns { columns, length, read: &|index| source.channel(index, length) };
        let mut draft = columns.into_draft(Format::Eeglab, rate, hints, &mut warnings)?;
        if trials > 1 {
            limits::at_most(limits::VARIABLES, trials, "epochs")?;
            typed::warn_of_joins(trials, &mut warnings);
        }
        draft.events.extend(events);
        draft.gaps.extend(gaps.into_iter().chain((1..trials).map(|trial| trial * samples)));
        draft.finish(hints, warnings).map(Contents::Recording)
    }
}

/// Each epoch's target is the type of the event at its onset.
fn label_by_events(
    facts: &mut Hints,
    events: &[Event],
    trials: usize,
    samples: usize,
    onset: usize,
    warnings: &mut Warnings,
) -> Result<()> {
    crate::limits::at_most(crate::limits::TRIALS, trials, "trials")?;
    let mut kinds = vec![String::new(); trials];
    // Resampling can leave an event one sample from the onset.
    for distance in [0, 1] {
        let is_open: Vec<_> = kinds.iter().map(String::is_empty).collect();
        for event in
            events.iter().filter(|event| (event.sample % samples).abs_diff(onset) == distance)
        {
            let trial = event.sample / samples;
            if let Some(kind) = kinds.get_mut(trial).filter(|_| is_open[trial]) {
                kind.extend([if kind.is_empty() { "" } else { "/" }, &event.label]);
            }
        }
    }
    ensure!(
        !kinds.contains(&String::new()),
        MissingHint { hint: "labels" },
        "not every epoch has an event at its onset; give each one's target in the hint \"labels\""
    );
    typed::label(facts, &kinds, warnings)
}
