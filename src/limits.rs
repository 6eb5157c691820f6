//! Bounds on the input, well above real use. They keep a mistake from exhausting the 4 GiB that a
//! wasm module can address, which would be a trap instead of an error.

use crate::error::{Result, ensure};

/// Channels in an epoch.
pub const CHANNELS: usize = 512;
/// Targets in a model.
pub const TARGETS: usize = 1024;
/// Trials in one call.
pub const TRIALS: usize = 100_000;
/// Samples per channel in an epoch.
pub const SAMPLES: usize = 100_000;
/// Numbers in one array, and in everything that a model keeps: 512 MiB of `f64`.
pub const VALUES: usize = 1 << 26;

/// Refuses a `count` of `what` above `limit`.
pub(crate) fn at_most(limit: usize, count: usize, what: &str) -> Result<()> {
    ensure!(
        count <= limit,
        LimitExceeded,
        "{count} {what} are more than the limit of {limit}; use fewer"
    );
    Ok(())
}

/// The product of `sizes`, if an array that large is within [`VALUES`].
pub(crate) fn values(sizes: &[usize], what: &str) -> Result<usize> {
    let count = sizes.iter().fold(1, |count: u64, &size| count.saturating_mul(size as u64));
    ensure!(
        count <= VALUES as u64,
        LimitExceeded,
        "{what} would hold {count} numbers {sizes:?}, more than the limit of {VALUES}; use less data"
    );
    Ok(count as usize)
}
