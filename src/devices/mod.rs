//! The bytes of serial amplifiers and Bluetooth headsets, turned into numbered samples for an
//! [`EegStream`](crate::stream::EegStream). Parsers count what was lost, and recover from damage.

mod cyton;
mod framing;
mod headsets;
mod numbering;
mod text;
mod unicorn;

use serde::{Deserialize, Serialize};

use self::cyton::Cyton;
pub use self::headsets::{Headset, HeadsetParser};
use self::text::TextLines;
use self::unicorn::Unicorn;
use crate::error::{Result, ensure};

/// A kind of amplifier.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Device {
    /// OpenBCI Cyton: 8 channels at 250 Hz.
    Cyton,
    /// OpenBCI Cyton with the Daisy module: 16 channels at 125 Hz.
    CytonDaisy,
    /// g.tec Unicorn Hybrid Black: 8 channels at 250 Hz.
    Unicorn,
    /// A board that prints one sample on each line.
    Text,
}

/// How a Cyton reads its pins, to which a photodiode or trigger can be wired.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Pins {
    /// A5, A6 and A7, from 0 to 1023.
    Analog,
    /// D11, D12, D13, D17 and D18, as 0 or 1.
    Digital,
}

/// A device, and what its bytes do not say.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct DeviceOptions {
    /// The kind of amplifier.
    pub device: Device,
    /// Cyton only: the pins to add as auxiliary channels.
    pub pins: Option<Pins>,
    /// Text only, and required: lines per second.
    pub sample_rate: Option<f64>,
    /// Text only, and required: numbers on a line.
    pub channels: Option<usize>,
    /// Text only: microvolts per printed unit, 1 by default.
    pub scale: Option<f64>,
}

impl DeviceOptions {
    /// A device, with nothing else set.
    pub fn new(device: Device) -> Self {
        Self { device, pins: None, sample_rate: None, channels: None, scale: None }
    }
}

/// What a device's samples hold.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct DeviceLayout {
    /// The nominal rate in Hz.
    pub sample_rate: f64,
    /// The name of every value in a sample. EEG comes first, in microvolts.
    pub channels: Vec<String>,
    /// Those of the channels that are not EEG.
    pub auxiliary: Vec<String>,
}

impl DeviceLayout {
    fn new(sample_rate: f64, mut channels: Vec<String>, auxiliary: &[&str]) -> Self {
        channels.extend(owned(auxiliary));
        Self { sample_rate, channels, auxiliary: owned(auxiliary) }
    }
}

fn owned(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.into()).collect()
}

/// Names for electrodes that the user places.
fn numbered(count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("Ch{number}")).collect()
}

/// Consecutive samples.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Chunk {
    /// The running number of the first sample. Lost samples are counted.
    pub first_sample: u64,
    /// The samples, interleaved.
    pub data: Vec<f64>,
}

/// Gathers samples into chunks, with a new one after every gap.
#[derive(Default)]
struct Chunks {
    chunks: Vec<Chunk>,
    next: u64,
}

impl Chunks {
    /// Where to append the values of sample `number`.
    fn sample(&mut self, number: u64) -> &mut Vec<f64> {
        if self.chunks.is_empty() || number != self.next {
            self.chunks.push(Chunk { first_sample: number, data: Vec::new() });
        }
        self.next = number + 1;
        let last = self.chunks.len() - 1;
        &mut self.chunks[last].data
    }
}

trait Format {
    fn layout(&self) -> DeviceLayout;
    fn parse(&mut self, bytes: &[u8], arrival_time: f64, output: &mut Chunks) -> Result<()>;
    fn interrupt(&mut self);
}

/// Parses what one device sends.
pub struct DeviceParser(Box<dyn Format + Send>);

impl DeviceParser {
    /// A parser that has seen no bytes yet.
    pub fn new(options: &DeviceOptions) -> Result<Self> {
        let &DeviceOptions { device, pins, sample_rate, channels, scale } = options;
        ensure!(
            device == Device::Text || (sample_rate, channels, scale) == (None, None, None),
            InvalidOption,
            "sampleRate, channels and scale are for the device \"text\"; leave them out"
        );
        ensure!(
            pins.is_none() || matches!(device, Device::Cyton | Device::CytonDaisy),
            InvalidOption { option: "pins" },
            "only a Cyton has pins; leave them out"
        );
        Ok(Self(match device {
            Device::Cyton => Box::new(Cyton::new(false, pins)),
            Device::CytonDaisy => Box::new(Cyton::new(true, pins)),
            Device::Unicorn => Box::new(Unicorn::default()),
            Device::Text => Box::new(TextLines::new(options)?),
        }))
    }

    /// The rate and the channels.
    pub fn layout(&self) -> DeviceLayout {
        self.0.layout()
    }

    /// The samples that `bytes` complete. `arrival_time`, in milliseconds, reveals losses that are
    /// too long for a device's own counter.
    pub fn push(&mut self, bytes: &[u8], arrival_time: f64) -> Result<Vec<Chunk>> {
        check_arrival(arrival_time)?;
        let mut output = Chunks::default();
        self.0.parse(bytes, arrival_time, &mut output)?;
        Ok(output.chunks)
    }

    /// Says that bytes went missing here, so that those before are not joined to those after.
    pub fn interrupt(&mut self) {
        self.0.interrupt();
    }
}

fn check_arrival(time: f64) -> Result<()> {
    ensure!(
        time.is_finite(),
        InvalidArgument { option: "arrivalTime" },
        "arrivalTime is {time}; give a finite number"
    );
    Ok(())
}

/// Counts in 24-bit big-endian two's complement, times `scale`.
fn scaled_counts(bytes: &[u8], scale: f64) -> impl Iterator<Item = f64> {
    let (counts, _) = bytes.as_chunks();
    counts.iter().map(move |&[a, b, c]| f64::from(i32::from_be_bytes([a, b, c, 0]) >> 8) * scale)
}
