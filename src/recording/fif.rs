//! FIF files of raw EEG or of events, as MNE saves them: a series of big-endian tags, some of which open and close
//! blocks.

use super::bytes::{Cursor, Kind, NumberType};
use super::channels::{self, Column, Role};
use super::draft::{Columns, Draft};
use super::encoding::{decode_field, decode_label};
use super::events::{self, EventList, Onsets};
use super::format::Format;
use super::hints::{Hints, is_rate, whole_if_near};
use super::limits;
use super::timeline::{Stretch, Timeline};
use super::warnings::{Warnings, listed, warning};
use crate::error::{Error, Result, ensure, refusal};

mod block {
    pub const MEASUREMENT_INFO: i32 = 101;
    pub const RAW: i32 = 102;
    pub const CONTINUOUS: i32 = 112;
    pub const CHANNEL_INFO: i32 = 113;
    pub const EVENTS: i32 = 117;
    pub const REFERENCE: i32 = 118;
    pub const SHIELDED_RAW: i32 = 119;
    pub const BAD_CHANNELS: i32 = 359;
    pub const MNE_EVENTS: i32 = 361;
    pub const ANNOTATIONS: i32 = 3810;
}

mod tag {
    pub const BLOCK_START: i32 = 104;
    pub const BLOCK_END: i32 = 105;
    pub const REFERENCE_ROLE: i32 = 115;
    pub const SAMPLE_RATE: i32 = 201;
    pub const CHANNEL: i32 = 203;
    pub const DATE: i32 = 204;
    pub const COMMENT: i32 = 206;
    pub const FIRST_SAMPLE: i32 = 208;
    pub const LONG_NAME: i32 = 258;
    pub const BUFFER: i32 = 300;
    pub const SKIPPED_BUFFERS: i32 = 301;
    pub const SKIPPED_SAMPLES: i32 = 303;
    pub const EVENT_LIST: i32 = 601;
    pub const NAME_LIST: i32 = 3507;
    pub const MNE_EVENT_LIST: i32 = 3561;
    pub const ONSETS: i32 = 3568;
}

const INTEGER: NumberType = NumberType::big_endian(Kind::Signed, 4);
const FLOAT: NumberType = NumberType::big_endian(Kind::Float, 4);
const EEG_CHANNEL: i32 = 2;
const STIMULUS_CHANNEL: i32 = 3;
const NEXT_FILE_ROLE: f64 = 2.0;
/// The channels in which an acquisition system sums its trigger lines.
const COMBINED_TRIGGERS: [&str; 2] = ["STI101", "STI 014"];

fn damaged() -> Error {
    refusal!(DamagedFile, "the FIF file is cut short or damaged; copy or save it again")
}

/// The 32-bit integer at `index`.
fn integer(bytes: &[u8], index: usize) -> i32 {
    INTEGER.get(bytes, index) as i32
}

struct Tag<'a> {
    kind: i32,
    /// `None` unless the content is plain numbers.
    number_type: Option<NumberType>,
    content: &'a [u8],
}

impl<'a> Tag<'a> {
    /// `None` if the file ends within the tag.
    fn next(cursor: &mut Cursor<'a>, bytes: &'a [u8]) -> Option<Self> {
        let head = cursor.take(16)?;
        let content = cursor.take(integer(head, 2).try_into().ok()?)?;
        match integer(head, 3) {
            0 => {}
            ..0 => cursor.0 = &[],
            next => *cursor = Cursor::at(bytes, next as usize)?,
        }
        let number_type = match integer(head, 1) {
            2 | 16 => Some(NumberType::big_endian(Kind::Signed, 2)),
            3 => Some(INTEGER),
            4 => Some(FLOAT),
            5 => Some(NumberType::big_endian(Kind::Float, 8)),
            _ => None,
        };
        Some(Self { kind: integer(head, 0), number_type, content })
    }

    fn numbers(&self) -> Result<impl Iterator<Item = f64>> {
        self.number_type.map(|number_type| number_type.all(self.content)).ok_or_else(damaged)
    }

    fn number(&self) -> Result<f64> {
        self.numbers()?.next().ok_or_else(damaged)
    }

    fn names(&self) -> Result<Vec<String>> {
        limits::at_most(limits::TEXT_BYTES, self.content.len(), "bytes of labels and names")?;
        let names = self.content.split(|&byte| byte == b':');
        limits::at_most(limits::ITEMS, names.clone().count(), "names")?;
        Ok(names.map(|name| decode_label(name).replace("{COLON}", ":")).collect())
    }
}

struct Channel {
    name: String,
    kind: i32,
    /// From a stored number to volts.
    gain: f64,
}

/// Samples of all channels, one sample after another.
struct Buffer<'a> {
    number_type: NumberType,
    content: &'a [u8],
    /// What was not recorded before it, in buffers of its own length and in samples.
    skipped: (f64, f64),
}

