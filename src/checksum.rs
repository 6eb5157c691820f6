//! The CRC-32 of saved models, gzip and zip.

use crc::{CRC_32_ISO_HDLC, Crc};

/// One small table. Faster ones would add 16 kB to the download.
static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

pub fn crc32(bytes: &[u8]) -> u32 {
    CRC.checksum(bytes)
}
