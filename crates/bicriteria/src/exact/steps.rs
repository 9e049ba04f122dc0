//! Where the two models' costs step up.
//!
//! Distances fall into *bands*, within which neither cost depends on the distance. Each band's
//! lengths fall into *cells* of constant cost. The costs are monotone, so they are constant on a
//! rectangle if they agree at two corners, and bisection finds every step.

use std::collections::BTreeSet;
use std::ops::Range;

use lzkit_cost::model::CostModel;
use lzkit_index::forward_star::Match;

use super::{Error, MAX_STEPS};
use crate::wcsp::Cost;

/// The costs of all copies up to some distance and length.
pub(super) struct CostGrid {
    /// Each band's least distance, ascending from 1. Empty if there are no copies.
    band_starts: Vec<u32>,
    /// The index of each band's first cell, and then the number of cells.
    first_cells: Vec<usize>,
    /// Each cell's greatest length. A band's cells ascend to the longest copy.
    max_lengths: Vec<u32>,
    costs: Vec<Cost>,
}

impl CostGrid {
    /// Covers the copies that are at most as far and as long as `max_copy`.
    pub(super) fn new(
        space: &dyn CostModel,
        time: &dyn CostModel,
        max_copy: Match,
    ) -> Result<Self, Error> {
        let cost = |distance, length| Cost {
            space: space.copy(distance, length).into(),
            time: time.copy(distance, length).into(),
        };
        let mut steps = Self {
            band_starts: Vec::new(),
            first_cells: vec![0],
            max_lengths: Vec::new(),
            costs: Vec::new(),
        };
        let mut nearest = 1;
        while nearest <= max_copy.distance && max_copy.length > 0 {
            if steps.band_starts.len() == MAX_STEPS {
                return Err(Error::TooManyDistanceSteps { limit: nearest - 1 });
            }
            nearest = steps.push_band(cost, nearest, max_copy)? + 1;
        }
        Ok(steps)
    }

    /// Adds the band that starts at `nearest`, and returns its greatest distance.
    fn push_band(
        &mut self,
        cost: impl Fn(u32, u32) -> Cost,
        nearest: u32,
        max_copy: Match,
    ) -> Result<u32, Error> {
        let (first_cell, mut farthest, mut shortest) = (self.costs.len(), max_copy.distance, 1);
        while shortest <= max_copy.length {
            if self.costs.len() - first_cell == MAX_STEPS {
                return Err(Error::TooManyLengthSteps { limit: shortest - 1 });
            }
            let corner = cost(nearest, shortest);
            let exceeds = |(distance, length)| {
                let lesser = cost(distance, length);
                lesser.space > corner.space || lesser.time > corner.time
            };
            let neighbours = [((nearest - 1).max(1), shortest), (nearest, (shortest - 1).max(1))];
            if neighbours.into_iter().any(exceeds) {
                return Err(Error::NotMonotone { distance: nearest, length: shortest });
            }
            let longest = last_where(shortest, max_copy.length, |it| cost(nearest, it) == corner);
            farthest = last_where(nearest, farthest, |it| cost(it, longest) == corner);
            self.max_lengths.push(longest);
            self.costs.push(corner);
            shortest = longest + 1;
        }
        self.band_starts.push(nearest);
        self.first_cells.push(self.costs.len());
        Ok(farthest)
    }

    /// The cost of each cell.
    pub(super) fn costs(&self) -> &[Cost] {
        &self.costs
    }

    /// The lengths at which a cell starts in some band, ascending.
    pub(super) fn least_lengths(&self) -> BTreeSet<u32> {
        let Some(&longest) = self.max_lengths.last() else { return BTreeSet::new() };
        self.max_lengths
            .iter()
            .map(|&length| if length == longest { 1 } else { length + 1 })
            .collect()
    }

    pub(super) fn max_length(&self, cell: usize) -> u32 {
        self.max_lengths[cell]
    }

    /// The least distance in the band of `distance`, and the band's cells up to that of `length`.
    #[inline]
    pub(super) fn locate(&self, Match { distance, length }: Match) -> (u32, Range<usize>) {
        let band = self.band_starts.partition_point(|&start| start <= distance) - 1;
        let first = self.first_cells[band];
        let lengths = &self.max_lengths[first..self.first_cells[band + 1]];
        let shorter = lengths.partition_point(|&longest| longest < length);
        (self.band_starts[band], first..first + shorter + 1)
    }

    pub(super) fn cost(&self, copy: Match) -> Cost {
        self.costs[self.locate(copy).1.end - 1]
    }
}

/// The last of `low..=high` that passes a test, which `low` passes and which fails for good.
fn last_where(mut low: u32, mut high: u32, passes: impl Fn(u32) -> bool) -> u32 {
    if passes(high) {
        return high;
    }
    while low + 1 < high {
        let middle = low.midpoint(high);
        *(if passes(middle) { &mut low } else { &mut high }) = middle;
    }
    low
}
