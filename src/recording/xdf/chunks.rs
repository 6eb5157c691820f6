//! Sorting the chunks of an XDF file into its streams.

use super::clock;
use super::header::Header;
use crate::error::Result;
use crate::recording::bytes::Cursor;
use crate::recording::limits;
use crate::recording::warnings::{Warnings, warning};

const STREAM_HEADER: usize = 2;
const SAMPLES: usize = 3;
const CLOCK_OFFSET: usize = 4;
const STREAM_FOOTER: usize = 6;

pub struct Stream<'a> {
    pub id: usize,
    pub header: Header,
    /// Each sample's time on the sender's clock, and its bytes.
    pub samples: Vec<(f64, &'a [u8])>,
    /// Times on the sender's clock, each with what to add to reach the recorder's.
    offsets: Vec<(f64, f64)>,
    has_footer: bool,
}

impl<'a> Stream<'a> {
    /// The time of each sample on the recorder's clock.
    pub fn synchronised_times(&self) -> Result<Vec<f64>> {
        let mut times = limits::with_capacity(self.samples.len())?;
        times.extend(self.samples.iter().map(|&(time, _)| time));
        clock::synchronise(&mut times, &self.offsets);
        Ok(times)
    }

    /// One channel of a stream of numbers.
    pub fn channel(&self, index: usize) -> Result<Vec<f64>> {
        let mut values = limits::with_capacity(self.samples.len())?;
        if let Some(number_type) = self.header.number_type {
            values.extend(self.samples.iter().map(|(_, sample)| number_type.get(sample, index)));
        }
        Ok(values)
    }

    /// Adds the whole samples of a chunk, and tells whether that was all it announced.
    fn add_samples(&mut self, mut content: Cursor<'a>) -> Result<bool> {
        let Some(count) = length(&mut content) else { return Ok(false) };
        for _ in 0..count {
            let Some(sample) = self.next_sample(&mut content) else { return Ok(false) };
            limits::push(&mut self.samples, sample)?;
        }
        Ok(true)
    }

    fn next_sample(&self, content: &mut Cursor<'a>) -> Option<(f64, &'a [u8])> {
        let time = if content.unsigned(1)? == 0 {
            let previous = self.samples.last().map_or(0.0, |&(time, _)| time);
            previous + self.header.rate.map_or(0.0, f64::recip)
        } else {
            content.f64().filter(|time| time.is_finite())?
        };
        let size = match self.header.number_type {
            Some(number_type) => number_type.width * self.header.channel_count,
            None => {
                let mut ahead = *content;
                (0..self.header.channel_count).try_for_each(|_| string(&mut ahead).map(drop))?;
                content.0.len() - ahead.0.len()
            }
        };
        Some((time, content.take(size)?))
    }
}

/// A number whose first byte says how many more it takes.
fn length(cursor: &mut Cursor) -> Option<usize> {
    let width = cursor.unsigned(1).filter(|width| matches!(width, 1 | 4 | 8))?;
    cursor.unsigned(width)
}

fn string<'a>(cursor: &mut Cursor<'a>) -> Option<&'a [u8]> {
    length(cursor).and_then(|size| cursor.take(size))
}

/// The channels of one sample from a stream of strings.
pub fn strings(sample: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut cursor = Cursor(sample);
    std::iter::from_fn(move || string(&mut cursor))
}

pub fn read<'a>(bytes: &'a [u8], warnings: &mut Warnings) -> Result<Vec<Stream<'a>>> {
    let mut streams = Vec::new();
    let mut cursor = Cursor(&bytes["XDF:".len()..]);
    while !cursor.0.is_empty() {
        let position = bytes.len() - cursor.0.len();
        if !read_chunk(&mut cursor, &mut streams)? {
            let size = bytes.len();
            warning!(
                warnings,
                "the file is cut off or damaged in the chunk at byte {position} of {size}; the \
                 whole samples up to there were read"
            );
            return Ok(streams);
        }
    }
    if streams.iter().any(|stream| !stream.has_footer) {
        warning!(warnings, "a stream has no footer, so the recording may have been cut off");
    }
    Ok(streams)
}

/// Tells whether the chunk was whole.
fn read_chunk<'a>(cursor: &mut Cursor<'a>, streams: &mut Vec<Stream<'a>>) -> Result<bool> {
    let Some(size) = length(cursor) else { return Ok(false) };
    let is_whole = size <= cursor.0.len();
    let mut content = Cursor(cursor.take_up_to(size));
    let Some(tag) = content.unsigned(2) else { return Ok(false) };
    let id = content.unsigned(4);
    match (tag, id, streams.iter_mut().find(|stream| Some(stream.id) == id)) {
        (STREAM_HEADER, Some(id), None) if is_whole => {
            limits::at_most(limits::COLUMNS, streams.len() + 1, "streams")?;
            let header = Header::parse(content.0)
                .map_err(|error| error.within(format_args!("stream {id}")))?;
            streams.push(Stream {
                id,
                header,
                samples: Vec::new(),
                offsets: Vec::new(),
                has_footer: false,
            });
        }
        (SAMPLES, _, Some(stream)) => return Ok(stream.add_samples(content)? && is_whole),
        (SAMPLES, _, None) => return Ok(false),
        (CLOCK_OFFSET, _, Some(stream)) => {
            let is_finite = |(time, offset): &(f64, f64)| time.is_finite() && offset.is_finite();
            limits::at_most(limits::ITEMS, stream.offsets.len(), "clock offsets")?;
            stream.offsets.extend(content.f64().zip(content.f64()).filter(is_finite));
        }
        (STREAM_FOOTER, _, Some(stream)) => stream.has_footer = true,
        _ => {}
    }
    Ok(is_whole)
}
