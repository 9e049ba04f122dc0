//! Fitting a table of 256 shapes to a section.
//!
//! A parse under an ideal table, which has every shape, gives the demand for each. A shape can also
//! serve its neighbours, at a loss: those with narrower distances, and those a little longer. The
//! choice is a facility location problem, which the greedy method solves well.

use std::collections::BinaryHeap;

use lzkit_cost::token::{BIT, OffsetCode, Price, RepeatOffsets};

use super::gait::Gait;
use super::sample::Parse;
use super::streams::ONE;
use crate::fast::shape::{COUNTED, MoveWidths, Shape};

pub(super) const LENGTHS: usize = COUNTED as usize + 1;
pub(super) const WIDTHS: usize = OffsetCode::MAX_WIDTH + 1;
/// How much longer than a shape the copies that it serves may be.
const SLACK: u8 = 3;

/// The literals and the width of a shape, as an index.
#[inline]
pub(super) fn row(literals: usize, width: usize) -> usize {
    literals * WIDTHS + width
}

#[inline]
fn cell(shape: Shape) -> usize {
    row(shape.literals.into(), shape.width.into()) * LENGTHS + usize::from(shape.length)
}

fn shape_of(cell: usize) -> Shape {
    let (row, length) = (cell / LENGTHS, (cell % LENGTHS) as u8);
    Shape { literals: (row / WIDTHS) as u8, width: (row % WIDTHS) as u8, length }
}

/// The number in a shape that stands for `count`.
pub(super) fn class(count: u32) -> u8 {
    count.min(COUNTED.into()) as u8
}

/// The two shapes that between them can write any token whose distance has up to `width` bits.
pub(super) fn universal(width: u8) -> [Shape; 2] {
    [
        Shape { literals: COUNTED, width: 0, length: 0 },
        Shape { literals: COUNTED, width, length: COUNTED },
    ]
}

/// How often a section is expected to want each shape, in the unit of a histogram.
#[derive(Clone)]
pub(super) struct Demand(Vec<u32>);

impl Default for Demand {
    fn default() -> Self {
        Self(vec![0; row(LENGTHS, 0) * LENGTHS])
    }
}

/// What the choice of shapes is weighed with.
pub(super) struct Terms {
    /// The price of a token's byte and time.
    pub(super) token: Price,
    /// The price of listing and reading one shape.
    pub(super) entry: Price,
    /// The width of the largest possible distance.
    pub(super) widest: u8,
    /// Every shape that is not counted must fit these.
    pub(super) moves: MoveWidths,
}

impl Demand {
    /// Keeps `kept` sixteenths of the demand, and adds that of `parse`, each token with `weight`.
    pub(super) fn blend(&mut self, kept: u64, parse: &Parse, gait: Gait, weight: u64) {
        self.0.iter_mut().for_each(|count| *count = (u64::from(*count) * kept / ONE) as u32);
        let (mut repeats, weight) = (RepeatOffsets::default(), weight as u32);
        let mut want = |literals, width, length, weight| {
            self.0[cell(Shape { literals, width, length })] += weight;
        };
        let MoveWidths { literals: most_literals, matches: longest } = gait.moves;
        for token in parse.copies() {
            let width = repeats.code(1, token.distance).width() as u8;
            repeats = repeats.after(token.distance);
            let literals = match gait.split(token.literals, most_literals) {
                Some((whole, rest)) => {
                    want(most_literals, 0, 0, weight * whole);
                    rest
                }
                None => {
                    want(COUNTED, 0, 0, weight);
                    0
                }
            };
            let length = match gait.split(token.length, longest) {
                Some((0, length)) => length,
                Some((whole, rest)) => {
                    want(0, 0, longest, weight * (whole - 1));
                    want(0, 0, rest, weight);
                    longest
                }
                None => COUNTED,
            };
            want(literals, width, length, weight);
            if literals > 0 {
                // Without its own shape, a token splits. The more literals, the likelier that is.
                let split = weight * u32::from(literals.min(6)) / 8;
                want(literals, 0, 0, split);
                want(0, width, length, split);
            }
        }
    }

