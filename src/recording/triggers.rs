//! How lines of trigger codes turn into events.

use super::events::{self, Event, label_of};
use super::hints::Hints;
use super::limits;
use super::warnings::{Warnings, listed, quoted, warning};
use crate::error::Result;

/// Seconds within which all the bits of a code arrive, unless one sample takes longer.
const SETTLING_TIME: f64 = 0.001;
/// The codes that a line may pass through on its way to the next.
const MOST_STEPS: usize = 3;
/// Fewer changes than this do not show that a line is analogue.
const FEWEST_TO_JUDGE: usize = 24;

/// A code that is held for so many samples.
#[derive(Debug, Clone, Copy)]
struct Run {
    start: usize,
    length: usize,
    code: f64,
}

/// The codes of one channel or column.
pub(super) struct Line {
    runs: Vec<Run>,
    /// The code that means no event.
    rest: f64,
    /// Samples of EEG to each sample of the line.
    stretch: f64,
}

impl Line {
    /// From the code at each sample.
    pub fn sampled(codes: &[f64], stretch: f64) -> Result<Self> {
        let mut previous = f64::NAN;
        let mut changes = codes.iter().copied().enumerate().filter(|&(_, code)| {
            code.is_finite() && std::mem::replace(&mut previous, code) != code
        });
        Ok(Self { stretch, ..Self::changing(&mut changes, codes.len(), resting_code(codes))? })
    }

    /// From the samples at which a new code starts, in order, among `length` in all.
    pub fn changing(
        changes: &mut dyn Iterator<Item = (usize, f64)>,
        length: usize,
        rest: f64,
    ) -> Result<Self> {
        let mut runs: Vec<Run> = Vec::new();
        for (start, code) in changes {
            if let Some(last) = runs.last_mut() {
                last.length = start - last.start;
            }
            limits::push(&mut runs, Run { start, length: length - start, code })?;
        }
        Ok(Self { runs, rest, stretch: 1.0 })
    }

    fn pulses(&self) -> impl Iterator<Item = &Run> + Clone {
        self.runs.iter().filter(|run| run.code != self.rest)
    }

    fn onset(&self, run: &Run) -> usize {
        (run.start as f64 * self.stretch).round() as usize
    }

    /// Noise changes at most samples. A line may be busy too, with a pulse for each frame of a
    /// display, but it rests between its pulses, and their codes are whole and of one sign.
    fn is_analogue(&self) -> bool {
        let Some(last) = self.runs.get(FEWEST_TO_JUDGE..).and_then(<[Run]>::last) else {
            return false;
        };
        let (changes, pulses) = (self.runs.len() as f64, self.pulses());
        let share = changes / ((last.start + last.length) as f64 * self.stretch);
        let is_pulsed = pulses.clone().count() as f64 <= 0.55 * changes
            && [true, false]
                .into_iter()
                .any(|is_above| pulses.clone().all(|run| (run.code > self.rest) == is_above));
        let fleeting = pulses.filter(|run| run.length == 1 && run.code.fract() != 0.0).count();
        share > 0.5 || !is_pulsed && (share > 0.1 || fleeting as f64 > changes / 2.0)
    }

    /// The bits of a port do not all switch within one sample, so on its way from 0 to 3 a line may
    /// show 1. Gives such steps of up to `brief` samples to the code that follows, and tells where
    /// they were.
    fn settle(&mut self, brief: usize) -> Vec<usize> {
        let (mut kept, mut steps) = (0usize, Vec::new());
        let mut early_start = None;
        for place in 0..self.runs.len() {
            let run = self.runs[place];
            let before = kept.checked_sub(1).map(|last| &self.runs[last]);
            if run.length <= brief && self.is_step(before, &run, &self.runs[place + 1..]) {
                steps.push(self.onset(&run));
                early_start.get_or_insert(run.start);
            } else {
                let start = early_start.take().unwrap_or(run.start);
                self.runs[kept] = Run { start, length: run.start + run.length - start, ..run };
                kept += 1;
            }
        }
        self.runs.truncate(kept);
        steps
    }

