use super::table::{MAX_MATCHES, MAX_POSITIONS};
use super::{LONG, Match, MatchTable, SHORTEST};
use crate::advise_huge_pages;
use crate::{SuffixArray, common_prefix, prefetch};

/// Depths up to this one each get their own nodes.
const EXACT_DEPTH: usize = 32;
/// Positions searched at each end of a long match, where the parse may want to change source.
const SEARCHED_HEAD: usize = 4;
const SEARCHED_TAIL: usize = 24;

const POSITION_BITS: u32 = 28;
const ROOT: u32 = 0;

/// From the top: the depth less one (8 bits), the parent (28), and one more than the last position
/// seen under the node, or 0 (28).
#[derive(Clone, Copy)]
struct Node(u64);

impl Node {
    const FIELD: u64 = (1 << POSITION_BITS) - 1;

    fn new(depth: usize, parent: u32) -> Self {
        Self((depth as u64 - 1) << (2 * POSITION_BITS) | u64::from(parent) << POSITION_BITS)
    }

    fn depth(self) -> usize {
        (self.0 >> (2 * POSITION_BITS)) as usize + 1
    }

    fn parent(self) -> u32 {
        (self.0 >> POSITION_BITS & Self::FIELD) as u32
    }

    fn after_last_seen(self) -> usize {
        (self.0 & Self::FIELD) as usize
    }

    fn seen_at(self, position: usize) -> Self {
        Self(self.0 & !Self::FIELD | (position as u64 + 1))
    }
}

/// A text is longer than [`MatchFinder::MAX_LENGTH`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the text has {len} bytes, but the match finder takes at most {}", MatchFinder::MAX_LENGTH)]
#[non_exhaustive]
pub struct TextTooLong {
    /// The text's length.
    pub len: usize,
}

/// Finds the matches of a text from left to right, a [`MatchTable`] at a time.
///
/// Takes O(n) time, at most 16 bytes per text byte while it is built and 12 afterwards.
pub struct MatchFinder<'text> {
    text: &'text [u8],
    /// For each position, the deepest node above its suffix.
    leaves: Vec<u32>,
    nodes: Vec<Node>,
    position: usize,
    max_width: u32,
}

impl<'text> MatchFinder<'text> {
    /// The longest text that can be searched: 256 MiB.
    pub const MAX_LENGTH: usize = 1 << POSITION_BITS;

    /// Indexes `text`.
    ///
    /// # Errors
    ///
    /// If `text` is longer than [`MAX_LENGTH`](Self::MAX_LENGTH).
    pub fn new(text: &'text [u8]) -> Result<Self, TextTooLong> {
        let too_long = TextTooLong { len: text.len() };
        if text.len() > Self::MAX_LENGTH {
            return Err(too_long);
        }
        let suffixes = SuffixArray::new(text).map_err(|_| too_long)?;
        let (leaves, nodes) = build(text, suffixes.positions());
        Ok(Self { text, leaves, nodes, position: 0, max_width: POSITION_BITS })
    }

    /// Leaves out the sources that are 2^`bits` or more bytes away, for a format with a window.
    #[must_use]
    pub fn with_max_width(self, bits: u32) -> Self {
        Self { max_width: bits.min(POSITION_BITS), ..self }
    }

    /// Returns to the start of the text, which is much quicker than indexing it again.
    pub fn rewind(&mut self) {
        if std::mem::take(&mut self.position) > 0 {
            self.nodes.iter_mut().for_each(|node| node.0 &= !Node::FIELD);
        }
    }

    /// Refills `table` with the next positions, about as many as a greedy parse covers in `phrases`
    /// phrases. Returns `false` at the end of the text.
    pub fn next_table(&mut self, phrases: usize, table: &mut MatchTable) -> bool {
        let start = self.position;
        table.restart(start);
        let limit = self.text.len().min(start + MAX_POSITIONS);
        let mut found = [Match::default(); 32];
        let (mut phrases_left, mut phrase_end, mut long_streak) = (phrases, start, 0);
        while self.position < limit && table.match_count() < MAX_MATCHES {
            let position = self.position;
            if position >= phrase_end && phrases_left == 0 {
                break;
            }
            let count = self.search(position, &mut found);
            table.push(&found[..count]);
            self.position += 1;

            let end = if count == 0 { position } else { found[0].end as usize };
            if position >= phrase_end {
                // Literals are cheap to hold and to code, so several count as one phrase.
                phrase_end = end.max(position + 4);
                phrases_left -= 1;
            }
            long_streak = if end - position >= LONG { long_streak + 1 } else { 0 };
            if long_streak >= SEARCHED_HEAD {
                let resume = (end - SEARCHED_TAIL).min(limit);
                table.push_shared(&found[..1], resume - self.position);
                self.pass_over(resume);
                long_streak = 0;
            }
        }
        self.position > start
    }

