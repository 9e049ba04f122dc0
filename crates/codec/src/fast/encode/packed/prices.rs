//! The prices of packed tokens: before there is a table, and under one.

use lzkit_cost::profile::Step;
use lzkit_cost::token::{
    BIT, GreedyPrices, MAX_PRICE, OffsetCode, Price, Rates, SHORT_MATCH, TokenPrices, UNAVAILABLE,
};
use lzkit_decode::fast::shape::{COUNTED, MoveWidths, Shape};

use super::fit::TOKEN;
use super::splitting::{Splitting, token_time};
use super::table::{self, COUNTS, Table, entry_price};
use crate::fast::encode::copy_prices::CopyPrices;
use crate::fast::encode::histogram::{BytePrices, Histogram, ONE};
use crate::fast::encode::sample::{Sample, matches};
use crate::fast::encode::streams::{StreamWriter, count_symbol};
use crate::fast::encode::{Encoded, Parser, Text};

/// Runs of literals are priced exactly below this length, and longer ones like the last of those.
const RUNS: usize = 256;
/// The moves that prices assume until a sample has chosen some.
const USUAL_MOVES: MoveWidths = MoveWidths { literals: 8, matches: 32 };
const WIDTHS: usize = OffsetCode::MAX_WIDTH + 1;
/// A parser that knows the table can end a match this much early, and start the next one sooner.
const MAX_TRIM: u8 = 3;

/// See [`Encoder::greedy_prices`](crate::fast::Encoder::greedy_prices).
pub(in crate::fast::encode) fn greedy_prices(rates: &Rates) -> GreedyPrices {
    let token = 8 * BIT + token_time(rates, MoveWidths::ALL[0]);
    let copies = CopyPrices::new(rates, false);
    let mut prices = GreedyPrices {
        literal: 8 * BIT,
        new_offset: std::array::from_fn(|width| {
            token + width as Price * BIT + copies.sources[0][width]
        }),
        overlap: copies.overlap + rates.price(Step::PackedEscape, 1),
        ..GreedyPrices::default()
    };
    prices.repeats[0] = token;
    prices
}

/// The prices that do not depend on the table.
struct Common {
    literals: BytePrices,
    /// That of a token's time.
    token: Price,
    escape: Price,
    copies: CopyPrices,
}

impl Common {
    fn new(writer: &StreamWriter, literals: BytePrices, moves: MoveWidths) -> Self {
        Self {
            literals,
            token: token_time(&writer.rates, moves),
            escape: writer.rates.price(Step::PackedEscape, 1),
            copies: CopyPrices::new(&writer.rates, false),
        }
    }

    /// About what a few literals add to a token, as they take shapes that a table is short of.
    #[inline(always)]
    fn short_run(&self, literals: usize) -> Price {
        (8 * BIT + self.token) * literals.min(8) as Price / 16
    }

    /// What a count adds to a token.
    #[inline(always)]
    fn count(&self, count: usize) -> Price {
        (8 + count_symbol(count).1) * BIT + self.escape
    }
}

/// The prices under a real table.
pub(in crate::fast::encode) struct Prices {
    table: Table,
    /// By literals, offset width and length: the price of the head and the offset field, and of a
    /// further token for the literals if no shape has all three.
    heads: Vec<[[Price; COUNTS]; WIDTHS]>,
    /// For each number of literals, the price of the tokens that take all but the last move's, and
    /// how many that leaves. The last stands for any more too.
    runs: [(Price, u8); RUNS],
    /// The first of those, and what the rest add to the mean token.
    mean_runs: [Price; RUNS],
    common: Common,
}

impl Prices {
    /// Fits a table to a `sample` that was parsed at [`IdealPrices`].
    pub(in crate::fast::encode) fn fit(
        writer: &StreamWriter,
        text: &Text,
        sample: &Sample,
    ) -> Self {
        let matches: Vec<_> = matches(&sample.tokens).collect();
        let (table, demand) =
            table::fit(&writer.rates, text.widest_offset(), &matches, sample.weight, MAX_TRIM);
        let mut uses = Histogram::default();
        for (shape, demand) in demand.shapes() {
            if let Some(head) =
                table.head(shape.literals.into(), shape.width.into(), shape.length.into())
            {
                uses.0[usize::from(head)] += demand * sample.weight / u64::from(TOKEN);
            }
        }
        let mut head_prices = writer.prices(&uses);
        for (price, &uses) in head_prices.0.iter_mut().zip(&uses.0) {
            // A shape that ends up unused is not listed, so its few users pay for it.
            *price += (u64::from(entry_price(&writer.rates)) * ONE / uses.max(2 * ONE)) as Price;
        }

        let literals = writer.prices(&Histogram::of(&sample.literals, sample.weight));
        Self::new(writer, table.shapes, table.splitting, &head_prices, literals)
    }

