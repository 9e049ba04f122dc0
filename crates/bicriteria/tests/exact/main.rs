//! The exact solver against a brute-force Pareto search, for every code and model.

mod brute;

use std::num::NonZeroU32;

use brute::Models;
use lzkit_bicriteria::exact::{Error, MAX_STEPS, Path, Solver};
use lzkit_bicriteria::wcsp::{Budget, Cost};
use lzkit_cost::model::IntegerCode::*;
use lzkit_cost::model::{Bits, CacheTiers, CostModel, Limited, LogTime, Phrases};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A model given by a function, whose copies need not cost a sum of two parts.
struct Formula(u32, fn(u32, u32) -> u32);

impl CostModel for Formula {
    fn literal(&self) -> u32 {
        self.0
    }

    fn copy(&self, distance: u32, length: u32) -> u32 {
        self.1(distance, length)
    }
}

fn models() -> Vec<Models> {
    fn pair(name: &str, space: impl CostModel + 'static, time: impl CostModel + 'static) -> Models {
        Models { name: name.to_owned(), space: Box::new(space), time: Box::new(time) }
    }
    let [three, twenty] = [3, 20].map(|number| NonZeroU32::new(number).unwrap());
    let tiers = || CacheTiers::new(2, [(5, 2), (24, 9), (u32::MAX, 31)]);
    let mut all = Vec::new();
    for code in [Gamma, Delta, Golomb(three), Golomb(twenty), Truncated(twenty), Lz4, Bytes] {
        let bits = Bits::new(code);
        all.push(pair(&format!("{code:?}, log"), bits, LogTime::new(bits)));
        all.push(pair(&format!("{code:?}, tiers"), bits, tiers()));
    }
    let gamma = Bits::new(Gamma);
    let product = Formula(5, |distance, length| (distance * length).isqrt());
    let free_when_near = Formula(0, |distance, length| (distance / 7).max(length / 4));
    let huge = Formula(u32::MAX / 9, |distance, _| distance.saturating_mul(1 << 26));
    all.extend([
        pair("phrases, log", Phrases::new(gamma), LogTime::new(gamma)),
        pair("phrases, tiers", Phrases::new(gamma), tiers()),
        pair("limited", Limited::new(gamma, 30, 5), tiers()),
        pair("no copies", gamma, CacheTiers::new(1, [])),
        pair("formulas", product, free_when_near),
        pair("huge", gamma, huge),
    ]);
    all
}

/// Fresh letters and copies from anywhere.
fn repetitive(random: &mut ChaCha8Rng, length: usize) -> Vec<u8> {
    let letters = [2, 4, 12, 255][random.random_range(0..4)];
    let longest_copy = [5, 12, 40][random.random_range(0..3)];
    let mut text = Vec::new();
    while text.len() < length {
        let fresh = random.random_range(1..5);
        text.extend((0..fresh).map(|_| random.random_range(0..letters)));
        let distance = random.random_range(1..=text.len());
        for _ in 0..random.random_range(0..longest_copy) {
            text.push(text[text.len() - distance]);
        }
    }
    text.truncate(length);
    text
}

/// One text and one pair of models, solved both ways.
struct Case<'a> {
    text: &'a [u8],
    models: &'a Models,
    solver: Solver<'a>,
    front: Vec<Cost>,
    heaviest: Cost,
}

impl Case<'_> {
    /// The cost of a path, after checking its phrases and their price.
    fn checked(&self, path: &Path) -> Cost {
        let parse = path.to_parse();
        assert_eq!(parse.replay().unwrap(), self.text);
        assert_eq!(self.models.price(&parse), path.cost(), "{}", self.models.name);
        path.cost()
    }

    /// Feasible budgets of both kinds, each with its optimum.
    fn budgets(&self) -> Vec<(Budget, u64)> {
        let (smallest, fastest) = (self.front[0], self.front[self.front.len() - 1]);
        let spread = |low: u64, high: u64| (0..=7).map(move |step| low + (high - low) * step / 6);
        let times = spread(fastest.time, smallest.time).map(Budget::Time);
        let mut budgets: Vec<_> =
            times.chain(spread(smallest.space, fastest.space).map(Budget::Space)).collect();
        budgets.dedup();
        let optimum = |budget: Budget| {
            let allowed = self.front.iter().filter(|&&cost| budget.allows(cost));
            (budget, allowed.map(|&cost| budget.objective(cost)).min().unwrap())
        };
        budgets.into_iter().map(optimum).collect()
    }
}

fn for_each_case(seed: u64, mut check: impl FnMut(&mut Case)) {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    for models in &models() {
        let mut texts = vec![vec![], vec![0], vec![7; 60], (0..40).collect()];
        texts.extend([5, 20, 40, 60, 90, 120, 160, 280].map(|len| repetitive(random, len)));
        for text in &texts {
            let solver = Solver::new(text, &*models.space, &*models.time).unwrap();
            let (front, heaviest) = models.front(text);
            check(&mut Case { text, models, solver, front, heaviest });
        }
    }
}

#[test]
fn the_extremes_are_the_ends_of_the_pareto_front() {
    for_each_case(1, |case| {
        let ends = [case.solver.smallest().clone(), case.solver.fastest().clone()];
        let expected = [case.front[0], case.front[case.front.len() - 1]];
        assert_eq!(ends.map(|path| case.checked(&path)), expected, "{}", case.models.name);
        let (reported, unlimited) = (case.solver.heaviest_edge(), case.models.space.max_distance());
        assert!(reported.space >= case.heaviest.space && reported.time >= case.heaviest.time);
        assert!(reported == case.heaviest || unlimited < u32::MAX, "{}", case.models.name);

        for (level, end) in [1.0, 0.0].into_iter().zip(expected) {
            let budget = case.solver.level(level).unwrap();
            assert_eq!(case.solver.solve(budget).unwrap().cost, end);
        }
        assert_eq!(case.solver.passes(), 2);
        let halfway = expected[0].time.midpoint(expected[1].time);
        assert_eq!(case.solver.level(0.5), Ok(Budget::Time(halfway)));
    });
}

