//! `EegStream`: timing over bad links, and what becomes of loss, pauses and restarts.

#[path = "../../benches/onset_scatter/link.rs"]
mod link;

use std::f64::consts::TAU;
use std::ops::Range;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ssvep_wasm::ErrorCode;
use ssvep_wasm::stream::{EegStream, StreamOptions, Trigger};

fn options(channels: usize) -> StreamOptions {
    StreamOptions::new(250.0, channels)
}

fn stream() -> EegStream {
    EegStream::new(&options(1)).unwrap()
}

/// Sends samples one by one, without delay. Each value is its own time, `start` + 4 ms a sample.
fn send(stream: &mut EegStream, numbers: Range<u64>, start: f64) {
    for number in numbers {
        let time = start + 4.0 * number as f64;
        stream.push(&[time], number, time).unwrap();
    }
}

#[track_caller]
fn assert_on_time(stream: &EegStream, onset: f64) {
    let cut = stream.epoch(onset, 0.5).unwrap().unwrap();
    assert_eq!(cut.lost, 0);
    assert!((cut.epoch.data()[0] - onset).abs() < 0.05, "{}", cut.epoch.data()[0]);
}

#[test]
fn onsets_scatter_by_at_most_half_a_millisecond() {
    for (name, link) in link::LINKS {
        for (seed, seconds) in [(100, 40.0), (101, 90.0), (102, 400.0)] {
            let scatter = link::onset_scatter(link, seconds, seed);
            assert!(scatter <= 0.5, "{name}, {seconds} s: {scatter} ms");
        }
    }
}

#[test]
fn a_slow_beat_between_timer_and_samples_is_seen_through_in_time() {
    for rate_error in [2e-4, -2e-4] {
        let scatter = link::onset_scatter(link::Link { rate_error, ..link::ROUGH }, 900.0, 100);
        assert!(scatter <= 0.5, "{rate_error}: {scatter} ms");
    }
}

#[test]
fn a_board_a_tenth_off_its_stated_rate_is_followed() {
    for rate_error in [0.1, -0.1] {
        let scatter = link::onset_scatter(link::Link { rate_error, ..link::ROUGH }, 60.0, 100);
        assert!(scatter <= 0.5, "{rate_error}: {scatter} ms");
    }
}

#[test]
fn an_epoch_keeps_its_harmonics_and_has_the_nominal_rate() {
    let signal = |time: f64| [50_000.0 + (TAU * 0.075 * time).sin(), (TAU * 0.012 * time).cos()];
    let mut stream = EegStream::new(&options(2)).unwrap();
    for number in 0..2500 {
        let time = number as f64 * 4.0 / 1.01;
        stream.push(&signal(time), number, time).unwrap();
    }
    let epoch = stream.epoch(7001.7, 2.0).unwrap().unwrap().epoch;
    assert_eq!(epoch.shape(), [2, 500]);
    for (channel, samples) in epoch.channels().enumerate() {
        for (column, value) in samples.iter().enumerate() {
            assert!((value - signal(7001.7 + 4.0 * column as f64)[channel]).abs() < 0.01);
        }
    }
    assert!((stream.statistics().measured_rate.unwrap() - 252.5).abs() < 1e-6);
}

#[test]
fn an_epoch_is_awaited_then_given_then_gone() {
    let mut stream = stream();
    assert_eq!(stream.epoch(100.0, 0.5), Ok(None));
    send(&mut stream, 0..140, 0.0);
    assert_eq!(stream.epoch(100.0, 0.5), Ok(None));
    send(&mut stream, 140..160, 0.0);
    assert_on_time(&stream, 100.0);
    send(&mut stream, 160..16_000, 0.0);
    assert_eq!(stream.epoch(100.0, 0.5).unwrap_err().code(), ErrorCode::SamplesGone);
}

#[test]
fn lost_samples_are_bridged_and_owned_up_to() {
    let mut stream = stream();
    send(&mut stream, 0..500, 0.0);
    send(&mut stream, 512..1000, 0.0);
    let cut = stream.epoch(1800.0, 1.0).unwrap().unwrap();
    assert_eq!((cut.lost, stream.statistics().lost), (12, 12));
    assert!((cut.epoch.data()[55] - 2020.0).abs() < 1e-6);
    assert_on_time(&stream, 2100.0);

    send(&mut stream, 1 << 30..(1 << 30) + 20, 0.0);
    assert_eq!(stream.recent(1.0).unwrap().unwrap().lost, 230);
}