    /// Like [`fit`](Self::fit), for a dictionary's table, whose shapes cost nothing to list.
    pub(in crate::fast::encode) fn fit_shared(
        writer: &StreamWriter,
        widest: u8,
        sample: &Sample,
    ) -> Self {
        let matches: Vec<_> = matches(&sample.tokens).collect();
        let (table, _) = table::fit(&writer.rates, widest, &matches, 16 * ONE, MAX_TRIM);
        let literals = writer.prices(&Histogram::of(&sample.literals, sample.weight));
        Self::new(writer, table.shapes, table.splitting, &BytePrices::RAW, literals)
    }

    /// Those under a dictionary's `shapes` and the prices of its streams, if the shapes can write
    /// any token whose offset has up to `widest` bits.
    pub(in crate::fast::encode) fn of_shapes(
        writer: &StreamWriter,
        shapes: &[Shape],
        widest: u8,
        [_, literals, heads, _]: [BytePrices; 4],
    ) -> Option<Self> {
        let serves = |needed: &Shape| {
            shapes.iter().any(|it| {
                Shape { width: needed.width, ..*it } == *needed && it.width >= needed.width
            })
        };
        let quick = || shapes.iter().filter(|shape| !shape.is_counted());
        let most = |field: fn(&Shape) -> u8| quick().map(field).max().unwrap_or(0);
        let moves = MoveWidths::covering(most(|it| it.literals), most(|it| it.length));
        let splitting = Splitting::new(&writer.rates, moves);
        (shapes.len() <= table::MAX_SHAPES && table::universal_shapes(widest).iter().all(serves))
            .then(|| Self::new(writer, shapes.to_vec(), splitting, &heads, literals))
    }

    /// The table that they hold for.
    pub(in crate::fast::encode) fn table(&self) -> &Table {
        &self.table
    }

    fn new(
        writer: &StreamWriter,
        shapes: Vec<Shape>,
        splitting: Splitting,
        head_prices: &BytePrices,
        literals: BytePrices,
    ) -> Self {
        let mut heads = vec![[[UNAVAILABLE; COUNTS]; WIDTHS]; COUNTS];
        for (head, shape) in (0..=u8::MAX).zip(&shapes) {
            let price = head_prices.of(head) + Price::from(shape.width) * BIT;
            for lengths in &mut heads[usize::from(shape.literals)][..=shape.width.into()] {
                lengths[usize::from(shape.length)] = lengths[usize::from(shape.length)].min(price);
            }
        }
        let table = Table::new(shapes, splitting, head_prices);
        let common = Common::new(writer, literals, splitting.moves);

        // The price of each number of literals in tokens of their own, split as the writer does.
        let most_literals = splitting.moves.literals;
        let mut alone = [0; RUNS];
        for count in 1..alone.len() {
            alone[count] = common.token
                + match table.literals_piece(count as u32) {
                    Some(piece) => heads[piece as usize][0][0] + alone[count - piece as usize],
                    None => heads[usize::from(COUNTED)][0][0] + common.count(count),
                }
                .min(MAX_PRICE);
        }
        let (without, with) = heads.split_first_mut().expect("there is a row for no literals");
        for (row, &alone) in with[..most_literals.into()].iter_mut().zip(&alone[1..]) {
            for (price, without) in row.as_flattened_mut().iter_mut().zip(without.as_flattened()) {
                *price = if *price == UNAVAILABLE { without.saturating_add(alone) } else { *price };
            }
        }
        let run = |count: usize| {
            let rest = splitting.split(count as u32, most_literals).map_or(0, |(_, rest)| rest);
            (alone[count - usize::from(rest)], rest)
        };
        let runs = std::array::from_fn(run);
        let mean_runs = runs.map(|(price, rest)| price + common.short_run(rest.into()));
        Self { runs, mean_runs, table, heads, common }
    }

    #[inline(always)]
    fn split_run(&self, literals: usize) -> (Price, u8) {
        self.runs[literals.min(self.runs.len() - 1)]
    }

    /// Parses and writes all of `text`.
    pub(in crate::fast::encode) fn encode(
        &self,
        writer: &StreamWriter,
        text: &Text,
        parser: &mut impl Parser,
    ) -> Encoded {
        let mut tokens = Vec::new();
        parser.parse(text.range.clone(), self, &mut tokens);
        super::write(writer, &self.table, text, &tokens)
    }

