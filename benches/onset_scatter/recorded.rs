//! The arrival times of real links, and the onsets that a stream makes of them.

use std::fs;
use std::path::Path;

use ssvep_wasm::devices::{Headset, HeadsetParser};
use ssvep_wasm::stream::{EegStream, StreamOptions};

// In milliseconds.
const FIRST_ONSET: f64 = 10_000.0;
const BETWEEN_ONSETS: f64 = 1_500.0;

pub struct Arrivals {
    pub sample_rate: f64,
    /// How many samples had come by each time.
    pub chunks: Vec<(u64, f64)>,
}

/// What became of an epoch of one second every second and a half.
#[derive(Debug)]
pub struct Replay {
    /// No truth is known, so this is the standard deviation of onsets about a straight line, in ms.
    pub scatter: f64,
    /// The root mean square of what the stream itself said.
    pub uncertainty: f64,
    /// The share of epochs at which it called onsets uncertain.
    pub warned: f64,
    pub refused: usize,
}

impl Arrivals {
    /// A Muse S Athena's notifications, or one of the OpenBCI GUI's LSL streams.
    pub fn read(data: &Path, name: &str) -> Self {
        match name {
            "athena" => Self::of_athena(&data.join("formats/muse-athena-p21.txt")),
            _ => Self::of_stamps(&data.join(format!("stamps/{name}.npy"))),
        }
    }

    /// Within a chunk, stamps are exactly a period apart. The last is the time of sending.
    fn of_stamps(file: &Path) -> Self {
        let bytes = fs::read(file).expect("the stamps can be read");
        let header = 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
        let (values, _) = bytes[header..].as_chunks();
        let times: Vec<f64> = values.iter().map(|&each| 1e3 * f64::from_le_bytes(each)).collect();
        let ends =
            (1..).zip(times.windows(2)).filter(|(_, two)| (two[1] - two[0] - 4.0).abs() > 1e-3);
        Self { sample_rate: 250.0, chunks: ends.map(|(count, two)| (count, two[0])).collect() }
    }

    fn of_athena(file: &Path) -> Self {
        let (mut parser, mut chunks) = (HeadsetParser::new(Headset::MuseAthena), Vec::new());
        for line in fs::read_to_string(file).expect("the capture can be read").lines() {
            let clock = line[11..26].split(':').flat_map(str::parse::<f64>);
            let time = 1e3 * clock.fold(0.0, |total, part| 60.0 * total + part);
            let hex = line.rsplit('\t').next().unwrap_or_default();
            let pairs = (0..hex.len()).step_by(2).map(|at| &hex[at..at + 2]);
            let bytes: Vec<u8> = pairs.flat_map(|pair| u8::from_str_radix(pair, 16)).collect();
            for chunk in parser.push(0, &bytes, time).expect("the capture is sound") {
                chunks.push((chunk.first_sample + chunk.data.len() as u64 / 4, time));
            }
        }
        Self { sample_rate: 256.0, chunks }
    }

    /// Pushes samples that hold their own number, and calls `after` after each chunk.
    pub fn push_into(&self, stream: &mut EegStream, mut after: impl FnMut(&EegStream)) {
        let mut first = 0;
        for &(end, time) in &self.chunks {
            let numbers: Vec<f64> = (first..end).map(|number| number as f64).collect();
            stream.push(&numbers, first, time).expect("the chunk is valid");
            after(stream);
            first = end;
        }
    }

    pub fn replay(&self) -> Replay {
        let options = StreamOptions::new(self.sample_rate, 1);
        let mut stream = EegStream::new(&options).expect("the options are valid");
        let mut onset = self.chunks[0].1 + FIRST_ONSET;
        let (mut cuts, mut timings, mut refused) = (Vec::new(), Vec::new(), 0);
        self.push_into(&mut stream, |stream| {
            match stream.epoch(onset, 1.0) {
                Ok(None) => return,
                Ok(Some(cut)) => cuts.push((onset, cut.epoch.data()[0] * 1e3 / self.sample_rate)),
                Err(_) => refused += 1,
            }
            timings.push(stream.timing());
            onset += BETWEEN_ONSETS;
        });
        Replay {
            scatter: scatter_about_line(&cuts),
            uncertainty: mean(timings.iter().filter_map(|t| t.uncertainty).map(|u| u * u)).sqrt(),
            warned: mean(timings.iter().map(|timing| f64::from(timing.uncertain_onsets))),
            refused,
        }
    }
}

fn mean(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().sum::<f64>() / values.count() as f64
}

fn scatter_about_line(points: &[(f64, f64)]) -> f64 {
    let centre = (mean(points.iter().map(|p| p.0)), mean(points.iter().map(|p| p.1)));
    let centred = points.iter().map(|(x, y)| (x - centre.0, y - centre.1));
    let slope =
        mean(centred.clone().map(|(x, y)| x * y)) / mean(centred.clone().map(|(x, _)| x * x));
    mean(centred.map(|(x, y)| (y - slope * x).powi(2))).sqrt()
}
