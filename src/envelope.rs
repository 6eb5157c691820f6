//! The versioned, checksummed wrapping of everything that is saved.
//!
//! | Bytes | Content |
//! |---|---|
//! | 8 | what it is, in ASCII |
//! | 4 | the format's version, little-endian |
//! | any | the content, in postcard's encoding |
//! | 4 | the CRC-32 of all that, little-endian |

use postcard::ser_flavors::Size;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::checksum::crc32;
use crate::error::{Error, Result, ensure, refusal};
use crate::limits;

pub struct Envelope {
    pub magic: [u8; 8],
    pub version: u32,
    /// What to call the content in a message.
    pub name: &'static str,
}

impl Envelope {
    pub fn seal(&self, content: &impl Serialize) -> Result<Vec<u8>> {
        let size = postcard::serialize_with_flavor(content, Size::default())
            .map_err(|_| self.inconsistent())?;
        limits::room_for(size as f64 / 8.0)?;
        let mut bytes = Vec::with_capacity(size + 16);
        bytes.extend(self.magic);
        bytes.extend(self.version.to_le_bytes());
        let mut bytes = postcard::to_extend(content, bytes).map_err(|_| self.inconsistent())?;
        bytes.extend(crc32(&bytes).to_le_bytes());
        Ok(bytes)
    }

    pub fn open<T: DeserializeOwned>(&self, bytes: &[u8]) -> Result<T> {
        let Self { name, version: newest, .. } = self;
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
            version <= *newest,
            NewerFormat,
            "the {name} is in format {version}, but this release reads up to format {newest}; upgrade ssvep-wasm"
        );
        if crc32(sealed) != u32::from_le_bytes(*checksum) {
            return Err(damaged());
        }
        limits::room_for(length as f64 / 4.0)?;
        postcard::from_bytes(content).map_err(|_| self.inconsistent())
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
