use std::cell::Cell;

use lzkit_cost::entropy::Pricer;
use lzkit_partition::{Bits, Cost, PageWindows, Search, Windows, shortest_path};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::least_price;

/// Sorts the suffixes of these pages alone, and runs move-to-front over their transform.
fn ranks_from_scratch(pages: &[Vec<u8>]) -> [u32; 256] {
    let mut rows = Vec::new();
    for (index, page) in pages.iter().enumerate() {
        let symbols: Vec<usize> = page.iter().map(|&b| b.into()).chain([256 + index]).collect();
        rows.extend((0..page.len()).map(|at| (symbols[at + 1..].to_vec(), page[at])));
    }
    rows.sort_unstable();
    let (mut ranks, mut list) = ([0; 256], Vec::from_iter(0..=u8::MAX));
    for (_, byte) in rows {
        let rank = list.iter().position(|&other| other == byte).unwrap();
        list[..=rank].rotate_right(1);
        ranks[rank] += 1;
    }
    ranks
}

/// Mostly short pages, so that long windows are edited, with letters so rare that walks give up.
fn random_pages(rng: &mut ChaCha8Rng, count: usize) -> Vec<Vec<u8>> {
    let (letters, skew): ([u8; 12], u32) = (rng.random(), rng.random_range(1..4));
    let page = |index: usize| {
        let length = if rng.random_ratio(1, 25) { 150 } else { rng.random_range(0..6) };
        let letter =
            |_| letters[(rng.random::<u32>().trailing_zeros() / skew) as usize % 9 + index / 140];
        (0..length).map(letter).collect()
    };
    (0..count).map(page).collect()
}

#[test]
fn sliding_windows_equal_recomputing_each_group() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..5 {
        let pages = random_pages(&mut rng, 280);
        let last_priced = Cell::new(([0; 256], 0));
        let record = |ranks: &[u32; 256], count| {
            last_priced.set((*ranks, count));
            Bits::ZERO
        };
        let mut windows = PageWindows::new(&pages, record).unwrap();
        for _ in 0..2 {
            windows.open(3);
            while windows.start() < pages.len() {
                let window = rng.random_range(0..3);
                if windows.end(window) < pages.len() && rng.random_ratio(9, 10) {
                    windows.append(window);
                } else {
                    windows.remove();
                }
                let group = &pages[windows.start()..windows.end(window)];
                if !group.is_empty() && rng.random_ratio(1, 3) {
                    windows.size(window);
                    assert_eq!(last_priced.get(), (ranks_from_scratch(group), group.len()));
                }
            }
        }
    }
}

#[test]
fn groups_are_truly_priced_and_near_the_best() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let pricer = Pricer::new(&Cost::arithmetic(0, 256, 1000), 1000).unwrap();
    let price = |ranks: &[u32; 256], count| pricer.of_counts(*ranks) + Bits::whole(8) * count;
    for count in 0..40 {
        let pages = random_pages(&mut rng, count);
        let from_scratch = |start, end| price(&ranks_from_scratch(&pages[start..end]), end - start);
        let best = least_price(&Vec::from_iter(0..=count), usize::MAX, from_scratch);
        let mut windows = PageWindows::new(&pages, price).unwrap();
        for (search, bound) in [(Search::Exact, 1.0), (Search::Within(0.3), 1.3)] {
            let by_windows = shortest_path(&mut windows, search, None, |_| ()).unwrap();
            for found in [by_windows, windows.group(search, None, |_| ()).unwrap()] {
                let page = |offset| windows.pages_before(offset);
                let sizes =
                    found.pieces().map(|piece| from_scratch(page(piece.start), page(piece.end)));
                assert_eq!(found.bits, sizes.sum());
                assert!(best <= found.bits && found.bits.to_f64() <= bound * best.to_f64());
            }
        }
    }
}
