//! How each node of a pass was reached, in little memory.
//!
//! An array of last edges would take 8 bytes for each position. But the ways to the few nodes that
//! are still candidates soon meet when they are followed back, and all before that meeting is final.
//! So it moves into the compact path, and ways that lead nowhere are dropped.

use std::mem::replace;

use super::graph::{Edge, Graph};
use super::path::{Path, PathBuilder};

/// The links are not thinned before there are this many. They then still fit in a second-level
/// cache. Tests thin them all the time.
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
    /// How many links the last thinning left.
    survivors: usize,
}

impl Trace {
    /// Adds a link, and returns its index. The first one stands for the start of the text.
    #[inline]
    pub(super) fn push(&mut self, link: Link) -> u32 {
        self.links.push(link);
        self.links.len() as u32 - 1
    }

    /// Whether enough links have come for [`thin`](Self::thin) to take O(1) time for each.
    #[inline]
    pub(super) fn is_due(&self) -> bool {
        self.links.len() >= MIN_LINKS.max(2 * self.survivors)
    }

    /// Keeps only the ways to the links `in_use`, of which there is at least one, and gives those
    /// their new indexes.
    pub(super) fn thin(&mut self, in_use: Vec<&mut u32>) {
        let mut is_needed = vec![false; self.links.len()];
        let mut ways = 0;
        for &&mut index in &in_use {
            ways += usize::from(!replace(&mut is_needed[index as usize], true));
        }
        let mut meeting = self.links.len() - 1;
        while ways > 1 || !is_needed[meeting] {
            if is_needed[meeting] {
                let parent = self.links[meeting].parent as usize;
                ways -= usize::from(replace(&mut is_needed[parent], true));
            }
            meeting -= 1;
        }
        edges_to(&self.links, meeting as u32).for_each(|edge| self.settled.push(edge));

        let mut new_indexes = vec![0; self.links.len()];
        self.survivors = 0;
        for index in (meeting..self.links.len()).filter(|&index| is_needed[index]) {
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
