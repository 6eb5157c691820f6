//! What MAT and NumPy files have in common: named arrays, left in the file's own bytes.

use std::borrow::Cow;
use std::ops::{Deref, Range};
use std::rc::Rc;

use crate::error::{Result, ensure};
use crate::recording::bytes::NumberType;
use crate::recording::events::label_of;
use crate::recording::limits;
use crate::recording::warnings::quoted;

/// A part of a file or of something unpacked from it, which several variables can share.
#[derive(Clone)]
pub struct Bytes<'a> {
    whole: Rc<Cow<'a, [u8]>>,
    range: Range<usize>,
}

impl<'a> Bytes<'a> {
    pub fn new(whole: Cow<'a, [u8]>) -> Self {
        Self { range: 0..whole.len(), whole: whole.into() }
    }

    /// Splits off the first `count` bytes, if there are that many.
    pub fn take(&mut self, count: usize) -> Option<Self> {
        (count <= self.len()).then(|| {
            let start = self.range.start;
            self.range.start += count;
            Self { whole: self.whole.clone(), range: start..start + count }
        })
    }
}

impl Deref for Bytes<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.whole[self.range.clone()]
    }
}

pub struct Array<'a> {
    pub shape: Vec<usize>,
    pub number_type: NumberType,
    is_column_major: bool,
    /// Exactly as many as the shape calls for.
    pub bytes: Bytes<'a>,
}

impl<'a> Array<'a> {
    pub fn new(
        shape: Vec<usize>,
        number_type: NumberType,
        is_column_major: bool,
        mut bytes: Bytes<'a>,
    ) -> Result<Self> {
        let (needed, found) = (size_of(&shape).saturating_mul(number_type.width), bytes.len());
        let bytes = bytes.take(needed).ok_or_else(|| cut_short(&shape, found))?;
        Ok(Self { shape, number_type, is_column_major, bytes })
    }

    pub fn len(&self) -> usize {
        self.bytes.len() / self.number_type.width
    }

    /// All of its numbers, in the order in which they are stored.
    pub fn values(&self) -> Result<Vec<f64>> {
        self.number_type.strided(&self.bytes, self.number_type.width, self.len())
    }

    pub fn long_axes(&self) -> usize {
        if self.len() == 0 { 0 } else { self.shape.iter().filter(|&&length| length > 1).count() }
    }

    /// The numbers between neighbours along an axis of an array that is not empty.
    pub fn stride(&self, axis: usize) -> usize {
        size_of(if self.is_column_major { &self.shape[..axis] } else { &self.shape[axis + 1..] })
    }
}

pub fn size_of(shape: &[usize]) -> usize {
    shape.iter().fold(1, |size, &length| size.saturating_mul(length))
}

pub fn cut_short(shape: &[usize], found: usize) -> crate::Error {
    crate::error::refusal!(
        DamagedFile,
        "an array of shape {shape:?} has only {found} bytes; the file is cut short, so copy it again"
    )
}

pub enum Value<'a> {
    Numbers(Array<'a>),
    /// A list of numbers that was not stored as an array.
    List(Vec<f64>),
    Texts(Vec<String>),
    /// Of a kind that is not read, with the reason.
    Unreadable(&'static str),
}

pub struct Variable<'a> {
    /// With the structs that hold it, such as `data.EEG`.
    pub name: String,
    pub value: Value<'a>,
}

impl Variable<'_> {
    /// Without the structs that hold it.
    pub fn own_name(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or_default()
    }

    /// Its value, if that is a single number.
    pub fn number(&self) -> Option<f64> {
        match &self.value {
            Value::Numbers(array) if array.len() == 1 => {
                Some(array.number_type.get(&array.bytes, 0))
            }
            _ => None,
        }
    }

    /// Its value, if that is a single text or number.
    pub fn label(&self) -> Option<String> {
        match &self.value {
            Value::Texts(texts) if texts.len() == 1 => Some(texts[0].clone()),
            _ => self.number().map(label_of),
        }
    }

    pub fn numbers(&self) -> Result<Option<Vec<f64>>> {
        Ok(match &self.value {
            Value::Numbers(array) if array.long_axes() <= 1 && array.len() > 0 => {
                ensure!(
                    array.len() <= limits::ITEMS,
                    LimitExceeded,
                    "{} has more than {} entries; save the file without it",
                    quoted(&self.name),
                    limits::ITEMS
                );
                Some(array.values()?)
            }
            Value::List(numbers) if !numbers.is_empty() => Some(numbers.clone()),
            Value::Texts(texts) if !texts.is_empty() => {
                texts.iter().map(|text| text.trim().parse().ok()).collect()
            }
            _ => None,
        })
    }

    pub fn why_unreadable(&self) -> Option<String> {
        match self.value {
            Value::Unreadable(reason) => Some(format!("{} holds {reason}", quoted(&self.name))),
            _ => None,
        }
    }
}
