//! The Bluetooth parsers, on notifications that are reordered, lost, late, repeated or damaged.

use std::{env, fs, path::Path};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ssvep_wasm::ErrorCode;
use ssvep_wasm::devices::{Headset, HeadsetParser};

const MUSE_MICROVOLTS: f64 = 0.488_281_25;
const ATHENA_MICROVOLTS: f64 = 1450.0 / 16383.0;
const GANGLION_MICROVOLTS: f64 = 0.001_869_949_9;

/// A characteristic, its bytes, and when they arrived.
type Notification = (usize, Vec<u8>, f64);
type Samples = Vec<(u64, Vec<f64>)>;

fn parse(headset: Headset, notifications: impl IntoIterator<Item = Notification>) -> Samples {
    let mut parser = HeadsetParser::new(headset);
    let mut samples = Vec::new();
    for (characteristic, bytes, time) in notifications {
        for chunk in parser.push(characteristic, &bytes, time).unwrap() {
            let rows = chunk.data.chunks(parser.layout().unwrap().channels.len());
            samples.extend((chunk.first_sample..).zip(rows.map(Vec::from)));
        }
    }
    samples
}

fn numbers(samples: &Samples) -> Vec<u64> {
    samples.iter().map(|(number, _)| *number).collect()
}

fn counts(values: &[f64], microvolts_per_count: f64) -> Vec<i64> {
    values.iter().map(|value| (value / microvolts_per_count).round() as i64).collect()
}

fn hex(text: &str) -> Vec<u8> {
    let digits = text.replace(' ', "");
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
        .collect()
}

/// Most significant bit first.
fn pack(fields: impl IntoIterator<Item = i64>, width: usize) -> Vec<u8> {
    let bits = |field: i64| (0..width).rev().map(move |bit| (field >> bit & 1) as u8);
    let bits: Vec<u8> = fields.into_iter().flat_map(bits).collect();
    bits.chunks(8).map(|byte| byte.iter().fold(0, |byte, bit| byte << 1 | bit)).collect()
}

/// What every made-up headset measures, in counts: different for each sample and channel.
fn signal(sample: u64, channel: usize) -> i64 {
    (sample as i64 * 7 + channel as i64 * 400) % 2000 - 1000
}

#[track_caller]
fn assert_signal(
    samples: &Samples,
    channels: usize,
    scale: f64,
    expected: impl Iterator<Item = u64>,
) {
    assert_eq!(numbers(samples), expected.collect::<Vec<_>>());
    for (number, values) in samples {
        let truth: Vec<_> = (0..channels).map(|channel| signal(*number, channel)).collect();
        assert_eq!(counts(values, scale), truth, "sample {number}");
    }
}

/// The counter starts near its wrap.
fn muse_packet(group: u64, channel: usize) -> Notification {
    let codes = (12 * group..12 * group + 12).map(|sample| signal(sample, channel) + 2048);
    let counter = (group + 65_530) as u16;
    (channel, [counter.to_be_bytes().into(), pack(codes, 12)].concat(), group as f64 * 46.875)
}

pub fn muse(groups: impl Iterator<Item = u64>) -> impl Iterator<Item = Notification> {
    groups.flat_map(|group| [4, 3, 2, 0, 1].map(|channel| muse_packet(group, channel)))
}

#[test]
fn a_muse_packet_gives_its_known_microvolts() {
    let packet = hex("01 02 80 08 01 7f f0 00 ff f9 00 70 01 23 ab c8 00 80 a7 f6");
    let samples = parse(Headset::Muse, (0..5).map(|channel| (channel, packet.clone(), 0.0)));
    let expected =
        [0., 0.488, -0.488, -1000., 999.512, 125., -125., -857.91, 341.797, 0., 4.883, -4.883];
    assert_eq!(samples.len(), 12);
    for ((_, values), expected) in samples.iter().zip(expected) {
        assert!(values.iter().all(|value| (value - expected).abs() < 1e-3), "{values:?}");
    }
}

