//! The losses that a packet counter shows.

use super::patterns::are_whole;
use super::warnings::{Warnings, quoted, warning};
use crate::linalg::median;

/// The numbers at which amplifiers start counting again.
const MODULI: [f64; 5] = [100.0, 128.0, 200.0, 256.0, 65_536.0];
/// A Ganglion's packets of 19 bits run from 101 to 200 after a packet 0, or from 100 to 199.
const GANGLION_RESTARTS: [(f64, f64); 3] = [(0.0, 101.0), (200.0, 101.0), (199.0, 100.0)];

/// The samples before which packets were lost.
pub(super) fn gaps(name: &str, counts: &[f64], warnings: &mut Warnings) -> Vec<usize> {
    let moves = || {
        let pairs = (1..).zip(counts.windows(2)).map(|(index, pair)| (index, pair[0], pair[1]));
        // Several samples may share a packet, and so its number.
        pairs.filter(|&(_, before, count)| before != count && are_whole(&[before, count]))
    };
    let step = median(&mut moves().take(4096).map(|(_, before, count)| count - before)).upper;
    let ends = [f64::max, f64::min].map(|end| counts.iter().copied().fold(f64::NAN, end));
    let wraps_at_ends = moves().filter(|&(_, before, count)| [before, count] == ends).count() > 1;
    let follows = |before: f64, count: f64| {
        let wraps =
            |modulus: f64| before + step - modulus == count || before == modulus && count <= 1.0;
        (0.0..=step).contains(&(count - before))
            || count < before && MODULI.into_iter().any(wraps)
            || wraps_at_ends && [before, count] == ends
            || ends[0] <= 200.0 && GANGLION_RESTARTS.contains(&(before, count))
    };
    let jumps = moves().filter(|&(_, before, count)| !follows(before, count));
    let gaps: Vec<_> = jumps.map(|(index, ..)| index).collect();
    if gaps.len() > moves().count() / 5 {
        warning!(
            warnings,
            Gaps { channels: [name] },
            "{} does not count evenly, so it cannot show where samples were lost",
            quoted(name)
        );
        return Vec::new();
    }
    if !gaps.is_empty() {
        warning!(
            warnings,
            Gaps { channels: [name] },
            "the packet counter {} jumps, so samples were lost",
            quoted(name)
        );
    }
    gaps
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gaps_in(counts: impl Iterator<Item = u32>) -> Vec<usize> {
        gaps("n", &counts.map(f64::from).collect::<Vec<_>>(), &mut Warnings::default())
    }

    #[test]
    fn each_way_of_counting_shows_a_loss_and_nothing_else() {
        let boards: [fn(u32) -> u32; 8] = [
            |n| n % 256,
            |n| 2 * n % 256,
            |n| (2 * n + 1) % 256,
            |n| n % 129,
            |n| n % 77,
            |n| 1000 + n,
            |n| (n % 201).div_ceil(2),
            |n| if n % 201 == 0 { 0 } else { 100 + (n % 201).div_ceil(2) },
        ];
        for (board, count) in boards.into_iter().enumerate() {
            assert_eq!(gaps_in((0..300).map(count)), [], "board {board}");
            assert_eq!(gaps_in((0..150).chain(153..400).map(count)), [150], "board {board}");
        }
    }

    #[test]
    fn a_loss_at_the_wrap_is_seen() {
        for lost in [255, 256] {
            let counts = (0..400).filter(|&n| n != lost).map(|n| n % 256);
            assert_eq!(gaps_in(counts), [lost as usize]);
        }
    }

    #[test]
    fn numbers_that_do_not_count_show_no_gaps() {
        assert_eq!(gaps_in((0..300).map(|n| n * n % 101)), []);
    }
}