#[test]
fn theorem_5_holds_for_budgets_of_time_and_of_space() {
    let mut swapped = 0;
    for_each_case(2, |case| {
        for (budget, optimum) in case.budgets() {
            let label = format!("{} {budget:?} {:?}", case.models.name, case.text);
            let (found, edge) = (case.solver.solve(budget).unwrap(), case.solver.heaviest_edge());
            let cost = case.checked(&found.path);
            assert!(found.lower_bound <= optimum, "{label}");
            assert!(
                budget.objective(cost) <= found.lower_bound + budget.objective(edge),
                "{label}"
            );
            assert!(budget.resource(cost) <= budget.limit() + 2 * budget.resource(edge), "{label}");

            let strict = case.solver.solve_strictly(budget).unwrap();
            assert!(budget.allows(case.checked(&strict.path)), "{label}");
            assert!(strict.lower_bound <= optimum, "{label}");
            swapped += usize::from(strict.lower_bound < optimum);
        }
    });
    assert!(swapped > 100, "only {swapped} cases had a duality gap");
}

#[test]
fn the_lower_bound_is_the_convex_hull_of_the_front() {
    for_each_case(3, |case| {
        for (budget, _) in case.budgets() {
            let point =
                |&cost: &Cost| [budget.objective(cost), budget.resource(cost)].map(i128::from);
            let limit = i128::from(budget.limit());
            let (within, beyond): (Vec<_>, Vec<_>) =
                case.front.iter().map(point).partition(|&[_, resource]| resource <= limit);
            let chords = within.iter().flat_map(|near| {
                let gain =
                    |far: &[i128; 2]| (near[0] - far[0]) * (limit - near[1]) / (far[1] - near[1]);
                beyond.iter().map(move |far| near[0] - gain(far)).chain([near[0]])
            });
            let bound = case.solver.solve_strictly(budget).unwrap().lower_bound;
            assert_eq!(Some(bound.into()), chords.min(), "{} {budget:?}", case.models.name);
        }
    });
}

#[test]
fn the_fptas_keeps_the_bounds_of_appendix_a() {
    for_each_case(4, |case| {
        for (budget, optimum) in case.budgets() {
            for epsilon in [0.2, 0.02, 1e-12] {
                let label = format!("{} {budget:?} {epsilon} {:?}", case.models.name, case.text);
                let found = case.solver.approximate(budget, epsilon).unwrap();
                let cost = case.checked(&found.path);
                assert!(found.lower_bound <= optimum, "{label}");
                assert!(
                    budget.objective(cost) as f64 <= (1.0 + epsilon) * optimum as f64,
                    "{label}"
                );
                let allowed = (1.0 + 2.0 * epsilon) * budget.limit() as f64;
                assert!(budget.resource(cost) as f64 <= allowed, "{label}");
            }
        }
    });
}

#[test]
fn a_fork_answers_as_a_new_solver_does() {
    for_each_case(6, |case| {
        for level in [0.4, 1.0, 0.0] {
            let fresh = Solver::new(case.text, &*case.models.space, &*case.models.time).unwrap();
            let [forked, fresh] = [case.solver.fork(), fresh].map(|mut solver| {
                let budget = solver.level(level).unwrap();
                let found = solver.solve(budget).unwrap();
                (found.path, found.lower_bound, solver.passes())
            });
            assert_eq!(forked, fresh, "{} at {level}", case.models.name);
        }
    });
}

#[test]
fn an_impossible_budget_is_refused_with_the_best_attainable() {
    for_each_case(5, |case| {
        let (space, time) = (case.front[0].space, case.front[case.front.len() - 1].time);
        let too_low =
            [space.checked_sub(1).map(Budget::Space), time.checked_sub(1).map(Budget::Time)];
        for budget in too_low.into_iter().flatten() {
            let refusal = Error::Infeasible { budget, best: budget.limit() + 1 };
            assert_eq!(case.solver.solve(budget).unwrap_err(), refusal);
            assert_eq!(case.solver.approximate(budget, 0.1).unwrap_err(), refusal);
        }
    });
}

#[test]
fn bad_models_and_parameters_are_refused() {
    let (text, gamma, unary) = (vec![0; 3000], Bits::new(Gamma), Golomb(NonZeroU32::MIN));
    let refusal = |space: &dyn CostModel| Solver::new(&text, space, &Phrases::new(gamma)).err();
    let limit = MAX_STEPS as u32;
    let far = Bits { distance: unary, length: Gamma };
    assert_eq!(refusal(&far), Some(Error::TooManyDistanceSteps { limit }));
    assert_eq!(refusal(&Limited::new(far, limit, u32::MAX)), None);
    let long = Bits { distance: Gamma, length: unary };
    assert_eq!(refusal(&long), Some(Error::TooManyLengthSteps { limit }));
    let slow_when_near = Formula(9, |distance, _| if distance < 16 { 20 } else { 10 });
    assert_eq!(refusal(&slow_when_near), Some(Error::NotMonotone { distance: 16, length: 1 }));

    let mut solver = Solver::new(&text, &gamma, &gamma).unwrap();
    for bad in [-0.1, f64::NAN, f64::INFINITY] {
        assert!(matches!(solver.level(bad), Err(Error::Level(_))));
        assert!(matches!(solver.approximate(Budget::Time(99), bad), Err(Error::Epsilon(_))));
    }
}
