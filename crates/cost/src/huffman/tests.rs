use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

/// The least size over every assignment of lengths that fits in `room` codewords of full length.
fn least_bits(counts: &[u32], max_length: u8, room: u64) -> Option<u64> {
    let Some((&count, rest)) = counts.split_first() else { return Some(0) };
    if count == 0 {
        return least_bits(rest, max_length, room);
    }
    let with_length = |length: u8| {
        let room = room.checked_sub(1 << (max_length - length))?;
        Some(u64::from(count) * u64::from(length) + least_bits(rest, max_length, room)?)
    };
    (1..=max_length).filter_map(with_length).min()
}

#[test]
fn lengths_are_optimal_and_complete() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..1500 {
        let max_length = rng.random_range(1..=5);
        let counts: Vec<u32> = (0..rng.random_range(0..8))
            .map(|_| rng.random::<u32>() >> rng.random_range(22..32))
            .collect();
        let symbols = counts.iter().filter(|&&count| count > 0).count();
        let Some(least) = least_bits(&counts, max_length, 1 << max_length) else {
            let refusal = Error::TooManySymbols { symbols, max_length };
            assert_eq!(code_lengths(&counts, max_length), Err(refusal));
            continue;
        };
        let lengths = code_lengths(&counts, max_length).unwrap();
        let (mut bits, mut kraft) = (0, 0);
        for (&count, &length) in counts.iter().zip(&lengths) {
            assert_eq!(count == 0, length == 0);
            bits += u64::from(count) * u64::from(length);
            kraft += u64::from(length > 0) << (max_length - length);
        }
        assert_eq!(bits, least, "{counts:?} within {max_length}");
        assert!(symbols < 2 || kraft == 1 << max_length, "{counts:?} within {max_length}");
    }
}

#[test]
fn huge_skewed_counts_meet_the_limit() {
    let counts: Vec<u32> = (0..32).map(|shift| 1 << shift).chain([u32::MAX; 200]).collect();
    for max_length in [8, 11, MAX_LENGTH] {
        let lengths = code_lengths(&counts, max_length).unwrap();
        let kraft: u64 = lengths.iter().map(|length| 1 << (max_length - length)).sum();
        assert_eq!(kraft, 1 << max_length);
        assert!(lengths.is_sorted_by(|earlier, later| earlier >= later));
    }
}

#[test]
fn a_bad_limit_is_refused() {
    assert_eq!(code_lengths(&[1], 0), Err(Error::MaxLength(0)));
    assert_eq!(code_lengths(&[1], 33), Err(Error::MaxLength(33)));
}
