//! The decoders. Each is one file that fits a [`Rule`] to one sub-band, and one row of the table.
//!
//! The equations in these files put channels in columns; see [`crate::linalg`].

mod cca;
mod cssft;
pub(crate) mod ecca;
mod gtrca;
mod itcca;
mod lst;
pub(crate) mod mdm;
pub(crate) mod mec;
mod moments;
mod ms_ecca;
mod ms_trca;
mod mscca;
mod msetcca;
pub(crate) mod msi;
pub(crate) mod oacca;
pub(crate) mod same;
mod sc_trca;
mod sscor;
mod stcca;
pub(crate) mod tdca;
mod trca;
mod trca_r;
mod xtrca;

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::calibration::{Calibration, Filtered};
use crate::error::{Error, refusal, suggest};
use crate::plan::{Layout, Parameter, Parameters, Plan, Projection};
use crate::scoring::Rule;

/// What a method needs, and how it is fitted.
pub(crate) struct Spec {
    pub name: &'static str,
    pub fit: Fit,
    pub needs: Needs,
    pub parameters: &'static [Parameter],
    pub traits: &'static [Trait],
}

/// What sets a method apart. The rest of the crate asks for these, and never for a method by name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Trait {
    /// It improves through `Model::learn`.
    LearnsInUse,
    /// A selector cannot be made of it, although it borrows from nobody.
    NoSelector,
    /// It takes the epoch unfiltered, and so ignores `bands` and `fusion`.
    NoBands,
    /// Its calibration may read samples beyond the window.
    ReadsPastWindow,
    /// Its calibration may leave targets out.
    SomeTargets,
    /// It stacks a copy of the channels for every frequency.
    StacksChannels,
    /// Part of its definition is this project's, or could not be confirmed.
    Experimental,
}