#[derive(Default)]
struct File<'a> {
    sample_rate: f64,
    channels: Vec<Channel>,
    /// Names of more than 15 letters do not fit in a channel's own tag.
    long_names: Vec<String>,
    bad_channels: Vec<String>,
    first_sample: f64,
    buffers: Vec<Buffer<'a>>,
    skipped: (f64, f64),
    /// Seconds since the acquisition started.
    onsets: Vec<f64>,
    descriptions: Vec<String>,
    /// Without a date, the onsets in a file of their own count from the first sample.
    has_dated_onsets: bool,
    /// For each event its sample, the code before it, and its own.
    event_list: Option<&'a [u8]>,
    has_events: bool,
    continues: bool,
    is_cut: bool,
}

impl<'a> File<'a> {
    fn parse(bytes: &'a [u8]) -> Result<Self> {
        let (mut file, mut cursor, mut blocks) = (Self::default(), Cursor(bytes), Vec::new());
        // A tag that was added later points back, but only a loop can visit more than the file has.
        let mut unvisited = bytes.len();
        while let Some(tag) = Tag::next(&mut cursor, bytes) {
            unvisited = unvisited.checked_sub(16 + tag.content.len()).ok_or_else(damaged)?;
            match (tag.kind, blocks.last()) {
                (tag::BLOCK_START, _) => {
                    blocks.push(tag.number()? as i32);
                    limits::at_most(limits::DEPTH, blocks.len(), "levels of blocks")?;
                }
                (tag::BLOCK_END, _) => drop(blocks.pop()),
                (_, Some(&block)) => file.note(block, &tag)?,
                (_, None) => {}
            }
        }
        Ok(Self { is_cut: !blocks.is_empty(), ..file })
    }

    fn check_raw(&self, warnings: &mut Warnings) -> Result<()> {
        if self.is_cut {
            ensure!(!self.buffers.is_empty(), DamagedFile, "{}", damaged());
            warning!(
                warnings,
                Damaged,
                "the file is cut off or damaged; the samples before that were read"
            );
        }
        ensure!(
            !self.holds_only_events(),
            MissingFile,
            "this FIF file holds only events; open it together with the raw file"
        );
        ensure!(
            !self.buffers.is_empty(),
            UnknownFormat,
            "this FIF file holds no raw recording; open the raw file that its epochs or averages \
             came from"
        );
        if self.channels.is_empty() || !is_rate(self.sample_rate) { Err(damaged()) } else { Ok(()) }
    }

    fn holds_only_events(&self) -> bool {
        self.channels.is_empty() && self.buffers.is_empty() && self.has_events
    }

    fn annotations(&self) -> Result<Vec<(f64, String)>> {
        ensure!(self.onsets.len() == self.descriptions.len(), DamagedFile, "{}", damaged());
        Ok(self.onsets.iter().copied().zip(self.descriptions.iter().cloned()).collect())
    }

    fn note(&mut self, block: i32, tag: &Tag<'a>) -> Result<()> {
        let is_raw = matches!(block, block::RAW | block::CONTINUOUS | block::SHIELDED_RAW);
        self.has_events |= matches!(block, block::EVENTS | block::MNE_EVENTS | block::ANNOTATIONS);
        match (block, tag.kind) {
            (block::MEASUREMENT_INFO, tag::SAMPLE_RATE) => self.sample_rate = tag.number()?,
            (block::MEASUREMENT_INFO, tag::CHANNEL) => {
                limits::at_most(limits::COLUMNS, self.channels.len() + 1, "channels")?;
                let fields = tag.content.get(..96).ok_or_else(damaged)?;
                self.channels.push(Channel {
                    name: decode_field(&fields[80..]),
                    kind: integer(fields, 2),
                    gain: FLOAT.get(fields, 3) * FLOAT.get(fields, 4),
                });
            }
            (block::CHANNEL_INFO, tag::LONG_NAME) => {
                limits::at_most(limits::COLUMNS, self.long_names.len() + 1, "channels")?;
                self.long_names.push(decode_label(tag.content));
            }
            (block::BAD_CHANNELS, tag::NAME_LIST) => self.bad_channels = tag.names()?,
            (block::ANNOTATIONS, tag::ONSETS) => {
                self.onsets = tag.numbers()?.take(limits::ITEMS).collect();
            }
            (block::ANNOTATIONS, tag::COMMENT) => self.descriptions = tag.names()?,
            (block::ANNOTATIONS, tag::DATE) => self.has_dated_onsets = true,
            (block::EVENTS, tag::EVENT_LIST) | (block::MNE_EVENTS, tag::MNE_EVENT_LIST) => {
                self.event_list = Some(tag.content);
            }
            (block::REFERENCE, tag::REFERENCE_ROLE) => {
                self.continues |= tag.number()? == NEXT_FILE_ROLE;
            }
            (_, tag::FIRST_SAMPLE) if is_raw => self.first_sample = tag.number()?,
            (_, tag::SKIPPED_BUFFERS) if is_raw => self.skipped.0 += tag.number()?,
            (_, tag::SKIPPED_SAMPLES) if is_raw => self.skipped.1 += tag.number()?,
            (_, tag::BUFFER) if is_raw => {
                let number_type = tag.number_type.ok_or_else(damaged)?;
                let skipped = std::mem::take(&mut self.skipped);
                limits::push(
                    &mut self.buffers,
                    Buffer { number_type, content: tag.content, skipped },
                )?;
            }
            _ => {}
        }
        Ok(())
    }

