//! Bounds on files, well above real ones, and allocation that refuses instead of aborting.

use crate::error::{Result, ensure, refusal};

/// Bytes in a file, and in everything that it decompresses to: 1 GiB.
pub const BYTES: usize = 1 << 30;
/// Numbers in a continuous recording: 1 GiB of `f64`.
pub const VALUES: usize = 1 << 27;
/// Columns, signals or streams in a file.
pub const COLUMNS: usize = 2048;
/// Events in a recording, items in a list of labels or names, and matrices in a MAT file.
pub const ITEMS: usize = 1_000_000;
/// Variables in a NumPy archive, members of a gzip file, and gaps in a recording.
pub const VARIABLES: usize = 100_000;
/// Levels of structs, cells or XML elements inside one another, and axes of an array.
pub const DEPTH: usize = 32;
/// Bytes in a JSON file, or in the XML header of a stream: 16 MiB.
pub const DESCRIPTION_BYTES: usize = 1 << 24;

/// Bytes in all the labels and names of a file: 64 MiB.
pub const TEXT_BYTES: usize = 1 << 26;
/// Bytes in a line of a table: 1 MiB.
pub const LINE_BYTES: usize = 1 << 20;

/// Adds up the text that a reader copies out of a file.
#[derive(Default)]
pub(crate) struct TextBudget(usize);

impl TextBudget {
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.0 = self.0.saturating_add(bytes);
        at_most(TEXT_BYTES, self.0, "bytes of labels and names")
    }
}

/// Refuses a `count` of `what` above `limit`.
pub(crate) fn at_most(limit: usize, count: usize, what: &str) -> Result<()> {
    ensure!(
        count <= limit,
        LimitExceeded { value: count, most: limit, unit: what },
        "the file has {count} {what} or more, beyond the limit of {limit}; save a smaller part of it"
    );
    Ok(())
}

pub(crate) fn file(bytes: usize) -> Result<()> {
    at_most(BYTES, bytes, "bytes")
}

/// Refuses a recording of this size if it is beyond [`VALUES`].
pub(crate) fn recording(channels: usize, samples: usize) -> Result<()> {
    ensure!(
        channels.saturating_mul(samples) <= VALUES,
        LimitExceeded { hint: "pick" },
        "{channels} channels of {samples} samples are more than the limit of {VALUES} numbers; \
         name fewer channels in the hint \"pick\""
    );
    Ok(())
}

/// Makes room for `more` items.
pub(crate) fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<()> {
    list.try_reserve(more).map_err(|_| out_of_memory())
}

pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut list = Vec::new();
    reserve(&mut list, capacity)?;
    Ok(list)
}

pub(crate) fn push<T>(list: &mut Vec<T>, item: T) -> Result<()> {
    reserve(list, 1)?;
    list.push(item);
    Ok(())
}

pub(crate) fn out_of_memory() -> crate::Error {
    refusal!(LimitExceeded, "the file does not fit in memory; save a smaller part of it")
}
