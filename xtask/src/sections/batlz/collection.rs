//! Greedier and Headroom at eight bounds, on a versioned collection of the paper's size.

use std::time::Duration;

use anyhow::Result;

use crate::bench::Context;
use crate::datasets::Corpus;
use crate::report::{Cell, Section, Table, Targets};
use crate::row;

const BOUNDS: [u32; 8] = [4, 6, 8, 12, 16, 20, 24, 32];

pub(crate) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let mut corpus = Corpus::default();
    corpus.add_available("releases")?;
    let Some(file) = corpus.files.first() else {
        section.text(corpus.skipped.join(" "));
        return Ok(());
    };
    let columns = BOUNDS.map(|bound| format!("c={bound}")).into_iter();
    let columns = ["Parser".to_owned()].into_iter().chain(columns);
    let columns = columns.chain(["Time", "Memory"].map(String::from));
    let mut table =
        Table::new("Phrases on releases, each parser in one run on two threads", columns);
    let list = BOUNDS.map(|bound| bound.to_string()).join(",");
    let mut time = Duration::ZERO;
    for parser in ["greedier", "headroom"] {
        let args = ["batlz", "--json", "-T2", "--max-chain", &list, "--parser", parser];
        let finished = context.lzkit()?.args(args).arg(&file.path).run()?;
        let report = finished.json()?;
        let counts = (0..BOUNDS.len()).map(|run| report["runs"][run]["phrases"].as_u64().into());
        let usage = row![finished.time, Cell::memory(finished.peak_bytes)];
        table.push([row![parser], counts.collect(), usage].concat());
        time += finished.time;
    }
    section.table(table);
    let mut targets = Targets::new("BAT-LZ at scale");
    targets.at_most("Minutes for both parsers at eight bounds", time.as_secs_f64() / 60.0, 20.0);
    section.targets(targets);
    Ok(())
}
