//! Phrase counts and sizes on seeded inputs, which tests compare with the tables committed in
//! `xtask/regression`. A change that moves one on purpose rewrites the table, and so shows in review.

mod batlz;
mod bicriteria;
mod budgets;
mod compressor;
mod dictionaries;
mod full_size;
mod lz4;
mod partition;
mod small_space;
mod zstd;

use std::fmt::Display;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::bench::Input;
use crate::generate::Family;
use crate::workspace_root;

type Measure = fn(&mut Rows) -> Result<()>;

/// Lists the tables, and gives each its own test.
macro_rules! tables {
    ($($name:ident),*) => {
        const TABLES: &[(&str, Measure)] = &[$((stringify!($name), $name::measure)),*];

        #[cfg(test)]
        mod matches_the_committed_table {
            $(#[test]
            fn $name() {
                super::tests::check(stringify!($name), super::$name::measure);
            })*
        }
    };
}

tables!(
    batlz,
    bicriteria,
    budgets,
    compressor,
    dictionaries,
    full_size,
    lz4,
    partition,
    small_space,
    zstd
);

/// One table's text.
#[derive(Debug)]
pub struct Rows(String);

impl Rows {
    /// Records one figure, such as the `phrases` that the case `greedy c=8` makes of `input`.
    pub fn push(&mut self, input: &Input, case: impl Display, measure: &str, value: impl Display) {
        self.0 += &format!("{}\t{case}\t{measure}\t{value}\n", input.name);
    }

    fn measured_by(measure: Measure) -> Result<String> {
        let mut rows = Self("input\tcase\tmeasure\tvalue\n".into());
        measure(&mut rows)?;
        Ok(rows.0)
    }
}

/// `length` seeded bytes of each of the `families`, named as in the tables.
pub fn inputs(families: &[Family], length: usize) -> impl Iterator<Item = Input> {
    families.iter().map(move |family| Input {
        name: format!("{}-{length}", family.name()),
        bytes: family.generate(length, 0),
    })
}

/// Measures the named tables afresh and writes them, or all tables if none is named.
pub fn rewrite(names: &[String]) -> Result<()> {
    let known: Vec<&str> = TABLES.iter().map(|table| table.0).collect();
    for name in names {
        ensure!(known.contains(&&**name), "no table {name:?}; there are {}", known.join(", "));
    }
    for &(name, measure) in TABLES {
        if names.is_empty() || names.iter().any(|chosen| chosen == name) {
            let path = path_of(name);
            let new = Rows::measured_by(measure).with_context(|| format!("the table {name}"))?;
            let old = fs::read_to_string(&path).unwrap_or_default();
            println!("{name}: {} lines differ", differences(&old, &new).len());
            fs::write(&path, new).with_context(|| format!("cannot write {}", path.display()))?;
        }
    }
    Ok(())
}

fn path_of(name: &str) -> PathBuf {
    workspace_root().join(format!("xtask/regression/{name}.tsv"))
}

/// The lines that only one of the tables has, marked as in a diff.
fn differences(old: &str, new: &str) -> Vec<String> {
    let only_in = |sign: char, table: &str, other: &str| -> Vec<String> {
        let lines = table.lines().filter(|&line| !other.lines().any(|known| known == line));
        lines.map(|line| format!("{sign} {line}")).collect()
    };
    [only_in('-', old, new), only_in('+', new, old)].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    pub(super) fn check(name: &str, measure: Measure) {
        let committed = fs::read_to_string(path_of(name)).unwrap();
        let changes = differences(&committed, &Rows::measured_by(measure).unwrap());
        assert!(
            changes.is_empty(),
            "{}\nIf this change is meant, run `cargo xtask rewrite-regression {name}`.",
            changes.join("\n")
        );
    }

    #[test]
    fn changed_and_missing_rows_show_but_line_endings_do_not() {
        let changes = differences("a\t1\r\nb\t2\r\nc\t3\r\n", "a\t1\nb\t4\n");
        assert_eq!(changes, ["- b\t2", "- c\t3", "+ b\t4"]);
    }
}
