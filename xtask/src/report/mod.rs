//! What a benchmark run found, and its forms: terminal, JSON, HTML and Markdown.
//!
//! Every string here is plain text. Each form escapes it, so file names stay text.

mod folder;
mod html;
mod markdown;
mod plot;
mod table;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde::Serialize;

pub use plot::{Plot, Series};
pub use table::{Cell, Table, Targets};

/// One section's findings. Each is printed as it is added.
#[derive(Debug, Serialize)]
pub struct Section {
    pub(crate) name: &'static str,
    title: &'static str,
    /// The command that repeats this section.
    command: String,
    pub(crate) seconds: f64,
    /// Why the section stopped early.
    pub(crate) error: Option<String>,
    items: Vec<Item>,
}

impl Section {
    pub(crate) fn new(name: &'static str, title: &'static str, command: String) -> Self {
        println!("\n=== {title} ===");
        Self { name, title, command, seconds: 0.0, error: None, items: Vec::new() }
    }

    /// Adds a paragraph.
    pub fn text(&mut self, text: impl Into<String>) {
        let text = text.into();
        println!("\n{text}");
        self.items.push(Item::Text(text));
    }

    /// Adds a table, or a list of [`Targets`]. One with no rows is left out.
    pub fn table(&mut self, table: impl Into<Table>) {
        let table = table.into();
        if !table.rows.is_empty() {
            print!("\n{table}");
            self.items.push(Item::Table(table));
        }
    }

    /// Adds a plot. Plots that follow one another stand side by side.
    pub fn plot(&mut self, plot: Plot) {
        self.items.push(Item::Plot(plot));
    }
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "snake_case")]
enum Item {
    Text(String),
    Table(Table),
    Plot(Plot),
}

/// A whole run.
#[derive(Debug, Serialize)]
pub(crate) struct Report {
    pub(crate) machine: String,
    pub(crate) full: bool,
    /// What could not be fetched, and why.
    pub(crate) skipped: Vec<String>,
    pub(crate) sections: Vec<Section>,
}

impl Report {
    /// Writes `results.json` and `report.html` into `folder`.
    pub(crate) fn save(&self, folder: &Path) -> Result<()> {
        write(&folder.join("results.json"), &serde_json::to_string_pretty(self)?)?;
        write(&folder.join("report.html"), &html::page(self)?)
    }

    /// Replaces this run's finished sections in `docs/results.md`, and writes their published plots
    /// beside it. `order` names every section that the page may hold.
    pub(crate) fn publish(&self, docs: &Path, order: &[&str]) -> Result<()> {
        let path = docs.join("results.md");
        let old = if path.exists() { fs::read_to_string(&path)? } else { String::new() };
        let finished: Vec<&Section> =
            self.sections.iter().filter(|section| section.error.is_none()).collect();
        for item in finished.iter().flat_map(|section| &section.items) {
            if let Item::Plot(plot @ Plot { file_stem: Some(stem), .. }) = item {
                write(&docs.join(format!("{stem}.svg")), &plot.to_svg()?)?;
            }
        }
        write(&path, &markdown::update(&old, &finished, &self.machine, order))
    }
}

fn write(path: &Path, contents: &str) -> Result<()> {
    fs::write(path, contents).with_context(|| format!("cannot write {}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::row;

    fn report(name: &'static str, file: &str, size: u64) -> Report {
        let mut section = Section::new(name, name, format!("run {file}"));
        let mut table = Table::new(file, ["File", "Size"]);
        table.push(row![file, size]);
        section.text(file);
        section.table(table);
        let mut plot = Plot::new(file, file, file).published(name);
        plot.push(Series::points(file, [(1.0, 2.0)]).labelled([file]));
        section.plot(plot);
        let skipped = vec![file.to_owned()];
        Report { machine: "a machine".into(), full: false, skipped, sections: vec![section] }
    }

    #[test]
    fn file_names_stay_text() {
        let folder = tempfile::tempdir().unwrap();
        let report = report("one", "<script>a|b`*", 1234);
        report.save(folder.path()).unwrap();
        report.publish(folder.path(), &["one"]).unwrap();
        let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
        for name in ["report.html", "one.svg"] {
            assert!(!read(name).contains("<script") && read(name).contains("&lt;script&gt;a|b"));
        }
        assert!(read("results.md").contains(r"| \<script\>a\|b\`\* | 1,234 |"));
        let json: serde_json::Value = serde_json::from_str(&read("results.json")).unwrap();
        let row = &json["sections"][0]["items"][1]["table"]["rows"][0];
        assert_eq!(*row, serde_json::json!(["<script>a|b`*", 1234]));
    }

    #[test]
    fn publishing_replaces_only_the_finished_sections_of_this_run() {
        let folder = tempfile::tempdir().unwrap();
        let mut failed = report("two", "f", 444);
        failed.sections[0].error = Some("a round trip failed".into());
        let runs = [report("two", "f", 222), report("one", "f", 111), report("one", "f", 333)];
        for run in runs.iter().chain([&failed]) {
            run.publish(folder.path(), &["one", "two"]).unwrap();
        }
        let page = fs::read_to_string(folder.path().join("results.md")).unwrap();
        assert!(page.find("333").unwrap() < page.find("222").unwrap());
        assert!(!page.contains("111") && !page.contains("444"));
    }
}
