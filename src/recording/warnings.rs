//! What a reader had to assume, mend or leave out, in words for the user.

use std::fmt;

#[derive(Debug, Default)]
pub(super) struct Warnings(pub Vec<String>);

impl Warnings {
    /// Out of line, so that each of the many warnings adds little to the download.
    #[cold]
    #[inline(never)]
    pub fn add(&mut self, message: fmt::Arguments<'_>) {
        self.0.push(fmt::format(message));
    }
}

macro_rules! warning {
    ($warnings:expr, $($message:tt)+) => { $warnings.add(format_args!($($message)+)) };
}

pub(super) use warning;

/// Text from a file, in quotes and short enough for a message.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(48) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// The first dozen of `names`, each in quotes.
pub(super) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    list(&mut names.into_iter())
}

fn list(names: &mut dyn Iterator<Item = &str>) -> String {
    let first: Vec<_> = names.take(12).map(quoted).collect();
    first.join(", ") + if names.next().is_some() { ", …" } else { "" }
}
