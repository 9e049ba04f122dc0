//! One budget for a whole input.
//!
//! The Lagrangian splits by block, so one λ serves them all. A sample gives the λ that should meet
//! the budget, and one pass parses the input at it. A second parses again, at a λ on the other side,
//! until the budget is crossed. The constrained solver swaps those two paths to fit.

mod blocks;
mod ladder;
mod oracle;
mod spool;

use std::time::Duration;

use lzkit_approx::Source;
use lzkit_bicriteria::wcsp::{self, Oracle, Shortest};
use lzkit_cost::token::Lambda;

use crate::block::{self, Compressed};
use crate::settings::Settings;
use crate::{Error, Result};
use blocks::Input;
use ladder::Ladder;
use oracle::{Graph, Path};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Budget {
    Level(f64),
    Time {
        picoseconds: u64,
    },
    /// The size of the whole archive.
    Size {
        bytes: u64,
    },
}

/// Hands `emit` each block in order, or refuses the budget before the first.
pub(crate) fn solve(
    input: &dyn Source,
    settings: &Settings,
    budget: Budget,
    progress: &mut dyn FnMut(u64),
    emit: &mut dyn FnMut(Compressed) -> Result<()>,
) -> Result<()> {
    let mut graph = Graph::new(Input { source: input, settings }, block::coder(settings), progress);
    let path = match budget {
        Budget::Level(0.0) => graph.pass(Lambda::FASTEST)?.path,
        Budget::Level(1.0) => graph.pass(Lambda::SMALLEST)?.path,
        _ => search(&mut graph, budget)?,
    };
    graph.emit(&path, emit)
}

fn search(graph: &mut Graph, budget: Budget) -> Result<Path> {
    let ladder = Ladder::new(graph.estimate(&Ladder::lambdas())?);
    let limit = match budget {
        Budget::Level(level) => wcsp::Budget::Time(ladder.time_at_level(level)),
        Budget::Time { picoseconds } => wcsp::Budget::Time(picoseconds),
        Budget::Size { bytes } => wcsp::Budget::Space(bytes),
    };
    let (mut starts, is_bracketed) = bracket(graph, ladder, limit)?;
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
    mut ladder: Ladder,
    budget: wcsp::Budget,
) -> Result<(Vec<Shortest<Path>>, bool)> {
    let (mut lambda, mut reach) = (ladder.lambda_for(budget), 2);
    let mut starts = vec![graph.pass(lambda)?];
    loop {
        let last = &starts[starts.len() - 1].path;
        let from = graph.cost(last);
        ladder.correct(lambda, from);
        let Some(next) = ladder.across(budget, lambda, from, reach) else {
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
        (lambda, reach) = (next, 2 * reach);
    }
}
