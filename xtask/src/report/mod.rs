//! What a benchmark run found, and its forms: terminal, JSON, HTML and Markdown.
//!
//! Every string here is plain text. Each form escapes it, so file names stay text.

mod folder;
mod html;
mod layout;
mod markdown;
mod plot;
mod table;
mod targets;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Serialize;

pub use plot::{Plot, Series};
pub use table::{Cell, Table};
pub use targets::Targets;

/// One section's findings. Each is printed as it is added.
#[derive(Debug, Serialize)]
pub struct Section {
    pub(crate) name: &'static str,
    title: &'static str,
    /// The command that repeats this section.
    command: String,
    pub(crate) seconds: f64,
    /// Why the section failed.
    pub(crate) error: Option<String>,
    items: Vec<Item>,
    targets: Vec<Targets>,
    /// What the README shows of this section, by the names of its markers.
    #[serde(skip)]
    headlines: Vec<(&'static str, Table)>,
}

impl Section {
    pub(crate) fn new(name: &'static str, title: &'static str, command: String) -> Self {
        println!("\n=== {title} ===");
        let (items, targets, headlines) = Default::default();
        Self { name, title, command, seconds: 0.0, error: None, items, targets, headlines }
    }

    /// Adds a paragraph.
    pub fn text(&mut self, text: impl Into<String>) {
        let text = text.into();
        println!("\n{text}");
        self.items.push(Item::Text(text));
    }

    /// Adds a table. One with no rows is left out.
    pub fn table(&mut self, table: Table) {
        if !table.rows.is_empty() {
            print!("\n{table}");
            self.items.push(Item::Table(table));
        }
    }

    /// Adds a table that publishing also writes into the README, after `<!-- headline: NAME -->`.
    pub fn headline(&mut self, name: &'static str, table: Table) {
        self.headlines.push((name, table.clone()));
        self.table(table);
    }

    /// Adds goals for `cargo xtask targets`. A wrong exact count among them fails the section.
    pub fn targets(&mut self, targets: Targets) {
        if !targets.wrong_counts.is_empty() {
            self.error = Some(format!("wrong counts: {}", targets.wrong_counts.join("; ")));
        }
        if targets.count() > 0 {
            self.targets.push(targets);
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
    /// beside it, and any headline into the README above it. `order` names every section that the
    /// page may hold.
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
        write(&path, &markdown::update(&old, &finished, &self.machine, order))?;
        let path = docs.with_file_name("README.md");
        for (name, table) in finished.iter().flat_map(|section| &section.headlines) {
            write(&path, &markdown::with_headline(&fs::read_to_string(&path)?, name, table)?)?;
        }
        Ok(())
    }

    /// Prints every goal, and then those that were missed. It fails if there are any.
    pub(crate) fn check_targets(&self) -> Result<()> {
        let (mut count, mut missed) = (0, String::new());
        for section in self.sections.iter().filter(|section| !section.targets.is_empty()) {
            println!("\n=== Targets: {} ===", section.title);
            for targets in &section.targets {
                print!("\n{targets}");
                targets.skipped.iter().for_each(|line| println!("Skipped {line}"));
                count += targets.count() - targets.skipped.len();
                missed
                    .extend(targets.missed().iter().map(|it| format!("\n{}: {it}", section.name)));
            }
        }
        let note = if self.full { "" } else { " (they are set for a run with --full)" };
        ensure!(missed.is_empty(), "of {count} targets, these were missed{note}:{missed}");
        println!("\nAll {count} targets were met.");
        Ok(())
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
    fn a_missed_goal_fails_only_the_checklist_and_a_wrong_count_fails_the_section() {
        let (folder, mut report) = (tempfile::tempdir().unwrap(), report("one", "f", 1));
        let mut targets = Targets::new("Goals");
        targets.at_most("a goal", 1u32, 1u32);
        report.sections[0].targets(targets.clone());
        report.check_targets().unwrap();

        targets.at_most("slow goal", 2u32, 1u32);
        report.sections[0].targets(targets.clone());
        assert!(report.check_targets().unwrap_err().to_string().contains("one: slow goal: 2"));
        assert!(report.sections[0].error.is_none());
        report.save(folder.path()).unwrap();
        report.publish(folder.path(), &["one"]).unwrap();
        for page in ["results.md", "report.html"] {
            assert!(!fs::read_to_string(folder.path().join(page)).unwrap().contains("goal"));
        }

        targets.exactly("phrases", 7u32, 8u32);
        report.sections[0].targets(targets);
        assert!(report.sections[0].error.as_ref().unwrap().contains("phrases: 7"));
    }

    #[test]
    fn the_headline_replaces_the_marked_part_of_the_readme() {
        let folder = tempfile::tempdir().unwrap();
        let (docs, readme) = (folder.path().join("docs"), folder.path().join("README.md"));
        fs::create_dir(&docs).unwrap();
        let mut report = report("one", "f", 1);
        let mut table = Table::new("Headline", ["Size"]);
        table.push(row![777u32]);
        report.sections[0].headline("a", table);
        fs::write(&readme, "no place for it").unwrap();
        assert!(report.publish(&docs, &["one"]).is_err());

        fs::write(&readme, "before\n<!-- headline: a -->\n666\n<!-- /headline -->\nafter").unwrap();
        report.publish(&docs, &["one"]).unwrap();
        let page = fs::read_to_string(&readme).unwrap();
        assert!(page.starts_with("before\n") && page.ends_with("\nafter"));
        assert!(page.contains("| 777 |") && !page.contains("666"));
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
