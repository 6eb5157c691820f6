//! From the evidence at each frequency to the flicker whose harmonics explain it best.

use super::evidence::{EVOKED, Evidence, Spectra};
use super::families::Window;
use crate::linalg::Matrix;

/// The flicker that is searched for, in Hz.
const RANGE: (f64, f64) = (4.0, 65.0);
/// The fewest cycles that a window must hold.
const CYCLES: f64 = 3.0;
const HARMONICS: usize = 5;
/// A display of this rate also emits its difference from a flicker, which shows if that is slow.
const DISPLAY: f64 = 60.0;
const SLOW: f64 = 17.0;
/// So much evidence at one harmonic is common by chance, and counts for nothing.
const ALLOWANCE: f64 = 0.5;
/// Half a frequency has all of its harmonics too, so it must add this much merit to be preferred.
const OCTAVE_MERIT: f64 = 2.0;
/// What a frequency under [`EVOKED`] must add besides.
const EVOKED_MERIT: f64 = 4.0;
/// The evidence at their own harmonics for which a half or a third of the best frequency replaces it.
const SUBHARMONIC: f64 = 1.3;

/// A harmonic that responds.
pub struct Tooth {
    pub harmonic: f64,
    /// The mixture of channels that shows it best.
    pub filter: Matrix,
}

/// The best flicker for one code in one window.
pub struct Comb {
    pub window: Window,
    /// In Hz, to within half a bin.
    pub frequency: f64,
    pub evidence: f64,
    /// What ranks the combs of different windows.
    pub merit: f64,
    pub is_locked: bool,
    /// The strongest first.
    pub teeth: Vec<Tooth>,
}

impl Comb {
    /// `None` if the window is too short for any flicker, or no harmonic responds at all.
    pub fn best(spectra: &Spectra, member: usize, evidence: &[Evidence]) -> Option<Self> {
        let point = |frequency: f64| (frequency / spectra.spacing).round() as usize;
        let at = |frequency: f64| evidence.get(point(frequency)).copied().unwrap_or_default();
        let harmonics = || (1..=HARMONICS).map(|harmonic| harmonic as f64);
        let support = |frequency: f64| {
            let alias = DISPLAY - frequency;
            let is_apart =
                |harmonic: f64| (harmonic * frequency - alias).abs() * spectra.seconds > 1.0;
            let alias = (frequency < SLOW && harmonics().all(is_apart)).then_some(alias);
            let lines = harmonics().map(|harmonic| harmonic * frequency).chain(alias);
            lines.map(|line| (at(line).best() - ALLOWANCE).max(0.0).powi(2)).sum::<f64>()
        };
        let merit = |frequency: f64| {
            let doubt = if frequency < EVOKED { EVOKED_MERIT } else { 0.0 };
            support(frequency) + OCTAVE_MERIT * frequency.log2() - doubt
        };

        let lowest = RANGE.0.max(CYCLES / spectra.seconds);
        let step = spectra.spacing / HARMONICS as f64;
        let grid = (0..).map(|index| lowest + step * f64::from(index));
        let candidates = grid.take_while(|&frequency| frequency < RANGE.1);
        let (merit, best) = candidates
            .filter(|&frequency| support(frequency) > 0.0)
            .map(|frequency| (merit(frequency), frequency))
            .max_by(|a, b| a.0.total_cmp(&b.0))?;

        // The fundamental often lies in the alpha band, where the search above is wary.
        let lenient = |frequency: f64| at(frequency).lenient.max(at(frequency).locked);
        let is_fundamental = |divisor: &f64| {
            let frequency = best / divisor;
            let own = harmonics().filter(|harmonic| harmonic % divisor != 0.0);
            let support: f64 = own.map(|harmonic| lenient(harmonic * frequency).powi(2)).sum();
            let needed = if frequency < EVOKED { 2.5 * SUBHARMONIC } else { SUBHARMONIC };
            frequency >= lowest && support.sqrt() > needed
        };
        let frequency = best / [2.0, 3.0].into_iter().find(is_fundamental).unwrap_or(1.0);

        let mut responding: Vec<_> =
            harmonics().map(|harmonic| (harmonic, at(harmonic * frequency))).collect();
        responding.sort_by(|a, b| b.1.best().total_cmp(&a.1.best()));
        let strongest = responding[0].1;
        // The mean of a strong response is limited by its own skirts, and can trail its power.
        let is_locked = strongest.locked > 0.7 * strongest.free;
        let teeth: Vec<_> = (responding.into_iter())
            .filter(|(_, evidence)| evidence.best() > strongest.best() / 4.0)
            .filter_map(|(harmonic, _)| {
                let filter = spectra.filter(member, point(harmonic * frequency), is_locked)?;
                Some(Tooth { harmonic, filter })
            })
            .collect();
        let (window, evidence) = (spectra.window, support(best).sqrt());
        (!teeth.is_empty()).then_some(Self { window, frequency, evidence, merit, is_locked, teeth })
    }
}
