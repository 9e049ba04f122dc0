use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroUsize;

use approx::assert_relative_eq;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

/// A piece's size straight from the definitions, in floating point.
fn by_definition(cost: &Cost, piece: &[u32]) -> f64 {
    let mut followers: BTreeMap<&[u32], BTreeMap<u32, usize>> = BTreeMap::new();
    for gram in piece.windows(cost.order + 1) {
        *followers.entry(&gram[..cost.order]).or_default().entry(gram[cost.order]).or_default() +=
            1;
    }
    let rising = |base: f64, gain: f64, count: usize| -> f64 {
        (0..count).map(|index| (base + gain * index as f64).log2()).sum()
    };
    let entropy = |counts: &BTreeMap<u32, usize>| -> f64 {
        let total: usize = counts.values().sum();
        let (base, gain) = match cost.measure {
            Measure::Plain => {
                return counts.values().map(|&c| c as f64 * (total as f64 / c as f64).log2()).sum();
            }
            Measure::Adaptive => (1.0, 1.0),
            Measure::Learning { gain_log } => (256.0, f64::from(1 << gain_log)),
        };
        rising(base, gain, total) - counts.values().map(|&c| rising(1.0, gain, c)).sum::<f64>()
    };
    let distinct = piece.windows(cost.order + 1).collect::<BTreeSet<_>>().len();
    followers.values().map(entropy).sum::<f64>() * cost.entropy_factor.to_f64()
        + cost.per_piece.to_f64()
        + cost.per_distinct.to_f64() * distinct as f64
        + cost.per_leading.to_f64() * piece.len().min(cost.order) as f64
        + cost.per_symbol.to_f64() * piece.len() as f64
}

fn costs(order: usize) -> [Cost; 8] {
    [
        Cost::new(Measure::Plain, order).with_piece_bits(Bits::whole(3)),
        Cost::new(Measure::Adaptive, order),
        Cost::new(Measure::Learning { gain_log: 4 }, order),
        Cost::huffman(order, 5),
        Cost::arithmetic(order, 5, 100),
        Cost::adaptive(order, 5),
        Cost::huffman(order, 5).with_entropy_factor(Bits::from_f64(0.7)),
        Cost::adaptive(order, 5).with_entropy_factor(Bits::from_f64(5.3)),
    ]
}

/// Moves three windows at random, and compares each size with `price` of the range of symbols.
fn check_walk(windows: &mut impl Windows, seed: u64, price: impl Fn(usize, usize) -> Bits) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let units = windows.units();
    windows.open(3);
    while windows.start() < units {
        let (start, window) = (windows.start(), rng.random_range(0..3));
        let offsets: Vec<usize> = (0..=units).map(|unit| windows.offset(unit)).collect();
        let edge = |end| Edge { end, size: price(offsets[start], offsets[end]) };
        match rng.random_range(0..40) {
            0 => windows.clear(),
            1 if rng.random_ratio(1, 8) => windows.open(3),
            1..10 => windows.remove(),
            10..14 => {
                let first = windows.end(window).max(start + 1);
                let (limit, last) = (Bits::whole(rng.random_range(0..60)), units.min(first + 9));
                let (within, beyond): (Vec<_>, Vec<_>) =
                    (first..=last).map(edge).partition(|edge| edge.size <= limit);
                let reach =
                    Reach { within: within.last().copied(), beyond: beyond.first().copied() };
                assert_eq!(windows.grow(window, limit, last), reach);
            }
            _ if windows.end(window) < units => windows.append(window),
            _ => {}
        }
        let (start, end) = (windows.start(), windows.end(window));
        if start < end && rng.random() {
            assert_eq!(windows.size(window), price(offsets[start], offsets[end]));
        }
    }
}

#[test]
fn windows_equal_recomputation() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for seed in 0..60 {
        let (alphabet, spread) = (rng.random_range(1..7), [1, 700_000_000][seed as usize % 2]);
        let text: Vec<u32> =
            (0..rng.random_range(0..40)).map(|_| rng.random_range(0..alphabet) * spread).collect();
        let order = [0, 0, 1, 2, 5][seed as usize % 5];
        let step = NonZeroUsize::new([1, 1, 3][seed as usize % 3]).unwrap();
        let grams = Grams::new(&text, order).unwrap();
        for cost in costs(order) {
            let price = |start, end| {
                let (piece, size) = (&text[start..end], cost.of(&text[start..end]).unwrap());
                assert_relative_eq!(size.to_f64(), by_definition(&cost, piece), epsilon = 1e-5);
                size
            };
            check_walk(&mut CounterWindows::new(&grams, &cost, step).unwrap(), seed, price);
            check_walk(&mut ListWindows::new(&grams, &cost, step).unwrap(), seed, price);
            let ends = (1..=text.len()).collect();
            let mut priced = PricedWindows::new(ends, |units| price(units.start, units.end));
            check_walk(&mut priced, seed, price);
        }
    }
}

