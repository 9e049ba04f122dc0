//! Tables whose cells keep the measured number beside its printed form.

use std::fmt;
use std::time::Duration;

use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::MIB;

/// Builds a table row from anything that converts to a [`Cell`](crate::report::Cell).
#[macro_export]
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($crate::report::Cell::from($cell)),*] };
}

/// A titled table.
#[derive(Clone, Debug, Serialize)]
pub struct Table {
    pub(super) title: String,
    pub(super) columns: Vec<String>,
    /// Each row has one cell for each column.
    pub(super) rows: Vec<Vec<Cell>>,
}

impl Table {
    /// A table with no rows yet.
    pub fn new(title: impl Into<String>, columns: impl IntoIterator<Item: Into<String>>) -> Self {
        let columns = columns.into_iter().map(Into::into).collect();
        Self { title: title.into(), columns, rows: Vec::new() }
    }

    /// Adds a row, which must have one cell for each column.
    pub fn push(&mut self, row: Vec<Cell>) {
        assert_eq!(row.len(), self.columns.len(), "a row of the table {:?}", self.title);
        self.rows.push(row);
    }

    /// Whether a column holds numbers, and so is aligned to the right.
    pub(super) fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().any(|row| row[column].value.is_number())
    }

    /// The header and then each row, as printed.
    pub(super) fn lines(&self) -> impl Iterator<Item = Vec<&str>> {
        let rows = self.rows.iter().map(|row| row.iter().map(|cell| &*cell.text).collect());
        [self.columns.iter().map(String::as_str).collect()].into_iter().chain(rows)
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widths: Vec<usize> = (0..self.columns.len())
            .map(|column| self.lines().map(|line| line[column].chars().count()).max().unwrap_or(0))
            .collect();
        writeln!(f, "{}", self.title)?;
        for line in self.lines() {
            let mut printed = String::new();
            for (column, (text, &width)) in line.iter().zip(&widths).enumerate() {
                printed += &if self.is_numeric(column) {
                    format!("  {text:>width$}")
                } else {
                    format!("  {text:<width$}")
                };
            }
            writeln!(f, "{}", printed.trim_end())?;
        }
        Ok(())
    }
}

/// A value for `results.json`, in base units, and its text for people.
///
/// Strings, integers, floats and durations convert with `From`; `None` becomes a dash.
#[derive(Clone, Debug)]
pub struct Cell {
    pub(super) value: Value,
    pub(super) text: String,
}

impl Cell {
    /// A number with a printed form of the caller's choice.
    pub fn new(value: f64, text: impl Into<String>) -> Self {
        Self { value: value.into(), text: text.into() }
    }

    /// A ratio, such as `1.92×`.
    pub fn ratio(ratio: f64) -> Self {
        Self::new(ratio, format!("{}×", significant(ratio)))
    }

    /// A share of 1, as a percentage.
    pub fn percent(share: f64) -> Self {
        Self::new(share, format!("{}%", significant(share * 100.0)))
    }

    /// A speed in bytes a second, printed in decimal units.
    pub fn speed(bytes_per_second: f64) -> Self {
        let (unit, name) = if bytes_per_second < 1e9 { (1e6, "MB/s") } else { (1e9, "GB/s") };
        Self::new(bytes_per_second, format!("{} {name}", significant(bytes_per_second / unit)))
    }

    /// The speed of handling `bytes` in `time`.
    pub fn throughput(bytes: usize, time: Duration) -> Self {
        Self::speed(bytes as f64 / time.as_secs_f64())
    }

    /// An amount of memory, printed in MiB.
    pub fn memory(bytes: u64) -> Self {
        Self {
            value: bytes.into(),
            text: format!("{} MiB", significant(bytes as f64 / MIB as f64)),
        }
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.value.serialize(serializer)
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self { value: text.as_str().into(), text }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<&String> for Cell {
    fn from(text: &String) -> Self {
        text.clone().into()
    }
}

impl From<u64> for Cell {
    fn from(count: u64) -> Self {
        let mut text = count.to_string();
        for at in (1..text.len().saturating_sub(2)).rev().step_by(3) {
            text.insert(at, ',');
        }
        Self { value: count.into(), text }
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        (count as u64).into()
    }
}

impl From<u32> for Cell {
    fn from(count: u32) -> Self {
        u64::from(count).into()
    }
}

impl From<f64> for Cell {
    fn from(number: f64) -> Self {
        Self::new(number, significant(number))
    }
}

impl From<Duration> for Cell {
    fn from(time: Duration) -> Self {
        let seconds = time.as_secs_f64();
        let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
        let (unit, name) = units.into_iter().find(|unit| seconds >= unit.0).unwrap_or((1e-9, "ns"));
        Self::new(seconds, format!("{} {name}", significant(seconds / unit)))
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(cell: Option<T>) -> Self {
        cell.map_or_else(|| Self { value: Value::Null, text: "–".into() }, Into::into)
    }
}

/// Three significant digits, or all the whole ones.
fn significant(number: f64) -> String {
    let magnitude = if number.is_normal() { number.abs().log10().floor() } else { 2.0 };
    let decimals = (2.0 - magnitude).max(0.0) as usize;
    format!("{number:.decimals$}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_print_with_units() {
        let cells = row![
            999u32,
            1000u32,
            1_234_567usize,
            0.0,
            Cell::ratio(0.5432),
            Cell::percent(0.376),
            Cell::throughput(3_800_000, Duration::from_millis(1)),
            Cell::memory(3 << 19),
            Duration::from_nanos(30_040),
            None::<u64>,
        ];
        let texts: Vec<&str> = cells.iter().map(|cell| &*cell.text).collect();
        let expected = "999|1,000|1,234,567|0|0.543×|37.6%|3.80 GB/s|1.50 MiB|30.0 µs|–";
        assert_eq!(texts.join("|"), expected);
    }
}
