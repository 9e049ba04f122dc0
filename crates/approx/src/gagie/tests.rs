//! Collisions, provoked with weak fingerprints. The public behaviour is tested in `tests/`.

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
    Run::new(&text, options, &mut next, &mut |_| {}).finish()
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
        let mut next = || Fingerprinter::random(&mut random);
        let mut run = Run::new(&text, &options, &mut next, &mut on_pass);
        run.descend().and_then(|()| run.split_gaps_into_bytes()).unwrap();
        let unmerged = run.pieces.count();
        run.fingerprinter = Fingerprinter::new(WEAK_BASE);
        run.merge().unwrap();
        assert!(run.pieces.count() < unmerged);
        assert_eq!(run.to_parse().unwrap().replay().unwrap(), text);
    }
}
