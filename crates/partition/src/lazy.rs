//! A search within 1 + ε for sizes that are slow to work out, which prices few pieces.
//!
//! The exact search makes sure that no piece `start..end` is a short cut: that the distance of `end`
//! is at most that of `start` plus the piece's size. If that holds with 1 + ε times each size, the
//! path is within 1 + ε of the best. And if no piece gets cheaper by growing, the size of one piece
//! can show it for all the slightly longer pieces around it.
//!
//! So the pairs of a start and an end are covered with square cells, as in a quadtree. Each round
//! prices the shortest piece of each cell that is still in doubt, or splits the cell if that was not
//! enough. It then finds the shortest path over all the pieces that have been priced. For sizes that
//! grow steadily, the priced pieces add up to O(n log n / ε²) symbols.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::{Bits, Error, Options, Partition};

/// At the end, up to this many neighbours may be joined. Each more costs a few passes over the text.
const MAX_JOINED: usize = 4;

/// The pieces that start up to `side - 1` units before `start`, and end as many after `end`. Both are
/// multiples of `side`, so that the shortest pieces of the cells join up into paths.
#[derive(Clone, Copy)]
struct Cell {
    start: usize,
    end: usize,
    side: usize,
}

/// The known sizes, by start and end.
type Sizes = BTreeMap<(usize, usize), Bits>;

/// Cuts a text whose units begin at `offsets`, the last of which is its end. The result counts units.
/// `None` if the pieces to price would have more than `budget` symbols in all.
///
/// Every unit must fit in `max_piece`. The sizes of real coders are not quite monotone, and then the
/// result is still a partition with its true size.
pub(crate) fn search(
    offsets: &[usize],
    epsilon: f64,
    max_piece: usize,
    mut budget: usize,
    mut price: impl FnMut(Range<usize>) -> Bits,
) -> Result<Option<Partition>, Error> {
    let units = offsets.len() - 1;
    let length = |(start, end): (usize, usize)| offsets[end] - offsets[start];
    let mut sizes = Sizes::new();
    let mut wanted = Vec::from_iter((0..units).map(|unit| (unit, unit + 1)));
    wanted.extend(Some((0, units)).filter(|&whole| units > 1 && length(whole) <= max_piece));
    let ends = loop {
        wanted.sort_unstable();
        wanted.dedup();
        for piece in wanted.drain(..) {
            let Some(rest) = budget.checked_sub(length(piece)) else { return Ok(None) };
            budget = rest;
            sizes.insert(piece, price(piece.0..piece.1));
        }
        let (distances, ends) = shortest_path(units, &sizes);
        let root = Cell { start: 0, end: 0, side: (units + 1).next_power_of_two() };
        // Each cell, and a size that none of its pieces is below.
        let mut cells = vec![(root, Bits::ZERO), (Cell { start: root.side, ..root }, Bits::ZERO)];
        while let Some((Cell { start, end, side }, mut least)) = cells.pop() {
            let (first, last) = (start.saturating_sub(side - 1), units.min(end + side - 1));
            let shortest = (start < end && end <= units).then_some((start, end));
            if first >= last || end > units || shortest.is_some_and(|it| length(it) > max_piece) {
                continue;
            }
            let known = shortest.and_then(|piece| sizes.get(&piece));
            least = known.copied().unwrap_or(least);
            let gap = distances[last].raw() - distances[first].raw();
            if gap as f64 <= (1.0 + epsilon) * least.raw() as f64 {
                continue;
            }
            if let (Some(piece), None) = (shortest, known) {
                wanted.push(piece);
            } else if let side @ 1.. = side / 2 {
                for start in [Some(start), start.checked_sub(side)].into_iter().flatten() {
                    cells.extend([end, end + side].map(|end| (Cell { start, end, side }, least)));
                }
            }
        }
        if wanted.is_empty() {
            break ends;
        }
    };

    // The bound holds now, but long pieces still end on a coarse grid.
    let mut price = |Range { start, end }| match length((start, end)) <= max_piece {
        true => *sizes.entry((start, end)).or_insert_with(|| price(start..end)),
        false => Bits::MAX,
    };
    let anywhere = Options::default();
    let joined = Partition::regrouped(&ends, MAX_JOINED, &anywhere, &mut price)?;
    Ok(Some(joined.shifted(&anywhere, price)))
}

