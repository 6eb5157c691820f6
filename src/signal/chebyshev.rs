//! Zero-phase Chebyshev type I band-passes, as in the filter bank of Chen, Wang, Gao, Jung and
//! Gao 2015, J. Neural Eng. 12:046008.

use std::f64::consts::PI;

use nalgebra::Complex;
use serde::{Deserialize, Serialize};

use super::Band;
use super::recursion::BandPass;
use crate::error::{Result, ensure};

/// The published bank picks the order for 3 dB of pass-band loss and then designs for 0.5 dB, so
/// one pass falls a little short of the 40 dB. Published scores depend on that.
const ORDER_PASS_LOSS_DB: f64 = 3.0;
const ORDER_STOP_LOSS_DB: f64 = 40.0;
const RIPPLE_DB: f64 = 0.5;
const HIGHEST_ORDER: usize = 40;

/// How far an epoch is extended at each end before it is filtered.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Padding {
    /// Six samples per section, like MATLAB's `filtfilt`.
    #[default]
    Matlab,
    /// Three more, like SciPy's `sosfiltfilt`.
    Scipy,
}

impl BandPass {
    pub fn design(band: Band, sample_rate: f64, padding: Padding) -> Result<Self> {
        let warp = |hertz: f64| (PI * hertz / sample_rate).tan();
        let [low, high] = band.pass.map(warp);
        let (width, centre_squared) = (high - low, low * high);

        let [below, above] =
            band.stop.map(warp).map(|edge| (edge * edge - centre_squared).abs() / (edge * width));
        let discrimination = (excess(ORDER_STOP_LOSS_DB) / excess(ORDER_PASS_LOSS_DB)).sqrt();
        let order = (discrimination.acosh() / below.min(above).acosh()).ceil();
        ensure!(
            order <= HIGHEST_ORDER as f64,
            InvalidOption { option: "bands" },
            "a band that passes {:?} Hz and stops at {:?} Hz needs an order above {HIGHEST_ORDER}; move the stop edges outwards",
            band.pass,
            band.stop
        );
        let order = (order as usize).max(1);

        let ripple = excess(RIPPLE_DB).sqrt();
        let spread = ripple.recip().asinh() / order as f64;
        let mut gain = if order.is_multiple_of(2) { ripple.hypot(1.0).recip() } else { 1.0 };
        let mut sections = Vec::with_capacity(order);
        // Each prototype pole in the upper half plane stands for its conjugate too.
        for index in 0..order.div_ceil(2) {
            let angle = PI * (2 * index + 1) as f64 / (2 * order) as f64;
            let prototype = Complex::new(-spread.sinh() * angle.sin(), spread.cosh() * angle.cos());
            let middle = prototype * width / 2.0;
            let offset = (middle * middle - centre_squared).sqrt();
            let (upper, lower) = (middle + offset, middle - offset);
            let is_real = 2 * index + 1 == order;
            let pairs: &[_] = if is_real {
                &[(upper, lower)]
            } else {
                &[(upper, upper.conj()), (lower, lower.conj())]
            };
            for &(s1, s2) in pairs {
                let [z1, z2] = [s1, s2].map(|s| (1.0 + s) / (1.0 - s));
                sections.push([-(z1 + z2).re, (z1 * z2).re]);
                gain *= prototype.norm() * width / ((1.0 - s1) * (1.0 - s2)).re;
            }
        }

        let padding = match padding {
            Padding::Matlab => 6 * order,
            Padding::Scipy => 6 * order + 3,
        };
        Ok(Self { sections, gain, padding })
    }

    /// A Butterworth band-pass of order 1, which is one section, with edges `half_width` Hz either
    /// side of `centre`. It is narrower where those would reach 0 or half the rate.
    pub fn narrow(centre: f64, half_width: f64, sample_rate: f64) -> Self {
        let half_width = half_width.min(centre / 2.0).min((sample_rate / 2.0 - centre) / 2.0);
        let warp = |hertz: f64| (PI * hertz / sample_rate).tan();
        let [low, high] = [centre - half_width, centre + half_width].map(warp);
        let (width, centre_squared) = (high - low, low * high);
        let a0 = 1.0 + width + centre_squared;
        let section = [2.0 * (centre_squared - 1.0) / a0, (1.0 - width + centre_squared) / a0];
        Self { sections: vec![section], gain: width / a0, padding: 6 }
    }
}

/// The ratio of powers that `decibels` stands for, less one.
fn excess(decibels: f64) -> f64 {
    10_f64.powf(decibels / 10.0) - 1.0
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::linalg::Matrix;
    use crate::signal::Bands;
    use crate::signal::recursion::{Section, filter_both_ways};

    fn bank(sample_rate: f64, padding: Padding) -> Vec<BandPass> {
        let bands = Bands::resolve(Some(&Bands::Count(10)), sample_rate).unwrap();
        bands
            .into_iter()
            .map(|band| BandPass::design(band, sample_rate, padding).unwrap())
            .collect()
    }

    #[test]
    fn orders_are_the_published_ones() {
        let orders = |rate| {
            bank(rate, Padding::Matlab).iter().map(|band| band.sections.len()).collect::<Vec<_>>()
        };
        assert_eq!(orders(250.0), [6, 6, 6, 7, 7, 7, 7, 6, 6, 5]);
        assert_eq!(orders(256.0), orders(250.0));
        assert_eq!(orders(1000.0), [11, 10, 9, 9, 8, 7, 6, 6, 5, 4]);
    }

    fn decibels(filter: &BandPass, hertz: f64) -> f64 {
        let z = Complex::cis(-TAU * hertz / 250.0);
        let section = |&[a1, a2]: &Section| ((1.0 - z * z) / (1.0 + a1 * z + a2 * z * z)).norm();
        20.0 * (filter.gain * filter.sections.iter().map(section).product::<f64>()).log10()
    }

    #[test]
    fn response_matches_scipy() {
        let bank = bank(250.0, Padding::Matlab);
        assert!((bank[0].gain - 0.0673853593).abs() < 1e-10);
        for (hertz, expected) in [(4.0, -36.483), (6.0, -0.5), (90.0, -0.5), (100.0, -33.876)] {
            assert!((decibels(&bank[0], hertz) - expected).abs() < 1e-3);
        }
        let odd_order = &bank[3];
        assert!((decibels(odd_order, 30.0) + 0.5).abs() < 1e-9);
    }

    #[test]
    fn a_narrow_band_loses_3_db_at_its_edges() {
        let filter = BandPass::narrow(13.0, 0.5, 250.0);
        assert!(decibels(&filter, 13.0).abs() < 0.01);
        for edge in [12.5, 13.5] {
            assert!((decibels(&filter, edge) + 3.0103).abs() < 1e-4);
        }
    }

    #[test]
    fn output_matches_matlab_and_scipy() {
        let angle = |hertz: f64, sample: usize| TAU * hertz * sample as f64 / 250.0;
        let x =
            Matrix::from_fn(125, 1, |j, _| 1.0 + angle(10.0, j).sin() + 0.5 * angle(31.0, j).cos());
        for (padding, expected) in [
            (Padding::Matlab, [-0.03620754, 0.00651799, -0.29129118]),
            (Padding::Scipy, [-0.01798667, -0.00710597, -0.15937344]),
        ] {
            let y = &filter_both_ways(&bank(250.0, padding), &x, 0)[0];
            for (sample, expected) in [0, 62, 124].into_iter().zip(expected) {
                assert!((y[sample] - expected).abs() < 1e-8);
            }
        }
    }
}
