//! The tables that particular programs write, and those whose columns must be guessed.

use ssvep_wasm::ErrorCode::{DamagedFile, MissingHint, UnknownFormat};
use ssvep_wasm::recording::{CutOptions, cut_epochs};

use super::support::*;

#[track_caller]
fn assert_reads(file: &str, given: &str, expected: &str, warning: &str) {
    let recording = read(file, given).unwrap();
    assert_eq!(summary(&recording), expected);
    match warning {
        "" => assert_eq!(recording.warnings, [""; 0]),
        words => assert_warns(&recording.warnings, words),
    }
}

fn pulse(sample: usize, at: usize, code: &str) -> &str {
    if sample == at { code } else { "0" }
}

#[test]
fn dates_are_never_rescaled() {
    let stamps: [fn(usize) -> String; 3] = [
        |n| format!("2024-01-01 10:00:{:06.3}", n as f64 * 1.015),
        |n| format!("{:.3}", 1.7e9 + n as f64 * 1.015),
        |n| format!("{}", 1_700_000_000_000 + n * 1015),
    ];
    for stamp in stamps {
        let file =
            table("TimeStamp,RAW_TP9,RAW_AF7", 50, |n| format!("{},{}", stamp(n), eeg(2, n)));
        assert_refused(read(file, ""), UnknownFormat, "one row every 1.015 s");
    }
    let file = table("time,Oz", 50, |n| format!("{},{}", 4 * n, eeg(1, n)));
    assert_reads(&file, "", "250 Hz; Oz; 50 samples from 100", "timestamps state no unit");
}

pub fn emotivpro() -> String {
    let header = "title:x, sampling rate:eeg_128;mot_64, version:2.1\nTimestamp,OriginalTimestamp,\
        EEG.Counter,EEG.O1,EEG.O2,EEG.RawCq,EEG.FwBufferSize,MarkerIndex,MarkerType,MarkerValueInt,\
        EEG.MarkerHardware,CQ.O1,PM.Focus.Raw";
    table(header, 200, |n| {
        let marker = [(20, "1,1,7"), (40, "2,2,7"), (90, "-2,2,7")].into_iter().find(|m| m.0 == n);
        let (time, marker) = (1.7e9 + n as f64 / 128.0, marker.map_or(",,", |m| m.1));
        format!(
            "{time},{time},{},{},{},2,{marker},{},4,",
            n % 128,
            eeg(2, n),
            n * n % 97,
            pulse(n, 150, "3")
        )
    })
}

pub fn emotiv_testbench() -> String {
    let header = "title:x, recorded:01.02.18 10.00.00, sampling:128, labels:COUNTER INTERPOLATED \
        O1 O2 RAW_CQ GYROX MARKER SYNC TIME_STAMP_s TIME_STAMP_ms, chan:10, units:emotiv";
    table(header, 200, |n| {
        let (marker, time) = (pulse(n, 50, "1"), n * 1000 / 128);
        format!("{},0,{},400,1650,{marker},0,{},{}", n % 129, eeg(2, n), time / 1000, time % 1000)
    })
}

#[test]
fn emotiv_gives_its_electrodes_and_one_event_a_marker() {
    let expected = "128 Hz; O1, O2; 200 samples from 100; events";
    assert_reads(&emotivpro(), "", &format!("{expected} 20:7 40:7 150:3"), "were merged");
    assert_reads(&emotiv_testbench(), "", &format!("{expected} 50:1"), "");
    let retyped = emotivpro().replace("Marker", "marker ").replace("EEG.", "eeg.");
    assert_reads(&retyped, "", &format!("{expected} 20:7 40:7 150:3"), "were merged");
    for name in ["O2", "EEG.O2"] {
        let picked = read(emotivpro(), &format!("pick: ['{name}']")).unwrap();
        assert_eq!(picked.channels[0].samples[0], 200.0);
    }
}

