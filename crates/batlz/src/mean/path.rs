//! A cheap parse under given [`Prices`].
//!
//! This is a shortest path from left to right, whose nodes are the ends of candidate phrases. A
//! phrase's chains depend on the phrases before it, so each node is priced after the cheapest path
//! to it, as zstd's optimal parser does for repeat offsets.

use std::collections::VecDeque;

use lzkit_index::common_prefix;

use super::prices::{ChainSums, Prices};
use crate::copies::{Copies, CopiesBuilder, Match};

/// Rival paths that have not met after this many nodes give way to the one being extended. It bounds
/// the phrases that are replayed to change between them.
const MAX_NODES: usize = 256;

/// The end of a phrase.
#[derive(Clone, Copy, Default)]
struct Node {
    position: usize,
    /// Leaves out the [least](Prices::least) that the bytes so far can cost. So the rest of the text
    /// costs no more from a later node, and a node is useless if a later one costs no more.
    cost: f64,
    copy: Match,
    /// The index of the phrase's start among the visited nodes.
    parent: usize,
}

pub(super) fn parse(prices: &Prices, max_chain: u32) -> Copies {
    let (mut parse, mut sums) =
        (CopiesBuilder::new(prices.text.len(), max_chain), ChainSums::new());
    // Ascending in position and in cost.
    let mut open = VecDeque::from([Node::default()]);
    // All paths go through the first of these, and `parse` follows the path to the last.
    let mut visited = Vec::new();
    let (mut replayed, mut phrases) = (Vec::new(), Vec::new());
    let mut run_end = 0;
    while let Some(node) = open.pop_front() {
        visited.push(node);
        let unchanged = follow_last(&mut parse, &visited, &mut replayed);
        if node.position == prices.text.len() {
            break;
        }
        if open.is_empty() || visited.len() > MAX_NODES {
            open.clear();
            visited.drain(..visited.len() - 1);
        }
        sums.update(parse.chains(), unchanged);
        if run_end <= node.position {
            let rest = &prices.text[node.position..];
            run_end = node.position + 1 + common_prefix(rest, &rest[1..]);
        }
        prices.next_phrases(&parse, &sums, run_end, &mut phrases);
        for &(copy, price) in &phrases {
            let position = node.position + copy.length + 1;
            let cost = node.cost + price - prices.least(node.position..position);
            insert(&mut open, Node { position, cost, copy, parent: visited.len() - 1 });
        }
    }
    parse.finish()
}

/// Moves `parse` from the path to the last node but one to that of the last. Returns where they part.
#[inline]
fn follow_last(parse: &mut CopiesBuilder, visited: &[Node], replayed: &mut Vec<Match>) -> usize {
    let (mut new, mut old) = (visited.len() - 1, visited.len().saturating_sub(2));
    while new != old {
        if new > old {
            replayed.push(visited[new].copy);
            new = visited[new].parent;
        } else {
            old = visited[old].parent;
        }
    }
    parse.truncate(visited[new].position);
    replayed.drain(..).rev().for_each(|copy| parse.push(copy));
    visited[new].position
}

/// Adds `node` unless it is useless, and drops the nodes that it makes useless.
#[inline]
fn insert(open: &mut VecDeque<Node>, node: Node) {
    let next = open.partition_point(|other| other.position < node.position);
    if open.get(next).is_none_or(|other| node.cost < other.cost) {
        let start = open.partition_point(|other| other.cost < node.cost);
        open.drain(start..open.partition_point(|other| other.position <= node.position));
        open.insert(start, node);
    }
}
