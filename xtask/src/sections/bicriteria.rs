//! The experiments of *Bicriteria data compression*, with the exact solver.

use anyhow::{Context as _, Result};
use lzkit_bicriteria::exact::Solver;
use lzkit_codec::bits::BitWriter;
use lzkit_codec::integer;
use lzkit_cost::model::{Bits, CacheTiers, CostModel, IntegerCode, Phrases};
use lzkit_cost::profile::Profile;

use crate::bench::{Context, Input, geometric_mean, timed};
use crate::generate::{Family, pathological};
use crate::report::{Cell, Plot, Section, Series, Table, Targets};
use crate::{KIB, MIB, row};

const LEVELS: [f64; 6] = [0.0, 0.2, 0.4, 0.6, 0.8, 1.0];
const CODE: Bits = Bits::new(IntegerCode::Bytes);
/// The nearest that we have to the paper's Wikipedia, DBLP, PFAM and census files.
const FILES: [&str; 4] = ["english", "xml", "protein", "table"];
/// Bytes for each input byte, the text included, so that 1 GB fits in 24 GiB with room to spare.
const MAX_MEMORY: f64 = 18.0;

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    trade_off(context, section)?;
    pathological_family(section)?;
    bit_optimal_pass(context, section)?;
    search_memory(context, section)
}

/// The solver's parse at one level.
struct Point {
    /// As the encoder writes it, whatever the space model.
    bytes: u64,
    phrases: usize,
    time: u64,
    /// How far the space is above its lower bound, in the model's unit.
    gap: u64,
    passes: u32,
}

fn curve(text: &[u8], space: &dyn CostModel, time: &dyn CostModel) -> Result<Vec<Point>> {
    let mut solver = Solver::new(text, space, time)?;
    let point = |level| {
        let budget = solver.level(level)?;
        let solution = solver.solve_strictly(budget)?;
        let mut stream = BitWriter::new();
        integer::write_phrases(&mut stream, CODE, solution.path.phrases())?;
        Ok(Point {
            bytes: stream.bit_len().div_ceil(8),
            phrases: solution.path.phrases().count(),
            time: solution.cost.time,
            gap: solution.cost.space - solution.lower_bound,
            passes: solution.passes,
        })
    };
    LEVELS.into_iter().map(point).collect()
}

fn trade_off(context: &Context, section: &mut Section) -> Result<()> {
    let (files, length) = context.pick((&FILES[..2], 256 * KIB), (&FILES[..], MIB));
    section.text(format!(
        "The trade-off on the first {} KiB of each file, with the byte-oriented code and the cache \
         tiers of the built-in profile. No budget is exceeded. Times are the model's. The last two \
         columns price space in phrases, and give the size that the same code then writes.",
        length / KIB
    ));
    let columns = [
        "File",
        "Level",
        "Bytes",
        "Time (µs)",
        "Bits over the bound",
        "Passes",
        "By phrases: bytes",
        "By phrases: time (µs)",
    ];
    let (mut table, mut plots) = (Table::new("Size against time, by level", columns), Vec::new());
    let tiers = CacheTiers::from(&Profile::default());
    let microseconds = |point: &Point| point.time as f64 / 1e6;
    for Input { name, bytes } in context.inputs_like(files, length)? {
        let by_bits = curve(&bytes, &CODE, &tiers)?;
        let by_phrases = curve(&bytes, &Phrases::new(CODE), &tiers)?;
        for (level, (full, fixed)) in LEVELS.iter().zip(by_bits.iter().zip(&by_phrases)) {
            table.push(row![
                &name,
                Cell::new(*level, format!("{level:.1}")),
                full.bytes,
                microseconds(full),
                full.gap,
                full.passes,
                fixed.bytes,
                microseconds(fixed),
            ]);
        }
        let mut plot = Plot::new(
            format!("Size against time: {name}"),
            "Modelled decoding time (µs)",
            "Size (% of the input)",
        );
        for (label, points) in [("space in bits", by_bits), ("space in phrases", by_phrases)] {
            let share = |point: &Point| 100.0 * point.bytes as f64 / bytes.len() as f64;
            plot.push(Series::line(label, points.iter().map(|it| (microseconds(it), share(it)))));
        }
        plots.push(plot);
    }
    section.table(table);
    plots.into_iter().for_each(|plot| section.plot(plot));
    Ok(())
}

