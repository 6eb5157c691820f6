//! Saved models.
//!
//! Format 1 is an [envelope](crate::envelope) around the postcard encoding of [`Saved`]. Postcard
//! stores fields and variants by position, so a variant may be appended to any enum in it, but any
//! other change needs a new format, with the old types kept here to read this one. The files in
//! `tests/fixtures/models` hold every release to that.

use std::borrow::Cow;
use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use super::Model;
use crate::envelope::Envelope;
use crate::error::Result;
use crate::limits;
use crate::linalg::Matrix;
use crate::options::Options;
use crate::plan::{Layout, Plan};
use crate::scoring::{Rule, Sizes};

const ENVELOPE: Envelope = Envelope { magic: *b"SSVEPMDL", version: 1, name: "model" };

/// The filter bank and the references are left out, since the settings determine them.
#[derive(Serialize, Deserialize)]
struct Saved<'a> {
    settings: Cow<'a, Options>,
    channels: Option<usize>,
    rules: Cow<'a, [Rule]>,
    templates: Cow<'a, [Vec<Matrix>]>,
}

impl Model {
    /// Bytes from which [`load`](Self::load) restores a model with identical scores, in this and
    /// every later release.
    pub fn save(&self) -> Result<Vec<u8>> {
        ENVELOPE.seal(&Saved {
            settings: Cow::Borrowed(self.settings()),
            channels: self.channels,
            rules: Cow::Borrowed(&self.rules),
            templates: Cow::Borrowed(&self.templates),
        })
    }

    /// Restores a saved model.
    pub fn load(bytes: &[u8]) -> Result<Self> {
        let Saved { settings, channels, rules, templates } = ENVELOPE.open(bytes)?;
        let plan = Plan::new(&settings, None).map_err(|_| ENVELOPE.inconsistent())?;
        let layout =
            plan.window.map(|window| Layout::new(&plan, window).map(Into::into)).transpose()?;
        let model = Self {
            plan,
            channels,
            rules: rules.into_owned(),
            templates: templates.into_owned(),
            layout: Mutex::new(layout),
        };
        if model.is_consistent() { Ok(model) } else { Err(ENVELOPE.inconsistent()) }
    }

    /// A checksum shows that bytes are as they were written, but not that we wrote them.
    fn is_consistent(&self) -> bool {
        let sizes = self.sizes(self.channels.unwrap_or(0), self.plan.window.unwrap_or(0));
        let is_template = |t: &Matrix| Sizes::is(t, sizes.samples, sizes.channels);
        sizes.channels <= limits::CHANNELS
            && self.rules.len() == self.plan.band_count()
            && self.rules.iter().flat_map(|rule| &rule.terms).all(|term| term.fits(sizes))
            && self
                .templates
                .iter()
                .all(|band| band.is_empty() || sizes.per_target(band, is_template))
    }
}
