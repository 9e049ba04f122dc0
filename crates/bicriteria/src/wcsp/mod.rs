//! The weight-constrained shortest path, over any shortest-path oracle.
//!
//! Every path has a [`Cost`] in space and in time. A [`Budget`] limits one of the two, the
//! *resource*, and [`solve`] minimises the other, the *objective*, in the two phases of Farruggia,
//! Ferragina, Frangioni and Venturini, *Bicriteria data compression*, section 4:
//!
//! 1. **Cutting planes.** It holds a path within the budget and one beyond it, and asks the
//!    [`Oracle`] for the shortest path under the [`Weights`] at which those two tie. A shorter path
//!    replaces one of them. Every answer also gives a lower bound on the optimum.
//! 2. **The path swap.** It joins a prefix of the path beyond the budget to a suffix of the other,
//!    where that uses the budget up.
//!
//! All arithmetic is in integers, so every machine takes the same steps.

mod bracket;
mod cost;
mod search;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use cost::{Budget, Cost, Weights};
pub use search::solve;

/// A graph whose shortest paths can be found and spliced.
pub trait Oracle {
    /// A path from the first node to the last.
    type Path;
    /// Why the oracle failed.
    type Error;

    /// The cost of a path. Both parts must be below 2<sup>63</sup>.
    fn cost(&self, path: &Self::Path) -> Cost;

    /// One pass: a path that minimises [`Weights::price`]. One of the weights may be 0.
    ///
    /// The oracle may round the weights, and reports those that it used. Its path may be only
    /// nearly the shortest: the search still ends, but its lower bound is then as inexact.
    ///
    /// # Errors
    /// Any error ends the search.
    fn shortest(&mut self, weights: Weights) -> Result<Shortest<Self::Path>, Self::Error>;

    /// The number of the last node, counting from 0: for a parse, the length of the text.
    fn last_node(&self) -> u64;

    /// The path that follows `prefix` up to `node`, and `suffix` from there on.
    ///
    /// `node` lies strictly between the first and the last. The oracle may move it to a nearby
    /// node at which the paths can be joined.
    ///
    /// # Errors
    /// Any error ends the search.
    fn splice(
        &mut self,
        prefix: &Self::Path,
        suffix: &Self::Path,
        node: u64,
    ) -> Result<Self::Path, Self::Error>;

    /// The exact cost of that [`splice`](Self::splice). The swap asks for about log<sub>2</sub> of
    /// [`last_node`](Self::last_node) of these, so override it if a price is cheaper than a path.
    ///
    /// # Errors
    /// Any error ends the search.
    fn splice_cost(
        &mut self,
        prefix: &Self::Path,
        suffix: &Self::Path,
        node: u64,
    ) -> Result<Cost, Self::Error> {
        let path = self.splice(prefix, suffix, node)?;
        Ok(self.cost(&path))
    }

    /// Those of `nodes`, ascending, at which a splice of `prefix` is much cheaper to make than
    /// elsewhere. The swap tries them first. By default there are none.
    #[doc(hidden)]
    fn cheap_joints(&self, _prefix: &Self::Path, _nodes: Range<u64>) -> Vec<u64> {
        Vec::new()
    }
}

/// A path, and the weights under which it is the shortest.
#[derive(Clone, Debug)]
pub struct Shortest<Path> {
    /// The path.
    pub path: Path,
    /// The weights. With both 0, nothing is claimed for the path.
    pub weights: Weights,
}

/// When to stop, and how far to trust the budget. The default solves the dual to the end, and
/// keeps strictly within the budget.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// How far the result may exceed the budget. Theorem 5 needs twice the heaviest edge.
    pub overshoot: u64,
    /// Stop after this many passes, or as soon after as a path within the budget is known.
    pub max_passes: Option<u32>,
    /// Swap where the budget is used up, even if an inexact oracle makes an earlier joint look better.
    pub use_up: bool,
    /// End the swap at the first joint that leaves no more than this unused, and look for it by
    /// interpolation. That takes a few splices where bisection takes a few dozen.
    #[doc(hidden)]
    pub slack: Option<u64>,
}

/// What [`solve`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution<Path> {
    /// The path.
    pub path: Path,
    /// Its cost.
    pub cost: Cost,
    /// No path within the budget has a smaller objective, if the oracle is exact.
    pub lower_bound: u64,
    /// The number of calls to [`Oracle::shortest`].
    pub passes: u32,
}

/// Why [`solve`] found no path.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error<OracleError> {
    /// Every path exceeds the budget.
    #[error("the budget of {} cannot be met: the best attainable is {best}", budget.limit())]
    Infeasible {
        /// The budget.
        budget: Budget,
        /// The least that any path uses of the budgeted resource.
        best: u64,
    },
    /// The oracle failed.
    #[error(transparent)]
    Oracle(OracleError),
}
