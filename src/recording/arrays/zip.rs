//! As much of the zip format as NumPy uses.

use std::borrow::Cow;

use miniz_oxide::DataFormat;

use crate::checksum::crc32;
use crate::error::{Result, ensure};
use crate::recording::bytes::Cursor;
use crate::recording::compression::{Inflater, damaged};
use crate::recording::encoding::decode_label;
use crate::recording::limits;

const LOCAL_HEADER: &[u8] = b"PK\x03\x04";
const DIRECTORY_ENTRY: &[u8] = b"PK\x01\x02";
const DIRECTORY_END: &[u8] = b"PK\x05\x06";
const ZIP64_LOCATOR: &[u8] = b"PK\x06\x07";
const STORED: usize = 0;
const DEFLATED: usize = 8;
/// Stands for a number that is in the zip64 fields.
const ELSEWHERE: usize = u32::MAX as usize;

pub struct Member<'a> {
    pub name: String,
    method: usize,
    checksum: usize,
    size: usize,
    packed: &'a [u8],
}

impl<'a> Member<'a> {
    pub fn unpack(&self) -> Result<Cow<'a, [u8]>> {
        ensure!(
            matches!(self.method, STORED | DEFLATED),
            UnknownFormat,
            "the archive is packed by an unusual method; save it with numpy.savez_compressed"
        );
        let content: Cow<_> = match self.method {
            STORED => self.packed.into(),
            _ => Inflater::new(self.packed, DataFormat::Raw).finish(Vec::new(), self.size)?.into(),
        };
        if crc32(&content) as usize == self.checksum { Ok(content) } else { Err(damaged()) }
    }
}

pub fn list(bytes: &[u8]) -> Result<Vec<Member<'_>>> {
    let mut directory = find_directory(bytes).ok_or_else(damaged)?;
    let (mut members, mut total) = (Vec::new(), 0usize);
    while directory.take(4) == Some(DIRECTORY_ENTRY) {
        let member = entry(&mut directory, bytes).ok_or_else(damaged)?;
        total = total.saturating_add(member.size.max(member.packed.len()));
        limits::at_most(limits::BYTES, total, "bytes once unpacked")?;
        limits::at_most(limits::VARIABLES, members.len() + 1, "variables")?;
        members.push(member);
    }
    Ok(members)
}

fn find_directory(bytes: &[u8]) -> Option<Cursor<'_>> {
    let number = |at: usize, width| Cursor::at(bytes, at)?.unsigned(width);
    // A comment of up to 64 KiB may follow the directory's end.
    let mut places = (0..bytes.len()).rev().take(22 + 0xffff);
    let end = places.find(|&at| bytes[at..].starts_with(DIRECTORY_END))?;
    let start = match end.checked_sub(20).filter(|&at| bytes[at..].starts_with(ZIP64_LOCATOR)) {
        Some(locator) => number(number(locator + 8, 8)?.checked_add(48)?, 8)?,
        None => number(end + 16, 4)?,
    };
    Cursor::at(bytes, start)
}

fn entry<'a>(directory: &mut Cursor, bytes: &'a [u8]) -> Option<Member<'a>> {
    let fixed = directory.take(42)?;
    let number = |at: usize, width| Cursor::at(fixed, at)?.unsigned(width);
    let name = decode_label(directory.take(number(24, 2)?)?);
    let mut zip64 = zip64_fields(Cursor(directory.take(number(26, 2)?)?));
    directory.take(number(28, 2)?)?;
    let mut wide = |at| match number(at, 4)? {
        ELSEWHERE => zip64.as_mut()?.unsigned(8),
        narrow => Some(narrow),
    };
    let (size, packed_size, offset) = (wide(20)?, wide(16)?, wide(38)?);

    let mut local = Cursor::at(bytes, offset)?;
    local.take(26).filter(|header| header.starts_with(LOCAL_HEADER))?;
    let name_and_extra = local.unsigned(2)? + local.unsigned(2)?;
    local.take(name_and_extra)?;
    Some(Member {
        name,
        method: number(6, 2)?,
        checksum: number(12, 4)?,
        size,
        packed: local.take(packed_size)?,
    })
}

fn zip64_fields(mut extra: Cursor<'_>) -> Option<Cursor<'_>> {
    loop {
        let (id, size) = (extra.unsigned(2)?, extra.unsigned(2)?);
        let fields = extra.take(size)?;
        if id == 1 {
            return Some(Cursor(fields));
        }
    }
}

/// Writes an archive without compression, which EEG hardly repays.
#[derive(Default)]
pub struct Writer {
    bytes: Vec<u8>,
    directory: Vec<u8>,
    members: u16,
}

impl Writer {
    pub fn add(&mut self, name: &str, content: &[u8]) -> Result<()> {
        /// Version 2.0, no flags, stored, at midnight on 1 January 1980.
        const PLAIN: &[u8] = &[20, 0, 0, 0, 0, 0, 0, 0, 0x21, 0];
        let (checksum, size) = (crc32(content).to_le_bytes(), (content.len() as u32).to_le_bytes());
        let name_size = (name.len() as u16).to_le_bytes();
        let shared = [PLAIN, &checksum, &size, &size, &name_size, &[0; 2]].concat();
        let offset = (self.bytes.len() as u32).to_le_bytes();
        self.directory.extend(
            [DIRECTORY_ENTRY, &[20, 0], &shared, &[0; 10], &offset, name.as_bytes()].concat(),
        );
        self.members += 1;
        limits::reserve(&mut self.bytes, content.len() + 4096)?;
        self.bytes.extend([LOCAL_HEADER, &shared, name.as_bytes()].concat());
        self.bytes.extend_from_slice(content);
        Ok(())
    }

    pub fn finish(mut self) -> Vec<u8> {
        let count = self.members.to_le_bytes();
        let [size, offset] =
            [&self.directory, &self.bytes].map(|part| (part.len() as u32).to_le_bytes());
        self.bytes.extend(
            [&self.directory, DIRECTORY_END, &[0; 4], &count, &count, &size, &offset, &[0; 2]]
                .concat(),
        );
        self.bytes
    }
}
