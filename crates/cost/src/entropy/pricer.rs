//! Every cost has one form: a sum over contexts less a sum over (k + 1)-grams, each term a
//! function of one count (the paper's equation 1 and section 5).

use super::curve::{Curve, Function};
use super::grams::Ids;
use super::{Bits, Cost, Error, Grams, Measure};

/// A [`Cost`] with its tables, which prices pieces from their counts. Takes up to 1 MiB.
#[derive(Clone, Debug)]
pub struct Pricer {
    cost: Cost,
    /// The cost's [`unit_log`](Cost::unit_log).
    pub(super) unit_log: u32,
    context: Curve,
    /// Has the price of a distinct gram folded in.
    gram: Curve,
}

impl Pricer {
    /// Prepares `cost` for pieces of up to `max_length` symbols.
    pub fn new(cost: &Cost, max_length: usize) -> Result<Self, Error> {
        cost.check(max_length)?;
        let rising = |base, shift: u8| Function::Rising { base, shift: shift.into() };
        let (context, gram) = match cost.measure {
            Measure::Plain => (Function::Product, Function::Product),
            Measure::Adaptive => (rising(1, 0), rising(1, 0)),
            Measure::Learning { gain_log } => (rising(256, gain_log), rising(1, gain_log)),
        };
        Ok(Self {
            cost: *cost,
            unit_log: cost.unit_log(),
            context: Curve::new(context, cost, Bits::ZERO, max_length),
            gram: Curve::new(gram, cost, cost.per_distinct, max_length),
        })
    }

    /// The size at order 0 of a piece that has these counts of symbols, in O(σ) time.
    #[inline]
    pub fn of_counts(&self, counts: impl IntoIterator<Item = u32>) -> Bits {
        let (mut length, mut grams) = (0, 0u64);
        for count in counts {
            length += count as usize;
            grams = grams.wrapping_add(self.gram.at(count as usize));
        }
        self.size(length, self.context.at(length).wrapping_sub(grams) as i64)
    }

    pub(super) fn of_grams(&self, grams: &Grams) -> Bits {
        let sum = |curve: &Curve, ids: &Ids| {
            ids.counts.iter().fold(0u64, |sum, &count| sum.wrapping_add(curve.at(count as usize)))
        };
        let contexts = match &grams.contexts {
            Some(contexts) => sum(&self.context, contexts),
            None => self.context.at(grams.length),
        };
        self.size(grams.length, contexts.wrapping_sub(sum(&self.gram, &grams.grams)) as i64)
    }

    #[inline]
    pub(super) fn per_symbol(&self) -> Bits {
        self.cost.per_symbol
    }

    /// The size of a piece of `length` symbols, given the difference of its two sums.
    #[inline]
    pub(super) fn size(&self, length: usize, difference: i64) -> Bits {
        let Cost { order, per_piece, per_leading, per_symbol, .. } = self.cost;
        if length == 0 {
            return Bits::ZERO;
        }
        // The limits of a cost keep this below 2⁶⁴.
        let model = per_piece.raw()
            + per_leading.raw() * length.min(order) as u64
            + per_symbol.raw() * length as u64;
        Bits::from_raw(model + ((difference.max(0) as u64) << self.unit_log))
    }
}

/// What each sum gains when a count rises by one, for every count that `grams` can reach.
#[derive(Debug)]
pub(super) struct Increments {
    pub(super) pricer: Pricer,
    pub(super) context: Vec<i32>,
    pub(super) gram: Vec<i32>,
    pub(super) cut_cost: Option<Bits>,
}

impl Increments {
    /// The order is that of `grams`.
    pub(super) fn new(cost: &Cost, grams: &Grams) -> Result<Self, Error> {
        let pricer = Pricer::new(&Cost { order: grams.order, ..*cost }, grams.length)?;
        let most = |ids: &Ids| ids.counts.iter().max().map_or(0, |&count| count as usize);
        Ok(Self {
            context: pricer.context.increments(grams.contexts.as_ref().map_or(grams.length, most)),
            gram: pricer.gram.increments(most(&grams.grams)),
            cut_cost: pricer.cost.cut_cost(grams.distinct()),
            pricer,
        })
    }
}
