//! Clocks, and the averages that ratios need.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::Result;

/// Runs `work` once, and returns its result and its time.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    let result = black_box(work());
    (result, start.elapsed())
}

/// Times several pieces of work in turn, so that a slow spell of the machine falls on them all.
#[derive(Default)]
pub struct Race<'a> {
    runners: Vec<Box<dyn FnMut() -> Result<Duration> + 'a>>,
    extra_repeats: usize,
}

impl<'a> Race<'a> {
    /// A race with no runners yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a runner. Dropping its result is not timed.
    pub fn enter<T>(&mut self, mut work: impl FnMut() -> Result<T> + 'a) -> &mut Self {
        self.runners.push(Box::new(move || {
            let (result, time) = timed(&mut work);
            result.map(|_| time)
        }));
        self
    }

    /// Adds work that returns its own time, such as another process.
    pub fn add_self_timed(&mut self, work: impl FnMut() -> Result<Duration> + 'a) -> &mut Self {
        self.runners.push(Box::new(work));
        self
    }

    /// Lets each runner go `times` times in a row, so that it finds its own data in the cache.
    pub fn repeats(&mut self, times: usize) -> &mut Self {
        self.extra_repeats = times.saturating_sub(1);
        self
    }

    /// Gives every runner a turn in each round, and returns their best times in order of entry.
    pub fn best_of(&mut self, rounds: usize) -> Result<Vec<Duration>> {
        let mut best = vec![Duration::MAX; self.runners.len()];
        for _ in 0..rounds {
            for (runner, best) in self.runners.iter_mut().zip(&mut best) {
                for _ in 0..=self.extra_repeats {
                    *best = runner()?.min(*best);
                }
            }
        }
        Ok(best)
    }
}

/// The geometric mean, or NaN if there are no values.
pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let logarithms: Vec<f64> = values.into_iter().map(f64::ln).collect();
    (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
}

/// The middle value, the mean of the middle two, or NaN if there are no values.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    match values.len() {
        0 => f64::NAN,
        len => values[(len - 1) / 2].midpoint(values[len / 2]),
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;

    #[test]
    fn runners_take_turns_and_a_failure_ends_the_race() {
        let order = &RefCell::new(String::new());
        let mut race = Race::new();
        for name in ['a', 'b'] {
            race.enter(move || {
                order.borrow_mut().push(name);
                Ok(())
            });
        }
        assert_eq!(race.best_of(3).unwrap().len(), 2);
        assert_eq!(*order.borrow(), "ababab");
        assert!(race.enter(|| Ok("x".parse::<u8>()?)).best_of(1).is_err());
    }

    #[test]
    fn the_median_ignores_the_extremes() {
        assert_eq!([median([9.0, 1.0, 2.0]), median([9.0, 1.0, 2.0, 4.0])], [2.0, 3.0]);
    }

    #[test]
    fn opposite_ratios_cancel() {
        assert!((geometric_mean([4.0, 0.25, 8.0]) - 2.0).abs() < 1e-12);
    }
}
