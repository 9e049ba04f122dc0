//! Pricing and writing packed sections.

use std::ops::Range;

use lzkit_cost::profile::Step;
use lzkit_cost::token::{
    BIT, OffsetCode, Price, RepeatOffsets, SHORT_MATCH, Token, TokenPrices, UNAVAILABLE,
};

use super::Parser;
use super::fit::{Demand, LENGTHS, Terms, class, row};
use super::gait::Gait;
use super::sample::Parse;
use super::sources::CopyPrices;
use super::streams::{BytePrices, Histogram, ONE, Pen};
use crate::bits::BitWriter;
use crate::container::varint;
use crate::fast::count;
use crate::fast::section::PACKED;
use crate::fast::shape::{COUNTED, Shape, write_table};

/// About what a shape takes in a table.
const ENTRY_BITS: Price = 6;

/// What the next section is expected to hold.
#[derive(Default)]
pub(super) struct Model {
    demand: Demand,
    /// Present once there has been a section.
    literals: Option<Histogram>,
    /// That of the last section.
    gait: Gait,
}

impl Model {
    pub(super) fn encode(
        &mut self,
        pen: &Pen,
        block: &[u8],
        range: Range<usize>,
        parser: &mut impl Parser,
    ) -> Vec<u8> {
        let (share, kept) = if self.literals.is_some() { (8, ONE / 2) } else { (2, 0) };
        let literals = self.literals.get_or_insert_with(|| Histogram::of(&block[range.clone()]));
        let ideal = Ideal(Common::new(pen, literals, self.gait));
        let sample = Parse::sample(block, range.clone(), share, &ideal, parser);
        let weight = (ONE - kept) * range.len() as u64 / sample.size as u64;
        self.gait = Gait::best(&pen.rates, &sample);
        self.demand.blend(kept, &sample, self.gait, weight);
        literals.blend(kept, &sample.literals, weight);

        let widest = OffsetCode::new_offset((range.end as u32 - 1).max(1)).width() as u8;
        let entry = ENTRY_BITS * BIT + pen.rates.price(Step::TableEntry, 1);
        let common = Common::new(pen, literals, self.gait);
        let (token, moves) = (8 * BIT + common.token, self.gait.moves);
        let fitted = self.demand.fit(&Terms { token, entry, widest, moves });
        let mut uses = Histogram::default();
        uses.0.iter_mut().zip(&fitted).for_each(|(uses, &(_, demand))| *uses = demand);
        let mut heads = pen.prices(&uses);
        for (price, &uses) in heads.0.iter_mut().zip(&uses.0) {
            // A shape that ends up unused is not listed, so its few users pay for it.
            *price += (u64::from(entry) * ONE / uses.max(2 * ONE)) as Price;
        }
        let shapes = fitted.iter().map(|&(shape, _)| shape).collect();
        let prices = Prices { choices: Choices::new(shapes, &heads), common };
        prices.choices.write(pen, &Parse::of(block, range, &prices, parser))
    }
}

/// The cheapest shape for each kind of token.
pub(super) struct Choices {
    shapes: Vec<Shape>,
    /// By [`row`] and length: the price of the head and the distance field, and the shape's index.
    prices: Vec<[Price; LENGTHS]>,
    indexes: Vec<[u8; LENGTHS]>,
    /// For each number of literals, one more than the widest shape that copies, or 0.
    widths: [u8; LENGTHS],
}

impl Choices {
    /// `shapes` must ascend, and include the [`universal`](super::fit::universal) ones.
    pub(super) fn new(shapes: Vec<Shape>, heads: &BytePrices) -> Self {
        let rows = row(LENGTHS, 0);
        let (mut prices, mut indexes) =
            (vec![[UNAVAILABLE; LENGTHS]; rows], vec![[0; LENGTHS]; rows]);
        let mut widths = [0; LENGTHS];
        for (index, shape) in (0..=u8::MAX).zip(&shapes) {
            let (literals, length) = (usize::from(shape.literals), usize::from(shape.length));
            let price = heads.of(index) + Price::from(shape.width) * BIT;
            for row in row(literals, 0)..=row(literals, shape.width.into()) {
                if price < prices[row][length] {
                    (prices[row][length], indexes[row][length]) = (price, index);
                }
            }
            if length > 0 && shape.literals < COUNTED {
                widths[literals] = widths[literals].max(shape.width + 1);
            }
        }
        Self { shapes, prices, indexes, widths }
    }

    /// The index of a shape for `token`, whose distance field needs `width` bits.
    fn choose(&self, token: Token, width: usize) -> usize {
        let (literals, length) = (class(token.literals), class(token.length));
        let counted_length = if length == 0 { 0 } else { COUNTED };
        [(literals, length), (literals, counted_length), (COUNTED, counted_length)]
            .map(|(literals, length)| (row(literals.into(), width), usize::from(length)))
            .into_iter()
            .find(|&(row, length)| self.prices[row][length] != UNAVAILABLE)
            .map(|(row, length)| self.indexes[row][length].into())
            .expect("the universal shapes write any token")
    }

