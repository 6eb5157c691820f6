//! OpenBCI Cyton packets: `A0`, a counter, 8 channels, 6 auxiliary bytes and a footer.

use super::framing::{Framer, Packets};
use super::numbering::{Counter, Numbering};
use super::{Chunks, DeviceLayout, Format, Pins, numbered, scaled_counts};
use crate::error::Result;

type Packet = [u8; 33];

const PACKETS: Packets<33> = Packets {
    counter: |packet| matches!(packet, [0xA0, .., 0xC0..=0xC6]).then_some(packet[1].into()),
    modulus: 256,
    distinctive: false,
};
const PACKET_RATE: f64 = 250.0;
const COUNTER: Counter = Counter { turn: 256, period: 1000.0 / PACKET_RATE, jitter: 50.0 };
/// At the gain of 24 that a reset restores.
const MICROVOLTS_PER_COUNT: f64 = 4.5e6 / 24.0 / ((1 << 23) - 1) as f64;

pub(super) struct Cyton {
    daisy: bool,
    pins: Option<Pins>,
    framer: Framer,
    numbering: Numbering<Packet>,
    /// With a Daisy, the even packet that carries channels 9-16 of the next sample.
    upper_half: Option<(u64, Packet)>,
}

impl Cyton {
    pub fn new(daisy: bool, pins: Option<Pins>) -> Self {
        let numbering = Numbering::new(COUNTER);
        Self { daisy, pins, framer: Framer::default(), numbering, upper_half: None }
    }

    fn append(&self, halves: &[Packet], sample: &mut Vec<f64>) {
        for packet in halves {
            sample.extend(scaled_counts(&packet[2..26], MICROVOLTS_PER_COUNT));
        }
        let aux = &halves[0][26..32];
        match self.pins {
            Some(Pins::Analog) => sample
                .extend(aux.as_chunks().0.iter().map(|&word| f64::from(u16::from_be_bytes(word)))),
            Some(Pins::Digital) => sample.extend([0, 1, 2, 3, 5].map(|at| f64::from(aux[at]))),
            None => {}
        }
    }
}

impl Format for Cyton {
    fn layout(&self) -> DeviceLayout {
        let pins: &[&str] = match self.pins {
            Some(Pins::Analog) => &["A5", "A6", "A7"],
            Some(Pins::Digital) => &["D11", "D12", "D13", "D17", "D18"],
            None => &[],
        };
        let boards = if self.daisy { 2 } else { 1 };
        DeviceLayout::new(PACKET_RATE / boards as f64, numbered(8 * boards), pins)
    }

    fn parse(&mut self, bytes: &[u8], arrival_time: f64, output: &mut Chunks) -> Result<()> {
        let packets = self.framer.push(&PACKETS, bytes);
        for (number, packet) in self.numbering.push(packets, arrival_time) {
            if !self.daisy {
                self.append(&[packet], output.sample(number));
            } else if number.is_multiple_of(2) {
                // The Daisy's very first packet averages a sample with one that was never taken.
                self.upper_half = (number > 0).then_some((number, packet));
            } else if let Some((_, upper)) = self.upper_half.filter(|&(at, _)| at + 1 == number) {
                self.append(&[packet, upper], output.sample(number / 2));
            }
        }
        Ok(())
    }

    fn interrupt(&mut self) {
        self.framer.interrupt();
    }
}
