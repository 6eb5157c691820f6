//! Saved models: those of every released format still open, and no bytes can cause a panic.

use std::fs;
use std::path::PathBuf;

use rand::{RngExt, SeedableRng};
use ssvep_wasm::{Bands, Epoch, ErrorCode, Method, Model, Policy, Selector};

use super::{Scene, assert_close};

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

#[test]
fn format_1_gives_the_scores_that_it_was_saved_with() {
    let fixtures = fixtures();
    assert_eq!(fixtures.len(), 24);
    for (name, bytes, expected) in fixtures {
        assert_close(&scores(&name, &bytes).unwrap(), &expected, 1e-9, &name);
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
    for (name, bytes, _) in fixtures() {
        let content = &bytes[..bytes.len() - 4];
        // Sizes and tags are small numbers, and matter more than the bytes of floats.
        let places: Vec<usize> = (12..content.len()).filter(|&place| content[place] < 48).collect();
        for _ in 0..400 {
            let mut altered = content.to_vec();
            altered[places[rng.random_range(0..places.len())]] =
                [0, 1, 2, 3, 41, 0x7f, 0xff][rng.random_range(0..7)];
            altered.extend(
                crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&altered).to_le_bytes(),
            );
            refused += usize::from(scores(&name, &altered).is_err());
        }
    }
    assert!(refused > 100);
}

/// Released fixtures are never rewritten. For a new format, point [`fixture`] at a new folder.
#[test]
#[ignore = "writes the fixtures of a new format"]
fn write_fixtures() {
    assert!(!fixture("scores.txt").exists(), "these fixtures are released");
    let mut scene = Scene {
        frequencies: vec![9.0, 13.0],
        phases: vec![0.0, 1.5],
        window: 0.16,
        ..Scene::small()
    };
    scene.setup.channels = 2;
    let data = scene.data();
    let options = |method| {
        let mut options = scene.options(method);
        (options.bands, options.harmonics, options.notch) =
            (Some(Bands::Count(2)), Some(2), Some(50.0));
        options
    };

    let mut files = Vec::new();
    for &method in Method::ALL {
        let mut model = data.fit(&options(method));
        if method == Method::Oacca {
            model.learn(&data.test[0].epoch).unwrap();
        }
        files.push((format!("{method}.model"), model.save().unwrap()));
    }
    let selector =
        Selector::fit(&options(Method::Auto), &data.calibration, None, &Policy::default()).unwrap();
    files.push(("auto.selector".into(), selector.save().unwrap()));

    fs::create_dir_all(fixture("")).unwrap();
    let mut listing = String::new();
    for (name, bytes) in files {
        let scores: Vec<String> =
            scores(&name, &bytes).unwrap().iter().map(f64::to_string).collect();
        listing += &format!("{name} {}\n", scores.join(" "));
        fs::write(fixture(&name), bytes).unwrap();
    }
    fs::write(fixture("scores.txt"), listing).unwrap();
}
