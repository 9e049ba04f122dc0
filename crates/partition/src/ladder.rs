//! The geometric series of sizes that picks the ε-maximal edges.
//!
//! If a cut adds at most F, a long piece can be spelt as several of size about F/ε and still be
//! within 1 + ε (Ottaviano and Venturini, SIGIR 2014). The bound then needs no higher rungs. A few
//! stay, because they find the long pieces that real texts have.

use crate::path::Horizon;
use crate::{Bits, Windows};

/// With sizes from 1 bit to 2⁴⁰, ε = 0.001 needs about 30,000.
const MAX_RUNGS: usize = 1 << 16;
/// One part in this many of ε is spent on letting windows rest.
const REST_SHARE: u64 = 6;
/// Once the bound is safe, rungs lie this many times as far apart.
const COARSENING: u128 = 6;

/// One window's rule. It stands for every edge whose size is above the last rung's limit and within
/// its own. On the fine rungs, `limit + slack` is at most 1 + ε times any such size.
#[derive(Clone, Copy)]
pub(crate) struct Rung {
    /// The window is as long as this size allows.
    pub(crate) limit: Bits,
    /// The window may rest until the search's distance has grown by this much.
    pub(crate) slack: Bits,
}

/// Rungs by ascending limit. The last has no limit, so that some edge always leads on.
pub(crate) struct Ladder(pub(crate) Vec<Rung>);

impl Ladder {
    /// The rungs for the sizes that `windows` has. `None` if there would be too many, or more than
    /// the `span` edges that leave a vertex of the whole graph.
    pub(crate) fn new(
        windows: &mut impl Windows,
        epsilon: f64,
        max_piece: usize,
        span: usize,
    ) -> Option<Self> {
        let (mut least, most) = size_range(windows, max_piece);
        // Scaling by a power of two is exact, and the cast rounds down.
        let scaled_epsilon = u128::from((epsilon * (1u64 << 32) as f64) as u64);
        let times_epsilon = |size: u64| (u128::from(size) * scaled_epsilon) >> 32;
        // What a cut adds, after the rest of its piece has been approximated in turn.
        let cut_loss =
            windows.cut_cost().map(|cut| u128::from(cut.raw()) + times_epsilon(cut.raw()) + 1);
        let mut spacing = 1;
        let mut rungs = Vec::new();
        while rungs.len() < span.min(MAX_RUNGS) {
            let excess = u64::try_from(spacing * times_epsilon(least)).unwrap_or(u64::MAX);
            let slack = Bits::from_raw(excess / REST_SHARE);
            let limit = least.saturating_add(excess - slack.raw());
            if limit >= most {
                rungs.push(Rung { limit: Bits::MAX, slack });
                return Some(Self(rungs));
            }
            rungs.push(Rung { limit: Bits::from_raw(limit), slack });
            if cut_loss.is_some_and(|loss| loss + u128::from(slack.raw()) <= times_epsilon(limit)) {
                spacing = COARSENING;
            }
            least = limit + 1;
        }
        None
    }
}

/// The raw sizes of the cheapest unit, and of the dearest piece that cannot be made longer.
fn size_range(windows: &mut impl Windows, max_piece: usize) -> (u64, u64) {
    let (mut least, mut most) = (Bits::MAX, Bits::ZERO);
    let mut horizon = Horizon::new(max_piece);
    windows.open(2);
    for start in 0..windows.units() {
        windows.append(0);
        least = least.min(windows.size(0));
        let added = windows.end(1)..horizon.last_end(windows, start);
        if !added.is_empty() {
            added.for_each(|_| windows.append(1));
            most = most.max(windows.size(1));
        }
        windows.remove();
    }
    (least.raw(), most.raw())
}
