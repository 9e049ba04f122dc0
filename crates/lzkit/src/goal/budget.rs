//! One budget for a whole input.
//!
//! The Lagrangian splits by block, so one λ serves them all. The parsers are not exact, so the only
//! way to be sure of matching a preset is to parse as it does. The plain way is then to try every
//! step of a [ladder](Tradeoff::ladder) that holds the presets, and let the constrained solver join
//! the two paths that enclose the budget. Short inputs are treated so.
//!
//! For a long input, a sample tells which step is nearest to the budget, and one pass parses at it.
//! A second parses at its neighbour on the other side, and stops once the budget is crossed.

use std::time::Duration;

use lzkit_approx::Source;
use lzkit_bicriteria::wcsp::{self, Oracle};

use super::coders::Input;
use super::curve::CostCurve;
use super::graph::{Graph, Path, unclaimed};
use super::ladder::Tradeoff;
use super::payloads::Plan;
use crate::settings::Settings;
use crate::workers::Progress;
use crate::{Error, Result};

/// An input shorter than this tries every step. A sample of it would be too small to trust, and all
/// the passes together take about a second.
const SHORT_INPUT: u64 = 1 << 20;

/// The cutting-plane passes that then look between the two steps that enclose the budget. A short
/// input has few sections, so a join within one would pay for its tables twice.
const REFINING_PASSES: u32 = 2;

/// The first estimates are this many steps apart. That takes about half as many as all steps would.
const COARSE_STRIDE: usize = 4;

/// Once a pass fits, another must promise to gain one part in this many.
const LEAST_GAIN: u64 = 300;

/// A join may leave one part in this many of the budget unused. Each further try writes a section.
const SLACK: u64 = 1000;
/// It may leave up to one part in this many, if using that would gain less than one in [`SLACK`].
const WIDEST_SLACK: u64 = 200;

#[derive(Clone, Copy, Debug, PartialEq)]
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

impl Budget {
    fn limit(self, curve: &CostCurve) -> wcsp::Budget {
        match self {
            Self::Level(level) => wcsp::Budget::Time(curve.time_at_level(level)),
            Self::Time { picoseconds } => wcsp::Budget::Time(picoseconds),
            Self::Size { bytes } => wcsp::Budget::Space(bytes),
        }
    }
}

/// What a search has tried.
struct Candidates {
    limit: wcsp::Budget,
    /// If none fits the limit, these are paths that every search makes before it gives up. So the
    /// best of them is sure to be met when it is asked for.
    paths: Vec<Path>,
    refining_passes: u32,
}

/// Finds payloads that meet `budget`, or refuses it. Unless `is_whole`, `input` is one block of many.
pub(super) fn solve(
    input: &dyn Source,
    is_whole: bool,
    settings: &Settings,
    budget: Budget,
    progress: Progress,
) -> Result<Plan> {
    let input = Input { source: input, settings };
    let mut ladder = Tradeoff::ladder(&*settings.format, input.size(0));
    if let Budget::Size { .. } = budget {
        ladder.reverse();
    }
    let mut graph = Graph::new(input, progress);
    let candidates = match budget {
        _ if is_whole && input.source.len() < SHORT_INPUT => try_all(&mut graph, &ladder, budget)?,
        Budget::Level(0.0) => try_all(&mut graph, &[Tradeoff::FASTEST], budget)?,
        Budget::Level(1.0) => try_all(&mut graph, &ladder[..2], budget)?,
        _ => walk(&mut graph, &ladder, budget)?,
    };
    let path = choose(&mut graph, candidates, budget)?;
    Ok(graph.into_plan(path))
}

fn try_all(graph: &mut Graph, ladder: &[Tradeoff], budget: Budget) -> Result<Candidates> {
    let paths = ladder.iter().map(|&step| graph.pass(step)).collect::<Result<Vec<_>>>()?;
    let limit = budget.limit(&CostCurve::new(paths.iter().map(|it| graph.cost(it)).collect()));
    Ok(Candidates { limit, paths, refining_passes: REFINING_PASSES })
}

/// Samples every few steps, and then those near the budget, unless that would index blocks again.
fn estimate(graph: &mut Graph, ladder: &[Tradeoff], budget: Budget) -> Result<CostCurve> {
    let (last, stride) = (ladder.len() - 1, if graph.is_one_block() { COARSE_STRIDE } else { 1 });
    let mut known = vec![None; ladder.len()];
    let mut sample = |mut steps: Vec<usize>| {
        steps.retain(|&step| known[step].is_none());
        let tradeoffs: Vec<_> = steps.iter().map(|&step| ladder[step]).collect();
        if !steps.is_empty() {
            let costs = graph.estimate(&tradeoffs)?;
            steps.into_iter().zip(costs).for_each(|(step, cost)| known[step] = Some(cost));
        }
        Ok(CostCurve::interpolated(&known))
    };
    let coarse = sample((0..last).step_by(stride).chain([last]).collect())?;
    let nearest = coarse.nearest(budget.limit(&coarse), 0..ladder.len());
    sample((nearest.saturating_sub(1)..=last.min(nearest + 1)).collect())
}

