//! People's files: continuous recordings, arrays of epochs, and the cutting of one into the other.
//!
//! A file's format is told from its content. Every reader checks what a header claims against the
//! bytes that are really there, and against [`limits`], before it allocates.

mod arrays;
mod bci2000;
mod brainvision;
mod bytes;
mod channels;
mod compression;
mod contents;
mod continuous;
mod counter;
mod cut;
mod draft;
mod edf;
mod encoding;
mod epochs;
mod event_files;
mod events;
mod fif;
mod format;
mod guess;
mod hints;
pub mod limits;
mod open;
mod patterns;
pub mod session;
mod sets;
mod text;
mod timeline;
mod timestamps;
mod triggers;
mod units;
mod warnings;
mod xdf;

pub use arrays::write_epochs;
pub use contents::Contents;
pub use continuous::{Channel, Recording};
pub use cut::{Cut, CutOptions, Skipped, cut_epochs};
pub use epochs::Epochs;
pub use events::Event;
pub use format::Format;
pub use hints::{Axis, Hints};
pub use open::{open_file, open_files, read_epochs, read_recording};
pub use sets::NamedFile;
pub use warnings::{Warning, WarningCode};
pub use xdf::read_session_log;
