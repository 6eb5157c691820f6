//! BCI2000's `.dat`: a header of text, then each sample's channels followed by its states.

use super::bytes::{Kind, NumberType, unsigned};
use super::channels::{self, Column, Role};
use super::draft::{Columns, Draft};
use super::encoding::decode_label;
use super::format::Format;
use super::hints::{Hints, is_rate};
use super::limits;
use super::units::microvolts_per;
use super::warnings::{Warnings, quoted, warning};
use crate::error::{Error, Result, refusal};

/// The states that say which stimulus is on, by preference.
const STIMULUS_STATES: [&str; 2] = ["StimulusCode", "TargetCode"];

fn lacks(what: &str) -> Error {
    refusal!(DamagedFile, "the BCI2000 header has no usable {what}; copy the file again")
}

/// A number that is packed into the bits after each sample.
struct State<'a> {
    name: &'a str,
    first_bit: usize,
    bits: usize,
}

impl<'a> State<'a> {
    /// Reads `name bits value byte bit`.
    fn parse(line: &'a str) -> Option<Self> {
        let mut words = line.split_whitespace();
        let name = words.next()?;
        let mut number = || words.next()?.parse::<u32>().ok();
        let (bits, _, byte, bit) = (number()?, number()?, number()?, number()?);
        let first_bit = byte.checked_mul(8)?.checked_add(bit)? as usize;
        (1..=32).contains(&bits).then_some(Self { name, first_bit, bits: bits as usize })
    }

    fn value(&self, states: &[u8]) -> f64 {
        let bytes = states.get(self.first_bit / 8..).unwrap_or_default();
        let word = unsigned(&bytes[..bytes.len().min(5)], false) >> (self.first_bit % 8);
        (word & ((1 << self.bits) - 1)) as f64
    }
}

struct Header<'a>(&'a str);

impl<'a> Header<'a> {
    /// The words after `name=`, up to the comment on that line.
    fn words(&self, name: &str) -> impl Iterator<Item = &'a str> + use<'a> {
        let is_name =
            |word: &str| word.strip_suffix('=').is_some_and(|word| word.eq_ignore_ascii_case(name));
        let mut lines = self.0.lines().map(|line| line.split("//").next().unwrap_or_default());
        let words = lines.find_map(|line| {
            let mut words = line.split_whitespace();
            words.any(is_name).then_some(words)
        });
        words.into_iter().flatten()
    }

    fn count(&self, name: &str) -> Result<usize> {
        self.words(name).next().and_then(|word| word.parse().ok()).ok_or_else(|| lacks(name))
    }

    /// A list starts with its length, or with a label for each entry in braces.
    fn list(&self, name: &str) -> Vec<&'a str> {
        let mut words = self.words(name);
        let length = match words.next() {
            Some("{") => words.by_ref().take_while(|&word| word != "}").count(),
            length => length.and_then(|length| length.parse().ok()).unwrap_or(0),
        };
        words.take(length.min(limits::COLUMNS)).collect()
    }

    fn states(&self) -> Vec<State<'a>> {
        let lines = self.0.lines().skip_while(|line| !line.contains("State Vector Definition"));
        let lines = lines.skip(1).take_while(|line| !line.starts_with('['));
        lines.filter_map(State::parse).take(limits::COLUMNS).collect()
    }

    fn number_type(&self) -> Result<NumberType> {
        match self.words("DataFormat").next() {
            None | Some("int16") => Ok(NumberType::little_endian(Kind::Signed, 2)),
            Some("int32") => Ok(NumberType::little_endian(Kind::Signed, 4)),
            Some("float32") => Ok(NumberType::little_endian(Kind::Float, 4)),
            Some(_) => Err(lacks("DataFormat")),
        }
    }

    fn sample_rate(&self) -> Option<f64> {
        let (rate, unit) = quantity(self.words("SamplingRate").next()?)?;
        Some(if unit == "kHz" { 1000.0 * rate } else { rate }).filter(|&rate| is_rate(rate))
    }
}

/// Splits `256Hz` or `0.1muV`.
fn quantity(word: &str) -> Option<(f64, &str)> {
    let number = word.trim_end_matches(char::is_alphabetic);
    Some((number.parse().ok()?, &word[number.len()..]))
}

/// Microvolts for each count.
fn gain(word: &str) -> Option<f64> {
    let (gain, unit) = quantity(word)?;
    Some(gain * if matches!(unit, "" | "muV") { 1.0 } else { microvolts_per(unit)? })
}

pub(super) fn read(bytes: &[u8], hints: &Hints, warnings: &mut Warnings) -> Result<Draft> {
    let size = Header(&decode_label(&bytes[..bytes.len().min(256)])).count("HeaderLen")?;
    limits::at_most(limits::DESCRIPTION_BYTES, size, "bytes in its header")?;
    let (text, data) = bytes.split_at_checked(size).ok_or_else(|| lacks("HeaderLen"))?;
    let text = decode_label(text);
    let header = Header(&text);
    let (count, number_type) = (header.count("SourceCh")?, header.number_type()?);
    limits::at_most(limits::COLUMNS, count, "channels")?;
    let signal_size = count * number_type.width;
    let frame = signal_size.saturating_add(header.count("StatevectorLen")?).max(1);
    if data.len() % frame != 0 {
        warning!(warnings, Damaged, "the file is cut off; its whole samples were read");
    }

    let (names, states) = (header.list("ChannelNames"), header.states());
    let column = |index: usize| match names.get(index) {
        Some(&name) => Column::named(&name.replace("%20", " "), "uV"),
        None => Column { unit: "uV".into(), ..Column::numbered("Channel", index) },
    };
    let mut columns: Vec<_> = (0..count).map(column).collect();
    if names.is_empty() {
        channels::name_from_hint(&mut columns, hints)?;
    } else {
        channels::keep_own_names(&columns, hints, warnings);
    }
    let frames = || data.chunks_exact(frame).map(|frame| frame.split_at(signal_size));
    let is_used = |name: &&str| {
        let state = states.iter().find(|state| state.name == *name);
        state.is_some_and(|state| frames().any(|(_, states)| state.value(states) != 0.0))
    };
    let stimulus = STIMULUS_STATES.into_iter().find(is_used);
    columns.extend(states.iter().map(|state| Column {
        role: if Some(state.name) == stimulus { Role::Events } else { Role::Other },
        ..Column::named(state.name, "")
    }));

    let (gains, offsets) = (header.list("SourceChGain"), header.list("SourceChOffset"));
    let length = data.len() / frame;
    let read = |index: usize| {
        let mut values = limits::with_capacity(length)?;
        if let Some(state) = index.checked_sub(count) {
            values.extend(frames().map(|(_, bits)| states[state].value(bits)));
            return Ok(values);
        }
        let gain = gains.get(index).and_then(|word| gain(word));
        let offset = offsets.get(index).and_then(|word| word.parse::<f64>().ok());
        let (gain, offset) = gain.zip(offset).ok_or_else(|| {
            lacks(&format!("gain and offset for {}", quoted(&column(index).name)))
        })?;
        values.extend(frames().map(|(signal, _)| (number_type.get(signal, index) - offset) * gain));
        Ok(values)
    };
    let sample_rate = header.sample_rate().or(hints.sample_rate);
    let sample_rate = sample_rate.ok_or_else(|| lacks("SamplingRate"))?;
    Columns { columns, length, read: &read }.into_draft(
        Format::Bci2000,
        sample_rate,
        hints,
        warnings,
    )
}
