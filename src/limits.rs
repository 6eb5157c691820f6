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
/// Numbers in one array: 512 MiB of `f64`.
pub const VALUES: usize = 1 << 26;
/// Other people whose trials a method borrows.
pub const PEOPLE: usize = 1000;
/// Sub-bands in a filter bank.
pub const BANDS: usize = 32;
/// Harmonics in a reference.
pub const HARMONICS: usize = 32;
/// Channels times their delayed copies, which is the size of an eigenproblem.
pub const DELAYED_CHANNELS: usize = 1024;
/// Channels times distinct frequencies, which is the size of the covariances of `mdm`. Its time
/// grows with the cube of that.
pub const STACKED_CHANNELS: usize = 200;
/// Artificial trials of each target.
pub const ARTIFICIAL_TRIALS: usize = 100;
/// Bytes of memory that one call may need beyond its input.
pub const WORKING_MEMORY: usize = 1800 << 20;

/// Refuses a `count` of `what` above `limit`.
pub(crate) fn at_most(limit: usize, count: usize, what: &str) -> Result<()> {
    ensure!(
        count <= limit,
        LimitExceeded { value: count, most: limit, unit: what },
        "{count} {what} are more than the limit of {limit}; use fewer"
    );
    Ok(())
}

/// The product of `sizes`, if an array that large is within [`VALUES`].
pub(crate) fn values(sizes: &[usize], what: &str) -> Result<usize> {
    let count = sizes.iter().fold(1, |count: u64, &size| count.saturating_mul(size as u64));
    ensure!(
        count <= VALUES as u64,
        LimitExceeded { value: count as f64, most: VALUES, unit: "numbers" },
        "{what} would hold {count} numbers {sizes:?}, more than the limit of {VALUES}; use less data"
    );
    Ok(count as usize)
}

/// Refuses unless there is room for this many numbers. It asks the allocator, because what is left
/// depends on the models that the caller keeps alive.
pub(crate) fn room_for(numbers: f64) -> Result<()> {
    let bytes = numbers * size_of::<f64>() as f64;
    let mut probe = Vec::<u8>::new();
    ensure!(
        bytes <= WORKING_MEMORY as f64 && probe.try_reserve_exact(bytes as usize).is_ok(),
        LimitExceeded {
            value: (bytes as u64 >> 20) as f64,
            most: WORKING_MEMORY >> 20,
            unit: "MiB"
        },
        "this needs {} MiB of memory, which is over the limit of {} MiB or over what is left; \
         use fewer channels, samples or bands, and free() models that are no longer needed",
        bytes as u64 >> 20,
        WORKING_MEMORY >> 20
    );
    std::hint::black_box(probe);
    Ok(())
}