    /// The price of a long match as several tokens, but for the first one's time and source.
    #[inline(always)]
    fn split_match(&self, first: &[Price; COUNTS], length: usize, offset: u32) -> Option<Price> {
        let longest = self.table.splitting.moves.matches;
        let (extra, rest) = self.table.splitting.split(length as u32, longest)?;
        let further = |length: u8| {
            let source = self.common.copies.source(OffsetCode::repeat(0), offset);
            self.heads[0][0][usize::from(length)].checked_add(self.common.token + source)
        };
        let middle = further(longest)?.checked_mul(extra.checked_sub(1)?)?;
        let price = first[usize::from(longest)].checked_add(middle)?.checked_add(further(rest)?)?;
        (offset >= longest.into()).then_some(price)
    }
}

impl TokenPrices for Prices {
    const REPEATS: usize = 1;
    const JOINT: bool = true;

    fn prune_margin(&self) -> Price {
        BIT / 4
    }

    #[inline(always)]
    fn literal(&self, byte: u8) -> Price {
        self.common.literals.of(byte)
    }

    #[inline(always)]
    fn run(&self, literals: usize) -> Price {
        self.mean_runs[literals.min(self.mean_runs.len() - 1)]
    }

    #[inline(always)]
    fn base(&self, literals: usize, code: OffsetCode, offset: u32) -> Price {
        self.common.token + self.common.copies.source(code, offset) + self.split_run(literals).0
    }

    #[inline(always)]
    fn short_lengths(&self, literals: usize, code: OffsetCode) -> &[Price; SHORT_MATCH + 1] {
        let [short @ .., _] = &self.heads[usize::from(self.split_run(literals).1)][code.width()];
        short
    }

    #[inline]
    fn long_length(&self, literals: usize, code: OffsetCode, length: usize, offset: u32) -> Price {
        let heads = &self.heads[usize::from(self.split_run(literals).1)][code.width()];
        if let Some(price) = self.split_match(heads, length, offset) {
            return price;
        }
        let price = match heads[length.min(COUNTED.into())] {
            head if head != UNAVAILABLE && length <= SHORT_MATCH => head + self.common.escape,
            _ => heads[usize::from(COUNTED)].saturating_add(self.common.count(length - 1)),
        };
        price.saturating_add(self.common.copies.long_match(length, offset))
    }
}

/// The prices under a table with every shape.
pub(in crate::fast::encode) struct IdealPrices(Common);

impl IdealPrices {
    pub(in crate::fast::encode) fn new(writer: &StreamWriter, text: &Text) -> Self {
        // An odd stride sees every byte of records whose size is a power of two.
        let stride = (text.range.len() / 8192) | 1;
        let bytes: Vec<u8> = text.bytes().iter().step_by(stride).copied().collect();
        Self(Common::new(
            writer,
            writer.prices(&Histogram::of(&bytes, ONE * stride as u64)),
            USUAL_MOVES,
        ))
    }
}

impl TokenPrices for IdealPrices {
    const REPEATS: usize = 1;
    const JOINT: bool = false;

    fn prune_margin(&self) -> Price {
        BIT / 4
    }

    #[inline(always)]
    fn literal(&self, byte: u8) -> Price {
        self.0.literals.of(byte)
    }

    #[inline(always)]
    fn run(&self, literals: usize) -> Price {
        let token = 8 * BIT + self.0.token;
        match literals {
            ..=SHORT_MATCH => self.0.short_run(literals),
            _ => token
                .saturating_mul((literals / SHORT_MATCH) as Price)
                .min(token + self.0.count(literals)),
        }
    }

    #[inline(always)]
    fn base(&self, literals: usize, code: OffsetCode, offset: u32) -> Price {
        let token = 8 * BIT + self.0.token + self.run(literals);
        token + code.width() as Price * BIT + self.0.copies.source(code, offset)
    }

    #[inline(always)]
    fn short_lengths(&self, _: usize, _: OffsetCode) -> &[Price; SHORT_MATCH + 1] {
        &[0; SHORT_MATCH + 1]
    }

    #[inline(always)]
    fn long_length(&self, _: usize, _: OffsetCode, length: usize, offset: u32) -> Price {
        let price = if length <= SHORT_MATCH { self.0.escape } else { self.0.count(length - 1) };
        let whole = price + self.0.copies.long_match(length, offset);
        if (offset as usize) < SHORT_MATCH {
            return whole;
        }
        // The match can also go on in further tokens, which repeat its offset.
        let token = 8 * BIT + self.0.token + self.0.copies.source(OffsetCode::repeat(0), offset);
        whole.min(token.saturating_mul(((length - 1) / SHORT_MATCH) as Price))
    }
}
