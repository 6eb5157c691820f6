//! A recording as its reader leaves it, and the last steps that all readers share.

use super::channels::{self, Column, Role};
use super::continuous::{Channel, Recording};
use super::events::{self, Event};
use super::format::Format;
use super::hints::Hints;
use super::patterns::mean_step;
use super::timeline::Timeline;
use super::triggers::{Line, Triggers};
use super::units::{LARGEST_USUAL_STEP, LEAST_MICROVOLTS, microvolts_per, too_faint};
use super::warnings::{Warnings, quoted, warning};
use super::{counter, limits};
use crate::error::{Result, ensure};
use crate::linalg::median;

/// In the file's units, with events and gaps in any order.
pub(super) struct Draft {
    pub format: Format,
    /// What the file states, which a hint overrules.
    pub sample_rate: f64,
    pub signals: Vec<(Column, Vec<f64>)>,
    pub events: Vec<Event>,
    pub gaps: Vec<usize>,
    pub omitted: Vec<String>,
    /// When the samples were taken, if not evenly from time 0 on.
    pub timeline: Timeline,
}

/// Columns of one length that can each be read by itself.
pub(super) struct Columns<'a> {
    pub columns: Vec<Column>,
    pub length: usize,
    pub read: &'a dyn Fn(usize) -> Result<Vec<f64>>,
}

impl Columns<'_> {
    /// Reads the channels that are wanted, the triggers and the packet counters.
    pub fn into_draft(
        self,
        format: Format,
        sample_rate: f64,
        hints: &Hints,
        warnings: &mut Warnings,
    ) -> Result<Draft> {
        let Self { mut columns, length, read } = self;
        let selected = channels::select(&mut columns, hints)?;
        limits::recording(selected.len(), length)?;
        let codes = |index, _: &mut Warnings| Ok((read(index)?, 1.0));
        let (events, gaps) = events_and_gaps(&columns, &codes, sample_rate, hints, warnings)?;
        let signal = |&index: &usize| Ok((columns[index].clone(), read(index)?));
        let signals = selected.iter().map(signal).collect::<Result<_>>()?;
        let omitted = channels::omitted(&columns, &selected);
        Ok(Draft {
            format,
            sample_rate,
            signals,
            events,
            gaps,
            omitted,
            timeline: Timeline::default(),
        })
    }
}

/// Gives the codes in a column, and the samples of EEG to each of them.
type Codes<'a> = &'a dyn Fn(usize, &mut Warnings) -> Result<(Vec<f64>, f64)>;

/// What the trigger lines and the packet counters among these columns show.
pub(super) fn events_and_gaps(
    columns: &[Column],
    codes: Codes,
    sample_rate: f64,
    hints: &Hints,
    warnings: &mut Warnings,
) -> Result<(Vec<Event>, Vec<usize>)> {
    let line = |index, warnings: &mut Warnings| {
        codes(index, warnings).and_then(|(codes, stretch)| Line::sampled(&codes, stretch))
    };
    let numbers = columns.iter().position(|column| column.is_named("MarkerIndex"));
    let (mut triggers, mut gaps) = (Triggers::new(sample_rate, hints), Vec::new());
    for (index, column @ Column { name, role, .. }) in columns.iter().enumerate() {
        if *role == Role::Events {
            let values = line(index, warnings)?;
            if let Some(numbers) = numbers.filter(|_| column.is_named("MarkerValueInt")) {
                let unvalued = line(numbers, &mut Warnings::default())?.pulses_without(&values);
                triggers.add_zeros(name, &unvalued, warnings)?;
            }
            triggers.add_line(name, values, warnings)?;
        } else if *role == Role::Counter
            && let (counts, 1.0) = codes(index, &mut Warnings::default())?
        {
            gaps.extend(counter::gaps(name, &counts, warnings));
        }
    }
    Ok((triggers.into_events(warnings), gaps))
}

impl Draft {
    /// The samples in each channel.
    pub fn length(&self) -> usize {
        self.signals.first().map_or(0, |(_, samples)| samples.len())
    }

