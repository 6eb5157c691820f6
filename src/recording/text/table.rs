//! How a file is written, going by its first rows: its separator, its notation, and where the
//! samples start.

use super::numbers::{Notation, any_number, is_missing, is_number};
use super::records::{Record, Records, Separator};
use super::times::is_time;
use crate::error::{Result, refusal};
use crate::linalg::median;
use crate::recording::hints::{Hints, is_rate};
use crate::recording::{guess, limits};

const SURVEYED_ROWS: usize = guess::HEAD;
pub const COMMA: Separator = Separator::Byte(b',');

pub struct Table<'a> {
    pub separator: Separator,
    pub notation: Notation,
    /// Comments, titles and headers above the samples.
    pub preamble: Vec<Record<'a>>,
    /// The first rows of samples. There is at least one.
    pub head: Vec<Record<'a>>,
    /// The fields in a usual row of samples, empty ones at its end aside.
    pub width: usize,
    text: &'a str,
}

impl<'a> Table<'a> {
    pub fn survey(text: &'a str, hints: &Hints) -> Result<Self> {
        let separator = find_separator(text);
        let rows = Records::new(start_of(text), separator);
        let mut preamble: Vec<_> = rows.take(SURVEYED_ROWS).collect();
        preamble.iter().try_for_each(Record::check_size)?;
        let mut head = preamble.split_off(first_sample(&preamble)?);
        head.retain(|row| !row.is_comment());

        let whole_rows = head.iter().filter(|row| !row.is_unfinished || head.len() == 1);
        let width = median(&mut whole_rows.map(|row| row.filled().len() as f64)).upper as usize;

        let notation = match hints.decimal.as_deref() {
            Some(",") => Notation::COMMA,
            Some(_) => Notation::POINT,
            None => Notation::of(head.iter().flat_map(|row| row.fields.iter().copied())),
        };
        let mut table = Self { separator, notation, preamble, head, width, text };
        table.skip_placeholder();
        Ok(table)
    }

    /// Some versions of the OpenBCI GUI write a row of zeros before the first sample.
    fn skip_placeholder(&mut self) {
        let is_zero = |field: &&str| any_number(field) == Some(0.0);
        if self.mentions("openbci")
            && self.head.len() > 1
            && self.head[0].filled().iter().all(is_zero)
        {
            self.head.remove(0);
        }
    }

    /// Every row from the first sample on, comments aside.
    pub fn rows(&self) -> impl Iterator<Item = Record<'a>> {
        self.rows_and_comments().filter(|row| !row.is_comment())
    }

    pub fn rows_and_comments(&self) -> impl Iterator<Item = Record<'a>> {
        let first = self.head[0].line;
        Records::new(self.text, self.separator).filter(move |row| row.line >= first)
    }

    /// The numbers in the first rows of a column, but for a row that may have been cut off.
    pub fn numbers(&self, column: usize) -> Vec<f64> {
        let rows = self.head.iter().filter(|row| !row.is_unfinished || self.head.len() == 1);
        let numbers = rows.filter_map(|row| self.notation.parse(row.field(column)));
        numbers.filter(|number| number.is_finite()).collect()
    }

    /// All the numbers in these columns, which takes a pass over the file.
    pub fn whole_columns(&self, columns: &[usize]) -> Result<Vec<Vec<f64>>> {
        let mut lists = vec![Vec::new(); columns.len()];
        for (count, row) in (1..).zip(self.rows()).take_while(|_| !columns.is_empty()) {
            limits::recording(columns.len(), count)?;
            for (list, &column) in lists.iter_mut().zip(columns) {
                let number = self.notation.parse(row.field(column)).filter(|x| x.is_finite());
                number.map_or(Ok(()), |number| limits::push(list, number))?;
            }
        }
        Ok(lists)
    }

    /// Whether most of the first rows have a field in this column that passes the test.
    pub fn mostly(&self, column: usize, test: fn(&str) -> bool) -> bool {
        self.head.iter().filter(|row| test(row.field(column))).count() * 2 > self.head.len()
    }

    pub fn mentions(&self, word: &str) -> bool {
        let mut comments = self.preamble.iter().filter(|row| row.is_comment());
        comments.any(|row| row.text.to_ascii_lowercase().contains(word))
    }

    /// The number that follows one of these phrases above the samples.
    pub fn stated(&self, phrases: &[&str]) -> Option<f64> {
        self.preamble.iter().find_map(|row| {
            let line = row.text.to_ascii_lowercase().replace('_', " ");
            phrases.iter().find_map(|phrase| number_after(&line, phrase))
        })
    }

    pub fn stated_rate(&self) -> Option<f64> {
        const PHRASES: [&str; 9] = [
            "sample rate",
            "sampling rate",
            "samplerate",
            "samplingrate",
            "sampling frequency",
            "sample frequency",
            "srate",
            "sfreq",
            "fs",
        ];
        self.stated(&PHRASES).filter(|&rate| is_rate(rate))
    }
}

/// Reads `rate = 250,0 Hz`, `rate (Hz);250` and `rate: 1 kHz` alike.
fn number_after(line: &str, phrase: &str) -> Option<f64> {
    let (before, after) = line.split_once(phrase)?;
    let (filler, rest) = after.split_at(after.find(|letter: char| letter.is_ascii_digit())?);
    let mut words = filler.split(|letter: char| !letter.is_ascii_alphabetic());
    if before.ends_with(|letter: char| letter.is_ascii_alphabetic())
        || !words.all(|word| matches!(word, "" | "hz" | "khz" | "in" | "is" | "eeg"))
    {
        return None;
    }
    let end = rest.find(|letter| !matches!(letter, '0'..='9' | '.' | ',')).unwrap_or(rest.len());
    let number = any_number(rest[..end].trim_end_matches(['.', ',']))?;
    let is_kilohertz = filler.contains("khz") || rest[end..].trim_start().starts_with("khz");
    Some(if is_kilohertz { 1000.0 * number } else { number })
}

