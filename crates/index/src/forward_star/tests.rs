use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::common_prefix;

/// Texts on both sides of the lengths at which the tree gains a level.
fn texts(rng: &mut ChaCha8Rng) -> Vec<Vec<u8>> {
    let mut texts = vec![(0..60).flat_map(|run| [vec![0; run], vec![1]].concat()).collect()];
    for len in (0..35).chain([254, 255, 256, 257, 700]) {
        for letters in [1, 2, 4, 255] {
            texts.push((0..len).map(|_| rng.random_range(0..letters)).collect());
        }
    }
    texts.push((0..4200).map(|_| rng.random_range(0..3)).collect());
    texts
}

fn length_at(text: &[u8], position: usize, distance: usize) -> u32 {
    common_prefix(&text[position..], &text[position - distance..]) as u32
}

#[test]
fn stars_match_a_scan_of_the_window() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for text in texts(&mut rng) {
        let index = StarIndex::new(&text).unwrap();
        let mut sweep = index.sweep();
        let mut position = 0;
        while position < text.len() {
            let min_length = rng.random_range(0..4);
            let lengths: Vec<_> = (1..=position).map(|d| length_at(&text, position, d)).collect();
            let mut star = sweep.star(position, min_length);
            let mut window = position + 2;
            while window > 0 {
                window = rng.random_range(window / 2..window);
                let longest = lengths.iter().copied().take(window).max();
                let found = star.longest_within(window as u32);
                let expected = longest.filter(|&length| length >= min_length.max(1));
                assert_eq!(found.map(|found| found.length), expected);
                if let Some(Match { distance, length }) = found {
                    assert!(distance as usize <= window);
                    assert_eq!(lengths[distance as usize - 1], length);
                }
            }
            let leap = if text.len() > 100 && rng.random_ratio(1, 40) { 60 } else { 0 };
            position += rng.random_range(0..4 + leap + text.len() / 200);
        }
    }
}

#[test]
fn the_longest_and_farthest_repeats_match_a_scan() {
    for text in texts(&mut ChaCha8Rng::seed_from_u64(2)).iter().filter(|text| text.len() < 300) {
        let longest_at =
            |distance| (distance..text.len()).map(move |at| length_at(text, at, distance));
        let by_distance: Vec<u32> = (1..text.len()).filter_map(|it| longest_at(it).max()).collect();
        let index = StarIndex::new(text).unwrap();
        assert_eq!(index.longest_repeat(), by_distance.iter().copied().fold(0, u32::max));
        for length in 1..index.longest_repeat() + 2 {
            let farthest = by_distance.iter().rposition(|&longest| longest >= length);
            assert_eq!(index.farthest_repeat(length) as usize, farthest.map_or(0, |at| at + 1));
        }
    }
}
