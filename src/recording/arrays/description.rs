//! A JSON file that describes an array: its rate, labels, frequencies or events.

use super::facts::Facts;
use super::json::Json;
use super::variable::{Value, Variable};
use crate::error::{Result, ensure, refusal};
use crate::recording::events::{self, label_of};
use crate::recording::hints::Hints;

pub fn read(text: &str) -> Result<Hints> {
    let json = Json::parse(text)?;
    let variable =
        |(name, json): &(String, Json)| Variable { name: name.clone(), value: value_of(json) };
    let variables: Vec<_> = json.entries().iter().map(variable).collect();
    let mut hints = Facts::alone(&variables)?;
    if let Some(Json::List(items)) = json.get("events") {
        let events = hints.events.insert(Vec::new());
        for (index, item) in items.iter().enumerate() {
            let sample =
                item.get("sample").and_then(number).filter(|&at| at == f64::from(at as u32));
            let (sample, label) =
                sample.zip(item.get("label").and_then(label)).ok_or_else(|| {
                    refusal!(
                        DamagedFile,
                        "events[{index}] needs a whole \"sample\" from 0 up, and a \"label\""
                    )
                })?;
            events::add(events, sample as usize, label)?;
        }
    }
    ensure!(
        hints.describe_data(),
        UnknownFormat,
        "this JSON file has none of sampleRate, frequencies, labels, channels or events"
    );
    Ok(hints)
}

/// A number, even if it was saved in quotes.
fn number(json: &Json) -> Option<f64> {
    match json {
        Json::Number(number) => Some(*number),
        Json::Text(text) => text.trim().parse().ok(),
        _ => None,
    }
}

fn label(json: &Json) -> Option<String> {
    match json {
        Json::Number(code) => Some(label_of(*code)),
        Json::Text(text) => Some(text.trim().into()),
        _ => None,
    }
}

fn value_of(json: &Json) -> Value<'static> {
    let items = if let Json::List(items) = json { items } else { std::slice::from_ref(json) };
    let (mut texts, mut numbers) = (Vec::new(), Vec::new());
    for item in items {
        if let Json::Text(text) = item {
            texts.push(text.clone());
        }
        // What is no number becomes NaN, which the check of that fact will name.
        numbers.push(number(item).unwrap_or(f64::NAN));
    }
    match json {
        Json::Other | Json::Object(_) => Value::Unreadable("neither numbers nor texts"),
        _ if texts.len() == items.len() => Value::Texts(texts),
        _ => Value::List(numbers),
    }
}
