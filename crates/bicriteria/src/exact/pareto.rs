//! The exhaustive search of Appendix A.
//!
//! The paper keeps the farthest node for each pair of costs, and makes a pass for each edge of the
//! longest path. This prunes by the same Lemma 3, but takes the nodes in order, in a single pass.

use std::collections::BTreeMap;

use super::Error;
use super::graph::{Edge, Graph};
use super::path::Path;
use super::trace::{Link, edges_to};
use crate::wcsp::{Budget, Cost};

/// The most partial parses that a search keeps: 12 bytes each, or 32 until they are extended.
const MAX_LABELS: usize = 1 << 24;

/// A partial parse with its costs. In a list, the objective rises and the resource falls strictly.
#[derive(Clone, Copy)]
struct Label {
    objective: u64,
    resource: u64,
    link: Link,
}

/// The optimum within `budget`, if its objective is less than `to_beat`.
pub(super) fn search<'a>(
    graph: &Graph<'a>,
    budget: Budget,
    to_beat: u64,
) -> Result<Option<Path<'a>>, Error> {
    let start = Label { objective: 0, resource: 0, link: Link { parent: 0, edge: Edge::LITERAL } };
    let mut pending = BTreeMap::from([(0, vec![start])]);
    let mut links: Vec<Link> = Vec::new();
    let mut sweep = graph.index.sweep();
    while let Some((node, mut labels)) = pending.pop_first() {
        pending.values().for_each(|later| remove_outdone(&mut labels, later));
        if labels.is_empty() {
            continue;
        }
        if links.len() + labels.len() + pending.values().map(Vec::len).sum::<usize>() > MAX_LABELS {
            return Err(Error::SearchTooLarge { limit: MAX_LABELS });
        }
        let first = links.len() as u32;
        links.extend(labels.iter().map(|label| label.link));
        if node as usize == graph.text.len() {
            return Ok(Some(Path::from_edges(graph, edges_to(&links, first))));
        }
        let mut follow = |edge: Edge, cost: Cost| {
            let extended = labels.iter().zip(first..).map(|(label, parent)| Label {
                objective: label.objective + budget.objective(cost),
                resource: label.resource + budget.resource(cost),
                link: Link { parent, edge },
            });
            let useful = |it: &Label| it.objective < to_beat && it.resource <= budget.limit();
            merge(pending.entry(node + edge.length).or_default(), extended.filter(useful));
        };
        let costs = graph.steps.costs();
        graph.for_each_copy(&mut sweep, node, 1, |edge, cell| follow(edge, costs[cell]));
        follow(Edge::LITERAL, graph.literal);
    }
    Ok(None)
}

/// Drops the labels that one of `others` matches or beats in both costs.
fn remove_outdone(labels: &mut Vec<Label>, others: &[Label]) {
    let (mut others, mut least_resource) = (others.iter().peekable(), u64::MAX);
    labels.retain(|label| {
        while let Some(other) = others.next_if(|other| other.objective <= label.objective) {
            least_resource = other.resource;
        }
        label.resource < least_resource
    });
}

fn merge(labels: &mut Vec<Label>, more: impl Iterator<Item = Label>) {
    labels.extend(more);
    // The stable sort merges two runs in linear time.
    labels.sort_by_key(|label| (label.objective, label.resource));
    labels.dedup_by(|later, kept| later.resource >= kept.resource);
}
