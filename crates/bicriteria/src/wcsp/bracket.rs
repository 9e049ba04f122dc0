use super::{Budget, Cost, Weights};

pub(super) struct Priced<Path> {
    pub(super) path: Path,
    pub(super) cost: Cost,
}

/// The best known path on each side of the budget: the paper's π_R and π_L.
pub(super) struct Bracket<Path> {
    budget: Budget,
    pub(super) within: Option<Priced<Path>>,
    /// Has a smaller objective than `within`, or it would be of no use.
    pub(super) beyond: Option<Priced<Path>>,
}

impl<Path> Bracket<Path> {
    pub(super) fn new(budget: Budget) -> Self {
        Self { budget, within: None, beyond: None }
    }

    /// The weights at which the two paths tie, and the cost of either, if there are two.
    pub(super) fn chord(&self) -> Option<(Weights, Cost)> {
        let (within, beyond) = (self.within.as_ref()?.cost, self.beyond.as_ref()?.cost);
        let budget = self.budget;
        let weights = budget.weights(
            budget.resource(beyond) - budget.resource(within),
            budget.objective(within) - budget.objective(beyond),
        );
        Some((weights, within))
    }

    /// Keeps `candidate` if it tightens the bracket, and says whether it did.
    ///
    /// A path strictly below the chord lowers the chord at the budget, or turns it about that
    /// point in one direction. No pair can then recur, which ends the search on any oracle.
    pub(super) fn admit(&mut self, candidate: Priced<Path>) -> bool {
        let (budget, cost) = (self.budget, candidate.cost);
        let fits = budget.allows(cost);
        let tightens = match (self.chord(), &self.within, &self.beyond) {
            (Some((weights, end)), ..) => weights.price(cost) < weights.price(end),
            (_, Some(within), _) => budget.objective(cost) < budget.objective(within.cost),
            (_, _, Some(beyond)) => budget.resource(cost) < budget.resource(beyond.cost),
            _ => true,
        };
        if !tightens {
            return false;
        }
        *(if fits { &mut self.within } else { &mut self.beyond }) = Some(candidate);
        if let Some(within) = &self.within {
            let objective = budget.objective(within.cost);
            self.beyond.take_if(|beyond| budget.objective(beyond.cost) >= objective);
        }
        true
    }
}
