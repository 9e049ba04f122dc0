//! `docs/results.md`, whose sections may come from different runs, and the README's headline.

use anyhow::{Context, Result};

use super::{Item, Plot, Section, Table};

const HEADER: &str = "# Results

What we measured, one topic a section. Each starts with its command and its machine, and
[benchmarks.md](benchmarks.md) gives the method and the files. Sizes and counts repeat exactly on any machine.
Speeds do not: compare them only within one section. A section's command with `--write-docs` rewrites it.

";
const MARKER: &str = "<!-- section: ";

/// The page `old` with `sections` replaced or added, and all of them in the given `order`.
pub(super) fn update(old: &str, sections: &[&Section], machine: &str, order: &[&str]) -> String {
    let mut page = HEADER.to_owned();
    for &name in order {
        let opening = format!("{name} -->");
        let body = match sections.iter().find(|section| section.name == name) {
            Some(section) => Some(render(section, machine)),
            None => old
                .split(&format!("\n{MARKER}"))
                .find_map(|part| part.strip_prefix(&opening).map(str::to_owned)),
        };
        if let Some(body) = body {
            page += &format!("{MARKER}{opening}\n{}\n\n", body.trim());
        }
    }
    page.trim_end().to_owned() + "\n"
}

/// `readme` with `table` between the markers of the headline `name`.
pub(super) fn with_headline(readme: &str, name: &str, table: &Table) -> Result<String> {
    let (open, close) = (&format!("<!-- headline: {name} -->"), "<!-- /headline -->");
    let parts = readme
        .split_once(open)
        .and_then(|(before, rest)| Some((before, rest.split_once(close)?.1)));
    let (before, after) = parts.with_context(|| format!("the README lacks {open} or {close}"))?;
    Ok(format!("{before}{open}\n\n{}\n\n{close}{after}", render_table(table)))
}

fn render(section: &Section, machine: &str) -> String {
    let mut parts = vec![
        format!("## {}", escape(section.title)),
        format!("    {}", section.command),
        format!("{}.", escape(machine)),
    ];
    parts.extend(section.items.iter().filter_map(|item| match item {
        Item::Text(text) => Some(escape(text)),
        Item::Table(table) => {
            Some(format!("### {}\n\n{}", escape(&table.title), render_table(table)))
        }
        Item::Plot(Plot { title, file_stem, .. }) => {
            file_stem.map(|stem| format!("![{}]({stem}.svg)", escape(title)))
        }
    }));
    parts.join("\n\n")
}

fn render_table(table: &Table) -> String {
    let mut lines: Vec<String> = table
        .lines()
        .map(|line| format!("| {} |", Vec::from_iter(line.into_iter().map(escape)).join(" | ")))
        .collect();
    let rule = |column| if table.is_numeric(column) { "|--:" } else { "|---" };
    lines.insert(1, (0..table.columns.len()).map(rule).chain(["|"]).collect());
    lines.join("\n")
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        if r"\`*_[]<>|&~$#".contains(character) {
            escaped.push('\\');
        }
        escaped.push(if character.is_control() { ' ' } else { character });
    }
    escaped
}
