//! Files of named arrays: MAT, `.npy` and `.npz`, and the JSON that may describe one.
//!
//! Each format gives a list of [`Variable`]s. The largest is the EEG, and the small ones beside it,
//! the layouts of public data sets and the caller's hints say what it means.

mod continuous;
mod description;
mod eeglab;
mod extract;
mod facts;
mod fieldtrip;
mod json;
mod layouts;
mod mat;
#[cfg(feature = "mat73")]
mod mat73;
mod npy;
mod typed;
mod variable;
mod workspace;
mod write;
mod zip;

pub(super) use description::read as read_json;
pub use write::write_epochs;

use super::channels;
use super::contents::{Contents, Wanted};
use super::format::Format;
use super::hints::{Axis, Hints};
use super::sets::Companions;
use super::warnings::{Warnings, listed, quoted, warning};
use crate::error::{Result, ensure, refusal};
use eeglab::DataSet;
use extract::Source;
use facts::Facts;
#[cfg(feature = "mat73")]
use mat73::read as read_mat73;
use variable::{Array, Bytes, Value, Variable};

/// The longer of two axes is plainly time if it is so many times longer.
const CLEAR_RATIO: usize = 10;

pub(super) fn read(
    bytes: &[u8],
    format: Format,
    companions: &mut Companions,
    hints: &Hints,
    wanted: Wanted,
    mut warnings: Warnings,
) -> Result<Contents> {
    let variables = match format {
        Format::Mat if is_hdf5(bytes) => read_mat73(bytes)?,
        Format::Mat => mat::read(bytes)?,
        Format::Npz => npy::read_archive(bytes)?,
        _ => vec![Variable { name: "array".into(), value: npy::read(Bytes::new(bytes.into()))? }],
    };
    if let (Format::Mat, Some(set)) = (format, DataSet::find(&variables, hints)?) {
        return set.read(companions, hints, wanted, warnings);
    }
    if let (Format::Mat, Some(data)) = (format, fieldtrip::Data::find(&variables, hints)?) {
        return data.read(hints, wanted, warnings);
    }
    let Some((name, array)) = choose(&variables, hints)? else { return without_eeg(&variables) };
    let file = Facts::about(name, &variables);
    let mut facts = file.of_signals(hints, &mut warnings)?;
    let is_of_trials = |axis: &Axis| !matches!(axis, Axis::Channel | Axis::Sample);
    if array.shape.len() > 2 || facts.axes.iter().flatten().any(is_of_trials) {
        file.add_trials(&mut facts)?;
    }
    let layout = layouts::apply(&array.shape, &mut facts);
    let source = Source::new(array, settle_axes(name, array, &facts)?)?;
    file.add_likely_channel_names(&mut facts, source.length(Axis::Channel));
    if !source.has_trials() {
        let [channels, samples] = [Axis::Channel, Axis::Sample].map(|axis| source.length(axis));
        if facts.axes.is_none() && samples / channels < CLEAR_RATIO {
            warning!(
                warnings,
                LayoutGuessed { hint: "axes" },
                "{} was taken for {channels} channels of {samples} samples; the hint \"axes\" swaps them",
                quoted(name)
            );
        }
        let draft = continuous::read(&source, &file, format, &facts, &mut warnings)?;
        return draft.finish(&facts, warnings).map(Contents::Recording);
    }
    file.add_times(&mut facts, source.length(Axis::Sample), &mut warnings)?;
    let mut columns = source.numbered_columns()?;
    channels::name_from_hint(&mut columns, &facts)?;
    let selected = match facts.pick {
        Some(_) => channels::select(&mut columns, &facts)?,
        // Whoever cut the trials has already chosen their channels.
        None => (0..columns.len()).collect(),
    };
    let mut epochs = source.epochs(&columns, &selected, &facts, &mut warnings)?;
    (epochs.format, epochs.layout) = (Some(format), layout);
    (epochs.warnings, epochs.warning_details) = warnings.into_lists();
    Ok(Contents::Epochs(epochs))
}

