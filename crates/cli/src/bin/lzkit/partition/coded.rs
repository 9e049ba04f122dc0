//! Cuts for the coders of a piece file, priced by what they really write.

use std::num::NonZeroUsize;
use std::ops::Range;

use anyhow::Result;
use lzkit_cli::progress;
use lzkit_codec::piece::{self, Coder, Method, Prices};
use lzkit_cost::entropy::Histograms;
use lzkit_partition::{Bits, Options, Partition, PricedWindows, Search, shortest_path};
use rayon::prelude::*;

use super::text::cut;

/// The fixed block sizes are the powers of two from this one on.
const SMALLEST_BLOCK: usize = 64;
/// The bytes between two samples of the prefix counts.
const SAMPLING: NonZeroUsize = NonZeroUsize::new(256).unwrap();
/// The estimate's cuts lie on a grid this fine. The true prices then move them.
const FIRST_STEP: usize = 256;
/// So many evenly spaced cuts compete with the estimate's.
const GRID_CUTS: usize = 2048;
/// At first, a piece may pass over this many candidate cuts.
const SPAN: usize = 16;
/// Later, or where prices are dear, this many pieces can become one.
const NEIGHBOURS: usize = 3;

/// A compressed file, and the sizes that plainer cuts give.
pub(super) struct Coded {
    pub(super) file: Vec<u8>,
    /// Its bits include the file's frame.
    pub(super) partition: Partition,
    pub(super) whole_bytes: usize,
    pub(super) best_fixed_bytes: usize,
    pub(super) best_fixed_block: usize,
}

pub(super) fn compress(text: &[u8], coder: Coder, options: &Options) -> Result<Coded> {
    let search = CutSearch::new(text, coder, options)?;
    let ours = if options.search == Search::Exact { search.exact()? } else { search.refined()? };
    let encode = |ends: &[usize]| coder.encode(text, ends);
    beside_fixed_blocks(ours, options, Prices::FRAME, |piece| search.price(piece), encode)
}

/// Writes `ours`, or the best fixed blocks if those are smaller and `options` allow them.
pub(super) fn beside_fixed_blocks(
    ours: Partition,
    options: &Options,
    frame: Bits,
    price: impl Fn(Range<usize>) -> Bits + Sync,
    encode: impl Fn(&[usize]) -> Result<Vec<u8>, piece::Error> + Sync,
) -> Result<Coded> {
    let _bar = progress::spinner("coding");
    let length = ours.ends.last().copied().unwrap_or(0);
    let whole = length.max(SMALLEST_BLOCK).next_power_of_two();
    let sizes = (0..whole.ilog2() + 1 - SMALLEST_BLOCK.ilog2())
        .into_par_iter()
        .map(|halvings| whole >> halvings);
    let in_blocks = |size| {
        let size = NonZeroUsize::new(size).expect("a power of two is positive");
        Partition::priced(Partition::block_ends(length, size), &price)
    };
    let blocks: Vec<(usize, Partition)> = sizes.map(|size| (size, in_blocks(size))).collect();
    let cheapest = blocks.iter().min_by_key(|(_, cuts)| cuts.bits).expect("there is a size");

    let (file, (fixed_file, whole_file)) = rayon::join(
        || encode(&ours.ends),
        || rayon::join(|| encode(&cheapest.1.ends), || encode(&blocks[0].1.ends)),
    );
    let (file, fixed_file, whole_file) = (file?, fixed_file?, whole_file?);
    let whole_bytes = whole_file.len();
    // An arithmetic code ends on a word, which can turn a close call.
    let ((block, fixed), fixed_file) = if whole_bytes < fixed_file.len() {
        (&blocks[0], whole_file)
    } else {
        (cheapest, fixed_file)
    };
    let best_fixed_bytes = fixed_file.len();
    let (file, mut partition) = if best_fixed_bytes < file.len() && obeys(fixed, options) {
        (fixed_file, fixed.clone())
    } else {
        (file, ours)
    };
    partition.bits += frame;
    Ok(Coded { file, partition, whole_bytes, best_fixed_bytes, best_fixed_block: *block })
}

fn obeys(cuts: &Partition, options: &Options) -> bool {
    cuts.pieces().all(|piece| options.allows(&piece))
}

