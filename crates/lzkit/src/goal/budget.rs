//! One budget for a whole input.
//!
//! The Lagrangian splits by block, so one λ serves them all. A sample gives the λ that should meet
//! the budget, and one pass parses the input at it. A second parses again, at a λ on the other side,
//! until the budget is crossed. The constrained solver swaps those two paths to fit.

use std::time::Duration;

use lzkit_approx::Source;
use lzkit_bicriteria::wcsp::{self, Oracle, Shortest};
use lzkit_cost::token::Lambda;

use super::coders::Input;
use super::curve::CostCurve;
use super::graph::{Graph, Path};
use super::payloads::Plan;
use crate::settings::Settings;
use crate::workers::Progress;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub(super) enum Budget {
    Level(f64),
    Time {
        picoseconds: u64,
    },
    /// The size of the whole archive.
    Size {
        bytes: u64,
    },
}

/// Finds payloads that meet `budget`, or refuses it.
pub(super) fn solve(
    input: &dyn Source,
    settings: &Settings,
    budget: Budget,
    progress: Progress,
) -> Result<Plan> {
    let mut graph = Graph::new(Input { source: input, settings }, progress);
    let path = match budget {
        Budget::Level(0.0) => graph.pass(Lambda::FASTEST)?.path,
        Budget::Level(1.0) => graph.pass(Lambda::SMALLEST)?.path,
        _ => search(&mut graph, budget)?,
    };
    Ok(graph.into_plan(path))
}

fn search(graph: &mut Graph, budget: Budget) -> Result<Path> {
    let curve = CostCurve::new(graph.estimate(&CostCurve::lambdas())?);
    let limit = match budget {
        Budget::Level(level) => wcsp::Budget::Time(curve.time_at_level(level)),
        Budget::Time { picoseconds } => wcsp::Budget::Time(picoseconds),
        Budget::Size { bytes } => wcsp::Budget::Space(bytes),
    };
    let (mut starts, is_bracketed) = bracket(graph, curve, limit)?;
    let mut settings = wcsp::Settings::default();
    (settings.max_passes, settings.use_up) = (Some(if is_bracketed { 0 } else { 3 }), true);
    if !starts.iter().any(|start| limit.allows(graph.cost(&start.path))) {
        // The parser is not exact, so another λ can beat the extreme by a hair. The refusal names
        // the extreme's value, since only that is sure to be met when it is asked for.
        let extreme = match limit {
            wcsp::Budget::Time(_) => wcsp::Weights::TIME,
            wcsp::Budget::Space(_) => wcsp::Weights::SPACE,
        };
        let last = match starts.iter().position(|start| start.weights == extreme) {
            Some(index) => starts.swap_remove(index),
            None => graph.shortest(extreme)?,
        };
        let cost = graph.cost(&last.path);
        match budget {
            _ if limit.allows(cost) => starts.push(last),
            Budget::Level(_) => return Ok(last.path),
            Budget::Size { .. } => return Err(Error::SizeUnattainable { best: cost.space }),
            Budget::Time { .. } => {
                let best = Duration::from_nanos(cost.time.div_ceil(1000));
                return Err(Error::TimeUnattainable { best });
            }
        }
    }
    match wcsp::solve(graph, limit, starts, settings) {
        Ok(solution) => Ok(solution.path),
        Err(wcsp::Error::Oracle(error)) => Err(error),
        Err(wcsp::Error::Infeasible { .. }) => unreachable!("a start is within the budget"),
    }
}

/// Parses at the best guess, then amends that until it is across the budget. Says whether the paths
/// enclose the budget.
fn bracket(
    graph: &mut Graph,
    mut curve: CostCurve,
    budget: wcsp::Budget,
) -> Result<(Vec<Shortest<Path>>, bool)> {
    let (mut lambda, mut max_steps) = (curve.lambda_for(budget), 2);
    let mut starts = vec![graph.pass(lambda)?];
    loop {
        let last = &starts[starts.len() - 1].path;
        let from = graph.cost(last);
        curve.correct(lambda, from);
        let Some(next) = curve.across(budget, lambda, from, max_steps) else {
            return Ok((starts, false));
        };
        // A path beyond the budget is of use only if it gains on the one within it.
        let is_across = move |cost| match (budget.allows(from), budget.allows(cost)) {
            (true, false) => budget.objective(cost) < budget.objective(from),
            (was_allowed, is_allowed) => is_allowed && !was_allowed,
        };
        let amended = graph.amend(last, next, is_across)?;
        let to = graph.cost(&amended.path);
        starts.push(amended);
        if budget.allows(to) != budget.allows(from) {
            return Ok((starts, is_across(to)));
        }
        (lambda, max_steps) = (next, 2 * max_steps);
    }
}
