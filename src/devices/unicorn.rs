//! g.tec Unicorn frames: `C0 00`, battery, 8 channels, motion sensors, a counter and `0D 0A`.

use super::framing::{Framer, Packets};
use super::{Chunks, DeviceLayout, Format, owned, scaled_counts};
use crate::error::Result;

const PACKETS: Packets<45> = Packets {
    counter: |packet| match *packet {
        [0xC0, 0x00, .., a, b, c, d, 0x0D, 0x0A] => Some(u32::from_le_bytes([a, b, c, d]).into()),
        _ => None,
    },
    modulus: 1 << 32,
    distinctive: true,
};
const MICROVOLTS_PER_COUNT: f64 = 4_500_000.0 / 50_331_642.0;
const COUNTS_PER_G: f64 = 4096.0;
const COUNTS_PER_DEGREE_PER_SECOND: f64 = 32.8;

#[derive(Default)]
pub(super) struct Unicorn(Framer);

impl Format for Unicorn {
    fn layout(&self) -> DeviceLayout {
        DeviceLayout::new(
            250.0,
            owned(&["Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8"]),
            &["AccelX", "AccelY", "AccelZ", "GyroX", "GyroY", "GyroZ", "Battery"],
        )
    }

    fn parse(&mut self, bytes: &[u8], _: f64, output: &mut Chunks) -> Result<()> {
        for (counter, packet) in self.0.push(&PACKETS, bytes) {
            let sample = output.sample(counter);
            sample.extend(scaled_counts(&packet[3..27], MICROVOLTS_PER_COUNT));
            for (axis, &word) in packet[27..39].as_chunks().0.iter().enumerate() {
                let unit = if axis < 3 { COUNTS_PER_G } else { COUNTS_PER_DEGREE_PER_SECOND };
                sample.push(f64::from(i16::from_le_bytes(word)) / unit);
            }
            sample.push(f64::from(packet[2] & 0x0F) * 100.0 / 15.0);
        }
        Ok(())
    }

    fn interrupt(&mut self) {
        self.0.interrupt();
    }
}