/// How a method comes by its rule.
#[derive(Clone, Copy)]
pub(crate) enum Fit {
    /// It has no rule, but a posterior that any epochs sharpen: see [`crate::auto`].
    Bayesian,
    /// From nothing, so it suits any channels and any length of window.
    Fixed(fn() -> Rule),
    /// From trials.
    Trained(fn(&Calibration<'_>) -> Rule),
    /// From the trials of one other person alone, whose index the first function chooses.
    Transferred(fn(&[Vec<Filtered>], &Plan, &Layout) -> usize, fn(&Calibration<'_>) -> Rule),
}

/// The least that a method can be fitted on.
#[derive(Clone, Copy)]
pub(crate) struct Needs {
    /// The user's trials of each target.
    pub trials: usize,
    /// Other people, and the trials of each target that each must have.
    pub people: usize,
    pub their_trials: usize,
    pub targets: usize,
}

const fn trials(trials: usize) -> Needs {
    Needs { trials, people: 0, their_trials: 0, targets: 1 }
}

const fn borrowing(own_trials: usize, people: usize, their_trials: usize) -> Needs {
    Needs { people, their_trials, ..trials(own_trials) }
}

macro_rules! methods {
    ($($(#[$attribute:meta])* $variant:ident = $name:literal, $fit:expr, $needs:expr, [$($parameter:ident),*], [$($trait:ident),*];)*) => {
        /// A decoder. [`name`](Self::name) gives its name in JavaScript.
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
        #[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
        #[non_exhaustive]
        pub enum Method {
            $(
                $(#[$attribute])*
                #[cfg_attr(target_arch = "wasm32", serde(rename = $name))]
                $variant,
            )*
        }

        impl Method {
            /// Every method.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub(crate) fn spec(self) -> Spec {
                use Fit::{Bayesian, Fixed, Trained, Transferred};
                match self {
                    $(Self::$variant => Spec {
                        name: $name,
                        fit: $fit,
                        needs: $needs,
                        parameters: &[$(Parameter::$parameter),*],
                        traits: &[$(Trait::$trait),*],
                    },)*
                }
            }
        }
    };
}

// The columns: name, fit, least data, own options, traits.
methods! {
    /// This project's own method. It needs no calibration, and learns in use.
    #[default]
    Auto = "auto", Bayesian, trials(0), [RefreshRate], [NoBands, SomeTargets, LearnsInUse];
    /// CCA with sine references, which is FBCCA with several bands.
    Cca = "cca", Fixed(cca::rule), trials(0), [], [];
    /// CCA with individual templates.
    Itcca = "itcca", Trained(itcca::fit), trials(1), [], [];
    /// Extended CCA.
    Ecca = "ecca", Trained(ecca::fit), trials(1), [EccaTerms], [];
    /// Multi-stimulus CCA, with one filter for all targets.
    Mscca = "mscca", Trained(mscca::fit), trials(1), [], [];
    /// Multi-stimulus extended CCA.
    MsEcca = "ms-ecca", Trained(ms_ecca::fit), trials(1), [CcaNeighbours], [];
    /// Multiset CCA.
    Msetcca = "msetcca", Trained(msetcca::fit), trials(2), [], [];
    /// Multiset CCA with sine references.
    MsetccaR = "msetcca-r", Trained(msetcca::fit_with_references), trials(2), [], [];
    /// Online adaptive CCA, which improves through [`Model::learn`](crate::Model::learn).
    Oacca = "oacca", Fixed(oacca::rule), trials(0), [], [LearnsInUse, NoSelector];
    /// Cross-subject spatial filter transfer. Experimental: the equations are ours.
    Cssft = "cssft", Transferred(cssft::best_source, cssft::fit), borrowing(0, 1, 1), [], [Experimental];
    /// Task-related component analysis.
    Trca = "trca", Trained(trca::fit), trials(2), [Augment], [];
    /// Ensemble TRCA.
    Etrca = "etrca", Trained(trca::fit_ensemble), trials(2), [Scaling, Augment], [];
    /// Multi-stimulus TRCA.
    MsTrca = "ms-trca", Trained(ms_trca::fit), trials(2), [TrcaNeighbours, Augment], [];
    /// Multi-stimulus ensemble TRCA.
    MsEtrca = "ms-etrca", Trained(ms_trca::fit_ensemble), trials(2), [TrcaNeighbours, Scaling, Augment], [];
    /// TRCA with sine references.
    TrcaR = "trca-r", Trained(trca_r::fit), trials(2), [Projection, Augment], [];
    /// Ensemble TRCA with sine references.
    EtrcaR = "etrca-r", Trained(trca_r::fit_ensemble), trials(2), [Projection, Scaling, Augment], [];
    /// Similarity-constrained TRCA.
    ScTrca = "sc-trca", Trained(sc_trca::fit), trials(2), [Augment], [];
    /// Similarity-constrained ensemble TRCA.
    ScEtrca = "sc-etrca", Trained(sc_trca::fit_ensemble), trials(2), [Scaling, Augment], [];
    /// Group TRCA. Experimental: the decoding rule is ours.
    Gtrca = "gtrca", Trained(gtrca::fit), borrowing(0, 2, 2), [], [Experimental];
    /// Cross-correlation TRCA. Experimental: its use for SSVEP is ours.
    Xtrca = "xtrca", Trained(xtrca::fit), trials(2), [MaxShift, Augment], [ReadsPastWindow, Experimental];
    /// Task-discriminant component analysis.
    Tdca = "tdca", Trained(tdca::fit), Needs { targets: 2, ..trials(2) }, [Delays, Components, ComponentScaling, DelayFill, Augment], [ReadsPastWindow];
    /// ms-eCCA and ms-eTRCA together.
    MsEccaMsEtrca = "ms-ecca+ms-etrca", Trained(ms_trca::fit_with_ms_ecca), trials(2), [CcaNeighbours, TrcaNeighbours, Scaling, Augment], [];
    /// Ensemble TRCA on the user's trials and other people's, mapped by least squares.
    Lst = "lst", Trained(lst::fit), borrowing(1, 1, 1), [Scaling], [];
    /// Subject transfer based CCA, whose calibration may leave targets out.
    Stcca = "stcca", Trained(stcca::fit), borrowing(1, 1, 1), [], [SomeTargets];
    /// Sum of squared correlations. Experimental: the paper's form is unconfirmed.
    Sscor = "sscor", Trained(sscor::fit), trials(2), [], [Experimental];
    /// Ensemble SSCOR. Experimental likewise.
    Esscor = "esscor", Trained(sscor::fit_ensemble), trials(2), [Scaling], [Experimental];
    /// Multivariate synchronisation index.
    Msi = "msi", Fixed(msi::rule), trials(0), [], [];
    /// Minimum energy combination. Experimental: the paper's form is unconfirmed.
    Mec = "mec", Fixed(mec::rule), trials(0), [], [Experimental];
    /// Minimum distance to the Riemannian mean. Experimental: the authors' filters are unconfirmed.
    Mdm = "mdm", Trained(mdm::fit), trials(1), [], [NoBands, StacksChannels, NoSelector, Experimental];
}

impl Method {
    /// Its name in JavaScript and in saved models, such as `"ms-etrca"`.
    pub fn name(self) -> &'static str {
        self.spec().name
    }

    /// The user's calibration trials that each target needs, with default options.
    pub fn least_trials(self) -> usize {
        self.spec().needs.trials
    }

    /// The other people whose trials it needs.
    pub fn least_people(self) -> usize {
        self.spec().needs.people
    }

    /// Whether part of its definition is this project's guess and not the published method.
    pub fn is_experimental(self) -> bool {
        self.has(Trait::Experimental)
    }

    /// Whether its models improve through [`Model::learn`](crate::Model::learn).
    pub fn learns_in_use(self) -> bool {
        self.has(Trait::LearnsInUse)
    }

    /// Whether it reads the options `bands` and `fusion`.
    pub fn uses_bands(self) -> bool {
        !self.has(Trait::NoBands)
    }

    /// Whether its calibration may read samples beyond the window. No prediction does.
    pub fn reads_past_window(self) -> bool {
        self.has(Trait::ReadsPastWindow)
    }

    /// Whether a [`Selector`](crate::Selector) can be made of it.
    pub fn can_select(self) -> bool {
        self.least_people() == 0 && !self.has(Trait::NoSelector)
    }

    /// The JavaScript names of the options that it reads beyond those of all methods.
    pub fn own_options(self) -> impl Iterator<Item = &'static str> {
        self.spec().parameters.iter().map(|parameter| parameter.name())
    }

    pub(crate) fn has(self, wanted: Trait) -> bool {
        self.spec().traits.contains(&wanted)
    }

    pub(crate) fn is_bayesian(self) -> bool {
        matches!(self.spec().fit, Fit::Bayesian)
    }

    /// Whether the user's trials are read at all.
    pub(crate) fn calibrates(self) -> bool {
        matches!(self.spec().fit, Fit::Trained(_) | Fit::Bayesian)
    }

    /// The names of the methods that pass a test, for a message.
    pub(crate) fn names_where(test: fn(Self) -> bool) -> String {
        let chosen = Self::ALL.iter().filter(|&&method| test(method));
        chosen.map(|method| method.name()).collect::<Vec<_>>().join(" or ")
    }

    pub(crate) fn needs(self, parameters: &Parameters) -> Needs {
        let needs = self.spec().needs;
        if parameters.projection == Projection::Full || parameters.augmentation.is_some() {
            Needs { trials: 1, ..needs }
        } else {
            needs
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|method| method.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|method| method.name()).collect();
            let is_fbcca = name.eq_ignore_ascii_case("fbcca");
            let advice = if is_fbcca {
                "FBCCA is \"cca\" with several bands".into()
            } else {
                suggest(name, &names)
            };
            refusal!(
                InvalidOption { option: "method", text: name },
                "there is no method \"{name}\"; {advice}"
            )
        })
    }
}

impl Serialize for Method {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Method {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
