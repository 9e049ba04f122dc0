//! The self-contained `report.html`.

use std::fmt::{self, Write};

use anyhow::Result;

use super::{Item, Report, Section, Table};

const STYLE: &str = include_str!("report.css");

pub(super) fn page(report: &Report) -> Result<String> {
    let mut html = head("lzkit benchmarks");
    let extent = if report.full { "Full run" } else { "Quick run, on the start of each file" };
    writeln!(html, "<p>{extent}. {}. Compare speeds only within a run.", escape(&report.machine))?;
    for skipped in &report.skipped {
        writeln!(html, "<p class=\"note\">{}", escape(skipped))?;
    }
    html += "<nav>\n";
    for section in &report.sections {
        writeln!(html, "<a href=\"#{}\">{}</a>", section.name, escape(section.title))?;
    }
    html += "</nav>\n";
    for section in &report.sections {
        write_section(&mut html, section)?;
    }
    Ok(html + "</html>\n")
}

/// A page of one section, under some `notes`.
pub(super) fn lone_section(section: &Section, notes: &[String]) -> Result<String> {
    let mut html = head(&format!("lzkit: {}", section.name));
    for note in notes {
        writeln!(html, "<p class=\"note\">{}", escape(note))?;
    }
    write_section(&mut html, section)?;
    Ok(html + "</html>\n")
}

fn head(title: &str) -> String {
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n<h1>{title}</h1>\n"
    )
}

fn write_section(html: &mut String, section: &Section) -> Result<()> {
    writeln!(html, "<h2 id=\"{}\">{}</h2>", section.name, escape(section.title))?;
    let command = escape(&section.command);
    writeln!(html, "<p class=\"note\"><code>{command}</code>, {:.0} s</p>", section.seconds)?;
    if let Some(error) = &section.error {
        writeln!(html, "<p class=\"error\">This section failed: {}</p>", escape(error))?;
    }
    for item in &section.items {
        match item {
            Item::Text(text) => writeln!(html, "<p>{}</p>", escape(text))?,
            Item::Table(table) => write_table(html, table)?,
            Item::Plot(plot) => write!(html, "<figure>{}</figure>", plot.to_svg()?)?,
        }
    }
    Ok(())
}

fn write_table(html: &mut String, table: &Table) -> fmt::Result {
    writeln!(html, "<h3>{}</h3>\n<div class=\"table\"><table>", escape(&table.title))?;
    for (index, line) in table.lines().enumerate() {
        let tag = if index == 0 { "th" } else { "td" };
        *html += "<tr>";
        for (column, text) in line.iter().enumerate() {
            let class = if table.is_numeric(column) { " class=\"number\"" } else { "" };
            write!(html, "<{tag}{class}>{}</{tag}>", escape(text))?;
        }
        *html += "</tr>\n";
    }
    writeln!(html, "</table></div>")
}

/// Escapes text for an element's content. No text of a user's goes into an attribute.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