    /// Walks from `position`'s leaf to the root, and returns how many matches it wrote.
    #[inline]
    fn search(&mut self, position: usize, found: &mut [Match; 32]) -> usize {
        self.prefetch_walks(position);
        let (mut count, mut last_width) = (0, self.max_width + 1);
        let mut index = self.leaves[position];
        while index != ROOT {
            let slot = &mut self.nodes[index as usize];
            let node = *slot;
            *slot = node.seen_at(position);
            index = node.parent();

            let seen = node.after_last_seen();
            let distance = (position + 1 - seen) as u32;
            found[count % 32] = Match { end: (position + node.depth()) as u32, distance };
            // A shorter match is of use only if its distance is cheaper to write.
            let width = if seen == 0 { u32::BITS } else { u32::BITS - distance.leading_zeros() };
            count += usize::from(width < last_width);
            last_width = last_width.min(width);
        }
        for coarse in &mut found[..count] {
            let end = coarse.end as usize;
            if end - position < EXACT_DEPTH {
                break;
            }
            let source = &self.text[end - coarse.distance as usize..];
            coarse.end += common_prefix(&self.text[end..], source) as u32;
        }
        count
    }

    /// Fetches the lowest nodes of coming walks, one level further each time that a walk nears.
    #[inline]
    fn prefetch_walks(&self, position: usize) {
        if let Some(ahead) = self.leaves.get(position..position + 33) {
            let parent = |index: u32| self.nodes[index as usize].parent();
            prefetch(&self.nodes, ahead[32] as usize);
            prefetch(&self.nodes, parent(ahead[22]) as usize);
            prefetch(&self.nodes, parent(parent(ahead[13])) as usize);
            prefetch(&self.nodes, parent(parent(parent(ahead[5]))) as usize);
        }
    }

    /// Advances to `end` without searching. The positions still mark their deepest node, so that the
    /// next copy of this text finds this one, which is the likeliest to match furthest.
    fn pass_over(&mut self, end: usize) {
        for position in self.position..end {
            if let Some(&ahead) = self.leaves.get(position + 32) {
                prefetch(&self.nodes, ahead as usize);
            }
            let node = &mut self.nodes[self.leaves[position] as usize];
            *node = node.seen_at(position);
        }
        self.position = end;
    }
}

/// Builds the inner nodes in one scan of the suffixes, with a stack of those still open.
fn build(text: &[u8], suffixes: &[u32]) -> (Vec<u32>, Vec<Node>) {
    const BATCH: usize = 1024;
    let mut leaves = vec![ROOT; text.len()];
    let mut nodes = Vec::with_capacity(text.len() + 1);
    advise_huge_pages(&leaves);
    advise_huge_pages(nodes.spare_capacity_mut());
    nodes.push(Node::new(1, ROOT));
    let mut open = Vec::with_capacity(LONG);
    let (mut top, mut top_depth) = (ROOT, 0);
    let mut depths = [0u16; BATCH];
    for first in (0..suffixes.len()).step_by(BATCH) {
        let ranks = first..suffixes.len().min(first + BATCH);
        // The depths come first, so that the stack's unpredictable branches do not hold up their loads.
        for (rank, depth) in ranks.clone().zip(&mut depths) {
            if let Some(&ahead) = suffixes.get(rank + 24) {
                prefetch(text, ahead as usize);
                prefetch(text, ahead as usize + 24);
            }
            *depth = suffixes.get(rank + 1).map_or(0, |&next| {
                let suffix = &text[suffixes[rank] as usize..];
                node_depth(common_prefix(&suffix[..suffix.len().min(LONG)], &text[next as usize..]))
            });
        }
        for (rank, &depth) in ranks.zip(&depths) {
            if let Some(&ahead) = suffixes.get(rank + 16) {
                prefetch(&leaves, ahead as usize);
            }
            let depth = usize::from(depth);
            if depth > top_depth {
                open.push((top, top_depth));
                nodes.push(Node::new(depth, top));
                (top, top_depth) = (nodes.len() as u32 - 1, depth);
            }
            leaves[suffixes[rank] as usize] = top;
            while depth < top_depth {
                let (below, below_depth) = open[open.len() - 1];
                if below_depth < depth {
                    // The next suffix branches off the edge above the node that closes.
                    let branch = nodes.len() as u32;
                    nodes.push(Node::new(depth, below));
                    nodes[top as usize] = Node::new(top_depth, branch);
                    (top, top_depth) = (branch, depth);
                } else {
                    open.pop();
                    (top, top_depth) = (below, below_depth);
                }
            }
        }
    }
    (leaves, nodes)
}

/// Rounds a common prefix down to a depth that has nodes: past `EXACT_DEPTH`, four to an octave.
#[inline]
fn node_depth(common: usize) -> u16 {
    let dropped = (common | 1).ilog2().saturating_sub(2);
    let rounded = if common <= EXACT_DEPTH { common } else { common >> dropped << dropped };
    if common < SHORTEST { 0 } else { rounded as u16 }
}
