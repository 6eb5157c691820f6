//! From a model to its [stored form](crate::saved), and back.

use super::{Decoder, Model};
use crate::auto::Auto;
use crate::error::{Result, ensure};
use crate::latest::Latest;
use crate::limits;
use crate::methods::{ecca, mdm, mec, msi, oacca, tdca};
use crate::options::Options;
use crate::saved::{self, Array, MODEL};
use crate::scoring::{Ensemble, Learned, Likelihood, Matched, Rule, Sinusoids, Sizes, Term};
use crate::signal::Bands;

impl Model {
    /// Bytes from which [`load`](Self::load) restores a model with identical scores, in this and
    /// every later release.
    pub fn save(&self) -> Result<Vec<u8>> {
        MODEL.seal(&self.to_saved())
    }

    /// Restores a saved model.
    pub fn load(bytes: &[u8]) -> Result<Self> {
        Self::from_saved(saved::open_model(bytes)?)
    }

    pub(crate) fn to_saved(&self) -> saved::Model<'_> {
        let templates = self.templates.iter().map(|band| Array::each(band)).collect();
        let decoder = match &self.decoder {
            Decoder::Bayesian(auto) => {
                saved::Decoder::Bayesian { experience: auto.save().map(Box::new), templates }
            }
            Decoder::FilterBank(rules) => saved::Decoder::FilterBank {
                filters: Some(self.plan.bank.iter().map(Into::into).collect()),
                rules: rules.iter().map(Rule::save).collect(),
                templates,
            },
        };
        saved::Model { settings: save_settings(&self.settings), channels: self.channels, decoder }
    }

    /// A checksum shows that bytes are as they were written, but not that we wrote them, so every
    /// size is checked.
    pub(crate) fn from_saved(saved: saved::Model<'_>) -> Result<Self> {
        if let saved::Decoder::Bayesian { experience: Some(experience), .. } = &saved.decoder {
            ensure!(
                experience.version <= Some(saved::SUMS_VERSION),
                NewerFormat,
                "a later release saved this auto; update ssvep-wasm to open it"
            );
        }
        Self::checked(saved).ok_or_else(|| MODEL.inconsistent())?.prepared()
    }

    fn checked(saved: saved::Model<'_>) -> Option<Self> {
        let saved::Model { settings, channels, decoder } = saved;
        let (filters, rules, experience, templates) = match decoder {
            saved::Decoder::FilterBank { filters, rules, templates } => {
                (filters, Some(rules), None, templates)
            }
            saved::Decoder::Bayesian { experience, templates } => {
                (None, None, experience, templates)
            }
        };
        let bands = settings.bands.len();
        let bank = filters.map(|filters| filters.into_iter().map(Into::into).collect());
        let (settings, plan) = load_settings(settings)?.resolve_saved(bank).ok()?;
        let sizes = Sizes::new(&plan, channels.unwrap_or(0), plan.window.unwrap_or(0));
        if sizes.channels > limits::CHANNELS
            || plan.bank.len() != bands
            || rules.as_ref().is_some_and(|rules| rules.len() != plan.band_count())
        {
            return None;
        }

        let load_templates = |band: Vec<Array<'_>>| {
            if band.is_empty() { Some(Vec::new()) } else { sizes.windows(band) }
        };
        let decoder = match (rules, experience, channels) {
            (Some(rules), ..) => Decoder::FilterBank(
                rules.into_iter().map(|rule| load_rule(rule, sizes)).collect::<Option<_>>()?,
            ),
            _ if !settings.method.is_bayesian() => return None,
            (None, None, None) => Decoder::Bayesian(Box::new(Auto::new(&plan))),
            (None, Some(experience), Some(channels)) => {
                Decoder::Bayesian(Box::new(Auto::load(&plan, channels, *experience)?))
            }
            _ => return None,
        };
        let templates = templates.into_iter().map(load_templates).collect::<Option<_>>()?;
        Some(Self { settings, plan, channels, decoder, templates, layout: Latest::empty() })
    }
}

fn load_rule(rule: saved::Rule<'_>, sizes: Sizes) -> Option<Rule> {
    let terms = rule.terms.into_iter().map(|term| load_term(term, sizes)).collect::<Option<_>>()?;
    Some(Rule { terms, contribution: rule.contribution })
}

fn load_term(term: saved::Term<'_>, sizes: Sizes) -> Option<Term> {
    Some(match term {
        saved::Term::Sinusoids => Sinusoids.into(),
        saved::Term::Learned(term) => Learned::load(term, sizes)?.into(),
        saved::Term::Matched(term) => Matched::load(term, sizes)?.into(),
        saved::Term::Ensemble(term) => Ensemble::load(term, sizes)?.into(),
        saved::Term::Extended(term) => ecca::Extended::load(term, sizes)?.into(),
        saved::Term::Discriminant(term) => tdca::Discriminant::load(term, sizes)?.into(),
        saved::Term::Adaptive(memory) => oacca::Adaptive::load(memory, sizes)?.into(),
        saved::Term::Likelihood(term) => Likelihood::load(*term, sizes)?.into(),
        saved::Term::Synchronisation => msi::Synchronisation.into(),
        saved::Term::MinimumEnergy => mec::MinimumEnergy.into(),
        saved::Term::Riemannian(term) => mdm::Riemannian::load(term, sizes)?.into(),
    })
}

/// Writes both conversions from one list of the fields that the two types have alike. An option
/// that is missing from the list does not compile.
macro_rules! settings {
    ($($field:ident),*) => {
        fn save_settings(settings: &Options) -> saved::Settings {
            let Options { method, bands, $($field),* } = settings.clone();
            let bands = if let Some(Bands::Edges(bands)) = bands { bands } else { Vec::new() };
            saved::Settings { method: method.name().into(), bands, $($field),* }
        }

        fn load_settings(saved::Settings { method, bands, $($field),* }: saved::Settings) -> Option<Options> {
            Some(Options { method: method.parse().ok()?, bands: Some(Bands::Edges(bands)), $($field),* })
        }
    };
}

settings! {
    sample_rate, frequencies, phases, latency, window, harmonics, fusion, padding, notch, refresh_rate,
    ecca_terms, cca_neighbours, trca_neighbours, scaling, projection, delays, components, max_shift,
    component_scaling, delay_fill, augment, augment_neighbours, augment_trials, augment_noise
}
