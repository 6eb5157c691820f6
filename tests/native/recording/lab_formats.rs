//! GDF, EEGLAB, BrainVision and FIF against MNE, and BCI2000.

use std::collections::BTreeMap;

use serde::Deserialize;
use ssvep_wasm::ErrorCode::{DamagedFile, InvalidArgument, MissingFile, MissingHint};
use ssvep_wasm::recording::{Event, read_epochs};

use super::support::*;

#[derive(Deserialize)]
struct ReadByMne {
    /// By the names of the files in the set.
    recordings: BTreeMap<String, Continuous>,
    epochs: Epoched,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Continuous {
    sample_rate: f64,
    channels: Vec<String>,
    data: Vec<f64>,
    events: Vec<Event>,
    gaps: Vec<usize>,
}

#[derive(Deserialize)]
struct Epoched {
    shape: [usize; 3],
    data: Vec<f64>,
    types: Vec<String>,
}

fn read_by_mne() -> ReadByMne {
    json5::from_str(str::from_utf8(&fixture("expected-lab-formats.json")).unwrap()).unwrap()
}

fn set(names: &str) -> Vec<(&str, Vec<u8>)> {
    names.split(' ').map(|name| (name, fixture(name))).collect()
}

#[track_caller]
fn assert_close(actual: &[f64], expected: &[f64], what: &str) {
    let is_close = actual.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5);
    assert!(actual.len() == expected.len() && is_close, "{what}: {actual:?}");
}

#[test]
fn values_names_units_and_events_are_those_of_mne() {
    for (names, expected) in read_by_mne().recordings {
        let mut files = set(&names);
        let recording = read_set(&files, "").expect(&names);
        let (channels, data): (Vec<_>, Vec<_>) = recording
            .channels
            .iter()
            .cloned()
            .map(|channel| (channel.name, channel.samples))
            .unzip();
        assert_eq!(
            (recording.sample_rate, channels, &recording.events, &recording.gaps),
            (expected.sample_rate, expected.channels, &expected.events, &expected.gaps),
            "{names}"
        );
        assert_close(&data.concat(), &expected.data, &names);
        assert_eq!(recording.warnings.len(), expected.gaps.len(), "{:?}", recording.warnings);
        files.reverse();
        assert_eq!(read_set(&files, ""), Ok(recording));
    }
}