    /// Whether each bit of a code is that of the code before or of the one that is then held.
    fn is_step(&self, before: Option<&Run>, run: &Run, after: &[Run]) -> bool {
        let is_held = |other: &&Run| other.code != self.rest && other.length > run.length;
        let mut ahead = after.iter().take(MOST_STEPS);
        let Some(next) = ahead.find(|next| next.code == self.rest || is_held(next)) else {
            return false;
        };
        let codes = [before.map_or(self.rest, |run| run.code), run.code, next.code];
        let [from, step, to] = codes.map(|code| code as i64);
        run.code != self.rest
            && (is_held(&next) || before.as_ref().is_some_and(is_held))
            && codes.iter().all(|code| code.fract() == 0.0)
            && (from ^ step) & (to ^ step) == 0
    }

    /// Where a code of up to `brief` samples touches another.
    fn collisions(&self, brief: usize) -> Vec<usize> {
        let collide = |pair: &&[Run]| {
            pair.iter().all(|run| run.code != self.rest)
                && pair.iter().any(|run| run.length <= brief)
        };
        self.runs.windows(2).filter(collide).map(|pair| self.onset(&pair[0])).collect()
    }

    /// The samples at which this line starts a pulse while the other rests.
    pub fn pulses_without(&self, other: &Self) -> Vec<usize> {
        let rests_at = |sample| {
            let started = other.runs.partition_point(|run| other.onset(run) <= sample);
            other.runs[..started].last().is_none_or(|run| run.code == other.rest)
        };
        // A negative number, in 16 bits or not, ends an interval.
        let starts = self.pulses().filter(|run| (1.0..32768.0).contains(&run.code));
        starts.map(|run| self.onset(run)).filter(|&sample| rests_at(sample)).collect()
    }
}

/// Zero, unless unconnected pins hold the line at some other code nearly all the time.
fn resting_code(codes: &[f64]) -> f64 {
    let first = codes.first().copied().unwrap_or_default();
    let held = codes.iter().filter(|&&code| code == first).count();
    if held > codes.len() / 5 * 4 && !codes.contains(&0.0) { first } else { 0.0 }
}

/// Gathers the events of a file's channels or columns.
pub(super) struct Triggers<'a> {
    sample_rate: f64,
    /// Whether the caller named the line, and so wants its events whatever it looks like.
    is_chosen: bool,
    events: Vec<Event>,
    sources: Vec<&'a str>,
}

impl<'a> Triggers<'a> {
    pub fn new(sample_rate: f64, hints: &Hints) -> Self {
        let is_chosen = hints.event_channel.is_some();
        Self { sample_rate, is_chosen, events: Vec::new(), sources: Vec::new() }
    }

    /// Adds an event of the column called `source`, which is empty if it has no name.
    pub fn add(&mut self, source: &'a str, sample: usize, label: String) -> Result<()> {
        if !source.is_empty() && self.sources.last() != Some(&source) {
            self.sources.push(source);
        }
        events::add(&mut self.events, sample, label)
    }

    /// Adds an event wherever the line takes a new code other than its resting one.
    pub fn add_line(
        &mut self,
        name: &'a str,
        mut line: Line,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let (channels, subject) = ([name], quoted(name));
        if !line.is_analogue() {
            let brief = ((SETTLING_TIME * self.sample_rate / line.stretch) as usize).max(1);
            if let steps @ [sample, ..] = &line.settle(brief)[..] {
                let count = steps.len();
                warning!(
                    warnings,
                    EventsDoubtful { channels, count, sample },
                    "{subject} passes through other codes while its bits switch, {count} in all and \
                     first at sample {sample}; those are no events"
                );
            }
            if let collisions @ [sample, ..] = &line.collisions(brief)[..] {
                let count = collisions.len();
                warning!(
                    warnings,
                    EventsDoubtful { channels, count, sample },
                    "{subject} has very short codes right beside others, {count} in all and first \
                     at sample {sample}; they were kept as events, but may be glitches"
                );
            }
        } else if self.is_chosen {
            warning!(
                warnings,
                EventsDoubtful { hint: "eventChannel", channels },
                "{subject} keeps changing like an analogue signal; each change became an event, \
                 since the hint \"eventChannel\" names it"
            );
        } else {
            warning!(
                warnings,
                EventsLeftOut { hint: "eventChannel", channels },
                "{subject} keeps changing like an analogue signal, so it was left out of the \
                 events; the hint \"eventChannel\" names the trigger line"
            );
            return Ok(());
        }
        line.pulses().try_for_each(|run| self.add(name, line.onset(run), label_of(run.code)))
    }

