//! Dictionaries: given, for records, and stored, in seekable archives.

pub(super) mod records;
pub(super) mod seekable;

use crate::bench::geometric_mean;
use crate::report::{Cell, Table};

/// A table of each file's ratios and then of their geometric means, and those means.
fn ratios_table<const N: usize>(
    title: &str,
    headings: [&str; N],
    files: &[(&str, [f64; N])],
) -> (Table, [Cell; N]) {
    let means = std::array::from_fn(|index| geometric_mean(files.iter().map(|it| it.1[index])));
    let mut table = Table::new(title, ["File"].into_iter().chain(headings));
    for &(name, ratios) in files.iter().chain([&("Geometric mean", means)]) {
        table.push([name.into()].into_iter().chain(ratios.map(Cell::ratio)).collect());
    }
    (table, means.map(Cell::ratio))
}
