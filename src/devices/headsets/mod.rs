//! Bluetooth headsets. Their notifications arrive whole or not at all, so nothing needs framing.

mod athena;
mod ganglion;
mod muse;

use serde::Deserialize;

use self::athena::Athena;
use self::ganglion::Ganglion;
use self::muse::Muse;
use super::{Chunk, Chunks, DeviceLayout, check_arrival};
use crate::error::{Result, ensure};

/// So many notifications in a row without a sample are several seconds of something else.
const MOST_UNREADABLE: usize = 1000;

/// The protocol of a headset.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Headset {
    /// Muse 2016, Muse 2 and Muse S: TP9, AF7, AF8, TP10 and AUX, each on its own characteristic.
    Muse,
    /// Muse S Athena: those four and, with some presets, four AUX channels, on one characteristic.
    MuseAthena,
    /// OpenBCI Ganglion, with firmware 2 or 3: 4 channels at 200 Hz.
    Ganglion,
}

trait Protocol {
    fn layout(&self) -> Option<DeviceLayout>;
    fn parse(&mut self, characteristic: usize, bytes: &[u8], time: f64, output: &mut Chunks);
}

/// Parses what a headset sends over one connection. Make a new one after reconnecting.
pub struct HeadsetParser {
    protocol: Box<dyn Protocol + Send>,
    unreadable: usize,
}

impl HeadsetParser {
    /// A parser that has seen no notification yet.
    pub fn new(headset: Headset) -> Self {
        let protocol: Box<dyn Protocol + Send> = match headset {
            Headset::Muse => Box::new(Muse::default()),
            Headset::MuseAthena => Box::new(Athena::default()),
            Headset::Ganglion => Box::new(Ganglion::default()),
        };
        Self { protocol, unreadable: 0 }
    }

    /// The rate and the channels. They are known, and stay the same, from the first sample on.
    pub fn layout(&self) -> Option<DeviceLayout> {
        self.protocol.layout()
    }

    /// The samples that one notification completes. `characteristic` is the index of the channel
    /// for [`Headset::Muse`], and 0 otherwise. `arrival_time`, in milliseconds, reveals losses that
    /// are too long for a headset's own counter.
    pub fn push(
        &mut self,
        characteristic: usize,
        bytes: &[u8],
        arrival_time: f64,
    ) -> Result<Vec<Chunk>> {
        check_arrival(arrival_time)?;
        let mut output = Chunks::default();
        self.protocol.parse(characteristic, bytes, arrival_time, &mut output);
        self.unreadable = if output.chunks.is_empty() { self.unreadable + 1 } else { 0 };
        ensure!(
            self.unreadable < MOST_UNREADABLE,
            UnreadableDevice,
            "the headset's packets hold no EEG that can be read (the last had {} bytes); its \
             firmware may be unknown, or this computer's Bluetooth may cut packets short",
            bytes.len()
        );
        Ok(output.chunks)
    }
}

/// Field `index` of those that are packed into `bytes`, `width` bits each, most significant first.
fn big_endian_field(bytes: &[u8], width: usize, index: usize) -> i32 {
    let bit = |at: usize| i32::from(bytes[at / 8] >> (7 - at % 8) & 1);
    (index * width..(index + 1) * width).fold(0, |field, at| field << 1 | bit(at))
}
