//! Non-negative least squares on relative errors, by coordinate descent.

use lzkit_cost::profile::{Profile, Step, Work};

/// How strongly a step is drawn to its expected time: doubling it weighs as much as one timing that
/// is 30% off. This settles the steps that the timings cannot tell apart, or never take.
const PULL: f64 = 0.3 * 0.3;
/// A step that is expected to be free is drawn to that as if it took this share of the timing in
/// which it is commonest.
const LEAST_SHARE: f64 = 0.05;
/// Far more than the descent needs, and still a few milliseconds.
const SWEEPS: usize = 2000;
/// The margin covers this share of the timings. Covering all would cost every archive size for the
/// sake of a few odd ones.
const COVERED: f64 = 0.8;

pub(super) struct Timing {
    pub(super) work: Work,
    pub(super) picoseconds: f64,
}

/// The time of each step that best predicts some timings.
pub(super) struct Fit {
    /// By step, without the margin.
    times: Vec<f64>,
    /// The fraction that predictions must be raised by to cover most of the timings.
    pub(super) margin: f64,
    pub(super) median_error: f64,
}

impl Fit {
    /// Steps are expected in the proportions of `prior`. There must be a timing.
    pub(super) fn new(timings: &[Timing], prior: &Profile) -> Self {
        let mut times = least_squares(timings, prior);
        // Noise must not make a further source look cheaper: the parser would seek those out.
        for prefetched in [false, true] {
            for width in 16..=24 {
                let [near, far] = [width - 1, width].map(|it| Step::source(it, false, prefetched));
                times[far as usize] = times[far as usize].max(times[near as usize]);
            }
        }
        for [near, far] in
            [[Step::ZstdWithin2M, Step::ZstdWithin4M], [Step::ZstdWithin4M, Step::ZstdBeyond4M]]
        {
            times[far as usize] = times[far as usize].max(times[near as usize]);
        }
        let excess = |timing: &Timing| {
            let steps = Step::ALL.iter().zip(&times);
            let predicted: f64 = steps.map(|(&step, time)| timing.work[step] as f64 * time).sum();
            timing.picoseconds / predicted - 1.0
        };
        let margin = quantile(timings.iter().map(excess), COVERED).max(0.0);
        let median_error = quantile(timings.iter().map(|it| excess(it).abs()), 0.5);
        Self { times, margin, median_error }
    }

    /// The time of `step`, margin included. If no timing took it, it is the prior's, scaled like the rest.
    pub(super) fn picoseconds(&self, step: Step) -> u64 {
        (self.times[step as usize] * (1.0 + self.margin)).round() as u64
    }
}

fn least_squares(timings: &[Timing], prior: &Profile) -> Vec<f64> {
    let slowdowns = timings.iter().map(|it| it.picoseconds / prior.predict(&it.work) as f64);
    let slowdown = quantile(slowdowns, 0.5);
    let expected = |&step: &Step| slowdown * prior.picoseconds(step) as f64;
    // For each timing, the share of it that one picosecond of the step would explain.
    let column = |&step: &Step| -> Vec<f64> {
        timings.iter().map(|timing| timing.work[step] as f64 / timing.picoseconds).collect()
    };
    let columns: Vec<_> = Step::ALL.iter().map(column).collect();

    let (mut times, mut unexplained) = (vec![0.0; columns.len()], vec![1.0; timings.len()]);
    for _ in 0..SWEEPS {
        for ((step, column), time) in Step::ALL.iter().zip(&columns).zip(&mut times) {
            let commonest = column.iter().copied().fold(0.0, f64::max);
            if commonest == 0.0 {
                *time = expected(step);
                continue;
            }
            let pull = PULL / expected(step).max(LEAST_SHARE / commonest).powi(2);
            let dot = |other: &[f64]| column.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
            let best = (dot(&unexplained) + pull * (expected(step) - *time)) / (dot(column) + pull);
            let change = best.max(-*time);
            *time += change;
            unexplained.iter_mut().zip(column).for_each(|(left, share)| *left -= share * change);
        }
    }
    times
}

fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// Timings of all steps but the first under `truth`, each off by up to `noise`.
    fn timings(truth: &Profile, noise: f64) -> Vec<Timing> {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let timing = |_| {
            let mut work = Work::default();
            (0..3).for_each(|_| work[Step::ALL[rng.random_range(1..Step::ALL.len())]] += 1000);
            let factor = 1.0 + noise * rng.random_range(-1.0..1.0);
            Timing { picoseconds: truth.predict(&work) as f64 * factor, work }
        };
        (0..800).map(timing).collect()
    }

    #[test]
    fn a_planted_profile_is_found_and_an_unseen_step_is_scaled() {
        let truth = Profile::from_fn(|step| 1500 + 90 * step as u64);
        let fit = Fit::new(&timings(&truth, 0.0), &Profile::from_fn(|_| 1000));
        for &step in &Step::ALL[1..] {
            let error = fit.picoseconds(step) as f64 / truth.picoseconds(step) as f64 - 1.0;
            assert!(error.abs() < 0.05, "{step:?}: {error}");
        }
        let middle = truth.picoseconds(Step::ALL[Step::ALL.len() / 2]);
        assert!(fit.picoseconds(Step::ALL[0]).abs_diff(middle) < middle / 10);
    }

    #[test]
    fn the_margin_follows_the_noise_and_covers_most_timings() {
        let truth = Profile::from_fn(|_| 2000);
        for noise in [0.05, 0.2] {
            let timings = timings(&truth, noise);
            let fit = Fit::new(&timings, &Profile::from_fn(|_| 1000));
            assert!((0.4 * noise..0.9 * noise).contains(&fit.margin), "{}", fit.margin);
            let profile = Profile::from_fn(|step| fit.picoseconds(step));
            let is_covered = |it: &&Timing| it.picoseconds <= profile.predict(&it.work) as f64;
            assert!((624..=656).contains(&timings.iter().filter(is_covered).count()));
        }
    }
}
