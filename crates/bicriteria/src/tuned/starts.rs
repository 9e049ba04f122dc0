//! The token boundaries from which literals may run up to the current position.

use lzkit_cost::token::RepeatOffsets;

#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub(super) node: u32,
    /// The node's cost less the price of every byte before it as a literal, so that starts compare
    /// alike at all later positions.
    pub(super) potential: i64,
    pub(super) repeats: RepeatOffsets,
}

const CAPACITY: usize = 4;
/// No short token has more literals, so a start that is further back serves only long runs.
const STALE: u32 = 32;

/// The boundaries that are cheaper than every later one, oldest and cheapest first.
#[derive(Default)]
pub(super) struct Starts {
    items: [Start; CAPACITY],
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
            self.items.copy_within(dropped + 1.., dropped);
            kept -= 1;
        }
        self.items[kept] = start;
        self.len = kept + 1;
    }

    #[inline(always)]
    pub(super) fn cheapest(&self) -> &Start {
        &self.items[0]
    }

    #[inline(always)]
    pub(super) fn as_slice(&self) -> &[Start] {
        &self.items[..self.len]
    }
}
