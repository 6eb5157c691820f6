//! Sessions as the writer leaves them, read back by the XDF reader.

use ssvep_wasm::ErrorCode;
use ssvep_wasm::recording::session::{SessionHeader, SessionWriter};
use ssvep_wasm::recording::{Hints, Recording, read_recording, read_session_log};

fn writer() -> SessionWriter {
    let channels = ["O1", "AUX", "<Ω & co>", "A5"].map(String::from);
    let mut header = SessionHeader::new("An \u{7} amplifier", 250.0, channels.into());
    header.auxiliary = vec!["A5".into()];
    SessionWriter::new(&header).unwrap()
}

/// Pushes samples that hold their own number, from an amplifier that is 0.1% slow.
fn push(writer: &mut SessionWriter, samples: std::ops::Range<u64>, start: f64) {
    for first in samples.step_by(5) {
        let data: Vec<_> = (first..first + 5).flat_map(|at| [at as f64, 1.0, 2.0, 3.0]).collect();
        writer.push(&data, first, Some(start + 4.004 * first as f64)).unwrap();
    }
}

fn read(bytes: &[u8]) -> Recording {
    read_recording(bytes, &Hints::default()).unwrap()
}

/// Each event's label, with the number that its sample holds.
fn marked(recording: &Recording) -> Vec<String> {
    let numbers = &recording.channels[0].samples;
    recording
        .events
        .iter()
        .map(|event| format!("{} @ {}", event.label, numbers[event.sample]))
        .collect()
}

#[test]
fn markers_keep_their_samples_through_losses_restarts_and_long_gaps() {
    let mut writer = writer();
    writer.mark(None, "begin");
    push(&mut writer, 1000..3000, 0.0);
    writer.mark(Some(2500.4), "late");
    writer.mark(Some(3100.6), "early");
    push(&mut writer, 3020..6000, 0.0);
    writer.restart();
    writer.mark(Some(7.0), "before its samples");
    push(&mut writer, 0..3000, 4.004 * 6000.0 + 600.0);
    push(&mut writer, 50_000..53_000, 4.004 * 6000.0 + 600.0);
    writer.mark(Some(52_000.0), "after the gap");
    let position = writer.position(52_000.25).unwrap();

    let recording = read(&writer.finish());
    let expected = [
        "begin @ 1000",
        "late @ 2500",
        "lost 20 @ NaN",
        "early @ 3101",
        "restart @ NaN",
        "before its samples @ 7",
        "lost 47000 @ NaN",
        "after the gap @ 52000",
    ];
    assert_eq!(marked(&recording), expected);
    let numbers = &recording.channels[0].samples;
    assert_eq!((numbers[position as usize], position.fract()), (52_000.0, 0.25));
    assert_eq!(numbers.iter().filter(|number| number.is_nan()).count(), 20 + 150 + 47_000);
    assert!(recording.gaps.is_empty(), "time never jumps, because some readers ignore jumps");
}

#[test]
fn a_gap_of_hours_is_shortened_and_keeps_its_markers_inside() {
    let mut writer = writer();
    push(&mut writer, 0..500, 0.0);
    writer.mark(Some(76_000.0), "asleep");
    push(&mut writer, 9_000_000..9_001_000, 0.0);
    writer.mark(Some(9_000_400.0), "awake");
    assert_eq!(writer.position(499.0), None);
    // These numbers leap, but no time passes.
    push(&mut writer, 9_100_000..9_100_500, -4.004 * 99_000.0);

    let recording = read(&writer.finish());
    let expected = ["lost 8999500 @ NaN", "asleep @ NaN", "awake @ 9000400", "lost 99000 @ NaN"];
    assert_eq!(marked(&recording), expected);
    assert_eq!(recording.channels[0].samples.len(), 2000 + 250 * (300 + 6));
    assert!(recording.gaps.is_empty());
}

#[test]
fn channels_keep_their_names_and_kinds_and_the_log_is_no_event() {
    let mut writer = writer();
    let entries = ["first".to_string(), "é".repeat(70_000)];
    writer.log(&entries[0]);
    push(&mut writer, 0..100, 0.0);
    writer.log(&entries[1]);
    let bytes = writer.finish();

    let recording = read(&bytes);
    let names: Vec<_> = recording.channels.iter().map(|channel| &channel.name).collect();
    assert_eq!(names, ["O1", "AUX", "<Ω & co>"]);
    assert_eq!(recording.omitted, ["A5"]);
    assert_eq!((recording.events, recording.warnings), (vec![], vec![]));
    assert_eq!(read_session_log(&bytes).unwrap(), entries);
    assert_eq!(read_session_log(b"1,2,3").unwrap_err().code(), ErrorCode::UnknownFormat);
}

#[test]
fn a_file_that_is_cut_off_anywhere_keeps_all_that_was_taken_before() {
    let mut writer = writer();
    push(&mut writer, 0..50, 0.0);
    writer.mark(Some(20.0), "kept");
    let first = writer.take();
    push(&mut writer, 50..60, 0.0);
    writer.mark(Some(55.0), "at risk");
    let rest = writer.finish();
    for end in 0..rest.len() {
        let recording = read(&[&first, &rest[..end]].concat());
        assert!(recording.channels[0].samples.len() >= 50);
        assert_eq!(marked(&recording)[0], "kept @ 20");
    }
}

#[test]
fn what_cannot_be_recorded_is_refused() {
    let refusal =
        |rate, channels| SessionWriter::new(&SessionHeader::new("", rate, channels)).err();
    assert_eq!(refusal(f64::NAN, vec!["Oz".into()]).unwrap().code(), ErrorCode::InvalidOption);
    assert_eq!(refusal(250.0, vec![]).unwrap().code(), ErrorCode::InvalidOption);
    assert_eq!(writer().push(&[1.0; 5], 0, None).unwrap_err().code(), ErrorCode::ShapeMismatch);
}