#[test]
fn muse_channels_are_joined_by_their_counter() {
    // AUX runs three packets behind, one channel misses packet 9, and all miss 20 to 299.
    let sent = (0..20).chain(300..320).flat_map(|group: u64| {
        let others = (0..4).filter(move |&channel| (group, channel) != (9, 2));
        others.map(move |channel| (group, channel)).chain([(group.wrapping_sub(3), 4)])
    });
    let sent = sent.filter(|&(group, _)| group < 320).map(|(group, at)| muse_packet(group, at));
    let whole = (0..9 * 12).chain(10 * 12..17 * 12).chain(300 * 12..317 * 12);
    assert_signal(&parse(Headset::Muse, sent), 5, MUSE_MICROVOLTS, whole);
}

#[test]
fn a_muse_with_a_silent_aux_has_four_channels_and_loses_nothing() {
    let sent = muse(0..40).filter(|&(channel, _, time)| channel < 4 || time > 1500.0);
    assert_signal(&parse(Headset::Muse, sent), 4, MUSE_MICROVOLTS, 0..480);
}

#[test]
fn a_muse_counter_that_repeats_is_ignored_and_one_that_goes_back_restarts() {
    let samples = parse(Headset::Muse, muse([50, 51, 51, 52, 0, 1].into_iter()));
    assert_eq!(numbers(&samples), (0..36).chain(0..24).collect::<Vec<_>>());
}

/// Four blocks of EEG, with blocks of motion and battery among them.
pub fn athena_packet(packet: u64, channels: usize) -> Notification {
    let mut bytes = [&[0][..], &((packet + 65_500) as u16).to_le_bytes(), &[9; 6]].concat();
    let per_block = 16 / channels as u64;
    for block in 4 * packet..4 * packet + 4 {
        let samples = per_block * block..per_block * (block + 1);
        let codes =
            samples.flat_map(|sample| (0..channels).map(move |at| signal(sample, at) + 8192));
        bytes.extend([if channels == 4 { 0x11 } else { 0x12 }, (block + 200) as u8, 0, 0, 0]);
        let backwards: Vec<_> = codes.collect::<Vec<_>>().into_iter().rev().collect();
        bytes.extend(pack(backwards, 14).into_iter().rev());
        match block % 4 {
            0 => bytes.extend([&[0x88][..], &[0x11; 24]].concat()),
            1 => bytes.extend([&[0x47][..], &[0x12; 40]].concat()),
            _ => {}
        }
    }
    bytes[0] = bytes.len() as u8;
    (0, bytes, (packet * 4 * per_block) as f64 * 1000.0 / 256.0)
}

#[test]
fn an_athena_block_gives_its_known_counts() {
    let packet = hex("2a 0000 000000000000 11 00 543801 \
         00 20 00 f8 ff fd 7f 92 9f e3 e7 01 72 80 69 61 5a a8 ed 71 7b 4c de 99 17 1e 86 87");
    let samples = parse(Headset::MuseAthena, [(0, packet, 0.0)]);
    let found: Vec<_> =
        samples.iter().map(|(_, values)| counts(values, ATHENA_MICROVOLTS)).collect();
    let expected =
        [[0, 0, -1, -1], [-110, -114, 30, 28], [361, 361, -294, -292], [-436, -409, 481, 481]];
    assert_eq!(found, expected);
}

#[test]
fn athena_losses_are_counted_beyond_a_turn_of_its_counter() {
    for (channels, lost) in [(4, 1), (8, 3), (4, 64), (8, 64), (8, 200)] {
        let packets = (0..50).chain(50 + lost..100 + lost);
        let per_packet = 64 / channels as u64;
        let expected = packets.clone().flat_map(|at| at * per_packet..(at + 1) * per_packet);
        let samples = parse(Headset::MuseAthena, packets.map(|at| athena_packet(at, channels)));
        assert_signal(&samples, channels, ATHENA_MICROVOLTS, expected);
    }
}

#[test]
fn an_athena_that_stalls_repeats_or_bundles_packets_loses_nothing() {
    let bundle = |pair: u64| {
        let ((_, first, _), (_, second, time)) =
            (athena_packet(2 * pair, 8), athena_packet(2 * pair + 1, 8));
        let time = if pair < 20 { time } else { time.max(6000.0) };
        (0, [&first[..], &first, &second].concat(), time)
    };
    assert_signal(&parse(Headset::MuseAthena, (0..100).map(bundle)), 8, ATHENA_MICROVOLTS, 0..1600);
}

