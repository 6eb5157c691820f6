//! Live EEG on the receiver's clock: chunks go in as they arrive, and epochs come out by onset time.
//!
//! Times are milliseconds on any steady clock, such as `performance.now()`; lengths are seconds.

mod buffer;
mod clock;
mod interpolation;
mod pace;
mod quality;
mod timing;
mod trigger;
mod types;

use self::buffer::Buffer;
use self::clock::Clock;
use self::interpolation::HALF_WIDTH;
use self::pace::Pace;
pub use self::quality::{ChannelQuality, ChannelStatus};
use self::timing::Timing;
pub use self::timing::{StampUse, StreamTiming};
use self::trigger::OnsetDetector;
pub use self::trigger::Trigger;
pub use self::types::{StreamEpoch, StreamOptions, StreamStatistics};
use crate::epoch::Epoch;
use crate::error::{Result, ensure, refusal};
use crate::limits;
use crate::linalg::ascending;
use crate::signal::samples_in;

/// Sample numbers must stay exact as `f64`.
const LAST_SAMPLE: u64 = 1 << 53;

/// A live stream. Its memory is fixed when it is made.
#[derive(Debug, Clone)]
pub struct EegStream {
    sample_rate: f64,
    channels: usize,
    buffer_seconds: f64,
    is_auxiliary: Vec<bool>,
    buffer: Buffer,
    clock: Clock,
    timing: Timing,
    pace: Pace,
    detector: Option<OnsetDetector>,
    statistics: StreamStatistics,
}

impl EegStream {
    /// An empty stream.
    pub fn new(options: &StreamOptions) -> Result<Self> {
        let &StreamOptions { sample_rate, channels, buffer_seconds, trigger, ref auxiliary } =
            options;
        let buffer_seconds = buffer_seconds.unwrap_or(60.0);
        ensure!(
            (1.0..=1e6).contains(&sample_rate),
            InvalidOption { option: "sampleRate", value: sample_rate, least: 1.0, most: 1e6 },
            "sampleRate is {sample_rate}; give the amplifier's rate in Hz, from 1 to 1000000"
        );
        ensure!(
            channels > 0,
            InvalidOption { option: "channels", value: channels, least: 1.0 },
            "channels is 0; a stream needs at least one"
        );
        limits::at_most(limits::CHANNELS, channels, "channels")?;
        ensure!(
            buffer_seconds >= 1.0,
            InvalidOption { option: "bufferSeconds", value: buffer_seconds, least: 1.0 },
            "bufferSeconds is {buffer_seconds}; use 1 or more"
        );
        let auxiliary = auxiliary.as_deref().unwrap_or_default();
        ensure!(
            auxiliary.iter().all(|&channel| channel < channels),
            InvalidOption { option: "auxiliary", least: 0.0, most: channels - 1 },
            "auxiliary must list some of the {channels} channels, which are numbered from 0"
        );
        let capacity = samples_in(buffer_seconds, sample_rate).saturating_add(2 * HALF_WIDTH);
        limits::values(&[channels, capacity], "a buffer of bufferSeconds")?;
        Ok(Self {
            sample_rate,
            channels,
            buffer_seconds,
            detector: trigger.map(|t| OnsetDetector::new(t, channels, sample_rate)).transpose()?,
            is_auxiliary: (0..channels).map(|channel| auxiliary.contains(&channel)).collect(),
            buffer: Buffer::new(channels, capacity),
            clock: Clock::new(sample_rate),
            timing: Timing::default(),
            pace: Pace::default(),
            statistics: StreamStatistics::default(),
        })
    }

    /// Takes one chunk of interleaved samples. A jump ahead in `first_sample` means that samples
    /// were lost, and a jump back that the device restarted. A refused chunk changes nothing.
    pub fn push(&mut self, data: &[f64], first_sample: u64, arrival_time: f64) -> Result<()> {
        self.push_stamped(data, first_sample, arrival_time, None)
    }

    /// Like [`push`](Self::push). `age` is how many milliseconds before the chunk was sent its last
    /// sample was taken, by the sender's stamps. [`timing`](Self::timing) tells if they are used.
    pub fn push_stamped(
        &mut self,
        data: &[f64],
        first_sample: u64,
        arrival_time: f64,
        age: Option<f64>,
    ) -> Result<()> {
        self.check(data, first_sample, arrival_time)?;
        check_finite(age.unwrap_or_default(), "age")?;
        let data = self.without_holes(data);
        let Some(first) = data.get(..self.channels) else { return Ok(()) };

        let held = self.buffer.held();
        if held.is_empty() || first_sample < held.end {
            self.statistics.restarts += u64::from(!held.is_empty());
            self.restart();
            self.buffer.restart(first_sample);
        } else if first_sample > held.end {
            self.statistics.lost =
                (self.statistics.lost + first_sample - held.end).min(LAST_SAMPLE - 1);
            self.buffer.bridge_to(first_sample, first);
        }
        for (number, sample) in (first_sample..).zip(data.chunks_exact(self.channels)) {
            self.buffer.push(sample);
            self.statistics.received += 1;
            if let Some(detector) = &mut self.detector {
                detector.observe(number, sample);
            }
        }
        self.place_in_time(self.buffer.held().end - 1, arrival_time, age);
        Ok(())
    }

