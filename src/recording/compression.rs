//! Deflate, as gzip, zip and MAT files wrap it.

use std::borrow::Cow;

use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZError, MZFlush, MZStatus};

use super::bytes::{Cursor, unsigned};
use super::limits;
use super::warnings::{Warnings, warning};
use crate::checksum::crc32;
use crate::error::{Result, ensure, refusal};

/// No deflate stream expands by more than this.
pub(super) const BEST_RATIO: usize = 1032;
const GZIP: &[u8] = b"\x1f\x8b\x08";
/// A gzip file that unpacks to more than this is measured before the rest of it is kept.
const UNMEASURED_BYTES: usize = 1 << 24;

/// A compressed stream, read in as many steps as the caller likes.
pub(super) struct Inflater<'a> {
    state: Box<InflateState>,
    input: &'a [u8],
    /// Whether the stream's own end has been reached.
    pub ended: bool,
}

impl<'a> Inflater<'a> {
    pub fn new(input: &'a [u8], format: DataFormat) -> Self {
        Self { state: InflateState::new_boxed(format), input, ended: false }
    }

    /// Appends to `output` until it holds `size` bytes, the stream ends, or the input runs out.
    pub fn fill(&mut self, output: &mut Vec<u8>, size: usize) -> Result<()> {
        let mut buffer = vec![0; size.saturating_sub(output.len()).min(1 << 16)];
        while !self.ended && output.len() < size {
            let room = buffer.len().min(size - output.len());
            let step = inflate(&mut self.state, self.input, &mut buffer[..room], MZFlush::None);
            self.input = &self.input[step.bytes_consumed..];
            limits::reserve(output, step.bytes_written)?;
            output.extend_from_slice(&buffer[..step.bytes_written]);
            match step.status {
                Ok(MZStatus::StreamEnd) => self.ended = true,
                Ok(_) if step.bytes_consumed + step.bytes_written > 0 => {}
                Ok(_) | Err(MZError::Buf) => break,
                Err(_) => return Err(damaged()),
            }
        }
        Ok(())
    }

    /// Appends the rest of a stream that is said to make `output` exactly `size` bytes long.
    pub fn finish(mut self, mut output: Vec<u8>, size: usize) -> Result<Vec<u8>> {
        // The decompressor may be holding back up to one window of output.
        let possible = self.input.len().saturating_mul(BEST_RATIO).saturating_add(1 << 16);
        if size > possible {
            return Err(damaged());
        }
        limits::reserve(&mut output, size + 1)?;
        self.fill(&mut output, size + 1)?;
        if self.ended && output.len() == size { Ok(output) } else { Err(damaged()) }
    }
}

pub(super) fn damaged() -> crate::Error {
    refusal!(DamagedFile, "the file's packed data is cut short or damaged; copy the file again")
}

/// The content of a gzip file. Any other file is returned as it is.
pub(super) fn unwrap_gzip<'a>(bytes: &'a [u8], warnings: &mut Warnings) -> Result<Cow<'a, [u8]>> {
    if !bytes.starts_with(GZIP) {
        return Ok(bytes.into());
    }
    let (mut rest, mut output, mut room) = (bytes, Vec::new(), UNMEASURED_BYTES);
    for members in 1.. {
        limits::at_most(limits::VARIABLES, members, "gzip members")?;
        let start = output.len();
        let mut inflater = Inflater::new(gzip_body(rest).ok_or_else(damaged)?, DataFormat::Raw);
        inflater.fill(&mut output, room)?;
        if output.len() == room {
            room = unpacked_size(bytes)? + 1;
            let more = room.saturating_sub(output.len());
            output.try_reserve_exact(more).map_err(|_| limits::out_of_memory())?;
            inflater.fill(&mut output, room)?;
        }
        let mut trailer = Cursor(inflater.input);
        let Some(checksum) = trailer.unsigned(4).filter(|_| inflater.ended) else {
            warning!(
                warnings,
                Damaged,
                "the gzip file is cut off; what comes before the cut was read"
            );
            break;
        };
        if checksum != crc32(&output[start..]) as usize {
            return Err(damaged());
        }
        trailer.take_up_to(4);
        rest = trailer.0;
        if !rest.starts_with(GZIP) {
            break;
        }
    }
    output.shrink_to_fit();
    Ok(output.into())
}

/// What a gzip file unpacks to, found without keeping any of it. Refuses one beyond the limit.
fn unpacked_size(bytes: &[u8]) -> Result<usize> {
    const PIECE: usize = 1 << 20;
    // The file ends with its size, unless it is cut off or has several members. So that is believed
    // only if the start unpacks at a rate that bears it out.
    let stated = unsigned(&bytes[bytes.len().saturating_sub(4)..], false);
    let (mut rest, mut size, mut piece) = (bytes, 0, Vec::new());
    while rest.starts_with(GZIP) {
        let mut inflater = Inflater::new(gzip_body(rest).ok_or_else(damaged)?, DataFormat::Raw);
        loop {
            piece.clear();
            inflater.fill(&mut piece, PIECE)?;
            size += piece.len();
            let share = (bytes.len() - inflater.input.len()) as f64 / bytes.len() as f64;
            let is_borne_out = size >= UNMEASURED_BYTES
                && (size as f64 / share / stated as f64 - 1.0).abs() < 0.05;
            ensure!(
                size < limits::BYTES && !(is_borne_out && stated >= limits::BYTES as u64),
                LimitExceeded { most: limits::BYTES, unit: "bytes" },
                "the file unpacks to more than the limit of {} bytes; save a smaller part of it",
                limits::BYTES
            );
            if piece.len() < PIECE {
                break;
            }
        }
        rest = inflater.input.get(8..).filter(|_| inflater.ended).unwrap_or_default();
    }
    Ok(size)
}

/// What follows the header of a gzip member.
fn gzip_body(member: &[u8]) -> Option<&[u8]> {
    let mut cursor = Cursor(member);
    let flags = cursor.take(10)?[3];
    let [has_checksum, has_extra, has_name, has_comment] =
        [2, 4, 8, 16].map(|flag| flags & flag != 0);
    if has_extra {
        let size = cursor.unsigned(2)?;
        cursor.take(size)?;
    }
    for _ in 0..u8::from(has_name) + u8::from(has_comment) {
        cursor.take(cursor.0.iter().position(|&byte| byte == 0)? + 1)?;
    }
    cursor.take(if has_checksum { 2 } else { 0 })?;
    Some(cursor.0)
}
