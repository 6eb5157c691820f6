//! Writing the chunks of XDF 1.0.

use super::{SessionHeader, WRITER};

const FILE_HEADER: u16 = 1;
const STREAM_HEADER: u16 = 2;
const SAMPLES: u16 = 3;
const CLOCK_OFFSET: u16 = 4;
const BOUNDARY: u16 = 5;
const STREAM_FOOTER: u16 = 6;
const BOUNDARY_SIGNATURE: u128 = 0x43A5_46DC_CBF5_410F_B30E_D546_7383_CBE4;

/// The start of a file.
pub fn begin(started: Option<&str>) -> Vec<u8> {
    let mut file = b"XDF:".to_vec();
    let datetime = started.map(|started| text("datetime", started)).unwrap_or_default();
    chunk(&mut file, FILE_HEADER, &[&document(&[text("version", "1.0"), datetime])]);
    file
}

pub fn boundary(file: &mut Vec<u8>) {
    chunk(file, BOUNDARY, &[&BOUNDARY_SIGNATURE.to_be_bytes()]);
}

pub enum Content<'a> {
    Eeg(&'a SessionHeader),
    /// Strings at irregular times, with the stream's type.
    Text(&'a str),
}

pub struct Stream {
    id: [u8; 4],
    /// Samples that are not in a chunk yet, and their number.
    pending: (Vec<u8>, usize),
    count: u64,
    /// The first and the last time stamp.
    span: Option<(f64, f64)>,
}

impl Stream {
    pub fn begin(file: &mut Vec<u8>, id: u32, content: Content) -> Self {
        let (name, kind, count, rate, format, channels) = match content {
            Content::Eeg(header) => {
                let SessionHeader { name, sample_rate, channels, .. } = header;
                (name.clone(), "EEG", channels.len(), *sample_rate, "double64", describe(header))
            }
            Content::Text(kind) => (kind.into(), kind, 1, 0.0, "string", String::new()),
        };
        let fields = [
            text("name", &name),
            text("type", kind),
            text("channel_count", &count.to_string()),
            text("nominal_srate", &rate.to_string()),
            text("channel_format", format),
            text("source_id", WRITER),
            text("created_at", "0"),
            element("desc", &channels),
        ];
        let id = id.to_le_bytes();
        chunk(file, STREAM_HEADER, &[&id, &document(&fields)]);
        // All streams share one clock, and readers warn of a stream without an offset.
        chunk(file, CLOCK_OFFSET, &[&id, &[0; 16]]);
        Self { id, pending: Default::default(), count: 0, span: None }
    }

    /// The samples added so far.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Only the first sample of a chunk is stamped.
    pub fn add_numbers(&mut self, time: f64, values: impl Iterator<Item = f64>) {
        self.add_sample(time, self.pending.1 == 0).extend(values.flat_map(f64::to_le_bytes));
    }

    pub fn add_text(&mut self, time: f64, text: &str) {
        let sample = self.add_sample(time, true);
        sample.extend(length(text.len()));
        sample.extend(text.as_bytes());
    }

    /// Where to append the sample's values.
    fn add_sample(&mut self, time: f64, is_stamped: bool) -> &mut Vec<u8> {
        self.span = Some((self.span.map_or(time, |(first, _)| first), time));
        self.count += 1;
        let (bytes, count) = &mut self.pending;
        *count += 1;
        if is_stamped {
            bytes.push(8);
            bytes.extend(time.to_le_bytes());
        } else {
            bytes.push(0);
        }
        bytes
    }

    pub fn flush(&mut self, file: &mut Vec<u8>) {
        if let (samples, count @ 1..) = std::mem::take(&mut self.pending) {
            chunk(file, SAMPLES, &[&self.id, &length(count), &samples]);
        }
    }

    pub fn end(&self, file: &mut Vec<u8>) {
        let (first, last) = self.span.unwrap_or_default();
        let fields = [
            text("first_timestamp", &first.to_string()),
            text("last_timestamp", &last.to_string()),
            text("sample_count", &self.count.to_string()),
        ];
        chunk(file, STREAM_FOOTER, &[&self.id, &document(&fields)]);
    }
}

fn describe(header: &SessionHeader) -> String {
    let channel = |name: &String| {
        let (kind, unit) =
            if header.auxiliary.contains(name) { ("Misc", "") } else { ("EEG", "microvolts") };
        element("channel", &[text("label", name), text("type", kind), text("unit", unit)].concat())
    };
    element("channels", &header.channels.iter().map(channel).collect::<String>())
}

fn chunk(file: &mut Vec<u8>, tag: u16, parts: &[&[u8]]) {
    file.extend(length(2 + parts.iter().map(|part| part.len()).sum::<usize>()));
    file.extend(tag.to_le_bytes());
    for part in parts {
        file.extend(*part);
    }
}

/// A number whose first byte says how many more it takes.
fn length(value: usize) -> Vec<u8> {
    let value = value as u64;
    let width = [1, 4].into_iter().find(|width| value >> (8 * width) == 0).unwrap_or(8);
    [&[width], &value.to_le_bytes()[..width.into()]].concat()
}

fn document(fields: &[String]) -> Vec<u8> {
    format!("<?xml version=\"1.0\"?>{}", element("info", &fields.concat())).into_bytes()
}

fn element(name: &str, xml: &str) -> String {
    format!("<{name}>{xml}</{name}>")
}

/// Names come from the sender, and XML has no way to write some characters.
fn text(name: &str, text: &str) -> String {
    let legal = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    element(name, &legal.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;"))
}
