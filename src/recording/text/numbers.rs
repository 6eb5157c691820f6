//! Numbers, as different locales and programs write them.

/// How a file writes its numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Notation {
    pub decimal: char,
    /// Whether the other mark is known to group thousands. If not, `1,234` among decimal points
    /// could mean two things and is not read.
    pub groups: bool,
}

impl Notation {
    pub const POINT: Self = Self { decimal: '.', groups: true };
    pub const COMMA: Self = Self { decimal: ',', groups: true };

    /// Goes by the fields that can be read in one way only, and failing those by the commoner mark.
    pub fn of<'a>(fields: impl Iterator<Item = &'a str>) -> Self {
        let [mut points, mut commas] = [0, 0];
        for field in fields.filter(|field| is_number(field)) {
            match (Self::POINT.parse(field), Self::COMMA.parse(field)) {
                (Some(_), None) if field.contains(',') => return Self::POINT,
                (None, Some(_)) if field.contains('.') => return Self::COMMA,
                _ => {
                    points += usize::from(field.contains('.'));
                    commas += usize::from(field.contains(','));
                }
            }
        }
        Self { decimal: if commas > points { ',' } else { '.' }, groups: false }
    }

    pub fn parse(self, field: &str) -> Option<f64> {
        let plain = if self.decimal == '.' { field.parse().ok() } else { None };
        plain.or_else(|| self.parse_local(field))
    }

    fn parse_local(self, field: &str) -> Option<f64> {
        const LONGEST: usize = 400;
        if field.len() > LONGEST {
            return None;
        }
        let other = if self.decimal == '.' { ',' } else { '.' };
        let whole = field.split(self.decimal).next()?;
        let marks = field.matches(other).count();
        let is_grouped =
            marks > 0 && marks == whole.matches(other).count() && in_threes(whole, other);
        let is_lone = marks == 1 && whole.len() == field.len();
        if is_grouped && is_lone && !self.groups {
            return None;
        }
        let plain = field.chars().filter_map(|letter| match letter {
            _ if letter == other && is_grouped => None,
            '\u{a0}' | '\u{202f}' | '\'' | '’' => None,
            ',' => Some('.'),
            '−' => Some('-'),
            _ => Some(letter),
        });
        plain.collect::<String>().parse().ok()
    }
}

/// Such as `-12,345,678`.
fn in_threes(whole: &str, mark: char) -> bool {
    let mut groups = whole.trim_start_matches(['-', '+', '−']).split(mark);
    let leads = |first: &str| (1..=3).contains(&first.len()) && !first.starts_with('0');
    let is_three =
        |group: &str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    groups.next().is_some_and(leads) && groups.all(is_three)
}

/// The number in either notation.
pub fn any_number(field: &str) -> Option<f64> {
    Notation::POINT.parse(field).or_else(|| Notation::COMMA.parse(field))
}

pub fn is_number(field: &str) -> bool {
    any_number(field).is_some()
}

/// How programs and people write that there is no value.
pub fn is_missing(field: &str) -> bool {
    const WORDS: [&str; 13] = [
        "", "nan", "na", "n/a", "null", "none", "#n/a", "#div/0!", "#value!", "#ref!", "#num!",
        "#name?", "#null!",
    ];
    WORDS.iter().any(|word| field.eq_ignore_ascii_case(word))
}

/// The digits after the last decimal mark.
pub fn decimals(field: &str) -> usize {
    field.rfind(['.', ',']).map_or(0, |mark| field.len() - mark - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(fields: &[&str]) -> Vec<Option<f64>> {
        let notation = Notation::of(fields.iter().copied());
        fields.iter().map(|field| notation.parse(field)).collect()
    }

    #[test]
    fn the_file_as_a_whole_tells_what_a_comma_means() {
        assert_eq!(read(&["1,234", "−2,5", "1,7E3"]), [1.234, -2.5, 1700.0].map(Some));
        assert_eq!(read(&["1,234", "5,678.5"]), [1234.0, 5678.5].map(Some));
        assert_eq!(read(&["1.234", "5.678,5", "1\u{a0}000,5"]), [1234.0, 5678.5, 1000.5].map(Some));
    }

    #[test]
    fn a_comma_that_could_mean_two_things_is_not_read() {
        assert_eq!(read(&["1.5", "2.5", "1,234", "1,2,3"]), [Some(1.5), Some(2.5), None, None]);
    }
}
