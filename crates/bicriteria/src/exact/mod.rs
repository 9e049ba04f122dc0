//! The solver of *Bicriteria data compression* (Farruggia, Ferragina, Frangioni and Venturini,
//! 2014), exact for any pair of monotone [`CostModel`]s.
//!
//! A parse is a path in a graph with a node for each position and an edge for each phrase. The
//! solver generates the maximal edges from a suffix array as it goes, with no cut-off on depth,
//! distance or length beyond those that the models state.
//!
//! ```
//! use lzkit_bicriteria::exact::Solver;
//! use lzkit_cost::model::{Bits, IntegerCode, LogTime};
//!
//! let text = b"the cat sat on the mat, and then the cat sat on the hat";
//! let bits = Bits::new(IntegerCode::Gamma);
//! let mut solver = Solver::new(text, &bits, &LogTime::new(bits))?;
//! let budget = solver.level(0.5)?;
//! let solution = solver.solve(budget)?;
//! assert!(solution.cost.space <= solution.lower_bound + solver.heaviest_edge().space);
//! assert!(solution.cost.time <= budget.limit() + 2 * solver.heaviest_edge().time);
//! assert_eq!(solution.path.to_parse().replay()?, text);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod graph;
mod pareto;
mod passes;
mod path;
mod shortest;
mod steps;
mod trace;

use std::fmt;
use std::sync::Arc;

use lzkit_cost::model::CostModel;

use crate::wcsp::{self, Budget, Cost, Settings, Shortest, Solution, Weights};
pub use error::Error;
use graph::Graph;
use passes::{Extreme, Passes};
pub use path::Path;
use shortest::WideWeights;

/// The most steps that the costs may take along the distances that a text has, or along its lengths.
///
/// A universal code takes a few dozen. One whose words grow linearly needs a
/// [`Limited`](lzkit_cost::model::Limited) model on all but short texts.
pub const MAX_STEPS: usize = 1024;

/// Finds parses of one text under one space model and one time model.
///
/// It holds 12.3 bytes per symbol, for texts of up to [`MAX_TEXT_LEN`](lzkit_index::MAX_TEXT_LEN)
/// bytes. A pass adds 0.3, and a search holds up to five [`Path`]s, each of about one byte per
/// symbol on a text with few repeats, and far less on others.
/// A pass takes O(n k log n) time if the costs take k steps, and in practice visits a fraction of
/// the positions.
pub struct Solver<'a> {
    passes: Passes<'a>,
    smallest: Extreme<'a>,
    fastest: Extreme<'a>,
}

impl<'a> Solver<'a> {
    /// Indexes `text` in O(n) time, and finds where the models' costs step up.
    ///
    /// # Errors
    /// If the text is too long, or the costs take more than [`MAX_STEPS`] or are seen to fall.
    pub fn new(text: &'a [u8], space: &dyn CostModel, time: &dyn CostModel) -> Result<Self, Error> {
        let passes = Passes::new(Arc::new(Graph::new(text, space, time)?));
        let [smallest, fastest] =
            [WideWeights::SPACE_THEN_TIME, WideWeights::TIME_THEN_SPACE].map(Extreme::new);
        Ok(Self { passes, smallest, fastest })
    }

    /// A solver for another budget, perhaps on another thread. It shares the index, and the smallest
    /// and the fastest parse, which only the first to need them works out.
    ///
    /// It answers, and counts its passes, as a new solver would.
    #[must_use]
    pub fn fork(&self) -> Self {
        let [smallest, fastest] = [&self.smallest, &self.fastest].map(Extreme::fork);
        Self { passes: Passes::new(Arc::clone(&self.passes.graph)), smallest, fastest }
    }

    /// Calls `on_pass` before each pass over the text, with its number from 1.
    pub fn on_pass(&mut self, on_pass: impl FnMut(u32) + Send + 'a) {
        self.passes.on_pass = Box::new(on_pass);
    }

    /// The number of passes over the text so far.
    pub fn passes(&self) -> u32 {
        self.passes.count
    }

    /// The paper's s<sub>max</sub> and t<sub>max</sub>: no phrase of this text costs more.
    pub fn heaviest_edge(&self) -> Cost {
        self.passes.graph.heaviest_edge
    }

