//! How each node of a pass was reached, in little memory.
//!
//! An array of last edges would take 8 bytes for each position. But the paths to the few nodes that
//! are still candidates have a recent common ancestor, and all before that is final. So it moves
//! into the compact path, and links that no candidate uses are dropped.

use std::mem::replace;

use super::graph::{Edge, Graph};
use super::path::{Path, PathBuilder};

/// The links are not pruned before there are this many. They then still fit in a second-level
/// cache. Tests prune them all the time.
const MIN_LINKS: usize = if cfg!(debug_assertions) { 8 } else { 1 << 13 };

/// The last edge to a node, and the index of the link to where that edge starts.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) parent: u32,
    pub(super) edge: Edge,
}

/// The edges from the node of `links[0]` to that of `links[last]`.
pub(super) fn edges_to(links: &[Link], last: u32) -> impl Iterator<Item = Edge> + use<> {
    let indexes = std::iter::successors(Some(last), |&index| Some(links[index as usize].parent));
    let backwards = indexes.take_while(|&index| index > 0).map(|index| links[index as usize].edge);
    Vec::from_iter(backwards).into_iter().rev()
}

#[derive(Default)]
pub(super) struct Trace {
    /// The path up to the node of the first link.
    settled: PathBuilder,
    /// A tree whose root is the first link. Parents come before their children.
    links: Vec<Link>,
    /// How many links the last pruning left.
    survivors: usize,
}

impl Trace {
    /// Adds a link, and returns its index. The first one stands for the start of the text.
    #[inline]
    pub(super) fn push(&mut self, link: Link) -> u32 {
        self.links.push(link);
        self.links.len() as u32 - 1
    }

    /// Whether enough links have come for [`prune`](Self::prune) to take O(1) time for each.
    #[inline]
    pub(super) fn is_due(&self) -> bool {
        self.links.len() >= MIN_LINKS.max(2 * self.survivors)
    }

    /// Keeps only the paths to the links `in_use`, of which there is at least one, and gives those
    /// their new indexes.
    pub(super) fn prune(&mut self, in_use: Vec<&mut u32>) {
        let mut is_needed = vec![false; self.links.len()];
        let mut paths = 0;
        for &&mut index in &in_use {
            paths += usize::from(!replace(&mut is_needed[index as usize], true));
        }
        let mut common_ancestor = self.links.len() - 1;
        while paths > 1 || !is_needed[common_ancestor] {
            if is_needed[common_ancestor] {
                let parent = self.links[common_ancestor].parent as usize;
                paths -= usize::from(replace(&mut is_needed[parent], true));
            }
            common_ancestor -= 1;
        }
        edges_to(&self.links, common_ancestor as u32).for_each(|edge| self.settled.push(edge));

        let mut new_indexes = vec![0; self.links.len()];
        self.survivors = 0;
        for index in (common_ancestor..self.links.len()).filter(|&index| is_needed[index]) {
            let Link { parent, edge } = self.links[index];
            self.links[self.survivors] = Link { parent: new_indexes[parent as usize], edge };
            new_indexes[index] = self.survivors as u32;
            self.survivors += 1;
        }
        self.links.truncate(self.survivors);
        in_use.into_iter().for_each(|index| *index = new_indexes[*index as usize]);
    }

    /// The path to the node of the latest link.
    pub(super) fn into_path<'a>(mut self, graph: &Graph<'a>) -> Path<'a> {
        edges_to(&self.links, self.links.len() as u32 - 1).for_each(|edge| self.settled.push(edge));
        self.settled.finish(graph)
    }
}