#[test]
fn epochs_of_eeglab_start_at_their_events() {
    let (file, expected) = (fixture("epochs.set"), read_by_mne().epochs);
    assert_refused(read_epochs(&file, &hints("")), MissingHint, r#""S9", "S10"; give their Hz"#);
    let epochs = read_epochs(&file, &hints("frequencies: [9, 10]")).unwrap();
    let names = epochs.names.unwrap();
    let types: Vec<_> = epochs.labels.iter().map(|&label| names[label].clone()).collect();
    assert_eq!((epochs.shape, types), (expected.shape, expected.types));
    assert_close(&epochs.data, &expected.data, "epochs");

    let joined = summary(&read(&file, "").unwrap());
    assert!(joined.ends_with("events 5:S10 20:S9 35:S9 50:S10; gaps 15 30 45"), "{joined}");
}

#[test]
fn the_missing_file_of_a_set_is_named() {
    for (given, missing) in [
        ("floats.vhdr floats.vmrk", "floats.eeg"),
        ("floats.vhdr floats.eeg", "floats.vmrk"),
        ("floats.vmrk floats.eeg", "floats.vhdr"),
        ("floats.vhdr floats.vmrk integers.eeg", "floats.eeg"),
        ("floats.eeg", "floats.vhdr"),
        ("integers.eeg", "integers.vhdr"),
        ("beside.set", "beside.fdt"),
        ("beside.fdt", "beside.set"),
    ] {
        assert_refused(read_set(&set(given), ""), MissingFile, &format!("\"{missing}\""));
    }
    assert_refused(read(fixture("beside.set"), ""), MissingFile, "beside.fdt");
    assert_refused(read_set(&set("beside.set inside.set"), ""), InvalidArgument, "one recording");
    assert_warns(&read_set(&set("inside.set beside.fdt"), "").unwrap().warnings, "beside.fdt");
}

#[test]
fn a_renamed_set_is_read_with_a_warning_and_a_wrong_part_is_refused() {
    let mut files = [("new.set", fixture("beside.set")), ("NEW.fdt", fixture("beside.fdt"))];
    let recording = read_set(&files, "").unwrap();
    assert_eq!(recording.channels, read(fixture("inside.set"), "").unwrap().channels);
    assert_warns(&recording.warnings, "\"new.fdt\" was read in its place");
    files[1].1.truncate(600);
    assert_refused(read_set(&files, ""), DamagedFile, "has 150 numbers");

    let mut files = set("vectorized.dat vectorized.vhdr floats.vmrk");
    files[0].1.truncate(600);
    assert_refused(read_set(&files, ""), DamagedFile, "not as long as its header says");
}

#[test]
fn a_recording_that_was_cut_off_gives_its_start_with_a_warning() {
    for (names, lost) in [
        ("version-2.gdf", 200),
        ("single_raw.fif", 100),
        ("floats.eeg floats.vhdr floats.vmrk", 99),
    ] {
        let mut files = set(names);
        let whole = read_set(&files, "").unwrap();
        let length = files[0].1.len();
        files[0].1.truncate(length - lost);
        let cut = read_set(&files, "").unwrap();
        let samples = &cut.channels[1].samples;
        assert!(samples.len() < 60 && whole.channels[1].samples.starts_with(samples), "{names}");
        assert_warns(&cut.warnings, "cut off");
    }
}

#[test]
fn the_callers_rate_wins_over_every_header() {
    let sets = "version-1.gdf,inside.set,short_raw.fif,floats.vhdr floats.vmrk floats.eeg,\
        annotated.edf,two-clocks.xdf";
    for names in sets.split(',') {
        let [stated, given] =
            ["", "sampleRate: 25"].map(|given| read_set(&set(names), given).unwrap());
        assert_eq!((given.sample_rate, given.events), (25.0, stated.events), "{names}");
        assert_warns(&given.warnings, "the file states 50 Hz, but 25 Hz");
    }
}

#[test]
fn later_versions_of_gdf_give_a_records_length_as_a_float() {
    let file = fixture("version-2.gdf");
    let later = [b"GDF 2.51", &file[8..244], &0.2f64.to_le_bytes(), &file[252..]].concat();
    assert_eq!(read(later, ""), read(file, ""));
}

#[test]
fn skipped_buffers_of_fif_are_a_gap() {
    let tag = |words: &[u32]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>();
    let last_buffer = tag(&[300, 4, 160, 0]);
    let skip = [tag(&[301, 3, 4, 0, 2]), last_buffer.clone()].concat();
    let recording = read(replaced(&fixture("single_raw.fif"), &last_buffer, &skip), "").unwrap();
    assert_eq!((recording.channels[0].samples.len(), recording.gaps), (60, vec![30, 50]));
}

/// Two channels and two states, of which one spans both bytes.
pub fn bci2000() -> Vec<u8> {
    let header = "BCI2000V= 1.1 HeaderLen= 512 SourceCh= 2 StatevectorLen= 2 DataFormat= int32\r\n\
        [ State Vector Definition ]\r\nRunning 1 0 0 0\r\nStimulusCode 9 0 0 3\r\n\
        [ Parameter Definition ]\r\n\
        Source int SamplingRate= 256Hz 256Hz 1 % // the rate\r\n\
        Source list ChannelNames= 2 O1 O%202 % % % // the names\r\n\
        Source floatlist SourceChOffset= { a b } 10 0 0 % %\r\n\
        Source floatlist SourceChGain= 2 0.5muV 0.002mV 1 % %\r\n";
    let frame = |sample: i32| {
        let states: u16 = if (20..30).contains(&sample) { 300 << 3 | 1 } else { 1 };
        [&(210 + sample).to_le_bytes()[..], &(-sample).to_le_bytes(), &states.to_le_bytes()]
            .concat()
    };
    format!("{header:512}").bytes().chain((0..40).flat_map(frame)).collect()
}

#[test]
fn bci2000_is_scaled_and_has_its_stimulus_codes() {
    let recording = read(bci2000(), "").unwrap();
    assert_eq!(summary(&recording), "256 Hz; O1, O 2; 40 samples from 100; events 20:300");
    assert_eq!([recording.channels[0].samples[4], recording.channels[1].samples[4]], [102.0, -8.0]);
}

/// The set `floats`, as a V-Amp would have written it.
pub fn vamp() -> Vec<(&'static str, Vec<u8>)> {
    let header = replaced(&fixture("floats.vhdr"), b"Data Exchange", b"V-Amp Data");
    let frames = fixture("floats.eeg");
    let frames = frames.chunks(12).flat_map(|frame| [frame, &[0x42; 4]].concat());
    vec![
        ("floats.ahdr", replaced(&header, b"floats.vmrk", b"floats.amrk")),
        ("floats.amrk", fixture("floats.vmrk")),
        ("floats.eeg", frames.collect()),
    ]
}

#[test]
fn the_spare_channel_of_a_v_amp_is_dropped() {
    let (mut files, plain) = (vamp(), read_set(&set("floats.vhdr floats.vmrk floats.eeg"), ""));
    assert_eq!(read_set(&files, ""), plain);
    assert_refused(read_set(&files[1..], ""), MissingFile, "floats.ahdr");
    files[0].0 = "floats.vhdr";
    assert_eq!(read_set(&files, ""), plain);
    files[1].0 = "floats.vmrk";
    assert_eq!(read_set(&files, "").unwrap().channels, plain.unwrap().channels);
    // 59 samples of three channels, which cannot be of four.
    files[2].1 = fixture("floats.eeg")[..59 * 12].into();
    assert_eq!(read_set(&files, "").unwrap().channels[0].samples.len(), 59);
}

#[test]
fn a_fif_tag_may_point_back_but_not_in_a_loop() {
    let file = fixture("inserted_raw.fif");
    assert_eq!(read(&file, ""), Ok(read(fixture("plain_raw.fif"), "").unwrap()));
    let (mut looped, last) = (file.clone(), file.len() - 21);
    looped[last + 12..last + 16].copy_from_slice(&(last as u32).to_be_bytes());
    assert_refused(read(looped, ""), DamagedFile, "damaged");
}

#[test]
fn microvolts_that_were_saved_as_volts_bring_a_warning() {
    let header = replaced(&fixture("floats.vhdr"), ",mV".as_bytes(), b",V");
    let mut files = set("floats.vmrk floats.eeg");
    files.push(("floats.vhdr", replaced(&header, "0.1,µV".as_bytes(), b"0.1,V")));
    assert_warns(&read_set(&files, "").unwrap().warnings, "too large for EEG");
}

#[test]
fn trials_of_fieldtrip_start_at_time_zero() {
    let file = fixture("fieldtrip.mat");
    assert_refused(read_epochs(&file, &hints("")), MissingHint, r#""9", "10"; give their Hz"#);
    for variable in ["", "variable: 'data.trial'", "variable: 'data'"] {
        let epochs = read_epochs(&file, &hints(&format!("frequencies: [9, 10], {variable}")));
        let epochs = epochs.unwrap();
        let starts: Vec<_> = epochs.data.iter().step_by(10).map(|&value| value as u32).collect();
        assert_eq!((epochs.shape, epochs.labels), ([4, 2, 10], vec![1, 0, 0, 1]));
        assert_eq!(starts, [105, 205, 120, 220, 135, 235, 150, 250]);
    }
    assert_eq!(
        summary(&read(&file, "").unwrap()),
        "50 Hz; O1, Oz; 60 samples from 100; events 5:10 20:9 35:9 50:10; gaps 15 30 45"
    );
    let second = read(&file, "variable: 'data.trial{2}'").unwrap();
    assert_eq!(summary(&second), "50 Hz; O1, Oz; 15 samples from 115");
}

#[test]
fn trials_of_fieldtrip_may_differ_in_length_and_onset() {
    let file = fixture("fieldtrip-uneven.mat");
    let epochs = read_epochs(&file, &hints("frequencies: [9, 10]")).unwrap();
    let starts: Vec<_> = epochs.data.iter().step_by(12).map(|&value| value as u32).collect();
    assert_eq!(
        (epochs.sample_rate, epochs.shape, starts),
        (50.0, [4, 1, 12], vec![100, 113, 132, 148])
    );
    assert_eq!(epochs.labels, [1, 0, 1, 0]);
    assert_warns(&epochs.warnings, "column 2 of \"trialinfo\"");
    assert_warns(&epochs.warnings, "from 12 to 17 samples");
}
