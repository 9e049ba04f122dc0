//! The chain length of every byte parsed so far: the paper's array C, from which its D follows.

use std::iter::successors;
use std::ops::Range;

use lzkit_index::min_tree::{FANOUT, children, cover};
use lzkit_index::{advise_huge_pages, prefetch};

/// The narrow lengths that one `u128` holds.
const WINDOW: usize = 16;

/// Chain lengths under a tree of maxima, so that a query takes O(log n) time.
pub(crate) struct Chains {
    lengths: Lengths,
    max_chain: u32,
    /// The levels from 1 up.
    maxima: Vec<Vec<u32>>,
}

/// Sources are probed at random, so the narrow form saves cache misses as well as memory.
enum Lengths {
    Narrow(Vec<u8>),
    Wide(Vec<u32>),
}

/// Evaluates an expression on whichever form the lengths have.
macro_rules! on_lengths {
    ($lengths:expr, |$name:ident| $body:expr) => {
        match $lengths {
            Lengths::Narrow($name) => $body,
            Lengths::Wide($name) => $body,
        }
    };
}

impl Chains {
    /// Room for `text_len` lengths of at most `max_chain`.
    pub(crate) fn new(text_len: usize, max_chain: u32) -> Self {
        let mut lengths = match u8::try_from(max_chain) {
            Ok(_) => Lengths::Narrow(Vec::with_capacity(text_len)),
            Err(_) => Lengths::Wide(Vec::with_capacity(text_len)),
        };
        on_lengths!(&mut lengths, |lengths| advise_huge_pages(lengths.spare_capacity_mut()));
        let levels = 1..=text_len.max(1).ilog(FANOUT);
        let maxima = levels.map(|level| Vec::with_capacity(text_len / FANOUT.pow(level))).collect();
        Self { lengths, max_chain, maxima }
    }

    /// The bound of the parse.
    #[inline]
    pub(crate) fn max_chain(&self) -> u32 {
        self.max_chain
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        on_lengths!(&self.lengths, |lengths| lengths.len())
    }

    #[inline]
    pub(crate) fn get(&self, position: usize) -> u32 {
        on_lengths!(&self.lengths, |lengths| widen(lengths[position]))
    }

    #[inline]
    pub(crate) fn prefetch(&self, position: usize) {
        on_lengths!(&self.lengths, |lengths| prefetch(lengths, position));
    }

    /// Appends a copy of `length` bytes from `source`, and an explicit byte.
    #[inline]
    pub(crate) fn push(&mut self, source: usize, length: usize) {
        on_lengths!(&mut self.lengths, |lengths| {
            if length > 0 {
                let start = lengths.len();
                lengths.extend_from_within(source..start.min(source + length));
                lengths[start..].iter_mut().for_each(|chain| *chain += 1);
                // A copy that overlaps its source repeats its first period, with no further link.
                while lengths.len() < start + length {
                    let done = lengths.len() - start;
                    lengths.extend_from_within(start..start + done.min(length - done));
                }
            }
            lengths.push(0);
        });
        let mut below = self.len();
        for level in 0..self.maxima.len() {
            below /= FANOUT;
            if self.maxima[level].len() == below {
                break;
            }
            for node in self.maxima[level].len()..below {
                let max = self.max_of(level, children(node));
                self.maxima[level].push(max);
            }
        }
    }

    #[inline]
    pub(crate) fn truncate(&mut self, mut len: usize) {
        on_lengths!(&mut self.lengths, |lengths| lengths.truncate(len));
        for level in &mut self.maxima {
            len /= FANOUT;
            level.truncate(len);
        }
    }

