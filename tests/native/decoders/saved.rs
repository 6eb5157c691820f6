//! Saved models: those of every released format still open, and no bytes can cause a panic.

use std::fs;
use std::path::PathBuf;

use rand::{RngExt, SeedableRng};
use ssvep_wasm::{Bands, Epoch, ErrorCode, Method, Model, Options, Selector, Trial};

use super::assert_close;

fn fixture(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/fixtures/models/format-1", name].iter().collect()
}

/// Not from the simulator, which later releases are free to change.
fn probe() -> Epoch {
    Epoch::new((0..150).map(|j| f64::from(j * j * 7 % 101)).collect(), [2, 75]).unwrap()
}

/// Each file's name, its bytes, and the scores that it gave to the probe when it was written.
fn fixtures() -> Vec<(String, Vec<u8>, Vec<f64>)> {
    let entry = |line: &str| {
        let (name, scores) = line.split_once(' ').unwrap();
        (
            name.to_owned(),
            fs::read(fixture(name)).unwrap(),
            scores.split(' ').map(|score| score.parse().unwrap()).collect(),
        )
    };
    fs::read_to_string(fixture("scores.txt")).unwrap().lines().map(entry).collect()
}

fn scores(name: &str, bytes: &[u8]) -> ssvep_wasm::Result<Vec<f64>> {
    if name.ends_with(".selector") {
        let decision = Selector::load(bytes)?.decide(&probe())?;
        return Ok([decision.scores, vec![decision.confidence]].concat());
    }
    let mut model = Model::load(bytes)?;
    model.inspect(0)?;
    let scores = model.predict(&probe())?.scores;
    if model.settings().method == Method::Oacca {
        model.learn(&probe())?;
    }
    Ok(scores)
}

/// The same model or selector, in the format that is written today.
fn saved_again(name: &str, bytes: &[u8]) -> Vec<u8> {
    if name.ends_with(".selector") {
        Selector::load(bytes).unwrap().save().unwrap()
    } else {
        Model::load(bytes).unwrap().save().unwrap()
    }
}

fn with_checksum(mut content: Vec<u8>) -> Vec<u8> {
    content.extend(crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&content).to_le_bytes());
    content
}

/// A format 2 file without its checksum, and the place just after the first `name` in it.
fn format_2_and_place_after(name: &[u8]) -> (Vec<u8>, usize) {
    let mut bytes = saved_again("", &fs::read(fixture("etrca.model")).unwrap());
    bytes.truncate(bytes.len() - 4);
    let start = bytes.windows(name.len()).position(|part| part == name).unwrap();
    (bytes, start + name.len())
}

#[test]
fn format_1_gives_the_scores_that_it_was_saved_with() {
    let fixtures = fixtures();
    assert_eq!(fixtures.len(), 24);
    for (name, bytes, expected) in fixtures {
        assert_close(&scores(&name, &bytes).unwrap(), &expected, 1e-9, &name);
        let again = saved_again(&name, &bytes);
        assert_eq!(again[8..12], 2_u32.to_le_bytes());
        assert_eq!(scores(&name, &again), scores(&name, &bytes), "{name}");
    }
}

#[test]
fn every_cut_and_every_flipped_byte_is_noticed() {
    let bytes = fs::read(fixture("etrca.model")).unwrap();
    for place in 0..bytes.len() {
        assert_eq!(Model::load(&bytes[..place]).unwrap_err().code(), ErrorCode::DamagedModel);
        let mut flipped = bytes.clone();
        flipped[place] ^= 0x10;
        let expected =
            if (8..12).contains(&place) { ErrorCode::NewerFormat } else { ErrorCode::DamagedModel };
        assert_eq!(Model::load(&flipped).unwrap_err().code(), expected);
    }
}

#[test]
fn altered_models_with_a_right_checksum_never_panic() {
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    let mut refused = 0;
    let in_both_formats = fixtures()
        .into_iter()
        .flat_map(|(name, bytes, _)| [(saved_again(&name, &bytes), name.clone()), (bytes, name)]);
    for (bytes, name) in in_both_formats {
        let content = &bytes[..bytes.len() - 4];
        // Sizes and tags are small numbers, and matter more than the bytes of floats.
        let places: Vec<usize> = (12..content.len()).filter(|&place| content[place] < 48).collect();
        for _ in 0..400 {
            let mut altered = content.to_vec();
            altered[places[rng.random_range(0..places.len())]] =
                [0, 1, 2, 3, 41, 0x7f, 0xff][rng.random_range(0..7)];
            refused += usize::from(scores(&name, &with_checksum(altered)).is_err());
        }
    }
    assert!(refused > 100);
}

#[test]
fn a_field_of_a_later_release_is_skipped() {
    let (bytes, place) = format_2_and_place_after(b"filter_bank");
    let mut later = bytes.clone();
    // In CBOR: one more entry in the map, and that entry is "new": [1, 2].
    later[place] += 1;
    later.splice(place + 1..place + 1, *b"\x63new\x82\x01\x02");
    assert_eq!(
        scores("", &with_checksum(later)).unwrap(),
        scores("", &with_checksum(bytes)).unwrap()
    );
}

#[test]
fn the_stored_filters_are_used_and_not_designed_again() {
    let (bytes, place) = format_2_and_place_after(b"gain\xfb");
    let mut silenced = bytes.clone();
    silenced[place..place + 8].fill(0);
    assert_ne!(
        scores("", &with_checksum(silenced)).unwrap(),
        scores("", &with_checksum(bytes)).unwrap()
    );
}

#[test]
fn a_window_taken_from_a_very_long_epoch_loads_and_fits_again() {
    let epoch = Epoch::new((0..950).map(|j| f64::from(j * j % 101)).collect(), [1, 950]).unwrap();
    let trials = [Trial { epoch: epoch.clone(), label: 0, block: 0 }];
    let mut options = Options::new(Method::Itcca, 10.0, vec![2.0]);
    options.bands = Some(Bands::Count(0));
    let model = Model::fit(&options, &trials).unwrap();
    assert_eq!(model.settings().window, Some(94.9));
    for again in [Model::load(&model.save().unwrap()), Model::fit(model.settings(), &trials)] {
        assert_eq!(again.unwrap().predict(&epoch), model.predict(&epoch));
    }
}
