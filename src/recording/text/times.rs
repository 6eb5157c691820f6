//! Times of day, as different locales and programs write them.

/// How the months and the days of the week start in the languages of western Europe, and the zones
/// and halves of the day that are written in letters.
const WORDS: &str = "jan ene gen feb fev fév mar mär mrz mrt apr avr abr may mai mei mag jun jui giu \
    jul lug aug aoû ago sep set oct okt ott out nov dec dez déc dic mon tue wed thu fri sat sun \
    utc gmt cet ces bst est edt cst cdt mst mdt pst pdt ist jst kst 上午 下午 午前 午後 오전 오후";
/// Letters that stand alone within a date or a time.
const SIGNS: &str = "t z a p m am pm st nd rd th de at 年 月 日 년 월 일";
const MORNING: [&str; 6] = ["am", "a.m.", "a. m.", "上午", "午前", "오전"];
const AFTERNOON: [&str; 6] = ["pm", "p.m.", "p. m.", "下午", "午後", "오후"];
const HOUR: f64 = 3600.0;

/// Seconds since midnight in `12:00:53.329` or `1:00:53 PM`, with or without a date before it and a
/// zone after it.
pub fn time_of_day(field: &str) -> Option<f64> {
    let is_in_clock = |letter: char| letter.is_ascii_digit() || ":.,".contains(letter);
    let clock = field.split(|letter| !is_in_clock(letter)).find(|part| part.contains(':'))?;
    let mut parts = clock.trim_end_matches(['.', ',']).split(':');
    let seconds = parts.by_ref().take(3).try_fold(0.0, |seconds, part| {
        Some(60.0 * seconds + part.replace(',', ".").parse::<f64>().ok()?)
    })?;
    let milliseconds = parts.next().map_or(Ok(0.0), str::parse).ok()?;
    let seconds = seconds + milliseconds / 1000.0;
    if !field.contains(char::is_alphabetic) {
        return Some(seconds);
    }
    let field = field.to_ascii_lowercase();
    let says = |words: [&str; 6]| words.iter().any(|word| field.contains(word));
    Some(match (says(MORNING), says(AFTERNOON)) {
        (true, _) => seconds % (12.0 * HOUR),
        (_, true) => seconds % (12.0 * HOUR) + 12.0 * HOUR,
        _ => seconds,
    })
}

/// A time of day, with nothing after its seconds that could be another field.
pub fn is_time(field: &str) -> bool {
    let is_in_time =
        |letter: char| letter.is_alphanumeric() || ":.,-+/ \u{a0}\u{202f}".contains(letter);
    let is_in_date = |word: &str| {
        let word = word.to_ascii_lowercase();
        SIGNS.split(' ').any(|sign| word == sign)
            || word.len() < 12 && WORDS.split(' ').any(|start| word.starts_with(start))
    };
    let words = field.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty());
    // Marks that end a word, as in `Mar. 5, 2024`, separate no fields.
    let marks = field
        .split([' ', '\u{a0}', '\u{202f}'])
        .filter(|part| !part.starts_with(char::is_alphabetic));
    time_of_day(field).is_some()
        && field.chars().all(is_in_time)
        && marks.map(|part| part.matches(['.', ',']).count()).sum::<usize>() <= 3
        && words.clone().all(is_in_date)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_of_day_are_seconds() {
        for field in [
            "13:02:03.5",
            "2024-05-06 13:02:03,5",
            "2024-05-06T13:02:03.500+02:00",
            "05 Mar 2024 13:02:03.500",
            "05-Mär-2024 13:02:03:500",
            "Tue Oct 8 13:02:03.5 UTC 2024",
            "March 5, 2024, 1:02:03.5\u{202f}PM",
            "3/5/2024 1:02:03.5 p.m.",
            "2024年3月5日 下午1:02:03.5",
        ] {
            assert_eq!((is_time(field), time_of_day(field)), (true, Some(46923.5)), "{field}");
        }
        assert_eq!(["12:00:01 AM", "12:00:01pm"].map(time_of_day), [Some(1.0), Some(43201.0)]);
        assert_eq!(["note: none", "start 10:00", "10:00,1,2,3,4"].map(is_time), [false; 3]);
    }
}
