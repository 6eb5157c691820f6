//! What a column or signal holds, going by its name and unit, and which ones to return.

use super::hints::Hints;
use super::warnings::{Warnings, listed, quoted, warning};
use crate::error::{Result, ensure, refusal};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Eeg,
    Events,
    Time,
    /// Known not to be EEG.
    Other,
    /// The name tells nothing. Such a column is EEG unless its reader decides otherwise.
    Unknown,
}

/// A column of a table, a signal of an EDF file, or a channel of a stream or an array.
#[derive(Debug, Clone)]
pub(super) struct Column {
    pub name: String,
    pub role: Role,
    /// As the file spells it; empty if it states none.
    pub unit: String,
}

impl Column {
    pub fn named(name: &str, unit: &str) -> Self {
        Self { name: name.into(), role: role_of(name), unit: unit.into() }
    }

    /// A column that the file does not name, such as "Channel 1".
    pub fn numbered(noun: &str, index: usize) -> Self {
        Self { name: format!("{noun} {}", index + 1), role: Role::Unknown, unit: String::new() }
    }

    pub fn is_eeg(&self) -> bool {
        matches!(self.role, Role::Eeg | Role::Unknown)
    }
}

// A word that ends in `*` stands for every word that starts so.
const SENSORS: &str = "acc accel* accx accy accz gyr* mag magn* mot motion imu batt* ppg ecg ekg \
    eog heog veog heo veo loc roc emg gsr eda erg resp* plet* temp temperature spo sao pulse hr analog digital \
    photo* diode cq eq hsi quality imp impedance* rssi signalquality validation interpolated \
    headband* delta theta alpha beta gamma pow duration misc other used unused reserved";
const CLOCKS: &str = "time* datetime date clock unix* seconds secs millis* elapsed zeit* temps";
const TRIGGERS: &str = "mark* event* trig* trg stim* sti label* annot* status class target \
    condition cue tag elements";
const COUNTERS: &str = "index idx sample* count* package* packet* seq* frame id row unnamed epoch \
    trial block run session subject participant freq* aux";
const EEG_WORDS: &str = "eeg* exg* ch chan channel electrode";
const SCALP_ROWS: &str = "fp af f ft fc t c tp cp p po o i n cb m ppo poo oi a b d e g h";

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|entry| match entry.strip_suffix('*') {
        Some(start) => word.starts_with(start),
        None => word == entry,
    })
}

fn without_number(word: &str) -> &str {
    word.trim_end_matches(|letter: char| letter.is_ascii_digit())
}

/// Such as `po3` or `oz`.
fn is_electrode(word: &str) -> bool {
    let row = word.strip_suffix('z').unwrap_or_else(|| without_number(word));
    row != word && word != "hz" && word != "az" && word != "gz" && is_among(SCALP_ROWS, row)
}

pub(super) fn role_of(name: &str) -> Role {
    let name = name.to_ascii_lowercase();
    let words = || name.split(|letter: char| !letter.is_ascii_alphanumeric());
    let has = |list| words().any(|word| is_among(list, without_number(word)));
    if is_among("t s ms sec ts temps", &name) {
        Role::Time
    } else if has(SENSORS) || has(CLOCKS) && has(TRIGGERS) {
        Role::Other
    } else if has(CLOCKS) {
        Role::Time
    } else if has(TRIGGERS) {
        Role::Events
    } else if has("aux") && has("right left") {
        // The Muse's spare input takes an electrode, which SSVEP studies put on the occiput.
        Role::Eeg
    } else if has(COUNTERS) {
        Role::Other
    } else if has(EEG_WORDS) || words().any(is_electrode) {
        Role::Eeg
    } else {
        Role::Unknown
    }
}

/// Microvolts in one `unit`, if that is a unit of voltage.
pub(super) fn microvolts_per(unit: &str) -> Option<f64> {
    let unit = unit.trim().to_ascii_lowercase();
    let prefix = ["volts", "volt", "v"].iter().find_map(|name| unit.strip_suffix(name))?;
    match prefix.trim_end_matches([' ', '-']) {
        "" => Some(1e6),
        "m" | "milli" => Some(1e3),
        // The micro sign, mu, its capital, and what wrong code pages make of them.
        "u" | "micro" | "µ" | "μ" | "Μ" | "Âµ" | "Î¼" | "ƒÊ" | "¦Ì" | "æ" | "?" | "\u{fffd}" => {
            Some(1.0)
        }
        "n" | "nano" => Some(1e-3),
        _ => None,
    }
}

