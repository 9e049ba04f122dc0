//! One pass: the cheapest path at one exchange rate between space and time.
//!
//! By Lemma 3, the way on from a later node is never dearer. So a node matters only if it is
//! strictly cheaper to reach than every later one, and the pass expands no other. The candidates
//! form a short Pareto front, and nothing else holds a price.

use super::graph::{Edge, Graph};
use super::path::Path;
use super::trace::{Link, Trace};
use crate::wcsp::{Cost, Weights};

/// Weights that are wide enough to rank by one cost and break ties by the other.
#[derive(Clone, Copy)]
pub(super) struct WideWeights {
    space: u128,
    time: u128,
}

impl WideWeights {
    pub(super) const SPACE_THEN_TIME: Self = Self { space: 1 << 64, time: 1 };
    pub(super) const TIME_THEN_SPACE: Self = Self { space: 1, time: 1 << 64 };

    /// No path's price overflows, as its costs are below 2⁶³.
    fn price(self, cost: Cost) -> u128 {
        self.space * u128::from(cost.space) + self.time * u128::from(cost.time)
    }
}

impl From<Weights> for WideWeights {
    fn from(weights: Weights) -> Self {
        Self { space: weights.space.into(), time: weights.time.into() }
    }
}

pub(super) fn path<'a>(graph: &Graph<'a>, weights: WideWeights) -> Path<'a> {
    let last_node = graph.text.len() as u32;
    let prices: Vec<u128> = graph.steps.costs().iter().map(|&cost| weights.price(cost)).collect();
    let (literal, cheapest_copy) =
        (weights.price(graph.literal), prices.first().map_or(0, |&it| it));
    let (mut sweep, mut trace) = (graph.index.sweep(), Trace::default());
    let start = Arrival { price: 0, node: 0, link: Link { parent: 0, edge: Edge::LITERAL } };
    let mut front = ParetoFront(vec![start]);
    while let Some(Arrival { price, node, link }) = front.0.pop() {
        let parent = trace.push(link);
        if node == last_node {
            break;
        }
        let reached = front.farthest_within(price + cheapest_copy).unwrap_or(node);
        let mut passed = 0;
        let mut offer = |edge: Edge, edge_price: u128| {
            let (price, node) = (price + edge_price, node + edge.length);
            front.offer(Arrival { price, node, link: Link { parent, edge } }, &mut passed);
        };
        graph.for_each_copy(&mut sweep, node, reached - node + 1, |edge, cell| {
            offer(edge, prices[cell]);
        });
        offer(Edge::LITERAL, literal);
        if trace.is_due() {
            trace.prune(front.0.iter_mut().map(|arrival| &mut arrival.link.parent).collect());
        }
    }
    trace.into_path(graph)
}

/// A way to reach a node.
#[derive(Clone, Copy)]
struct Arrival {
    price: u128,
    node: u32,
    link: Link,
}

/// Arrivals whose nodes and prices both fall strictly.
struct ParetoFront(Vec<Arrival>);

impl ParetoFront {
    #[inline]
    fn farthest_within(&self, price: u128) -> Option<u32> {
        self.0.iter().rev().take_while(|it| it.price <= price).last().map(|it| it.node)
    }

    /// Keeps `arrival` unless another is as far and as cheap, and drops those that it dominates.
    ///
    /// The first `passed` arrivals are known to lie beyond it. That count grows, so that offering
    /// a node's edges from the longest down is one merge.
    #[inline]
    fn offer(&mut self, arrival: Arrival, passed: &mut usize) {
        let front = &mut self.0;
        let mut at = *passed;
        while front.get(at).is_some_and(|it| it.node > arrival.node) {
            at += 1;
        }
        *passed = at;
        let dominates = |it: &Arrival| it.node >= arrival.node && it.price <= arrival.price;
        if front.get(at).is_some_and(dominates) || front[..at].last().is_some_and(dominates) {
            return;
        }
        match front[at..].iter().take_while(|it| it.price >= arrival.price).count() {
            0 => front.insert(at, arrival),
            1 => front[at] = arrival,
            dominated => {
                front[at] = arrival;
                front.drain(at + 1..at + dominated);
            }
        }
    }
}
