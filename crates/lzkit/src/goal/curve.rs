//! Guessing λ from a sample, so that a budget needs little more than one pass.

use lzkit_bicriteria::wcsp::{Budget, Cost};
use lzkit_cost::token::Lambda;

/// The λ at which the sample is parsed, in bits per microsecond, between the two extremes.
const SAMPLED_LAMBDAS: [u64; 8] = [300, 1_500, 5_000, 12_000, 20_000, 30_000, 48_000, 100_000];

/// How far past the budget an amendment aims: this many times the miss, and some percent more.
/// Further is surer to cross and crosses sooner, but mixes in a parse that suits the budget less.
const OVERSHOOT: u64 = 2;
const MARGIN_PERCENT: u64 = 3;

/// The estimated cost of the whole archive at each of [`CostCurve::lambdas`].
pub(super) struct CostCurve {
    costs: Vec<Cost>,
}

impl CostCurve {
    /// From the smallest parse to the fastest.
    pub(super) fn lambdas() -> Vec<Lambda> {
        let points = SAMPLED_LAMBDAS.map(|bits| Lambda::new(bits, 1_000_000));
        [&[Lambda::SMALLEST], points.as_slice(), &[Lambda::FASTEST]].concat()
    }

    /// Evens out the sample's noise, so that space never falls and time never rises with λ.
    pub(super) fn new(mut costs: Vec<Cost>) -> Self {
        for point in 1..costs.len() {
            let Cost { space, time } = costs[point - 1];
            costs[point] =
                Cost { space: costs[point].space.max(space), time: costs[point].time.min(time) };
        }
        Self { costs }
    }

    /// The time at the fraction `level` of the way from the fastest parse to the smallest.
    pub(super) fn time_at_level(&self, level: f64) -> u64 {
        let (slowest, fastest) = (self.costs[0].time, self.costs[self.costs.len() - 1].time);
        fastest + ((slowest - fastest) as f64 * level) as u64
    }

    /// The λ whose parse should just use up `budget`.
    pub(super) fn lambda_for(&self, budget: Budget) -> Lambda {
        let (lambdas, amount) = (Self::lambdas(), budget.limit());
        let is_before = |cost: &Cost| match budget {
            Budget::Space(_) => cost.space < amount,
            Budget::Time(_) => cost.time > amount,
        };
        let after = self.costs.partition_point(is_before);
        if after == 0 || after == lambdas.len() {
            return lambdas[after.min(lambdas.len() - 1)];
        }
        let [from, to] = [after - 1, after].map(|point| budget.resource(self.costs[point]));
        let ((low, unit), (high, _)) = (lambdas[after - 1].ratio(), lambdas[after].ratio());
        Lambda::new(between(low, high, from.abs_diff(amount), from.abs_diff(to)), unit)
    }

    /// A point that should lie well across `budget` from the parse at `lambda`, which has `cost`.
    /// It is one of the next `max_steps`, since a sample can miss the steep part of the curve.
    pub(super) fn across(
        &self,
        budget: Budget,
        lambda: Lambda,
        cost: Cost,
        max_steps: usize,
    ) -> Option<Lambda> {
        let (limit, wants_more) = (budget.limit(), budget.allows(cost));
        let miss = budget.resource(cost).abs_diff(limit);
        let margin = miss.saturating_mul(OVERSHOOT).saturating_add(limit / 100 * MARGIN_PERCENT);
        let is_far = |cost: Cost| {
            budget.allows(cost) != wants_more && budget.resource(cost).abs_diff(limit) >= margin
        };
        let mut points: Vec<_> = Self::lambdas().into_iter().zip(&self.costs).collect();
        if wants_more == matches!(budget, Budget::Space(_)) {
            points.retain(|&(point, _)| point > lambda);
        } else {
            points.retain(|&(point, _)| point < lambda);
            points.reverse();
        }
        points.truncate(max_steps);
        points.iter().find(|&&(_, &cost)| is_far(cost)).or(points.last()).map(|&(point, _)| point)
    }

