//! The flickering targets.

use crate::error::{Result, ensure};
use crate::limits;
use crate::linalg::ascending;

/// The frequency and phase of each target, checked against a sample rate.
#[derive(Debug, Clone)]
pub struct Targets {
    pub frequencies: Vec<f64>,
    pub phases: Vec<f64>,
}

impl Targets {
    pub fn new(sample_rate: f64, frequencies: &[f64], phases: Option<&[f64]>) -> Result<Self> {
        ensure!(
            (1.0..=1e6).contains(&sample_rate),
            InvalidOption { option: "sampleRate", value: sample_rate, least: 1.0, most: 1e6 },
            "sampleRate is {sample_rate}, but must be from 1 to 1000000 samples per second"
        );
        let count = frequencies.len();
        ensure!(
            count > 0,
            InvalidOption { option: "frequencies" },
            "frequencies is empty; give each target's flicker in Hz"
        );
        limits::at_most(limits::TARGETS, count, "targets")?;
        for (index, &frequency) in frequencies.iter().enumerate() {
            ensure!(
                frequency > 0.0 && frequency < sample_rate / 2.0,
                InvalidOption {
                    option: "frequencies",
                    index,
                    value: frequency,
                    least: 0.0,
                    most: sample_rate / 2.0
                },
                "frequencies[{index}] is {frequency}, but must lie between 0 and half the sampleRate ({} Hz)",
                sample_rate / 2.0
            );
        }

        let phases = phases.map_or_else(|| vec![0.0; count], <[f64]>::to_vec);
        ensure!(
            phases.len() == count,
            InvalidOption { option: "phases" },
            "there are {} phases for {count} frequencies; give one each",
            phases.len()
        );
        let all_whole = phases.iter().all(|phase| phase.fract() == 0.0);
        for (index, &phase) in phases.iter().enumerate() {
            ensure!(
                phase.abs() < 1e6,
                InvalidOption { option: "phases", index, value: phase },
                "phases[{index}] is {phase}, but must be an angle in radians"
            );
            ensure!(
                !(all_whole
                    && phase.abs() >= 90.0
                    && phases.iter().all(|phase| (phase / 3.0).fract() == 0.0)),
                InvalidOption { option: "phases", index, value: phase },
                "phases[{index}] is {phase}, which looks like degrees; multiply by π / 180 for radians"
            );
        }
        Ok(Self { frequencies: frequencies.to_vec(), phases })
    }

    pub fn count(&self) -> usize {
        self.frequencies.len()
    }

    /// `from_one` says that the caller's labels look as if they counted from 1.
    pub fn check_label(&self, label: usize, from_one: bool) -> Result<()> {
        ensure!(
            label < self.count(),
            InvalidLabels { value: label, least: 0.0, most: self.count() - 1 },
            "the label is {label}, but labels are 0-based indices into the {} frequencies{}",
            self.count(),
            if from_one { "; if yours are 1-based, subtract 1" } else { "" }
        );
        Ok(())
    }

    pub fn highest_frequency(&self) -> f64 {
        self.frequencies.iter().copied().fold(0.0, f64::max)
    }

    /// Each frequency once, in the order in which they first occur.
    pub fn distinct_frequencies(&self) -> Vec<f64> {
        let all = &self.frequencies;
        (0..all.len()).filter(|&k| !all[..k].contains(&all[k])).map(|k| all[k]).collect()
    }

    /// For each target, the `size` targets around it in frequency, itself included. An even group
    /// takes one more from below than from above, and at either end the group slides inwards.
    pub fn neighbours(&self, size: usize) -> Vec<Vec<usize>> {
        let order = ascending(&self.frequencies);
        let mut groups = vec![Vec::new(); order.len()];
        for (rank, &target) in order.iter().enumerate() {
            let start = rank.saturating_sub(size / 2).min(order.len() - size);
            groups[target] = order[start..start + size].to_vec();
        }
        groups
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_go_by_frequency_and_slide_inwards() {
        let descending: Vec<f64> = (0..40).map(|index| 50.0 - f64::from(index)).collect();
        let targets = Targets::new(250.0, &descending, None).unwrap();
        let ranks = |size, rank: usize| {
            targets.neighbours(size)[39 - rank].iter().map(|target| 39 - target).collect::<Vec<_>>()
        };
        for (rank, start) in [(0, 0), (6, 0), (7, 1), (33, 27), (34, 28), (39, 28)] {
            assert_eq!(ranks(12, rank), Vec::from_iter(start..start + 12));
        }
        assert_eq!(ranks(5, 10), [8, 9, 10, 11, 12]);
    }
}
