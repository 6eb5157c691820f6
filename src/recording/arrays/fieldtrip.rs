//! FieldTrip's epochs: a struct with a cell of channels x samples in `trial`, the time of each sample
//! in `time`, and what each trial was in `trialinfo`.

use std::collections::BTreeSet;

use super::extract::check_onset;
use super::typed;
use super::variable::{Array, Bytes, Value, Variable};
use crate::error::{Error, Result, ensure, refusal};
use crate::recording::bytes::{Kind, NumberType};
use crate::recording::channels::{self, Column};
use crate::recording::contents::{Contents, Wanted};
use crate::recording::draft::Columns;
use crate::recording::events::{self, label_of};
use crate::recording::format::Format;
use crate::recording::hints::{Hints, is_rate, whole_if_near};
use crate::recording::limits;
use crate::recording::warnings::{Warnings, listed, quoted, warning};

pub struct Data<'a> {
    variables: &'a [Variable<'a>],
    /// Such as `data.`; empty if the fields are variables of their own.
    prefix: &'a str,
}

struct Trial<'a> {
    values: &'a Array<'a>,
    length: usize,
    /// Its sample at time 0, if it has one.
    onset: Option<usize>,
}

fn lacks(field: &str) -> Error {
    refusal!(DamagedFile, "the FieldTrip data has no usable \"{field}\"; save it again")
}

