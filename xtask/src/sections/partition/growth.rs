//! How the time of the two dearest searches grows.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

use super::one_like;
use crate::bench::Context;
use crate::report::{Cell, Section, Table, Targets};
use crate::{KIB, row};

/// On four times the input, n log n takes about 5 times as long, and a square 16 times. The rest is
/// room for leaving the cache.
const MAX_GROWTH: f64 = 8.0;
const PAGE: usize = 2 * KIB;

pub(super) fn fourfold(
    context: &Context,
    section: &mut Section,
    targets: &mut Targets,
) -> Result<()> {
    let columns = ["Command", "Input", "Time", "Time on four times as much", "Growth"];
    let mut table = Table::new("Growth with the input", columns);
    let mut record = |command: &str, input: String, [small, large]: [Duration; 2]| {
        let growth = Cell::ratio(large.div_duration_f64(small));
        table.push(row![command, input, small, large, growth.clone()]);
        growth
    };
    let time = |command: &str, files: &[PathBuf]| {
        anyhow::Ok(context.lzkit()?.args(command.split(' ')).args(files).run()?.time)
    };

    let input = one_like(context, "genomes", context.pick(256 * KIB, 1024 * KIB))?;
    let (command, quarter) = ("partition --cost hk --order 8", input.bytes.len() / 4);
    let [small, large] = [quarter, 4 * quarter]
        .map(|len| time(command, &[context.scratch_file("text", &input.bytes[..len])?]));
    let growth = record(command, format!("{quarter} bytes of {}", input.name), [small?, large?]);
    targets.at_most("Order 8: time on four times the input", growth, Cell::ratio(MAX_GROWTH));

    let input = one_like(context, "xml", 512 * PAGE)?;
    let write = |(index, page)| context.scratch_file(&format!("page-{index}"), page);
    let pages = input.bytes.chunks(PAGE).enumerate().map(write).collect::<Result<Vec<_>>>()?;
    let mut on_pages = |command, count: usize| {
        let (pages, quarter) = (&pages[..count.min(pages.len())], count.min(pages.len()) / 4);
        let times = [time(command, &pages[..quarter.max(1)])?, time(command, pages)?];
        anyhow::Ok(record(command, format!("{quarter} pages of {}", input.name), times))
    };
    on_pages("pages --exact", 128)?;
    // Groups of under 1/ε pages must all be priced, so 32 pages are too few to show the growth.
    on_pages("pages --epsilon 0.1", 128)?;
    let growth = on_pages("pages --epsilon 0.1", 512)?;
    targets.at_most("Pages: time on four times as many", growth, Cell::ratio(MAX_GROWTH));
    section.table(table);
    Ok(())
}
