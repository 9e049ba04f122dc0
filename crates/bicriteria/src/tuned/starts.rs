//! The token boundaries from which literals may run up to the current position.

use std::hint::select_unpredictable;

use lzkit_cost::token::{Price, RepeatOffsets};

#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub(super) node: u32,
    /// Its index in the lattice.
    pub(super) arrival: u16,
    /// The node's cost less the price of every byte before it as a literal, so that starts compare
    /// alike at all later positions. If literals are differences, it is the cost with those so far.
    pub(super) potential: i64,
    pub(super) repeats: RepeatOffsets,
}

const CAPACITY: usize = 4;
/// No short token has more literals, so a start that is further back serves only long runs.
const STALE: u32 = 32;

/// The boundaries that are cheaper than every later one, oldest and cheapest first.
#[derive(Default)]
pub(super) struct Starts {
    /// The spare place takes a start that is refused.
    items: [Start; CAPACITY + 1],
    len: usize,
}

impl Starts {
    #[inline(always)]
    pub(super) fn push(&mut self, start: Start) {
        // The potentials ascend, so counting finds the place without an unpredictable loop.
        let mut kept = 0;
        for index in 0..CAPACITY {
            kept +=
                usize::from((index < self.len) & (self.items[index].potential < start.potential));
        }
        if kept == CAPACITY {
            // The oldest serves the longest runs, so one of the next two makes room.
            let dropped = if start.node - self.items[1].node > STALE { 1 } else { 2 };
            self.items.copy_within(dropped + 1..CAPACITY, dropped);
            kept -= 1;
        }
        self.items[kept] = start;
        self.len = kept + 1;
    }

    /// Adds `start` in place of the one that is of least use, and in no order. A dearer start stays
    /// if its offset differs. `run` prices a number of literals.
    #[inline(always)]
    pub(super) fn push_rival(&mut self, start: Start, run: impl Fn(usize) -> Price) {
        let (mut worst, mut place) = (start.potential + i64::from(run(0)), CAPACITY);
        if self.len < CAPACITY {
            (worst, place) = (i64::MAX - 1, self.len);
        }
        for (index, other) in self.items[..self.len].iter().enumerate() {
            let is_beaten =
                (other.repeats.0[0] == start.repeats.0[0]) & (other.potential >= start.potential);
            let cost = other.potential + i64::from(run((start.node - other.node) as usize));
            let cost = select_unpredictable(is_beaten, i64::MAX, cost);
            (worst, place) = (worst.max(cost), select_unpredictable(cost >= worst, index, place));
        }
        self.items[place] = start;
        self.len = self.len.max(place + 1).min(CAPACITY);
    }

    #[inline(always)]
    pub(super) fn cheapest(&self, is_ordered: bool) -> &Start {
        let later = if is_ordered { &[] } else { &self.items[1..self.len.max(1)] };
        later.iter().fold(&self.items[0], |best, it| {
            select_unpredictable(it.potential < best.potential, it, best)
        })
    }

    #[inline(always)]
    pub(super) fn as_mut_slice(&mut self) -> &mut [Start] {
        &mut self.items[..self.len]
    }

    #[inline(always)]
    pub(super) fn as_slice(&self) -> &[Start] {
        &self.items[..self.len]
    }
}
