//! Checks of a set-up before a session: whether the person responds, and how late the display is.

mod display;
mod response;

pub use display::{DisplayDelay, display_delay};
pub use response::{ResponseTest, TargetResponse, test_response};

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

fn standard_deviation(values: &[f64]) -> f64 {
    let centre = mean(values.iter().copied());
    let squares: f64 = values.iter().map(|value| (value - centre).powi(2)).sum();
    (squares / (values.len() - 1) as f64).sqrt()
}
