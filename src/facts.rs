//! What a refusal or a warning is about, for programs that word or act on it themselves.

use serde::Serialize;

/// Declares [`Facts`], in which every field is optional.
macro_rules! optional {
    ($(#[doc = $doc:literal] $name:ident: $type:ty,)+) => {
        /// What a refusal or a warning is about. Each has only the facts that apply to it, and
        /// later releases may add more.
        #[derive(Debug, Clone, Default, PartialEq, Serialize)]
        #[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
        #[non_exhaustive]
        pub struct Facts {
            $(
                #[doc = $doc]
                #[serde(skip_serializing_if = "Option::is_none")]
                pub $name: Option<$type>,
            )+
        }
    };
}

optional! {
    /// The option or argument at fault, as JavaScript spells it.
    option: String,
    /// The hint of the file readers that is at fault, or that would settle the matter.
    hint: String,
    /// Which entry of that option's list is at fault, from 0.
    index: f64,
    /// The offending number, or the number that was assumed.
    value: f64,
    /// What was measured in place of a stated `value`.
    measured: f64,
    /// The offending text.
    text: String,
    /// The lower bound on `value`. A few options must stay above it.
    least: f64,
    /// The upper bound on `value`. A few options must stay below it.
    most: f64,
    /// What `value` counts, where no option says so: "channels", say, or "MiB".
    unit: String,
    /// What the option or hint could name: channels, variables, streams or labels.
    choices: Vec<String>,
    /// How many events, gaps, lines or values are affected, or how many entries a missing hint needs.
    count: f64,
    /// The file that is missing, or at fault.
    file: String,
    /// The first line of text that is affected, from 1.
    line: f64,
    /// The names of a file's channels or columns that are affected.
    channels: Vec<String>,
    /// The channel of an epoch or a stream, from 0.
    channel: f64,
    /// The first sample that is affected, from 0.
    sample: f64,
    /// The trial, from 0.
    trial: f64,
    /// The block that was being tested.
    block: f64,
    /// The person among `others`, from 0.
    person: f64,
    /// The target, from 0.
    target: f64,
}

/// A value that can be stored in a field of [`Facts`].
pub(crate) trait Fact<Field> {
    fn store(self, field: &mut Option<Field>);
}

impl Fact<f64> for f64 {
    fn store(self, field: &mut Option<f64>) {
        *field = Some(self);
    }
}

impl Fact<f64> for usize {
    fn store(self, field: &mut Option<f64>) {
        *field = Some(self as f64);
    }
}

impl Fact<f64> for Option<usize> {
    fn store(self, field: &mut Option<f64>) {
        *field = self.map(|number| number as f64);
    }
}

impl Fact<String> for &str {
    #[inline(never)]
    fn store(self, field: &mut Option<String>) {
        *field = Some(self.into());
    }
}

impl<Name: AsRef<str>> Fact<Vec<String>> for &[Name] {
    #[inline(never)]
    fn store(self, field: &mut Option<Vec<String>>) {
        *field = Some(self.iter().map(|name| name.as_ref().into()).collect());
    }
}

/// Sets fields of some `&mut Facts`, written as in a struct: `{ option: "notch", value, most: 60.0 }`.
macro_rules! note {
    ($facts:expr, { $($name:ident $(: $value:expr)?),+ $(,)? }) => {{
        use $crate::facts::Fact;
        let facts: &mut $crate::Facts = $facts;
        $({
            $(let $name = &$value;)?
            $name.store(&mut facts.$name);
        })+
    }};
}

pub(crate) use note;
