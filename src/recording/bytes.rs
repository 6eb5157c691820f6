//! Reading binary data without ever reading past its end.

use super::limits;
use crate::error::Result;

/// The bytes that are still unread. Each call gives `None` if too few are left.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cursor<'a>(pub &'a [u8]);

impl<'a> Cursor<'a> {
    pub fn at(bytes: &'a [u8], offset: usize) -> Option<Self> {
        bytes.get(offset..).map(Self)
    }

    pub fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    /// Takes `count` bytes, or as many as there are.
    pub fn take_up_to(&mut self, count: usize) -> &'a [u8] {
        self.take(count.min(self.0.len())).unwrap_or_default()
    }

    /// A little-endian unsigned number of `width` bytes. One too large for `usize` saturates, and
    /// so fails whatever check of size comes next.
    pub fn unsigned(&mut self, width: usize) -> Option<usize> {
        self.take(width).map(|bytes| unsigned(bytes, false).try_into().unwrap_or(usize::MAX))
    }

    pub fn f64(&mut self) -> Option<f64> {
        self.take(8).map(|bytes| f64::from_bits(unsigned(bytes, false)))
    }
}

#[inline]
pub(super) fn unsigned(bytes: &[u8], big_endian: bool) -> u64 {
    let append = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
    if big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Signed,
    Unsigned,
    Float,
}

/// How one number is stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct NumberType {
    pub kind: Kind,
    /// Bytes: 1 to 8 for an integer, and 2, 4 or 8 for a float.
    pub width: usize,
    pub big_endian: bool,
}

impl NumberType {
    pub const fn little_endian(kind: Kind, width: usize) -> Self {
        Self { kind, width, big_endian: false }
    }

    pub const fn big_endian(kind: Kind, width: usize) -> Self {
        Self { kind, width, big_endian: true }
    }

    /// The number at `index` among those that `bytes` holds.
    pub fn get(self, bytes: &[u8], index: usize) -> f64 {
        let bits = unsigned(&bytes[index * self.width..][..self.width], self.big_endian);
        let spare_bits = 64 - 8 * self.width;
        match (self.kind, self.width) {
            (Kind::Unsigned, _) => bits as f64,
            (Kind::Signed, _) => ((bits << spare_bits) as i64 >> spare_bits) as f64,
            (Kind::Float, 2) => half_precision(bits),
            (Kind::Float, 4) => f32::from_bits(bits as u32).into(),
            (Kind::Float, _) => f64::from_bits(bits),
        }
    }

    /// `count` numbers that are `stride` bytes apart, from the start of `bytes` on.
    pub fn strided(self, bytes: &[u8], stride: usize, count: usize) -> Result<Vec<f64>> {
        let mut values = limits::with_capacity(count)?;
        values.extend((0..count).map(|index| self.get(&bytes[index * stride..], 0)));
        Ok(values)
    }

    pub fn all(self, bytes: &[u8]) -> impl Iterator<Item = f64> + Clone {
        (0..bytes.len() / self.width).map(move |index| self.get(bytes, index))
    }
}

fn half_precision(bits: u64) -> f64 {
    let (exponent, fraction) = ((bits >> 10 & 31) as i32, (bits & 1023) as f64 / 1024.0);
    let magnitude = match exponent {
        0 => fraction * 2f64.powi(-14),
        31 => f64::NAN,
        _ => (1.0 + fraction) * 2f64.powi(exponent - 15),
    };
    if bits >> 15 == 1 { -magnitude } else { magnitude }
}