/// MAT v7.3 is HDF5 behind a header of 512 bytes.
fn is_hdf5(bytes: &[u8]) -> bool {
    bytes.get(512..516) == Some(b"\x89HDF")
}

#[cfg(not(feature = "mat73"))]
fn read_mat73(_: &[u8]) -> Result<Vec<Variable<'_>>> {
    Err(refusal!(
        UnknownFormat,
        "this is a MAT v7.3 file, whose reader is not loaded; open it with openBlob, or \
         `await initMat73()` first (in Rust, enable the feature mat73)"
    ))
}

fn without_eeg(variables: &[Variable]) -> Result<Contents> {
    let stated = Facts::alone(variables)?;
    let reason = variables.iter().find_map(Variable::why_unreadable);
    ensure!(
        stated.describe_data(),
        UnknownFormat,
        "the file has no array of real numbers with two or more axes{}",
        reason.map(|reason| format!("; {reason}")).unwrap_or_default()
    );
    Ok(Contents::Hints(stated.into()))
}

/// The variable that the hint names, or else the one that is much larger than the rest.
fn choose<'a>(
    variables: &'a [Variable<'a>],
    hints: &Hints,
) -> Result<Option<(&'a str, &'a Array<'a>)>> {
    let arrays = variables.iter().filter_map(|variable| match &variable.value {
        Value::Numbers(array) => Some((variable.name.as_str(), array)),
        _ => None,
    });
    if let Some(name) = &hints.variable {
        let (names, arrays): (Vec<_>, Vec<_>) = arrays.unzip();
        let index = channels::find(&names, name, "variable")?;
        return Ok(Some((names[index], arrays[index])));
    }
    let tables = arrays.filter(|(_, array)| array.long_axes() >= 2 || array.shape.len() > 2);
    let largest = tables.clone().map(|(_, array)| array.len()).max().unwrap_or_default();
    let rivals: Vec<_> = tables.filter(|(_, array)| array.len() > largest / 10).collect();
    let names: Vec<_> = rivals.iter().map(|&(name, _)| name).collect();
    ensure!(
        rivals.len() <= 1,
        MissingHint { hint: "variable", choices: names },
        "several arrays could be the EEG; name one of {} in the hint \"variable\"",
        listed(&names)
    );
    Ok(rivals.first().copied())
}

/// What each axis runs over. An axis of length one that nothing names is `None`.
fn settle_axes(name: &str, array: &Array, facts: &Hints) -> Result<Vec<Option<Axis>>> {
    use Axis::{Block, Channel, Sample, Target, Trial};
    let (name, shape) = (quoted(name), &array.shape);
    let long: Vec<_> = shape.iter().copied().filter(|&length| length != 1).collect();
    let trials = facts.labels.as_ref().map(Vec::len);
    let axes = match (&facts.axes, shape.as_slice(), long.as_slice()) {
        (Some(axes), ..) => axes.clone(),
        (_, &[count, channels, samples], _) if trials == Some(count) && channels < samples => {
            vec![Trial, Channel, Sample]
        }
        (_, _, [_]) => vec![Sample],
        (_, _, [rows, columns]) if rows < columns => vec![Channel, Sample],
        (_, _, [rows, columns]) if rows > columns => vec![Sample, Channel],
        _ => {
            return Err(refusal!(
                MissingHint { hint: "axes" },
                "{name} has the shape {shape:?}; say what each axis runs over in the hint \
                 \"axes\", from trial, target, block, channel and sample"
            ));
        }
    };
    let count = |axis| axes.iter().filter(|&&other| other == axis).count();
    ensure!(
        (axes.len() == shape.len() || axes.len() == long.len())
            && count(Sample) == 1
            && [Trial, Target, Block, Channel].into_iter().all(|axis| count(axis) <= 1),
        InvalidOption { hint: "axes" },
        "the hint \"axes\" must name each axis of {name} {shape:?} once, and one of them sample"
    );
    let (names_all, mut axes) = (axes.len() == shape.len(), axes.into_iter());
    Ok(shape
        .iter()
        .map(|&length| if names_all || length != 1 { axes.next() } else { None })
        .collect())
}
