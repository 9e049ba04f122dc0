//! The passes over the text that a solver makes and keeps.

use std::convert::Infallible;
use std::sync::{Arc, OnceLock};

use super::graph::Graph;
use super::path::Path;
use super::shortest::{self, WideWeights};
use crate::wcsp::{Cost, Oracle, Shortest, Weights};

/// The graph as an oracle, which counts its passes.
pub(super) struct Passes<'a> {
    pub(super) graph: Arc<Graph<'a>>,
    pub(super) count: u32,
    pub(super) on_pass: Box<dyn FnMut(u32) + Send + 'a>,
}

impl<'a> Passes<'a> {
    pub(super) fn new(graph: Arc<Graph<'a>>) -> Self {
        Self { graph, count: 0, on_pass: Box::new(|_| {}) }
    }

    pub(super) fn count_pass(&mut self) {
        self.count += 1;
        (self.on_pass)(self.count);
    }
}

impl<'a> Oracle for Passes<'a> {
    type Path = Path<'a>;
    type Error = Infallible;

    fn cost(&self, path: &Path<'a>) -> Cost {
        path.cost()
    }

    fn shortest(&mut self, weights: Weights) -> Result<Shortest<Path<'a>>, Infallible> {
        self.count_pass();
        Ok(Shortest { path: shortest::path(&self.graph, weights.into()), weights })
    }

    fn last_node(&self) -> u64 {
        self.graph.text.len() as u64
    }

    fn splice(
        &mut self,
        prefix: &Path<'a>,
        suffix: &Path<'a>,
        node: u64,
    ) -> Result<Path<'a>, Infallible> {
        Ok(Path::from_edges(&self.graph, Path::swap(prefix, suffix, node as u32)))
    }

    fn splice_cost(
        &mut self,
        prefix: &Path<'a>,
        suffix: &Path<'a>,
        node: u64,
    ) -> Result<Cost, Infallible> {
        Ok(Path::swap(prefix, suffix, node as u32).map(|edge| self.graph.cost(edge)).sum())
    }
}

/// The smallest or the fastest parse, worked out once for a solver and all its forks.
pub(super) struct Extreme<'a> {
    weights: WideWeights,
    path: Arc<OnceLock<Path<'a>>>,
    /// Whether this solver has counted the pass, whichever solver made it.
    is_counted: bool,
}

impl<'a> Extreme<'a> {
    pub(super) fn new(weights: WideWeights) -> Self {
        Self { weights, path: Arc::default(), is_counted: false }
    }

    pub(super) fn fork(&self) -> Self {
        Self { path: Arc::clone(&self.path), ..Self::new(self.weights) }
    }

    pub(super) fn get(&mut self, passes: &mut Passes<'a>) -> &Path<'a> {
        if !std::mem::replace(&mut self.is_counted, true) {
            passes.count_pass();
        }
        self.path.get_or_init(|| shortest::path(&passes.graph, self.weights))
    }

    /// The path, if this solver has asked for it before.
    pub(super) fn if_counted(&self) -> Option<&Path<'a>> {
        self.path.get().filter(|_| self.is_counted)
    }
}
