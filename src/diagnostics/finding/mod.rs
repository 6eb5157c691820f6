//! Finding which flicker follows each event code, and when, from the EEG alone.
//!
//! Codes that look like alternatives to each other form a [`Family`]. Within it, `evidence` measures
//! at every frequency how far each code stands out from the others, `comb` adds up the harmonics,
//! and `course` follows the best frequency through time. docs/analysis.md has the reasons.

mod comb;
mod course;
mod evidence;
mod families;
mod signal;

use serde::Serialize;

use self::comb::Comb;
use self::course::Response;
use self::evidence::Spectra;
use self::families::Family;
use self::signal::Signal;
use super::check_rate;
use crate::error::{Result, ensure};
use crate::limits;

/// Evidence that EEG without flicker hardly ever gives.
const CLEAR: f64 = 3.0;
/// Enough for a code whose family mostly responds, and at similar frequencies.
const WEAK: f64 = 1.5;
/// A code is an echo of others once they account for this share of its responses.
const ECHO_SHARE: f64 = 0.2;

/// Continuous EEG, or trials laid end to end, and the events in it.
#[derive(Clone, Copy)]
pub struct MarkedEeg<'a> {
    /// Samples per second.
    pub sample_rate: f64,
    /// The channels' names. Of many channels, those at the back of the head are used.
    pub names: &'a [String],
    /// Gives the samples of the channel with this index. A missing one is NaN.
    pub channel: &'a dyn Fn(usize) -> Vec<f64>,
    /// For each code, the samples at which it occurs.
    pub codes: &'a [Vec<usize>],
    /// The samples before which the EEG is interrupted, such as the first of each stored trial.
    pub gaps: &'a [usize],
}

/// What was concluded about an event code.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Verdict {
    /// A response follows it.
    Clear,
    /// Similar codes have clear responses, and this one seems to have one too.
    Weak,
    /// A response follows it, but other codes mark the same trials better.
    Echo,
    /// No response was found.
    #[default]
    None,
}

/// What follows one event code.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Finding {
    /// Whether to take the code for the start of a target's trials.
    pub verdict: Verdict,
    /// How far the best frequency stands out from noise. From 3 on it is clear.
    pub evidence: f64,
    /// The response, if it is clear or weak.
    pub response: Option<FoundResponse>,
}

/// The response to one target. Times are in seconds from the event.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct FoundResponse {
    /// In Hz. It is twice the flicker's if only the even harmonics respond.
    pub frequency: f64,
    /// Radians ahead of the first code with the same frequency, or 0 if that cannot be measured.
    pub phase: f64,
    /// Whether the response has the same phase in every trial.
    pub locked: bool,
    /// When it reaches half of its amplitude.
    pub start: f64,
    /// When it falls back to that, or the end of what could be searched.
    pub end: f64,
    /// Evenly spaced times, from before the event where the EEG has any.
    pub times: Vec<f64>,
    /// The response's power over that of the noise at each time.
    pub decibels: Vec<f64>,
}

/// One finding for each of the codes, in their order.
pub fn find_responses(eeg: MarkedEeg) -> Result<Vec<Finding>> {
    check_rate(eeg.sample_rate)?;
    ensure!(!eeg.names.is_empty(), InvalidArgument, "there are no channels");
    limits::at_most(limits::CHANNELS, eeg.names.len(), "channels")?;
    limits::at_most(limits::TARGETS, eeg.codes.len(), "event codes")?;
    let mut findings = vec![Finding::default(); eeg.codes.len()];
    let Some(signal) = Signal::new(eeg)? else { return Ok(findings) };

    let families = Family::all(eeg, &signal);
    let mut responding: Vec<_> =
        families.iter().map(|family| search(&signal, family, &mut findings)).collect();
    // Targets come in numbers, whereas a code that marks every trial is alone or nearly so.
    let merit = |responses: &[Response]| {
        (responses.len(), responses.iter().map(|response| response.evidence).sum::<f64>())
    };
    responding.sort_by(|a, b| merit(b).partial_cmp(&merit(a)).unwrap_or(std::cmp::Ordering::Equal));

    let mut targets: Vec<Response> = Vec::new();
    for response in responding.into_iter().flatten() {
        let finding = &mut findings[response.code];
        if response.share_within(&targets) > ECHO_SHARE {
            finding.verdict = Verdict::Echo;
        } else {
            finding.verdict =
                if response.evidence < CLEAR { Verdict::Weak } else { Verdict::Clear };
            targets.push(response);
        }
    }
    targets.sort_by_key(|response| response.code);
    for response in &targets {
        let first = targets.iter().find(|other| other.frequency == response.frequency);
        findings[response.code].response = Some(response.describe(first.unwrap_or(response)));
    }
    Ok(findings)
}

/// The responses in one family, strongest first. Each code's evidence is noted in its finding.
fn search<'a>(
    signal: &'a Signal,
    family: &'a Family,
    findings: &mut [Finding],
) -> Vec<Response<'a>> {
    let mut best: Vec<Option<Comb>> = family.codes.iter().map(|_| None).collect();
    let windows = family.windows(signal.rate);
    for spectra in windows.filter_map(|window| Spectra::new(signal, family, window)) {
        for (member, (best, evidence)) in best.iter_mut().zip(spectra.evidence()).enumerate() {
            let comb = Comb::best(&spectra, member, &evidence);
            if comb.as_ref().map(|comb| comb.merit) > best.as_ref().map(|comb| comb.merit) {
                *best = comb;
            }
        }
    }
    let clear = best.iter().flatten().filter(|comb| comb.evidence >= CLEAR);
    let clear: Vec<_> = clear.map(|comb| comb.frequency).collect();
    let mostly_responds = clear.len() >= 2 && 3 * clear.len() >= best.len();
    let is_likely = |comb: &Comb| {
        let is_near = |frequency: &f64| (0.6..=1.6).contains(&(comb.frequency / frequency));
        mostly_responds && comb.evidence >= WEAK && clear.iter().any(is_near)
    };
    let mut responses = Vec::new();
    for (member, comb) in best.into_iter().enumerate() {
        let Some(comb) = comb else { continue };
        findings[family.codes[member].index].evidence = comb.evidence;
        if comb.evidence >= CLEAR || is_likely(&comb) {
            responses.push(Response::new(signal, family, member, comb));
        }
    }
    responses.sort_by(|a, b| b.evidence.total_cmp(&a.evidence));
    responses
}
