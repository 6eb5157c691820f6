//! The only part of the crate that knows about JavaScript. It converts values and nothing more;
//! `www/lib` gives these calls their public names and types.

mod convert;
