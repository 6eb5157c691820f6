//! What an OpenBCI Cyton writes to its SD card: a counter, 8 or 16 channels and now and then the
//! accelerometer, all in hexadecimal. A comment's value stands on the line below it.

use crate::error::Result;
use crate::recording::channels::{self, Column};
use crate::recording::draft::{Columns, Draft};
use crate::recording::format::Format;
use crate::recording::hints::Hints;
use crate::recording::limits;
use crate::recording::warnings::{Warnings, warning};

/// With the Daisy too, which halves the rate only on the radio.
const USUAL_RATE: f64 = 250.0;
/// At the usual gain of 24.
const MICROVOLTS_PER_COUNT: f64 = 4.5e6 / 24.0 / 8_388_607.0;

fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let lines = text.split(['\r', '\n']).map(|line| line.trim_matches([' ', '\t', '\0', ',']));
    lines.filter(|line| !line.is_empty())
}

fn fields(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.split([',', ';', '\t']).map(|field| field.trim_matches([' ', '"']))
}

/// The channels in a line, if it is a sample.
fn channels_in(line: &str) -> Option<usize> {
    let mut fields = fields(line);
    let is_hexadecimal = |field: &str, digits| {
        field.len() == digits && field.bytes().all(|byte| byte.is_ascii_hexdigit())
    };
    fields.next().filter(|counter| is_hexadecimal(counter, 2))?;
    let count = fields.clone().take_while(|field| is_hexadecimal(field, 6)).count();
    let is_whole = fields.skip(count).all(|field| is_hexadecimal(field, 4));
    (is_whole && matches!(count, 8 | 16)).then_some(count)
}

/// The number of channels, if this is such a file.
pub fn recognise(text: &str) -> Option<usize> {
    // Decimal numbers of six digits would pass too, but never have a letter.
    let samples = lines(text).take(40).filter(|line| channels_in(line).is_some());
    samples.filter(|line| line.contains(char::is_alphabetic)).find_map(channels_in)
}

pub fn read(text: &str, count: usize, hints: &Hints, warnings: &mut Warnings) -> Result<Draft> {
    let (mut rows, mut pauses, mut unreadable, mut follows_comment) =
        (Vec::new(), Vec::new(), 0, false);
    for line in lines(text) {
        let is_comment = line.starts_with('%');
        if channels_in(line) == Some(count) {
            limits::push(&mut rows, line)?;
        } else if line.starts_with("%START") {
            limits::push(&mut pauses, rows.len())?;
        } else if line.starts_with("%Total time") {
            // What follows the closing figures is whatever the card held before.
            break;
        } else if !is_comment && !follows_comment {
            unreadable += 1;
            limits::push(&mut pauses, rows.len())?;
        }
        follows_comment = is_comment;
    }
    if unreadable > 0 {
        warning!(
            warnings,
            Damaged { count: unreadable },
            "{unreadable} lines are cut off or no samples, and were left out"
        );
    }
    let rate = hints.sample_rate.unwrap_or(USUAL_RATE);
    warning!(
        warnings,
        RateDoubtful { hint: "sampleRate", value: rate },
        "an OpenBCI SD-card file states neither rate nor gain, so {rate} Hz and a gain of 24 were \
         assumed; the hint \"sampleRate\" sets the rate"
    );

    let channel = |index| Column::named(&format!("EXG Channel {index}"), "uV");
    let mut columns = vec![Column::named("Sample Index", "")];
    columns.extend((0..count).map(channel));
    channels::name_from_hint(&mut columns, hints)?;
    let read = |index: usize| {
        let scale = if index == 0 { 1.0 } else { MICROVOLTS_PER_COUNT };
        let value = |row: &&str| {
            let bits = i32::from_str_radix(fields(row).nth(index)?, 16).ok()?;
            Some(f64::from(bits << 8 >> 8) * scale)
        };
        let mut values = limits::with_capacity(rows.len())?;
        values.extend(rows.iter().map(|row| value(row).unwrap_or(f64::NAN)));
        Ok(values)
    };
    let columns = Columns { columns, length: rows.len(), read: &read };
    let mut draft = columns.into_draft(Format::OpenbciSd, rate, hints, warnings)?;
    draft.gaps.extend(pauses);
    Ok(draft)
}
