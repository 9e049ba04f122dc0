//! The table of a packed section, as its writer sees it: which head serves each kind of token.

use std::hint::select_unpredictable;

use lzkit_cost::profile::Step;
use lzkit_cost::token::{BIT, Price, Rates, SHORT_MATCH, Token};
use lzkit_decode::fast::shape::{COUNTED, Shape, ShapeTable};

use super::fit::{Demand, Terms};
use super::splitting::{Splitting, token_time};
use crate::fast::encode::Text;
use crate::fast::encode::histogram::{BytePrices, ONE};
use crate::fast::encode::sample::matches;

/// The values of a shape's literals, and of its length.
pub(super) const COUNTS: usize = COUNTED as usize + 1;
/// There is a row for each number of literals and match length, and a column for each offset width.
pub(super) const ROWS: usize = COUNTS * COUNTS;
pub(super) const COLUMNS: usize = 32;

/// The one head that is left without a shape, to stand for none.
const NO_HEAD: u8 = u8::MAX;
pub(super) const MAX_SHAPES: usize = NO_HEAD as usize;

/// About what a shape takes in a table.
const ENTRY_BITS: Price = 6;

#[inline(always)]
pub(super) fn row_index(literals: usize, length: usize) -> usize {
    literals * COUNTS + length
}

/// The shapes that between them can write any token whose offset has up to `width` bits.
pub(super) fn universal_shapes(width: u8) -> [Shape; 3] {
    [
        Shape { literals: 0, width, length: COUNTED },
        Shape { literals: COUNTED, width: 0, length: 0 },
        Shape { literals: COUNTED, width, length: COUNTED },
    ]
}

/// The price of listing and reading one shape.
pub(super) fn entry_price(rates: &Rates) -> Price {
    ENTRY_BITS * BIT + rates.price(Step::TableEntry, 1)
}

/// Chooses the splitting and the shapes for a section, given a sample of its `matches` in which
/// each stands for `weight` sixteenths.
pub(super) fn fit(
    rates: &Rates,
    widest: u8,
    matches: &[Token],
    weight: u64,
    max_trim: u8,
) -> (Table, Demand) {
    // There are only five splittings, so a few tokens tell them apart.
    let few: Vec<_> = matches.iter().step_by(matches.len() / 1024 + 1).copied().collect();
    let splitting = Splitting::best(rates, &few);
    let mut demand = Demand::of(matches, splitting);
    let shapes = demand.fit(&Terms {
        token: 8 * BIT + token_time(rates, splitting.moves),
        entry: (u64::from(entry_price(rates)) * ONE / weight) as Price,
        widest,
        max_trim,
    });
    (Table::new(shapes, splitting, &BytePrices::RAW), demand)
}

pub(in crate::fast::encode) struct Table {
    /// Ascending. They include the [`universal_shapes`].
    pub(super) shapes: Vec<Shape>,
    pub(super) splitting: Splitting,
    /// By [`row_index`] and offset width, the cheapest head that serves, or [`NO_HEAD`].
    heads: Box<[[u8; COLUMNS]; ROWS]>,
    /// The offset width of each head.
    pub(super) widths: [u8; 256],
    /// As sets of bits: the literals of the shapes with no match, and by offset width the lengths of
    /// those with no literals.
    literal_runs: u64,
    match_lengths: [u64; COLUMNS],
}

impl Table {
    pub(super) fn new(shapes: Vec<Shape>, splitting: Splitting, prices: &BytePrices) -> Self {
        let (mut heads, mut widths) = (Box::new([[NO_HEAD; COLUMNS]; ROWS]), [0; 256]);
        let price = |head: u8| prices.of(head) + Price::from(shapes[usize::from(head)].width) * BIT;
        let mut dearest_first: Vec<u8> = (0..shapes.len() as u8).collect();
        dearest_first.sort_by_key(|&head| std::cmp::Reverse(price(head)));
        let (mut literal_runs, mut match_lengths) = (0, [0; COLUMNS]);
        for head in dearest_first {
            let Shape { literals, width, length } = shapes[usize::from(head)];
            heads[row_index(literals.into(), length.into())][..=width.into()].fill(head);
            widths[usize::from(head)] = width;
            if length == 0 {
                literal_runs |= 1 << literals;
            } else if literals == 0 {
                match_lengths[..=width.into()].iter_mut().for_each(|set| *set |= 1 << length);
            }
        }
        Self { shapes, splitting, heads, widths, literal_runs, match_lengths }
    }

