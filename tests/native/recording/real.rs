//! Files that are not part of the project. `npm test` includes these tests where it finds them.

use ssvep_wasm::ErrorCode::{MissingFile, MissingHint, UnknownFormat};

use super::support::*;

fn data(name: &str) -> Vec<u8> {
    let path = format!("{}/{name}", std::env::var("SSVEP_DATA").expect("SSVEP_DATA"));
    std::fs::read(&path).expect(&path)
}

#[test]
#[ignore = "it needs the real recordings, in the folder that SSVEP_DATA names"]
fn a_real_gdf_file_reads_as_in_mne() {
    let file = data("exoskeleton/run-1.gdf");
    let recording = read(file, "").unwrap();
    let oz = &recording.channels[0];
    let shape = (recording.channels.len(), oz.samples.len(), recording.events.len());
    assert_eq!((recording.sample_rate, oz.name.as_str(), shape), (256.0, "Oz", (8, 59040, 98)));
    assert!((oz.samples[100] - 0.005_018_46).abs() < 1e-8);
}

#[test]
#[ignore = "it needs the real recordings, in the folder that SSVEP_DATA names"]
fn files_of_many_programs_give_their_right_answers() {
    let header = data("failing/eeglab-two-files.set");
    let file = |name: &str| data(&format!("failing/{name}"));
    // The name, the rate to give, and then the rate, channels, samples, first value and the rest.
    let answers = "\
        bci2000.dat||256 2 512 100|; events 100:1
        bdf-no-ff.bdf||256 2 768 100|; events 100:1 400:2
        biosig-events.mat||256 3 600 100|; events 100:33025 400:33026
        brainflow-small-loss.csv||250 8 490 100|; events 50:1; gaps 150
        data-trig.mat||256 8 600 100|; events 100:1 400:1
        eeglab-one-file.set||256 3 600 100|; events 100:12Hz 400:15Hz
        emotiv-testbench.csv||128 14 256 4100|; events 50:1
        emotiv-version.edf||128 2 256 4100|; events 50:1
        emotivpro.csv||128 4 512 4100|; events 20:1 140:2 260:2 380:1
        enobio.easy||500 8 500 100|; events 100:3
        fs_Hz.mat||250 2 300 100|
        gtec-y.mat||256 8 1024 100|; events 100:1 600:1
        held-label.csv|250|250 2 1000 100|; events 50:1 290:2 530:3 770:4
        mind-monitor-two-events.csv||256 5 300 800|; events 100:/muse/elements/blink 100:/muse/elements/blink
        openbci-daisy-wrong-rate.txt|125|125 16 500 100|
        openbci-sd.txt||250 8 500 100|
        openvibe2.csv||256 3 768 100|; events 64:33025 64:32779 320:33026 320:32779 576:33025
        rate-differs.xdf|125|125 2 1000 100|; events 125:1 200:2 875:1
        row-names.txt|128|128 3 200 100|
        rows-are-channels.csv|250|250 3 2100 100|
        time-beside.mat||1200 12 300 100|
        unicorn-noheader.csv|250|250 8 500 100|";
    for answer in answers.lines() {
        let [name, rate, figures, rest] = answer.trim().split('|').collect::<Vec<_>>()[..] else {
            panic!("{answer}")
        };
        let given = if rate.is_empty() { String::new() } else { format!("sampleRate: {rate}") };
        let recording = read(file(name), &given).expect(name);
        let (channels, samples) = (recording.channels.len(), &recording.channels[0].samples);
        let found =
            format!("{} {channels} {} {:.0}", recording.sample_rate, samples.len(), samples[0]);
        assert_eq!((found.as_str(), timing(&recording).as_str()), (figures, rest), "{name}");
    }
    assert_eq!(read(file("brainflow-muse.csv"), "pick: ['Column 2']").unwrap().sample_rate, 256.0);
    assert_refused(read(file("mind-monitor-1hz.csv"), ""), UnknownFormat, "cannot hold an SSVEP");
    assert_refused(read(file("hints-cp1252.json"), ""), MissingHint, "encoding");
    assert_warns(&read(file("object-names.npz"), "").unwrap().warnings, "ch_names");
    assert_refused(read(&header, ""), MissingFile, "eeglab-two-files.fdt");
    let set =
        [("eeglab-two-files.fdt", file("eeglab-two-files.fdt")), ("eeglab-two-files.set", header)];
    let expected = "256 Hz; O1, Oz, O2; 600 samples from 100; events 100:12Hz 400:15Hz";
    assert_eq!(summary(&read_set(&set, "").unwrap()), expected);
}