    fn columns(&self) -> Vec<Column> {
        let is_combined = |channel: &Channel| COMBINED_TRIGGERS.contains(&channel.name.as_str());
        let has_combined = self.channels.iter().any(is_combined);
        let has_long_names = self.long_names.len() == self.channels.len();
        let column = |(index, channel): (usize, &Channel)| {
            let name = if has_long_names { &self.long_names[index] } else { &channel.name };
            let column = Column::named(name, "V");
            match channel.kind {
                EEG_CHANNEL => column,
                STIMULUS_CHANNEL if is_combined(channel) || !has_combined => {
                    Column { role: Role::Events, ..column }
                }
                _ => Column { role: Role::Other, ..column },
            }
        };
        self.channels.iter().enumerate().map(column).collect()
    }

    /// When the samples were taken, and how many there are.
    fn timeline(&self) -> Result<(Timeline, usize)> {
        let (mut timeline, period) = (Timeline::default(), self.sample_rate.recip());
        let (mut length, mut skipped) = (0, self.first_sample);
        for buffer in self.buffers.iter().filter(|buffer| !buffer.content.is_empty()) {
            let frame = self.channels.len() * buffer.number_type.width;
            ensure!(buffer.content.len() % frame == 0, DamagedFile, "{}", damaged());
            let count = buffer.content.len() / frame;
            let gap = buffer.skipped.0 * count as f64 + buffer.skipped.1;
            skipped += gap;
            let (samples, start) = (length..length + count, (length as f64 + skipped) * period);
            match timeline.0.last_mut().filter(|_| gap == 0.0) {
                Some(last) => last.samples.end = samples.end,
                None => timeline.push(Stretch { samples, start, period })?,
            }
            length += count;
        }
        Ok((timeline, length))
    }

    fn channel(&self, index: usize, length: usize) -> Result<Vec<f64>> {
        let Channel { kind, gain, .. } = self.channels[index];
        let mut values = limits::with_capacity(length)?;
        for Buffer { number_type, content, .. } in &self.buffers {
            let frames = content.chunks_exact(self.channels.len() * number_type.width);
            values.extend(frames.map(|frame| number_type.get(frame, index) * gain));
        }
        if kind == STIMULUS_CHANNEL {
            values.iter_mut().for_each(|code| *code = code.round());
        }
        Ok(values)
    }
}

pub(super) fn read(bytes: &[u8], hints: &Hints, warnings: &mut Warnings) -> Result<Draft> {
    let file = File::parse(bytes)?;
    file.check_raw(warnings)?;
    let (timeline, length) = file.timeline()?;
    let columns = Columns { columns: file.columns(), length, read: &|i| file.channel(i, length) };
    channels::keep_own_names(&columns.columns, hints, warnings);
    let sample_rate = whole_if_near(file.sample_rate);
    let mut draft = columns.into_draft(Format::Fif, sample_rate, hints, warnings)?;

    let is_read = |name: &&String| draft.signals.iter().any(|(column, _)| column.name == **name);
    let bad = Vec::from_iter(file.bad_channels.iter().filter(is_read));
    if !bad.is_empty() {
        warning!(
            warnings,
            ChannelsDoubtful { hint: "pick", channels: bad },
            "marked as bad, but read: {}; the hint \"pick\" can leave them out",
            listed(&bad)
        );
    }
    if file.continues {
        warning!(
            warnings,
            Unused,
            "the recording goes on in another file, which must be opened by itself"
        );
    }
    events::add_timed(&mut draft.events, file.annotations()?, &timeline, warnings)?;
    // MNE marks so the places where it has joined two recordings.
    let joins = draft.events.iter().filter(|event| event.label == "EDGE boundary");
    draft.gaps.extend(joins.map(|event| event.sample).chain(timeline.gaps()));
    Ok(Draft { timeline, ..draft })
}

/// The events or annotations of a file that has nothing else. `None` for any other.
pub(super) fn read_events(bytes: &[u8]) -> Result<Option<EventList>> {
    let file = File::parse(bytes)?;
    if !file.holds_only_events() {
        return Ok(None);
    }
    let Some(list) = file.event_list else {
        let onsets = if file.has_dated_onsets {
            Onsets::SecondsOfAcquisition
        } else {
            Onsets::SecondsOfRecording
        };
        return Ok(Some(EventList { events: file.annotations()?, onsets }));
    };
    limits::at_most(limits::ITEMS, list.len() / 12, "events")?;
    let event = |row| (INTEGER.get(row, 0), integer(row, 2).to_string());
    let events = list.chunks_exact(12).map(event).collect();
    Ok(Some(EventList { events, onsets: Onsets::SamplesOfAcquisition }))
}
