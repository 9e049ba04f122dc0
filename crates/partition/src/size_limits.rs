//! The size limit of each sliding window.
//!
//! Trying every piece that starts at a cut takes quadratic time. But if no piece gets cheaper by
//! growing, then of those whose sizes are within 1 + ε of each other only the longest matters: the
//! paper's ε-maximal edge. So one window for each power of 1 + ε is enough.
//!
//! If a cut adds at most F, a long piece can be replaced by several of size about F/ε and still be
//! within 1 + ε (Ottaviano and Venturini, SIGIR 2014). The bound then needs no higher limits. A few
//! stay, because they find the long pieces that real texts have.

use crate::path::PieceBound;
use crate::{Bits, Windows};

/// With sizes from 1 bit to 2⁴⁰, ε = 0.001 needs about 30,000.
const MAX_WINDOWS: usize = 1 << 16;
/// One part in this many of ε becomes [`SizeLimit::slack`]. A larger part lets long windows skip more
/// cuts, but leaves less for the spacing of the limits, and so needs more windows.
const SLACK_SHARE: u64 = 6;
/// Above F/ε, limits lie this many times as far apart. It trades time for finding long pieces, and
/// the bound holds for any value.
const COARSE_SPACING: u128 = 6;

/// One window's rule. The window stands for every piece whose size is above the previous limit and
/// within its own. Up to F/ε, `limit + slack` is at most 1 + ε times any such size.
#[derive(Clone, Copy)]
pub(crate) struct SizeLimit {
    /// The window is as long as this size allows.
    pub(crate) limit: Bits,
    /// The window may skip cuts until the cost of reaching them has grown by this much.
    pub(crate) slack: Bits,
}

/// By ascending limit. The last is infinite, so that some piece always leads on.
pub(crate) struct SizeLimits(pub(crate) Vec<SizeLimit>);

impl SizeLimits {
    /// The limits for the sizes that `windows` has. `None` if there would be too many, or more than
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
        let mut limits = Vec::new();
        while limits.len() < span.min(MAX_WINDOWS) {
            let excess = u64::try_from(spacing * times_epsilon(least)).unwrap_or(u64::MAX);
            let slack = Bits::from_raw(excess / SLACK_SHARE);
            let limit = least.saturating_add(excess - slack.raw());
            if limit >= most {
                limits.push(SizeLimit { limit: Bits::MAX, slack });
                return Some(Self(limits));
            }
            limits.push(SizeLimit { limit: Bits::from_raw(limit), slack });
            if cut_loss.is_some_and(|loss| loss + u128::from(slack.raw()) <= times_epsilon(limit)) {
                spacing = COARSE_SPACING;
            }
            least = limit + 1;
        }
        None
    }
}

/// The raw sizes of the cheapest unit, and of the most expensive piece that cannot be made longer.
fn size_range(windows: &mut impl Windows, max_piece: usize) -> (u64, u64) {
    let (mut least, mut most) = (Bits::MAX, Bits::ZERO);
    let mut bound = PieceBound::new(max_piece);
    windows.open(2);
    for start in 0..windows.units() {
        windows.append(0);
        least = least.min(windows.size(0));
        let added = windows.end(1)..bound.last_end(windows, start);
        if !added.is_empty() {
            added.for_each(|_| windows.append(1));
            most = most.max(windows.size(1));
        }
        windows.remove();
    }
    (least.raw(), most.raw())
}
