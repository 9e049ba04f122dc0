//! What each step of the ladder should cost, judging by a sample and by the passes made so far.

use std::ops::Range;

use lzkit_bicriteria::wcsp::{Budget, Cost};

/// The estimated cost of the whole archive at each step of a ladder that starts at the least
/// objective. So the steps that fit a budget come last.
pub(super) struct CostCurve(Vec<Cost>);

impl CostCurve {
    pub(super) fn new(costs: Vec<Cost>) -> Self {
        Self(costs)
    }

    /// The time at the fraction `level` of the way from the fastest parse to the smallest.
    pub(super) fn time_at_level(&self, level: f64) -> u64 {
        let smallest = self.0.iter().min_by_key(|cost| (cost.space, cost.time));
        let slowest = smallest.map_or(0, |cost| cost.time);
        let fastest = self.0.iter().map(|cost| cost.time).fold(slowest, u64::min);
        fastest + ((slowest - fastest) as f64 * level) as u64
    }

    /// Of the two `steps` between which `budget` should fall, the one that is nearer to it.
    /// `steps` must not be empty.
    pub(super) fn nearest(&self, budget: Budget, steps: Range<usize>) -> usize {
        let fitting = steps.clone().find(|&step| budget.allows(self.0[step]));
        let distance = |step: usize| budget.resource(self.0[step]).abs_diff(budget.limit());
        match fitting {
            Some(step) if step > steps.start && distance(step - 1) < distance(step) => step - 1,
            _ => fitting.unwrap_or(steps.end - 1),
        }
    }

    /// Whether the first step should lower the second's objective by less than one part in `parts`.
    pub(super) fn starts_flat(&self, budget: Budget, parts: u64) -> bool {
        let [first, second] = [0, 1].map(|step| budget.objective(self.0[step]));
        second.saturating_sub(first) < second / parts
    }

    /// Scales the estimates to agree with a pass at `step` that had `actual` cost.
    pub(super) fn correct(&mut self, step: usize, actual: Cost) {
        let expected = self.0[step];
        let scale = |value: u64, to: u64, from: u64| {
            (u128::from(value) * u128::from(to) / u128::from(from.max(1))) as u64
        };
        for cost in &mut self.0 {
            cost.space = scale(cost.space, actual.space, expected.space);
            cost.time = scale(cost.time, actual.time, expected.time);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curve() -> CostCurve {
        CostCurve((1..=10).map(|step| Cost { space: 1000 * step, time: 25_200 / step }).collect())
    }

    #[test]
    fn the_nearest_step_is_on_either_side_of_the_budget_and_among_those_given() {
        let nearest = |time, steps| curve().nearest(Budget::Time(time), steps);
        assert_eq!([6300, 7000, 8000].map(|time| nearest(time, 0..10)), [3, 3, 2]);
        assert_eq!([nearest(8000, 3..10), nearest(8000, 0..2)], [3, 1]);
        assert_eq!([nearest(u64::MAX, 0..10), nearest(0, 0..10)], [0, 9]);
    }

    #[test]
    fn a_level_lies_between_the_fastest_step_and_the_smallest() {
        assert_eq!(
            [0.0, 0.25, 1.0].map(|level| curve().time_at_level(level)),
            [2520, 8190, 25_200]
        );
    }

    #[test]
    fn a_correction_moves_every_step() {
        let mut curve = curve();
        curve.correct(2, Cost { space: 6000, time: 4200 });
        assert_eq!(curve.0[0], Cost { space: 2000, time: 12_600 });
    }
}
