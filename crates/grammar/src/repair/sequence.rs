//! The text under rewriting. A symbol stays at the position where its own text starts.

/// Marks a position that is inside a symbol's text. The first and the last such position of a
/// symbol hold, in their other bits, how many there are.
const GAP: u32 = 1 << 31;

/// Takes 4 bytes per byte of text. Every operation but the scans of runs takes constant time.
#[derive(Debug)]
pub(super) struct Sequence(Vec<u32>);

impl Sequence {
    pub(super) fn new(text: &[u8]) -> Self {
        Self(text.iter().map(|&byte| byte.into()).collect())
    }

    #[inline]
    pub(super) fn symbol(&self, position: usize) -> u32 {
        self.0[position]
    }

    /// The position of the symbol after the one at `position`.
    #[inline]
    pub(super) fn next(&self, position: usize) -> Option<usize> {
        Some(self.end(position)).filter(|&next| next < self.0.len())
    }

    /// The position of the symbol before the one at `position`.
    #[inline]
    pub(super) fn previous(&self, position: usize) -> Option<usize> {
        position.checked_sub(1).map(|last| last - gap_len(self.0[last]))
    }

    /// Whether the pair of these symbols starts at `position`, which may lie in a gap by now.
    #[inline]
    pub(super) fn has_pair(&self, position: usize, [left, right]: [u32; 2]) -> bool {
        self.0[position] == left && self.0.get(self.end(position)) == Some(&right)
    }

    /// How many equal symbols there are in a row from `position`, going by `step`.
    pub(super) fn run_len(
        &self,
        position: usize,
        step: impl Fn(&Self, usize) -> Option<usize>,
    ) -> usize {
        let positions = std::iter::successors(Some(position), |&at| step(self, at));
        positions.take_while(|&at| self.0[at] == self.0[position]).count()
    }

    /// Replaces the symbol at `position` and the next one by `symbol`.
    #[inline]
    pub(super) fn merge(&mut self, position: usize, symbol: u32) {
        let second = self.end(position);
        let last = self.end(second) - 1;
        for inside in [position + 1, second, last] {
            self.0[inside] = GAP | (last - position) as u32;
        }
        self.0[position] = symbol;
    }

    pub(super) fn into_symbols(mut self) -> Vec<u32> {
        self.0.retain(|&cell| cell & GAP == 0);
        self.0.shrink_to_fit();
        self.0
    }

    /// Where the text of the symbol at `position` ends.
    #[inline]
    fn end(&self, position: usize) -> usize {
        position + 1 + self.0.get(position + 1).map_or(0, |&cell| gap_len(cell))
    }
}

#[inline]
fn gap_len(cell: u32) -> usize {
    if cell & GAP == 0 { 0 } else { (cell - GAP) as usize }
}
