//! Damaged files, packets and saved models must give a result or a refusal, and never a panic.
//!
//! `SSVEP_MUTATIONS` sets the rounds for each original. Every input follows from its original and
//! its round alone, so a failure can be repeated.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use crc::{CRC_32_ISO_HDLC, Crc};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use ssvep_wasm::devices::{Device, DeviceOptions, DeviceParser, Headset, HeadsetParser};
use ssvep_wasm::recording::{NamedFile, open_files};
use ssvep_wasm::{Epoch, Method, Model, Policy, Selector};

use crate::decoders::Scene;
use crate::recording::support::{fixture, hints};
use crate::{devices, headsets, recording};

/// What parsers trip over, separated by bars.
const TROUBLE: &[u8] =
    b"\xff\xff\xff\xff|\xff\xff\xff\x7f|\x7f\xff\xff\xff|\0\0\0\0|\0\0\xf8\x7f|\x01\0\0\0|\
    99999999|-1|0|1e999|nan|\n|,|;|:|\"|\xc3\xa9|<|[|=";

fn mutate(original: &[u8], random: &mut Pcg64) -> Vec<u8> {
    let troubles: Vec<_> = TROUBLE.split(|&byte| byte == b'|').collect();
    let mut bytes = original.to_vec();
    for _ in 0..random.random_range(1..=4) {
        // Headers are at the start, and matter most.
        let end = if random.random() { bytes.len() } else { bytes.len().min(1024) };
        let mut at = random.random_range(0..=end);
        if random.random() {
            // So do sizes and tags, which are small numbers.
            at += bytes[at..].iter().position(|byte| (1..48).contains(byte)).unwrap_or(0);
        }
        let (trouble, byte) = (troubles[random.random_range(0..troubles.len())], [random.random()]);
        let (removed, added): (usize, &[u8]) = match random.random_range(0..12) {
            0..2 => (1, &byte),
            2..4 => (1, &[byte[0] % 4]),
            4..9 => (trouble.len(), trouble),
            9 => (0, trouble),
            10 => (random.random_range(1..40), &[]),
            _ => (bytes.len(), &[]),
        };
        bytes.splice(at..bytes.len().min(at + removed), added.iter().copied());
    }
    bytes
}

/// Gives `attempt` many mutations of `original`, each with its round, and lists those that panic.
fn panics(name: &str, original: &[u8], attempt: impl Fn(Vec<u8>, u64)) -> Vec<String> {
    let rounds = std::env::var("SSVEP_MUTATIONS").map_or(100, |rounds| rounds.parse().unwrap());
    println!("{rounds} mutations of {name}");
    let panics = (0..rounds).filter(|&round| {
        let input =
            mutate(original, &mut Pcg64::seed_from_u64(round << 32 | original.len() as u64));
        catch_unwind(AssertUnwindSafe(|| attempt(input, round))).is_err()
    });
    panics.map(|round| format!("{name}, round {round}")).collect()
}

