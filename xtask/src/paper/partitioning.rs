//! Ferragina, Nitto and Venturini, *On optimally partitioning a text to improve its compression*.
//! The paper has no experiments, so this runs each of its applications.

use std::fs;

use anyhow::{Result, ensure};
use lzkit_cost::entropy::MAX_SYMBOLS;
use lzkit_index::MAX_TEXT_LEN;

use super::run::Measured;
use super::{Estimate, Paper, Run, Text};
use crate::report::{Cell, Plot, Series, Table};
use crate::row;
use crate::sections::partition::{decode, entropy_plot, share};

pub(super) const PAPER: Paper = Paper {
    name: "partitioning",
    title: "Optimal partitioning",
    own_files: None,
    stand_ins: &["mixed", "english", "binary"],
    experiment,
};

/// Each coder's flags, and its nanoseconds and bytes of memory for each byte.
const CODERS: [(&str, u64, u64); 10] = [
    ("huffman", 100, 10),
    ("arithmetic", 150, 10),
    ("adaptive", 200, 10),
    ("huffman --order 1", 800, 20),
    ("arithmetic --order 1", 900, 20),
    ("adaptive --order 1", 900, 20),
    ("adaptive --order 2", 2500, 40),
    ("huffword", 800, 25),
    ("deflate", 700, 4),
    ("bzip2", 700, 4),
];
const EPSILONS: [f64; 7] = [2.0, 1.0, 0.5, 0.2, 0.1, 0.05, 0.02];
/// The exact search takes a few seconds for this many places to cut.
const EXACT_PLACES: u64 = 4096;
/// A file is split into this many pages, to be grouped again.
const PAGES: u64 = 256;

fn experiment(run: &mut Run, texts: &[Text]) -> Result<()> {
    coders(run, texts)?;
    search_speed(run, texts)?;
    against_epsilon(run, texts)?;
    for text in texts {
        // Dear pieces leave few enough cuts to tell apart.
        let piece_bits = (text.len / 1000).max(1);
        let args = format!("partition --step 1024 --piece-bits {piece_bits}");
        if let Some(mut found) = run.lzkit(text, &args, estimate(text, 20, 3))? {
            let ends: Vec<usize> = serde_json::from_value(found.json["ends"].take())?;
            run.plot(entropy_plot(&text.name, &fs::read(&text.path)?, piece_bits, &ends)?);
        }
    }
    boost(run, texts)?;
    pages(run, texts)
}

fn estimate(text: &Text, nanoseconds: u64, memory: u64) -> Estimate {
    Estimate::per_byte(text, nanoseconds, memory).up_to(MAX_SYMBOLS)
}

fn coders(run: &mut Run, texts: &[Text]) -> Result<()> {
    let sizes = ["File", "Coder", "Whole", "Best fixed blocks", "Our cuts", "Pieces"];
    let columns = sizes.into_iter().chain(["Ours ÷ whole", "Ours ÷ fixed", "Time"]);
    let mut table = Table::new("Bytes that real coders write, all decoded again", columns);
    for (text, (coder, nanoseconds, memory)) in texts.iter().flat_map(|it| CODERS.map(|c| (it, c)))
    {
        let args = format!("partition --coder {coder}");
        let found = run.step(text, &args, estimate(text, nanoseconds, memory), |lzkit, stem| {
            let output = stem.with_extension("coded");
            let lzkit = lzkit.args(args.split(' ')).args(["--json", "-fo"]).arg(&output);
            let found = Measured::of(&lzkit.arg(&text.path))?;
            ensure!(decode(&fs::read(&output)?)? == fs::read(&text.path)?, "the text changed");
            fs::remove_file(output)?;
            Ok(found)
        })?;
        let Some(found) = found else { continue };
        let (whole, fixed) = (found.count("whole_bytes")?, found.count("best_fixed_bytes")?);
        let (ours, pieces) = (found.count("output_bytes")?, found.count("pieces")?);
        let [to_whole, to_fixed] = [whole, fixed].map(|bytes| share(ours as f64 / bytes as f64));
        table.push(row![
            &text.name, coder, whole, fixed, ours, pieces, to_whole, to_fixed, found.time
        ]);
    }
    run.table(table);
    Ok(())
}

