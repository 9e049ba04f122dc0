use super::bracket::{Bracket, Priced};
use super::{Budget, Error, Oracle, Settings, Shortest, Solution, Weights};

/// Minimises one cost of a path within a `budget` on the other.
///
/// `starts` are paths that the caller already has. Two that lie close to the budget, one on each
/// side, save most of the passes; with none, the search starts from the two extremes.
///
/// Suppose that the oracle is exact, that no part of an edge costs more than the edge, and that
/// [`Settings::overshoot`] is twice the largest resource of an edge. Then the objective exceeds the
/// lower bound by at most the largest objective of an edge (Theorem 5), and the number of passes is
/// logarithmic in the costs (Lemma 8). At most three paths are held at once.
///
/// # Errors
/// [`Error::Infeasible`] with the best attainable value, or the oracle's error.
pub fn solve<O: Oracle>(
    oracle: &mut O,
    budget: Budget,
    starts: impl IntoIterator<Item = Shortest<O::Path>>,
    settings: Settings,
) -> Result<Solution<O::Path>, Error<O::Error>> {
    let mut dual = Dual::new(budget);
    for start in starts {
        dual.record(oracle, start.weights, start);
    }
    let mut passes = 0;
    while let Some(weights) = dual.next_weights(settings, passes) {
        let answer = oracle.shortest(weights).map_err(Error::Oracle)?;
        passes += 1;
        let had_chord = dual.bracket.chord().is_some();
        if !dual.record(oracle, weights, answer) && had_chord {
            break;
        }
    }

    let Bracket { within, beyond, .. } = dual.bracket;
    let Some(within) = within else {
        let best = beyond.map_or(u64::MAX, |beyond| budget.resource(beyond.cost));
        return Err(Error::Infeasible { budget, best });
    };
    // An inexact oracle can put its bound above a path that it has itself found.
    let lower_bound = dual.lower_bound.min(budget.objective(within.cost));
    let Priced { path, cost } = match beyond {
        Some(beyond) if lower_bound < budget.objective(within.cost) => {
            swap(oracle, budget, settings, beyond, within).map_err(Error::Oracle)?
        }
        _ => within,
    };
    let lower_bound =
        if budget.allows(cost) { lower_bound.min(budget.objective(cost)) } else { lower_bound };
    Ok(Solution { path, cost, lower_bound, passes })
}

/// The state of the cutting-plane method.
struct Dual<Path> {
    budget: Budget,
    bracket: Bracket<Path>,
    lower_bound: u64,
    tried_least_objective: bool,
    tried_least_resource: bool,
}

impl<Path> Dual<Path> {
    fn new(budget: Budget) -> Self {
        Self {
            budget,
            bracket: Bracket::new(budget),
            lower_bound: 0,
            tried_least_objective: false,
            tried_least_resource: false,
        }
    }

    /// Takes in the answer to a pass under `asked`, and says whether it tightened the bracket.
    fn record(
        &mut self,
        oracle: &impl Oracle<Path = Path>,
        asked: Weights,
        Shortest { path, weights }: Shortest<Path>,
    ) -> bool {
        let cost = oracle.cost(&path);
        match self.budget.orient(asked.space, asked.time) {
            (1.., 0) => self.tried_least_objective = true,
            (0, 1..) => self.tried_least_resource = true,
            _ => {}
        }
        self.lower_bound = self.lower_bound.max(self.budget.intercept(cost, weights));
        self.bracket.admit(Priced { path, cost })
    }

    /// The weights of the next pass, unless the search is over.
    fn next_weights(&self, settings: Settings, passes: u32) -> Option<Weights> {
        let out_of_passes = settings.max_passes.is_some_and(|most| passes >= most);
        let least_objective =
            (!self.tried_least_objective && !out_of_passes).then(|| self.budget.weights(1, 0));
        let least_resource = (!self.tried_least_resource).then(|| self.budget.weights(0, 1));
        let Some((weights, end)) = self.bracket.chord() else {
            return match (&self.bracket.within, &self.bracket.beyond) {
                (Some(_), _) => least_objective,
                (None, Some(_)) => least_resource,
                (None, None) => least_objective.or(least_resource),
            };
        };
        let optimal = self.budget.objective(end) <= self.lower_bound;
        (!out_of_passes && !optimal).then_some(weights)
    }
}

/// Joins a prefix of `beyond` to a suffix of `within`, as far past the budget as `settings` let.
///
/// The resource need not grow steadily with the prefix. Bisection still ends at a splice that fits
/// next to one that does not, and Lemma 11 puts those within one edge of each other.
fn swap<O: Oracle>(
    oracle: &mut O,
    budget: Budget,
    settings: Settings,
    beyond: Priced<O::Path>,
    within: Priced<O::Path>,
) -> Result<Priced<O::Path>, O::Error> {
    let limit = budget.limit().saturating_add(settings.overshoot);
    if budget.resource(beyond.cost) <= limit {
        return Ok(beyond);
    }
    // Each is a node, and the resource of the splice at it.
    let mut fits = (0, budget.resource(within.cost));
    let mut exceeds = (oracle.last_node(), budget.resource(beyond.cost));
    let (mut best_node, mut best_objective) = (None, budget.objective(within.cost));
    while fits.0 + 1 < exceeds.0 && settings.slack.is_none_or(|slack| limit - fits.1 > slack) {
        let joints = oracle.cheap_joints(&beyond.path, fits.0 + 1..exceeds.0);
        let node = match (joints.get(joints.len() / 2), settings.slack) {
            (Some(&joint), _) => joint,
            (None, Some(slack)) => interpolate(fits, exceeds, limit - slack / 2),
            (None, None) => fits.0.midpoint(exceeds.0),
        };
        let cost = oracle.splice_cost(&beyond.path, &within.path, node)?;
        if budget.resource(cost) > limit {
            exceeds = (node, budget.resource(cost));
            continue;
        }
        fits = (node, budget.resource(cost));
        if settings.use_up || budget.objective(cost) < best_objective {
            (best_node, best_objective) = (Some(node), budget.objective(cost));
        }
    }
    let Some(node) = best_node else { return Ok(within) };
    let path = oracle.splice(&beyond.path, &within.path, node)?;
    let cost = oracle.cost(&path);
    // The budget holds even if the oracle's quote for this splice was too low.
    Ok(if budget.resource(cost) <= limit { Priced { path, cost } } else { within })
}

/// The node at which the line between two splices reaches `resource`, which lies between theirs. It
/// keeps an eighth of the way from both, so that the search is logarithmic on any curve.
fn interpolate((low, at_low): (u64, u64), (high, at_high): (u64, u64), resource: u64) -> u64 {
    let span = high - low;
    let along = u128::from(span) * u128::from(resource - at_low) / u128::from(at_high - at_low);
    let margin = (span / 8).max(1);
    low + (along as u64).clamp(margin, span - margin)
}
