//! What a column or signal holds, going by its name and unit, and which ones to return.

use super::hints::Hints;
use super::units::microvolts_per;
use super::warnings::{Warnings, listed, quoted, warning};
use crate::error::{Result, ensure, refusal};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Eeg,
    Events,
    Time,
    /// Numbers the packets or the samples, and so shows losses.
    Counter,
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

    /// Many programs declare every channel to be EEG, so a name that says otherwise comes first.
    pub fn declared(mut self, role: Role) -> Self {
        if self.is_eeg() && role != Role::Unknown {
            self.role = role;
        }
        self
    }

    /// A signal that is not named like EEG, and is measured in something else, is another sensor.
    pub fn measured(name: &str, unit: &str) -> Self {
        let mut column = Self::named(name, unit);
        if column.role == Role::Unknown && !unit.is_empty() && microvolts_per(unit).is_none() {
            column.role = Role::Other;
        }
        column
    }

    /// Whatever the letter case and the marks between words.
    pub fn is_named(&self, name: &str) -> bool {
        fn letters(name: &str) -> impl Iterator<Item = char> {
            name.chars().filter(|letter| letter.is_alphanumeric()).map(|c| c.to_ascii_lowercase())
        }
        letters(&self.name).eq(letters(name))
    }

    pub fn is_eeg(&self) -> bool {
        matches!(self.role, Role::Eeg | Role::Unknown)
    }
}

// A word that ends in `*` stands for every word that starts so.
const SENSORS: &str = "acc accel* accx accy accz gyr* mag magn* mot motion imu batt* ppg ecg ekg \
    eog heog veog heo veo loc roc emg gsr eda erg resp* plet* temp temperature spo sao pulse hr analog digital \
    photo* diode cq rawcq fw* eq hsi quality imp impedance* rssi signalquality validation interpolated \
    headband* delta theta alpha beta gamma pow duration sampling sync misc other used unused reserved";
const CLOCKS: &str = "time* datetime date clock unix* seconds secs millis* elapsed zeit* temps";
const TRIGGERS: &str = "mark* event* trig* trg stim* sti label* annot* status class target \
    condition cue tag elements";
const COUNTERS: &str = "counter package* packet* seq sampleindex samplecount* samplenum*";
const BOOKKEEPING: &str = "index idx sample* count* seq* frame id row unnamed epoch trial block run \
    session subject participant freq* aux";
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
    } else if has(COUNTERS) || has("sample") && has("index count num*") {
        Role::Counter
    } else if has(BOOKKEEPING) {
        Role::Other
    } else if has(EEG_WORDS) || words().any(is_electrode) {
        Role::Eeg
    } else {
        Role::Unknown
    }
}

/// Such as "O1" for "EEG.O1" or "EEG O1".
pub(super) fn without_eeg_prefix(name: &str) -> &str {
    let rest = name.split_at_checked(3).filter(|(start, _)| start.eq_ignore_ascii_case("eeg"));
    rest.and_then(|(_, rest)| rest.strip_prefix([' ', '.', '-', '_'])).unwrap_or(name)
}

/// The place of the name that a hint gives: as it is spelt, or else as nearly as possible.
pub(super) fn find(names: &[&str], name: &str, hint: &str) -> Result<usize> {
    let likenesses: [fn(&str, &str) -> bool; 4] = [
        |a, b| a == b,
        |a, b| a.eq_ignore_ascii_case(b),
        |a, b| without_eeg_prefix(a).eq_ignore_ascii_case(without_eeg_prefix(b)),
        |a, b| a.strip_suffix(b).is_some_and(|owner| owner.ends_with('.')),
    ];
    let place =
        |is_like: &fn(&str, &str) -> bool| names.iter().position(|known| is_like(known, name));
    likenesses.iter().find_map(place).ok_or_else(|| {
        refusal!(
            InvalidOption { hint, text: name, choices: names },
            "the hint \"{hint}\" names {}, which is not there; choose from {}",
            quoted(name),
            listed(names)
        )
    })
}

fn names(columns: &[Column]) -> Vec<&str> {
    columns.iter().map(|column| column.name.as_str()).collect()
}

/// Gives the columns of a file without names those of the hint. It may name the EEG alone, the EEG
/// and the triggers, or every column.
pub(super) fn name_from_hint(columns: &mut [Column], hints: &Hints) -> Result<()> {
    let Some(names) = &hints.channels else { return Ok(()) };
    let scopes: [fn(&Column) -> bool; 3] =
        [Column::is_eeg, |column| column.is_eeg() || column.role == Role::Events, |_| true];
    let count = |scope: fn(&Column) -> bool| columns.iter().filter(|column| scope(column)).count();
    let scope = scopes.into_iter().find(|&scope| count(scope) == names.len()).ok_or_else(|| {
        refusal!(
            InvalidOption { hint: "channels" },
            "the hint \"channels\" has {} names, but the file has {} channels; name each one, in order",
            names.len(),
            count(Column::is_eeg)
        )
    })?;
    for (column, name) in columns.iter_mut().filter(|column| scope(column)).zip(names) {
        let named = Column::named(name, &column.unit);
        let role = if named.role == Role::Unknown { column.role } else { named.role };
        *column = Column { role, ..named };
    }
    Ok(())
}

/// Says so if the hint names channels that the file has already named otherwise.
pub(super) fn keep_own_names(columns: &[Column], hints: &Hints, warnings: &mut Warnings) {
    let own = columns.iter().filter(|column| column.is_eeg()).map(|column| &column.name);
    if hints.channels.as_ref().is_some_and(|names| !own.eq(names)) {
        warning!(
            warnings,
            Unused { hint: "channels" },
            "the file names its channels, so the hint \"channels\" was not used; \
             the hint \"pick\" chooses some"
        );
    }
}

/// Applies the hints to the roles, and gives the columns to return, in order.
pub(super) fn select(columns: &mut [Column], hints: &Hints) -> Result<Vec<usize>> {
    // EmotivPRO writes each marker's running number and type beside its value.
    if columns.iter().any(|column| column.is_named("MarkerValueInt")) {
        let is_detail =
            |column: &&mut Column| column.is_named("MarkerIndex") || column.is_named("MarkerType");
        columns.iter_mut().filter(is_detail).for_each(|column| column.role = Role::Other);
    }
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
        MissingHint { hint: "pick", choices: names },
        "none of {} looks like EEG; name the channels in the hint \"pick\"",
        listed(&names)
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
        let cases: [(Role, &[&str]); 6] = [
            (
                Role::Eeg,
                &["Oz", "T7", "EEG Fpz-Cz", "EXG Channel 0", "ch_3", "Right AUX", "RAW_TP9"],
            ),
            (Role::Time, &["t", "timestamps", "Time:512Hz", "lsl_timestamp", "Sample Time"]),
            (Role::Events, &["Marker0", "Marker Channel", "Event Id", "STI 014", "Status"]),
            (Role::Counter, &["EEG.Counter", "Sample Index", "package_num"]),
            (Role::Other, &["Accel Channel 0", "EEG.RawCq", "CQ.O1", "Event Date", "EOG left"]),
            (Role::Unknown, &["left", "Kanal 1", "", "a"]),
        ];
        for (role, names) in cases {
            for name in names {
                assert_eq!(role_of(name), role, "{name}");
            }
        }
    }
}