#[test]
fn held_labels_are_events_wherever_they_stand() {
    let held = |labels: [&'static str; 3]| move |n: usize| labels[n / 200];
    let expected =
        |names, events| format!("250 Hz; {names}; 600 samples from 100; events {events}");
    for (header, label, names, events) in [
        ("", held(["0", "1", "2"]), "Column 1, Column 2", "200:1 400:2"),
        ("", held(["8.57", "12", "8.57"]), "Column 1, Column 2", "0:8.57 200:12 400:8.57"),
        ("a,b,y", held(["3", "1", "3"]), "a, b", "0:3 200:1 400:3"),
        ("O1,O2,eyes", held(["left", "right", "left"]), "O1, O2", "0:left 200:right 400:left"),
    ] {
        let file = table(header, 600, |n| format!("{},{}", eeg(2, n), label(n)));
        assert_reads(&file, "sampleRate: 250", &expected(names, events), "was taken for");
    }
    let file = table("", 600, |n| format!("{},{}", held(["2", "1", "2"])(n), eeg(2, n)));
    let events = "0:2 200:1 400:2";
    assert_reads(
        &file,
        "sampleRate: 250, pick: ['Column 2']",
        &expected("Column 2", events),
        "triggers",
    );
    assert_reads(
        &file,
        "sampleRate: 250, channels: ['O1', 'O2']",
        &expected("O1, O2", events),
        "triggers",
    );
}

#[test]
fn a_flat_channel_stays_a_channel() {
    let file = table("", 300, |n| format!("{},187500.02,{}", eeg(2, n), pulse(n, 9, "1")));
    let expected =
        format!("250 Hz; {}; 300 samples from 100; events 9:1", numbered("Column", 1..=3));
    assert_reads(&file, "sampleRate: 250", &expected, "far from the others in size: \"Column 3\"");
    let railed = table("", 300, |n| format!("{},{}", if n == 0 { 0 } else { 187_500 }, eeg(2, n)));
    assert_eq!(read(railed, "sampleRate: 250").unwrap().channels.len(), 3);
}

#[test]
fn boards_without_a_header_are_guessed_with_a_warning() {
    let columns = numbered("Column", 1..=8);
    let unicorn = table("", 300, |n| {
        let motion = joined((0..6).map(|axis| wave(axis, 7 * n) / 1000.0), ",");
        format!("{},{motion},93.333,{},1", eeg(8, n), 1000 + n + 5 * (n / 200))
    });
    assert_reads(
        &unicorn,
        "",
        &format!("250 Hz; {columns}; 300 samples from 100; gaps 200"),
        "Unicorn",
    );
    for sensors in ["", "9770\t183\t-270\t", "9770\t183\t-270\t5\t"] {
        let enobio = table("", 300, |n| {
            let eeg = joined((0..8).map(|channel| (1000.0 * wave(channel, n)).round()), "\t");
            format!("{eeg}\t{sensors}{}\t{}", pulse(n, 100, "3"), 1_700_000_000_000 + 2 * n)
        });
        let expected = format!("500 Hz; {columns}; 300 samples from 100; events 100:3");
        assert_reads(&enobio, "", &expected, "8 channels in nV");
    }
}

#[test]
fn values_too_large_for_microvolts_bring_a_warning() {
    let file = table("Oz", 50, |n| (1000.0 * wave(0, n)).to_string());
    assert_reads(&file, "sampleRate: 250", "250 Hz; Oz; 50 samples from 100000", "too large");
    assert_reads(&file, "sampleRate: 250, unit: 'nV'", "250 Hz; Oz; 50 samples from 100", "");
}

pub fn openvibe() -> String {
    table("Time:256Hz,Epoch,O1,Oz,Event Id,Event Date,Event Duration", 100, |n| {
        let events = match n {
            64 => "33025:32779:32779,0.25:0.25:0.265625,0:0:0",
            65 => "7,0.25390625,0",
            _ => ",,",
        };
        format!("{:.10},{},{},{events}", n as f64 / 256.0, n / 32, eeg(2, n))
    })
}

#[test]
fn openvibe_lists_several_events_in_a_row() {
    let expected = "256 Hz; O1, Oz; 100 samples from 100; events 64:33025 64:32779 65:7 68:32779";
    assert_reads(&openvibe(), "", expected, "");
}

#[test]
fn the_row_names_of_r_are_no_channel() {
    let expected = "128 Hz; P7, O1; 40 samples from 100";
    let names: [fn(usize) -> String; 3] =
        [|n| (n + 1).to_string(), |n| format!("\"{}\"", 2 * n + 7), |n| format!("row{n}")];
    for name in names {
        let whole =
            table("P7 O1", 40, |n| format!("{} {:.0} {:.0}", name(n), wave(0, n), wave(1, n)));
        assert_reads(&whole, "sampleRate: 128", expected, "row names");
        let timed =
            table("time,P7,O1", 40, |n| format!("{},{},{}", name(n), n as f64 / 128.0, eeg(2, n)));
        assert_reads(&timed, "", expected, "row names");
    }
    let marked =
        table("Sample Index,P7,O1", 40, |n| format!("{n},{},{}", eeg(2, n), pulse(n, 9, "1")));
    assert_reads(&marked, "sampleRate: 128", &format!("{expected}; events 9:1"), "markers");
    let unclear = table("P7,O1", 40, |n| format!("{},{:.0}", eeg(2, n), wave(2, n)));
    assert_refused(read(unclear, "sampleRate: 128"), DamagedFile, "name every column");
}

#[test]
fn like_events_in_rows_of_their_own_are_no_samples() {
    let file = table("TimeStamp,RAW_TP9,Elements", 300, |n| {
        let time = format!("2024-01-01 10:00:{:06.3}", n as f64 / 256.0);
        let events = format!("\n{time},,blink").repeat(if n == 99 { 3 } else { 0 });
        format!("{time},{}{events}", eeg(1, n))
    });
    let expected = "256 Hz; RAW_TP9; 300 samples from 100; events 100:blink 100:blink 100:blink";
    assert_reads(&file, "", expected, "");
}

#[test]
fn a_loss_in_the_packet_counter_interrupts_its_trial() {
    let file = table("", 600, |row| {
        let n = if row < 150 { row } else { row + 3 };
        let (others, marker) = (["0"; 13].join(","), u8::from(row % 200 == 100));
        format!("{},{},{others},{:.3},{marker}", n % 256, eeg(8, n), 1.7e9 + n as f64 / 250.0)
    });
    let recording = read(file, "").unwrap();
    let mut options = CutOptions::default();
    (options.frequencies, options.seconds) = (vec![("1".into(), 12.0)], 0.4);
    let cut = cut_epochs(&recording, &options).unwrap();
    assert_eq!(
        (recording.gaps, cut.skipped.interrupted, cut.starts),
        (vec![150], 1, vec![300, 500])
    );
}

#[test]
fn even_timestamps_show_a_short_loss() {
    let file = table("time,Oz", 600, |n| {
        format!("{:.3},{}", (n + 2 * (n / 400)) as f64 / 256.0, eeg(1, n))
    });
    assert_reads(&file, "", "256 Hz; Oz; 600 samples from 100; gaps 400", "gaps");
}

#[test]
fn an_unknown_board_is_timed_by_its_unix_times() {
    let file =
        table("", 300, |n| format!("{},{},{:.6},0", n / 12, eeg(5, n), 1.7e9 + n as f64 / 256.0));
    assert_eq!(read(file, "pick: ['Column 2']").unwrap().sample_rate, 256.0);
}

pub fn one_channel_a_row(names: [&str; 2], samples: usize) -> String {
    let row = |channel| joined((0..samples).map(|n| format!("{:.2}", wave(channel, n))), ",");
    table("", 2, |channel| format!("{}{}", names[channel], row(channel)))
}

#[test]
fn rows_may_be_channels() {
    for samples in [100, 2100] {
        let [bare, named] =
            [["", ""], ["O1,", "O2,"]].map(|names| one_channel_a_row(names, samples));
        let expected = |names| format!("250 Hz; {names}; {samples} samples from 100");
        assert_refused(read(&bare, ""), MissingHint, "sampleRate");
        assert_reads(&bare, "sampleRate: 250", &expected("Column 1, Column 2"), "each row");
        let times = joined((0..samples).map(|n| n as f64 / 250.0), ",");
        assert_reads(
            &format!("A title\ntime,{times}\n,,,{named}# the end"),
            "",
            &expected("O1, O2"),
            "each row",
        );
        let pandas =
            format!(",{}{}", joined(0..samples, ","), one_channel_a_row(["0,", "1,"], samples));
        assert_reads(&pandas, "sampleRate: 250", &expected("Column 2, Column 3"), "each row");
        assert_refused(read(&bare[..bare.len() - 30], "sampleRate: 250"), DamagedFile, "not all");
    }
}

pub fn openbci_sd() -> String {
    let samples = table("", 40, |n| {
        let count = |channel| (-wave(channel, n) / 0.022_351_744_5).round() as i32 & 0xff_ffff;
        let eeg = joined((0..8).map(|channel| format!("{:06X}", count(channel))), ",");
        let pause = if n == 29 { "\n%STOP AT\n00001A2B\n%START AT\n00002A2B" } else { "" };
        let motion = if n % 10 == 0 { ",0010,FFE0,2000" } else { "" };
        format!("{:02X},{eeg}{motion}{pause}", (240 + n) % 256)
    });
    samples + "%Total time mS:\n0000A1B2\n%min Write time uS:\n00000123\nleft on the card"
}

#[test]
fn the_sd_card_of_a_cyton_is_read_from_hexadecimal() {
    let expected =
        format!("250 Hz; {}; 40 samples from -100; gaps 30", numbered("EXG Channel", 0..=7));
    assert_reads(&openbci_sd(), "", &expected, "gain of 24");
}

#[test]
fn json_in_a_code_page_asks_for_its_encoding() {
    assert_refused(
        read(b"{\"fs\": 250, \"names\": [\"zur\xfcck\"]}", ""),
        MissingHint,
        "not UTF-8; save",
    );
}

#[test]
fn stamps_of_a_logger_that_fell_behind_bring_a_warning() {
    let arrival = |n: usize| 1_700_000_000_000 + n / 10 * 85 + n / 10 * (n / 10) % 37 + n % 10 / 4;
    let file = table("Time,Oz", 2000, |n| format!("{},{}", arrival(n), eeg(1, n)));
    let warnings = read(&file, "").unwrap().warning_details;
    assert_eq!(warnings[0].facts.hint.as_deref(), Some("sampleRate"));
    assert!(warnings[0].message.contains("no usual rate"), "{warnings:?}");
    assert_eq!(read(&file, "sampleRate: 250").unwrap().sample_rate, 250.0);

    let stamps: [fn(usize) -> f64; 2] = [|n| (n / 10) as f64 * 0.04, |n| n as f64 / 117.0];
    for (stamp, rate) in stamps.into_iter().zip([250, 117]) {
        let file = table("Time,Oz", 2000, |n| format!("{:.4},{}", stamp(n), eeg(1, n)));
        assert_reads(&file, "", &format!("{rate} Hz; Oz; 2000 samples from 100"), "");
    }
}

/// 300 rows from half a second before some full hour on.
pub fn across_the_hour(before: &str, after: &str, end: [&str; 2]) -> String {
    table("Timestamp\tO1\tOz", 300, |n| {
        let (start, seconds, end) = match n.checked_sub(125) {
            None => (before, 59.5 + n as f64 / 250.0, end[0]),
            Some(n) => (after, n as f64 / 250.0, end[1]),
        };
        format!("{start}:{seconds:06.3}{end}\t{}", eeg(2, n).replace(',', "\t"))
    })
}

#[test]
fn times_of_day_go_on_past_the_hour_however_they_are_written() {
    for (before, after, end) in [
        ("12:59", "1:00", [" PM"; 2]),
        ("3/5/2024 11:59", "3/5/2024 12:00", [" am", " pm"]),
        ("Mar 5, 2024 11:59", "Mar 6, 2024 12:00", [" PM", " AM"]),
        ("12:59", "01:00", [""; 2]),
        ("59", "00", [""; 2]),
        ("05 Mar 2024 09:59", "05 Mar 2024 10:00", [""; 2]),
        ("Tue 31-Dec-2024 23:59", "Wed 01-Jan-2025 00:00", [" UTC"; 2]),
    ] {
        let file = across_the_hour(before, after, end);
        assert_reads(&file, "", "250 Hz; O1, Oz; 300 samples from 100", "");
    }
}

#[test]
fn a_header_may_number_its_columns_from_one() {
    let expected = format!("250 Hz; {}; 100 samples from 100", numbered("Column", 1..=3));
    let timed = table("1,2,3,4", 100, |n| format!("{},{:.3}", eeg(3, n), 1.7e9 + n as f64 / 250.0));
    assert_reads(&timed, "", &expected, "numbers the columns");
    let whole = table("1,2,3,4", 100, |n| joined((0..4).map(|index| wave(index, n).round()), ","));
    assert_eq!(read(whole, "sampleRate: 250").unwrap().channels[0].samples.len(), 100);
}

#[test]
fn units_may_stand_in_wide_brackets() {
    for header in [
        "O1（mV）,Oz（mV）",
        "O1【mV】,Oz　［ｍＶ］",
        "O1,Oz\n（mV）,（㎷）",
        "O1(毫伏),Oz {mV}",
        "O1 (m V),Oz [in mV]",
    ] {
        let file = table(header, 50, |n| format!("{},{}", wave(0, n) / 1e3, wave(1, n) / 1e3));
        assert_reads(&file, "sampleRate: 250", "250 Hz; O1, Oz; 50 samples from 100", "");
    }
}

#[test]
fn a_column_is_not_said_to_be_both_read_and_left_out() {
    let file = table("P3,Cz,O1,O2,CM,X1,Y", 100, |n| {
        format!("{},{},{}", eeg(4, n), 1000.0 * wave(0, 7 * n), eeg(2, n))
    });
    let warnings = read(file, "sampleRate: 300").unwrap().warnings;
    assert!(matches!(&warnings[..], [only] if only.starts_with("left out as")), "{warnings:?}");
}

pub fn joined_files(headers: [&str; 2]) -> String {
    let row = |n: usize| format!("{:.3},{},4", n as f64 / 250.0, eeg(1, n));
    table(headers[0], 60, row) + &table(headers[1], 40, |n| row(60 + n))
}

#[test]
fn a_join_of_two_files_is_a_gap() {
    for headers in [
        ["time,Oz,label"; 2],
        ["time,Oz,label", "\u{feff}time,Oz,label"],
        ["time,Oz,label", "TIME,OZ,LABEL"],
        ["# time,Oz,label"; 2],
        ["title: first run\ntime,Oz,label\ns,uV,", "title: second run\ntime,Oz,label\ns,uV,"],
    ] {
        let recording = read(joined_files(headers), "").unwrap();
        let expected = "250 Hz; Oz; 100 samples from 100; events 0:4 60:4; gaps 60";
        assert_eq!(
            (summary(&recording).as_str(), recording.warnings.len()),
            (expected, 2),
            "{headers:?}"
        );
    }
}

#[test]
fn an_empty_cell_on_the_row_of_a_marker_is_a_missing_value() {
    let file = table("O1,Oz,marker", 50, |n| match n {
        20 => ",200.5,7".into(),
        _ => format!("{},", eeg(2, n)),
    });
    let expected = "250 Hz; O1; 50 samples from 100; events 20:7";
    assert_reads(&file, "sampleRate: 250, pick: ['O1']", expected, "1 values are missing");
}
