//! Events from trigger lines, from columns of labels, and from files of their own.

use ssvep_wasm::ErrorCode::{DamagedFile, InvalidArgument, MissingFile};
use ssvep_wasm::recording::{Recording, WarningCode};

use super::support::*;

/// A signal's label, its physical and digital ranges, and its bytes in each record.
struct Signal(&'static str, [f64; 4], Vec<Vec<u8>>);

const AS_STORED: [f64; 4] = [-32768.0, 32767.0, -32768.0, 32767.0];

/// Four records of 50 samples.
fn signal(label: &'static str, ranges: [f64; 4], value: impl Fn(usize) -> i32) -> Signal {
    let bytes = |sample| value(sample).to_le_bytes().into_iter().take(3);
    let record = |index: usize| (50 * index..50 * index + 50).flat_map(bytes).collect();
    Signal(label, ranges, (0..4).map(record).collect())
}

fn annotations(texts: [&str; 4]) -> Signal {
    let record = |(second, text): (usize, &str)| {
        format!("{:\0<30}", format!("+{second}\x14\x14\0{text}")).into_bytes()
    };
    Signal("BDF Annotations", AS_STORED, texts.into_iter().enumerate().map(record).collect())
}

/// A BDF file of four seconds.
fn bdf(signals: &[Signal]) -> Vec<u8> {
    let count = signals.len();
    let each = |width: usize, field: &dyn Fn(&Signal) -> String| {
        joined(signals.iter().map(|signal| format!("{:width$}", field(signal))), "")
    };
    let mut header = format!("BIOSEMI{:160}01.01.2412.00.00{:<8}", "", 256 * (count + 1));
    header += &format!("{:44}{:8}{:8}{count:<4}", "BDF+C", "4", "1");
    header += &each(16, &|signal| signal.0.into());
    header += &" ".repeat(80 * count);
    header += &each(8, &|_| "uV".into());
    (0..4).for_each(|end| header += &each(8, &|signal| signal.1[end].to_string()));
    header += &" ".repeat(80 * count);
    header += &each(8, &|signal| (signal.2[0].len() / 3).to_string());
    header += &" ".repeat(32 * count);
    let records = (0..4).flat_map(|index| signals.iter().flat_map(move |signal| &signal.2[index]));
    [&0xff].into_iter().chain(header.as_bytes()).chain(records).copied().collect()
}

fn oz() -> Signal {
    signal("Oz", AS_STORED, |sample| wave(0, sample) as i32)
}

/// Holds each code for five samples, from samples 20, 60, 100 and so on.
fn pulses(rest: i32, codes: &[i32]) -> impl Fn(usize) -> i32 {
    move |sample| *codes.get(sample / 40).filter(|_| sample % 40 / 5 == 4).unwrap_or(&rest)
}

#[track_caller]
fn assert_events(recording: Recording, events: &str, warning: &str) {
    assert_eq!(timing(&recording).trim_start_matches("; events "), events);
    match warning {
        "" => assert_eq!(recording.warnings, [""; 0]),
        words => assert_warns(&recording.warnings, words),
    }
}

pub fn stepping_status() -> Vec<u8> {
    let code = |sample| match sample {
        20 | 100 => 1,
        101..110 => 3,
        110 => 2,
        _ => 0,
    };
    // BioSemi reports on its battery and electrodes in the highest bits.
    bdf(&[
        oz(),
        signal("Status", [-8388608.0, 8388607.0, -8388608.0, 8388607.0], |n| 0x1c_0000 | code(n)),
    ])
}

#[test]
fn bits_that_arrive_a_sample_apart_are_one_event() {
    assert_events(read(stepping_status(), "").unwrap(), "20:1 100:3", "bits switch, 2 in all");
    let file = table("Oz,trigger", 8, |n| format!("{},{}", eeg(1, n), [0, 2, 6, 6, 0, 4, 0, 0][n]));
    assert_events(read(file, "sampleRate: 50").unwrap(), "1:6 5:4", "bits switch, 1 in all");
}

#[test]
fn an_analogue_input_named_trigger_gives_no_events() {
    let noise = |sample: usize| (sample * sample % 7) as i32;
    let notes = annotations(["+0.4\x14left\x14", "", "", ""]);
    let file = bdf(&[oz(), signal("Trigger", AS_STORED, noise), notes]);
    let recording = read(&file, "").unwrap();
    assert_eq!(recording.warning_details[0].facts.channels, Some(vec!["Trigger".into()]));
    assert_events(recording, "20:left", "like an analogue signal, so it was left out");
    assert!(read(&file, "eventChannel: 'Trigger'").unwrap().events.len() > 100);

    let file = table("Oz,Trigger,marker", 200, |n| {
        format!("{},{},{}", eeg(1, n), 0.0183108 * f64::from(noise(n)), pulses(0, &[7])(n))
    });
    assert_events(read(file, "sampleRate: 50").unwrap(), "20:7", "like an analogue signal");
}

#[test]
fn codes_under_the_scale_of_the_eeg_stay_apart() {
    let half = [-16384.0, 16383.5, -32768.0, 32767.0];
    let emotiv = [0.0, 16000.0, 0.0, 31200.0];
    let tenth = [-3276.8, 3276.7, -32768.0, 32767.0];
    let shifted = [-1000.0, 19000.0, -32768.0, 32767.0];
    for (ranges, rest, stored, events, warning) in [
        (half, 0, &[1, 2, 3, 4][..], "20:1 60:2 100:3 140:4", ""),
        (half, 0, &[1, 3], "20:1 60:3", ""),
        (emotiv, 0, &[1, 2, 3, 4], "20:1 60:2 100:3 140:4", ""),
        (tenth, 0, &[1, 10, 11], "20:1 60:10 100:11", ""),
        // Libraries scale the codes, and some round down.
        (tenth, 0, &[10, 20], "20:1 60:2", ""),
        (shifted, -29491, &[-29487, -29484], "20:1 60:2", ""),
        // Nothing tells which was meant.
        (half, 0, &[2, 4], "20:1 60:2", "may be meant as they are stored"),
    ] {
        let file = bdf(&[oz(), signal("Marker", ranges, pulses(rest, stored))]);
        assert_events(read(file, "").unwrap(), events, warning);
    }
}

#[test]
fn zero_is_a_code_in_a_column_that_is_blank_at_rest() {
    for (labels, events, warning) in [
        (" |0|0| |1|1| |2| |0", "1:0 4:1 7:2 9:0", ""),
        ("0|0|NaN|1|1|NaN|left|NaN", "0:0 3:1 6:left", ""),
        (" |0| | |0.0| ", "1:0 4:0", ""),
        ("0|1|0|0|2|0", "1:1 4:2", ""),
        ("0|1|0| |0|2|0", "1:1 5:2", "both empty fields and zeros"),
    ] {
        let labels: Vec<_> = labels.split('|').collect();
        let file = table("Oz,label", labels.len(), |n| format!("{},{}", eeg(1, n), labels[n]));
        assert_events(read(file, "sampleRate: 50").unwrap(), events, warning);
    }
}

#[test]
fn markers_of_emotivpro_may_have_the_value_zero() {
    for rest in [",,", "0,0,0"] {
        let file = table("EEG.O1,MarkerIndex,MarkerType,MarkerValueInt", 100, |n| {
            let markers =
                [(20, "1,1,0"), (21, "2,1,0"), (40, "3,2,7"), (41, "4,2,7"), (90, "-3,2,7")];
            let marker = markers.into_iter().find(|marker| marker.0 == n);
            format!("{},{}", eeg(1, n), marker.map_or(rest, |marker| marker.1))
        });
        let recording = read(file, "sampleRate: 128").unwrap();
        assert_events(recording, "20:0 21:0 40:7 41:7", "2 markers have an index but the value 0");
    }
    let [numbers, values] = [("MarkerIndex", [1, 2]), ("MarkerValueInt", [0, 7])]
        .map(|(label, codes)| signal(label, AS_STORED, pulses(0, &codes)));
    assert_events(read(bdf(&[oz(), numbers, values]), "").unwrap(), "20:0 60:7", "the value 0");
}

pub fn neuracle() -> Vec<(&'static str, Vec<u8>)> {
    let filler = Signal("Empty Event Data", AS_STORED, vec![vec![0; 3]; 4]);
    let notes = annotations(["+0.42\x150\x141\x14", "+2.5\x142\x14", "+60\x143\x14", ""]);
    vec![("evt.bdf", bdf(&[filler, notes])), ("data.bdf", bdf(&[oz()]))]
}

#[test]
fn neuracle_keeps_its_events_in_a_second_file() {
    let mut files = neuracle();
    for _ in 0..2 {
        assert_events(read_set(&files, "").unwrap(), "21:1 125:2", "1 of 3 events lie outside");
        files.reverse();
    }
    assert_refused(read_set(&files[..1], ""), MissingFile, "data.bdf");
    assert_refused(read(&files[0].1, "pick: ['Empty Event Data']"), MissingFile, "data.bdf");
    assert_events(read_set(&files[1..], "").unwrap(), "", "evt.bdf");

    files[0].1 = replaced(&files[0].1, b"12.00.00", b"13.00.00");
    assert_warns(&read_set(&files, "").unwrap().warnings, "may be of another recording");
    files[0].1 = files[1].1.clone();
    assert_refused(read_set(&files, ""), InvalidArgument, "one recording");
}

#[test]
fn the_events_of_mne_count_from_the_start_of_the_acquisition() {
    for (name, events) in [
        ("plain-eve.fif", "20:5 45:12"),
        ("plain-eve.fif.gz", "20:5 45:12"),
        ("plain.eve", "20:5 45:12"),
        ("plain-annot.fif", "20:left 45:right"),
    ] {
        let files = [name, "plain_raw.fif"].map(|name| (name, fixture(name)));
        assert_events(read_set(&files, "").unwrap(), events, "");
        assert_refused(read_set(&files[..1], ""), MissingFile, "only events");
    }
    let with = |text: &str| {
        read_set(&[("a.fif", fixture("plain_raw.fif")), ("a-eve.txt", text.into())], "")
    };
    assert_events(with("1234 24.68 0 0\r\n1240 24.8 0 3\r\n").unwrap(), "6:3", "");
    assert_events(with("").unwrap(), "", "is empty");
    let error = with("1240 0 3\n1250 left\n").unwrap_err();
    let facts = (error.code(), error.facts().file.as_deref(), error.facts().line);
    assert_eq!(facts, (DamagedFile, Some("a-eve.txt"), Some(2.0)));
}

#[test]
fn a_list_of_codes_takes_the_place_of_the_trigger_line() {
    let files = ["single_raw.fif", "plain-eve.fif"].map(|name| (name, fixture(name)));
    let events = "10:cue: 12 Hz 20:5 30:EDGE boundary 45:12; gaps 30";
    assert_events(read_set(&files, "").unwrap(), events, "1 codes of the recording are not in");
}

/// A BrainVision set with this file of markers.
fn with_markers(markers: &str, given: &str) -> ssvep_wasm::Result<Recording> {
    let mut files = Vec::from(["floats.vhdr", "floats.eeg"].map(|name| (name, fixture(name))));
    files.push(("floats.vmrk", markers.into()));
    read_set(&files, given)
}

#[test]
fn a_flawed_marker_file_gives_the_markers_that_can_be_read() {
    let title = "Brain Vision Data Exchange Marker File, Version 1.0\n";
    let markers = "[Marker Infos]\nMk1=New Segment,,1,1,0,20240101120000000000\n\
        Mk2=Stimulus,S  1,11,1,0\nMk3=Comment,a\\1 b,21,5,0,\n";
    let events = "10:Stimulus/S  1 20:Comment/a, b";
    assert_events(with_markers(&format!("{title}{markers}"), "").unwrap(), events, "");
    assert_events(with_markers(markers, "").unwrap(), events, "lacks its first line");
    for flawed in ["Comment,eyes open, relaxed,31,1,0", "Comment,level 1,5,31,1,0", "Stimulus,S"] {
        let recording = with_markers(&format!("{title}{markers}Mk4={flawed}"), "").unwrap();
        assert_eq!(recording.warning_details[0].code, WarningCode::EventsLeftOut);
        assert_events(recording, events, "the first is \"Mk4\"");
    }
    assert_events(with_markers("", "").unwrap(), "", "is empty");
    assert_refused(with_markers("a,b\n1,2", ""), DamagedFile, "marker file");
    let given = "events: [{ sample: 3, label: 'x' }]";
    assert_events(with_markers("a,b\n1,2", given).unwrap(), "3:x", "marker file");
}
