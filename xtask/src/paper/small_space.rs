//! Gagie, *Approximating LZ77 in Small Space*. The paper has no experiments, so this sets its
//! bounds beside what the parser does.

use anyhow::{Result, ensure};
use lzkit_approx::Shrink;
use lzkit_index::MAX_TEXT_LEN;

use super::run::Measured;
use super::{Estimate, Paper, Run, Text};
use crate::report::{Cell, Plot, Series, Table};
use crate::row;

pub(super) const PAPER: Paper = Paper {
    name: "small-space",
    title: "Approximating LZ77 in small space",
    own_files: None,
    stand_ins: &["releases", "versions", "genomes"],
    experiment,
};

/// Each parser's factor B, and whether it merges.
const PARSERS: [(u32, bool); 4] = [(2, false), (4, false), (16, false), (4, true)];
/// The parser holds about 100 bytes for each phrase, and a long, repetitive text has few.
const BYTES_PER_PHRASE: u64 = 100;
/// What the parser sets aside for buffers and tables, even for an empty text.
const FIXED_BYTES: u64 = 8 << 20;

fn experiment(run: &mut Run, texts: &[Text]) -> Result<()> {
    let columns = ["File", "Parser", "ε", "Phrases", "Phrases ÷ z", "Bound on phrases ÷ z"];
    let mut phrases = Table::new("Phrases, beside the z pairs of exact LZ77", columns);
    let columns = [
        "File",
        "Parser",
        "Passes",
        "Bound on passes",
        "Bytes read",
        "Bytes read ÷ n",
        "Time",
        "Memory",
        "Memory per phrase",
    ];
    let mut work = Table::new("Passes, reading, time and memory, on one thread", columns);
    let mut phrases_plot = Plot::new("Phrases against ε, before merging", "ε", "Phrases ÷ z");
    let mut reading_plot = Plot::new("Reading against B", "B", "Bytes read ÷ n").log_x().log_y();

    for text in texts {
        let estimate = Estimate::per_byte(text, 80, 13).up_to(MAX_TEXT_LEN);
        let exact = run.lzkit(text, "lz77 --form pairs", estimate)?;
        let z = exact.as_ref().map(|exact| exact.count("phrases")).transpose()?;
        if let Some(exact) = &exact {
            let none = None::<u64>;
            phrases.push(row![&text.name, "exact", none, z, Cell::ratio(1.0), none]);
            work.push([row![&text.name, "exact", none, none, none, none], usage(exact)?].concat());
        }

        let (mut counts, mut readings, mut bounds) = (Vec::new(), Vec::new(), Vec::new());
        for (factor, merge) in PARSERS {
            let flag = if merge { " --merge" } else { "" };
            let args = format!("approx --shrink {factor}{flag} -T1");
            let limit = format!("--memory={}", run.memory());
            let nanoseconds = u64::from(factor) * if merge { 80 } else { 40 };
            let memory = z.map_or(0, |z| (2 * z * BYTES_PER_PHRASE).div_ceil(text.len));
            let estimate = Estimate::per_byte(text, nanoseconds, memory.max(1)).plus(FIXED_BYTES);
            let found = run.step(text, &args, estimate, |lzkit, _| {
                Measured::of(&lzkit.args(args.split(' ')).args([&limit, "--json"]).arg(&text.path))
            })?;
            let Some(found) = found else { continue };

            let parser = format!("B = {factor}{}", if merge { ", merged" } else { "" });
            let shrink = Shrink::new(factor.into())?;
            let (count, passes) = (found.count("phrases")?, found.count("passes")?);
            let max_phrases =
                z.map(|z| if merge { 2 * z } else { shrink.max_phrases(text.len, z) });
            // The paper does not merge, so it has no bound on those passes.
            let max_passes = (!merge).then(|| shrink.max_passes(text.len));
            let within = |value, bound: Option<u64>| bound.is_none_or(|bound| value <= bound);
            ensure!(
                within(count, max_phrases) && within(passes, max_passes),
                "{}, {parser}: {count} phrases in {passes} passes break the bounds",
                text.name
            );

            let over_z = |count: u64| z.map(|z| count as f64 / z as f64);
            let (epsilon, read) = (found.real("epsilon")?, found.count("bytes_read")?);
            let read_over_n = read as f64 / text.len as f64;
            let [ratio, bound] =
                [over_z(count), max_phrases.and_then(over_z)].map(|it| it.map(Cell::ratio));
            phrases.push(row![&text.name, &parser, epsilon, count, ratio, bound]);
            let reading = row![&text.name, parser, passes, max_passes, read, read_over_n];
            work.push([reading, usage(&found)?].concat());
            if let Some(max_passes) = max_passes {
                counts.extend(over_z(count).map(|ratio| (epsilon, ratio)));
                readings.push((f64::from(factor), read_over_n));
                bounds.push((f64::from(factor), max_passes as f64));
            }
        }
        phrases_plot.push(Series::line(&text.name, counts));
        reading_plot.push(Series::line(&text.name, readings));
        reading_plot.push(Series::line("its bound", bounds));
    }

    run.text(
        "For a text of n bytes and B = n^ε, the paper's argument gives at most z(2/ε + 4) phrases in \
         B(1 + ln n) passes, each of which reads the n bytes. Merging leaves at most 2z. Bytes read \
         counts every read of the file, also those that check a copy against its source.",
    );
    run.table(phrases);
    run.table(work);
    run.plot(phrases_plot);
    run.plot(reading_plot);
    Ok(())
}

fn usage(found: &Measured) -> Result<Vec<Cell>> {
    let per_phrase = found.peak_bytes / found.count("phrases")?;
    Ok(row![found.time, Cell::memory(found.peak_bytes), per_phrase])
}
