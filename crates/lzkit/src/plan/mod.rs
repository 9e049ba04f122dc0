//! One budget for a whole input.
//!
//! The Lagrangian splits by block, so one λ serves them all. A sample gives two values of λ that
//! should fall on either side of the budget, and one pass parses the input at both. The constrained
//! solver takes those paths, makes more passes if the sample misled, and swaps them to fit.

mod ladder;
mod oracle;

use std::time::Duration;

use lzkit_approx::Source;
use lzkit_bicriteria::wcsp::{self, Oracle, Shortest};
use lzkit_cost::token::Lambda;

use crate::block::Compressed;
use crate::settings::Settings;
use crate::{Error, Result};
use ladder::Ladder;
use oracle::{Blocks, Path};

/// How far each of the two guesses aims from the budget, in percent.
const SPACE_MARGIN: u64 = 8;
const TIME_MARGIN: u64 = 15;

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
    let mut blocks = Blocks::new(input, settings, progress);
    let path = match budget {
        Budget::Level(0.0) => blocks.pass(&[Lambda::FASTEST])?.remove(0).path,
        Budget::Level(1.0) => blocks.pass(&[Lambda::SMALLEST])?.remove(0).path,
        _ => search(&mut blocks, budget)?,
    };
    blocks.emit(&path, emit)
}

fn search(blocks: &mut Blocks, budget: Budget) -> Result<Path> {
    let ladder = Ladder::new(blocks.estimate(&Ladder::lambdas())?);
    let limit = match budget {
        Budget::Level(level) => wcsp::Budget::Time(ladder.time_at_level(level)),
        Budget::Time { picoseconds } => wcsp::Budget::Time(picoseconds),
        Budget::Size { bytes } => wcsp::Budget::Space(bytes),
    };
    let (mut starts, is_bracketed) = bracket(blocks, ladder, limit)?;
    let mut settings = wcsp::Settings::default();
    (settings.max_passes, settings.use_up) = (Some(if is_bracketed { 0 } else { 3 }), true);
    if !starts.iter().any(|start| limit.allows(blocks.cost(&start.path))) {
        // The parser is not exact, so another λ can beat the extreme by a hair. The refusal names
        // the extreme's value, since only that is sure to be met when it is asked for.
        let extreme = match limit {
            wcsp::Budget::Time(_) => wcsp::Weights::TIME,
            wcsp::Budget::Space(_) => wcsp::Weights::SPACE,
        };
        let last = match starts.iter().position(|start| start.weights == extreme) {
            Some(index) => starts.swap_remove(index),
            None => blocks.shortest(extreme)?,
        };
        let cost = blocks.cost(&last.path);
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
    match wcsp::solve(blocks, limit, starts, settings) {
        Ok(solution) => Ok(solution.path),
        Err(wcsp::Error::Oracle(error)) => Err(error),
        Err(wcsp::Error::Infeasible { .. }) => unreachable!("a start is within the budget"),
    }
}

/// Parses at two guesses, and again if both fall on one side. Says whether they enclose the budget.
fn bracket(
    blocks: &mut Blocks,
    mut ladder: Ladder,
    budget: wcsp::Budget,
) -> Result<(Vec<Shortest<Path>>, bool)> {
    let percent = if let wcsp::Budget::Space(_) = budget { SPACE_MARGIN } else { TIME_MARGIN };
    let (limit, margin) = (budget.limit(), budget.limit() / 100 * percent);
    let (mut starts, mut tried) = (Vec::new(), Vec::new());
    // The aim within the budget, and the one beyond it, while each is still wanted.
    let mut aims = [Some(limit - margin), Some(limit.saturating_add(margin))];
    for _ in 0..2 {
        let mut lambdas: Vec<_> =
            aims.iter().flatten().map(|&aim| ladder.lambda_for(budget, aim)).collect();
        lambdas.dedup();
        lambdas.retain(|lambda| !tried.contains(lambda));
        if lambdas.is_empty() {
            break;
        }
        let found = blocks.pass(&lambdas)?;
        let costs = lambdas.iter().zip(&found).map(|(&at, start)| (at, blocks.cost(&start.path)));
        let costs: Vec<_> = costs.collect();
        costs.iter().for_each(|&(_, cost)| aims[usize::from(!budget.allows(cost))] = None);
        let nearest = costs.iter().min_by_key(|(_, cost)| budget.resource(*cost).abs_diff(limit));
        nearest.into_iter().for_each(|&(lambda, cost)| ladder.correct(lambda, cost));
        starts.extend(found);
        tried.extend(lambdas);
    }
    // A path beyond the budget is of use only if it gains on every path within it.
    let best = |allowed: bool| {
        let costs = starts.iter().map(|start| blocks.cost(&start.path));
        costs
            .filter(|&cost| budget.allows(cost) == allowed)
            .map(|cost| budget.objective(cost))
            .min()
    };
    let is_bracketed = best(true).zip(best(false)).is_some_and(|(within, beyond)| beyond < within);
    Ok((starts, is_bracketed))
}
