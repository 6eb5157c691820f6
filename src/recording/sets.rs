//! Recordings that are kept in several files: a header, and the files that it names or that hold
//! its events.

use super::limits;
use super::warnings::{Warnings, listed, warning};
use crate::error::{Error, ErrorCode, Result, ensure, refusal};

/// One file of a set.
#[derive(Debug, Clone, Copy)]
pub struct NamedFile<'a> {
    /// With its extension. Folders before it are ignored.
    pub name: &'a str,
    /// Its whole content.
    pub bytes: &'a [u8],
}

/// A file's name without its folders, split at its last dot.
fn stem_and_extension(path: &str) -> (&str, &str) {
    let name = base_name(path);
    name.rsplit_once('.').unwrap_or((name, ""))
}

fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or_default()
}

impl NamedFile<'_> {
    fn has_extension(&self, extensions: &[&str]) -> bool {
        let (_, own) = stem_and_extension(self.name);
        extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension))
    }

    fn lacks_header(&self, extension: &str) -> Error {
        let (name, (stem, _)) = (base_name(self.name), stem_and_extension(self.name));
        refusal!(
            MissingFile { file: format!("{stem}.{extension}") },
            "\"{name}\" is part of a recording whose header \"{stem}.{extension}\" is missing; \
             open them together"
        )
    }

    /// Bare samples have no mark of their own, so only the name says why they cannot be read.
    pub(super) fn explain(&self, error: Error) -> Error {
        match error.code() {
            ErrorCode::UnknownFormat if self.has_extension(&["eeg"]) => self.lacks_header("vhdr"),
            _ => error,
        }
    }
}

/// The files that came with a header, and that it has not asked for yet.
#[derive(Default)]
pub(super) struct Companions<'a> {
    /// Without its folders; empty if only its bytes were given.
    pub header_name: &'a str,
    files: Vec<NamedFile<'a>>,
}

impl<'a> Companions<'a> {
    /// Tells the header of a set from its other files. A recording without a header of its own is
    /// the header of its files of events.
    pub fn sort(
        files: &[NamedFile<'a>],
        holds_events: fn(&NamedFile) -> bool,
    ) -> Result<(NamedFile<'a>, Self)> {
        limits::file(files.iter().fold(0, |size, file| size.saturating_add(file.bytes.len())))?;
        let (mut headers, mut others): (Vec<NamedFile>, Vec<_>) =
            files.iter().partition(|file| file.has_extension(&["vhdr", "ahdr", "set"]));
        if headers.is_empty() {
            for (part, header) in [("fdt", "set"), ("vmrk", "vhdr"), ("amrk", "ahdr")] {
                if let Some(orphan) = others.iter().find(|file| file.has_extension(&[part])) {
                    return Err(orphan.lacks_header(header));
                }
            }
            headers.extend(others.extract_if(.., |file| files.len() == 1 || !holds_events(file)));
        }
        ensure!(
            headers.len() == 1,
            InvalidArgument,
            "[{}] are not the files of one recording; groupFiles sorts files into sets",
            listed(&Vec::from_iter(headers.iter().chain(&others).map(|file| file.name)))
        );
        Ok((headers[0], Self { header_name: base_name(headers[0].name), files: others }))
    }

    pub fn take_all(&mut self, is_wanted: fn(&NamedFile) -> bool) -> Vec<NamedFile<'a>> {
        self.files.extract_if(.., |file| is_wanted(file)).collect()
    }

    /// The file that the header calls `stated`. People rename a set without editing its header, so
    /// failing that, the one that is named like the header.
    pub fn take(&mut self, stated: &str, what: &str, warnings: &mut Warnings) -> Result<&'a [u8]> {
        // BrainVision's `$b` stands for the header's own name.
        let (stem, own_extension) = stem_and_extension(self.header_name);
        let stated = base_name(stated).replacen("$b", stem, 1);
        let mut renamed = format!("{stem}.{}", stem_and_extension(&stated).1);
        let position = |name: &str| {
            self.files.iter().position(|file| base_name(file.name).eq_ignore_ascii_case(name))
        };
        if position(&renamed).is_none() && renamed.ends_with(".amrk") && own_extension == "vhdr" {
            renamed = format!("{stem}.vmrk");
        }
        let index = position(&stated).or_else(|| {
            let index = position(&renamed)?;
            warning!(
                warnings,
                LayoutGuessed { file: renamed },
                "the header names \"{stated}\"; \"{renamed}\" was read in its place"
            );
            Some(index)
        });
        index.map(|index| self.files.remove(index).bytes).ok_or_else(|| {
            refusal!(
                MissingFile { file: stated },
                "{what} are in \"{stated}\", which is missing; open them together"
            )
        })
    }

    /// Warns of the files that the header did not ask for.
    pub fn report_unused(&self, warnings: &mut Warnings) {
        let names: Vec<_> = self.files.iter().map(|file| file.name).collect();
        if let Some(file) = names.first() {
            let names = listed(&names);
            warning!(
                warnings,
                Unused { file },
                "not part of this recording, and not read: {names}"
            );
        }
    }
}