    pub fn finish(mut self, hints: &Hints, mut warnings: Warnings) -> Result<Recording> {
        let length = self.length();
        ensure!(length > 0, DamagedFile, "the file ends before its first whole sample of EEG");
        let sample_rate = hints.overrule_rate(self.sample_rate, &mut warnings);
        self.convert_to_microvolts(hints, &mut warnings)?;
        self.settle_events(length, hints, &mut warnings);
        self.gaps.retain(|gap| (1..length).contains(gap));
        self.gaps.sort_unstable();
        self.gaps.dedup();
        self.report(length, &mut warnings);
        let channel = |(column, samples): (Column, _)| Channel { name: column.name, samples };
        let (warnings, warning_details) = warnings.into_lists();
        Ok(Recording {
            format: self.format,
            sample_rate,
            channels: self.signals.into_iter().map(channel).collect(),
            events: self.events,
            gaps: self.gaps,
            omitted: self.omitted,
            warnings,
            warning_details,
        })
    }

    fn convert_to_microvolts(&mut self, hints: &Hints, warnings: &mut Warnings) -> Result<()> {
        let hinted = hints.unit.as_deref().and_then(microvolts_per);
        let mut assumed = (self.signals.iter())
            .filter(|(column, _)| hinted.or(microvolts_per(&column.unit)).is_none())
            .map(|(_, samples)| samples);
        ensure!(
            !too_faint(assumed.clone().flatten()),
            MissingHint { hint: "unit" },
            "the file states no unit, and its values stay below {LEAST_MICROVOLTS}, too small for \
             microvolts; give the hint \"unit\", such as \"V\""
        );
        let is_assumed_wrongly = too_large(&mut assumed);
        if is_assumed_wrongly {
            warning!(
                warnings,
                UnitDoubtful { hint: "unit" },
                "the file states no unit; µV were assumed, but the values are too large for EEG; \
                 the hint \"unit\" sets one"
            );
        }
        for (column, samples) in &mut self.signals {
            let factor = microvolts_per(&column.unit).or(hinted).unwrap_or(1.0);
            for sample in samples {
                *sample = Some(*sample * factor).filter(|x| x.is_finite()).unwrap_or(f64::NAN);
            }
        }
        if too_faint(self.signals.iter().flat_map(|(_, samples)| samples)) {
            warning!(
                warnings,
                UnitDoubtful,
                "the values stay below {LEAST_MICROVOLTS} µV, so their unit is probably wrong"
            );
        } else if !is_assumed_wrongly
            && too_large(&mut self.signals.iter().map(|(_, samples)| samples))
        {
            warning!(
                warnings,
                UnitDoubtful,
                "the values are too large for EEG, moving by over {LARGEST_USUAL_STEP} µV a sample; \
                 their unit is probably wrong, or the electrodes were loose"
            );
        }
        Ok(())
    }

    fn settle_events(&mut self, length: usize, hints: &Hints, warnings: &mut Warnings) {
        self.events.extend(hints.events.iter().flatten().cloned());
        self.events = events::in_order(&self.events);
        let inside = self.events.partition_point(|event| event.sample < length);
        if let Some(first) = self.events.get(inside) {
            let (count, label) = (self.events.len() - inside, quoted(&first.label));
            warning!(
                warnings,
                EventsLeftOut { count },
                "{count} events after the last sample were left out, from {label} on"
            );
        }
        self.events.truncate(inside);
    }

    fn report(&self, length: usize, warnings: &mut Warnings) {
        if self.signals.len() > length {
            let count = self.signals.len();
            warning!(
                warnings,
                LayoutGuessed,
                "{count} channels of only {length} samples were read; are the axes swapped?"
            );
        }
        if let Some(first) = self.gaps.first() {
            let count = self.gaps.len();
            warning!(
                warnings,
                Gaps { count, sample: first },
                "the recording has {count} gaps, the first before sample {first}"
            );
        }
        let missing = |samples: &[f64]| samples.iter().filter(|sample| sample.is_nan()).count();
        let count: usize = self.signals.iter().map(|(_, samples)| missing(samples)).sum();
        if count > 0 {
            warning!(
                warnings,
                MissingValues { count },
                "{count} values are missing, and are NaN in the data"
            );
        }
    }
}

fn too_large(channels: &mut dyn Iterator<Item = &Vec<f64>>) -> bool {
    median(&mut channels.map(|samples| mean_step(samples))).upper > LARGEST_USUAL_STEP
}
