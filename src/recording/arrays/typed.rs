//! Epochs that each have a type, such as an event's name, in place of a target.

use std::collections::BTreeSet;

use super::extract::Source;
use super::variable::Array;
use crate::error::{Result, ensure};
use crate::limits;
use crate::linalg::ascending;
use crate::recording::channels::{self, Column};
use crate::recording::epochs::Epochs;
use crate::recording::format::Format;
use crate::recording::hints::{Axis, Hints};
use crate::recording::warnings::{Warnings, listed, warning};

/// Reads an array of channels x samples x epochs.
pub fn epochs(
    array: &Array,
    mut columns: Vec<Column>,
    format: Format,
    facts: &Hints,
    mut warnings: Warnings,
) -> Result<Epochs> {
    let source = Source::new(array, [Axis::Channel, Axis::Sample, Axis::Trial].map(Some).into())?;
    let selected = channels::select(&mut columns, facts)?;
    let mut epochs = source.epochs(&columns, &selected, facts, &mut warnings)?;
    epochs.format = Some(format);
    (epochs.warnings, epochs.warning_details) = warnings.into_lists();
    Ok(epochs)
}

/// Makes each epoch's type its target. Targets are in the order of their types, with numbers by
/// value.
pub fn label(facts: &mut Hints, kinds: &[String], warnings: &mut Warnings) -> Result<()> {
    let mut names: Vec<_> = kinds.iter().collect::<BTreeSet<_>>().into_iter().cloned().collect();
    limits::at_most(limits::TARGETS, names.len(), "types of epoch")?;
    let numbers: Vec<_> = names.iter().map(|name| number_in(name)).collect();
    names = ascending(&numbers).into_iter().map(|place| names[place].clone()).collect();
    let order = listed(&names);
    ensure!(
        facts.frequencies.as_ref().is_some_and(|frequencies| frequencies.len() == names.len()),
        MissingHint { hint: "frequencies", choices: names, count: names.len() },
        "the epochs are of the {} types {order}; give their Hz, in that order, in the hint \
         \"frequencies\"",
        names.len()
    );
    warning!(
        warnings,
        EventsDoubtful { hint: "frequencies", choices: names },
        "the hint \"frequencies\" was applied to the types {order}, in that order"
    );
    let label = |kind| names.iter().position(|name| name == kind);
    facts.labels = kinds.iter().map(label).collect();
    facts.names.get_or_insert(names);
    Ok(())
}

/// The first number in `S 12` or `8.5Hz`. Types without one come last.
fn number_in(kind: &str) -> f64 {
    let mut runs = kind.split(|letter: char| !letter.is_ascii_digit() && letter != '.');
    runs.find_map(|run| run.parse().ok()).unwrap_or(f64::INFINITY)
}

/// For a continuous recording that was made of so many epochs.
pub fn warn_of_joins(trials: usize, warnings: &mut Warnings) {
    warning!(
        warnings,
        Gaps { count: trials - 1 },
        "the {trials} epochs were laid end to end, with a gap after each"
    );
}
