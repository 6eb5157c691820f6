//! Finding fixed-length packets in bytes that have no checksum.

/// The furthest that a packet may be ahead of the one that it vouches for.
const NEAR: u64 = 8;

/// What tells a device's packets from other bytes.
pub(super) struct Packets<const LENGTH: usize> {
    /// The counter of a packet, or `None` if its fixed bytes are wrong.
    pub counter: fn(&[u8; LENGTH]) -> Option<u64>,
    /// The counter wraps to 0 on reaching this.
    pub modulus: u64,
    /// Whether the fixed bytes are too many to occur in data by chance.
    pub distinctive: bool,
}

#[derive(Default)]
pub(super) struct Framer {
    unread: Vec<u8>,
    /// The counter and final byte of the last packet.
    last: Option<(u64, u8)>,
    /// Whether `unread` starts where the last packet ended.
    aligned: bool,
}

impl Framer {
    /// The packets that `bytes` complete, with their counters. One that simply continues the last is
    /// taken at once. Any other may be chance or damage, so the packet after must vouch for it.
    pub fn push<const LENGTH: usize>(
        &mut self,
        format: &Packets<LENGTH>,
        bytes: &[u8],
    ) -> Vec<(u64, [u8; LENGTH])> {
        self.unread.extend_from_slice(bytes);
        let step = |from: u64, to: u64| (to + format.modulus - from - 1) % format.modulus + 1;
        let mut packets = Vec::new();
        let mut rest = &self.unread[..];

        while let Some((packet, after)) = rest.split_first_chunk() {
            let mut accepted = (format.counter)(packet);
            if let Some(counter) = accepted {
                let jump = self.last.map_or(1, |(last, _)| step(last, counter));
                let continues = self.last.is_none_or(|(_, end)| end == packet[LENGTH - 1]);
                if !(jump == 1 && continues && (self.aligned || format.distinctive)) {
                    let Some(next) = after.first_chunk() else { break };
                    let onward =
                        (format.counter)(next).map_or(u64::MAX, |next| step(counter, next));
                    // A damaged counter jumps, and the next seems to complete a whole turn.
                    accepted.take_if(|_| onward > NEAR || jump + onward > format.modulus);
                }
            }
            self.aligned = accepted.is_some();
            if let Some(counter) = accepted {
                self.last = Some((counter, packet[LENGTH - 1]));
                packets.push((counter, *packet));
            }
            rest = if self.aligned { after } else { &rest[1..] };
        }
        self.unread = rest.to_vec();
        packets
    }

    pub fn interrupt(&mut self) {
        self.unread.clear();
        self.aligned = false;
    }
}
