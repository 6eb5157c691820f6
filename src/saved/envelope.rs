//! The versioned, checksummed wrapping of everything that is saved.
//!
//! | Bytes | Content |
//! |---|---|
//! | 8 | what it is, in ASCII |
//! | 4 | the format's version, little-endian |
//! | any | the content, in CBOR (format 2) or postcard (format 1) |
//! | 4 | the CRC-32 of all that, little-endian |

use std::convert::Infallible;

use serde::Serialize;

use crate::checksum::crc32;
use crate::error::{Error, Result, ensure, refusal};
use crate::limits;

/// The format that is written.
const FORMAT: u32 = 2;

pub const MODEL: Envelope = Envelope { magic: *b"SSVEPMDL", name: "model" };
pub const SELECTOR: Envelope = Envelope { magic: *b"SSVEPSEL", name: "selector" };

pub struct Envelope {
    magic: [u8; 8],
    /// What to call the content in a message.
    name: &'static str,
}

/// What an intact envelope holds.
pub(super) enum Content<'a> {
    Format1(&'a [u8]),
    Format2(&'a [u8]),
}

impl Envelope {
    pub fn seal(&self, content: &impl Serialize) -> Result<Vec<u8>> {
        let encode = |write: &mut dyn FnMut(&[u8])| {
            write(&self.magic);
            write(&FORMAT.to_le_bytes());
            let encoded = content.serialize(&mut minicbor_serde::Serializer::new(Sink(write)));
            encoded.map_err(|_| self.inconsistent())
        };
        // Measured first, so that too large a model is refused before memory runs out.
        let mut length = size_of::<u32>();
        encode(&mut |part| length += part.len())?;
        room_to_open(length)?;
        let mut bytes = Vec::with_capacity(length);
        encode(&mut |part| bytes.extend_from_slice(part))?;
        bytes.extend(crc32(&bytes).to_le_bytes());
        Ok(bytes)
    }

    pub(super) fn open<'a>(&self, bytes: &'a [u8]) -> Result<Content<'a>> {
        let name = self.name;
        let length = bytes.len();
        ensure!(
            bytes.starts_with(&self.magic) || self.magic.starts_with(bytes),
            DamagedModel,
            "these {length} bytes are not a saved {name}; pass what save() returned"
        );
        let damaged = || {
            refusal!(
                DamagedModel,
                "the {name} of {length} bytes is cut or damaged, since its checksum is wrong; restore it from a copy, or fit again"
            )
        };
        let (sealed, checksum) = bytes.split_last_chunk::<4>().ok_or_else(damaged)?;
        let (version, content) =
            sealed.get(8..).and_then(<[u8]>::split_first_chunk::<4>).ok_or_else(damaged)?;
        let version = u32::from_le_bytes(*version);
        ensure!(
            version <= FORMAT,
            NewerFormat,
            "the {name} is in format {version}, but this release reads up to format {FORMAT}; upgrade ssvep-wasm"
        );
        if crc32(sealed) != u32::from_le_bytes(*checksum) {
            return Err(damaged());
        }
        room_to_open(length)?;
        Ok(if version == FORMAT { Content::Format2(content) } else { Content::Format1(content) })
    }

    /// The refusal for content that is whole but that this crate cannot have written.
    pub fn inconsistent(&self) -> Error {
        refusal!(
            DamagedModel,
            "the {}'s parts do not fit together; fit again, or upgrade ssvep-wasm if a later release saved it",
            self.name
        )
    }
}

/// Saving asks for this too, so that nothing is saved that is too large to load.
fn room_to_open(bytes: usize) -> Result<()> {
    limits::room_for(2.0 * bytes as f64 / size_of::<f64>() as f64)
}

/// Hands the encoder's output to a function.
struct Sink<'a>(&'a mut dyn FnMut(&[u8]));

impl minicbor::encode::Write for Sink<'_> {
    type Error = Infallible;

    fn write_all(&mut self, bytes: &[u8]) -> Result<(), Infallible> {
        self.0(bytes);
        Ok(())
    }
}