fn search_speed(run: &mut Run, texts: &[Text]) -> Result<()> {
    let columns = ["File", "Flags", "Pieces", "Bits per byte", "Speed", "Memory per input byte"];
    let mut table = Table::new("The search at ε = 0.1, the whole program", columns);
    for text in texts {
        for (flags, nanoseconds, memory) in [
            ("--cost h0", 600, 26),
            ("--cost h0 --step 1024", 20, 3),
            ("--cost hk --order 2", 3000, 50),
        ] {
            let found = run.lzkit(
                text,
                &format!("partition {flags}"),
                estimate(text, nanoseconds, memory),
            )?;
            let Some(found) = found else { continue };
            let [bits, memory] =
                [found.real("bits")?, found.peak_bytes as f64].map(|it| it / text.len as f64);
            let speed = Cell::throughput(text.len as usize, found.time);
            table.push(row![&text.name, flags, found.count("pieces")?, bits, speed, memory]);
        }
    }
    run.table(table);
    Ok(())
}

/// Also checks the paper's bound.
fn against_epsilon(run: &mut Run, texts: &[Text]) -> Result<()> {
    let title =
        format!("H0 against the exact search, with up to {EXACT_PLACES} evenly spaced cuts");
    let mut table = Table::new(title, ["File", "ε", "Pieces", "Cost above the best", "Time"]);
    let mut plot = Plot::new("Cost against ε", "ε", "Above the best (%)").log_x();
    for text in texts {
        let mut search = |flag: &str| {
            let args = format!("partition --step {} {flag}", text.len.div_ceil(EXACT_PLACES));
            run.lzkit(text, &args, estimate(text, 20, 2))
        };
        let best = search("--exact")?;
        let mut points = Vec::new();
        for epsilon in EPSILONS {
            let found = search(&format!("--epsilon {epsilon}"))?;
            let (Some(found), Some(best)) = (found, &best) else { continue };
            let excess = found.real("bits")? / best.real("bits")? - 1.0;
            ensure!(excess <= epsilon, "{}: the cuts break the bound of ε = {epsilon}", text.name);
            let pieces = found.count("pieces")?;
            table.push(row![&text.name, epsilon.to_string(), pieces, share(excess), found.time]);
            points.push((epsilon, 100.0 * excess));
        }
        if let Some(best) = best {
            table.push(row![&text.name, "exact", best.count("pieces")?, share(0.0), best.time]);
        }
        plot.push(Series::line(&text.name, points));
    }
    run.table(table);
    run.plot(plot);
    Ok(())
}

fn boost(run: &mut Run, texts: &[Text]) -> Result<()> {
    let title = "The Burrows-Wheeler transform, in bytes of the arithmetic coder";
    let columns =
        ["File", "Whole", "Booster", "Its pieces", "Our cuts", "Pieces", "Ours ÷ booster"];
    let mut table = Table::new(title, columns);
    for text in texts {
        let estimate = Estimate::per_byte(text, 1500, 40).up_to(MAX_TEXT_LEN);
        let Some(found) = run.lzkit(text, "boost --coder arithmetic", estimate)? else { continue };
        let mut row = row![&text.name];
        for name in ["whole_bytes", "booster_bytes", "booster_pieces", "output_bytes", "pieces"] {
            row.push(found.count(name)?.into());
        }
        row.push(share(found.real("output_bytes")? / found.real("booster_bytes")?));
        table.push(row);
    }
    run.table(table);
    Ok(())
}

fn pages(run: &mut Run, texts: &[Text]) -> Result<()> {
    let title = format!("{PAGES} equal pages, in bytes after BWT, MTF and arithmetic coding");
    let columns = ["File", "One group", "A group for each", "Our groups", "Groups", "Time"];
    let mut table = Table::new(title, columns);
    for text in texts {
        let estimate = Estimate::per_byte(text, 10_000, 40).up_to((1 << 29) - PAGES as usize);
        let found = run.step(text, "pages", estimate, |mut lzkit, stem| {
            let folder = tempfile::tempdir_in(stem.with_file_name(""))?;
            lzkit = lzkit.args(["pages", "--json"]);
            let bytes = fs::read(&text.path)?;
            for (index, page) in bytes.chunks(text.len.div_ceil(PAGES) as usize).enumerate() {
                let path = folder.path().join(index.to_string());
                fs::write(&path, page)?;
                lzkit = lzkit.arg(path);
            }
            Measured::of(&lzkit)
        })?;
        let Some(found) = found else { continue };
        let mut row = row![&text.name];
        for name in ["whole_bits", "separate_bits", "bits"] {
            row.push(((found.real(name)? / 8.0).ceil() as u64).into());
        }
        table.push([row, row![found.count("groups")?, found.time]].concat());
    }
    run.table(table);
    Ok(())
}
