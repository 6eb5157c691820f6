//! One sample on each line, as Arduino sketches print it: `512,498` or `left:512 right:498`.

use std::mem;

use super::{Chunks, DeviceLayout, DeviceOptions, Format, numbered};
use crate::error::{Result, ensure, refusal};
use crate::limits;

/// More than this without a line end is not a line.
const LONGEST_LINE: usize = 32 * limits::CHANNELS;
/// So many unreadable lines in a row are no start-up text, but a wrong setting.
const MOST_UNREADABLE: usize = 100;

pub(super) struct TextLines {
    sample_rate: f64,
    channels: usize,
    scale: f64,
    line: Vec<u8>,
    /// Whether the start of `line` may be missing, which could turn 1023 into 23.
    partial: bool,
    next: u64,
    unreadable: usize,
}

impl TextLines {
    pub fn new(options: &DeviceOptions) -> Result<Self> {
        let scale = options.scale.unwrap_or(1.0);
        let (Some(sample_rate @ 1.0..=1e6), Some(channels @ 1..)) =
            (options.sample_rate, options.channels)
        else {
            return Err(refusal!(
                InvalidOption,
                "text lines do not describe themselves; give sampleRate (lines per second) and \
                 channels (numbers on a line), both 1 or more"
            ));
        };
        limits::at_most(limits::CHANNELS, channels, "channels")?;
        ensure!(
            scale.is_normal(),
            InvalidOption { option: "scale", value: scale },
            "scale is {scale}; give microvolts per unit"
        );
        let line = Vec::new();
        Ok(Self { sample_rate, channels, scale, line, partial: true, next: 0, unreadable: 0 })
    }

    fn end_line(&mut self, output: &mut Chunks) -> Result<()> {
        let line = mem::take(&mut self.line);
        let partial = mem::take(&mut self.partial);
        if line.trim_ascii().is_empty() {
            return Ok(());
        }
        if let Some(values) = self.values(&line).filter(|_| !partial) {
            output.sample(self.next).extend(values);
            (self.next, self.unreadable) = (self.next + 1, 0);
            return Ok(());
        }
        // Once samples flow, a line with digits is a damaged sample, and one without is a remark.
        self.next += u64::from(self.next > 0 && line.iter().any(u8::is_ascii_digit));
        self.unreadable = (self.unreadable + 1) % MOST_UNREADABLE;
        ensure!(
            self.unreadable > 0,
            UnreadableDevice,
            "the board prints \"{}\" where {} numbers should be; check channels and baudRate",
            line[..line.len().min(80)].escape_ascii(),
            self.channels
        );
        Ok(())
    }

    fn values(&self, line: &[u8]) -> Option<Vec<f64>> {
        let values: Vec<f64> = (line.split(|byte| b",; \t".contains(byte)))
            .filter_map(|field| field.rsplit(|byte| b":=".contains(byte)).next())
            .filter(|value| !value.is_empty())
            .map(|value| Some(number(value)? * self.scale).filter(|value| value.is_finite()))
            .collect::<Option<_>>()?;
        (values.len() == self.channels).then_some(values)
    }
}

impl Format for TextLines {
    fn layout(&self) -> DeviceLayout {
        DeviceLayout::new(self.sample_rate, numbered(self.channels), &[])
    }

    fn parse(&mut self, bytes: &[u8], _: f64, output: &mut Chunks) -> Result<()> {
        for &byte in bytes {
            if matches!(byte, b'\r' | b'\n') {
                self.end_line(output)?;
            } else if self.line.len() == LONGEST_LINE {
                self.partial = true;
                self.end_line(output)?;
                self.partial = true;
            } else {
                self.line.push(byte);
            }
        }
        Ok(())
    }

    fn interrupt(&mut self) {
        self.partial = true;
    }
}

/// A decimal number. The standard parser's tables would swell the download.
fn number(text: &[u8]) -> Option<f64> {
    let mut parts = text.splitn(2, |byte| b"eE".contains(byte));
    let mantissa = decimal(parts.next()?)?;
    let exponent = parts.next().map_or(Some(0.0), decimal).filter(|power| power.fract() == 0.0)?;
    Some(mantissa * 10_f64.powi(exponent as i32))
}

fn decimal(text: &[u8]) -> Option<f64> {
    let (sign, digits) = match text {
        [b'-', digits @ ..] => (-1.0, digits),
        [b'+', digits @ ..] | digits => (1.0, digits),
    };
    let (mut value, mut divisor) = (None, None);
    for &byte in digits {
        match byte {
            b'0'..=b'9' => {
                value = Some(value.unwrap_or(0.0) * 10.0 + f64::from(byte - b'0'));
                divisor = divisor.map(|divisor| divisor * 10.0);
            }
            b'.' if divisor.is_none() => divisor = Some(1.0),
            _ => return None,
        }
    }
    Some(sign * value? / divisor.unwrap_or(1.0))
}
