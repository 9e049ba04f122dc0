use std::ops::{Bound, Range, RangeBounds};

use lzkit_index::{BitRmq, DynamicRmq, Point, RangeSearch, RankBits, ValueRmq, WaveletMatrix};
use rand::Rng;

use crate::seeded;

/// Lengths around powers of two, each with values of no bits, a few, and all 32.
fn sequences(rng: &mut impl Rng) -> Vec<(Vec<u32>, u32)> {
    let mut sequences = Vec::new();
    for len in [0, 1, 2, 3, 5, 31, 64, 65, 200, 700] {
        for max in [0, 1, 6, 255, 256, u32::MAX] {
            let mut values: Vec<u32> = (0..len).map(|_| rng.random_range(0..=max)).collect();
            values.iter_mut().step_by(7).for_each(|value| *value = max);
            sequences.push((values, max));
        }
    }
    sequences
}

fn indexes(rng: &mut impl Rng, len: usize) -> Range<usize> {
    let start = rng.random_range(0..=len);
    start..rng.random_range(start.saturating_sub(1)..=len)
}

fn bounds(rng: &mut impl Rng, max: u32) -> (Bound<u32>, Bound<u32>) {
    let mut bound = || match rng.random_range(0..6) {
        0 => Bound::Unbounded,
        1 => Bound::Included(max),
        2 | 3 => Bound::Included(rng.random_range(0..=max.saturating_add(2))),
        _ => Bound::Excluded(rng.random_range(0..=max.saturating_add(2))),
    };
    (bound(), bound())
}

#[test]
fn rank_counts_the_bits_before() {
    let mut rng = seeded(4);
    for len in [0, 1, 63, 64, 65, 448, 511, 512, 513, 1024, 3000] {
        for density in [0.0, 0.1, 0.5, 1.0] {
            let plain: Vec<bool> = (0..len).map(|_| rng.random_bool(density)).collect();
            let bits: RankBits = plain.iter().copied().collect();
            assert_eq!((bits.len(), bits.is_empty()), (len, len == 0));
            assert!((0..len).all(|index| bits.get(index) == plain[index]));
            for end in 0..=len {
                let ones = plain[..end].iter().filter(|&&bit| bit).count();
                assert_eq!((bits.rank1(end), bits.rank0(end)), (ones, end - ones));
            }
        }
    }
}

#[test]
fn wavelet_matrix_matches_a_scan() {
    let mut rng = seeded(5);
    for (values, max) in sequences(&mut rng) {
        let matrix = WaveletMatrix::new(&values);
        assert_eq!(Vec::from_iter((0..matrix.len()).map(|index| matrix.get(index))), values);
        for _ in 0..100 {
            let (indexes, bounds) = (indexes(&mut rng, values.len()), bounds(&mut rng, max));
            let inside = indexes.clone().map(|index| values[index]);
            let mut expected: Vec<u32> = inside.filter(|value| bounds.contains(value)).collect();
            expected.sort_unstable();
            assert_eq!(matrix.count(indexes.clone(), bounds), expected.len());
            assert_eq!(matrix.values(indexes, bounds), expected);
        }
    }
}

fn rmq_matches_a_scan<Rmq: DynamicRmq>() {
    let mut rng = seeded(6);
    for (mut values, max) in sequences(&mut rng) {
        let mut rmq = Rmq::new(&values);
        for _ in 0..400 {
            let range = indexes(&mut rng, values.len());
            let found = rmq.max(range.clone(), |index| values[index]);
            assert_eq!(found.map(|(_, max)| max), range.clone().map(|index| values[index]).max());
            if let Some((index, value)) = found {
                assert!(range.contains(&index) && values[index] == value);
                let index = if rng.random() { index } else { range.start };
                values[index] = {
                    let new = rng.random_range(0..=max);
                    rmq.update(index, values[index], new, |index| values[index]);
                    new
                };
            }
        }
    }
}

#[test]
fn both_rmq_forms_match_a_scan() {
    rmq_matches_a_scan::<BitRmq>();
    rmq_matches_a_scan::<ValueRmq>();
}

fn range_search_matches_a_scan<Rmq: DynamicRmq>() {
    let mut rng = seeded(7);
    for (rows, max) in sequences(&mut rng) {
        let mut weights: Vec<u32> = rows.iter().map(|_| rng.random_range(0..100)).collect();
        let mut points = RangeSearch::<Rmq>::new(&rows, |column| weights[column]).unwrap();
        for _ in 0..300 {
            let (columns, bounds) = (indexes(&mut rng, points.len()), bounds(&mut rng, max));
            let inside: Vec<Point> = (columns.clone())
                .map(|column| Point { column, row: rows[column], weight: weights[column] })
                .filter(|point| bounds.contains(&point.row))
                .collect();
            let heaviest = inside.iter().map(|point| point.weight).max().unwrap_or(0);
            assert_eq!(points.find(columns.clone(), bounds, heaviest + 1), None);
            let found = points.find(columns, bounds, heaviest);
            assert_eq!(found.is_none(), inside.is_empty());
            if let Some(point) = found {
                assert!(inside.contains(&point) && point.weight == heaviest);
                assert_eq!(points.get(point.column), point);
                let columns = [point.column, rng.random_range(0..rows.len()), point.column / 2];
                let changes = columns.map(|column| (column, rng.random_range(0..100)));
                changes.iter().for_each(|&(column, weight)| weights[column] = weight);
                if rng.random() {
                    points.set_weights(&changes);
                } else {
                    changes.iter().for_each(|&(column, weight)| points.set_weight(column, weight));
                }
            }
        }
    }
}

#[test]
fn range_search_matches_a_scan_in_both_forms() {
    range_search_matches_a_scan::<BitRmq>();
    range_search_matches_a_scan::<ValueRmq>();
}