struct CutSearch<'a> {
    text: &'a [u8],
    coder: Coder,
    options: &'a Options,
    prices: Prices,
    /// At order 0, these price a piece without reading it.
    histograms: Option<Histograms<'a>>,
}

impl<'a> CutSearch<'a> {
    fn new(text: &'a [u8], coder: Coder, options: &'a Options) -> Result<Self> {
        let histograms =
            (coder.order() == 0).then(|| Histograms::new(text, SAMPLING)).transpose()?;
        Ok(Self { text, coder, options, prices: Prices::new(coder, text.len())?, histograms })
    }

    fn price(&self, piece: Range<usize>) -> Bits {
        match &self.histograms {
            Some(histograms) => self.prices.of_counts(&histograms.of_bytes(piece)),
            None => self.prices.of(&self.text[piece]),
        }
    }

    fn exact(&self) -> Result<Partition> {
        if self.coder.method() == Method::Adaptive {
            return cut(self.text, &self.prices.estimate(), self.options);
        }
        let longest = self.text.len().min(self.options.max_piece.unwrap_or(usize::MAX));
        let reading = if self.histograms.is_some() { 0 } else { longest.saturating_mul(20) };
        // In nanoseconds: 20 to read a byte, and 4,000 to build a table.
        self.options.check_effort(self.text.len(), reading.saturating_add(4000))?;
        on_grid(self.text.len(), self.options, |piece| self.price(piece))
    }

    /// Finds cuts by a monotone estimate, and then lets the true prices choose among them.
    fn refined(&self) -> Result<Partition> {
        let Self { text, options, .. } = *self;
        let price = |piece| self.price(piece);
        let mut ends = cut(text, &self.prices.estimate(), &first_grid(text.len(), options))?.ends;
        let _bar = progress::spinner("refining");
        if self.histograms.is_none() {
            // Each price reads its piece, so only near neighbours are joined.
            return Ok(Partition::regrouped(&ends, NEIGHBOURS, options, price)?);
        }
        // Codewords have whole lengths, so cuts can pay where no entropy sees a change.
        let spacing = step_near(text.len() / GRID_CUTS, text.len(), options);
        ends.extend((0..text.len()).step_by(spacing).skip(1));
        ends.sort_unstable();
        ends.dedup();
        let ends = Partition::regrouped(&ends, SPAN, options, price)?.ends;
        let joined = join_neighbours(ends, options, price)?;
        join_neighbours(joined.shifted(options, price).ends, options, price)
    }
}

/// The coarser `options` under which an estimate finds the first cuts of `length` symbols.
pub(super) fn first_grid(length: usize, options: &Options) -> Options {
    options.with_step(step_near(FIRST_STEP.min(length / GRID_CUTS), length, options))
}

/// A multiple of the step, near `size`, that leaves room for many cuts in a piece.
fn step_near(size: usize, length: usize, options: &Options) -> usize {
    let longest = length.min(options.max_piece.unwrap_or(usize::MAX));
    options.step * (size.min(longest / 64) / options.step).max(1)
}

/// Joins near neighbours until no join pays.
pub(super) fn join_neighbours(
    mut ends: Vec<usize>,
    options: &Options,
    price: impl Fn(Range<usize>) -> Bits,
) -> Result<Partition> {
    loop {
        let joined = Partition::regrouped(&ends, NEIGHBOURS, options, &price)?;
        if joined.ends == ends {
            return Ok(joined);
        }
        ends = joined.ends;
    }
}

/// Searches a text of `length` bytes by a `price` that starts afresh for each piece.
pub(super) fn on_grid(
    length: usize,
    options: &Options,
    mut price: impl FnMut(Range<usize>) -> Bits,
) -> Result<Partition> {
    let step = options.check()?;
    let offset = |unit: usize| unit.saturating_mul(step.get()).min(length);
    let price = |units: Range<usize>| price(offset(units.start)..offset(units.end));
    let mut windows = PricedWindows::new(Partition::block_ends(length, step), price);
    let bar = progress::bytes("pricing", Some(length as u64));
    let progress = |done| bar.set_position(done as u64);
    Ok(shortest_path(&mut windows, options.search, options.max_piece, progress)?)
}
