//! From a file to an evaluation, as native code does it.

mod arrays;
mod damage;
mod events;
mod lab_formats;
mod real;
pub mod support;
mod tables;

use ssvep_wasm::recording::{
    CutOptions, Hints, cut_epochs, read_epochs, read_recording, write_epochs,
};
use ssvep_wasm::{Method, Options, Protocol, evaluate};

/// A file or a set of each kind that the tests write themselves.
pub fn written_sets() -> Vec<Vec<(&'static str, Vec<u8>)>> {
    let (vamp, neuracle) = (lab_formats::vamp(), events::neuracle());
    let [markers_first, signals_first] = [vamp.clone(), neuracle.clone()].map(|mut set| {
        set.swap(0, 1);
        set
    });
    let alone = written_files().into_iter().map(|file| vec![file]);
    alone.chain([vamp, markers_first, neuracle, signals_first]).collect()
}

fn written_files() -> Vec<(&'static str, Vec<u8>)> {
    let brainflow = support::table("", 30, |n| {
        format!("{n},{},{},{},0", support::eeg(4, n), ["0"; 8].join(","), 1.7e9 + n as f64 / 200.0)
    });
    let start = |text: String| support::joined(text.lines().take(30), "\n");
    let texts = [
        ("a table", start(table())),
        ("BrainFlow", brainflow),
        ("EmotivPRO", start(tables::emotivpro())),
        ("TestBench", start(tables::emotiv_testbench())),
        ("joined tables", tables::joined_files(["title: a run\ntime,Oz,label\ns,uV,"; 2])),
        ("dates", start(tables::across_the_hour("5 Mar 2024 12:59", "", [" PM"; 2]))),
        ("OpenViBE", tables::openvibe()),
        ("an SD card", tables::openbci_sd()),
        ("channels in rows", tables::one_channel_a_row(["O1,", "O2,"], 70)),
        (
            "JSON",
            r#"{"fs": 250, "labels": [0, 1], "events": [{"sample": 1, "label": "x"}]}"#.into(),
        ),
    ];
    let binaries = [
        ("Status", events::stepping_status()),
        ("BCI2000", lab_formats::bci2000()),
        ("XDF", damage::xdf_parts().concat()),
    ];
    texts.into_iter().map(|(name, text)| (name, text.into())).chain(binaries).collect()
}

/// Four trials of one second at 250 Hz, which alternate between 10 and 13 Hz.
fn table() -> String {
    let row = |sample: u32| {
        let (time, trial) = (f64::from(sample) / 250.0, sample / 250);
        let frequency = if trial % 2 == 0 { 10.0 } else { 13.0 };
        let marker = if sample.is_multiple_of(250) { 1 + trial % 2 } else { 0 };
        format!("{time};{:.3};{marker}\n", (std::f64::consts::TAU * frequency * time).sin())
    };
    std::iter::once("time;Oz;marker\n".into()).chain((0..1000).map(row)).collect()
}

#[test]
fn a_table_is_cut_stored_and_decoded() -> ssvep_wasm::Result<()> {
    let recording = read_recording(table().as_bytes(), &Hints::default())?;
    let mut cutting = CutOptions::default();
    (cutting.frequencies, cutting.seconds) = (vec![("1".into(), 10.0), ("2".into(), 13.0)], 1.0);
    let cut = cut_epochs(&recording, &cutting)?.epochs;
    let stored = read_epochs(&write_epochs(&cut)?, &Hints::default())?;
    assert_eq!((stored.shape, stored.trials()?), ([4, 1, 250], cut.trials()?));

    let options = Options::new(Method::Cca, stored.sample_rate, stored.frequencies.clone());
    let evaluation =
        evaluate(&options, &stored.trials()?, &[], &Protocol::default(), &mut |_, _| Ok(()))?;
    assert_eq!(evaluation.overall.predictions, [0, 1, 0, 1]);
    Ok(())
}