pub(super) fn find(names: &[&str], name: &str, hint: &str) -> Result<usize> {
    let exact = names.iter().position(|&known| known == name);
    exact.or_else(|| names.iter().position(|known| known.eq_ignore_ascii_case(name))).ok_or_else(
        || {
            let (name, known) = (quoted(name), listed(names.iter().copied()));
            refusal!(InvalidOption, "{hint} names {name}, which is not there; choose from {known}")
        },
    )
}

fn names(columns: &[Column]) -> Vec<&str> {
    columns.iter().map(|column| column.name.as_str()).collect()
}

/// Gives the EEG columns of a file without names those of the hint.
pub(super) fn name_from_hint(columns: &mut [Column], hints: &Hints) -> Result<()> {
    let Some(names) = &hints.channels else { return Ok(()) };
    let count = columns.iter().filter(|column| column.is_eeg()).count();
    ensure!(
        names.len() == count,
        InvalidOption,
        "channels has {} names, but the file has {count} channels; name each one, in order",
        names.len()
    );
    for (column, name) in columns.iter_mut().filter(|column| column.is_eeg()).zip(names) {
        *column = Column::named(name, &column.unit);
    }
    Ok(())
}

/// Says so if the hint names channels that the file has already named otherwise.
pub(super) fn keep_own_names(columns: &[Column], hints: &Hints, warnings: &mut Warnings) {
    let own = columns.iter().filter(|column| column.is_eeg()).map(|column| &column.name);
    if hints.channels.as_ref().is_some_and(|names| !own.eq(names)) {
        warning!(
            warnings,
            "the file names its channels, so the hint \"channels\" was not used; \"pick\" chooses some"
        );
    }
}

/// Applies the hints to the roles, and gives the columns to return, in order.
pub(super) fn select(columns: &mut [Column], hints: &Hints) -> Result<Vec<usize>> {
    if let Some(name) = &hints.event_channel {
        let chosen = find(&names(columns), name, "eventChannel")?;
        for column in columns.iter_mut().filter(|column| column.role == Role::Events) {
            column.role = Role::Other;
        }
        columns[chosen].role = Role::Events;
    }
    let names = names(columns);
    if let Some(pick) = &hints.pick {
        super::limits::at_most(super::limits::COLUMNS, pick.len(), "channels")?;
        return pick.iter().map(|name| find(&names, name, "pick")).collect();
    }
    let eeg: Vec<_> = (0..columns.len()).filter(|&index| columns[index].is_eeg()).collect();
    ensure!(
        !eeg.is_empty(),
        MissingHint,
        "none of {} looks like EEG; name the channels in the hint \"pick\"",
        listed(names)
    );
    Ok(eeg)
}

/// The names of the columns that are neither returned nor clocks.
pub(super) fn omitted(columns: &[Column], selected: &[usize]) -> Vec<String> {
    (columns.iter().enumerate())
        .filter(|(index, column)| !selected.contains(index) && column.role != Role::Time)
        .map(|(_, column)| column.name.clone())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_tell_roles() {
        let cases: [(Role, &[&str]); 5] = [
            (
                Role::Eeg,
                &["Oz", "T7", "EEG Fpz-Cz", "EXG Channel 0", "ch_3", "Right AUX", "RAW_TP9"],
            ),
            (Role::Time, &["t", "timestamps", "Time:512Hz", "lsl_timestamp", "Sample Time"]),
            (Role::Events, &["Marker0", "Marker Channel", "Event Id", "STI 014", "Status"]),
            (Role::Other, &["Accel Channel 0", "EEG.Counter", "CQ.O1", "Event Date", "EOG left"]),
            (Role::Unknown, &["left", "Kanal 1", "", "a"]),
        ];
        for (role, names) in cases {
            for name in names {
                assert_eq!(role_of(name), role, "{name}");
            }
        }
    }

    #[test]
    fn units_of_voltage_become_microvolts() {
        let factors = ["V", "mV", "µV", "UV", "microvolts", "nV", "g", ""].map(microvolts_per);
        let voltages = [1e6, 1e3, 1.0, 1.0, 1.0, 1e-3].map(Some);
        assert_eq!(factors[..6], voltages);
        assert_eq!(factors[6..], [None, None]);
    }
}
