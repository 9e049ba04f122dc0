use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

const HEAVIEST: u64 = 30;

/// A chain of stages, each crossed by one of a few edges. A path is the edge taken at each.
struct Stages {
    edges: Vec<Vec<Cost>>,
    /// Makes the oracle round its weights and choose some edges at random.
    noise: Option<ChaCha8Rng>,
    passes_before_failure: u32,
}

impl Stages {
    fn random(rng: &mut ChaCha8Rng) -> Self {
        let stages = rng.random_range(0..40);
        let mut part = || rng.random_range(0..=HEAVIEST);
        let mut edge = || Cost { space: part(), time: part() };
        let edges = (0..stages).map(|_| vec![edge(), edge(), edge()]).collect();
        Self { edges, noise: None, passes_before_failure: 1000 }
    }

    /// The least objective for each exact amount of the resource, by dynamic programming.
    fn table(&self, budget: Budget) -> Vec<Option<u64>> {
        self.edges.iter().fold(vec![Some(0)], |before, stage| {
            let entry = |used: usize| {
                let through = |&edge| {
                    let earlier = used.checked_sub(budget.resource(edge) as usize)?;
                    Some((*before.get(earlier)?)? + budget.objective(edge))
                };
                stage.iter().filter_map(through).min()
            };
            (0..before.len() + HEAVIEST as usize).map(entry).collect()
        })
    }

    fn random_budget(&self, rng: &mut ChaCha8Rng) -> Budget {
        let limit = rng.random_range(0..=self.last_node() * HEAVIEST * 2 / 3);
        if rng.random() { Budget::Time(limit) } else { Budget::Space(limit) }
    }
}

impl Oracle for Stages {
    type Path = Vec<Cost>;
    type Error = &'static str;

    fn cost(&self, path: &Vec<Cost>) -> Cost {
        path.iter().copied().sum()
    }

    fn shortest(&mut self, mut weights: Weights) -> Result<Shortest<Vec<Cost>>, Self::Error> {
        self.passes_before_failure = self.passes_before_failure.checked_sub(1).ok_or("worn out")?;
        if self.noise.is_some() {
            weights.time = weights.time.next_power_of_two() / 2;
        }
        let choose =
            |stage: &Vec<Cost>| match self.noise.as_mut().map(|rng| rng.random_range(0..30)) {
                Some(index @ 0..3) => stage[index],
                _ => *stage.iter().min_by_key(|&&edge| weights.price(edge)).unwrap(),
            };
        Ok(Shortest { path: self.edges.iter().map(choose).collect(), weights })
    }

    fn last_node(&self) -> u64 {
        self.edges.len() as u64
    }

    fn splice(
        &mut self,
        prefix: &Vec<Cost>,
        suffix: &Vec<Cost>,
        node: u64,
    ) -> Result<Vec<Cost>, Self::Error> {
        Ok([&prefix[..node as usize], &suffix[node as usize..]].concat())
    }
}

#[test]
fn an_exact_oracle_gives_the_additive_guarantee() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..400 {
        let mut stages = Stages::random(&mut rng);
        let budget = stages.random_budget(&mut rng);
        let table = stages.table(budget);
        let settings = Settings { overshoot: 2 * HEAVIEST, ..Settings::default() };
        let result = solve(&mut stages, budget, [], settings);
        let Some(&optimum) = table.iter().take(budget.limit() as usize + 1).flatten().min() else {
            let best = table.iter().position(Option::is_some).unwrap() as u64;
            assert_eq!(result.unwrap_err(), Error::Infeasible { budget, best });
            continue;
        };
        let solution = result.unwrap();
        assert_eq!(solution.cost, stages.cost(&solution.path));
        assert!(solution.lower_bound <= optimum);
        assert!(budget.objective(solution.cost) <= solution.lower_bound + HEAVIEST);
        assert!(budget.resource(solution.cost) <= budget.limit() + 2 * HEAVIEST);
        assert!(solution.passes <= 12);
    }
}

#[test]
fn a_noisy_oracle_ends_strictly_within_the_budget() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for seed in 0..1000 {
        let mut stages = Stages::random(&mut rng);
        stages.noise = Some(ChaCha8Rng::seed_from_u64(seed));
        let budget = stages.random_budget(&mut rng);
        match solve(&mut stages, budget, [], Settings::default()) {
            Ok(solution) => {
                assert!(budget.allows(solution.cost));
                assert!(solution.lower_bound <= budget.objective(solution.cost));
            }
            Err(Error::Infeasible { best, .. }) => assert!(best > budget.limit()),
            Err(Error::Oracle(cause)) => panic!("{cause}"),
        }
    }
}

/// Stages with many different exchange rates, and a budget halfway between the extremes.
fn long_search() -> (Stages, Budget) {
    let stage = |rate| vec![Cost { space: 0, time: 100 }, Cost { space: rate, time: 0 }];
    let edges = (1..=500).map(stage).collect();
    (Stages { edges, noise: None, passes_before_failure: 1000 }, Budget::Time(17_050))
}

#[test]
fn starts_and_a_pass_limit_each_save_passes() {
    let (mut stages, budget) = long_search();
    let full = solve(&mut stages, budget, [], Settings::default()).unwrap();

    let starts = [329, 332].map(|time| stages.shortest(Weights { space: 100, time }).unwrap());
    let started = solve(&mut stages, budget, starts, Settings::default()).unwrap();
    assert!(started.passes <= 3 && started.passes < full.passes);
    assert_eq!(started.lower_bound, full.lower_bound);

    for (most, passes) in [(0, 1), (1, 2), (3, 3)] {
        let settings = Settings { max_passes: Some(most), ..Settings::default() };
        let hurried = solve(&mut stages, budget, [], settings).unwrap();
        assert_eq!(hurried.passes, passes);
        assert!(budget.allows(hurried.cost));
    }
}

#[test]
fn a_swap_with_slack_leaves_no_more_than_that_or_one_edge_unused() {
    let (mut stages, budget) = long_search();
    for slack in [0, 150, 4000] {
        let starts = [Weights::SPACE, Weights::TIME].map(|it| stages.shortest(it).unwrap());
        let settings = Settings { max_passes: Some(0), slack: Some(slack), ..Settings::default() };
        let solution = solve(&mut stages, budget, starts, settings).unwrap();
        assert!(budget.allows(solution.cost));
        assert!(budget.limit() - solution.cost.time <= slack.max(100), "{slack}");
    }
}

#[test]
fn the_oracles_error_ends_the_search() {
    let (mut stages, budget) = long_search();
    stages.passes_before_failure = 3;
    let error = solve(&mut stages, budget, [], Settings::default()).unwrap_err();
    assert_eq!(error, Error::Oracle("worn out"));
}
