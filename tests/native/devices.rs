//! The serial parsers, on bytes that are split, damaged, late or lost.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ssvep_wasm::ErrorCode;
use ssvep_wasm::devices::{Device, DeviceOptions, DeviceParser, Pins};

const CYTON_MICROVOLTS: f64 = 0.022_351_744_5;

type Samples = Vec<(u64, Vec<f64>)>;

pub fn options(device: Device) -> DeviceOptions {
    let mut options = DeviceOptions::new(device);
    if device == Device::Text {
        (options.sample_rate, options.channels) = (Some(250.0), Some(2));
    }
    options
}

fn parse<B: AsRef<[u8]>>(
    options: &DeviceOptions,
    reads: impl IntoIterator<Item = (B, f64)>,
) -> Samples {
    let mut parser = DeviceParser::new(options).unwrap();
    let width = parser.layout().channels.len();
    let mut samples = Vec::new();
    for (bytes, time) in reads {
        for chunk in parser.push(bytes.as_ref(), time).unwrap() {
            samples.extend((chunk.first_sample..).zip(chunk.data.chunks(width).map(Vec::from)));
        }
    }
    samples
}

fn parse_at_once(device: Device, bytes: impl AsRef<[u8]>) -> Samples {
    parse(&options(device), [(bytes, 0.0)])
}

/// Channel 1 holds the packet's number, and the others are full of header and footer bytes.
pub fn cyton_packet(number: u64) -> Vec<u8> {
    let mut packet = vec![0xA0, number as u8];
    packet.extend(&number.to_be_bytes()[5..]);
    packet.extend([0xA0, 0x07, 0xC0].repeat(7));
    packet.extend([0, 1, 0, 0, 3, 255, 0xC0]);
    packet
}

pub fn unicorn_packet(number: u64) -> Vec<u8> {
    let mut packet = vec![0xC0, 0x00, 0x0F];
    packet.extend([0x0D, 0x0A, 0xC0, 0x00].repeat(9));
    packet.extend((number as u32).to_le_bytes());
    packet.extend(b"\r\n");
    packet
}

fn numbers(samples: &Samples) -> Vec<u64> {
    samples.iter().map(|(number, _)| *number).collect()
}

fn count(microvolts: f64) -> u64 {
    (microvolts / CYTON_MICROVOLTS).round() as u64
}

/// Every packet must come out, under the number that it carries in channel 1.
#[track_caller]
fn assert_numbered(packets: impl Iterator<Item = u64> + Clone, arrival: impl Fn(f64) -> f64) {
    let reads = packets.clone().map(|number| (cyton_packet(number), arrival(number as f64 * 4.0)));
    let samples = parse(&options(Device::Cyton), reads);
    assert_eq!(numbers(&samples), packets.collect::<Vec<_>>());
    assert!(samples.iter().all(|(number, values)| count(values[0]) == *number));
}

#[test]
fn cyton_rails_and_pins_have_their_documented_values() {
    let mut bytes = [cyton_packet(0), cyton_packet(1)].concat();
    bytes[2..8].copy_from_slice(&[0x7F, 0xFF, 0xFF, 0x80, 0x00, 0x00]);
    let first = |pins| {
        let mut options = options(Device::Cyton);
        options.pins = Some(pins);
        parse(&options, [(&bytes, 0.0)]).remove(0).1
    };
    let analog = first(Pins::Analog);
    assert!((analog[0] - 187_500.0).abs() < 0.005 && (analog[1] + 187_500.02).abs() < 0.005);
    assert_eq!(analog[8..], [1.0, 0.0, 1023.0]);
    assert_eq!(first(Pins::Digital)[8..], [0.0, 1.0, 0.0, 0.0, 255.0]);
}

#[test]
fn cyton_losses_are_counted_beyond_the_counters_reach() {
    for lost in [1, 100, 254, 256, 300, 512, 2600] {
        for rate in [0.99, 1.0, 1.01] {
            assert_numbered((0..700).chain(700 + lost..1200 + lost), |time| time * rate);
        }
    }
}

#[test]
fn a_stall_is_not_taken_for_a_loss() {
    let burst = |time: f64| if (1000.0..4000.0).contains(&time) { 4000.0 } else { time };
    assert_numbered(0..1500, burst);
    // The backlog drains no faster than the serial line allows.
    assert_numbered(
        0..2500,
        |time| if time < 1000.0 { time } else { time.max(1800.0 + 0.7 * time) },
    );
    // The port's buffer overflowed during the stall.
    assert_numbered((0..300).chain(1000..1500), burst);
}

#[test]
fn a_damaged_counter_costs_only_its_own_packet() {
    for counter in (0..=255).filter(|&counter| counter != 5) {
        let mut bytes: Vec<u8> = (0..12).flat_map(cyton_packet).collect();
        bytes[5 * 33 + 1] = counter;
        assert_eq!(
            numbers(&parse_at_once(Device::Cyton, bytes)),
            [0, 1, 2, 3, 4, 6, 7, 8, 9, 10, 11]
        );
    }
}

