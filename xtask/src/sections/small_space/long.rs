//! `lzk --long` beside zstd's long mode.

use std::fs::{self, File};
use std::io::{self, BufReader, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};

use super::drift_file;
use crate::bench::{Context, Finished, have_same_bytes, timed};
use crate::generate::Family;
use crate::report::{Cell, Section, Table, Targets};
use crate::{MIB, row};

const COLUMNS: [&str; 6] =
    ["Compressor", "Bytes", "Time", "Memory", "Time to decode", "Memory to decode"];

pub(super) fn drift(context: &Context, section: &mut Section, targets: &mut Targets) -> Result<()> {
    let (base_len, substitutions) = context.pick((MIB, 60), (16 * MIB, 1000));
    let base = context.inputs_like(&["genomes"], base_len)?.swap_remove(0);
    let file = drift_file(context, &base.bytes, 64, substitutions)?;
    let flags = ["-T1", "-B", &base_len.to_string()];
    let ours = RoundTrip::new(context, &file, &flags)?;
    let (zstd_bytes, zstd_time) = zstd_long(context, &file)?;
    fs::remove_file(file)?;

    let title = format!(
        "Drift: 64 copies of {:.0} MiB of {}, each with {substitutions} new substitutions, on one \
         thread",
        base.bytes.len() as f64 / MIB as f64,
        base.name
    );
    section.table(beside_zstd(title, &ours, zstd_bytes, zstd_time));
    if context.is_full() && base.name == "genomes" && context.reference("genomes", 1)?.is_some() {
        let first = context.scratch_file("first", &base.bytes)?;
        let plain = context.lzk()?.arg("-q").args(flags).arg(first).run()?;
        targets.at_most("Drift: bytes", ours.bytes, 3_500_000_u64);
        let what = "Drift: time, against 2 × lzk's on the first copy + 5 × zstd's";
        targets.at_most(what, ours.compress.time, 2 * plain.time + 5 * zstd_time);
    }
    Ok(())
}

pub(super) fn far_repeat(
    context: &Context,
    section: &mut Section,
    targets: &mut Targets,
) -> Result<()> {
    const BLOCK: usize = 64 * MIB;
    const BLOCKS_BETWEEN: u64 = 80;
    let path = context.scratch("far");
    let mut file = File::create(&path)?;
    for seed in (0..=BLOCKS_BETWEEN).chain([0]) {
        file.write_all(&Family::Random.generate(BLOCK, seed))?;
    }
    let ours = RoundTrip::new(context, &path, &["-M", "512M"])?;
    let (zstd_bytes, zstd_time) = zstd_long(context, &path)?;
    let title = "A random 64 MiB block, 5 GiB of other random bytes, and the block again; -M 512M";
    section.table(beside_zstd(title.to_owned(), &ours, zstd_bytes, zstd_time));

    let saved = fs::metadata(&path)?.len().saturating_sub(ours.bytes) as f64 / BLOCK as f64;
    targets.at_least("Far repeat: share saved", Cell::percent(saved), Cell::percent(0.99));
    for (what, run, mebibytes) in [("compress", ours.compress, 512), ("decode", ours.decode, 128)] {
        let what = format!("Far repeat: memory to {what}");
        targets.at_most(&what, Cell::memory(run.peak_bytes), Cell::memory(mebibytes * MIB as u64));
    }
    Ok(())
}

/// `lzk --long` and then `lzk -d`, from file to file, with the result compared.
struct RoundTrip {
    bytes: u64,
    compress: Finished,
    decode: Finished,
}

impl RoundTrip {
    fn new(context: &Context, file: &Path, flags: &[&str]) -> Result<Self> {
        let [archive, copy]: [PathBuf; 2] = ["long.lzk", "copy"].map(|name| context.scratch(name));
        let lzk = context.lzk()?.arg("-q");
        let compress =
            lzk.clone().arg("--long").args(flags).arg("-o").args([&archive, file]).run()?;
        let decode = lzk.args(["-d", "-o"]).args([&copy, &archive]).run()?;
        ensure!(have_same_bytes(file, &copy)?, "lzk --long did not round-trip");
        let bytes = fs::metadata(&archive)?.len();
        [archive, copy].iter().try_for_each(fs::remove_file)?;
        Ok(Self { bytes, compress, decode })
    }
}

fn beside_zstd(title: String, ours: &RoundTrip, zstd_bytes: u64, zstd_time: Duration) -> Table {
    let mut table = Table::new(title, COLUMNS);
    table.push(row![
        "lzk --long",
        ours.bytes,
        ours.compress.time,
        Cell::memory(ours.compress.peak_bytes),
        ours.decode.time,
        Cell::memory(ours.decode.peak_bytes),
    ]);
    let none = None::<u64>;
    table.push(row!["zstd -3 --long=27", zstd_bytes, zstd_time, none, none, none]);
    table
}

/// The size and time of `zstd -3 --long=27`, from file to file, through its library.
fn zstd_long(context: &Context, file: &Path) -> Result<(u64, Duration)> {
    let archive = context.scratch("long.zst");
    let (written, time) = timed(|| {
        let mut encoder = zstd::Encoder::new(File::create(&archive)?, 3)?;
        encoder.long_distance_matching(true)?;
        encoder.window_log(27)?;
        io::copy(&mut BufReader::with_capacity(MIB, File::open(file)?), &mut encoder)?;
        encoder.finish()?.metadata()
    });
    fs::remove_file(archive)?;
    Ok((written?.len(), time))
}