impl<'a> Data<'a> {
    /// The data of several trials among these variables, unless the hints ask for a plain array.
    pub fn find(variables: &'a [Variable<'a>], hints: &Hints) -> Result<Option<Self>> {
        let prefixes =
            variables.iter().filter_map(|variable| variable.name.strip_suffix("trial{2}"));
        let is_wanted = |data: &Self| {
            let is_named = |name: &String| {
                let names = [data.name(), data.prefix.trim_end_matches('.').into()];
                names.iter().any(|own| name.eq_ignore_ascii_case(own))
            };
            data.field("label").is_some()
                && hints.axes.is_none()
                && hints.variable.as_ref().is_none_or(is_named)
        };
        let all = prefixes.take(limits::DEPTH).map(|prefix| Self { variables, prefix });
        let mut all: Vec<_> = all.filter(is_wanted).collect();
        let names: Vec<_> = all.iter().map(Self::name).collect();
        ensure!(
            all.len() <= 1,
            MissingHint { hint: "variable", choices: names },
            "the file has several sets of FieldTrip data; name one of {} in the hint \"variable\"",
            listed(&names)
        );
        Ok(all.pop())
    }

    fn name(&self) -> String {
        format!("{}trial", self.prefix)
    }

    fn field(&self, name: &str) -> Option<&'a Variable<'a>> {
        self.variables.iter().find(|variable| variable.name.strip_prefix(self.prefix) == Some(name))
    }

    /// The members of a cell, up to the first that is empty.
    fn cell(&self, name: &str) -> Vec<&'a Variable<'a>> {
        let start = format!("{}{name}{{", self.prefix);
        let mut members = Vec::new();
        for variable in self.variables {
            let number = variable.name.strip_prefix(&start).and_then(|rest| rest.strip_suffix('}'));
            if number.and_then(|number| number.parse().ok()) == Some(members.len() + 1) {
                members.push(variable);
            }
        }
        members
    }

    /// The trials, and the rate that their times show.
    fn trials(&self, channels: usize) -> Result<(Vec<Trial<'a>>, f64)> {
        let (mut trials, mut rate, times) = (Vec::new(), f64::NAN, self.cell("time"));
        let members = self.cell("trial");
        ensure!(members.len() >= times.len().max(2), DamagedFile, "{}", lacks("trial"));
        crate::limits::at_most(crate::limits::TRIALS, members.len(), "trials")?;
        for (index, member) in members.into_iter().enumerate() {
            let Value::Numbers(values) = &member.value else { return Err(lacks("trial")) };
            let [rows, length @ (1..)] = values.shape[..] else { return Err(lacks("trial")) };
            ensure!(rows == channels, DamagedFile { trial: index }, "{}", lacks("label"));
            let mut onset = Some(0);
            if let Some(time) = times.get(index) {
                let time = time.numbers()?.filter(|time| time.len() == length);
                let Some(&[first, .., last]) = time.as_deref() else { return Err(lacks("time")) };
                rate = (length - 1) as f64 / (last - first);
                let place = (-first * rate).round();
                onset = (0.0..length as f64).contains(&place).then_some(place as usize);
            }
            trials.push(Trial { values, length, onset });
        }
        Ok((trials, rate))
    }

    /// Each trial's type. `trialinfo` may also have columns of numbers, times or responses, so the
    /// first is taken that has as many types as there are targets, or else the first that repeats.
    fn kinds(
        &self,
        trials: usize,
        hints: &Hints,
        warnings: &mut Warnings,
    ) -> Result<Option<Vec<String>>> {
        let Some(info) = self.field("trialinfo") else {
            let kinds: Option<Vec<_>> =
                self.cell("trialinfo").iter().map(|kind| kind.label()).collect();
            return Ok(kinds.filter(|kinds| kinds.len() == trials));
        };
        let name = quoted(&info.name);
        let table = match &info.value {
            Value::Texts(texts) if texts.len() == trials => return Ok(Some(texts.clone())),
            Value::Numbers(table)
                if table.len() == trials || table.shape.first() == Some(&trials) =>
            {
                table
            }
            _ => {
                warning!(
                    warnings,
                    EventsLeftOut,
                    "{name} is no matrix with a row for each trial, and was not read"
                );
                return Ok(None);
            }
        };
        limits::at_most(limits::ITEMS, table.len(), "numbers in trialinfo")?;
        let values: Vec<_> = table.values()?.into_iter().map(label_of).collect();
        let types: Vec<_> =
            values.chunks(trials).map(|column| BTreeSet::from_iter(column).len()).collect();
        let targets = hints.frequencies.as_ref().map(Vec::len);
        let column = (types.iter().position(|&count| Some(count) == targets))
            .or_else(|| types.iter().position(|count| (2..trials).contains(count)))
            .unwrap_or(0);
        if types.len() > 1 {
            warning!(
                warnings,
                EventsDoubtful { hint: "labels", index: column },
                "column {} of {name} was taken for the trials' types; the hint \"labels\" gives \
                 their targets instead",
                column + 1
            );
        }
        Ok(values.chunks(trials).nth(column).map(Vec::from))
    }

    pub fn read(&self, hints: &Hints, wanted: Wanted, mut warnings: Warnings) -> Result<Contents> {
        let Some(Value::Texts(names)) = self.field("label").map(|label| &label.value) else {
            return Err(lacks("label"));
        };
        limits::at_most(limits::COLUMNS, names.len(), "channels")?;
        let columns: Vec<_> = names.iter().map(|name| Column::named(name, "")).collect();
        channels::keep_own_names(&columns, hints, &mut warnings);
        let (trials, timed) = self.trials(columns.len())?;
        let stated = self.field("fsample").and_then(Variable::number);
        let rate =
            [stated, Some((timed * 1e3).round() / 1e3), hints.sample_rate].into_iter().flatten();
        let rate =
            rate.map(whole_if_near).find(|&rate| is_rate(rate)).ok_or_else(|| lacks("fsample"))?;
        let count = trials.iter().filter(|trial| trial.onset.is_none()).count();
        if count > 0 && hints.onset.is_none() {
            warning!(
                warnings,
                EventsDoubtful { count },
                "{count} epochs have no sample at time 0, so their first was taken for the onset"
            );
        }
        let shortest = trials.iter().map(|trial| trial.length).min().unwrap_or(0);
        check_onset(hints.onset.unwrap_or(0), shortest)?;
        let onset = |trial: &Trial| hints.onset.or(trial.onset).unwrap_or(0);

        if !wanted.is_epochs(hints) {
            let kinds = self.kinds(trials.len(), hints, &mut warnings)?;
            let length = trials.iter().map(|trial| trial.length).sum();
            let read = |channel: usize| {
                let mut samples = limits::with_capacity(length)?;
                for Trial { values, length, .. } in &trials {
                    let value = |sample| {
                        values.number_type.get(&values.bytes, sample * names.len() + channel)
                    };
                    samples.extend((0..*length).map(value));
                }
                Ok(samples)
            };
            let columns = Columns { columns, length, read: &read };
            let mut draft = columns.into_draft(Format::Mat, rate, hints, &mut warnings)?;
            let mut start = 0;
            for (index, trial) in trials.iter().enumerate() {
                let kind = kinds.as_ref().map_or("trial", |kinds| &kinds[index]);
                events::add(&mut draft.events, start + onset(trial), kind.into())?;
                start += trial.length;
                draft.gaps.push(start);
            }
            typed::warn_of_joins(trials.len(), &mut warnings);
            return draft.finish(hints, warnings).map(Contents::Recording);
        }

        let sample_rate = Some(hints.overrule_rate(rate, &mut warnings));
        let mut facts = Hints { sample_rate, onset: None, ..hints.clone() };
        if facts.labels.is_none()
            && let Some(kinds) = self.kinds(trials.len(), hints, &mut warnings)?
        {
            typed::label(&mut facts, &kinds, &mut warnings)?;
        }
        let array = stack(&trials, &onset, names.len(), &mut warnings)?;
        typed::epochs(&array, columns, Format::Mat, &facts, warnings).map(Contents::Epochs)
    }
}

/// The trials from their onsets on, as channels x samples x epochs.
fn stack(
    trials: &[Trial],
    onset: &dyn Fn(&Trial) -> usize,
    channels: usize,
    warnings: &mut Warnings,
) -> Result<Array<'static>> {
    let lengths = trials.iter().map(|trial| trial.length - onset(trial));
    let (length, longest) = (lengths.clone().min().unwrap_or(0), lengths.max().unwrap_or(0));
    if length < longest {
        warning!(
            warnings,
            Unused { value: length },
            "the epochs have from {length} to {longest} samples, and were all cut to the shortest"
        );
    }
    limits::recording(channels, length * trials.len())?;
    let mut bytes = limits::with_capacity(8 * channels * length * trials.len())?;
    for trial in trials {
        let values = trial.values.number_type.all(&trial.values.bytes);
        let kept = values.skip(onset(trial) * channels).take(length * channels);
        bytes.extend(kept.flat_map(f64::to_le_bytes));
    }
    let doubles = NumberType::little_endian(Kind::Float, 8);
    Array::new(vec![channels, length, trials.len()], doubles, true, Bytes::new(bytes.into()))
}
