//! Non-negative least squares on relative errors, by coordinate descent.

use lzkit_cost::profile::{Profile, Step, Work};

/// How strongly a step is drawn to its expected time: doubling it weighs as much as one sample that
/// is 10% off. This settles the steps that the samples cannot tell apart, or never take.
const PULL: f64 = 0.1 * 0.1;
const SWEEPS: usize = 2000;

pub(super) struct Sample {
    pub(super) work: Work,
    pub(super) picoseconds: f64,
}

/// The profile that best predicts `samples`. Steps are expected in the proportions of `prior`.
pub(super) fn fit(samples: &[Sample], prior: &Profile) -> Profile {
    let slowdowns = samples.iter().map(|it| (it.picoseconds / prior.predict(&it.work) as f64).ln());
    let slowdown = (slowdowns.sum::<f64>() / samples.len() as f64).exp();
    let expected = |step| slowdown * prior.picoseconds(step) as f64;
    let column = |&step: &Step| -> Vec<f64> {
        samples.iter().map(|sample| sample.work[step] as f64 / sample.picoseconds).collect()
    };
    let columns: Vec<_> = Step::ALL.iter().map(column).collect();

    let (mut times, mut shortfalls) = (vec![0.0; columns.len()], vec![1.0; samples.len()]);
    for _ in 0..SWEEPS {
        for ((&step, column), time) in Step::ALL.iter().zip(&columns).zip(&mut times) {
            let pull = PULL / expected(step).max(slowdown * 10.0).powi(2);
            let dot = |other: &[f64]| column.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
            let wanted =
                (dot(&shortfalls) + pull * (expected(step) - *time)) / (dot(column) + pull);
            let change = wanted.max(-*time);
            *time += change;
            shortfalls.iter_mut().zip(column).for_each(|(left, share)| *left -= share * change);
        }
    }
    // Noise must not make a further source look cheaper: the parser would seek those out.
    let sources: Vec<_> = (15..=24).map(|width| Step::source(width, false, false)).collect();
    for tiers in sources.windows(2) {
        times[tiers[1] as usize] = times[tiers[1] as usize].max(times[tiers[0] as usize]);
    }
    Profile::from_fn(|step| times[step as usize].round() as u64)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn a_planted_profile_is_found_and_an_unseen_step_is_scaled() {
        let (mut rng, prior) = (ChaCha8Rng::seed_from_u64(1), Profile::from_fn(|_| 1000));
        let truth = Profile::from_fn(|step| 1500 + 90 * step as u64);
        let (unseen, seen) = Step::ALL.split_first().unwrap();
        let sample = |_| {
            let mut work = Work::default();
            (0..3).for_each(|_| work[seen[rng.random_range(0..seen.len())]] += 1000);
            Sample { picoseconds: truth.predict(&work) as f64, work }
        };
        let fitted = fit(&(0..200).map(sample).collect::<Vec<_>>(), &prior);
        for &step in seen {
            assert!(fitted.picoseconds(step).abs_diff(truth.picoseconds(step)) < 60, "{step:?}");
        }
        assert!((2500..3500).contains(&fitted.picoseconds(*unseen)));
    }
}
