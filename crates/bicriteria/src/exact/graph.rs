//! The LZ77 graph, pruned to its maximal edges (section 3.1).

use lzkit_cost::model::CostModel;
use lzkit_index::forward_star::{Match, StarIndex, Sweep};

use super::Error;
use super::steps::CostGrid;
use crate::wcsp::Cost;

/// A copy, or with distance 0 a run of literals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Edge {
    pub(super) distance: u32,
    pub(super) length: u32,
}

impl Edge {
    pub(super) const LITERAL: Self = Self { distance: 0, length: 1 };

    pub(super) fn is_copy(self) -> bool {
        self.distance > 0
    }
}

pub(super) struct Graph<'a> {
    pub(super) text: &'a [u8],
    pub(super) index: StarIndex,
    pub(super) steps: CostGrid,
    pub(super) literal: Cost,
    pub(super) heaviest_edge: Cost,
    /// No copy is farther or longer, and `steps` covers it. Its length is 0 if there are no copies.
    max_copy: Match,
}

impl<'a> Graph<'a> {
    pub(super) fn new(
        text: &'a [u8],
        space: &dyn CostModel,
        time: &dyn CostModel,
    ) -> Result<Self, Error> {
        let index = StarIndex::new(text)?;
        let window = space.max_distance().min(time.max_distance());
        let max_length = space.max_length().min(time.max_length());
        let distance = window.min(text.len().saturating_sub(1) as u32);
        let length = if distance == 0 { 0 } else { index.longest_repeat().min(max_length) };
        let max_copy = Match { distance, length };
        let steps = CostGrid::new(space, time, max_copy)?;
        let literal = Cost { space: space.literal().into(), time: time.literal().into() };
        let mut graph = Self { text, index, steps, literal, heaviest_edge: literal, max_copy };
        graph.find_heaviest_edge();
        Ok(graph)
    }

    /// Raises `heaviest_edge` to the farthest copy of each length, until no shorter one can matter.
    fn find_heaviest_edge(&mut self) {
        for length in self.steps.least_lengths().into_iter().rev() {
            let most = self.heaviest_edge;
            let with = |distance| {
                let cost = self.steps.cost(Match { distance, length });
                Cost { space: most.space.max(cost.space), time: most.time.max(cost.time) }
            };
            if with(self.max_copy.distance) == most {
                break;
            }
            self.heaviest_edge =
                with(self.index.farthest_repeat(length).min(self.max_copy.distance));
        }
    }

    pub(super) fn cost(&self, Edge { distance, length }: Edge) -> Cost {
        if distance > 0 {
            return self.steps.cost(Match { distance, length });
        }
        let count = u64::from(length);
        Cost { space: count * self.literal.space, time: count * self.literal.time }
    }

    /// Gives `visit` the maximal copies of at least `min_length` bytes from `node`, each with its
    /// cell of the [`CostGrid`], by strictly falling length.
    ///
    /// For each length, only the nearest band that has a match counts, and in that band only the
    /// longest copy of each cell.
    #[inline]
    pub(super) fn for_each_copy(
        &self,
        sweep: &mut Sweep<'_>,
        node: u32,
        min_length: u32,
        mut visit: impl FnMut(Edge, usize),
    ) {
        if min_length > self.max_copy.length {
            return;
        }
        let mut star = sweep.star(node as usize, min_length);
        let mut longest_within = |window| {
            let found: Match = star.longest_within(window)?;
            Some(Match { length: found.length.min(self.max_copy.length), ..found })
        };
        let mut next = longest_within(self.max_copy.distance);
        while let Some(copy) = next {
            let (band_start, cells) = self.steps.locate(copy);
            next = longest_within(band_start - 1);
            let served = next.map_or(min_length - 1, |nearer| nearer.length);
            for cell in cells.rev() {
                let length = copy.length.min(self.steps.max_length(cell));
                if length <= served {
                    break;
                }
                visit(Edge { distance: copy.distance, length }, cell);
            }
        }
    }
}
