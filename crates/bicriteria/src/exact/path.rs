//! Paths, and the swap of section 4.2.

use std::fmt;
use std::sync::Arc;

use lzkit_phrase::{Parse, Phrase};

use super::graph::{Edge, Graph};
use crate::wcsp::Cost;

/// The low bits of an edge's first byte count the bytes of its distance. The others hold its length
/// if that fits, and otherwise 0.
const WIDTH_BITS: u32 = 3;
const MAX_SHORT_LENGTH: u32 = u8::MAX as u32 >> WIDTH_BITS;

/// A parse in compact form, with its cost. Each phrase is one copy or one explicit byte.
///
/// A copy takes 2 to 9 bytes, and a run of explicit bytes 1 or 5. Clones share them.
#[derive(Clone, PartialEq, Eq)]
pub struct Path<'a> {
    text: &'a [u8],
    /// For each edge: a first byte, the distance, and a length of four bytes if it is not short.
    /// The edges tile the text, and none is empty. A search holds five paths, so their size counts.
    edges: Arc<Vec<u8>>,
    cost: Cost,
}

impl<'a> Path<'a> {
    /// What the parse costs under the solver's models.
    pub fn cost(&self) -> Cost {
        self.cost
    }

    /// The phrases in order, with no memory taken for them.
    pub fn phrases(&self) -> impl Iterator<Item = Phrase> {
        self.positioned().flat_map(|(start, Edge { distance, length })| {
            let copy =
                (distance > 0).then(|| Phrase::copy((start - distance).into(), length.into()));
            let literals = if distance > 0 { 0 } else { length as usize };
            let literals = self.text[start as usize..][..literals].iter().copied();
            copy.into_iter().chain(literals.map(Phrase::literal))
        })
    }

    /// The phrases, in 24 bytes each.
    pub fn to_parse(&self) -> Parse {
        let mut phrases = Vec::with_capacity(self.phrases().count());
        phrases.extend(self.phrases());
        Parse::from_phrases(phrases).expect("every source lies before its copy")
    }

    pub(super) fn from_edges(graph: &Graph<'a>, edges: impl Iterator<Item = Edge>) -> Self {
        let mut builder = PathBuilder::default();
        edges.for_each(|edge| builder.push(edge));
        builder.finish(graph)
    }

    /// The edges that follow `prefix` and then `suffix`, changing at the last node up to `limit`
    /// that either visits. That cuts at most one edge, as Lemma 10 needs.
    pub(super) fn swap(prefix: &Self, suffix: &Self, limit: u32) -> impl Iterator<Item = Edge> {
        let node = prefix.last_node_up_to(limit).max(suffix.last_node_up_to(limit));
        let head = prefix.positioned().take_while(move |&(start, _)| start < node);
        let head =
            head.map(move |(start, edge)| Edge { length: edge.length.min(node - start), ..edge });
        let tail =
            suffix.positioned().skip_while(move |&(start, edge)| start + edge.length <= node);
        head.chain(tail.map(move |(start, edge)| Edge {
            length: start + edge.length - start.max(node),
            ..edge
        }))
    }

    fn last_node_up_to(&self, limit: u32) -> u32 {
        let across = self.positioned().find(|&(start, edge)| start + edge.length > limit);
        across.filter(|(_, edge)| edge.is_copy()).map_or(limit, |(start, _)| start)
    }

    /// Each edge, with the node that it leaves.
    fn positioned(&self) -> impl Iterator<Item = (u32, Edge)> {
        let (mut bytes, mut end) = (&self.edges[..], 0);
        let mut number = move |width: usize| {
            let digits = bytes.split_off(..width)?;
            Some(digits.iter().rfold(0, |number, &digit| number << 8 | u32::from(digit)))
        };
        std::iter::from_fn(move || {
            let first = number(1)?;
            let distance = number(first as usize % (1 << WIDTH_BITS))?;
            let length = match first >> WIDTH_BITS {
                0 => number(4)?,
                short => short,
            };
            end += length;
            Some((end - length, Edge { distance, length }))
        })
    }
}

impl fmt::Debug for Path<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Path").field("cost", &self.cost).finish_non_exhaustive()
    }
}

/// Takes a path's edges from the first to the last.
#[derive(Default)]
pub(super) struct PathBuilder {
    edges: Vec<u8>,
    /// The literals since the last copy, which are not in `edges` yet.
    literals: u32,
}

impl PathBuilder {
    pub(super) fn push(&mut self, edge: Edge) {
        if edge.is_copy() {
            self.end_literals();
            self.write(edge);
        } else {
            self.literals += edge.length;
        }
    }

    pub(super) fn finish<'a>(mut self, graph: &Graph<'a>) -> Path<'a> {
        self.end_literals();
        self.edges.shrink_to_fit();
        let path = Path { text: graph.text, edges: Arc::new(self.edges), cost: Cost::default() };
        let cost = path.positioned().map(|(_, edge)| graph.cost(edge)).sum();
        Path { cost, ..path }
    }

    fn end_literals(&mut self) {
        if let length @ 1.. = std::mem::take(&mut self.literals) {
            self.write(Edge { distance: 0, length });
        }
    }

    fn write(&mut self, Edge { distance, length }: Edge) {
        let width = (u32::BITS - distance.leading_zeros()).div_ceil(8);
        let short_length = if length <= MAX_SHORT_LENGTH { length } else { 0 };
        self.edges.push((short_length << WIDTH_BITS | width) as u8);
        self.edges.extend(&distance.to_le_bytes()[..width as usize]);
        if short_length == 0 {
            self.edges.extend(length.to_le_bytes());
        }
    }
}