    /// A table for tokens that were chosen without one.
    pub(in crate::fast::encode) fn for_tokens(
        rates: &Rates,
        text: &Text,
        tokens: &[Token],
    ) -> Self {
        /// Runs of tokens keep the repeat offsets, which single ones would lose.
        const RUN: usize = 64;
        /// Fitting to more tokens gains little.
        const SAMPLE: usize = 4096;
        let share = tokens.len().div_ceil(SAMPLE).max(1);
        let sample: Vec<_> = matches(tokens.chunks(RUN).step_by(share).flatten()).collect();
        fit(rates, text.widest_offset(), &sample, ONE * share as u64, 0).0
    }

    /// The table that a section was written with, as far as it `listed` the shapes. `None` if it
    /// was not ours, and has no room for the universal shapes.
    pub(in crate::fast::encode) fn restore(listed: &ShapeTable, widest: u8) -> Option<Self> {
        let mut shapes = [listed.shapes(), &universal_shapes(widest)].concat();
        shapes.sort_unstable();
        shapes.dedup();
        // Its tokens are split already.
        let splitting = Splitting { moves: listed.moves(), max_extra_tokens: 0 };
        (shapes.len() <= MAX_SHAPES).then(|| Self::new(shapes, splitting, &BytePrices::RAW))
    }

    /// The shapes, which a head indexes.
    pub(in crate::fast::encode) fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The head for a token with these fields, of which the counts are at most [`COUNTED`].
    #[inline(always)]
    pub(super) fn head(&self, literals: u32, width: usize, length: u32) -> Option<u8> {
        let head = self.heads[row_index(literals as usize, length as usize)][width % COLUMNS];
        (head != NO_HEAD).then_some(head)
    }

    /// The head for a short token, after one for its literals alone if it has no shape with them.
    #[inline(always)]
    pub(super) fn heads(
        &self,
        literals: u32,
        width: usize,
        length: u32,
    ) -> Option<(Option<u8>, u8)> {
        let (literals, length) = (literals as usize, length as usize);
        let whole = self.heads[row_index(literals, length)][width % COLUMNS];
        let (alone, rest) =
            (self.heads[row_index(literals, 0)][0], self.heads[length][width % COLUMNS]);
        let splits = whole == NO_HEAD;
        let heads = (splits.then_some(alone), select_unpredictable(splits, rest, whole));
        (select_unpredictable(splits, alone.max(rest), whole) != NO_HEAD).then_some(heads)
    }

    /// How many of `count` literals the next token with no match takes, unless a count is cheaper.
    #[inline(always)]
    pub(super) fn literals_piece(&self, count: u32) -> Option<u32> {
        self.piece(count, self.literal_runs)
    }

    /// Likewise for a match of `length` bytes with no literals, whose offset field has `width` bits.
    #[inline(always)]
    pub(super) fn match_piece(&self, length: u32, width: usize) -> Option<u32> {
        self.piece(length, self.match_lengths[width % COLUMNS])
    }

    /// The longest piece of `len` bytes in the set `available`, unless there would be too many.
    #[inline(always)]
    fn piece(&self, len: u32, available: u64) -> Option<u32> {
        let piece = (available & ((2 << len.min(SHORT_MATCH as u32)) - 1)).checked_ilog2()?;
        (len <= piece * (self.splitting.max_extra_tokens + 1)).then_some(piece)
    }
}
