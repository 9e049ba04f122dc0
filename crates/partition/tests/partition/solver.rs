use std::num::NonZeroUsize;
use std::ops::Range;

use lzkit_cost::entropy::{Grams, ListWindows};
use lzkit_partition::{
    Bits, Cost, Error, Measure, Options, Partition, PricedWindows, Search, partition, shortest_path,
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{least_price, patchwork};

fn plain(order: usize, piece_bits: u64) -> Cost {
    Cost::new(Measure::Plain, order).with_piece_bits(Bits::whole(piece_bits))
}

fn random_cost(rng: &mut ChaCha8Rng, order: usize) -> Cost {
    let piece_bits = rng.random_range(1..40);
    let cost = match rng.random_range(0..6) {
        0 => plain(order, piece_bits),
        1 => Cost::new(Measure::Adaptive, order).with_piece_bits(Bits::whole(piece_bits)),
        2 => Cost::new(Measure::Learning { gain_log: 5 }, order),
        3 => Cost::huffman(order, 10),
        4 => Cost::arithmetic(order, 10, 500),
        _ => Cost::adaptive(order, 10),
    };
    cost.with_entropy_factor(Bits::from_f64([1.0, 1.0, 0.4, 1.5, 20.0][rng.random_range(0..5)]))
}

fn assert_valid(found: &Partition, text: &[u8], cost: &Cost, options: &Options) {
    assert_eq!(found.ends.last().copied().unwrap_or(0), text.len());
    for piece in found.pieces() {
        assert!(piece.start % options.step == 0 && !piece.is_empty());
        assert!(piece.len() <= options.max_piece.unwrap_or(usize::MAX));
    }
    assert_eq!(found.bits, found.pieces().map(|piece| cost.of(&text[piece]).unwrap()).sum());
}

fn assert_within(found: Bits, best: Bits, epsilon: f64) {
    assert!(best <= found, "{found:?} beats the best, {best:?}");
    assert!(found.to_f64() <= (1.0 + epsilon) * best.to_f64(), "{found:?}, {best:?}, {epsilon}");
}

#[test]
fn the_exact_search_equals_brute_force() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for round in 0..150 {
        let step = [1, 1, 3, 64][round % 4];
        let text = patchwork(&mut rng, 24 * step);
        let cost = random_cost(&mut rng, round % 3);
        let max_piece = rng.random_range(step..40 * step);
        let options = Options::new(Search::Exact).with_step(step).with_max_piece(max_piece);
        let found = partition(&text, &cost, &options).unwrap();
        assert_valid(&found, &text, &cost, &options);
        let cuts: Vec<usize> = (0..text.len()).step_by(step).chain([text.len()]).collect();
        let price = |start, end| cost.of(&text[start..end]).unwrap();
        assert_eq!(found.bits, least_price(&cuts, max_piece, price));
    }
}

#[test]
fn every_entropy_is_within_epsilon_of_the_best() {
    let (mut rng, mut inexact) = (ChaCha8Rng::seed_from_u64(2), 0);
    for round in 0..400 {
        let (step, order) = ([1, 1, 5, 64][round % 4], [0, 0, 1, 3, 0][round % 5]);
        let text = patchwork(&mut rng, if step == 1 { 500 } else { 80 * step });
        let cost = random_cost(&mut rng, order);
        let mut options = Options::new(Search::Exact).with_step(step);
        options.max_piece = rng.random_bool(0.3).then(|| rng.random_range(step..200 * step));
        let best = partition(&text, &cost, &options).unwrap();

        let epsilon = [0.03, 0.1, 0.3, 1.0, 5.0][rng.random_range(0..5)];
        options.search = Search::Within(epsilon);
        let found = partition(&text, &cost, &options).unwrap();
        assert_valid(&found, &text, &cost, &options);
        assert_within(found.bits, best.bits, epsilon);
        inexact += usize::from(found.bits > best.bits);

        let grams = Grams::new(&text, order).unwrap();
        let mut lists = ListWindows::new(&grams, &cost, NonZeroUsize::new(step).unwrap()).unwrap();
        assert_eq!(shortest_path(&mut lists, options.search, options.max_piece, |_| ()), Ok(found));
    }
    assert!(inexact > 50, "only {inexact} searches were pruned");
}

