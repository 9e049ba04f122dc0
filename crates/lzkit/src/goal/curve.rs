//! What each step of the ladder should cost, judging by a sample and by the passes made so far.

use std::ops::Range;

use lzkit_bicriteria::wcsp::{Budget, Cost};

use crate::format::scaled;

/// A pass corrects the estimates less and less up to this many steps away. A sample errs alike at
/// neighbouring steps, but often one way for packed tokens and the other for dense ones.
const CORRECTED_STEPS: usize = 4;

/// The estimated cost of the whole archive at each step of a ladder that starts at the least
/// objective. So the steps that fit a budget come last.
#[derive(Clone)]
pub(super) struct CostCurve(Vec<Cost>);

impl CostCurve {
    pub(super) fn new(costs: Vec<Cost>) -> Self {
        Self(costs)
    }

    /// A curve through the `known` costs, which must include the first and the last.
    pub(super) fn interpolated(known: &[Option<Cost>]) -> Self {
        let points: Vec<_> = (0..).zip(known).filter_map(|(at, it)| Some((at, (*it)?))).collect();
        let mut costs = vec![points[0].1];
        for (&(from, low), &(to, high)) in points.iter().zip(&points[1..]) {
            let between = |at| scaled(low, to - at, to - from) + scaled(high, at - from, to - from);
            costs.extend((from + 1..=to).map(between));
        }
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

    /// Whether the objective of `step` was estimated to within a fifth of a pass's `actual` one.
    pub(super) fn is_near(&self, budget: Budget, step: usize, actual: Cost) -> bool {
        let [expected, actual] = [self.0[step], actual].map(|cost| budget.objective(cost));
        expected.abs_diff(actual) <= actual / 5
    }

    /// Whether none of `others` should lower the objective of `step` by one part in `parts`.
    pub(super) fn is_flat(
        &self,
        budget: Budget,
        step: usize,
        mut others: Range<usize>,
        parts: u64,
    ) -> bool {
        let objective = |step: usize| budget.objective(self.0[step]);
        others.all(|other| objective(other) + objective(step) / parts > objective(step))
    }

    /// Scales the estimates to agree with a pass at `step` that had `actual` cost.
    pub(super) fn correct(&mut self, step: usize, actual: Cost) {
        let expected = self.0[step];
        for (other, cost) in self.0.iter_mut().enumerate() {
            let weight = CORRECTED_STEPS.saturating_sub(other.abs_diff(step)) as u128;
            let scale = |value: u64, to: u64, from: u64| {
                let full = u128::from(value) * u128::from(to) / u128::from(from.max(1));
                let rest = CORRECTED_STEPS as u128 - weight;
                ((full * weight + u128::from(value) * rest) / CORRECTED_STEPS as u128) as u64
            };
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
    fn unknown_steps_lie_on_the_line_between_known_ones() {
        let cost = |space| Cost { space, time: 900 - space };
        let known = [Some(0), None, None, Some(300), Some(600), None, Some(800)];
        let curve = CostCurve::interpolated(&known.map(|space| space.map(cost)));
        assert_eq!(curve.0, [0, 100, 200, 300, 600, 700, 800].map(cost));
    }

    #[test]
    fn a_correction_fades_with_distance() {
        let mut curve = curve();
        curve.correct(2, Cost { space: 6000, time: 4200 });
        assert_eq!(curve.0[2], Cost { space: 6000, time: 4200 });
        assert_eq!(curve.0[0], Cost { space: 1500, time: 18_900 });
        assert_eq!(curve.0[6], Cost { space: 7000, time: 3600 });
    }

    #[test]
    fn a_curve_is_flat_only_if_no_other_step_gains() {
        let curve = CostCurve([900, 998, 1200, 1000].map(|space| Cost { space, time: 0 }).into());
        let is_flat = |others| curve.is_flat(Budget::Time(0), 3, others, 300);
        assert_eq!([1..3, 0..3].map(is_flat), [true, false]);
    }
}
