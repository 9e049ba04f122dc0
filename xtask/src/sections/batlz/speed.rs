//! The parsers' time, beside the time to build their index.

use std::hint::black_box;
use std::time::Duration;

use anyhow::{Context as _, Result};
use lzkit_batlz::{Parser, parse};
use lzkit_index::SuffixArray;

use super::MAX_CHAIN;
use crate::bench::{Context, Input, timed};
use crate::generate::Family;
use crate::report::{Cell, Section, Table, Targets};
use crate::{KIB, MIB, row};

/// A run of `lzkit batlz`.
struct Run {
    phrases: u64,
    /// The parser's, index included.
    seconds: f64,
}

/// Greedier and Headroom, on whole files.
pub(super) fn measure(
    context: &Context,
    section: &mut Section,
    targets: &mut Targets,
) -> Result<()> {
    let mut table = Table::new(
        format!("Greedier and Headroom at c={MAX_CHAIN}"),
        [
            "file",
            "bytes",
            "SA, LCP and ISA",
            "Greedier's phrases",
            "its time over the index's",
            "Headroom's phrases",
            "its time over Greedier's",
        ],
    );
    let mut inputs = context.inputs_like(&["versions", "genomes"], context.pick(MIB, 16 * MIB))?;
    for name in ["english", "xml", "binary"].into_iter().filter(|_| context.is_full()) {
        inputs.extend(context.reference(name, 2 * MIB)?);
    }
    let (mut slowest_greedier, mut slowest_headroom) = (0f64, 0f64);
    for input in inputs {
        let (name, index) = (&input.name, index_time(&input.bytes)?);
        let (greedier, headroom) =
            (run(context, &input, "greedier")?, run(context, &input, "headroom")?);
        let over_index = greedier.seconds / index.as_secs_f64();
        let over_greedier = headroom.seconds / greedier.seconds;
        slowest_greedier = slowest_greedier.max(over_index);
        slowest_headroom = slowest_headroom.max(over_greedier);
        table.push(row![
            name,
            input.bytes.len(),
            index,
            greedier.phrases,
            Cell::ratio(over_index),
            headroom.phrases,
            Cell::ratio(over_greedier),
        ]);
        for (file, phrases) in [("versions", 48_000_u64), ("genomes", 650_000)] {
            if name == file && context.is_full() && context.reference(file, 1)?.is_some() {
                targets.at_most(
                    &format!("Headroom's phrases, {name}, c=8"),
                    headroom.phrases,
                    phrases,
                );
            }
        }
    }
    section.table(table);
    if context.is_full() {
        let ratio = Cell::ratio;
        targets.at_most(
            "Greedier's time over the index's, at worst",
            ratio(slowest_greedier),
            ratio(4.0),
        );
        targets.at_most(
            "Headroom's time over Greedier's, at worst",
            ratio(slowest_headroom),
            ratio(5.0),
        );
    }
    Ok(())
}

/// The inputs on which a search that lists occurrences takes quadratic time.
pub(super) fn scaling(
    context: &Context,
    section: &mut Section,
    targets: &mut Targets,
) -> Result<()> {
    let len = context.pick(64, 256) * KIB;
    let mut table = Table::new(
        format!("Time on {} KiB over time on a quarter of it, at c={MAX_CHAIN}", 4 * len / KIB),
        ["input", "SA, LCP and ISA", "Greedier", "Headroom"],
    );
    for family in [Family::Zeros, Family::Runs, Family::Periodic, Family::Fibonacci] {
        let [short, long] = [len, 4 * len].map(|len| family.generate(len, 0));
        let growth = |time: &dyn Fn(&[u8]) -> Result<Duration>| -> Result<Cell> {
            Ok(Cell::ratio(time(&long)?.div_duration_f64(time(&short)?)))
        };
        let greedier = growth(&|text| parse_time(text, MAX_CHAIN, Parser::Greedier))?;
        if context.is_full() {
            let what = format!("Greedier's time on four times the input, {}", family.name());
            targets.at_most(&what, greedier.clone(), Cell::ratio(7.0));
        }
        let headroom = growth(&|text| parse_time(text, MAX_CHAIN, Parser::Headroom))?;
        table.push(row![family.name(), growth(&index_time)?, greedier, headroom]);
    }
    section.table(table);
    Ok(())
}

/// Where phrases are short, and each has a constant share of the text as sources.
pub(super) fn small_bounds(
    context: &Context,
    section: &mut Section,
    targets: &mut Targets,
) -> Result<()> {
    const BOUNDS: [u32; 3] = [1, 2, 4];
    let columns = ["Input".to_owned()].into_iter().chain(BOUNDS.map(|bound| format!("c={bound}")));
    let mut table =
        Table::new("Greedier's time ÷ the index's under small bounds, on 4 MiB", columns);
    let mut inputs = context.inputs_like(&["versions", "genomes", "english"], 4 * MIB)?;
    inputs.push(Input { name: "runs".to_owned(), bytes: Family::Runs.generate(4 * MIB, 0) });
    for Input { name, bytes } in inputs {
        let (index, mut row) = (index_time(&bytes)?, row![&name]);
        for bound in BOUNDS {
            let time = parse_time(&bytes, bound, Parser::Greedier)?;
            let ratio = Cell::ratio(time.div_duration_f64(index));
            let what = format!("Greedier's time ÷ the index's, {name}, c={bound}");
            targets.at_most(&what, ratio.clone(), Cell::ratio(10.0));
            row.push(ratio);
        }
        table.push(row);
    }
    section.table(table);
    Ok(())
}

pub(super) fn paper_parsers(context: &Context, targets: &mut Targets) -> Result<()> {
    let Some(Input { bytes, .. }) = context.reference("versions", 2 * MIB)? else { return Ok(()) };
    let index = index_time(&bytes)?;
    for parser in [Parser::Greedy, Parser::Minmax] {
        let ratio = Cell::ratio(parse_time(&bytes, MAX_CHAIN, parser)?.div_duration_f64(index));
        let what = format!("{parser:?}'s time over the index's, 2 MiB of versions");
        targets.at_most(&what, ratio, Cell::ratio(100.0));
    }
    Ok(())
}

fn index_time(text: &[u8]) -> Result<Duration> {
    let build = |array: SuffixArray| black_box((array.lcp(), array.inverse()));
    let (built, time) = timed(|| SuffixArray::new(text).map(build));
    Ok(built.map(|_| time)?)
}

fn parse_time(text: &[u8], max_chain: u32, parser: Parser) -> Result<Duration> {
    let (parse, time) = timed(|| parse(text, max_chain, parser));
    Ok(parse.map(|_| time)?)
}

fn run(context: &Context, input: &Input, parser: &str) -> Result<Run> {
    let file = context.scratch_file("text", &input.bytes)?;
    let args = ["batlz", "--json", "--max-chain", &MAX_CHAIN.to_string(), "--parser", parser];
    let finished = context.lzkit()?.args(args).arg(file).run()?;
    let report = finished.json()?;
    Ok(Run {
        phrases: report["phrases"].as_u64().context("no phrase count")?,
        seconds: report["seconds"].as_f64().context("no time")?,
    })
}