    pub(super) fn write(&self, pen: &Pen, parse: &Parse) -> Vec<u8> {
        let copies =
            parse.tokens.iter().rposition(|token| token.length > 0).map_or(0, |last| last + 1);
        if copies == 0 {
            return super::dense::write(pen, parse);
        }
        let (mut bits, mut counts, mut heads) =
            (BitWriter::new(), Vec::new(), Vec::with_capacity(copies));
        let (mut distance, mut used) = (RepeatOffsets::default().0[0], [false; 256]);
        for &token in &parse.tokens[..copies] {
            let field =
                if token.length == 0 || token.distance == distance { 0 } else { token.distance };
            distance = if field == 0 { distance } else { field };
            let index = self.choose(token, (u32::BITS - field.leading_zeros()) as usize);
            let shape = self.shapes[index];
            heads.push(index as u8);
            used[index] = true;
            bits.write(field.into(), shape.width.into());
            if shape.literals == COUNTED {
                count::write(token.literals as usize, &mut counts, &mut bits);
            }
            if shape.length == COUNTED {
                count::write(token.length as usize - 1, &mut counts, &mut bits);
            }
        }

        let (mut listed, mut renumbered) = (Vec::new(), [0; 256]);
        for (index, &shape) in self.shapes.iter().enumerate().filter(|&(index, _)| used[index]) {
            renumbered[index] = listed.len() as u8;
            listed.push(shape);
        }
        heads.iter_mut().for_each(|head| *head = renumbered[usize::from(*head)]);
        let mut out = vec![PACKED];
        varint::write(parse.size as u64, &mut out);
        write_table(&listed, &mut out);
        pen.write_streams(bits, &[&counts, &parse.literals, &heads], &mut out);
        out
    }
}

/// The prices that do not depend on the table.
struct Common {
    literals: BytePrices,
    token: Price,
    escape: Price,
    copies: CopyPrices,
}

impl Common {
    fn new(pen: &Pen, literals: &Histogram, gait: Gait) -> Self {
        Self {
            literals: pen.prices(literals),
            token: gait.token_price(&pen.rates),
            escape: pen.rates.price(Step::PackedEscape, 1),
            copies: CopyPrices::new(&pen.rates, false),
        }
    }

    /// What a count adds to a token.
    #[inline]
    fn count(&self, count: usize) -> Price {
        (8 + count::symbol(count).1) * BIT + self.escape
    }
}

/// The prices under a real table.
struct Prices {
    choices: Choices,
    common: Common,
}

impl TokenPrices for Prices {
    const REPEATS: usize = 1;
    const JOINT: bool = true;

    fn prune_margin(&self) -> Price {
        BIT / 4
    }

    #[inline]
    fn literal(&self, byte: u8) -> Price {
        self.common.literals.of(byte)
    }

    #[inline]
    fn literals_only(&self, count: usize) -> Price {
        let head = |literals: usize| self.choices.prices[row(literals, 0)][0];
        self.common.token
            + match head(count.min(COUNTED.into())) {
                price if price != UNAVAILABLE && count <= SHORT_MATCH => price,
                _ => {
                    head(COUNTED.into())
                        + self.common.count(count)
                        + self.common.copies.long_run(count)
                }
            }
    }

    #[inline]
    fn lead(&self, literals: usize, reach: OffsetCode, distance: u32) -> Price {
        if reach.width() >= self.choices.widths[literals.min(COUNTED.into())].into() {
            return UNAVAILABLE;
        }
        self.common.token + self.common.copies.source(reach, distance)
    }

    #[inline]
    fn short_lengths(&self, literals: usize, reach: OffsetCode) -> &[Price; SHORT_MATCH + 1] {
        let [short @ .., _] = &self.choices.prices[row(literals, reach.width())];
        short
    }

    #[inline]
    fn long_length(
        &self,
        literals: usize,
        reach: OffsetCode,
        length: usize,
        distance: u32,
    ) -> Price {
        let heads = &self.choices.prices[row(literals, reach.width())];
        let price = match heads[length.min(COUNTED.into())] {
            head if head != UNAVAILABLE && length <= SHORT_MATCH => head + self.common.escape,
            _ => heads[usize::from(COUNTED)].saturating_add(self.common.count(length - 1)),
        };
        price.saturating_add(self.common.copies.long_copy(length, distance))
    }
}

/// The prices under a table with every shape. Literals before a copy cost a little, as they take
/// shapes that a real table is short of.
struct Ideal(Common);

impl TokenPrices for Ideal {
    const REPEATS: usize = 1;
    const JOINT: bool = false;

    fn prune_margin(&self) -> Price {
        BIT / 4
    }

    #[inline]
    fn literal(&self, byte: u8) -> Price {
        self.0.literals.of(byte)
    }

    fn literals_only(&self, _: usize) -> Price {
        0
    }

    #[inline]
    fn lead(&self, literals: usize, reach: OffsetCode, distance: u32) -> Price {
        let token = 8 * BIT + self.0.token;
        let run = match literals {
            ..=SHORT_MATCH => token * literals.min(8) as Price / 16,
            _ => (token * (literals / SHORT_MATCH) as Price).min(token + self.0.count(literals)),
        };
        token + run + reach.width() as Price * BIT + self.0.copies.source(reach, distance)
    }

    #[inline]
    fn short_lengths(&self, _: usize, _: OffsetCode) -> &[Price; SHORT_MATCH + 1] {
        &[0; SHORT_MATCH + 1]
    }

    #[inline]
    fn long_length(&self, _: usize, _: OffsetCode, length: usize, distance: u32) -> Price {
        let price = if length <= SHORT_MATCH { self.0.escape } else { self.0.count(length - 1) };
        let whole = price + self.0.copies.long_copy(length, distance);
        if (distance as usize) < SHORT_MATCH {
            return whole;
        }
        // The copy can also go on in further tokens, which repeat its distance.
        let token = 8 * BIT + self.0.token + self.0.copies.source(OffsetCode::repeat(0), distance);
        whole.min(token.saturating_mul(((length - 1) / SHORT_MATCH) as Price))
    }
}