    /// Scales the estimates to agree with a pass at `lambda` that had `actual` cost.
    pub(super) fn correct(&mut self, lambda: Lambda, actual: Cost) {
        let lambdas = Self::lambdas();
        let after = lambdas.partition_point(|&point| point < lambda).max(1);
        let [low, high, at] = [lambdas[after - 1], lambdas[after], lambda].map(|it| it.ratio().0);
        let (part, whole) = (at.isqrt() - low.isqrt(), high.isqrt() - low.isqrt());
        let expected = |of: fn(Cost) -> u64| {
            let [from, to] = [after - 1, after].map(|point| u128::from(of(self.costs[point])));
            (from * u128::from(whole - part) + to * u128::from(part)) / u128::from(whole)
        };
        let (space, time) = (expected(|cost| cost.space), expected(|cost| cost.time));
        let scale = |value: u64, to: u64, from: u128| {
            (u128::from(value) * u128::from(to) / from.max(1)) as u64
        };
        for cost in &mut self.costs {
            cost.space = scale(cost.space, actual.space, space);
            cost.time = scale(cost.time, actual.time, time);
        }
    }
}

/// The number whose square root lies `part / whole` of the way from that of `low` to that of `high`.
fn between(low: u64, high: u64, part: u64, whole: u64) -> u64 {
    const SCALE: u32 = 16;
    let [low, high] = [low, high].map(|end| u128::from(end << (2 * SCALE)).isqrt());
    let root = low + (high - low) * u128::from(part) / u128::from(whole);
    ((root * root).div_ceil(1 << (2 * SCALE))) as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curve() -> CostCurve {
        CostCurve::new(
            (1..=10).map(|point| Cost { space: 1000 * point, time: 25_200 / point }).collect(),
        )
    }

    #[test]
    fn a_points_cost_gives_its_lambda_and_the_ends_give_the_extremes() {
        let (curve, lambdas) = (curve(), CostCurve::lambdas());
        for (cost, &lambda) in curve.costs.iter().zip(&lambdas) {
            assert_eq!(curve.lambda_for(Budget::Space(cost.space)), lambda);
            assert_eq!(curve.lambda_for(Budget::Time(cost.time)), lambda);
        }
        assert_eq!(curve.lambda_for(Budget::Space(1)), Lambda::SMALLEST);
        assert_eq!(curve.lambda_for(Budget::Time(1)), Lambda::FASTEST);
        assert!((lambdas[3]..lambdas[4]).contains(&curve.lambda_for(Budget::Space(4500))));
        assert_eq!(curve.time_at_level(0.25), 8190);
    }

    #[test]
    fn an_amendment_aims_further_after_a_wider_miss_and_never_turns_back() {
        let (curve, lambdas) = (curve(), CostCurve::lambdas());
        let across =
            |budget, point: usize| curve.across(budget, lambdas[point], curve.costs[point], 3);
        assert_eq!(across(Budget::Space(4100), 3), Some(lambdas[4]));
        assert_eq!(across(Budget::Space(4900), 3), Some(lambdas[6]));
        assert_eq!(across(Budget::Space(7000), 3), Some(lambdas[6]));
        assert_eq!(across(Budget::Space(3900), 3), Some(lambdas[2]));
        assert_eq!(across(Budget::Time(6200), 3), Some(lambdas[4]));
        assert_eq!(across(Budget::Time(u64::MAX), 3), Some(Lambda::SMALLEST));
        assert_eq!(across(Budget::Time(u64::MAX), 0), None);
        assert_eq!(across(Budget::Time(0), 9), None);
    }

    #[test]
    fn a_correction_moves_every_point() {
        let (mut curve, lambdas) = (curve(), CostCurve::lambdas());
        curve.correct(lambdas[2], Cost { space: 6000, time: 4200 });
        assert_eq!(curve.costs[0], Cost { space: 2000, time: 12_600 });
    }
}