#[test]
fn a_cut_packet_or_an_unknown_tag_costs_an_athena_only_the_blocks_after_it() {
    let mut sent: Vec<_> = (0..4).map(|packet| athena_packet(packet, 4)).collect();
    sent[1].1.truncate(120);
    sent[2].1[42] = 0x77;
    let expected = (0..24).chain(32..36).chain(48..64);
    assert_signal(&parse(Headset::MuseAthena, sent), 4, ATHENA_MICROVOLTS, expected);
}

#[test]
fn packets_that_never_hold_eeg_are_refused_by_their_size() {
    let mut parser = HeadsetParser::new(Headset::MuseAthena);
    let push = |packet| parser.push(0, &athena_packet(packet, 4).1[..20], 0.0).err();
    let error = (0..2000).find_map(push).unwrap();
    assert_eq!(error.code(), ErrorCode::UnreadableDevice);
    assert!(error.to_string().contains("20 bytes"), "{error}");
}

#[test]
#[ignore = "it needs the real recordings, in the folder that SSVEP_DATA names"]
fn a_real_athena_capture_is_read_whole() {
    let data = env::var_os("SSVEP_DATA").expect("SSVEP_DATA");
    let capture = fs::read_to_string(Path::new(&data).join("formats/muse-athena-p21.txt")).unwrap();
    let notification = |line: &str| {
        let clock = line[11..26].split(':').map(|part| part.parse::<f64>().unwrap());
        let seconds = clock.fold(0.0, |total, part| 60.0 * total + part);
        (0, hex(line.rsplit('\t').next().unwrap()), 1000.0 * seconds)
    };
    let sent: Vec<_> = capture.lines().map(notification).collect();
    let whole = parse(Headset::MuseAthena, sent.clone());
    assert_eq!(numbers(&whole), (0..15_532).collect::<Vec<_>>());

    // Fourteen seconds go missing, which is more than three turns of the counter.
    let holed = parse(Headset::MuseAthena, [&sent[..300], &sent[500..]].concat());
    assert!(whole.len() - holed.len() > 3 * 1024);
    assert!(holed.iter().all(|sample| *sample == whole[sample.0 as usize]));
}

/// A field whose lowest bit repeats its sign, so even values of 0 or more and odd ones below it.
fn ganglion_fields(id: u64, fields: impl Iterator<Item = i64>, width: usize) -> Vec<u8> {
    let mut packet = [vec![id as u8], pack(fields, width)].concat();
    packet.resize(20, 0x55);
    packet
}

/// Counts that both firmwares carry exactly: even steps up on channels 1 and 3, and odd steps down.
fn ramp(sample: u64, channel: usize) -> i64 {
    [2, -3, 4, -1][channel] * sample as i64
}

pub fn ganglion_2(packet: u64, width: usize) -> Notification {
    let (start, place) = (packet / 101 * 201, packet % 101);
    let bytes = if place == 0 {
        [vec![0], pack((0..4).map(|at| -ramp(start, at)), 24), b"ABCDEFG".into()].concat()
    } else {
        let id = if width == 19 { 100 + place } else { place };
        ganglion_fields(id, (0..8).map(|at| ramp(1, at % 4)), width)
    };
    (0, bytes, (start + 2 * place) as f64 * 5.0)
}

pub fn ganglion_3(packet: u64) -> Notification {
    let first = packet / 100 * 201 + packet % 100 * 2;
    let field = |at: usize| 2 * ramp(first + at as u64 / 4, at % 4) - (at % 2) as i64;
    (0, ganglion_fields(100 + packet % 100, (0..8).map(field), 19), first as f64 * 5.0)
}

#[test]
fn ganglion_packets_give_their_known_counts() {
    let read = |packets: [&str; 2]| -> Vec<_> {
        let samples = parse(Headset::Ganglion, packets.map(|packet| (0, hex(packet), 0.0)));
        samples.iter().map(|(_, values)| counts(values, GANGLION_MICROVOLTS)).collect()
    };
    let two = read([
        "00 00 27 10 ff d8 f0 00 00 00 07 a1 20 41 42 43 44 45 46 47",
        "65 ff b0 20 0a 03 ff e0 80 3e 8f fd 33 fe 66 40 05 27 fe 0d",
    ]);
    let expected =
        [[10000, -10000, 0, 500_000], [10639, -10640, 63, 499_000], [10998, -9001, -101, 499_499]];
    assert_eq!(two, expected);
    let three = read([
        "c6 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00",
        "64 00 27 1f fb 1c 00 00 03 d0 80 02 99 ff ac c0 00 10 3c e8",
    ]);
    let fields = [[312, -313, 0, 15624], [332, -333, 2, 15592]];
    assert_eq!(three, fields.map(|sample| sample.map(|field| 32 * field)));
}

