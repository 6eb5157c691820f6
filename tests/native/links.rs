//! `EegStream` on real links and on links like them: its onsets, and what it says about them.

#[path = "../../benches/onset_scatter/recorded.rs"]
mod recorded;

use std::env;
use std::path::Path;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use ssvep_wasm::ErrorCode;
use ssvep_wasm::stream::{EegStream, StreamOptions};

use self::recorded::{Arrivals, Replay};

fn replay(name: &str) -> Replay {
    Arrivals::read(Path::new(&env::var_os("SSVEP_DATA").expect("SSVEP_DATA")), name).replay()
}

/// Two minutes of chunks of `size` samples. `delay` is given the time at which each was complete.
fn chunks(size: u64, rate: f64, mut delay: impl FnMut(f64) -> f64) -> Arrivals {
    let mut time = 0.0_f64;
    let arrival = |chunk: u64| {
        let complete = (chunk * size) as f64 * 1000.0 / rate;
        time = time.max(complete + delay(complete));
        (chunk * size, time)
    };
    let chunks = (1..120 * rate as u64 / size).map(arrival).collect();
    Arrivals { sample_rate: 250.0, chunks }
}

fn stream_after(arrivals: &Arrivals) -> EegStream {
    let mut stream = EegStream::new(&StreamOptions::new(arrivals.sample_rate, 1)).unwrap();
    arrivals.push_into(&mut stream, |_| ());
    stream
}

/// A backlog that a sender works off at its own pace, and that is refilled every `cycle` ms. One
/// time in ten it runs dry. `pause` is how long the device stops after a minute.
fn queue(size: u64, cycle: f64, pause: f64, seed: u64) -> Arrivals {
    let mut random = Pcg32::seed_from_u64(seed);
    let (mut refilled, mut due) = (0.0, cycle);
    chunks(size, 250.2, |time| {
        if time > due {
            refilled = due;
            due += cycle * if random.random_bool(0.1) { 2.0 } else { 1.0 };
        }
        let paused = if time > 60_000.0 { pause } else { 0.0 };
        400.0 - 0.18 * (time - refilled) + random.random_range(0.0..12.0) + paused
    })
}

#[test]
#[ignore = "it needs the real recordings, in the folder that SSVEP_DATA names"]
fn onsets_hold_on_recorded_links() {
    // The line under the arrivals alone gives 28, 69, 2.5 and 4.3.
    let limits = [("queued-1", 2.0), ("queued-2", 15.0), ("steady-1", 2.55), ("athena", 2.0)];
    for (name, limit) in limits {
        let Replay { scatter, refused, uncertainty, .. } = replay(name);
        assert!(scatter <= limit && refused == 0, "{name}: {scatter} ms, {refused} refused");
        assert!((0.4..3.0).contains(&(uncertainty / scatter)), "{name}: claims {uncertainty} ms");
    }
}

#[test]
#[ignore = "it needs the real recordings, in the folder that SSVEP_DATA names"]
fn only_the_recorded_link_that_is_too_poor_is_called_so() {
    for (name, share) in [("queued-1", 0.0..0.01), ("athena", 0.0..0.01), ("queued-2", 0.5..1.0)] {
        let Replay { warned, .. } = replay(name);
        assert!(share.contains(&warned), "{name}: {warned}");
    }
}

#[test]
fn any_queue_is_found_out_and_placed_by_its_mean() {
    for (seed, (size, cycle)) in (0..).zip([(10, 480.0), (5, 300.0), (8, 700.0), (20, 500.0)]) {
        let arrivals = queue(size, cycle, 0.0, seed);
        let Replay { scatter, refused, .. } = arrivals.replay();
        assert!(scatter < 2.0 && refused == 0, "{size}, {cycle}: {scatter} ms, {refused} refused");
        assert!(stream_after(&arrivals).timing().scattered);
    }
}

#[test]
fn a_pause_behind_a_queue_starts_the_clock_afresh() {
    let placed = |pause| stream_after(&queue(10, 480.0, pause, 0)).time_of(29_000.0).unwrap();
    assert!((placed(700.0) - placed(0.0) - 700.0).abs() < 3.0);
    assert!(queue(10, 480.0, 700.0, 0).replay().uncertainty < 4.0, "a pause is no scatter");
}

#[test]
fn a_long_tail_of_delays_is_still_placed_by_its_floor() {
    for (size, mean) in [(4, 30.0), (25, 10.0), (50, 20.0)] {
        let mut random = Pcg32::seed_from_u64(size);
        let arrivals = chunks(size, 250.2, |_| -mean * (1.0 - random.random::<f64>()).ln());
        assert!(!stream_after(&arrivals).timing().scattered, "{size}, {mean}");
        assert!(arrivals.replay().scatter < 1.0, "{size}, {mean}");
    }
}

#[test]
fn a_delay_that_wanders_is_owned_up_to() {
    let steady = stream_after(&chunks(4, 250.2, |_| 0.0)).timing();
    assert!(steady.uncertainty.unwrap() < 0.1 && !steady.uncertain_onsets);
    let wandering = chunks(4, 250.2, |time| 15.0 * (time / 4000.0).sin()).replay();
    assert!(wandering.scatter > 4.0 && wandering.warned > 0.8, "{wandering:?}");
}

#[test]
fn long_lumps_are_noticed_and_a_stall_is_not() {
    let lumpy = stream_after(&chunks(120, 250.0, |_| 0.0)).timing();
    assert_eq!((lumpy.lump, lumpy.long_lumps, lumpy.uncertain_onsets), (480.0, true, false));
    let stalled = chunks(4, 250.0, |time| if time == 116_000.0 { 900.0 } else { 0.0 });
    assert_eq!(stream_after(&stalled).timing().lump, 16.0);
}

#[test]
fn a_rate_far_from_the_stated_one_is_refused_with_both() {
    for (size, rate) in [(4, 125.0), (60, 200.0), (10, 1000.0)] {
        let error = stream_after(&chunks(size, rate, |_| 0.0)).epoch(118_000.0, 1.0).unwrap_err();
        assert_eq!(error.code(), ErrorCode::WrongRate);
        assert!(
            error.to_string().contains(&format!("250 Hz, but its samples arrive at {rate} Hz"))
        );
    }
}

#[test]
fn stalls_and_a_rate_that_can_be_followed_are_no_wrong_rate() {
    let stalling = chunks(4, 250.0, |time| if time % 4000.0 == 0.0 { 2500.0 } else { 0.0 });
    for arrivals in [stalling, chunks(4, 225.0, |_| 0.0), queue(10, 480.0, 5000.0, 0)] {
        let mut stream = EegStream::new(&StreamOptions::new(250.0, 1)).unwrap();
        arrivals.push_into(&mut stream, |stream| stream.check_rate().unwrap());
    }
}
