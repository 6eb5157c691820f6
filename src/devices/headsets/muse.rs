//! Muse 2016, 2 and S. Each channel sends packets of its own: a counter and twelve 12-bit samples.

use super::{Protocol, big_endian_field};
use crate::devices::{Chunks, DeviceLayout, owned};

const CHANNELS: [&str; 5] = ["TP9", "AF7", "AF8", "TP10", "AUX"];
const BUILT_IN: usize = 4;
const SAMPLES: usize = 12;
const MICROVOLTS_PER_COUNT: f64 = 2000.0 / 4096.0;
/// Groups that may wait for their other channels, which is 1.5 s.
const MOST_WAITING: usize = 32;
/// AUX is taken to be absent if it is missing from the first so many groups.
const AUX_PATIENCE: usize = 16;

/// The packets that carry the same counter.
struct Group {
    counter: u16,
    packets: [Option<[u8; 18]>; CHANNELS.len()],
}

impl Group {
    fn has(&self, channels: usize) -> bool {
        self.packets[..channels].iter().all(Option::is_some)
    }
}

#[derive(Default)]
pub(super) struct Muse {
    /// 4 or 5, once it is known whether AUX sends.
    channels: Option<usize>,
    waiting: Vec<Group>,
    /// The counter and the running number of the last whole group.
    last: Option<(u16, u64)>,
}

impl Muse {
    fn gather(&mut self, counter: u16, channel: usize, packet: [u8; 18]) {
        if !self.waiting.iter().any(|group| group.counter == counter) {
            if self.waiting.len() == MOST_WAITING {
                self.waiting.remove(0);
            }
            self.waiting.push(Group { counter, packets: Default::default() });
        }
        for group in &mut self.waiting {
            match group.counter.wrapping_sub(counter) as i16 {
                0 => group.packets[channel] = Some(packet),
                // A channel's packets come in order, so this one's counter was damaged.
                1.. => group.packets[channel] = None,
                _ => {}
            }
        }
    }

    fn count_channels(&self) -> Option<usize> {
        let with = |channels| self.waiting.iter().filter(|group| group.has(channels)).count();
        if with(CHANNELS.len()) > 0 {
            Some(CHANNELS.len())
        } else {
            (with(BUILT_IN) >= AUX_PATIENCE).then_some(BUILT_IN)
        }
    }

    /// `None` for a repeated group. A counter that goes back has restarted, and so do the numbers.
    fn number(&mut self, counter: u16) -> Option<u64> {
        let number = match self.last.map(|(last, at)| (counter.wrapping_sub(last) as i16, at)) {
            Some((0, _)) => return None,
            Some((step @ 1.., last)) => last + step as u64,
            _ => 0,
        };
        self.last = Some((counter, number));
        Some(number)
    }
}

impl Protocol for Muse {
    fn layout(&self) -> Option<DeviceLayout> {
        Some(DeviceLayout::new(256.0, owned(&CHANNELS[..self.channels?]), &[]))
    }

    fn parse(&mut self, channel: usize, bytes: &[u8], _: f64, output: &mut Chunks) {
        let Ok([high, low, packet @ ..]) = <[u8; 20]>::try_from(bytes) else { return };
        if channel >= self.channels.unwrap_or(CHANNELS.len()) {
            return;
        }
        self.gather(u16::from_be_bytes([high, low]), channel, packet);
        self.channels = self.channels.or_else(|| self.count_channels());
        let Some(channels) = self.channels else { return };

        while let Some(at) = self.waiting.iter().position(|group| group.has(channels)) {
            let Group { counter, packets } = self.waiting.remove(at);
            // Earlier groups will never be whole now.
            self.waiting.retain(|other| other.counter.wrapping_sub(counter) as i16 > 0);
            let Some(number) = self.number(counter) else { continue };
            for index in 0..SAMPLES {
                let codes = packets[..channels].iter().flatten();
                let counts = codes.map(|packet| big_endian_field(packet, 12, index) - 2048);
                (output.sample(number * SAMPLES as u64 + index as u64))
                    .extend(counts.map(|count| f64::from(count) * MICROVOLTS_PER_COUNT));
            }
        }
    }
}
