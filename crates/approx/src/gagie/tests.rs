//! Weak fingerprints, and close checkpoints. The public behaviour is tested in `tests/`.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rand::Rng;

use super::*;

/// Base 1 sums the bytes, so all anagrams collide.
const WEAK_BASE: u64 = 1;

fn binary_text(seed: u64) -> Vec<u8> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    (0..500).map(|_| random.random_range(b'a'..=b'b')).collect()
}

fn parse_with_weak_bases(text: &[u8], options: &Options, count: usize) -> Result<Outcome, Error> {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut weak = std::iter::repeat_n(WEAK_BASE, count).map(Fingerprinter::new);
    let mut next = || weak.next().unwrap_or_else(|| Fingerprinter::random(&mut random));
    ParseState::new(&text, options, 4, &mut next, &mut |_| {})?.finish()
}

#[test]
fn a_collision_repeats_the_pass_and_leaves_the_same_parse() {
    let options = Options::new(Shrink::new(4.0).unwrap());
    for seed in 0..20 {
        let text = binary_text(seed);
        let strong = parse_with_weak_bases(&text, &options, 0).unwrap();
        let weak = parse_with_weak_bases(&text, &options, 3).unwrap();
        assert_eq!((strong.retries, weak.retries), (0, 3));
        assert_eq!(weak.passes, strong.passes + 3);
        assert_eq!(weak.parse, strong.parse);
    }
}

#[test]
fn endless_collisions_end_in_an_error() {
    let options = Options::new(Shrink::new(4.0).unwrap());
    let outcome = parse_with_weak_bases(&binary_text(0), &options, usize::MAX);
    assert!(matches!(outcome, Err(Error::Unverified { .. })));
}

#[test]
fn merging_under_a_weak_fingerprint_makes_no_false_copy() {
    let options = Options::new(Shrink::new(2.0).unwrap());
    for seed in 0..20 {
        let text = &binary_text(seed)[..];
        let (mut random, mut on_pass) = (ChaCha8Rng::seed_from_u64(0), |_| {});
        let mut strong = Some(Fingerprinter::random(&mut random));
        let mut next = || strong.take().unwrap_or_else(|| Fingerprinter::new(WEAK_BASE));
        let mut run = ParseState::new(&text, &options, 4, &mut next, &mut on_pass).unwrap();
        run.find_copies().and_then(|()| run.split_gaps_into_bytes()).unwrap();
        let unmerged = run.pieces.count();
        run.change_base().unwrap();
        run.merge().unwrap();
        assert!(run.pieces.count() < unmerged);
        assert_eq!(run.to_parse().unwrap().replay().unwrap(), text);
    }
}

/// A text that counts the bytes read from it.
struct Counted<'a>(&'a [u8], AtomicU64);

impl Source for Counted<'_> {
    fn len(&self) -> u64 {
        self.0.len() as u64
    }

    fn read_exact_at(&self, position: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.1.fetch_add(buffer.len() as u64, Relaxed);
        self.0.read_exact_at(position, buffer)
    }
}

/// The merged parse, and the bytes that it read.
fn parse_with_stride(text: &[u8], stride: u64) -> (Outcome, u64) {
    let options = Options { merge: true, ..Options::new(Shrink::new(2.0).unwrap()) };
    let (source, mut random) = (Counted(text, 0.into()), ChaCha8Rng::seed_from_u64(stride));
    let mut next = || Fingerprinter::random(&mut random);
    let outcome =
        ParseState::new(&source, &options, stride, &mut next, &mut |_| {}).unwrap().finish();
    (outcome.unwrap(), source.1.into_inner())
}

/// Copies of up to `longest` bytes, some with short periods, between single fresh letters.
fn copies(random: &mut ChaCha8Rng, length: usize, longest: usize) -> Vec<u8> {
    let mut text = binary_text(random.random());
    while text.len() < length {
        let reach = if random.random_ratio(1, 8) { 5 } else { text.len() };
        let distance = random.random_range(1..=reach);
        for _ in 0..random.random_range(0..longest) {
            text.push(text[text.len() - distance]);
        }
        text.push(random.random());
    }
    text
}

#[test]
fn checkpoints_save_reading_and_leave_the_same_parse() {
    const NONE: u64 = 1 << 30;
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    for stride in (17..70).step_by(2).chain([32, 64]) {
        let text = copies(random, 40_000, 6000);
        let [(plain, _), (helped, _)] = [NONE, stride].map(|it| parse_with_stride(&text, it));
        assert_eq!((helped.retries, helped.unmerged_phrases), (0, plain.unmerged_phrases));
        assert!(helped.parse == plain.parse, "stride {stride}");
    }
    let text = copies(random, 2_000_000, 200_000);
    let [(plain, all), (helped, less)] = [NONE, 1024].map(|it| parse_with_stride(&text, it));
    assert!(helped.parse == plain.parse && less < all * 2 / 3, "{less} of {all}");
}
