//! Paths, and the swap of section 4.2.

use std::fmt;

use lzkit_phrase::{Parse, Phrase};

use super::graph::{Edge, Graph};
use crate::wcsp::Cost;

/// A parse in compact form, with its cost. Each phrase is one copy or one explicit byte.
#[derive(Clone, PartialEq, Eq)]
pub struct Path<'a> {
    text: &'a [u8],
    /// They tile the text, and none is empty.
    edges: Vec<Edge>,
    cost: Cost,
}

impl<'a> Path<'a> {
    /// What the parse costs under the solver's models.
    pub fn cost(&self) -> Cost {
        self.cost
    }

    /// The phrases, in 24 bytes each.
    pub fn to_parse(&self) -> Parse {
        let count = |edge: &Edge| if edge.is_copy() { 1 } else { edge.length as usize };
        let mut phrases = Vec::with_capacity(self.edges.iter().map(count).sum());
        for (start, edge) in self.positioned() {
            if edge.is_copy() {
                phrases.push(Phrase::copy((start - edge.distance).into(), edge.length.into()));
            } else {
                let bytes = &self.text[start as usize..][..edge.length as usize];
                phrases.extend(bytes.iter().copied().map(Phrase::literal));
            }
        }
        Parse::from_phrases(phrases).expect("every source lies before its copy")
    }

    /// Takes the edges from the last to the first.
    pub(super) fn from_last_edge(graph: &Graph<'a>, backwards: impl Iterator<Item = Edge>) -> Self {
        let mut edges: Vec<Edge> = Vec::new();
        for edge in backwards {
            match edges.last_mut() {
                Some(run) if !run.is_copy() && !edge.is_copy() => run.length += edge.length,
                _ => edges.push(edge),
            }
        }
        edges.reverse();
        edges.shrink_to_fit();
        Self::new(graph, edges)
    }

    /// Follows `prefix` and then `suffix`, changing at the last node up to `limit` that either
    /// visits. That cuts at most one edge, as Lemma 10 needs.
    pub(super) fn swap(graph: &Graph<'a>, prefix: &Self, suffix: &Self, limit: u32) -> Self {
        let node = prefix.last_node_up_to(limit).max(suffix.last_node_up_to(limit));
        let head = prefix.positioned().take_while(|&(start, _)| start < node);
        let head = head.map(|(start, edge)| Edge { length: edge.length.min(node - start), ..edge });
        let tail = suffix.positioned().skip_while(|&(start, edge)| start + edge.length <= node);
        let tail = tail
            .map(|(start, edge)| Edge { length: start + edge.length - start.max(node), ..edge });
        Self::new(graph, head.chain(tail).collect())
    }

    fn new(graph: &Graph<'a>, edges: Vec<Edge>) -> Self {
        Self { text: graph.text, cost: edges.iter().map(|&edge| graph.cost(edge)).sum(), edges }
    }

    fn last_node_up_to(&self, limit: u32) -> u32 {
        let across = self.positioned().find(|&(start, edge)| start + edge.length > limit);
        across.filter(|(_, edge)| edge.is_copy()).map_or(limit, |(start, _)| start)
    }

    fn positioned(&self) -> impl Iterator<Item = (u32, Edge)> {
        self.edges.iter().scan(0, |end, &edge| {
            *end += edge.length;
            Some((*end - edge.length, edge))
        })
    }
}

impl fmt::Debug for Path<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Path").field("cost", &self.cost).finish_non_exhaustive()
    }
}
