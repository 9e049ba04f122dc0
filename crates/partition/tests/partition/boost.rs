use lzkit_partition::{Bits, Bwt, Cost, Error, Measure, Options, Partition, Search, partition};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::patchwork;

/// The cheapest cover of sorted `rows`, whose suffixes share `depth` symbols, by subtrees.
fn best_cover(rows: &[(&[u32], u32)], depth: usize, cost: &Cost) -> Bits {
    let whole = cost.of(&rows.iter().map(|row| row.1).collect::<Vec<_>>()).unwrap();
    if rows.len() < 2 {
        return whole;
    }
    let children = rows.chunk_by(|row, next| row.0.get(depth) == next.0.get(depth));
    whole.min(children.map(|child| best_cover(child, depth + 1, cost)).sum())
}

#[test]
fn the_transform_and_the_booster_equal_brute_force() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for round in 0..300 {
        let spread = [1, 255, 256, 65_537, 400_000_000][round % 5];
        let text: Vec<u32> =
            patchwork(&mut rng, 120).iter().map(|&b| u32::from(b) * spread).collect();
        let mut rows: Vec<_> = (1..=text.len()).map(|at| (&text[at..], text[at - 1])).collect();
        rows.sort_unstable();
        let transform = Bwt::new(&text).unwrap();
        assert!(transform.symbols().iter().eq(rows.iter().map(|row| &row.1)));
        assert_eq!(transform.terminator(), rows.partition_point(|row| row.0 < &text[..]));

        let cost = Cost::adaptive(0, 2).with_piece_bits(Bits::whole(round as u64 % 7));
        let boosted = transform.booster(&cost).unwrap();
        assert_eq!(boosted.bits, best_cover(&rows, 0, &cost));
        let price = |piece| cost.of(&transform.symbols()[piece]).unwrap();
        assert_eq!(boosted, Partition::priced(boosted.ends.clone(), price));
        let best = partition(transform.symbols(), &cost, &Options::new(Search::Exact)).unwrap();
        assert!(best.bits <= boosted.bits);
    }
}

/// Appendix A's text has a de Bruijn sequence of order 2 for each group of α letters. The booster
/// pays log σ bits for every α symbols, and free cuts only for every α³.
#[test]
fn the_booster_falls_ever_further_behind_on_the_papers_family() {
    let de_bruijn = [0, 0, 1, 1];
    let gaps = [6, 10, 14].map(|log_alphabet| {
        let groups = (0..1u32 << log_alphabet).step_by(2);
        let text: Vec<u32> = groups.flat_map(|first| de_bruijn.map(|at| first + at)).collect();
        let cost = Cost::new(Measure::Plain, 0).with_piece_bits(Bits::whole(log_alphabet));
        let transform = Bwt::new(&text).unwrap();
        let boosted = transform.booster(&cost).unwrap().bits.to_f64();
        let ours = partition(transform.symbols(), &cost, &Options::default()).unwrap().bits;
        let papers: Bits = transform.symbols().chunks(8).map(|part| cost.of(part).unwrap()).sum();
        assert!(boosted >= (log_alphabet << log_alphabet) as f64);
        assert!(ours.to_f64() <= 1.1 * papers.to_f64());
        boosted / ours.to_f64()
    });
    assert!(1.2 < gaps[0] && gaps[0] + 0.2 < gaps[1] && gaps[1] + 0.2 < gaps[2], "{gaps:?}");
}

#[test]
fn the_booster_refuses_a_higher_order() {
    let refusal = Bwt::new(b"abc").unwrap().booster(&Cost::adaptive(2, 3));
    assert_eq!(refusal, Err(Error::BoosterOrder(2)));
}
