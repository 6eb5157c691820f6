//! Electrode sites of the 10-10 system, and maps of values measured at them.
//!
//! The head is a sphere seen from above, in the azimuthal equidistant projection: Cz is at the
//! origin, x runs to the right ear and y to the nose, and the nasion and inion lie at radius 1.

use std::f64::consts::FRAC_PI_2;

use crate::error::{Result, ensure};

/// One step of the system is 10% of the arc from nasion to inion.
const STEP: f64 = 0.2;
/// The radius of the ring through Fpz, T7 and Oz.
const RING: f64 = 4.0 * STEP;
/// Each row's letters, and its steps in front of Cz.
const ROWS: [(&[&str], f64); 11] = [
    (&["n"], 5.0),
    (&["fp"], 4.0),
    (&["af"], 3.0),
    (&["f"], 2.0),
    (&["fc", "ft"], 1.0),
    (&["c", "t"], 0.0),
    (&["cp", "tp"], -1.0),
    (&["p"], -2.0),
    (&["po"], -3.0),
    (&["o"], -4.0),
    (&["i"], -5.0),
];
/// The 10-20 system's names for sites that the 10-10 system renamed.
const RENAMED: [(&str, &str); 4] = [("t3", "t7"), ("t4", "t8"), ("t5", "p7"), ("t6", "p8")];

/// Pixels along each side of a map.
const MAP_SIZE: usize = 96;
/// A map covers the square from minus this to this, so that the outermost sites lie inside it.
const MAP_RADIUS: f64 = 1.1;
/// A map is blank further than this from every electrode, where nothing was measured.
const COVERED_RADIUS: f64 = 1.5 * STEP;

/// The `[x, y]` of a channel whose name holds a 10-10 site, such as `Oz`, `EEG PO3-Ref` or `Fp1.`.
pub fn scalp_position(name: &str) -> Option<[f64; 2]> {
    name.to_ascii_lowercase().split(|letter: char| !letter.is_ascii_alphanumeric()).find_map(site)
}

fn site(name: &str) -> Option<[f64; 2]> {
    let name = RENAMED.iter().find(|(old, _)| *old == name).map_or(name, |(_, new)| new);
    let (letters, column) = name.split_at(name.find(|c: char| c == 'z' || c.is_ascii_digit())?);
    let row = ROWS.iter().find(|(names, _)| names.contains(&letters))?.1;
    if column == "z" {
        return Some([0.0, row * STEP]);
    }
    let number = column.parse::<u8>().ok().filter(|number| (1..=10).contains(number))?;
    let side = if number % 2 == 0 { 1.0 } else { -1.0 };
    let on_ring = |radius: f64, row: f64| {
        let (front, right) = (row / 5.0 * FRAC_PI_2).sin_cos();
        [side * radius * right, radius * front]
    };
    match (row.abs() as u8, number.div_ceil(2)) {
        (0..=4, 5) => Some(on_ring(1.0, row)),
        // The short rows at the front and the back lie along the rings.
        (4 | 5, 1) => Some(on_ring(row.abs() * STEP, 4.0_f64.copysign(row))),
        (4 | 5, _) => None,
        // The others bend from the midline to the ring in four steps.
        (_, steps) => {
            let ([x, y], share) = (on_ring(RING, row), f64::from(steps) / 4.0);
            Some([share * x, row * STEP + share * share * (y - row * STEP)])
        }
    }
}

/// The result of [`scalp_map`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ScalpMap {
    /// Row by row from the nose, each from the left. NaN off the head and far from every electrode.
    pub pixels: Vec<f64>,
    /// Pixels along each side.
    pub size: usize,
    /// The map runs from minus this to this, in the units of [`scalp_position`].
    pub radius: f64,
}

/// Interpolates one value for each channel by inverse distance (Shepard 1968), which never leaves
/// the range of the values. Channels without a site, and values that are NaN, are passed over.
pub fn scalp_map(channels: &[impl AsRef<str>], values: &[f64]) -> Result<ScalpMap> {
    ensure!(
        channels.len() == values.len(),
        ShapeMismatch,
        "there are {} values for {} channels; give one each",
        values.len(),
        channels.len()
    );
    let electrodes: Vec<_> = (channels.iter().zip(values))
        .filter(|(_, value)| value.is_finite())
        .filter_map(|(name, &value)| Some((scalp_position(name.as_ref())?, value)))
        .collect();
    let centre = |pixel: usize| MAP_RADIUS * ((2 * pixel + 1) as f64 / MAP_SIZE as f64 - 1.0);
    let pixel =
        |index| interpolate(&electrodes, [centre(index % MAP_SIZE), -centre(index / MAP_SIZE)]);
    let pixels = (0..MAP_SIZE * MAP_SIZE).map(pixel).collect();
    Ok(ScalpMap { pixels, size: MAP_SIZE, radius: MAP_RADIUS })
}

fn interpolate(electrodes: &[([f64; 2], f64)], [x, y]: [f64; 2]) -> f64 {
    let (mut sum, mut weights, mut nearest) = (0.0, 0.0, f64::INFINITY);
    for ([site_x, site_y], value) in electrodes {
        let distance = (x - site_x).hypot(y - site_y).max(1e-9);
        let weight = distance.powi(-3);
        (sum, weights, nearest) = (sum + weight * value, weights + weight, nearest.min(distance));
    }
    if nearest <= COVERED_RADIUS && x.hypot(y) <= MAP_RADIUS { sum / weights } else { f64::NAN }
}
