//! The project's own goals, each beside its measurement. They are no part of a report for readers:
//! `cargo xtask targets` prints them.

use std::fmt;

use serde::Serialize;

use super::{Cell, Table};
use crate::row;

/// A list of goals, each with its measurement and whether that meets it.
#[derive(Clone, Debug, Serialize)]
pub struct Targets {
    table: Table,
    /// The goals that were missed, or whose measurement is no number.
    missed: Vec<String>,
    /// The goals that were skipped, each with the reason.
    pub(super) skipped: Vec<String>,
    /// Those of `missed` that are exact counts.
    #[serde(skip)]
    pub(super) wrong_counts: Vec<String>,
}

impl Targets {
    /// A list with no goals yet.
    pub fn new(title: impl Into<String>) -> Self {
        let table = Table::new(title, ["What", "Measured", "Target", "Met"]);
        Self { table, missed: Vec::new(), skipped: Vec::new(), wrong_counts: Vec::new() }
    }

    /// A goal that `measured` is no more than `bound`.
    pub fn at_most(&mut self, what: &str, measured: impl Into<Cell>, bound: impl Into<Cell>) {
        self.push(what, measured.into(), bound.into(), "≤", f64::le);
    }

    /// A goal that `measured` is no less than `bound`.
    pub fn at_least(&mut self, what: &str, measured: impl Into<Cell>, bound: impl Into<Cell>) {
        self.push(what, measured.into(), bound.into(), "≥", f64::ge);
    }

    /// A count that must be `expected` on any machine. Another value is a fault, and fails the
    /// section in any run.
    pub fn exactly(&mut self, what: &str, measured: impl Into<Cell>, expected: impl Into<Cell>) {
        if !self.push(what, measured.into(), expected.into(), "=", f64::eq) {
            self.wrong_counts.extend(self.missed.last().cloned());
        }
    }

    /// Goals that cannot be measured here, for a reason that is no fault of the product.
    pub fn skip(&mut self, what: &str, reason: &str) {
        self.table.push(row![what, None::<f64>, None::<f64>, "skipped"]);
        self.skipped.push(format!("{what}: {reason}"));
    }

    /// Whether every goal was measured and met, or skipped.
    pub fn are_met(&self) -> bool {
        self.missed.is_empty()
    }

    /// A line on each goal that was missed or not measured.
    pub(crate) fn missed(&self) -> &[String] {
        &self.missed
    }

    /// The number of goals.
    pub(crate) fn count(&self) -> usize {
        self.table.rows.len()
    }

    /// Adds a goal, and returns whether it is met.
    fn push(
        &mut self,
        what: &str,
        measured: Cell,
        mut bound: Cell,
        sign: &str,
        holds: fn(&f64, &f64) -> bool,
    ) -> bool {
        let values = measured.value.as_f64().zip(bound.value.as_f64());
        let is_met = values.map(|(measured, bound)| holds(&measured, &bound));
        bound.text = format!("{sign} {bound}");
        if is_met != Some(true) {
            self.missed.push(format!("{what}: {measured}, and the target is {bound}"));
        }
        let verdict = is_met.map_or("not measured", |is_met| if is_met { "yes" } else { "NO" });
        self.table.push(row![what, measured, bound, verdict]);
        is_met == Some(true)
    }
}

impl fmt::Display for Targets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.table.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn targets_compare_the_unrounded_values() {
        let mut targets = Targets::new("");
        targets.at_most("", 0.55001, 0.55);
        targets.at_least("", 1.9, 1.9);
        targets.exactly("z", 7u32, 8u32);
        targets.at_least("", f64::NAN, 1.0);
        targets.skip("old", "no history");
        let verdicts: Vec<&str> = targets.table.lines().skip(1).map(|line| line[3]).collect();
        assert_eq!(verdicts, ["NO", "yes", "NO", "not measured", "skipped"]);
        assert_eq!(targets.missed.len(), 3);
        assert_eq!(targets.wrong_counts, ["z: 7, and the target is = 8"]);
    }
}