    /// EmotivPRO numbers its markers, and so shows those whose value is 0.
    pub fn add_zeros(
        &mut self,
        name: &'a str,
        at: &[usize],
        warnings: &mut Warnings,
    ) -> Result<()> {
        if let [sample, ..] = at {
            let count = at.len();
            warning!(
                warnings,
                EventsDoubtful { hint: "eventChannel", channels: [name], count, sample },
                "{count} markers have an index but the value 0, and are labelled \"0\"; the hint \
                 \"eventChannel\" can read \"MarkerType\" or \"MarkerIndex\" instead"
            );
        }
        at.iter().try_for_each(|&sample| self.add(name, sample, "0".into()))
    }

    /// Codes from different columns may mean different things, and look alike once they are merged.
    pub fn into_events(self, warnings: &mut Warnings) -> Vec<Event> {
        if self.sources.len() > 1 {
            warning!(
                warnings,
                EventsDoubtful { hint: "eventChannel", channels: self.sources },
                "the events of {} were merged; the hint \"eventChannel\" chooses one",
                listed(&self.sources)
            );
        }
        self.events
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The events as `sample:label`, and the number of warnings.
    fn read(codes: impl IntoIterator<Item = impl Into<f64>>, rate: f64) -> (String, usize) {
        let line = Line::sampled(&Vec::from_iter(codes.into_iter().map(Into::into)), 1.0).unwrap();
        let (mut triggers, mut warnings) =
            (Triggers::new(rate, &Hints::default()), Warnings::default());
        triggers.add_line("Status", line, &mut warnings).unwrap();
        let events =
            triggers.events.iter().map(|event| format!("{}:{}", event.sample, event.label));
        (Vec::from_iter(events).join(" "), warnings.0.len())
    }

    #[test]
    fn a_held_code_is_one_event() {
        assert_eq!(read([3, 3, 0, 7, 7, 2, 2, 0], 250.0), ("0:3 3:7 5:2".into(), 0));
        assert_eq!(read([0, 1, 0, 3, 0, 1, 0], 250.0), ("1:1 3:3 5:1".into(), 0));
    }

    #[test]
    fn a_line_may_rest_above_zero() {
        let codes = (0..20).map(|sample| if sample == 8 { 4 } else { 255 });
        assert_eq!(read(codes, 250.0), ("8:4".into(), 0));
    }

    #[test]
    fn bits_that_switch_apart_make_one_code() {
        for (codes, rate, events) in [
            (&[0, 1, 3, 3, 0][..], 250.0, "1:3"),
            (&[0, 3, 3, 2, 0], 250.0, "1:3"),
            (&[0, 4, 6, 7, 7, 3, 1, 0], 250.0, "1:7"),
            (&[1, 1, 3, 2, 2, 0], 250.0, "0:1 2:2"),
            (&[0, 16, 16, 17, 17, 17, 17], 2048.0, "1:17"),
        ] {
            assert_eq!(read(codes.iter().copied(), rate), (events.into(), 1), "{codes:?}");
        }
        assert_eq!(read([0, 16, 16, 17, 17, 17], 250.0), ("1:16 3:17".into(), 0));
    }

    #[test]
    fn short_codes_that_are_no_steps_stay_with_a_warning() {
        assert_eq!(read([0, 1, 2, 2, 0], 250.0), ("1:1 2:2".into(), 1));
        assert_eq!(read([0, 1, 3, 0], 250.0), ("1:1 2:3".into(), 1));
    }

    #[test]
    fn noise_is_no_trigger_line_but_a_pulse_for_each_frame_is() {
        let noises: [fn(i32) -> f64; 4] = [
            |n| f64::from(n * n % 7),
            |n| f64::from(n / 4 * (n / 4) % 5),
            |n| [0.0, 1.0, 0.0, -1.0][n as usize / 3 % 4],
            |n| if n % 500 < 20 { f64::from(n).sin() } else { 0.0 },
        ];
        for noise in noises {
            assert_eq!(read((0..1000).map(noise), 250.0), (String::new(), 1));
        }
        let (events, warnings) = read((0..1000).map(|n| u8::from(n % 5 == 1)), 300.0);
        assert_eq!((events.split(' ').count(), warnings), (200, 0));
    }
}
