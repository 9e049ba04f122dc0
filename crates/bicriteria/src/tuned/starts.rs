use lzkit_cost::token::RepeatOffsets;

/// A token boundary from which literals may run up to the current position.
#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub(super) node: usize,
    /// The node's cost less the price of every byte before it as a literal, so that starts compare
    /// alike at all later positions.
    pub(super) potential: i64,
    pub(super) repeats: RepeatOffsets,
}

const CAPACITY: usize = 4;

/// The boundaries that are cheaper than every later one, oldest and cheapest first.
#[derive(Default)]
pub(super) struct Starts {
    items: [Start; CAPACITY],
    len: usize,
}

impl Starts {
    #[inline]
    pub(super) fn push(&mut self, start: Start) {
        // The potentials ascend, so counting finds the place without an unpredictable loop.
        let cheaper =
            |index: usize| (index < self.len) & (self.items[index].potential < start.potential);
        let mut kept: usize = (0..CAPACITY).map(|index| usize::from(cheaper(index))).sum();
        if kept == CAPACITY {
            // The oldest serves the longest runs. The next may be too far back for any short token.
            let stale = start.node - self.items[1].node > 32;
            let dropped = if stale { 1 } else { 2 };
            self.items.copy_within(dropped + 1.., dropped);
            kept -= 1;
        }
        self.items[kept] = start;
        self.len = kept + 1;
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    #[inline]
    pub(super) fn as_slice(&self) -> &[Start] {
        &self.items[..self.len]
    }
}
