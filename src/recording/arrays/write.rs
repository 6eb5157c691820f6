//! Writing epochs as an `.npz` archive that describes itself.

use super::{npy, zip};
use crate::error::Result;
use crate::recording::epochs::Epochs;
use crate::recording::limits;

/// Stored as `ssvepWasmVersion`. A change that older readers would misread takes the next number.
pub const VERSION: usize = 1;

/// The bytes of an `.npz` file that `numpy.load` reads without pickle, and that
/// [`read_epochs`](crate::recording::read_epochs) reads without hints.
pub fn write_epochs(epochs: &Epochs) -> Result<Vec<u8>> {
    epochs.check()?;
    let mut archive = Archive::default();
    archive.integers("ssvepWasmVersion", &[], &[VERSION])?;
    archive.texts("axes", &["trial", "channel", "sample"].map(String::from))?;
    archive.integers("labels", &[epochs.labels.len()], &epochs.labels)?;
    archive.integers("blocks", &[epochs.blocks.len()], &epochs.blocks)?;
    archive.floats("sampleRate", &[], &[epochs.sample_rate])?;
    archive.floats("frequencies", &[epochs.frequencies.len()], &epochs.frequencies)?;
    archive.floats("phases", &[epochs.phases.len()], &epochs.phases)?;
    archive.texts("channels", &epochs.channels)?;
    if let Some(names) = &epochs.names {
        archive.texts("names", names)?;
    }
    if let Some(latency) = epochs.latency {
        archive.floats("latency", &[], &[latency])?;
    }
    archive.floats("data", &epochs.shape, &epochs.data)?;
    Ok(archive.0.finish())
}

#[derive(Default)]
struct Archive(zip::Writer);

impl Archive {
    fn add<const WIDTH: usize>(
        &mut self,
        name: &str,
        mut content: Vec<u8>,
        values: impl ExactSizeIterator<Item = [u8; WIDTH]>,
    ) -> Result<()> {
        limits::reserve(&mut content, values.len() * WIDTH)?;
        values.for_each(|value| content.extend_from_slice(&value));
        self.0.add(&format!("{name}.npy"), &content)
    }

    fn floats(&mut self, name: &str, shape: &[usize], values: &[f64]) -> Result<()> {
        self.add(name, npy::header("<f8", shape), values.iter().map(|value| value.to_le_bytes()))
    }

    fn integers(&mut self, name: &str, shape: &[usize], values: &[usize]) -> Result<()> {
        self.add(
            name,
            npy::header("<i8", shape),
            values.iter().map(|&value| (value as u64).to_le_bytes()),
        )
    }

    /// NumPy pads every text to the length of the longest.
    fn texts(&mut self, name: &str, texts: &[String]) -> Result<()> {
        const LONGEST: usize = 1000;
        let width = texts.iter().map(|text| text.chars().count()).fold(1, usize::max);
        crate::limits::at_most(LONGEST, width, "letters in a name")?;
        let padded =
            texts.iter().flat_map(|text| text.chars().chain(std::iter::repeat('\0')).take(width));
        let codes: Vec<_> = padded.map(|letter| u32::from(letter).to_le_bytes()).collect();
        self.add(name, npy::header(&format!("<U{width}"), &[texts.len()]), codes.into_iter())
    }
}
