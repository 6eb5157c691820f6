//! A JSON file that describes an array: its rate, labels, frequencies or events.

use serde_json::Value as Json;

use super::facts;
use super::variable::{Value, Variable};
use crate::error::{Result, ensure, refusal};
use crate::recording::events::{Event, label_of};
use crate::recording::hints::Hints;
use crate::recording::limits;

pub fn read(text: &str) -> Result<Hints> {
    limits::at_most(limits::DESCRIPTION_BYTES, text.len(), "bytes of JSON")?;
    let json: Json = serde_json::from_str(text).map_err(|error| {
        refusal!(DamagedFile, "the JSON cannot be read: {error}; mend it there")
    })?;
    let entries = json.as_object().into_iter().flatten();
    let variables: Vec<_> = entries
        .map(|(name, json)| Variable { name: name.clone(), value: value_of(json) })
        .collect();
    let mut hints = facts::stated(&variables, &Hints::default())?;
    if let Some(events) = json.get("events").and_then(Json::as_array) {
        hints.events = Some(events.iter().enumerate().map(event).collect::<Result<_>>()?);
    }
    ensure!(
        hints != Hints::default(),
        UnknownFormat,
        "this JSON file has none of sampleRate, frequencies, labels, channels or events"
    );
    Ok(hints)
}

/// A number, even if it was saved in quotes.
fn number(json: &Json) -> Option<f64> {
    json.as_f64().or_else(|| json.as_str()?.trim().parse().ok())
}

fn value_of(json: &Json) -> Value<'static> {
    let items = json.as_array().map_or(std::slice::from_ref(json), Vec::as_slice);
    match items.iter().map(|item| item.as_str().map(String::from)).collect() {
        Some(texts) => Value::Texts(texts),
        // Whatever is no number becomes NaN, which the check of that fact will name.
        None if items.iter().any(Json::is_number) => {
            Value::List(items.iter().map(|item| number(item).unwrap_or(f64::NAN)).collect())
        }
        None => Value::Unreadable("neither numbers nor texts"),
    }
}

fn event((index, json): (usize, &Json)) -> Result<Event> {
    let sample =
        json.get("sample").and_then(number).filter(|&sample| sample == f64::from(sample as u32));
    let label = json
        .get("label")
        .and_then(|label| label.as_str().map(String::from).or(label.as_f64().map(label_of)));
    let event = sample.zip(label).map(|(sample, label)| Event { sample: sample as usize, label });
    event.ok_or_else(|| {
        refusal!(DamagedFile, "events[{index}] needs a whole \"sample\" from 0 up, and a \"label\"")
    })
}