/// Entropies stay far inside the bound. Sizes that are steep, ragged functions of a sum do not.
#[test]
fn any_monotone_size_is_within_epsilon_of_the_best() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..600 {
        let units = rng.random_range(1..250);
        let mut sums = vec![0];
        (0..units).for_each(|unit| sums.push(sums[unit] + rng.random_range(0..4)));
        let (mut sizes, jumps) = (vec![rng.random_range(0..2000)], rng.random_range(2..60));
        for sum in 0..sums[units] {
            let jump = if rng.random_ratio(1, jumps) { 300 + sizes[sum] / 8 } else { 2 };
            sizes.push(sizes[sum] + rng.random_range(0..jump) * rng.random_range(1..4));
            sizes[sum + 1] = sizes[sum + 1].min(1 << 40);
        }
        let price = |start: usize, end: usize| Bits::from_raw(sizes[sums[end] - sums[start]]);
        let (epsilon, max_piece) = (rng.random_range(0.02..0.6), rng.random_range(1..400));
        let mut windows = PricedWindows::new((1..=units).collect(), |r| price(r.start, r.end));
        let found =
            shortest_path(&mut windows, Search::Within(epsilon), Some(max_piece), |_| ()).unwrap();
        let best = least_price(&(0..=units).collect::<Vec<_>>(), max_piece, price);
        assert_within(found.bits, best, epsilon);
    }
}

#[test]
fn a_known_cut_cost_keeps_the_bound() {
    let (mut rng, mut closest) = (ChaCha8Rng::seed_from_u64(5), 0.0f64);
    for _ in 0..400 {
        let (units, per_piece) = (rng.random_range(1..200), rng.random_range(1..300));
        let mut sums = vec![0];
        (0..units).for_each(|unit| sums.push(sums[unit] + rng.random_range(0..40)));
        // Each border costs something to cross, so cuts at some of them pay.
        let mut tolls = vec![0];
        let mut toll = || if rng.random_ratio(1, 30) { 3 * per_piece } else { 0 };
        (0..units).for_each(|unit| tolls.push(tolls[unit] + toll()));
        let price = |start: usize, end: usize| {
            Bits::whole(per_piece + sums[end] - sums[start] + tolls[end - 1] - tolls[start])
        };
        let epsilon = rng.random_range(0.05..0.8);
        let mut windows = PricedWindows::new((1..=units).collect(), |r| price(r.start, r.end))
            .with_cut_cost(Some(Bits::whole(per_piece)));
        let found = shortest_path(&mut windows, Search::Within(epsilon), None, |_| ()).unwrap();
        let best = least_price(&(0..=units).collect::<Vec<_>>(), usize::MAX, price);
        assert_within(found.bits, best, epsilon);
        closest = closest.max((found.bits.to_f64() / best.to_f64() - 1.0) / epsilon);
    }
    assert!(closest > 0.1, "no search used a tenth of its allowance");
}

#[test]
fn local_search_only_improves_and_keeps_to_the_options() {
    let mut rng = ChaCha8Rng::seed_from_u64(6);
    for round in 0..100 {
        let (text, cost, step) = (patchwork(&mut rng, 300), plain(0, 12), 1 + round % 3);
        let options = Options::default().with_step(step).with_max_piece(rng.random_range(21..200));
        let price = |piece: Range<usize>| cost.of(&text[piece]).unwrap();
        let ends = Partition::block_ends(text.len(), NonZeroUsize::new(7 * step).unwrap());
        let regrouped = Partition::regrouped(&ends, 100, &options, price).unwrap();
        assert_valid(&regrouped, &text, &cost, &options);
        let cuts = [&[0], &ends[..]].concat();
        let best = least_price(&cuts, options.max_piece.unwrap(), |start, end| price(start..end));
        assert_eq!(regrouped.bits, best);
        let shifted = regrouped.shifted(&options, price);
        assert_valid(&shifted, &text, &cost, &options);
        assert!(shifted.bits <= best);
    }
    let (text, cost) = ([[0u8; 137], [1; 137]].concat(), plain(0, 12));
    let price = |piece: Range<usize>| cost.of(&text[piece]).unwrap();
    let shifted = Partition::priced(vec![100, 274], price).shifted(&Options::default(), price);
    assert_eq!(shifted.ends, [137, 274]);
}

