//! What a lack of headroom would cost, for each cell of the text.
//!
//! A phrase has headroom h if its chains end h below the bound, so that h generations of copies can
//! descend from it. The next generation must copy from further back, and breaks wherever its parent
//! does. With h = 0 that costs a phrase for each copy that covers this phrase's end. With more, it
//! costs one for each end of a phrase in generation h that a copy covers, however long this one is.

use crate::copies::Copies;

/// One phrase, in the fixed point of prices.
pub(crate) const ONE: u64 = 1 << 32;

/// More headroom than this is not priced: by then [`INHERITED`] has left under 1% of a cost.
const LEVELS: usize = 6;

/// The bytes of text that share their costs. At 32 the cells take 0.75 bytes per byte.
const CELL: usize = 32;

/// Cells hold prices without this many of their low bits, so that 1,024 phrases fit in a `u32`.
const DROPPED_BITS: u32 = 10;

/// The cells that stand for a long match, so that pricing it takes constant time.
const SAMPLES: usize = 8;

/// A break recurs in the generations below it, so it counts as this many phrases. This and
/// [`INHERITED`] gave the fewest phrases on seven reference files at a bound of 8.
const BREAK_WEIGHT: u64 = 5;

/// The share of a cost that passes up one generation, in sixteenths: distant copies have more ways
/// round a shortage.
const INHERITED: u64 = 6;

/// A price within one part in this many of the phrase's own is not worth another search.
const NEGLIGIBLE: u64 = 64;

/// For each cell: the copies that cover it, then for each h from 1 the cost a byte of generation h.
pub(crate) struct BreakCosts(Vec<[u32; LEVELS]>);

/// The prices of the phrases that start at one position.
pub(crate) struct Prices {
    /// What a phrase with no headroom costs beyond itself.
    no_headroom: u64,
    /// What each byte costs, for each headroom.
    inherited: [u64; LEVELS + 1],
}

impl BreakCosts {
    /// Passes the costs from each copy of `guide` to its source, from the last copy to the first.
    ///
    /// A copy much shorter than `binding_length` counts for little, as it has other sources.
    pub(crate) fn new(guide: &Copies, text_len: usize, binding_length: u64) -> Self {
        let mut cells = vec![[0u32; LEVELS]; text_len / CELL + 1];
        for copy in guide.matches.iter().rev() {
            let length = u64::from(copy.length);
            let square = length.min(1 << 16).pow(2);
            let dependence = (square << 12) / (square + binding_length.pow(2));
            let per_copy = (BREAK_WEIGHT << 24) / length;
            let (mut source, distance) =
                (copy.source as usize, (copy.position - copy.source) as usize);
            let end = source + distance.min(copy.length as usize);
            while source < end {
                let step = (CELL - source % CELL).min(end - source);
                let below = cells[(source + distance + step / 2) / CELL].map(u64::from);
                let passed = |level: usize| match level {
                    0 => ONE >> DROPPED_BITS,
                    1 => (below[0] * per_copy) >> 24,
                    _ => below[level - 1] * INHERITED / 16,
                };
                for (level, cost) in cells[source / CELL].iter_mut().enumerate() {
                    let share = (passed(level) * dependence * step as u64 / CELL as u64) >> 12;
                    *cost = (u64::from(*cost) + share).min(u32::MAX.into()) as u32;
                }
                source += step;
            }
        }
        Self(cells)
    }

    /// The mean prices over `length` bytes from `position`, in constant time.
    #[inline]
    pub(crate) fn prices(&self, position: usize, length: usize) -> Prices {
        let cells = &self.0[position / CELL..=(position + length) / CELL];
        let samples = cells.iter().step_by(cells.len().div_ceil(SAMPLES));
        let weight = (1 << DROPPED_BITS) / samples.len() as u64;
        let mut means = [0; LEVELS];
        for cell in samples {
            (0..LEVELS).for_each(|level| means[level] += u64::from(cell[level]) * weight);
        }
        // Whatever breaks with more headroom breaks with less too.
        let mut inherited = [0; LEVELS + 1];
        for headroom in (1..LEVELS).rev() {
            inherited[headroom] = inherited[headroom + 1] + means[headroom];
        }
        inherited[0] = inherited[1];
        Prices { no_headroom: means[0], inherited }
    }
}

impl Prices {
    /// What each byte of a phrase of `span` bytes costs. Never 0.
    #[inline]
    pub(crate) fn per_byte(&self, headroom: usize, span: usize) -> u64 {
        let phrase = ONE + if headroom == 0 { self.no_headroom } else { 0 };
        phrase / span as u64 + self.inherited[headroom.min(LEVELS)]
    }

    /// What a phrase of `span` bytes costs beyond itself.
    #[inline]
    pub(crate) fn of_breaks(&self, headroom: usize, span: usize) -> f64 {
        let once = if headroom == 0 { self.no_headroom } else { 0 };
        once as f64 + self.inherited[headroom.min(LEVELS)] as f64 * span as f64
    }

    /// Whether more headroom than this would save too little to search for.
    #[inline]
    pub(crate) fn is_free(&self, headroom: usize, span: usize) -> bool {
        let bare = ONE / span as u64;
        self.per_byte(headroom, span) <= bare + bare / NEGLIGIBLE
    }
}
