//! Gagie's parse: phrases, passes, time and memory.

use std::fs;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context as _, Result};
use lzkit_index::lz77;

use super::drift_file;
use crate::bench::{Context, Input, Race};
use crate::generate::Family;
use crate::report::{Cell, Plot, Section, Series, Table, Targets};
use crate::{MIB, row};

const SHRINKS: [u32; 3] = [2, 4, 16];

/// Each reference input, its length, and its phrases for [`SHRINKS`] by an oracle over the LPF array.
const REFERENCE: [(&str, usize, [u64; 3]); 3] = [
    ("versions", 16 * MIB, [76_975, 59_775, 53_247]),
    ("genomes", 16 * MIB, [948_518, 834_902, 783_301]),
    ("english", 4 * MIB, [667_167, 541_039, 492_780]),
];

/// One run of `lzkit approx`.
struct Run {
    epsilon: f64,
    phrases: u64,
    passes: u64,
    time: Duration,
    peak_bytes: u64,
}

impl Run {
    fn new(context: &Context, file: &Path, shrink: u32, flags: &[&str]) -> Result<Self> {
        let program = context.lzkit()?.args(["approx", "--json", "--shrink", &shrink.to_string()]);
        let finished = program.args(flags).arg(file).run()?;
        let json = finished.json()?;
        let count = |name| json[name].as_u64().with_context(|| format!("no {name} in {json}"));
        Ok(Self {
            epsilon: json["epsilon"].as_f64().context("no epsilon")?,
            phrases: count("phrases")?,
            passes: count("passes")?,
            time: finished.time,
            peak_bytes: finished.peak_bytes,
        })
    }

    /// The peak memory as a share of 32 MiB and 200 bytes per phrase.
    fn share_of_allowance(&self) -> f64 {
        self.peak_bytes as f64 / (32 * MIB as u64 + 200 * self.phrases) as f64
    }
}

pub(super) fn against_epsilon(
    context: &Context,
    section: &mut Section,
    targets: &mut Targets,
) -> Result<()> {
    let columns = ["File", "Parser", "ε", "Phrases", "÷ z", "Passes", "Time", "÷ exact", "Memory"];
    let mut table = Table::new("Gagie's parse beside exact LZ77 pairs, on one thread", columns);
    let mut plot = Plot::new("Phrases against ε, before merging", "ε", "Phrases ÷ z");
    let mut worst_memory = 0_f64;
    let names = REFERENCE.map(|(name, ..)| name);
    for Input { name, mut bytes } in context.inputs_like(&names, context.pick(MIB, 16 * MIB))? {
        let reference = REFERENCE.iter().find(|known| known.0 == name);
        bytes.truncate(reference.map_or(4 * MIB, |known| known.1));
        let is_reference = context.is_full() && context.reference(&name, 1)?.is_some();
        let expected = reference.filter(|_| is_reference).map(|known| known.2);
        let file = context.scratch_file("text", &bytes)?;

        let exact =
            context.lzkit()?.args(["lz77", "--form", "pairs", "--json"]).arg(&file).run()?;
        let z = exact.json()?["phrases"].as_u64().context("no phrases")?;
        // The program also measures chains, which is no part of parsing.
        let exact_time = Race::new().enter(|| Ok(lz77::pairs(&bytes)?)).best_of(2)?[0];
        let (none, one, memory) = (None::<u64>, Cell::ratio(1.0), Cell::memory(exact.peak_bytes));
        table.push(row![&name, "exact", none, z, one.clone(), none, exact_time, one, memory]);

        let mut points = Vec::new();
        let unmerged = SHRINKS.map(|shrink| (shrink, false));
        for (index, (shrink, merge)) in unmerged.into_iter().chain([(4, true)]).enumerate() {
            let flags = &["-T1", "--merge"][..1 + usize::from(merge)];
            let run = Run::new(context, &file, shrink, flags)?;
            let parser = format!("B = {shrink}{}", if merge { ", merged" } else { "" });
            let over_z = run.phrases as f64 / z as f64;
            let slowdown = Cell::ratio(run.time.div_duration_f64(exact_time));
            worst_memory = worst_memory.max(run.share_of_allowance());
            points.extend((!merge).then_some((run.epsilon, over_z)));
            if let Some(expected) = expected {
                let what = format!("{name}, {parser}");
                match expected.get(index) {
                    Some(&count) => {
                        targets.exactly(&format!("{what}: phrases"), run.phrases, count)
                    }
                    None => targets.at_most(&format!("{what}: phrases ÷ z"), over_z, 1.2),
                }
                if name == "versions" && shrink == 4 {
                    let what = format!("{what}: time ÷ exact");
                    targets.at_most(&what, slowdown.clone(), Cell::ratio(8.0));
                }
            }
            table.push(row![
                &name,
                parser,
                run.epsilon,
                run.phrases,
                Cell::ratio(over_z),
                run.passes,
                run.time,
                slowdown,
                Cell::memory(run.peak_bytes),
            ]);
        }
        plot.push(Series::line(name, points));
    }
    let what = "Peak memory ÷ (32 MiB + 200 bytes per phrase), at worst";
    targets.at_most(what, worst_memory, 1.0);
    section.table(table);
    section.plot(plot);
    Ok(())
}

pub(super) fn larger_than_memory(
    context: &Context,
    section: &mut Section,
    targets: &mut Targets,
) -> Result<()> {
    let file = drift_file(context, &Family::Text.generate(4 * MIB, 0), 1280, 4)?;
    let run = Run::new(context, &file, 2, &["-T1", "--memory", "512M"])?;
    fs::remove_file(file)?;
    let title = "5 GiB: 1,280 versions of a text, each with 4 new substitutions, on one thread";
    let mut table = Table::new(title, ["Parser", "Phrases", "Passes", "Time", "Memory"]);
    let memory = Cell::memory(run.peak_bytes);
    table.push(row!["B = 2", run.phrases, run.passes, run.time, memory.clone()]);
    section.table(table);
    targets.at_most("5 GiB at B = 2: peak memory", memory, Cell::memory(512 * MIB as u64));
    Ok(())
}