/// Section 2's model: each phrase takes the same space, and only a miss of the cache takes time.
fn pathological_family(section: &mut Section) -> Result<()> {
    const CACHE: usize = 4 * KIB;
    let text = pathological(CACHE, &Family::Text.generate(KIB, 0), 101);
    let misses = CacheTiers::new(0, [(CACHE as u32, 0), (u32::MAX, 1)]);
    let points = curve(&text, &Phrases::new(CODE), &misses)?;
    let title = "The pathological family: 101 blocks, and a cache of 4 KiB";
    let mut table = Table::new(title, ["Level", "Cache misses", "Phrases", "Over the bound"]);
    for (level, point) in LEVELS.iter().zip(&points) {
        let level = Cell::new(*level, format!("{level:.1}"));
        table.push(row![level, point.time, point.phrases, point.gap]);
    }
    section.table(table);
    let mut plot = Plot::new("The pathological family", "Cache misses", "Phrases");
    plot.push(Series::line("exact", points.iter().map(|it| (it.time as f64, it.phrases as f64))));
    section.plot(plot);
    Ok(())
}

fn bit_optimal_pass(context: &Context, section: &mut Section) -> Result<()> {
    let title = "lzkit bicriteria --encoder bytes --time-model log --level 1, index included";
    let columns = ["File", "Bytes", "Size", "Time", "zstd -19", "÷ zstd -19", "Memory per byte"];
    let mut table = Table::new(title, columns);
    let (mut ratios, mut largest) = (Vec::new(), 0_f64);
    for Input { name, mut bytes } in context.inputs(context.pick(512 * KIB, 16 * MIB))? {
        // zstd -19 is slow on the others, and this is where it is furthest ahead of a suffix array.
        if name != "versions" {
            bytes.truncate(4 * MIB);
        }
        let file = context.scratch_file("text", &bytes)?;
        let flags = ["--encoder", "bytes", "--time-model", "log", "--level", "1", "--json"];
        let ours = context.lzkit()?.arg("bicriteria").args(flags).arg(file).run()?;
        let (archive, zstd_time) = timed(|| zstd::bulk::compress(&bytes, 19));
        archive?;
        let bits = ours.json()?["bits"].as_f64().context("no bits")?;
        let ratio = ours.time.div_duration_f64(zstd_time);
        let memory = ours.peak_bytes as f64 / bytes.len() as f64;
        let size = Cell::percent(bits / 8.0 / bytes.len() as f64);
        table.push(row![name, bytes.len(), size, ours.time, zstd_time, Cell::ratio(ratio), memory]);
        ratios.push(ratio);
        largest = largest.max(memory);
    }
    section.table(table);
    if context.is_full() {
        let mut targets = Targets::new("Targets for the bit-optimal pass");
        let slowest = ratios.iter().copied().fold(0.0, f64::max);
        for (what, ratio) in [("geometric mean", geometric_mean(ratios)), ("at worst", slowest)] {
            let what = format!("Time ÷ zstd -19, {what}");
            targets.at_most(&what, Cell::ratio(ratio), Cell::ratio(1.5));
        }
        targets.at_most("Bytes of memory per input byte, at worst", largest, MAX_MEMORY);
        section.targets(targets);
    }
    Ok(())
}

/// A level between the extremes holds the most paths at once.
fn search_memory(context: &Context, section: &mut Section) -> Result<()> {
    let command = "bicriteria --encoder bytes --time-model built-in --level 0.5";
    let columns = ["File", "Bytes", "Passes", "Time", "Memory per byte"];
    let mut table = Table::new(format!("lzkit {command}, less its memory on no input"), columns);
    let run = |text: &[u8]| {
        let file = context.scratch_file("text", text)?;
        context.lzkit()?.args(command.split(' ')).arg("--json").arg(file).run()
    };
    let (idle, mut largest) = (run(&[])?.peak_bytes, 0_f64);
    for Input { name, bytes } in
        context.inputs_like(&FILES[..context.pick(1, 4)], context.pick(MIB, 8 * MIB))?
    {
        let ours = run(&bytes)?;
        let memory = ours.peak_bytes.saturating_sub(idle) as f64 / bytes.len() as f64;
        table.push(row![name, bytes.len(), ours.json()?["passes"].as_u64(), ours.time, memory]);
        largest = largest.max(memory);
    }
    section.table(table);
    let mut targets = Targets::new("Targets for a whole search");
    targets.at_most("Bytes of memory per input byte at level 0.5, at worst", largest, MAX_MEMORY);
    section.targets(targets);
    Ok(())
}
