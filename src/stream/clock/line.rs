//! Sample numbers against time, in milliseconds.

/// The largest believable error of the nominal rate, as a fraction. Sketches that pace themselves
/// with `delay` are often a tenth slow.
pub const RATE_TOLERANCE: f64 = 0.15;

#[derive(Debug, Clone, Copy)]
pub struct Point {
    pub sample: f64,
    pub time: f64,
}

impl Point {
    pub fn slope_to(self, later: Self) -> f64 {
        (later.time - self.time) / (later.sample - self.sample)
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Line {
    through: Point,
    pub period: f64,
    /// Whether the period was measured, or is the nominal one.
    pub is_measured: bool,
}

impl Line {
    /// A line of the measured `slope` if that is believable, and else of the nominal period.
    pub fn new(through: Point, slope: Option<f64>, nominal_period: f64) -> Self {
        let slope = slope.filter(|slope| (slope / nominal_period - 1.0).abs() < RATE_TOLERANCE);
        Self { through, period: slope.unwrap_or(nominal_period), is_measured: slope.is_some() }
    }

    pub fn time_of(self, sample: f64) -> f64 {
        self.through.time + (sample - self.through.sample) * self.period
    }

    pub fn sample_at(self, time: f64) -> f64 {
        self.through.sample + (time - self.through.time) / self.period
    }

    pub fn delay_of(self, point: Point) -> f64 {
        point.time - self.time_of(point.sample)
    }

    pub fn later_by(mut self, delay: f64) -> Self {
        self.through.time += delay;
        self
    }
}