#[test]
fn daisy_halves_are_joined_only_with_their_neighbours() {
    let bytes: Vec<u8> = (0..5).chain(7..12).flat_map(cyton_packet).collect();
    let samples = parse_at_once(Device::CytonDaisy, bytes);
    let halves: Vec<_> = samples.iter().map(|(at, v)| (*at, count(v[0]), count(v[8]))).collect();
    assert_eq!(halves, [(1, 3, 2), (4, 9, 8), (5, 11, 10)]);
}

#[test]
fn unicorn_losses_and_restarts_show_in_the_numbers() {
    let sent = [1, 2, 3, 1000, 1001, 1, 2];
    let bytes: Vec<u8> =
        [0; 3].into_iter().chain(sent.into_iter().flat_map(unicorn_packet)).collect();
    assert_eq!(numbers(&parse_at_once(Device::Unicorn, bytes)), sent);
}

#[test]
fn text_is_read_however_a_sketch_prints_it() {
    for line in [
        "512,-3.25\r\n",
        "512\t-3.25\n",
        "  512   -3.250 \r",
        "+512, -325e-2,\n",
        "5.12E2;-3.25\n\n",
        "A0:512,A1:-3.25\n",
        "left: 512 right=-3.25\n",
    ] {
        let text = format!("12,7\nADS1115 ready, 2 channels\n{line}{line}");
        let sample = vec![512.0, -3.25];
        assert_eq!(
            parse_at_once(Device::Text, text),
            [(0, sample.clone()), (1, sample)],
            "{line:?}"
        );
    }
}

#[test]
fn a_damaged_line_is_a_lost_sample_and_a_remark_is_not() {
    let text = b"\n1,2\nlead off\n3,4\n5,nan\n7\n1,2.3.4\n1,1e999\n9,\xFF0\n5,6\n";
    assert_eq!(numbers(&parse_at_once(Device::Text, text)), [0, 1, 7]);
}

#[test]
fn lines_that_never_fit_are_quoted_in_a_refusal() {
    let mut parser = DeviceParser::new(&options(Device::Text)).unwrap();
    let error = parser.push(&b"1,2,3\n".repeat(100), 0.0).unwrap_err();
    assert_eq!(error.code(), ErrorCode::UnreadableDevice);
    assert!(error.to_string().contains("\"1,2,3\" where 2 numbers"), "{error}");
}

#[test]
fn bytes_are_not_joined_across_an_interruption() {
    let mut parser = DeviceParser::new(&options(Device::Text)).unwrap();
    parser.push(b"\n1,2\n3,4", 0.0).unwrap();
    parser.interrupt();
    let chunks = parser.push(b"6\n7,8\n", 0.0).unwrap();
    assert_eq!((chunks[0].first_sample, &chunks[0].data[..]), (2, &[7.0, 8.0][..]));
}

fn any_device() -> impl Strategy<Value = (Device, Vec<u8>)> {
    let capture = |packet: fn(u64) -> Vec<u8>| (0..80).flat_map(packet).collect::<Vec<u8>>();
    prop::sample::select(vec![
        (Device::Cyton, capture(cyton_packet)),
        (Device::CytonDaisy, capture(cyton_packet)),
        (Device::Unicorn, capture(unicorn_packet)),
        (Device::Text, capture(|number| format!("{number},-{number}.5\r\n").into())),
    ])
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn damage_heals_and_splitting_changes_nothing(
        (device, clean) in any_device(),
        damage in prop::collection::vec((0..400_usize, 0..40_usize, prop::collection::vec(any::<u8>(), 0..40)), 0..4),
        size in 1..70_usize,
    ) {
        let mut bytes = clean.clone();
        for (at, removed, inserted) in damage {
            bytes.splice(at..at + removed, inserted);
        }
        let split = parse(&options(device), bytes.chunks(size).map(|bytes| (bytes, 0.0)));
        prop_assert_eq!(&split, &parse_at_once(device, &bytes));

        let tail = |samples: Samples| samples.into_iter().rev().take(10).map(|(_, values)| values).collect::<Vec<_>>();
        prop_assert_eq!(tail(split), tail(parse_at_once(device, clean)));
    }

    #[test]
    fn no_bytes_or_times_panic(
        (device, clean) in any_device(),
        reads in prop::collection::vec((0..700_usize, prop::collection::vec(any::<u8>(), 0..200), any::<f64>()), 0..20),
    ) {
        let mut parser = DeviceParser::new(&options(device))?;
        for (at, noise, time) in reads {
            let _ = parser.push(&[&clean[at..], &noise].concat(), time);
        }
    }
}