    /// The shapes, ascending, each with the demand that it serves.
    pub(super) fn fit(&self, terms: &Terms) -> Vec<(Shape, u64)> {
        let mut search = Search::new(self, terms);
        let any_long = Shape { literals: 0, width: terms.widest, length: COUNTED };
        universal(terms.widest).into_iter().chain([any_long]).for_each(|shape| search.open(shape));
        let wanted = (0..self.0.len()).filter(|&cell| search.demand[cell] > 0).map(shape_of);
        let fits = |count: u8, most: u8| count <= most || count == COUNTED;
        let MoveWidths { literals, matches } = terms.moves;
        let wanted = wanted.filter(|it| fits(it.literals, literals) && fits(it.length, matches));
        let mut offers: BinaryHeap<_> = wanted.map(|shape| (search.gain(shape), shape)).collect();
        // Gains only fall, so an offer that is still the best once updated is the best of all.
        while let Some((_, shape)) = offers.pop().filter(|_| search.shapes.len() < 256) {
            let gain = search.gain(shape);
            if gain <= ONE * u64::from(terms.entry) {
                continue;
            }
            if offers.peek().is_some_and(|&(next, _)| gain < next) {
                offers.push((gain, shape));
            } else {
                search.open(shape);
            }
        }
        let mut fitted: Vec<_> = search.shapes.iter().map(|&shape| (shape, 0)).collect();
        for (server, &demand) in search.servers.iter().zip(&search.demand) {
            server.iter().for_each(|&server| fitted[usize::from(server)].1 += u64::from(demand));
        }
        fitted.sort_unstable();
        fitted
    }
}

struct Search<'a> {
    terms: &'a Terms,
    demand: Vec<u32>,
    /// What each cell's tokens lose to the ideal table under the open shapes, and which serves them.
    losses: Vec<Price>,
    servers: Vec<Option<u8>>,
    shapes: Vec<Shape>,
}

impl<'a> Search<'a> {
    fn new(Demand(demand): &Demand, terms: &'a Terms) -> Self {
        let mut demand = demand.clone();
        // The sample may have missed a kind of text, so plain copies are always in some demand.
        for length in [6, 12, terms.moves.matches] {
            demand[cell(Shape { literals: 0, width: terms.widest, length })] += 2 * ONE as u32;
        }
        let unserved = |cell| match shape_of(cell) {
            Shape { literals: 0, .. } => terms.token + 4 * BIT,
            _ => terms.token * 3 / 4,
        };
        let losses = (0..demand.len()).map(unserved).collect();
        Self { terms, servers: vec![None; demand.len()], demand, losses, shapes: Vec::new() }
    }

    /// Each cell that `shape` can serve, and at what loss.
    fn served(terms: &Terms, shape: Shape) -> impl Iterator<Item = (usize, Price)> {
        let longest = match shape.length {
            0 | COUNTED => shape.length,
            length => (length + SLACK).min(terms.moves.matches),
        };
        // A byte left over falls to the next token, which can often take it for nothing.
        let per_byte =
            (terms.token + Price::from(shape.width) * BIT) / (Price::from(shape.length) + 2);
        (0..=shape.width).flat_map(move |width| {
            (shape.length..=longest).map(move |length| {
                let loss = Price::from(shape.width - width) * BIT
                    + Price::from(length - shape.length) * per_byte;
                (cell(Shape { width, length, ..shape }), loss)
            })
        })
    }

    fn gain(&self, shape: Shape) -> u64 {
        let gain = |(cell, loss): (usize, Price)| {
            u64::from(self.demand[cell]) * u64::from(self.losses[cell].saturating_sub(loss))
        };
        Self::served(self.terms, shape).map(gain).sum()
    }

    fn open(&mut self, shape: Shape) {
        for (cell, loss) in Self::served(self.terms, shape) {
            if loss < self.losses[cell] {
                (self.losses[cell], self.servers[cell]) = (loss, Some(self.shapes.len() as u8));
            }
        }
        self.shapes.push(shape);
    }
}
