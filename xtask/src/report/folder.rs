//! One section as a folder of its own: a page, each table as CSV, and each plot as SVG.

use std::fs;
use std::path::Path;

use anyhow::Result;
use serde_json::Value;

use super::{Item, Section, Table, html, write};

/// A file's name takes no more of its title than this many characters.
const NAME_CHARS: usize = 48;

impl Section {
    /// Writes `report.html` with `notes` at its top, `results.json`, `table-*.csv` and
    /// `figure-*.svg`, in place of those of an earlier run.
    pub(crate) fn save_alone(&self, folder: &Path, notes: &[String]) -> Result<()> {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            let is = |start, end| name.starts_with(start) && name.ends_with(end);
            if is("table-", ".csv") || is("figure-", ".svg") {
                fs::remove_file(entry.path())?;
            }
        }
        let (mut tables, mut figures) = (0, 0);
        for item in &self.items {
            let (name, content) = match item {
                Item::Text(_) => continue,
                Item::Table(table) => {
                    tables += 1;
                    (format!("table-{tables}-{}.csv", file_stem(&table.title)), csv(table))
                }
                Item::Plot(plot) => {
                    figures += 1;
                    (format!("figure-{figures}-{}.svg", file_stem(&plot.title)), plot.to_svg()?)
                }
            };
            write(&folder.join(name), &content)?;
        }
        write(&folder.join("results.json"), &serde_json::to_string_pretty(self)?)?;
        write(&folder.join("report.html"), &html::lone_section(self, notes)?)
    }
}

fn file_stem(title: &str) -> String {
    let start: String = title.chars().take(NAME_CHARS).collect();
    let words = start.split(|letter: char| !letter.is_ascii_alphanumeric());
    Vec::from_iter(words.filter(|word| !word.is_empty())).join("-").to_lowercase()
}

/// Numbers are unrounded and in base units: bytes, seconds, and shares of 1.
fn csv(table: &Table) -> String {
    let header: Vec<Value> = table.columns.iter().map(|name| name.as_str().into()).collect();
    let values = |row: &Vec<_>| row.iter().map(|cell| serde_json::json!(cell)).collect();
    let line = |values: Vec<Value>| Vec::from_iter(values.iter().map(csv_field)).join(",") + "\n";
    [header].into_iter().chain(table.rows.iter().map(values)).map(line).collect()
}

fn csv_field(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => {
            // A spreadsheet would run such a file name as a formula.
            let guard = if text.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
            let quote = if text.contains([',', '"', '\n', '\r']) { "\"" } else { "" };
            format!("{quote}{guard}{}{quote}", text.replace('"', "\"\""))
        }
        number => number.to_string(),
    }
}
