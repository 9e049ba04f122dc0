//! Partitioning under an entropy: picks the windows that suit the alphabet, the order and the step.

use std::ops::Range;

use lzkit_cost::entropy::{CounterWindows, Grams, Histograms, ListWindows, Pricer};

use crate::{Cost, Error, Options, Partition, PricedWindows, Search, Symbol, shortest_path};

/// From this step on, pricing a difference of two histograms beats moving byte by byte.
const HISTOGRAM_STEP: usize = 64;
/// Counters are quicker than lists, but each window has its own. They may take this many words in
/// all, or one per symbol if that is more.
const COUNTER_WORDS: usize = 1 << 22;

/// Cuts `text` so that the pieces' total `cost` is least, or within 1 + ε of that: the paper's
/// Theorems 3 and 4. The result is the same on every machine.
///
/// Takes O(n log₁₊ε n) time. Bytes at order 0 with a step g of 64 or more take O(n + (nσ/g) log₁₊ε n)
/// time and 4σ/g bytes per byte. Otherwise a symbol takes about 25 bytes, and up to 70 with large
/// alphabets or orders. The text may have up to 2³² − 2 symbols.
pub fn partition<S: Symbol>(
    text: &[S],
    cost: &Cost,
    options: &Options,
) -> Result<Partition, Error> {
    partition_with_progress(text, cost, options, |_| ())
}

/// Like [`partition`], and tells `progress` now and then how many symbols are done.
pub fn partition_with_progress<S: Symbol>(
    text: &[S],
    cost: &Cost,
    options: &Options,
    progress: impl FnMut(usize),
) -> Result<Partition, Error> {
    let step = options.check()?;
    cost.check(text.len())?;
    let Options { search, max_piece, .. } = *options;

    if let Some(bytes) =
        S::as_bytes(text).filter(|_| cost.order == 0 && step.get() >= HISTOGRAM_STEP)
    {
        options.check_effort(text.len(), 256)?;
        let (histograms, pricer) = (Histograms::new(bytes, step)?, Pricer::new(cost, text.len())?);
        let price = |steps: Range<usize>| pricer.of_counts(histograms.of_steps(steps));
        let ends = Partition::block_ends(text.len(), step);
        let cut_cost = cost.cut_cost(histograms.distinct());
        let mut windows = PricedWindows::new(ends, price).with_cut_cost(cut_cost);
        return shortest_path(&mut windows, search, max_piece, progress);
    }

    let nanoseconds_per_symbol = if cost.order == 0 { 4 } else { 8 };
    options.check_effort(text.len(), step.get().saturating_mul(nanoseconds_per_symbol))?;
    let grams = Grams::new(text, cost.order)?;
    // Sizes span a factor of about e¹⁶, which takes this many powers of 1 + ε.
    let windows = match search {
        Search::Within(epsilon) => (16.0 / epsilon + 16.0) as usize,
        Search::Exact => 1,
    };
    if grams.distinct().saturating_mul(windows) <= text.len().max(COUNTER_WORDS) {
        shortest_path(&mut CounterWindows::new(&grams, cost, step)?, search, max_piece, progress)
    } else {
        shortest_path(&mut ListWindows::new(&grams, cost, step)?, search, max_piece, progress)
    }
}
