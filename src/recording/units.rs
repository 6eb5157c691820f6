//! Units of voltage and of time, as files spell them.

/// EEG in microvolts never stays below this, and EEG in volts hardly exceeds it.
pub(super) const LEAST_MICROVOLTS: f64 = 0.01;
/// EEG does not move by so many microvolts from one sample to the next, even with mains hum.
pub(super) const LARGEST_USUAL_STEP: f64 = 1000.0;

/// Microvolts in one `unit`, if that is a unit of voltage.
pub(super) fn microvolts_per(unit: &str) -> Option<f64> {
    let unit = unit.trim().to_ascii_lowercase();
    let unit = unit.replace('㎷', "mv").replace('㎶', "uv").replace('㎵', "nv");
    let prefix = ["volts", "volt", "v", "伏"].iter().find_map(|name| unit.strip_suffix(name))?;
    match prefix.trim_end_matches([' ', '-', '_']) {
        "" => Some(1e6),
        "m" | "milli" | "毫" => Some(1e3),
        // The micro sign, mu, its capital, and what wrong code pages make of them.
        "u" | "micro" | "微" | "µ" | "μ" | "Μ" | "Âµ" | "Î¼" | "ƒÊ" | "¦Ì" | "æ" | "?"
        | "\u{fffd}" => Some(1.0),
        "n" | "nano" => Some(1e-3),
        _ => None,
    }
}

/// Seconds in one `unit`, if that is a unit of time.
pub(super) fn seconds_per(unit: &str) -> Option<f64> {
    match unit.to_ascii_lowercase().as_str() {
        "s" | "sec" | "secs" | "seconds" => Some(1.0),
        "ms" | "msec" | "millis" | "milliseconds" => Some(1e-3),
        "us" | "µs" | "μs" | "micros" | "microseconds" => Some(1e-6),
        "ns" | "nanoseconds" => Some(1e-9),
        _ => None,
    }
}

/// Whether all of these numbers are too small to be microvolts.
pub(super) fn too_faint<'a>(values: impl Iterator<Item = &'a f64>) -> bool {
    let peak = values.fold(0.0, |peak: f64, value| peak.max(value.abs()));
    peak > 0.0 && peak < LEAST_MICROVOLTS
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_of_voltage_become_microvolts() {
        let factors = ["V", "mV", "µV", "UV", "microvolts", "nV", "g", ""].map(microvolts_per);
        let voltages = [1e6, 1e3, 1.0, 1.0, 1.0, 1e-3].map(Some);
        assert_eq!(factors[..6], voltages);
        assert_eq!(factors[6..], [None, None]);
    }
}
