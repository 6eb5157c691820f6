//! `EegStream` behind a sender that stamps its samples.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use ssvep_wasm::ErrorCode;
use ssvep_wasm::stream::{EegStream, StampUse, StreamOptions};

/// Sends chunks of 10 samples, which are taken `period` ms apart and stamped 4 ms apart. `delay`
/// gives the time for which the sender holds each. Returns the stream and its error at the end.
fn run(seconds: u32, period: f64, mut delay: impl FnMut(f64) -> f64) -> (EegStream, f64) {
    let mut stream = EegStream::new(&StreamOptions::new(250.0, 1)).unwrap();
    let (mut sent, mut last) = (0.0_f64, 0.0);
    for first in (0..250 * seconds).step_by(10) {
        last = f64::from(first + 9);
        sent = sent.max(last * period + delay(last * period));
        stream.push_stamped(&[0.0; 10], first.into(), sent, Some(sent - last * 4.0)).unwrap();
    }
    let error = stream.time_of(last).unwrap() - last * period;
    (stream, error)
}

#[test]
fn stamps_take_out_a_delay_that_jitters_and_steps() {
    for seed in 0..50 {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let delay = |time| if time < 3e4 { 60.0 } else { 85.0 } + 40.0 * random.random::<f64>();
        let (stream, error) = run(90, 4.0, delay);
        let timing = stream.timing();
        assert_eq!(timing.stamps, StampUse::Used, "seed {seed}");
        assert!(error.abs() < 1e-6, "{error}");
        assert!((timing.sender_delay - 85.0).abs() < 3.0, "{timing:?}");
        assert!((timing.jitter - 38.0).abs() < 3.0, "{timing:?}");
    }
}

#[test]
fn a_sender_that_falls_seconds_behind_has_not_paused() {
    let (stream, error) = run(40, 4.0, |time| if time < 3e4 { 5.0 } else { 1500.0 });
    assert!(error.abs() < 1e-6, "{error}");
    assert!(stream.epoch(29_500.0, 1.0).unwrap().is_some());
}

#[test]
fn stamps_counted_at_the_nominal_rate_are_set_aside_and_the_delay_stays_corrected() {
    for rate_error in [2e-5, -1e-4, 1e-3, -1e-3] {
        let mut random = Pcg64Mcg::seed_from_u64(0);
        let delay = |_| 60.0 + 5.0 * random.random::<f64>();
        let (stream, error) = run(600, 4.0 * (1.0 + rate_error), delay);
        assert_eq!(stream.timing().stamps, StampUse::Drifting, "{rate_error}");
        assert!(error.abs() < 1.5, "{rate_error}: {error}");
    }
}

#[test]
fn stamps_from_the_future_or_another_clock_leave_the_arrivals_in_charge() {
    for (age, verdict) in [(-20.0, StampUse::Early), (1.7e12, StampUse::Absent)] {
        let mut stream = EegStream::new(&StreamOptions::new(250.0, 1)).unwrap();
        for number in 0..1000_u32 {
            stream.push_stamped(&[0.0], number.into(), 4.0 * f64::from(number), Some(age)).unwrap();
        }
        assert_eq!((stream.timing().stamps, stream.time_of(999.0)), (verdict, Some(3996.0)));
        stream.restart();
        assert_eq!(stream.timing().stamps, StampUse::Absent);
    }
}

#[test]
fn chunks_between_the_stamped_ones_are_not_taken_for_a_pause() {
    let mut stream = EegStream::new(&StreamOptions::new(250.0, 1)).unwrap();
    for number in 0..5000_u32 {
        let (time, age) = (4.0 * f64::from(number), (number % 1250 == 0).then_some(60.0));
        stream.push_stamped(&[time], number.into(), time + 60.0, age).unwrap();
    }
    let first = stream.epoch(19_000.0, 0.5).unwrap().unwrap().epoch.data()[0];
    assert!((first - 19_000.0).abs() < 0.05, "{first}");
}

#[test]
fn an_auxiliary_channel_repeats_its_last_value_in_place_of_nan() {
    let mut options = StreamOptions::new(250.0, 2);
    options.auxiliary = Some(vec![1]);
    let mut stream = EegStream::new(&options).unwrap();
    stream.push(&[1.0, f64::NAN, 2.0, 7.0], 0, 0.0).unwrap();
    stream.push(&[3.0, f64::INFINITY], 2, 4.0).unwrap();
    assert_eq!(stream.push(&[f64::NAN, 9.0], 3, 8.0).unwrap_err().code(), ErrorCode::NonFinite);
    assert_eq!(stream.recent(1.0).unwrap().unwrap().epoch.data(), [1.0, 2.0, 3.0, 0.0, 7.0, 7.0]);
    options.auxiliary = Some(vec![2]);
    assert_eq!(EegStream::new(&options).unwrap_err().code(), ErrorCode::InvalidOption);
}