    fn place_in_time(&mut self, sample: u64, arrival_time: f64, age: Option<f64>) {
        let stamps = self.timing.stamps();
        let time = self.timing.sample_time(arrival_time, age);
        if stamps == StampUse::Used && self.timing.stamps() != stamps {
            // The line rests on stamps that have just proved wrong.
            self.clock = Clock::new(self.sample_rate);
        }
        self.clock.observe(sample, time);
        self.pace.observe(sample, arrival_time);
        self.timing.note_delay(arrival_time - self.time_of(sample as f64).unwrap_or(time));
    }

    /// Repeats a channel's last value in place of NaN, as slow auxiliary sensors send between readings.
    fn without_holes(&self, data: &[f64]) -> Vec<f64> {
        let last = self.buffer.held().last().map(|number| self.buffer.sample(number));
        let mut filled = data.to_vec();
        for at in (0..data.len()).filter(|&at| !data[at].is_finite()) {
            filled[at] = match at.checked_sub(self.channels) {
                Some(before) => filled[before],
                None => last.map_or(0.0, |sample| sample[at]),
            };
        }
        filled
    }

    fn check(&self, data: &[f64], first_sample: u64, arrival_time: f64) -> Result<()> {
        let (values, channels) = (data.len(), self.channels);
        ensure!(
            values.is_multiple_of(channels),
            ShapeMismatch,
            "data has {values} numbers, which is not a whole number of samples of {channels} channels"
        );
        ensure!(
            first_sample < LAST_SAMPLE - values as u64,
            InvalidArgument { option: "firstSample" },
            "firstSample is {first_sample}; count samples from 0"
        );
        check_finite(arrival_time, "arrivalTime")?;
        let is_hole = |&at: &usize| !data[at].is_finite() && !self.is_auxiliary[at % channels];
        let at = (0..values).find(is_hole).unwrap_or(values);
        ensure!(
            at == values,
            NonFinite {
                channel: at % channels,
                sample: (first_sample + (at / channels) as u64) as f64
            },
            "channel {} of sample {} is {}; leave the sample out, and it will count as lost",
            at % channels,
            first_sample + (at / channels) as u64,
            data[at]
        );
        Ok(())
    }

    /// Forgets the samples and the clock, for when the next chunk has nothing to do with the last.
    pub fn restart(&mut self) {
        self.buffer.restart(0);
        self.clock = Clock::new(self.sample_rate);
        self.timing = Timing::default();
        self.pace = Pace::default();
        if let Some(detector) = &mut self.detector {
            detector.restart();
        }
    }

    /// The signal from `onset_time` on, at the nominal rate; `None` until it has arrived.
    pub fn epoch(&self, onset_time: f64, seconds: f64) -> Result<Option<StreamEpoch>> {
        check_finite(onset_time, "onsetTime")?;
        let samples = self.length(seconds)?;
        self.check_rate()?;
        let Some(onset) = self.sample_at(onset_time).filter(|_| !self.clock.suspects_pause())
        else {
            return Ok(None);
        };
        ensure!(
            onset >= self.clock.valid_from() - 0.5 || self.clock.valid_from() == 0.0,
            SamplesGone,
            "the stream fell behind its clock and started afresh after the onset at {onset_time} ms; \
             repeat the trial, and check sampleRate if this keeps happening"
        );
        self.cut(onset, samples, self.clock.rate())
    }

    /// Refuses while samples keep arriving at a rate so far from the stated one that they cannot be
    /// placed in time.
    pub fn check_rate(&self) -> Result<()> {
        let stated = self.sample_rate;
        let Some(measured) = self.pace.wrong_rate(stated).map(f64::round) else { return Ok(()) };
        Err(refusal!(
            WrongRate { option: "sampleRate", value: stated, measured },
            "the stream is stated as {stated} Hz, but its samples arrive at {measured} Hz; \
             correct the sender's sampleRate or the device's setting"
        ))
    }

    /// The signal from a sample number on, such as one of [`take_onsets`](Self::take_onsets).
    pub fn epoch_at_sample(&self, sample: f64, seconds: f64) -> Result<Option<StreamEpoch>> {
        check_finite(sample, "sample")?;
        self.cut(sample, self.length(seconds)?, self.clock.rate())
    }

    /// Cuts an epoch again from a recording, given the amplifier's `rate` as it was measured then.
    #[cfg(all(target_arch = "wasm32", feature = "decoder-bindings"))]
    pub(crate) fn epoch_at_rate(
        &self,
        sample: f64,
        seconds: f64,
        rate: f64,
    ) -> Result<Option<StreamEpoch>> {
        check_finite(sample, "sample")?;
        ensure!(rate > 0.0, InvalidArgument, "the rate is {rate}; give it in Hz");
        self.cut(sample, self.length(seconds)?, Some(rate))
    }