/// For each cut, the least distance of it or any later one; and the ends of the shortest path.
fn shortest_path(units: usize, sizes: &Sizes) -> (Vec<Bits>, Vec<usize>) {
    let mut best = Vec::from_iter((0..=units).map(|end| (Bits::MAX, end.saturating_sub(1))));
    best[0].0 = Bits::ZERO;
    for (&(start, end), &size) in sizes {
        best[end] = best[end].min((best[start].0 + size, start));
    }
    let cuts = std::iter::successors(Some(units), |&end| Some(best[end].1));
    let mut ends = Vec::from_iter(cuts.take_while(|&end| end > 0));
    ends.reverse();
    let mut distances = Vec::from_iter(best.iter().map(|&(distance, _)| distance));
    for cut in (0..units).rev() {
        distances[cut] = distances[cut].min(distances[cut + 1]);
    }
    (distances, ends)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn any_monotone_size_is_within_epsilon_of_the_best() {
        let (mut rng, mut inexact) = (ChaCha8Rng::seed_from_u64(1), 0);
        for _ in 0..600 {
            let units = rng.random_range(1..120);
            let mut offsets = vec![0];
            (0..units).for_each(|unit| offsets.push(offsets[unit] + rng.random_range(1..4)));
            let (mut sizes, jumps) = (vec![rng.random_range(0..2000)], rng.random_range(2..60));
            for length in 0..offsets[units] {
                let jump = if rng.random_ratio(1, jumps) { 300 + sizes[length] / 8 } else { 2 };
                sizes.push(sizes[length] + rng.random_range(0..jump));
            }
            let length = |piece: Range<usize>| offsets[piece.end] - offsets[piece.start];
            let price = |piece| Bits::from_raw(sizes[length(piece)]);
            let (epsilon, max_piece) = (rng.random_range(0.01..0.6), rng.random_range(3..300));
            let mut best = vec![Bits::ZERO];
            for end in 1..=units {
                let starts = (0..end).filter(|&start| length(start..end) <= max_piece);
                best.push(starts.map(|start| best[start] + price(start..end)).min().unwrap());
            }

            let found = search(&offsets, epsilon, max_piece, usize::MAX, price).unwrap().unwrap();
            assert_eq!(found, Partition::priced(found.ends.clone(), price));
            assert_eq!(found.ends.last(), Some(&units));
            assert!(found.pieces().all(|piece| (1..=max_piece).contains(&length(piece))));
            assert!(found.bits.to_f64() <= (1.0 + epsilon) * best[units].to_f64());
            inexact += usize::from(found.bits > best[units]);
        }
        assert!(inexact > 20, "only {inexact} searches were pruned");
    }

    #[test]
    fn the_work_is_near_linear_and_keeps_to_its_budget() {
        let work = |units: usize, budget| {
            let mut symbols = 0;
            let found = search(&Vec::from_iter(0..=units), 0.1, usize::MAX, budget, |piece| {
                symbols += piece.len();
                Bits::whole(piece.len() as u64 + 1)
            });
            found.unwrap().map(|_| symbols)
        };
        // With n log n in all, the work for each unit grows by equal steps. The exact search's grows
        // 16-fold each time.
        let [small, medium, large] =
            [128, 512, 2048].map(|units| work(units, usize::MAX).unwrap() / units);
        assert!(2 * (large - medium) < 3 * (medium - small), "{small}, {medium}, {large}");
        assert_eq!(work(128, 128 * small / 2), None);
    }
}