    /// The bit-optimal parse: the fastest of those with the least space. One pass, which is kept.
    pub fn smallest(&mut self) -> &Path<'a> {
        self.smallest.get(&mut self.passes)
    }

    /// The time-optimal parse: the smallest of those with the least time. One pass, which is kept.
    pub fn fastest(&mut self) -> &Path<'a> {
        self.fastest.get(&mut self.passes)
    }

    /// The paper's compression level: the time budget that lies this fraction of the way from the
    /// fastest parse to the smallest, rounded down.
    ///
    /// # Errors
    /// [`Error::Level`] unless it is from 0 to 1.
    pub fn level(&mut self, level: f64) -> Result<Budget, Error> {
        if !(0.0..=1.0).contains(&level) {
            return Err(Error::Level(level));
        }
        if level == 1.0 {
            return Ok(Budget::Time(self.smallest().cost().time));
        }
        let least = self.fastest().cost().time;
        let range = if level == 0.0 { 0 } else { self.smallest().cost().time - least };
        Ok(Budget::Time(least + (range as f64 * level) as u64))
    }

    /// Theorem 5, in a number of passes that is logarithmic in the costs.
    ///
    /// For a time budget T, the space is at most the lower bound plus s<sub>max</sub>, and the time
    /// at most T + 2 t<sub>max</sub>. For a space budget, the two change places.
    ///
    /// # Errors
    /// [`Error::Infeasible`] if every parse exceeds the budget.
    pub fn solve(&mut self, budget: Budget) -> Result<Solution<Path<'a>>, Error> {
        self.solve_with(budget, 2 * budget.resource(self.heaviest_edge()))
    }

    /// Like [`solve`](Self::solve), but never exceeds the budget. The lower bound still holds, but
    /// nothing is promised about the gap to it.
    ///
    /// # Errors
    /// [`Error::Infeasible`] if every parse exceeds the budget.
    pub fn solve_strictly(&mut self, budget: Budget) -> Result<Solution<Path<'a>>, Error> {
        self.solve_with(budget, 0)
    }

    /// The FPTAS of Theorem 7, as Appendix A proves it: the objective is at most 1 + ε times the
    /// optimum, and the resource at most 1 + 2ε times the budget.
    ///
    /// Theorem 5 gives that unless the optimum or the budget is below 1/ε edges. Then this finds
    /// the optimum itself, in one more pass that keeps every Pareto-optimal way to each position.
    ///
    /// # Errors
    /// [`Error::Infeasible`], [`Error::Epsilon`], or [`Error::SearchTooLarge`] for a tiny ε.
    pub fn approximate(
        &mut self,
        budget: Budget,
        epsilon: f64,
    ) -> Result<Solution<Path<'a>>, Error> {
        if !(epsilon > 0.0 && epsilon.is_finite()) {
            return Err(Error::Epsilon(epsilon));
        }
        let near = |value: u64, base: u64, margin: f64| {
            value.saturating_sub(base) as f64 <= margin * base as f64
        };
        let is_proven = |found: &Solution<Path<'a>>| {
            near(budget.objective(found.cost), found.lower_bound, epsilon)
                && near(budget.resource(found.cost), budget.limit(), 2.0 * epsilon)
        };
        let passes_before = self.passes();
        let mut solution = self.solve(budget)?;
        if !is_proven(&solution) && !budget.allows(solution.cost) {
            solution = self.solve_strictly(budget)?;
        }
        if !is_proven(&solution) {
            self.passes.count_pass();
            let to_beat = budget.objective(solution.cost);
            if let Some(path) = pareto::search(&self.passes.graph, budget, to_beat)? {
                (solution.cost, solution.path) = (path.cost(), path);
            }
            solution.lower_bound = budget.objective(solution.cost);
        }
        solution.passes = self.passes() - passes_before;
        Ok(solution)
    }

    fn solve_with(&mut self, budget: Budget, overshoot: u64) -> Result<Solution<Path<'a>>, Error> {
        let passes_before = self.passes();
        let (for_objective, for_resource) = budget.orient(Weights::SPACE, Weights::TIME);
        // Each extreme breaks its ties by the other cost, so each is the optimum of some budgets.
        let known = if for_resource == Weights::SPACE { &self.smallest } else { &self.fastest };
        let is_tight = |path: &Path| budget.resource(path.cost()) == budget.limit();
        let optimum = known.if_counted().filter(|path| is_tight(path)).cloned().or_else(|| {
            Some(self.extreme(for_objective)).filter(|path| budget.allows(path.cost())).cloned()
        });
        let mut solution = if let Some(path) = optimum {
            let cost = path.cost();
            Solution { path, cost, lower_bound: budget.objective(cost), passes: 0 }
        } else {
            let starts = [for_objective, for_resource]
                .map(|weights| Shortest { path: self.extreme(weights).clone(), weights });
            let settings = Settings { overshoot, ..Settings::default() };
            wcsp::solve(&mut self.passes, budget, starts, settings)?
        };
        solution.passes = self.passes() - passes_before;
        Ok(solution)
    }

    fn extreme(&mut self, weights: Weights) -> &Path<'a> {
        if weights == Weights::SPACE { self.smallest() } else { self.fastest() }
    }
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Solver").field("passes", &self.passes()).finish_non_exhaustive()
    }
}
