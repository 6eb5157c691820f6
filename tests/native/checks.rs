//! The checks of a set-up.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use ssvep_wasm::ErrorCode;
use ssvep_wasm::checks::{display_delay, test_response};

const LABELS: [usize; 8] = [2, 0, 3, 1, 1, 3, 0, 2];

/// Target 1 always scores highest, as one at the alpha peak would.
fn scores(response: f64, random: &mut Pcg64Mcg) -> Vec<Vec<f64>> {
    let mut score = |label, target| {
        random.random::<f64>()
            + f64::from(target == 1) * 5.0
            + f64::from(target == label) * response
    };
    LABELS.iter().map(|&label| (0..4).map(|target| score(label, target)).collect()).collect()
}

#[test]
fn a_clear_response_has_the_chance_of_one_arrangement_in_2520() {
    let found = test_response(&scores(2.0, &mut Pcg64Mcg::seed_from_u64(1)), &LABELS).unwrap();
    assert!((1e-4..1.2e-3).contains(&found.p), "{}", found.p);
    assert!(found.targets.iter().all(|each| (each.attended - each.unattended - 2.0).abs() < 0.7));
}

#[test]
fn without_a_response_p_is_uniform() {
    let mut random = Pcg64Mcg::seed_from_u64(2);
    let low =
        (0..200).filter(|_| test_response(&scores(0.0, &mut random), &LABELS).unwrap().p < 0.1);
    assert!((10..=30).contains(&low.count()));
    assert_eq!(test_response(&vec![vec![0.3; 4]; 8], &LABELS).unwrap().p, 1.0);
}

#[test]
fn scores_that_do_not_fit_their_labels_are_refused() {
    let code =
        |scores: &[Vec<f64>], labels: &[usize]| test_response(scores, labels).unwrap_err().code();
    let two = [vec![0.0, 1.0], vec![1.0, 0.0]];
    assert_eq!(code(&two, &[0]), ErrorCode::ShapeMismatch);
    assert_eq!(code(&two, &[0, 2]), ErrorCode::InvalidArgument);
    assert_eq!(code(&[], &[]), ErrorCode::InvalidArgument);
    assert_eq!(code(&[vec![f64::NAN, 1.0], vec![1.0, 0.0]], &[0, 1]), ErrorCode::NonFinite);
}

/// 0.6 s at 250 Hz. The light takes 8 ms to rise, and is halfway `delay` ms after the lead of 0.2 s.
fn flash(delay: f64, gain: f64, random: &mut Pcg64Mcg) -> Vec<f64> {
    let light = |at: u8| ((4.0 * f64::from(at) - 200.0 - delay) / 8.0 + 0.5).clamp(0.0, 1.0);
    (0..150).map(|at| 500.0 + gain * light(at) + random.random::<f64>()).collect()
}

#[test]
fn a_photodiode_of_either_polarity_gives_delay_and_scatter_within_a_sample() {
    let mut random = Pcg64Mcg::seed_from_u64(3);
    for gain in [300.0, -300.0] {
        let mut flashes = [31.0, 33.0, 35.0].map(|delay| flash(delay, gain, &mut random)).to_vec();
        flashes.push(flash(0.0, 0.0, &mut random));
        let found = display_delay(&flashes, 250.0, 0.2).unwrap().unwrap();
        assert_eq!(found.seen, 3);
        let measured = [found.delay, found.scatter, found.least, found.most];
        assert!(measured.iter().zip([33.0, 2.0, 31.0, 35.0]).all(|(a, b)| (a - b).abs() < 0.1));
    }
}

#[test]
fn a_channel_that_sees_no_light_gives_no_delay() {
    let mut random = Pcg64Mcg::seed_from_u64(4);
    let noise: Vec<_> = (0..20).map(|_| flash(30.0, 0.0, &mut random)).collect();
    assert_eq!(display_delay(&noise, 250.0, 0.2).unwrap(), None);
    assert_eq!(display_delay(&vec![vec![7.0; 150]; 20], 250.0, 0.2).unwrap(), None);
    assert_eq!(display_delay(&noise, 250.0, 1e30).unwrap_err().code(), ErrorCode::InvalidArgument);
}
