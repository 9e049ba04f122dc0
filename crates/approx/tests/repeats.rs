//! The one-pass finder of long repeats.

use std::io;

use lzkit_approx::{Repeat, RepeatFinder, Source};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn noise(random: &mut ChaCha8Rng, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    random.fill(&mut bytes[..]);
    bytes
}

/// The repeats of `text`, each checked against it.
fn repeats(text: &[u8], block_len: usize, table_bytes: usize) -> Vec<Repeat> {
    let (mut finder, mut all) = (RepeatFinder::new(table_bytes), Vec::new());
    for block in text.chunks(block_len) {
        let mut end = finder.position();
        for repeat in finder.next_block(&&text[..end as usize], block).unwrap() {
            assert!(repeat.start >= end && repeat.length >= RepeatFinder::MIN_LENGTH);
            assert!((1..=repeat.start).contains(&repeat.distance));
            let at = |start: u64| &text[start as usize..][..repeat.length as usize];
            assert!(at(repeat.start) == at(repeat.start - repeat.distance));
            end = repeat.end();
            all.push(repeat);
        }
        assert!(end <= finder.position());
    }
    all
}

fn covered(repeats: &[Repeat]) -> usize {
    repeats.iter().map(|repeat| repeat.length as usize).sum()
}

#[test]
fn every_repeat_is_true_whatever_the_blocks_and_the_table() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    let mut found = 0;
    for _ in 0..150 {
        let mut text = Vec::new();
        while text.len() < 30_000 {
            let fresh = 1 << random.random_range(0..10);
            text.extend(noise(random, fresh));
            let distance =
                random.random_range(1..=text.len()).div_ceil(1 << random.random_range(0..12));
            for _ in 0..1 << random.random_range(0..13) {
                text.push(text[text.len() - distance]);
            }
        }
        let block_len = random.random_range(1..20_000) >> random.random_range(0..8) | 1;
        found += repeats(&text, block_len, 1 << random.random_range(0..16)).len();
    }
    assert!(found > 1000, "{found}");
}

#[test]
fn a_small_table_thins_its_sample_and_still_remembers_the_start() {
    let mut text = noise(&mut ChaCha8Rng::seed_from_u64(2), 8 << 20);
    text.extend_from_within(1000..101_000);
    let whole = Repeat { start: 8 << 20, length: 100_000, distance: (8 << 20) - 1000 };
    assert_eq!(repeats(&text, 1 << 18, 16 << 10), [whole]);
}

#[test]
fn each_edit_of_a_version_costs_about_one_repeat() {
    let random = &mut ChaCha8Rng::seed_from_u64(3);
    let mut version = noise(random, 100_000);
    let mut text = version.clone();
    for _ in 0..20 {
        for _ in 0..5 {
            version[random.random_range(0..90_000)] ^= 1;
            version.insert(random.random_range(0..90_000), 0);
            version.remove(random.random_range(0..90_000));
        }
        text.extend(&version);
    }
    let repeats = repeats(&text, 100_000, 1 << 20);
    assert!(repeats.len() <= 20 * 16 + 10, "{}", repeats.len());
    assert!(covered(&repeats) > 2_000_000 - 2000, "{}", covered(&repeats));
}

#[test]
fn periodic_text_is_covered_after_its_first_block() {
    for period in [1, 2, 61, 5000] {
        let text = noise(&mut ChaCha8Rng::seed_from_u64(4), period).repeat(500_000 / period);
        assert_eq!(covered(&repeats(&text, 50_000, 1 << 16)), text.len() - 50_000, "{period}");
    }
}

#[test]
fn a_repeat_within_one_block_is_left_to_the_block_compressor() {
    let mut text = noise(&mut ChaCha8Rng::seed_from_u64(5), 15_000);
    text.extend_from_within(10_000..);
    assert_eq!(repeats(&text, 10_000, 1 << 16), []);
    assert_eq!(covered(&repeats(&text, 15_000, 1 << 16)), 5000);
}

#[test]
fn a_hint_is_not_trusted_when_the_earlier_text_differs() {
    struct Zeros;
    impl Source for Zeros {
        fn len(&self) -> u64 {
            u64::MAX
        }
        fn read_exact_at(&self, _: u64, buffer: &mut [u8]) -> io::Result<()> {
            buffer.fill(0);
            Ok(())
        }
    }
    let block = noise(&mut ChaCha8Rng::seed_from_u64(6), 10_000);
    let mut finder = RepeatFinder::new(1 << 16);
    finder.next_block(&Zeros, &block).unwrap();
    assert_eq!(finder.next_block(&Zeros, &block).unwrap(), []);
    assert_eq!(covered(&finder.next_block(&&block.repeat(2)[..], &block).unwrap()), 10_000);
}
