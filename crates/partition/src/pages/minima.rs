//! A row of keys under a tree of minima, which lists those below a limit.

use std::ops::ControlFlow;

/// A node fills one cache line.
const FAN_OUT: usize = 16;
/// The key that no limit admits.
const ABSENT: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(super) struct Minima {
    /// The first level holds the keys and at least one [`ABSENT`]. The last has one node.
    levels: Vec<Vec<[u32; FAN_OUT]>>,
}

impl Minima {
    /// Puts each key `k` at `places[k]`.
    pub(super) fn new(places: &[u32]) -> Self {
        let mut nodes = vec![[ABSENT; FAN_OUT]; places.len() / FAN_OUT + 1];
        for (key, &place) in (0..).zip(places) {
            nodes.as_flattened_mut()[place as usize] = key;
        }
        let mut levels = Vec::new();
        while nodes.len() > 1 {
            let mut parents = vec![[ABSENT; FAN_OUT]; nodes.len().div_ceil(FAN_OUT)];
            for (entry, node) in parents.as_flattened_mut().iter_mut().zip(&nodes) {
                *entry = least(node);
            }
            levels.push(std::mem::replace(&mut nodes, parents));
        }
        levels.push(nodes);
        Self { levels }
    }

    pub(super) fn remove(&mut self, mut place: usize) {
        let mut key = ABSENT;
        for level in &mut self.levels {
            let node = &mut level[place / FAN_OUT];
            node[place % FAN_OUT] = key;
            (key, place) = (least(node), place / FAN_OUT);
        }
    }

    /// Visits the places whose keys are below `limit`, nearest first: `FORWARD` from `place` on, or
    /// else back from just before it. Each takes O(log n) time, and O(1) where they lie close.
    #[inline]
    pub(super) fn scan<const FORWARD: bool, T>(
        &self,
        mut place: usize,
        limit: u32,
        mut visit: impl FnMut(usize) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        for level in 0..self.levels.len() {
            let own = 1 << (place % FAN_OUT);
            let side = match (FORWARD, level) {
                (false, _) => own - 1,
                (true, 0) => !(own - 1),
                (true, _) => !(2 * own - 1),
            };
            place /= FAN_OUT;
            self.descend::<FORWARD, T>(level, place, side, limit, &mut visit)?;
        }
        ControlFlow::Continue(())
    }

    fn descend<const FORWARD: bool, T>(
        &self,
        level: usize,
        node: usize,
        side: u32,
        limit: u32,
        visit: &mut impl FnMut(usize) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let keys = &self.levels[level][node];
        let mut left =
            side & (0..FAN_OUT).fold(0, |mask, i| mask | u32::from(keys[i] < limit) << i);
        while left != 0 {
            let bit = if FORWARD { left.trailing_zeros() } else { left.ilog2() };
            left ^= 1 << bit;
            let child = node * FAN_OUT + bit as usize;
            match level {
                0 => visit(child)?,
                _ => self.descend::<FORWARD, T>(level - 1, child, u32::MAX, limit, visit)?,
            }
        }
        ControlFlow::Continue(())
    }
}

fn least(node: &[u32; FAN_OUT]) -> u32 {
    node.iter().copied().fold(ABSENT, u32::min)
}