#[test]
fn a_restarted_device_starts_afresh() {
    let mut stream = stream();
    send(&mut stream, 0..5000, 0.0);
    send(&mut stream, 0..300, 25_001.0);
    assert_on_time(&stream, 25_200.0);
    assert_eq!(stream.epoch(19_000.0, 0.5).unwrap_err().code(), ErrorCode::SamplesGone);
    assert_eq!(stream.statistics().restarts, 1);
}

#[test]
fn a_pause_that_the_numbers_hide_gives_no_misplaced_epoch() {
    let mut stream = stream();
    send(&mut stream, 0..10_000, 0.0);
    send(&mut stream, 10_000..10_500, 700.0);
    assert_eq!(stream.epoch(41_000.0, 0.5), Ok(None));
    send(&mut stream, 10_500..11_000, 700.0);
    assert_on_time(&stream, 41_000.0);
    assert_eq!(stream.epoch(39_900.0, 0.5).unwrap_err().code(), ErrorCode::SamplesGone);
}

#[test]
fn numbers_that_leap_ahead_of_time_start_the_clock_afresh() {
    let mut stream = stream();
    send(&mut stream, 0..10_000, 0.0);
    send(&mut stream, 11_000..11_300, -4000.0);
    assert_on_time(&stream, 40_200.0);
}

#[test]
fn a_trigger_marks_the_last_low_sample_and_ignores_bounces() {
    let mut options = options(2);
    options.trigger = Some(Trigger::new(1, 20.0));
    let mut stream = EegStream::new(&options).unwrap();
    for number in 0..600 {
        let lit = matches!(number, 10..40 | 43..80 | 300..350);
        // Far faster than real time, which must not matter.
        let sample = [number as f64, if lit { 90.0 } else { 20.0 }];
        stream.push(&sample, number, number as f64 / 50.0).unwrap();
    }
    assert_eq!(stream.take_onsets(), [9, 299]);
    assert!(stream.take_onsets().is_empty());
    let epoch = stream.epoch_at_sample(299.0, 1.0).unwrap().unwrap().epoch;
    assert!((epoch.data()[249] - 548.0).abs() < 1e-9);
}

#[test]
fn a_refused_chunk_changes_nothing() {
    let mut stream = EegStream::new(&options(2)).unwrap();
    stream.push(&[1.0, 2.0], 5, 0.0).unwrap();
    let mut code = |data, first, time| stream.push(data, first, time).unwrap_err().code();
    assert_eq!(code(&[1.0], 0, 0.0), ErrorCode::ShapeMismatch);
    assert_eq!(code(&[1.0, f64::NAN], 0, 0.0), ErrorCode::NonFinite);
    assert_eq!(code(&[1.0, 2.0], u64::MAX, 0.0), ErrorCode::InvalidArgument);
    assert_eq!(code(&[1.0, 2.0], 0, f64::INFINITY), ErrorCode::InvalidArgument);
    assert_eq!(stream.recent(1.0).unwrap().unwrap().epoch.data(), [1.0, 2.0]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_sequence_of_calls_panics(
        calls in prop::collection::vec(
            (0..300_usize, prop_oneof![0..3000_u64, any::<u64>(), Just((1 << 53) - 700)], prop_oneof![0.0..9e3, any::<f64>()], 0.0..1.2),
            0..30,
        ),
    ) {
        let mut options = options(1);
        options.buffer_seconds = Some(1.0);
        let mut stream = EegStream::new(&options)?;
        for (samples, first, time, seconds) in calls {
            let _ = stream.push(&vec![1.0; samples], first, time);
            for cut in [stream.epoch(time - 500.0, seconds), stream.epoch_at_sample(first as f64, seconds)] {
                if let Ok(Some(cut)) = cut {
                    prop_assert!(cut.epoch.data().iter().all(|value| (value - 1.0).abs() < 1e-9));
                }
            }
            stream.quality()?;
        }
    }
}
