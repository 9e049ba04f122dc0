//! Fitting a table of shapes to a section.
//!
//! A sample of tokens gives the demand for each shape. A shape can also serve its neighbours, at a
//! loss: those with narrower offsets, and those a little longer. The choice is a facility location
//! problem, which the greedy method solves well.

use std::collections::BinaryHeap;

use lzkit_cost::token::{BIT, Price, RepeatOffsets, Token, offset_width};
use lzkit_decode::fast::shape::{COUNTED, MoveWidths, Shape};
use wide::{i16x8, i32x4};

use super::splitting::Splitting;
use super::table::{COLUMNS, MAX_SHAPES, ROWS, row_index, universal_shapes};

/// What one token adds to the demand. Tokens that may or may not be split add a part of it.
pub(super) const TOKEN: u16 = 8;

/// Costs here are in sixteenths of a bit, and capped, so that vectors of 16-bit lanes hold them.
const UNIT: Price = BIT / 16;
const MAX_COST: Price = 2047;

/// What the choice of shapes is weighed with.
pub(super) struct Terms {
    /// The price of a token's byte and time.
    pub(super) token: Price,
    /// The price of listing and reading one shape, over the number of tokens that each token of the
    /// sample stands for.
    pub(super) entry: Price,
    /// The width of the largest possible offset.
    pub(super) widest: u8,
    /// How much longer than a shape the matches that it serves may be.
    pub(super) max_trim: u8,
}

/// The shapes with one number of literals and one match length, by the width of their offset.
struct Row {
    literals: u8,
    length: u8,
    demand: [i16; COLUMNS],
    /// What each of those tokens costs with the shapes chosen so far, less what all tokens cost.
    costs: [i16; COLUMNS],
    /// The widths with any demand, as a set of bits.
    wanted: u32,
}

impl Row {
    /// What the tokens with up to `width` bits would save if they could all have this `cost`.
    #[inline(always)]
    fn gain(&self, width: u8, cost: i16) -> u32 {
        let (mut sums, mut widths) = (i32x4::ZERO, i16x8::from_array([0, 1, 2, 3, 4, 5, 6, 7]));
        for (&demand, &costs) in self.demand.as_chunks().0.iter().zip(self.costs.as_chunks().0) {
            let saved = (i16x8::from_array(costs) - cost).max(i16x8::ZERO);
            sums += i16x8::from_array(demand)
                .dot(saved & widths.simd_lt(i16x8::splat(i16::from(width) + 1)));
            widths += i16x8::splat(8);
        }
        sums.reduce_add() as u32
    }
}

/// How often a sample wants each shape.
pub(super) struct Demand {
    rows: Vec<Row>,
    /// For each [`row_index`], the place in `rows`, if there is such a row.
    places: [Option<u16>; ROWS],
    moves: MoveWidths,
}

impl Demand {
    /// That of `matches`, each with its literals.
    pub(super) fn of(matches: &[Token], splitting: Splitting) -> Self {
        let mut demand = Self { rows: Vec::new(), places: [None; ROWS], moves: splitting.moves };
        let MoveWidths { literals: most_literals, matches: longest } = splitting.moves;
        let mut last_offset = RepeatOffsets::default().0[0];
        for token in matches {
            let width =
                if token.distance == last_offset { 0 } else { offset_width(token.distance) };
            last_offset = token.distance;
            let (mut literals, mut length) = (token.literals as u8, token.length as u8);
            if token.literals > most_literals.into() {
                let (extra, rest) =
                    splitting.split(token.literals, most_literals).unwrap_or((1, 0));
                let run = if rest == 0 { COUNTED } else { most_literals };
                demand.add(run, 0, 0, TOKEN * extra as u16);
                literals = rest;
            }
            if token.length > longest.into() {
                length = COUNTED;
                if let Some((extra, rest)) = splitting.split(token.length, longest)
                    && token.distance >= longest.into()
                {
                    demand.add(0, 0, longest, TOKEN * (extra as u16 - 1));
                    demand.add(0, 0, rest, TOKEN);
                    length = longest;
                }
            }
            demand.add(literals, width, length, TOKEN);
            // Without its own shape, a token splits. The more literals, the likelier that is.
            let splits = u16::from(literals.min(6));
            demand.add(literals, 0, 0, splits);
            demand.add(0, width, length, splits);
        }
        demand
    }

