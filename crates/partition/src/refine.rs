//! Local search for the sizes of real coders, which are slow to compute and not monotone.

use std::ops::Range;

use crate::{Bits, Error, Options, Partition, PricedWindows, Search, shortest_path};

impl Partition {
    /// The best partition in which each piece joins up to `span` of the pieces that end at `ends`.
    /// It never costs more than those pieces do, and makes only pieces that `options` allow.
    ///
    /// `price` may be any function of a range of symbols. It is called up to `span` times for each
    /// of `ends`, which must ascend.
    ///
    /// # Errors
    /// If `span` is 0 or vast, or the pieces cost 2⁴⁰ bits or more.
    pub fn regrouped(
        ends: &[usize],
        span: usize,
        options: &Options,
        mut price: impl FnMut(Range<usize>) -> Bits,
    ) -> Result<Self, Error> {
        let offset = |unit: usize| unit.checked_sub(1).map_or(0, |before| ends[before]);
        let price_units = |units: Range<usize>| {
            let piece = offset(units.start)..offset(units.end);
            if units.len() == 1 || options.allows(&piece) { price(piece) } else { Bits::MAX }
        };
        let mut windows = PricedWindows::new((1..=ends.len()).collect(), price_units);
        let mut found = shortest_path(&mut windows, Search::Exact, Some(span), |_| ())?;
        found.ends.iter_mut().for_each(|end| *end = offset(*end));
        Ok(found)
    }

    /// Moves each cut in turn, by ever fewer of the steps of `options`, while that makes its two
    /// pieces cheaper. Calls `price` about 4 log₂(piece length / step) times for each cut.
    #[must_use]
    pub fn shifted(
        mut self,
        options: &Options,
        mut price: impl FnMut(Range<usize>) -> Bits,
    ) -> Self {
        let (step, mut start) = (options.step.max(1), 0);
        for index in 1..self.ends.len() {
            let (mut cut, end) = (self.ends[index - 1], self.ends[index]);
            let mut least = price(start..cut) + price(cut..end);
            let mut steps = (end - start) / step / 4;
            while steps > 0 {
                for moved in [cut.saturating_sub(steps * step), cut + steps * step] {
                    if options.allows(&(start..moved)) && options.allows(&(moved..end)) {
                        let size = price(start..moved) + price(moved..end);
                        if size < least {
                            (least, cut) = (size, moved);
                            break;
                        }
                    }
                }
                steps /= 2;
            }
            (self.ends[index - 1], start) = (cut, cut);
        }
        Self::priced(self.ends, price)
    }
}
