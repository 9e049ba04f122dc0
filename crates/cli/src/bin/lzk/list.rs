//! The table of `-l`.

use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Context, Result};
use lzkit::{Contents, Filter};
use lzkit_cli::units::{format_duration, format_speed};

use crate::args::Cli;
use crate::console::Console;
use crate::input::Input;
use crate::{Outcome, for_each_file};

const HEADINGS: [&str; 12] = [
    "Members",
    "Blocks",
    "Compressed",
    "Original",
    "Ratio",
    "Check",
    "Predicted decode",
    "Kind",
    "Version",
    "Filters",
    "Dictionary",
    "Name",
];

type Row = [String; HEADINGS.len()];

/// The columns before this one hold numbers, and are aligned to the right.
const FIRST_WORD_COLUMN: usize = 5;

pub(crate) fn run(cli: &Cli, console: Console) -> Result<Outcome> {
    let mut rows = vec![HEADINGS.map(String::from)];
    let outcome = for_each_file(cli, console, |source| {
        let input = Input::open_archive(source, cli.force)?;
        let archive = input.archive()?;
        rows.push(row(archive.contents(), &archive.filters()?, input.name));
        Ok(())
    });
    if rows.len() > 1 {
        io::stdout().write_all(table(&rows).as_bytes()).context("cannot write standard output")?;
    }
    Ok(outcome)
}

/// The archive's size as a percentage of the original's.
pub(crate) fn percentage(archive_bytes: u64, original_bytes: u64) -> String {
    match original_bytes {
        0 => "-".to_owned(),
        _ => format!("{:.2}%", 100.0 * archive_bytes as f64 / original_bytes as f64),
    }
}

/// A predicted decode time, with the speed that it stands for.
pub(crate) fn prediction(original_bytes: u64, time: Duration) -> String {
    if time.is_zero() {
        return format_duration(time);
    }
    let speed = format_speed(original_bytes as f64 / time.as_secs_f64());
    format!("{} ({speed})", format_duration(time))
}

fn row(contents: &Contents, filters: &[Filter], name: String) -> Row {
    let Contents { members, blocks, archive_bytes, original_bytes, .. } = *contents;
    let filters: Vec<_> = filters.iter().map(Filter::to_string).collect();
    let dictionaries: Vec<_> = contents.dictionaries.iter().map(ToString::to_string).collect();
    let predicted = contents.predicted_decode_time.map(|time| prediction(original_bytes, time));
    [
        members.to_string(),
        blocks.to_string(),
        archive_bytes.to_string(),
        original_bytes.to_string(),
        percentage(archive_bytes, original_bytes),
        if contents.checksums { "yes" } else { "no" }.to_owned(),
        predicted.unwrap_or_else(|| "-".to_owned()),
        if blocks == 0 { "-".to_owned() } else { contents.kinds.join("+") },
        contents.version.map_or_else(|| "-".to_owned(), |version| version.to_string()),
        if filters.is_empty() { "-".to_owned() } else { filters.join("+") },
        if dictionaries.is_empty() { "-".to_owned() } else { dictionaries.join("+") },
        name,
    ]
}

fn table(rows: &[Row]) -> String {
    let widths: [usize; HEADINGS.len()] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    let mut text = String::new();
    for [cells @ .., name] in rows {
        for (column, (cell, width)) in cells.iter().zip(widths).enumerate() {
            text += &match column {
                ..FIRST_WORD_COLUMN => format!("{cell:>width$}  "),
                _ => format!("{cell:<width$}  "),
            };
        }
        text += name;
        text.push('\n');
    }
    text
}
