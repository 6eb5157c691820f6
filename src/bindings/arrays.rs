//! Epochs and trials as JavaScript holds them: flat `data` with a `shape`.

use js_sys::Array;
use wasm_bindgen::prelude::*;

use super::convert::{Samples, argument, property};
use crate::epoch::{Epoch, Trial};
use crate::error::{Result, ensure, refusal};
use crate::limits;
use crate::model::Study;
use crate::options::Options;

fn data_and_shape<const N: usize>(
    value: &JsValue,
    name: &str,
    axes: &str,
) -> Result<(Samples, [usize; N])> {
    let data = Samples::new(property(value, name, "data")?, "data")?;
    let shape: Vec<usize> = argument(&property(value, name, "shape")?, "shape")?;
    let shape = shape
        .try_into()
        .map_err(|shape| refusal!(ShapeMismatch, "shape is {shape:?}, but must be {axes}"))?;
    Ok((data, shape))
}

pub fn epoch(value: &JsValue) -> Result<Epoch> {
    let (data, shape) = data_and_shape(value, "the epoch", "[channels, samples]")?;
    Epoch::check_shape(shape, 1, data.len())?;
    limits::room_for(1.5 * data.len() as f64)?;
    Epoch::new(data.read(0, data.len()), shape)
}

/// `undefined` and `null` are no trials. Without `blocks`, a target's nth trial is in block n.
pub fn trials(value: &JsValue) -> Result<Vec<Trial>> {
    if value.is_null_or_undefined() {
        return Ok(Vec::new());
    }
    let (data, [count, channels, samples]) =
        data_and_shape(value, "the trials", "[trials, channels, samples]")?;
    Epoch::check_shape([channels, samples], count, data.len())?;
    limits::room_for(data.len() as f64)?;

    let labels = indices(&property(value, "the trials", "labels")?, "labels", count)?;
    let blocks = property(value, "the trials", "blocks")?;
    let blocks = if blocks.is_undefined() {
        repetitions(&labels)
    } else {
        indices(&blocks, "blocks", count)?
    };
    let size = channels * samples;
    let trial = |index| {
        let epoch = Epoch::new(data.read(index * size, size), [channels, samples])?;
        Ok(Trial { epoch, label: labels[index], block: blocks[index] })
    };
    (0..count).map(trial).collect()
}

/// Refuses trials that are too large to fit from their shapes alone, since copying them in takes
/// seconds. Anything else that is wrong with them is left for [`trials`] and [`people`] to report.
pub fn check_size(options: &Options, trials: &JsValue, others: &JsValue) -> Result<()> {
    let others = others.dyn_ref::<Array>().into_iter().flat_map(Array::iter).take(limits::PEOPLE);
    let mut shapes = Vec::new();
    for person in std::iter::once(trials.clone()).chain(others) {
        if let Ok((data, [count, channels, samples])) = data_and_shape(&person, "", "")
            && Epoch::check_shape([channels, samples], count, data.len()).is_ok()
        {
            limits::at_most(limits::TRIALS, shapes.len() + count, "trials")?;
            shapes.resize(shapes.len() + count, [channels, samples]);
        }
    }
    if shapes.is_empty() { Ok(()) } else { Study::prepare(options, &shapes).map(drop) }
}

/// The trials of each of several people.
pub fn people(value: &JsValue) -> Result<Vec<Vec<Trial>>> {
    if value.is_undefined() {
        return Ok(Vec::new());
    }
    let people: &Array = value.dyn_ref().ok_or_else(|| {
        refusal!(
            InvalidArgument { option: "others" },
            "others must be an array with each person's trials"
        )
    })?;
    limits::at_most(limits::PEOPLE, people.length() as usize, "other people")?;
    let person = |(index, value)| trials(&value).map_err(|error| error.of_person(index));
    people.iter().enumerate().map(person).collect()
}

fn indices(value: &JsValue, name: &str, count: usize) -> Result<Vec<usize>> {
    let length = property(value, name, "length").ok().and_then(|length| length.as_f64());
    let length = length.ok_or_else(|| {
        refusal!(InvalidLabels, "{name} must be an array with a number for each trial")
    })?;
    ensure!(
        length == count as f64,
        InvalidLabels,
        "there are {length} {name} for {count} trials; give one each"
    );
    let index = |position: u32| {
        let item = js_sys::Reflect::get_u32(value, position).unwrap_or_default();
        // NumPy's default integers arrive as BigInt.
        let number = item.as_f64().or_else(|| i64::try_from(item).ok().map(|big| big as f64));
        let number = number.ok_or_else(|| {
            refusal!(InvalidLabels, "{name}[{position}] is not a number; give 0-based indices")
        })?;
        ensure!(
            f64::from(number as u32) == number,
            InvalidLabels,
            "{name}[{position}] is {number}, but must be a 0-based index"
        );
        Ok(number as usize)
    };
    (0..count as u32).map(index).collect()
}

fn repetitions(labels: &[usize]) -> Vec<usize> {
    // A label beyond the limit is refused later, with a better message than can be given here.
    let mut seen = vec![0; limits::TARGETS + 1];
    let repetition = |&label: &usize| {
        let count = &mut seen[label.min(limits::TARGETS)];
        std::mem::replace(count, *count + 1)
    };
    labels.iter().map(repetition).collect()
}