#[test]
fn files() {
    let stored = "annotated.edf,status.bdf,version-1.gdf,version-2.gdf,two-clocks.xdf,two-clocks.xdfz,\
        rows.npy,packed.npz,plain.mat,struct.mat,clock-row.mat,event-lists.mat,time-vector.mat,\
        struct-v73.mat,hdf5.set beside.fdt,inside.set,epochs.set,beside.set beside.fdt,single_raw.fif,short_raw.fif,\
        integers.vhdr integers.vmrk integers.eeg,floats.vmrk floats.vhdr floats.eeg,\
        vectorized.vhdr floats.vmrk vectorized.dat,text.dat text.vhdr floats.vmrk,\
        plain-eve.fif single_raw.fif,plain-annot.fif plain_raw.fif,plain.eve plain_raw.fif,\
        single_raw.fif plain-eve.fif.gz,inserted_raw.fif,fieldtrip.mat,fieldtrip-uneven.mat";
    let sets =
        stored.split(',').map(|set| set.split(' ').map(|name| (name, fixture(name))).collect());
    let sets = sets.chain(recording::written_sets());
    let hints = [
        "",
        "sampleRate: 250",
        "frequencies: [9, 10]",
        "sampleRate: 250, labels: [0, 1, 1, 0], frequencies: [9, 10]",
    ]
    .map(hints);
    let failures = sets.flat_map(|set: Vec<_>| {
        panics(set[0].0, &set[0].1, |input, round| {
            let mut files: Vec<_> =
                set.iter().map(|(name, bytes)| NamedFile { name, bytes }).collect();
            files[0].bytes = &input;
            let _ = open_files(&files, &hints[round as usize % hints.len()]);
        })
    });
    assert_eq!(failures.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn packets() {
    let streams: [(Device, Vec<u8>); 4] = [
        (Device::Cyton, (0..20).flat_map(devices::cyton_packet).collect()),
        (Device::CytonDaisy, (0..20).flat_map(devices::cyton_packet).collect()),
        (Device::Unicorn, (0..20).flat_map(devices::unicorn_packet).collect()),
        (Device::Text, "a:1.5, b:-2\r\n".repeat(30).into()),
    ];
    let failures = streams.iter().flat_map(|(device, stream)| {
        let options: DeviceOptions = devices::options(*device);
        panics(&format!("{device:?}"), stream, move |input, round| {
            let mut parser = DeviceParser::new(&options).unwrap();
            for (read, bytes) in input.chunks(1 + round as usize % 100).enumerate() {
                let _ = parser.push(bytes, read as f64 * (round % 7) as f64 * 50.0);
            }
        })
    });
    assert_eq!(failures.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn notifications() {
    let sent: [(Headset, Vec<_>); 4] = [
        (Headset::Muse, headsets::muse(0..8).collect()),
        (Headset::MuseAthena, (0..6).map(|packet| headsets::athena_packet(packet, 4)).collect()),
        (Headset::Ganglion, (0..20).map(|packet| headsets::ganglion_2(packet, 19)).collect()),
        (Headset::Ganglion, (0..20).map(headsets::ganglion_3).collect()),
    ];
    let failures = sent.iter().flat_map(|(headset, sent)| {
        let joined: Vec<u8> = sent.iter().flat_map(|(_, bytes, _)| bytes.clone()).collect();
        panics(&format!("{headset:?}"), &joined, move |input, _| {
            let (mut parser, mut rest) = (HeadsetParser::new(*headset), &input[..]);
            for (characteristic, bytes, time) in sent {
                let bytes = rest.split_off(..bytes.len().min(rest.len())).unwrap();
                let _ = parser.push(*characteristic, bytes, *time);
            }
        })
    });
    assert_eq!(failures.collect::<Vec<_>>(), [""; 0]);
}

/// Each mutation gets a right checksum, so that the damage reaches what is inside.
fn panics_of_saved(name: &str, saved: &[u8], epoch: &Epoch) -> Vec<String> {
    const CHECKSUM: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);
    panics(name, &saved[..saved.len() - 4], |mut input, _| {
        input.extend(CHECKSUM.checksum(&input).to_le_bytes());
        let _ = Model::load(&input).and_then(|model| model.predict(epoch));
        let _ = Selector::load(&input).and_then(|selector| selector.decide(epoch));
    })
}

#[test]
fn models_and_selectors_of_format_1() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/models/format-1");
    // The shape that they were fitted to.
    let samples = (0..150).map(|index| f64::from(index * index % 101)).collect();
    let epoch = Epoch::new(samples, [2, 75]).unwrap();
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let failures = paths.filter(|path| !path.ends_with("scores.txt")).flat_map(|path| {
        panics_of_saved(&path.display().to_string(), &std::fs::read(&path).unwrap(), &epoch)
    });
    assert_eq!(failures.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn models_and_selectors_saved_today() {
    let mut scene = Scene::small();
    (scene.frequencies, scene.phases) = (vec![11.0, 14.4], vec![0.0, 1.5]);
    (scene.setup.channels, scene.window) = (2, 0.5);
    let data = scene.data();
    let selector =
        Selector::fit(&scene.options(Method::Auto), &data.calibration, None, &Policy::default());
    let models =
        Method::ALL.iter().map(|&method| (method.name(), data.fit(&scene.options(method)).save()));
    let failures = (models.chain([("a selector", selector.unwrap().save())]))
        .flat_map(|(name, saved)| panics_of_saved(name, &saved.unwrap(), &data.test[0].epoch));
    assert_eq!(failures.collect::<Vec<_>>(), [""; 0]);
}
