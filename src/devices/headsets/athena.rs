//! Muse S Athena. A packet is its length, a counter, a clock, and blocks from all the sensors. A
//! block is a tag, a counter of that tag's own, 3 bytes of timing and a payload.

use super::Protocol;
use crate::devices::{Chunks, DeviceLayout, owned};

const CHANNELS: [&str; 8] = ["TP9", "AF7", "AF8", "TP10", "AUX1", "AUX2", "AUX3", "AUX4"];
const SAMPLE_RATE: f64 = 256.0;
const MICROVOLTS_PER_COUNT: f64 = 1450.0 / 16383.0;
const PACKET_HEAD: usize = 9;
/// The values in a block of EEG, and the bits in each.
const VALUES: usize = 16;
const BITS: usize = 14;
/// The block counter wraps to 0 on reaching this.
const TURN: u64 = 256;
/// The most blocks of EEG that fit in a packet.
const BLOCKS_PER_PACKET: u64 = 7;

/// The size of a block's payload, and its channels if it is EEG.
fn describe(tag: u8) -> Option<(usize, Option<usize>)> {
    Some(match tag {
        0x11 => (28, Some(4)),
        0x12 => (28, Some(8)),
        0x34 => (30, None),        // optics
        0x35 | 0x36 => (40, None), // optics
        0x47 => (36, None),        // motion
        0x53 => (24, None),        // reference electrodes
        0x88 | 0x98 => (20, None), // battery
        _ => return None,
    })
}

/// Where a block of EEG stands in the stream.
#[derive(Clone, Copy)]
struct Place {
    packet_counter: u16,
    block_counter: u8,
    arrival_time: f64,
}

impl Place {
    /// Blocks from here to `later`, which come every `period` milliseconds. The block counter hides
    /// whole turns. The time tells how many, and the packet counter rules out a mere stall.
    fn blocks_until(self, later: Self, period: f64) -> u64 {
        let step = u64::from(later.block_counter.wrapping_sub(self.block_counter));
        let packets = u64::from(later.packet_counter.wrapping_sub(self.packet_counter));
        let possible = ((packets + 1) * BLOCKS_PER_PACKET).saturating_sub(step) / TURN;
        let elapsed = (later.arrival_time - self.arrival_time) / period;
        let timed = ((elapsed - step as f64) / TURN as f64).round() as u64;
        step + timed.min(possible) * TURN
    }
}

#[derive(Default)]
pub(super) struct Athena {
    /// The preset decides them, and the first block of EEG tells.
    channels: Option<usize>,
    last_packet: Option<u16>,
    /// The last block of EEG, with its running number.
    last_block: Option<(Place, u64)>,
}

impl Athena {
    fn add_eeg(&mut self, place: Place, channels: usize, payload: &[u8], output: &mut Chunks) {
        if *self.channels.get_or_insert(channels) != channels {
            return;
        }
        let samples = VALUES / channels;
        let period = 1000.0 * samples as f64 / SAMPLE_RATE;
        let number = match self.last_block.map(|(last, at)| (last.blocks_until(place, period), at))
        {
            Some((0, _)) => return,
            Some((step, last)) => last + step,
            None => 0,
        };
        self.last_block = Some((place, number));

        // Least significant bit first.
        let bit = |at: usize| i32::from(payload[at / 8] >> (at % 8) & 1);
        let code =
            |at: usize| (at * BITS..(at + 1) * BITS).rfold(0, |code, at| code << 1 | bit(at));
        for sample in 0..samples {
            let counts = (0..channels).map(|channel| code(sample * channels + channel) - 8192);
            (output.sample(number * samples as u64 + sample as u64))
                .extend(counts.map(|count| f64::from(count) * MICROVOLTS_PER_COUNT));
        }
    }
}

impl Protocol for Athena {
    fn layout(&self) -> Option<DeviceLayout> {
        Some(DeviceLayout::new(SAMPLE_RATE, owned(&CHANNELS[..self.channels?]), &[]))
    }

    fn parse(&mut self, _: usize, mut bytes: &[u8], arrival_time: f64, output: &mut Chunks) {
        while let Some(&[length, low, high, ..]) = bytes.first_chunk::<PACKET_HEAD>() {
            // The whole blocks of a packet that was cut short are sound.
            let (packet, rest) = bytes.split_at(bytes.len().min(length.into()));
            let Some(mut blocks) = packet.get(PACKET_HEAD..) else { return };
            bytes = rest;
            let packet_counter = u16::from_le_bytes([low, high]);
            if self.last_packet.replace(packet_counter) == Some(packet_counter) {
                continue;
            }
            // An unknown tag has no known size, so it ends its packet.
            while let &[tag, block_counter, _, _, _, ref rest @ ..] = blocks
                && let Some((size, channels)) = describe(tag)
                && let Some((payload, rest)) = rest.split_at_checked(size)
            {
                if let Some(channels) = channels {
                    let place = Place { packet_counter, block_counter, arrival_time };
                    self.add_eeg(place, channels, payload, output);
                }
                blocks = rest;
            }
        }
    }
}
