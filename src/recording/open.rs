//! From a file, or a set of files, to the reader of its format.

use super::contents::{Contents, Wanted};
use super::continuous::Recording;
use super::epochs::Epochs;
use super::format::Container;
use super::hints::Hints;
use super::sets::{Companions, NamedFile};
use super::warnings::{Warnings, warning};
use super::{
    arrays, bci2000, brainvision, compression, edf, encoding, event_files, fif, limits, text, xdf,
};
use crate::error::{Error, Result, ensure, refusal};

/// Reads a file of any supported kind.
pub fn open_file(bytes: &[u8], hints: &Hints) -> Result<Contents> {
    open(bytes, &mut Companions::default(), hints, Wanted::Either)
}

/// Reads a recording that is kept in several files, given in any order: BrainVision's `.vhdr`,
/// `.vmrk` and `.eeg`, EEGLAB's `.set` and `.fdt`, or a recording and its file of events, such as
/// Neuracle's `evt.bdf` or MNE's `-eve.fif`. One file of any other kind is a set too.
pub fn open_files(files: &[NamedFile], hints: &Hints) -> Result<Contents> {
    let (header, mut companions) = Companions::sort(files, event_files::holds_events)?;
    ensure!(
        !event_files::is_mne_text(&header),
        MissingFile,
        "this file holds only events; open it together with the recording"
    );
    let mut contents = open(header.bytes, &mut companions, hints, Wanted::Either)
        .map_err(|error| header.explain(error))?;
    if let Contents::Recording(Recording { warnings, warning_details, .. })
    | Contents::Epochs(Epochs { warnings, warning_details, .. }) = &mut contents
    {
        let mut all = Warnings(std::mem::take(warning_details));
        companions.report_unused(&mut all);
        (*warnings, *warning_details) = all.into_lists();
    }
    Ok(contents)
}

/// Reads a continuous recording.
pub fn read_recording(bytes: &[u8], hints: &Hints) -> Result<Recording> {
    match open(bytes, &mut Companions::default(), hints, Wanted::Recording)? {
        Contents::Recording(recording) => Ok(recording),
        Contents::Epochs(_) => Err(refusal!(
            UnknownFormat,
            "this file holds epochs, not a continuous recording; open it with readEpochs"
        )),
        Contents::Hints(_) => Err(holds_no_eeg()),
    }
}

/// Reads epochs from a MAT, EEGLAB or NumPy file.
pub fn read_epochs(bytes: &[u8], hints: &Hints) -> Result<Epochs> {
    match open(bytes, &mut Companions::default(), hints, Wanted::Epochs)? {
        Contents::Epochs(epochs) => Ok(epochs),
        Contents::Recording(_) => Err(refusal!(
            UnknownFormat,
            "this file holds a continuous recording; open it with readRecording, then cutEpochs"
        )),
        Contents::Hints(_) => Err(holds_no_eeg()),
    }
}

fn open(
    bytes: &[u8],
    companions: &mut Companions,
    hints: &Hints,
    wanted: Wanted,
) -> Result<Contents> {
    hints.check()?;
    limits::file(bytes.len())?;
    let mut warnings = Warnings::default();
    let bytes = compression::unwrap_gzip(bytes, &mut warnings)?;
    let mut draft = match Container::of(&bytes)? {
        Container::Edf => edf::read_edf(&bytes, hints, &mut warnings)?,
        Container::Gdf => edf::read_gdf(&bytes, hints, &mut warnings)?,
        Container::Xdf => xdf::read(&bytes, hints, &mut warnings)?,
        Container::Fif => fif::read(&bytes, hints, &mut warnings)?,
        Container::Bci2000 => bci2000::read(&bytes, hints, &mut warnings)?,
        Container::Brainvision => brainvision::read(&bytes, companions, hints, &mut warnings)?,
        Container::Arrays(format) => {
            return arrays::read(&bytes, format, companions, hints, wanted, warnings);
        }
        Container::Text => {
            let text = encoding::decode(&bytes, &mut warnings)?;
            if is_json(&text) {
                // Hints have no place for the warning that the encoding was guessed.
                return match warnings.0.first() {
                    None => arrays::read_json(&text).map(|hints| Contents::Hints(hints.into())),
                    Some(_) if bytes.is_ascii() => Err(compression::damaged()),
                    Some(_) => Err(refusal!(
                        MissingHint { hint: "encoding" },
                        "this JSON file is not UTF-8; save it as UTF-8, or give the hint \
                         \"encoding\", such as \"windows-1252\""
                    )),
                };
            }
            text::read(&text, hints, &mut warnings)?
        }
    };
    event_files::add(&mut draft, &bytes, companions, &mut warnings)?;
    if companions.header_name == "data.bdf" && draft.events.is_empty() && hints.events.is_none() {
        warning!(
            warnings,
            EventsLeftOut { file: "evt.bdf" },
            "\"data.bdf\" has no events; Neuracle keeps them in \"evt.bdf\", so open the two together"
        );
    }
    draft.finish(hints, warnings).map(Contents::Recording)
}

/// A code fence is not JSON, but its parser is the one to say so.
fn is_json(text: &str) -> bool {
    let is_content = |line: &&str| !line.is_empty() && !line.starts_with(['/', '`']);
    text.lines().map(str::trim).find(is_content).is_some_and(|line| line.starts_with('{'))
}

fn holds_no_eeg() -> Error {
    refusal!(UnknownFormat, "this file describes a recording but holds no EEG; open the recording")
}
