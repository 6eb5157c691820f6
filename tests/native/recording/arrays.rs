//! Clocks, triggers and rates in the rows of an array, or in variables beside it.

use ssvep_wasm::ErrorCode::DamagedFile;
use ssvep_wasm::recording::read_epochs;

use super::support::*;

const EEG: &str = "Channel 1, Channel 2; 200 samples from 100";

#[test]
fn rates_and_events_are_found_beside_the_eeg() {
    for (name, rate, events) in [
        ("event-lists.mat", 256, "20:33025 120:33026"),
        ("trigger-vector.mat", 250, "20:1 120:-1"),
        ("time-vector.mat", 1200, "20:1 120:-1"),
    ] {
        let recording = read(fixture(name), "").unwrap();
        assert_eq!(summary(&recording), format!("{rate} Hz; {EEG}; events {events}"), "{name}");
    }
    let chosen =
        read(fixture("trigger-vector.mat"), "eventChannel: 'lamp', sampleRate: 125").unwrap();
    assert_eq!(summary(&chosen), format!("125 Hz; {EEG}; events 100:5"));
    assert_warns(&chosen.warnings, "the file states 250 Hz");
}

#[test]
fn a_clock_and_triggers_among_the_rows_are_no_channels() {
    let recording = read(fixture("clock-row.mat"), "").unwrap();
    let expected = "256 Hz; Channel 2, Channel 3; 200 samples from 100; events 20:1 120:-1";
    assert_eq!((summary(&recording).as_str(), recording.warnings.len()), (expected, 4));
    let named = read(fixture("clock-row.mat"), "channels: ['O1', 'O2']").unwrap();
    assert_eq!(summary(&named), expected.replace("Channel 2, Channel 3", "O1, O2"));
}

#[test]
fn variables_that_were_not_understood_are_named() {
    let recording = read(fixture("object-names.npz"), "").unwrap();
    assert_eq!(summary(&recording), format!("250 Hz; {EEG}"));
    assert_warns(&recording.warnings, "\"ch_names\" holds pickled objects");
    assert_warns(&recording.warnings, "not read as events: \"cues\"");
}

#[test]
fn axes_of_similar_length_bring_a_warning() {
    let file = replaced(&fixture("rows.npy"), b"(4, 2, 5)", b"(8, 5)   ");
    assert_warns(&read(&file, "sampleRate: 9").unwrap().warnings, "5 channels of 8 samples");
    assert_eq!(
        read(&file, "sampleRate: 9, axes: ['channel', 'sample']").unwrap().channels.len(),
        8
    );
}

#[test]
fn epochs_take_their_rate_and_onset_from_their_times() {
    let epochs = read_epochs(&fixture("timed-epochs.npz"), &hints("")).unwrap();
    assert_eq!(
        (epochs.sample_rate, epochs.shape, epochs.data[0]),
        (250.0, [2, 2, 75], wave(0, 25))
    );
    assert_warns(&epochs.warnings, "0 at sample 25");
}

#[test]
fn version_7_3_reads_as_version_7() {
    for name in ["struct", "beta"] {
        let [old, new] = ["", "-v73"].map(|version| {
            read_epochs(&fixture(&format!("{name}{version}.mat")), &hints("seconds: 0.1"))
        });
        assert_eq!(new, Ok(old.unwrap()), "{name}");
    }
    let cut = &fixture("struct-v73.mat")[..3000];
    assert_refused(read_epochs(cut, &hints("")), DamagedFile, "cut short");
}