#[test]
fn firmware_2_gives_no_sample_that_a_loss_has_put_off() {
    for width in [18, 19] {
        let sent = (0..404).filter(|packet| ![130, 202].contains(packet));
        let samples = parse(Headset::Ganglion, sent.map(|packet| ganglion_2(packet, width)));
        assert_eq!(numbers(&samples), (0..258).chain(603..804).collect::<Vec<_>>());
        for (number, values) in &samples {
            assert_eq!(
                counts(values, GANGLION_MICROVOLTS),
                [0, 1, 2, 3].map(|at| -ramp(*number, at))
            );
        }
    }
}

#[test]
fn firmware_3_keeps_its_rate_through_wraps_losses_and_text() {
    let misnumbered = (99..199).map(|id| (0, ganglion_fields(id, [0; 8].into_iter(), 19), -10.0));
    let text = (0, [&[207][..], &[b'x'; 19]].concat(), 0.0);
    // One packet is repeated, one is lost, and then two whole cycles are.
    let packets = (0..=120).chain(120..250).chain(251..330).chain(530..700).map(ganglion_3);
    let samples = parse(Headset::Ganglion, misnumbered.chain([text]).chain(packets));
    assert_eq!(numbers(&samples), (0..502).chain(504..663).chain(1065..1406).collect::<Vec<_>>());
    for (number, values) in &samples {
        let expected = [0, 1, 2, 3].map(|at| 32 * (2 * ramp(*number, at) - at as i64 % 2));
        assert_eq!(counts(values, GANGLION_MICROVOLTS), expected, "sample {number}");
    }
}

#[test]
fn a_ganglion_that_stalls_and_comes_in_bursts_loses_nothing() {
    let late = |(_, bytes, time): Notification| {
        let burst = (time / 90.0).ceil() * 90.0;
        (0, bytes, if burst < 2000.0 { burst } else { burst.max(3500.0) })
    };
    let samples = parse(Headset::Ganglion, (0..606).map(|packet| late(ganglion_2(packet, 19))));
    assert_eq!(numbers(&samples), (0..1206).collect::<Vec<_>>());
}

fn any_headset() -> impl Strategy<Value = (Headset, Vec<Notification>)> {
    prop::sample::select(vec![
        (Headset::Muse, muse(0..120).collect()),
        (Headset::MuseAthena, (0..300).map(|packet| athena_packet(packet, 8)).collect()),
        (Headset::Ganglion, (0..600).map(|packet| ganglion_2(packet, 19)).collect()),
        (Headset::Ganglion, (0..600).map(ganglion_3).collect()),
    ])
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn damage_heals(
        (headset, clean) in any_headset(),
        damage in prop::collection::vec((110..190_usize, 0..5, prop_oneof![0..3_usize, 0..250_usize], any::<u8>()), 1..12),
    ) {
        let mut sent = clean.clone();
        for (which, kind, at, byte) in damage {
            let (characteristic, bytes, _) = &mut sent[which];
            match kind {
                0 => bytes.truncate(at),
                1 => bytes.insert(at.min(bytes.len()), byte),
                2 => *characteristic = at,
                _ => bytes.iter_mut().skip(at).take(1).for_each(|old| *old = byte),
            }
        }
        let (found, expected) = (parse(headset, sent), parse(headset, clean));
        prop_assert!(found.iter().flat_map(|(_, values)| values).all(|value| value.is_finite()));
        let last = |samples: &Samples| samples.iter().rev().take(200).map(|(_, values)| values.clone()).collect::<Vec<_>>();
        prop_assert_eq!(last(&found), last(&expected));
    }

    #[test]
    fn noise_gives_only_whole_finite_samples(
        (headset, clean) in any_headset(),
        noise in prop::collection::vec((0..6_usize, prop::collection::vec(any::<u8>(), 20), prop::num::f64::NORMAL), 0..300),
    ) {
        let samples = parse(headset, clean.into_iter().take(150).chain(noise));
        let width = samples[0].1.len();
        prop_assert!(samples.iter().all(|(_, values)| values.len() == width && values.iter().all(|value| value.is_finite())));
    }
}