    /// The latest samples as they arrived, fewer if the stream is young; `None` if there are none.
    pub fn recent(&self, seconds: f64) -> Result<Option<StreamEpoch>> {
        let held = self.buffer.held();
        let numbers =
            held.start.max(held.end.saturating_sub(self.length(seconds)? as u64))..held.end;
        if numbers.is_empty() {
            return Ok(None);
        }
        let channel = |channel| numbers.clone().map(move |at| self.buffer.sample(at)[channel]);
        let data = (0..self.channels).flat_map(channel).collect();
        let epoch = Epoch::new(data, [self.channels, (numbers.end - numbers.start) as usize])?;
        Ok(Some(StreamEpoch { epoch, lost: self.buffer.lost_within(numbers) }))
    }

    /// The state of each channel over the last second; empty until a second has arrived.
    pub fn quality(&self) -> Result<Vec<ChannelQuality>> {
        let second = self.length(1.0)?;
        let recent = self.recent(1.0)?.filter(|recent| recent.epoch.shape()[1] == second);
        let channels = recent.iter().flat_map(|recent| recent.epoch.channels());
        Ok(channels.map(|samples| ChannelQuality::of(samples, self.sample_rate)).collect())
    }

    /// The sample numbers of the trigger's onsets since the last call.
    pub fn take_onsets(&mut self) -> Vec<u64> {
        self.detector.as_mut().map(OnsetDetector::take).unwrap_or_default()
    }

    /// The fractional sample number at `time`; `None` before the first chunk.
    pub fn sample_at(&self, time: f64) -> Option<f64> {
        self.clock.line().map(|line| line.sample_at(time))
    }

    /// The inverse of [`sample_at`](Self::sample_at).
    pub fn time_of(&self, sample: f64) -> Option<f64> {
        self.clock.line().map(|line| line.time_of(sample))
    }

    /// Counts since the stream was made.
    pub fn statistics(&self) -> StreamStatistics {
        let wrong_rate = self.pace.wrong_rate(self.sample_rate);
        StreamStatistics { measured_rate: self.clock.rate(), wrong_rate, ..self.statistics }
    }

    /// How samples have been placed in time since the stream last started.
    pub fn timing(&self) -> StreamTiming {
        self.timing.report(&self.clock, self.pace.lump())
    }

    fn length(&self, seconds: f64) -> Result<usize> {
        let samples = samples_in(seconds, self.sample_rate);
        ensure!(
            samples > 0 && seconds <= self.buffer_seconds,
            InvalidArgument { option: "seconds", value: seconds, most: self.buffer_seconds },
            "seconds is {seconds}; ask for at least one sample, and at most bufferSeconds ({})",
            self.buffer_seconds
        );
        limits::at_most(limits::SAMPLES, samples, "samples")?;
        Ok(samples)
    }

    fn cut(&self, onset: f64, samples: usize, rate: Option<f64>) -> Result<Option<StreamEpoch>> {
        let held = self.buffer.held();
        let stride = rate.map_or(1.0, |rate| rate / self.sample_rate);
        let position = |column: usize| onset + column as f64 * stride;
        let end = position(samples - 1);
        if held.is_empty() {
            return Ok(None);
        }
        ensure!(
            onset >= held.start as f64 - 0.5,
            SamplesGone,
            "the onset is {} ms before the oldest sample held; ask sooner or raise bufferSeconds, \
             and take onsets and arrivals from the same clock",
            ((held.start as f64 - onset) * 1000.0 / self.sample_rate).round()
        );
        if end + HALF_WIDTH as f64 >= held.end as f64 {
            return Ok(None);
        }

        let mut data = vec![0.0; self.channels * samples];
        for column in 0..samples {
            let whole = position(column).floor();
            let taps = whole as i64 + 1 - HALF_WIDTH as i64..;
            for (weight, tap) in interpolation::weights(position(column) - whole).iter().zip(taps) {
                let sample = self.buffer.sample(tap.max(held.start as i64) as u64);
                for (sum, value) in data[column..].iter_mut().step_by(samples).zip(sample) {
                    *sum += weight * value;
                }
            }
        }
        let lost = self.buffer.lost_within(held.start.max(onset as u64)..end.ceil() as u64 + 1);
        Ok(Some(StreamEpoch { epoch: Epoch::new(data, [self.channels, samples])?, lost }))
    }
}

/// The median, or 0 of nothing. `linalg::median` would add its selection to the decoders' download.
fn median(values: &mut dyn Iterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.collect();
    let (order, count) = (ascending(&values), values.len());
    order
        .get(count / 2)
        .map_or(0.0, |&upper| values[upper].midpoint(values[order[(count - 1) / 2]]))
}

fn check_finite(value: f64, name: &str) -> Result<()> {
    ensure!(
        value.is_finite(),
        InvalidArgument { option: name },
        "{name} is {value}; give a finite number"
    );
    Ok(())
}
