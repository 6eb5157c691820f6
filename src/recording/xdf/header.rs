//! The XML that describes a stream.

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::Event;

use crate::error::{Result, refusal};
use crate::recording::bytes::{Kind, NumberType};
use crate::recording::channels::{Column, Role, role_of};
use crate::recording::encoding::decode_label;
use crate::recording::hints::is_rate;
use crate::recording::limits;
use crate::recording::session;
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
    /// Whether this crate recorded the stream.
    is_session: bool,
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
        let damaged = || refusal!(DamagedFile, "its header is damaged; copy the file again");
        let xml = decode_label(xml);
        let mut reader = Reader::from_str(&xml);
        let config = reader.config_mut();
        // Senders build this XML by hand, and forget to escape their names.
        (config.allow_dangling_amp, config.check_end_names) = (true, false);
        config.expand_empty_elements = true;
        let (mut header, mut path, mut text) = (Self::default(), Vec::new(), String::new());
        loop {
            match reader.read_event().map_err(|_| damaged())? {
                Event::Start(element) => {
                    text.clear();
                    path.push(element.split_whitespace().next().unwrap_or_default().to_owned());
                    limits::at_most(limits::DEPTH, path.len(), "levels of XML")?;
                    if path[1..] == ["desc", "channels", "channel"] {
                        limits::at_most(limits::COLUMNS, header.channels.len() + 1, "channels")?;
                        header.channels.push(Channel::default());
                    }
                }
                Event::End(_) => {
                    let names: Vec<_> = path.iter().map(String::as_str).collect();
                    header.set(&names, std::mem::take(&mut text).trim().into())?;
                    path.pop();
                }
                Event::Text(part) => text.push_str(&part),
                Event::CData(part) => text.push_str(&part),
                Event::GeneralRef(name) => {
                    let entity = format!("&{};", &*name);
                    text.push_str(unescape(&entity).as_deref().unwrap_or(&entity));
                }
                Event::Eof => break,
                _ => {}
            }
        }
        limits::at_most(limits::COLUMNS, header.channel_count, "channels")?;
        if header.channel_count > 0 && path.is_empty() { Ok(header) } else { Err(damaged()) }
    }

    fn set(&mut self, path: &[&str], text: String) -> Result<()> {
        match (path, self.channels.last_mut()) {
            _ if text.is_empty() => {}
            ([_, "name"], _) => self.name = text,
            ([_, "type"], _) => self.kind = text.to_ascii_lowercase(),
            ([_, "source_id"], _) => self.is_session = text == session::WRITER,
            ([_, "channel_count"], _) => self.channel_count = text.parse().unwrap_or_default(),
            ([_, "nominal_srate"], _) => {
                self.rate = text.replace(',', ".").parse().ok().filter(|&rate| is_rate(rate));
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

    pub fn is_log(&self) -> bool {
        self.is_session && self.kind.eq_ignore_ascii_case(session::LOG)
    }

    pub fn is_markers(&self) -> bool {
        let is_named_so = role_of(&self.kind) == Role::Events;
        let is_untyped_code =
            self.rate.is_none() && self.channel_count == 1 && self.kind.is_empty();
        (self.number_type.is_none() || is_named_so || is_untyped_code) && !self.is_log()
    }

    pub fn names_channels(&self) -> bool {
        self.channels.iter().any(|channel| !channel.label.is_empty())
    }

    pub fn columns(&self) -> Vec<Column> {
        let described = |index| {
            self.channels.get(index).map(|channel: &Channel| channel.column(index, self.is_session))
        };
        (0..self.channel_count)
            .map(|index| described(index).unwrap_or_else(|| Column::numbered("Channel", index)))
            .collect()
    }
}

impl Channel {
    fn column(&self, index: usize, is_type_sure: bool) -> Column {
        let mut column = match self.label.as_str() {
            "" => Column::numbered("Channel", index),
            label => Column::named(label, ""),
        };
        // MNE-LSL gives a unit as a power of ten.
        let powers = [("0", "V"), ("-3", "mV"), ("-6", "uV"), ("-9", "nV")];
        let power = powers.into_iter().find(|&(power, _)| power == self.unit);
        column.unit = power.map_or(self.unit.as_str(), |(_, unit)| unit).into();
        match role_of(&self.kind) {
            Role::Eeg if is_type_sure => Column { role: Role::Eeg, ..column },
            role => column.declared(role),
        }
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
