//! Decimal text to `f64`. The standard parser's table would add a twelfth to the download, and is
//! needed only for the last place of numbers far outside the range of any recording.

/// Reads what `str::parse` reads. The result is the same too, for up to 19 digits whose last one is
/// worth between 1e-27 and 1e27, and otherwise within a few units in the last place.
pub(super) fn parse(text: &str) -> Option<f64> {
    let (is_negative, text) = split_sign(text.as_bytes());
    let is = |word: &str| text.eq_ignore_ascii_case(word.as_bytes());
    let magnitude = match digits_and_exponent(text) {
        Some((digits, exponent)) => scale(digits, exponent),
        None if is("nan") => f64::NAN,
        None if is("inf") || is("infinity") => f64::INFINITY,
        None => return None,
    };
    Some(if is_negative { -magnitude } else { magnitude })
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

fn digits_and_exponent(mut text: &[u8]) -> Option<(u64, i32)> {
    const NINETEEN_DIGITS: u64 = 10u64.pow(18);
    let (mut digits, mut exponent, mut has_digit, mut has_point) = (0u64, 0i32, false, false);
    while let [byte, rest @ ..] = text {
        match byte {
            b'0'..=b'9' if digits < NINETEEN_DIGITS => {
                digits = 10 * digits + u64::from(byte - b'0');
                exponent -= i32::from(has_point);
                has_digit = true;
            }
            b'0'..=b'9' => exponent += i32::from(!has_point),
            b'.' if !has_point => has_point = true,
            b'e' | b'E' => {
                exponent = exponent.saturating_add(whole(rest)?);
                break;
            }
            _ => return None,
        }
        text = rest;
    }
    has_digit.then_some((digits, exponent))
}

fn whole(text: &[u8]) -> Option<i32> {
    let (is_negative, text @ [_, ..]) = split_sign(text) else { return None };
    let magnitude = text.iter().try_fold(0i32, |value, byte| {
        byte.is_ascii_digit().then(|| value.saturating_mul(10).saturating_add((byte - b'0').into()))
    })?;
    Some(if is_negative { -magnitude } else { magnitude })
}

/// `digits` x 10^`exponent`, rounded once.
fn scale(digits: u64, exponent: i32) -> f64 {
    // 5^27 is the last power of five that fits in 64 bits.
    let near = exponent.clamp(-27, 27);
    let fives = 5u64.pow(near.unsigned_abs());
    let exact = if digits == 0 {
        return 0.0;
    } else if near >= 0 {
        (u128::from(digits) * u128::from(fives)) as f64
    } else if digits < 1 << 53 && fives < 1 << 53 {
        digits as f64 / fives as f64
    } else {
        let shift = u128::from(digits).leading_zeros();
        let (wide, fives) = (u128::from(digits) << shift, u128::from(fives));
        // The lowest bit stands for the remainder, so that a near tie rounds the right way.
        ((wide / fives) | u128::from(wide % fives != 0)) as f64 / (1u128 << shift) as f64
    };
    exact * 2f64.powi(near) * 10f64.powi((exponent - near).clamp(-999, 999))
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::parse;

    #[test]
    fn numbers_equal_those_of_the_standard_parser() {
        let mut random = rand_pcg::Pcg64::seed_from_u64(0);
        for _ in 0..20_000 {
            let value = random.random_range(-1.0..1.0) * 10f64.powi(random.random_range(-3..20));
            let tiny = value * 1e-40;
            for text in
                [format!("{value:e}"), format!("{value:.18e}"), format!("{:.3}", value % 1e15)]
            {
                assert_eq!(parse(&text), text.parse().ok(), "{text}");
            }
            assert!((parse(&tiny.to_string()).unwrap() / tiny - 1.0).abs() < 1e-14);
        }
    }

    #[test]
    fn the_same_texts_are_numbers() {
        let texts =
            "|.|-|1.|.5|+1E+2|1e|e1|1e+|1.2.3|--1|-Inf|1e999|1e-999|0e999|1 |9007199254740993";
        for text in texts.split('|').chain(["1e-99999999999", "0.1e99999999999"]) {
            assert_eq!(parse(text), text.parse().ok(), "{text}");
        }
    }
}
