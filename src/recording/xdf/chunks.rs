//! Sorting the chunks of an XDF file into its streams.

use super::clock;
use super::header::Header;
use crate::error::Result;
use crate::recording::bytes::Cursor;
use crate::recording::limits;
use crate::recording::warnings::{Warnings, warning};

const FILE_HEADER: usize = 1;
const STREAM_HEADER: usize = 2;
const SAMPLES: usize = 3;
const CLOCK_OFFSET: usize = 4;
const BOUNDARY: usize = 5;
const STREAM_FOOTER: usize = 6;
/// Each can cost a pass over the rest of the file.
const MOST_DAMAGED_CHUNKS: usize = 1000;
/// The content of a boundary chunk, which recorders write every few seconds for a reader to find.
const BOUNDARY_MARK: &[u8] = b"\x43\xa5\x46\xdc\xcb\xf5\x41\x0f\xb3\x0e\xd5\x46\x73\x83\xcb\xe4";

pub struct Stream<'a> {
    pub id: usize,
    pub header: Header,
    /// Each sample's time on the sender's clock, and its bytes.
    pub samples: Vec<(f64, &'a [u8])>,
    /// The samples before which a damaged part of the file was skipped, in order.
    pub breaks: Vec<usize>,
    /// Times on the sender's clock, each with what to add to reach the recorder's.
    offsets: Vec<(f64, f64)>,
    /// The number of samples that came in whole chunks.
    sound_samples: usize,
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

    /// Adds the whole samples of a chunk, and tells whether they were as many as it announced.
    fn add_samples(&mut self, mut content: Cursor<'a>) -> Result<bool> {
        let Some(count) = length(&mut content) else { return Ok(false) };
        for _ in 0..count {
            let Some(sample) = self.next_sample(&mut content) else { return Ok(false) };
            limits::push(&mut self.samples, sample)?;
        }
        Ok(content.0.is_empty())
    }

    /// Drops what a damaged chunk seemed to hold, and notes that samples may be missing here.
    fn interrupt(&mut self) {
        self.samples.truncate(self.sound_samples);
        if self.breaks.last() != Some(&self.sound_samples) && self.sound_samples > 0 {
            self.breaks.push(self.sound_samples);
        }
    }

    /// After a break, samples without a stamp have no time yet. They are counted back from the next
    /// stamp. Tells whether each had one; the others are counted on as if nothing were lost.
    fn time_samples_after_breaks(&mut self) -> bool {
        let period = self.header.rate.map_or(0.0, f64::recip);
        let (mut next, mut are_timed) = (f64::NAN, true);
        for (index, (time, _)) in self.samples.iter_mut().enumerate().rev() {
            if time.is_nan() {
                *time = next - period;
            }
            next = if self.breaks.binary_search(&index).is_ok() { f64::NAN } else { *time };
        }
        let mut previous = 0.0;
        for (time, _) in &mut self.samples {
            if time.is_nan() {
                (*time, are_timed) = (previous + period, false);
            }
            previous = *time;
        }
        are_timed
    }

    fn next_sample(&self, content: &mut Cursor<'a>) -> Option<(f64, &'a [u8])> {
        let time = if content.unsigned(1)? != 0 {
            content.f64().filter(|time| time.is_finite())?
        } else if self.breaks.last() == Some(&self.samples.len()) {
            f64::NAN
        } else {
            let previous = self.samples.last().map_or(0.0, |&(time, _)| time);
            previous + self.header.rate.map_or(0.0, f64::recip)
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
    let (mut streams, mut skipped, mut unknown_chunks) = (Vec::new(), Vec::new(), 0);
    let (size, mut cursor) = (bytes.len(), Cursor(&bytes["XDF:".len()..]));
    let mut is_whole = true;
    while is_whole && !cursor.0.is_empty() {
        let rest = cursor.0;
        if read_chunk(&mut cursor, &mut streams, &mut unknown_chunks)? {
            continue;
        }
        let position = size - rest.len();
        if let Some(mark) = rest.windows(BOUNDARY_MARK.len()).position(|at| at == BOUNDARY_MARK) {
            limits::at_most(MOST_DAMAGED_CHUNKS, skipped.len() + 1, "damaged chunks")?;
            skipped.push(position);
            streams.iter_mut().for_each(Stream::interrupt);
            cursor = Cursor(&rest[mark + BOUNDARY_MARK.len()..]);
        } else {
            is_whole = false;
            warning!(
                warnings,
                Damaged,
                "the file is cut off or damaged in the chunk at byte {position} of {size}; the \
                 whole samples up to there were read"
            );
        }
    }
    if let Some(first) = skipped.first() {
        warning!(
            warnings,
            Damaged { count: skipped.len() },
            "{} chunks are damaged, the first at byte {first} of {size}; each time, all up to the \
             next boundary chunk was left out",
            skipped.len()
        );
        let untimed = streams.iter_mut().map(Stream::time_samples_after_breaks);
        if untimed.filter(|are_timed| !are_timed).count() > 0 {
            warning!(
                warnings,
                EventsDoubtful,
                "no timestamp follows the damage, so later events may be misplaced"
            );
        }
    }
    if unknown_chunks > 0 {
        warning!(
            warnings,
            Unused { count: unknown_chunks },
            "{unknown_chunks} chunks are of no known kind, and were left out"
        );
    }
    if is_whole && streams.iter().any(|stream| !stream.has_footer) {
        warning!(
            warnings,
            Damaged,
            "a stream has no footer, so the recording may have been cut off"
        );
    }
    Ok(streams)
}

/// Tells whether the chunk was whole.
fn read_chunk<'a>(
    cursor: &mut Cursor<'a>,
    streams: &mut Vec<Stream<'a>>,
    unknown_chunks: &mut usize,
) -> Result<bool> {
    let Some(size) = length(cursor) else { return Ok(false) };
    let is_whole = size <= cursor.0.len();
    let mut content = Cursor(cursor.take_up_to(size));
    let Some(tag) = content.unsigned(2) else { return Ok(false) };
    // A damaged size can take in the chunks that follow.
    let has_wrong_size = match tag {
        CLOCK_OFFSET => content.0.len() != 20,
        BOUNDARY => content.0.len() != BOUNDARY_MARK.len(),
        _ => false,
    };
    if has_wrong_size {
        return Ok(false);
    }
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
                breaks: Vec::new(),
                offsets: Vec::new(),
                sound_samples: 0,
                has_footer: false,
            });
        }
        (SAMPLES, _, Some(stream)) => {
            let is_sound = stream.add_samples(content)? && is_whole;
            if is_sound {
                stream.sound_samples = stream.samples.len();
            }
            return Ok(is_sound);
        }
        (SAMPLES, _, None) => return Ok(false),
        (CLOCK_OFFSET, _, Some(stream)) => {
            let is_finite = |(time, offset): &(f64, f64)| time.is_finite() && offset.is_finite();
            limits::at_most(limits::ITEMS, stream.offsets.len(), "clock offsets")?;
            stream.offsets.extend(content.f64().zip(content.f64()).filter(is_finite));
        }
        (STREAM_FOOTER, _, Some(stream)) => stream.has_footer = true,
        (FILE_HEADER..=STREAM_FOOTER, ..) => {}
        // The format leaves room for other chunks, but a damaged tag looks the same.
        _ => *unknown_chunks += 1,
    }
    Ok(is_whole)
}
