//! Putting numbers in order.

use std::collections::BinaryHeap;

/// The index of the largest value. Ties go to the lowest index.
pub fn argmax(values: &[f64]) -> usize {
    (0..values.len()).fold(0, |best, index| if values[index] > values[best] { index } else { best })
}

/// The indices of `values`, from the smallest value to the largest. Ties keep their order.
pub fn ascending(values: &[f64]) -> Vec<usize> {
    // The order of `f64::total_cmp`. A heap is a fraction of the size of the standard sort.
    let key = |bits: i64| if bits < 0 { bits ^ i64::MAX } else { bits };
    let mut heap = BinaryHeap::with_capacity(values.len());
    for (index, value) in values.iter().enumerate() {
        heap.push((key(value.to_bits() as i64), index));
    }
    heap.into_sorted_vec().iter().map(|&(_, index)| index).collect()
}

/// The two middle values, which are the same one if the count is odd, and NaN if it is 0.
#[derive(Debug, Clone, Copy)]
pub struct Median {
    pub lower: f64,
    pub upper: f64,
}

/// The median, in time proportional to the count.
pub fn median(values: &mut dyn Iterator<Item = f64>) -> Median {
    let mut values: Vec<f64> = values.collect();
    let count = values.len();
    if count == 0 {
        return Median { lower: f64::NAN, upper: f64::NAN };
    }
    let (below, &mut upper, _) = values.select_nth_unstable_by(count / 2, f64::total_cmp);
    let nearest = below.iter().copied().max_by(f64::total_cmp);
    Median { lower: nearest.filter(|_| count.is_multiple_of(2)).unwrap_or(upper), upper }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_order_is_total_and_keeps_ties() {
        assert_eq!(ascending(&[2.0, -1.0, f64::NAN, 2.0, -3.0, 0.0]), [4, 1, 5, 0, 3, 2]);
    }

    #[test]
    fn the_median_is_the_middle_of_the_order() {
        for count in 1..40 {
            let values = crate::linalg::random(count, 1, 0).as_slice().to_vec();
            let (order, found) = (ascending(&values), median(&mut values.iter().copied()));
            assert_eq!(found.lower, values[order[(count - 1) / 2]]);
            assert_eq!(found.upper, values[order[count / 2]]);
        }
        assert!(median(&mut [].into_iter()).upper.is_nan());
    }
}