/// Enough of a file to survey.
fn start_of(text: &str) -> &str {
    let mut ends = (0..=text.len().min(2 * limits::LINE_BYTES)).rev();
    ends.find_map(|end| text.get(..end)).unwrap_or_default()
}

/// The separator that leaves the fewest digits outside numbers.
pub fn find_separator(text: &str) -> Separator {
    let text = start_of(text);
    let digits = |text: &str| text.bytes().filter(u8::is_ascii_digit).count();
    let stray_share = |separator: Separator| {
        let rows = Records::new(text, separator).take(SURVEYED_ROWS);
        let rows: Vec<_> = rows.filter(|row| !row.is_comment()).collect();
        let rows = &rows[rows.len() / 2..];
        let fields = || rows.iter().flat_map(|row| &row.fields);
        let splits = rows.iter().filter(|row| row.fields.len() > 1).count() * 2 >= rows.len();
        let applies = match separator {
            COMMA => true,
            Separator::CommaSpace => splits && fields().any(|field| field.contains(',')),
            Separator::Blanks => splits && !fields().any(|field| field.ends_with(',')),
            _ => splits,
        };
        let stray: usize =
            fields().filter(|field| !is_value(field)).map(|field| digits(field)).sum();
        let all: usize = fields().map(|field| digits(field)).sum();
        if applies { stray as f64 / all.max(1) as f64 } else { f64::INFINITY }
    };
    let candidates = [b'\t', b';', b'|'].map(Separator::Byte).into_iter();
    let (best, share) = (candidates.chain([Separator::CommaSpace, COMMA]))
        .map(|separator| (separator, stray_share(separator)))
        .fold((COMMA, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best });
    // Blanks also split labels and dates, so they are the last resort.
    if share > 0.4 && stray_share(Separator::Blanks) < share / 2.0 {
        Separator::Blanks
    } else {
        best
    }
}

pub fn is_value(field: &str) -> bool {
    is_number(field) || field.len() < 48 && !field.contains(['\t', ';', '|']) && is_time(field)
}

/// The first row that has about as many numbers as rows further down.
fn first_sample(rows: &[Record]) -> Result<usize> {
    let numbers = |row: &Record| row.fields.iter().filter(|field| is_number(field)).count();
    let words = |row: &Record| {
        row.fields.iter().filter(|field| !is_value(field) && !is_missing(field)).count()
    };
    let usual = |count: &dyn Fn(&Record) -> usize| {
        let candidates = rows.iter().filter(|row| !row.is_comment() && numbers(row) > 0);
        median(&mut candidates.map(|row| count(row) as f64)).upper as usize
    };
    let (usual_numbers, usual_words) = (usual(&numbers), usual(&words));
    let is_sample = |row: &Record| {
        let (numbers, words) = (numbers(row), words(row));
        let is_full =
            numbers * 2 > usual_numbers || row.fields.len() >= usual_numbers && words == 0;
        !row.is_comment() && numbers > 0 && is_full && (words <= usual_words || words < numbers)
    };
    let first = rows.iter().position(is_sample).ok_or_else(|| {
        refusal!(
            UnknownFormat,
            "the file is text, but has no rows of numbers near its top; save one sample a row"
        )
    })?;
    // Below a row of names, a row with any value in it is a sample, however damaged.
    let is_wide =
        |row: &Record| !row.is_comment() && row.filled().len() * 2 > rows[first].filled().len();
    let has_values = |row: &Record| row.fields.iter().any(|field| is_value(field));
    let damaged = rows[..first]
        .iter()
        .rev()
        .take_while(|row| {
            is_wide(row) && has_values(row) && row.fields.len() == rows[first].fields.len()
        })
        .count();
    let has_header =
        rows[..first - damaged].last().is_some_and(|row| is_wide(row) && row.filled().len() > 1);
    if has_header && damaged > 0 && !numbers_its_columns(&rows[first - 1], &rows[first]) {
        return Ok(first - damaged);
    }
    let is_header = !has_header
        && rows
            .get(first + 1)
            .is_some_and(|next| !next.is_comment() && numbers_its_columns(&rows[first], next));
    Ok(first + usize::from(is_header))
}

/// Whether a row is a header such as `time,1,2,3`, `1,2,3` or pandas' `,0,1,2`, and unlike the next one.
fn numbers_its_columns(row: &Record, next: &Record) -> bool {
    let numbers: Vec<u16> = row.fields.iter().filter_map(|field| field.parse().ok()).collect();
    let is_plain = |field: &&str| field.parse::<u16>().is_ok() || !is_value(field);
    let has_name = row.fields.iter().zip(&next.fields).any(|(a, b)| !is_value(a) && is_value(b));
    let has_fractions = next.fields.iter().any(|field| field.contains(['.', ',']));
    let is_large = |field: &&&str| any_number(field).is_some_and(|value| value.abs() > 100.0);
    let is_far_below = next.fields.iter().filter(is_large).count() * 2 > next.fields.len();
    matches!(numbers[..], [0 | 1, _, ..])
        && numbers.windows(2).all(|pair| pair[1].checked_sub(pair[0]) == Some(1))
        && row.fields.iter().all(is_plain)
        && (has_name || has_fractions && numbers.len() > 2 || is_far_below && numbers.len() > 3)
}