#[test]
fn sizes_that_are_not_monotone_still_give_a_truly_priced_partition() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for _ in 0..200 {
        let (units, max_piece) = (rng.random_range(1..80), rng.random_range(1..100));
        let sizes: Vec<u64> = (0..81 * 81).map(|_| rng.random_range(1..1000)).collect();
        let price = |range: Range<usize>| Bits::whole(sizes[range.start * 81 + range.end]);
        let mut windows = PricedWindows::new((1..=units).collect(), price);
        let found =
            shortest_path(&mut windows, Search::Within(1.0), Some(max_piece), |_| ()).unwrap();
        assert_eq!(found, Partition::priced(found.ends.clone(), price));
        assert_eq!(found.ends.last(), Some(&units));
        assert!(found.pieces().all(|piece| (1..=max_piece).contains(&piece.len())));
    }
}

#[test]
fn the_papers_two_texts_are_cut_in_half() {
    let half = 3000;
    let runs = [vec![0u8; half], vec![1; half]].concat();
    let found = partition(&runs, &plain(0, 20), &Options::default()).unwrap();
    assert_eq!((found.ends, found.bits), (vec![half, 2 * half], Bits::whole(40)));
    assert_eq!(plain(0, 20).of(&runs), Ok(Bits::whole(2 * half as u64 + 20)));

    // (2ᵏ0)*(2ᵏ1)* takes n/(k + 1) bits whole, and only its models when cut near the middle.
    let periods = [b"2220".repeat(half / 4), b"2221".repeat(half / 4)].concat();
    let found = partition(&periods, &plain(3, 20), &Options::default()).unwrap();
    assert_eq!((found.ends.len(), found.bits), (2, Bits::whole(40)));
    assert!(found.ends[0].abs_diff(half) <= 3);
    assert_eq!(plain(3, 20).of(&periods), Ok(Bits::whole(2 * half as u64 / 4 + 20)));
}

#[test]
fn bad_options_are_refused() {
    let refusal = |text: &[u8], options| partition(text, &plain(0, 8), &options).unwrap_err();
    for epsilon in [0.0, -1.0, f64::INFINITY, f64::NAN] {
        assert!(matches!(refusal(b"", Options::new(Search::Within(epsilon))), Error::Epsilon(_)));
    }
    assert_eq!(refusal(b"", Options::default().with_step(0)), Error::Step);
    let tight = Options::default().with_step(8).with_max_piece(7);
    assert_eq!(refusal(b"ab", tight), Error::MaxPiece { max_piece: 7, least: 8 });

    let long = b"ab".repeat(100_000);
    let too_long = Error::TooLongForExact { units: 200_000, max_units: 131_072 };
    assert_eq!(refusal(&long, Options::new(Search::Exact)), too_long);
    assert_eq!(refusal(&long, Options::new(Search::Within(1e-9))), Error::EpsilonTooSmall(1e-9));

    let dear = partition(&[0u8; 99], &plain(0, 1 << 36), &Options::default().with_max_piece(2));
    assert_eq!(dear, Err(Error::Overflow));
}

#[test]
fn extreme_options_work() {
    let text = b"aaaaaaaaaaaaaaaabcdbcdbcdbcdbcdbcd";
    let ends = |options| partition(text, &plain(0, 8), &options).unwrap().ends;
    assert_eq!(ends(Options::new(Search::Within(1e-300))), [16, 34]);
    assert_eq!(ends(Options::new(Search::Within(1e300))), [34]);
    assert_eq!(ends(Options::default().with_step(usize::MAX)), [34]);
}
