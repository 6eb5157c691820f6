//! The XML that describes a stream.

use super::xml::{self, Token};
use crate::error::{Result, ensure, refusal};
use crate::recording::bytes::{Kind, NumberType};
use crate::recording::channels::{Column, Role};
use crate::recording::decimal;
use crate::recording::hints::is_rate;
use crate::recording::limits;
use crate::recording::text::decode_label;
use crate::recording::warnings::quoted;

#[derive(Default)]
pub struct Header {
    pub name: String,
    /// What the stream carries, in lower case.
    kind: String,
    pub channel_count: usize,
    /// `None` for an irregular stream.
    pub rate: Option<f64>,
    /// `None` for a stream of strings.
    pub number_type: Option<NumberType>,
    channels: Vec<Channel>,
}

#[derive(Default)]
struct Channel {
    label: String,
    unit: String,
    kind: String,
}

impl Header {
    pub fn parse(xml: &[u8]) -> Result<Self> {
        limits::at_most(limits::DESCRIPTION_BYTES, xml.len(), "bytes in a stream's header")?;
        let xml = decode_label(xml);
        let (mut header, mut path) = (Self::default(), Vec::new());
        for token in xml::tokens(&xml) {
            match token {
                Token::Open(name) => {
                    path.push(name);
                    limits::at_most(limits::DEPTH, path.len(), "levels of XML")?;
                    if let [_, "desc", "channels", "channel"] = path[..] {
                        limits::at_most(limits::COLUMNS, header.channels.len() + 1, "channels")?;
                        header.channels.push(Channel::default());
                    }
                }
                Token::Close => drop(path.pop()),
                Token::Text(text) => header.set(&path, text)?,
            }
        }
        limits::at_most(limits::COLUMNS, header.channel_count, "channels")?;
        ensure!(
            header.channel_count > 0 && path.is_empty(),
            DamagedFile,
            "its header is damaged; copy the file again"
        );
        Ok(header)
    }

    fn set(&mut self, path: &[&str], text: String) -> Result<()> {
        match (path, self.channels.last_mut()) {
            _ if text.is_empty() => {}
            ([_, "name"], _) => self.name = text,
            ([_, "type"], _) => self.kind = text.to_ascii_lowercase(),
            ([_, "channel_count"], _) => self.channel_count = text.parse().unwrap_or_default(),
            ([_, "nominal_srate"], _) => {
                self.rate = decimal::parse(&text.replace(',', ".")).filter(|&rate| is_rate(rate));
            }
            ([_, "channel_format"], _) => self.number_type = number_type(&text)?,
            ([_, "desc", "channels", "channel", field], Some(channel)) => match *field {
                "label" | "name" => channel.label = text,
                "unit" => channel.unit = text,
                "type" => channel.kind = text,
                _ => {}
            },
            _ => {}
        }
        Ok(())
    }

    pub fn is_eeg(&self) -> bool {
        matches!(self.kind.as_str(), "eeg" | "exg")
    }

    pub fn is_markers(&self) -> bool {
        let is_named_so = Column::named(&self.kind, "").role == Role::Events;
        let is_untyped_code =
            self.rate.is_none() && self.channel_count == 1 && self.kind.is_empty();
        self.number_type.is_none() || is_named_so || is_untyped_code
    }

    pub fn names_channels(&self) -> bool {
        self.channels.iter().any(|channel| !channel.label.is_empty())
    }

    pub fn columns(&self) -> Vec<Column> {
        let described =
            |index| self.channels.get(index).map(|channel: &Channel| channel.column(index));
        (0..self.channel_count)
            .map(|index| described(index).unwrap_or_else(|| Column::numbered("Channel", index)))
            .collect()
    }
}

impl Channel {
    fn column(&self, index: usize) -> Column {
        let mut column = match self.label.as_str() {
            "" => Column::numbered("Channel", index),
            label => Column::named(label, ""),
        };
        // MNE-LSL gives a unit as a power of ten.
        let powers = [("0", "V"), ("-3", "mV"), ("-6", "uV"), ("-9", "nV")];
        let power = powers.into_iter().find(|&(power, _)| power == self.unit);
        column.unit = power.map_or(self.unit.as_str(), |(_, unit)| unit).into();
        // Many senders call every channel EEG, so a name that says otherwise comes first.
        let declared = Column::named(&self.kind, "");
        if column.is_eeg() && !declared.is_eeg() {
            column.role = declared.role;
        }
        column
    }
}

fn number_type(format: &str) -> Result<Option<NumberType>> {
    let (kind, width) = match format {
        "string" => return Ok(None),
        "float32" => (Kind::Float, 4),
        "double64" => (Kind::Float, 8),
        "int8" => (Kind::Signed, 1),
        "int16" => (Kind::Signed, 2),
        "int32" => (Kind::Signed, 4),
        "int64" => (Kind::Signed, 8),
        _ => return Err(refusal!(DamagedFile, "{} is no channel_format of XDF", quoted(format))),
    };
    Ok(Some(NumberType::little_endian(kind, width)))
}