    #[inline(always)]
    fn add(&mut self, literals: u8, width: usize, length: u8, weight: u16) {
        let place =
            *self.places[row_index(literals.into(), length.into())].get_or_insert_with(|| {
                self.rows.push(Row { literals, length, demand: [0; _], costs: [0; _], wanted: 0 });
                self.rows.len() as u16 - 1
            });
        let row = &mut self.rows[usize::from(place)];
        row.wanted |= u32::from(weight > 0) << (width % COLUMNS);
        let demand = &mut row.demand[width % COLUMNS];
        // A shape that is wanted so often is chosen whatever the exact number.
        *demand = demand.saturating_add(weight as i16);
    }

    /// Each shape that is wanted, and how much.
    pub(super) fn shapes(&self) -> impl Iterator<Item = (Shape, u64)> {
        self.rows.iter().flat_map(|&Row { literals, length, ref demand, .. }| {
            let wanted = (0..).zip(demand).filter(|&(_, &demand)| demand > 0);
            wanted.map(move |(width, &demand)| (Shape { literals, width, length }, demand as u64))
        })
    }

    /// Chooses the shapes, and returns them in ascending order.
    pub(super) fn fit(&mut self, terms: &Terms) -> Vec<Shape> {
        // The sample may have missed a kind of text, so plain matches are always in some demand.
        for length in [6, 12, self.moves.matches] {
            self.add(0, terms.widest.into(), length, TOKEN);
        }
        for row in &mut self.rows {
            // Without a shape, a token with literals splits, and any other changes its match.
            let loss = if row.literals == 0 { terms.token + 4 * BIT } else { terms.token * 3 / 4 };
            row.costs = std::array::from_fn(|width| cost(width, loss));
        }
        let mut shapes = universal_shapes(terms.widest).to_vec();
        shapes.iter().for_each(|&shape| self.choose(shape, terms));
        let least_gain = u32::from(TOKEN) * terms.entry / UNIT;
        let mut offers: BinaryHeap<_> =
            (0..self.rows.len()).map(|row| (self.best(row, terms), row)).collect();
        // Gains only fall, so an offer that is still the best once updated is the best of all.
        while let Some((_, row)) = offers.pop().filter(|_| shapes.len() < MAX_SHAPES) {
            let (gain, width) = self.best(row, terms);
            if gain <= least_gain {
                continue;
            }
            if offers.peek().is_none_or(|&((next, _), _)| gain >= next) {
                let Row { literals, length, .. } = self.rows[row];
                shapes.push(Shape { literals, width, length });
                self.choose(Shape { literals, width, length }, terms);
            }
            offers.push(((gain, width), row));
        }
        shapes.sort_unstable();
        shapes
    }

    /// The rows that a shape can serve, each with the loss from trimming its matches.
    #[inline]
    fn served(&self, shape: Shape, terms: &Terms) -> impl Iterator<Item = (usize, Price)> {
        let longest = match shape.length {
            0 | COUNTED => shape.length,
            length => (length + terms.max_trim).min(self.moves.matches),
        };
        // A byte left over falls to the next token, which can often take it for nothing.
        let per_byte =
            (terms.token + Price::from(shape.width) * BIT) / (Price::from(shape.length) + 2);
        (shape.length..longest + 1).filter_map(move |length| {
            let place = self.places[row_index(shape.literals.into(), length.into())]?;
            Some((place.into(), Price::from(length - shape.length) * per_byte))
        })
    }

    /// The most that one more shape in `row` can save, and its width.
    fn best(&self, row: usize, terms: &Terms) -> (u32, u8) {
        let Row { literals, length, mut wanted, .. } = self.rows[row];
        let mut best = (0, 0);
        while wanted != 0 {
            let width = wanted.trailing_zeros() as u8;
            wanted &= wanted - 1;
            let served = self.served(Shape { literals, width, length }, terms);
            let gains =
                served.map(|(row, loss)| self.rows[row].gain(width, cost(width.into(), loss)));
            best = best.max((gains.fold(0, u32::saturating_add), width));
        }
        best
    }

    fn choose(&mut self, shape: Shape, terms: &Terms) {
        for (row, loss) in self.served(shape, terms).collect::<Vec<_>>() {
            let costs = &mut self.rows[row].costs[..=shape.width.into()];
            costs.iter_mut().for_each(|it| *it = cost(shape.width.into(), loss).min(*it));
        }
    }
}

/// The cost of an offset field of `width` bits, and of a further `loss`.
fn cost(width: usize, loss: Price) -> i16 {
    let field = width as Price * BIT / UNIT;
    (field + (loss / UNIT).min(MAX_COST - COLUMNS as Price * BIT / UNIT)) as i16
}