/// Searches `ladder` for two neighbours that enclose the budget.
fn walk(graph: &mut Graph, ladder: &[Tradeoff], budget: Budget) -> Result<Candidates> {
    let sampled = estimate(graph, ladder, budget)?;
    let mut curve = sampled.clone();
    // An extreme can lose to its neighbour by a hair, so it is tried only after that.
    let inner = |step: usize| step.clamp(1, ladder.len() - 2);
    let mut step = inner(curve.nearest(budget.limit(&curve), 0..ladder.len()));
    let mut paths = vec![graph.pass(ladder[step])?];
    curve.correct(step, graph.cost(&paths[0]));
    let limit = budget.limit(&curve);
    // The steps after the last that exceeded the limit, and before the first that fitted it.
    let mut open = 0..ladder.len();
    loop {
        let last = &paths[paths.len() - 1];
        let from = graph.cost(last);
        curve.correct(step, from);
        open = if limit.allows(from) { open.start..step } else { step + 1..open.end };
        // The step before the open ones bounds what a join with it could gain.
        let better = open.start.saturating_sub(1)..open.end;
        let fits = open.end < ladder.len();
        // Corrections tilt the curve, so only the sample can show that it is flat, if it proves right.
        let is_flat = fits
            && sampled.is_near(limit, step, from)
            && sampled.is_flat(limit, open.end, better, LEAST_GAIN);
        if open.is_empty() || is_flat {
            break;
        }
        let next = curve.nearest(limit, open.clone());
        let next = if open.len() > 1 { inner(next) } else { next };
        // A mix of steps that are not neighbours could lose to a preset between them, and a mix is
        // of no use unless each step is better at something.
        let are_neighbours = next.abs_diff(step) == 1;
        let is_across = move |to| {
            let trades = (limit.objective(to) < limit.objective(from)) == limit.allows(from);
            are_neighbours && trades && limit.allows(to) != limit.allows(from)
        };
        paths.push(graph.amend(last, ladder[next], is_across)?);
        step = next;
    }
    if !paths.iter().any(|path| limit.allows(graph.cost(path))) {
        paths.drain(..paths.len() - 2);
    }
    Ok(Candidates { limit, paths, refining_passes: 0 })
}

/// The best path within the limit: one of the candidates, or a join of two.
fn choose(graph: &mut Graph, candidates: Candidates, budget: Budget) -> Result<Path> {
    let Candidates { limit, paths, refining_passes } = candidates;
    let rank = |cost| match (limit.objective(cost), limit.resource(cost)) {
        (objective, resource) if limit.allows(cost) => (false, objective, resource),
        (objective, resource) => (true, resource, objective),
    };
    let best = paths.iter().min_by_key(|path| rank(graph.cost(path)));
    let best = best.expect("every search makes a pass").clone();
    let cost = graph.cost(&best);
    if !limit.allows(cost) {
        return match budget {
            Budget::Level(_) => Ok(best),
            Budget::Size { .. } => Err(Error::SizeUnattainable { best: cost.space }),
            Budget::Time { .. } => Err(Error::TimeUnattainable {
                best: Duration::from_nanos(cost.time.div_ceil(1000)),
            }),
        };
    }
    let better = paths.iter().map(|path| graph.cost(path));
    let better = better.filter(|&other| limit.objective(other) < limit.objective(cost));
    let Some(beyond) = better.min_by_key(|&other| limit.resource(other)) else { return Ok(best) };
    let (spent, gained) = (
        u128::from(limit.resource(beyond) - limit.resource(cost)),
        u128::from(limit.objective(cost) - limit.objective(beyond)),
    );
    let useless = (u128::from(limit.objective(cost) / SLACK) * spent / gained).try_into();
    let slack =
        useless.unwrap_or(u64::MAX).clamp(limit.limit() / SLACK, limit.limit() / WIDEST_SLACK);
    let mut settings = wcsp::Settings::default();
    (settings.max_passes, settings.slack) = (Some(refining_passes), Some(slack));
    // The solver keeps only paths on the convex hull, which the best candidate need not be.
    match wcsp::solve(graph, limit, paths.into_iter().map(unclaimed), settings) {
        Ok(solution) if rank(solution.cost) < rank(cost) => Ok(solution.path),
        Ok(_) | Err(wcsp::Error::Infeasible { .. }) => Ok(best),
        Err(wcsp::Error::Oracle(error)) => Err(error),
    }
}
