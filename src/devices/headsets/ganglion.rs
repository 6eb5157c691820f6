//! OpenBCI Ganglion. A packet is an ID and two samples of 4 channels. The IDs go round once in 201
//! samples, and the way in which they wrap tells the firmware.
//!
//! - Firmware 2 starts each cycle with one whole sample, under ID 0, and then sends differences.
//! - Firmware 3 sends the top bits of each sample, and leaves out one sample in each cycle.

use std::array;

use super::{Protocol, big_endian_field};
use crate::devices::numbering::{Counter, Numbering};
use crate::devices::{Chunks, DeviceLayout, numbered, scaled_counts};

type Packet = [u8; 20];
/// In counts.
type Sample = [f64; CHANNELS];

const CHANNELS: usize = 4;
const SAMPLE_RATE: f64 = 200.0;
const CYCLE: u64 = 201;
const MICROVOLTS_PER_COUNT: f64 = 1.2e6 / (8_388_607.0 * 1.5 * 51.0);
/// Higher IDs carry text.
const LAST_ID: u8 = 200;
/// Milliseconds. Some hosts let packets through only a dozen times a second.
const JITTER: f64 = 120.0;

#[derive(Clone, Copy, PartialEq)]
enum Firmware {
    Two,
    Three,
}

impl Firmware {
    /// The firmware, if `packet` starts a cycle. Nothing earlier is of use: firmware 2 has had no
    /// whole sample yet, and firmware 3 misnumbers its first cycle.
    fn starting(packet: &Packet, previous_id: Option<u8>) -> Option<Self> {
        match (packet[0], previous_id) {
            (0, _) if packet.ends_with(b"ABCDEFG") => Some(Self::Two),
            (0, Some(LAST_ID)) => Some(Self::Two),
            (0, Some(1..100)) | (100, Some(101..LAST_ID)) => Some(Self::Three),
            _ => None,
        }
    }

    fn packets_per_cycle(self) -> u64 {
        if self == Self::Two { 101 } else { 100 }
    }

    /// The place of a packet in its cycle, and the bits in each of its fields. The lower IDs have a
    /// bit less, which makes room for the accelerometer.
    fn describe(self, id: u8) -> (u64, usize) {
        let first_wide = self.packets_per_cycle() as u8;
        if id < first_wide { (id.into(), 18) } else { ((id - 100).into(), 19) }
    }
}

/// The fields of a packet, for its two samples. The lowest bit of a field is its sign.
fn fields(packet: &Packet, width: usize) -> [Sample; 2] {
    let field = |index| big_endian_field(&packet[1..], width, index);
    let signed = |field: i32| f64::from(field - ((field & 1) << width));
    array::from_fn(|half| array::from_fn(|channel| signed(field(half * CHANNELS + channel))))
}

#[derive(Default)]
pub(super) struct Ganglion {
    previous: Option<Packet>,
    running: Option<(Firmware, Numbering<Packet>)>,
    last: Last,
}

/// The last sample that is known, with its number.
#[derive(Default)]
struct Last(Option<(u64, Sample)>);

impl Last {
    fn if_numbered(&self, number: u64) -> Option<Sample> {
        self.0.filter(|&(last, _)| last == number).map(|(_, sample)| sample)
    }

    fn emit(&mut self, number: u64, sample: Sample, output: &mut Chunks) {
        output.sample(number).extend(sample.map(|count| count * MICROVOLTS_PER_COUNT));
        self.0 = Some((number, sample));
    }

    /// After a loss the differences have nothing to start from, so the rest of the cycle is lost too.
    fn add_differences(&mut self, first: u64, differences: [Sample; 2], output: &mut Chunks) {
        for (number, difference) in (first..).zip(differences) {
            let Some(before) = self.if_numbered(number - 1) else { return };
            self.emit(number, array::from_fn(|at| before[at] - difference[at]), output);
        }
    }

    /// Fills in the sample that firmware 3 leaves out before `first`, which would spoil every trial.
    fn interpolate(&mut self, first: u64, next: Sample, output: &mut Chunks) {
        if let Some(before) = first.checked_sub(2).and_then(|number| self.if_numbered(number)) {
            self.emit(first - 1, array::from_fn(|at| before[at].midpoint(next[at])), output);
        }
    }
}

impl Protocol for Ganglion {
    fn layout(&self) -> Option<DeviceLayout> {
        Some(DeviceLayout::new(SAMPLE_RATE, numbered(CHANNELS), &[]))
    }

    fn parse(&mut self, _: usize, bytes: &[u8], arrival_time: f64, output: &mut Chunks) {
        let Ok(packet @ [0..=LAST_ID, ..]) = Packet::try_from(bytes) else { return };
        let previous = self.previous.replace(packet);
        if self.running.is_none() {
            self.running =
                Firmware::starting(&packet, previous.map(|[id, ..]| id)).map(|firmware| {
                    let turn = firmware.packets_per_cycle();
                    let period = 1000.0 * CYCLE as f64 / SAMPLE_RATE / turn as f64;
                    (firmware, Numbering::new(Counter { turn, period, jitter: JITTER }))
                });
        }
        let Some((firmware, numbering)) = &mut self.running else { return };
        let (turn, (place, _)) = (firmware.packets_per_cycle(), firmware.describe(packet[0]));
        if previous == Some(packet) || place >= turn {
            return;
        }

        for (number, packet) in numbering.push(vec![(place, packet)], arrival_time) {
            let (start, (place, width)) = (number / turn * CYCLE, firmware.describe(packet[0]));
            let fields = fields(&packet, width);
            match (*firmware, place) {
                (Firmware::Two, 0) => {
                    let mut counts = scaled_counts(&packet[1..], 1.0);
                    let sample = array::from_fn(|_| counts.next().unwrap_or_default());
                    self.last.emit(start, sample, output);
                }
                (Firmware::Two, _) => {
                    self.last.add_differences(start + 2 * place - 1, fields, output);
                }
                (Firmware::Three, _) => {
                    let (first, scale) = (start + 2 * place, f64::from(1 << (24 - width)));
                    let [earlier, later] = fields.map(|sample| sample.map(|field| field * scale));
                    self.last.interpolate(first, earlier, output);
                    self.last.emit(first, earlier, output);
                    self.last.emit(first + 1, later, output);
                }
            }
        }
    }
}
