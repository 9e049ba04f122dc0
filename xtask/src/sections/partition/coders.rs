//! The bytes that real coders write.

use std::fs;
use std::io::Read;
use std::time::Duration;

use ::bzip2::Compression;
use ::bzip2::read::{BzDecoder, BzEncoder};
use anyhow::{Result, ensure};
use lzkit_codec::piece::{HuffwordFile, PieceFile};
use rayon::prelude::*;

use super::{Figures, one_like};
use crate::bench::{Context, Input, timed};
use crate::report::{Cell, Section, Table, Targets};
use crate::{KIB, MIB, row};

const COLUMNS: [&str; 9] = [
    "File",
    "Coder",
    "Whole",
    "Best fixed",
    "Its block",
    "Our cuts",
    "Pieces",
    "To whole",
    "To fixed",
];

/// One run of `lzkit partition --coder`, whose output has been decoded.
struct Outcome {
    row: Vec<Cell>,
    to_whole: f64,
    to_fixed: f64,
    to_price: f64,
    time: Duration,
}

fn code(context: &Context, input: &Input, coder: &str, label: usize) -> Result<Outcome> {
    let path = context.scratch_file(&format!("text-{label}"), &input.bytes)?;
    let output = context.scratch(&format!("coded-{label}"));
    let program = context.lzkit()?.args(["partition", "--json", "-fT1", "--coder"]);
    let run = program.args(coder.split(' ')).arg(&path).arg("-o").arg(&output).run()?;
    let (figures, file) = (Figures::of(&run)?, fs::read(&output)?);
    ensure!(decode(&file)? == input.bytes, "{coder} changed {}", input.name);
    [path, output].iter().try_for_each(fs::remove_file)?;

    let (whole, fixed) = (figures.count("whole_bytes")?, figures.count("best_fixed_bytes")?);
    let [to_whole, to_fixed] = [whole, fixed].map(|bytes| file.len() as f64 / bytes as f64);
    let (block, pieces) = (figures.count("best_fixed_block")?, figures.count("pieces")?);
    let mut row = row![&input.name, coder, whole, fixed, block, file.len(), pieces];
    row.extend([to_whole, to_fixed].map(share));
    let to_price = 8.0 * file.len() as f64 / figures.real("bits")?;
    Ok(Outcome { row, to_whole, to_fixed, to_price, time: run.time })
}

/// Runs every coder on every input, side by side, since only sizes count.
fn table(
    context: &Context,
    section: &mut Section,
    title: &str,
    inputs: &[Input],
    coders: &[&str],
) -> Result<Vec<Outcome>> {
    context.lzkit()?;
    let pairs = inputs.iter().flat_map(|input| coders.iter().map(move |&coder| (input, coder)));
    let runs = Vec::from_iter(pairs).into_par_iter().with_max_len(1).enumerate();
    let outcomes: Vec<Outcome> = runs
        .map(|(label, (input, coder))| code(context, input, coder, label))
        .collect::<Result<_>>()?;
    let mut table = Table::new(title, COLUMNS);
    outcomes.iter().for_each(|outcome| table.push(outcome.row.clone()));
    section.table(table);
    Ok(outcomes)
}

pub(super) fn order_0(
    context: &Context,
    section: &mut Section,
    targets: &mut Targets,
) -> Result<()> {
    let (limit, extent) = context.pick((256 * KIB, "256 KiB"), (16 * MIB, "16 MiB"));
    let title = format!("Bytes written at order 0, for the first {extent}");
    let outcomes =
        table(context, section, &title, &context.inputs(limit)?, &["huffman", "arithmetic"])?;
    let worst = |of: fn(&Outcome) -> f64| share(outcomes.iter().map(of).fold(0.0, f64::max));
    targets.at_most(
        "Output to the best fixed blocks', worst case",
        worst(|it| it.to_fixed),
        share(1.0),
    );
    let gap = worst(|outcome| (outcome.to_price - 1.0).abs());
    targets.at_most("Gap between output and price, worst case", gap, share(0.005));
    Ok(())
}

pub(super) fn higher_orders(context: &Context, section: &mut Section) -> Result<()> {
    let (limit, extent) = context.pick((64 * KIB, "64 KiB"), (512 * KIB, "512 KiB"));
    let title = format!("Bytes written by the other coders, for the first {extent}");
    let coders = [
        "adaptive",
        "huffman --order 1",
        "arithmetic --order 1",
        "adaptive --order 1",
        "adaptive --order 2",
        "huffword",
        "deflate",
    ];
    table(context, section, &title, &context.inputs_like(&["binary", "xml"], limit)?, &coders)
        .map(drop)
}

pub(super) fn bzip2(context: &Context, section: &mut Section, targets: &mut Targets) -> Result<()> {
    let input = one_like(context, "mixed", context.pick(2 * MIB, 64 * MIB))?;
    let (stock, stock_time) = timed(|| drain(BzEncoder::new(&*input.bytes, Compression::best())));
    let Outcome { mut row, to_whole, time, .. } = code(context, &input, "bzip2", 0)?;
    let slowdown = time.as_secs_f64() / stock_time.as_secs_f64();
    row.extend(row![stock?.len(), Cell::ratio(slowdown)]);
    let title =
        format!("A standard bzip2 file of {} bytes of text, on one thread", input.bytes.len());
    let mut table = Table::new(title, COLUMNS.into_iter().chain(["bzip2 -9", "Time to its"]));
    table.push(row);
    section.table(table);
    if context.is_full() && context.reference("mixed", 1)?.is_some() {
        targets.at_most("Size to bzip2 -9's, on all of mixed", share(to_whole), share(0.97));
    }
    targets.at_most("Time to bzip2 -9's", Cell::ratio(slowdown), Cell::ratio(10.0));
    Ok(())
}

/// A percentage with the digits that gains of a few thousandths need.
pub(crate) fn share(share: f64) -> Cell {
    Cell::new(share, format!("{:.3}%", 100.0 * share))
}

/// The text of what `lzkit partition --coder` wrote. Of a standard file, only one member is read.
pub(crate) fn decode(file: &[u8]) -> Result<Vec<u8>> {
    match file {
        [b'B', b'Z', ..] => drain(BzDecoder::new(file)),
        [0x1F, 0x8B, ..] => drain(flate2::read::GzDecoder::new(file)),
        _ if HuffwordFile::has_magic(file) => Ok(HuffwordFile::parse(file)?.decode()?),
        _ => Ok(PieceFile::parse(file)?.decode()?),
    }
}

fn drain(mut reader: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes)?;
    Ok(bytes)
}