    /// How many bytes, up to `max_length`, a copy from `source` can take with no chain above `limit`.
    #[inline]
    pub(crate) fn valid_length(&self, source: usize, limit: u32, max_length: usize) -> usize {
        if let (Some(window), ..=128) = (self.window(source), limit) {
            // With its top bit set first, a byte keeps it exactly if it is at least the limit.
            let spread = |byte: u64| u128::from(byte * 0x0101_0101_0101_0101) * ((1 << 64) + 1);
            let stops = (((window | spread(128)) - spread(limit.into())) | window) & spread(128);
            let valid = stops.trailing_zeros() as usize / 8;
            if valid.min(max_length.saturating_sub(1)) < WINDOW {
                return valid.min(max_length);
            }
        }
        self.valid_length_by_tree(source, limit, max_length)
    }

    /// The longest chain among the bytes that a copy of `length` from `source` reads.
    #[inline]
    pub(crate) fn max(&self, source: usize, length: usize) -> u32 {
        if let (Some(window), 1..=WINDOW) = (self.window(source), length) {
            let inside = window << (8 * (WINDOW - length));
            return largest(&inside.to_le_bytes());
        }
        let siblings = cover(source..self.len().min(source + length));
        siblings.fold(0, |max, (level, nodes)| max.max(self.max_of(level, nodes)))
    }

    /// The sum of the chains in `range`, in time linear in its length.
    #[inline]
    pub(crate) fn sum(&self, range: Range<usize>) -> u64 {
        on_lengths!(&self.lengths, |lengths| lengths[range].iter().copied().map(u64::from).sum())
    }

    /// The bytes of each copy, from left to right. They are the runs of chains above 0, since an
    /// explicit byte follows every copy.
    pub(crate) fn copies(&self) -> impl Iterator<Item = Range<usize>> {
        let find = |from: usize, is_copied: bool| {
            let offset = on_lengths!(&self.lengths, |lengths| {
                lengths[from..].iter().position(|&chain| (chain > 0) == is_copied)
            });
            offset.map(|offset| from + offset)
        };
        let next_copy = move |from| {
            let start = find(from, true)?;
            Some(start..find(start, false)?)
        };
        successors(next_copy(0), move |copy| next_copy(copy.end))
    }

    /// Most queries end within these, and so take no branch that depends on the chains.
    #[inline]
    fn window(&self, start: usize) -> Option<u128> {
        match &self.lengths {
            Lengths::Narrow(lengths) => {
                Some(u128::from_le_bytes(*lengths.get(start..)?.first_chunk()?))
            }
            Lengths::Wide(_) => None,
        }
    }

    fn valid_length_by_tree(&self, source: usize, limit: u32, max_length: usize) -> usize {
        for (level, nodes) in cover(source..self.len().min(source + max_length)) {
            if let Some(mut node) = self.first_at_limit(level, nodes, limit) {
                for level in (0..level).rev() {
                    let child = self.first_at_limit(level, children(node), limit);
                    node = child.expect("a child holds its parent's maximum");
                }
                return node - source;
            }
        }
        max_length
    }

    #[inline]
    fn first_at_limit(&self, level: usize, nodes: Range<usize>, limit: u32) -> Option<usize> {
        let start = nodes.start;
        let found = match level {
            0 => on_lengths!(&self.lengths, |lengths| first_at_least(&lengths[nodes], limit)),
            _ => first_at_least(&self.maxima[level - 1][nodes], limit),
        };
        found.map(|offset| start + offset)
    }

    #[inline]
    fn max_of(&self, level: usize, nodes: Range<usize>) -> u32 {
        match level {
            0 => on_lengths!(&self.lengths, |lengths| largest(&lengths[nodes])),
            _ => largest(&self.maxima[level - 1][nodes]),
        }
    }
}

#[inline]
fn widen(chain: impl Into<u32>) -> u32 {
    chain.into()
}

#[inline]
fn first_at_least<Chain: Copy + Into<u32>>(chains: &[Chain], limit: u32) -> Option<usize> {
    chains.iter().position(|&chain| chain.into() >= limit)
}

#[inline]
fn largest<Chain: Copy + Ord + Default + Into<u32>>(chains: &[Chain]) -> u32 {
    chains.iter().copied().fold(Chain::default(), Chain::max).into()
}