#[test]
fn a_long_slide_does_not_drift() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let text: Vec<u32> = (0..600_000).map(|_| rng.random::<u32>().trailing_zeros()).collect();
    let (grams, kept) = (Grams::new(&text, 0).unwrap(), 250_000);
    for cost in costs(0) {
        let mut windows = CounterWindows::new(&grams, &cost, NonZeroUsize::MIN).unwrap();
        let mut size = Bits::ZERO;
        windows.open(1);
        for end in 1..=text.len() {
            windows.append(0);
            if end > kept {
                windows.remove();
            }
            size = windows.size(0);
        }
        let piece = &text[text.len() - kept..];
        assert_eq!(size, cost.of(piece).unwrap());
        assert_relative_eq!(size.to_f64(), by_definition(&cost, piece), max_relative = 1e-10);
    }
}

#[test]
fn the_largest_counts_are_priced_precisely() {
    let pricer = Pricer::new(&Cost::new(Measure::Plain, 0), MAX_SYMBOLS).unwrap();
    let counts = [4_000_000_000u32, 294_967_291, 3];
    let term = |count: u32| f64::from(count) * (MAX_SYMBOLS as f64 / f64::from(count)).log2();
    let expected: f64 = counts.map(term).iter().sum();
    assert_relative_eq!(pricer.of_counts(counts).to_f64(), expected, epsilon = 1e-3);

    let steepest =
        Cost::new(Measure::Plain, 0).with_entropy_factor(Bits::whole(MAX_ENTROPY_FACTOR));
    let pricer = Pricer::new(&steepest, 1 << 25).unwrap();
    assert_eq!(pricer.of_counts([1 << 17; 256]), Bits::whole((64 * 8) << 25));
}

#[test]
fn mississippi_has_the_followers_that_the_paper_gives() {
    // Of its contexts of two letters only "si" has two different followers, s and p.
    assert_eq!(Cost::new(Measure::Plain, 2).of(b"mississippi"), Ok(Bits::whole(2)));
    assert_eq!(Cost::new(Measure::Adaptive, 2).of(b"mississippi"), Ok(Bits::whole(1)));
    // 11! / (4! 4! 2!) = 34,650.
    let adaptive = Cost::new(Measure::Adaptive, 0).of(b"mississippi").unwrap();
    assert_relative_eq!(adaptive.to_f64(), 34_650f64.log2(), epsilon = 1e-6);
}

#[test]
fn histograms_count_every_range() {
    let text = b"\0abracadabra\xff alakazam";
    for step in [1, 4, 7, 100] {
        let histograms = Histograms::new(text, NonZeroUsize::new(step).unwrap()).unwrap();
        for (start, end) in (0..=text.len()).flat_map(|end| (0..=end).map(move |s| (s, end))) {
            let count = |byte| text[start..end].iter().filter(|&&b| usize::from(b) == byte).count();
            assert_eq!(histograms.of_bytes(start..end), std::array::from_fn(|b| count(b) as u32));
        }
    }
}

#[test]
fn limits_are_named() {
    assert_eq!(Cost::new(Measure::Plain, 65).of(b"a"), Err(Error::Order(65)));
    let cost = Cost::new(Measure::Plain, 0);
    assert_eq!(cost.check(MAX_SYMBOLS + 1), Err(Error::TooLong(MAX_SYMBOLS + 1)));
    let refusal = Error::Price { what: "a piece", max_bits: MAX_PIECE_BITS };
    assert_eq!(cost.with_piece_bits(Bits::MAX).of(b"a"), Err(refusal));
    for (factor, length, max_factor) in [(0, 1, 64), (65, 1, 64), (4, 1 << 30, 3)] {
        let cost = cost.with_entropy_factor(Bits::whole(factor));
        assert_eq!(cost.check(length), Err(Error::EntropyFactor { max_factor }));
    }
}
