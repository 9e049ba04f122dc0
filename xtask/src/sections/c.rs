//! The C library beside the Rust crate, and the size of its decode-only build.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Result, ensure};
use lzkit::{Decompressor, Options};

use crate::bench::{Context, Race, geometric_mean, timed};
use crate::report::{Cell, Section, Table, Targets};
use crate::{MIB, output_of, row, target_dir, workspace_root};

/// Each side decodes so often in a row, which warms its buffers.
const REPEATS: usize = 20;

/// A third of the library is Rust's own, which catches panics. The decoder is there twice, with and
/// without AVX2.
const MAX_LIBRARY_BYTES: u64 = 800_000;

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let mut targets = Targets::new("The C library");
    let lacks = |tool: &&str| Command::new(tool).arg("--version").output().is_err();
    if !cfg!(target_os = "linux") || ["make", "cc"].iter().any(lacks) {
        let reason = "it needs Linux, make and cc";
        section.text(format!("Skipped: {reason}."));
        targets.skip("Speed and size", reason);
        section.targets(targets);
        return Ok(());
    }
    let (prefix, program) = (context.scratch("prefix"), context.scratch("decode"));
    build(&prefix, &program)?;
    let library_bytes = fs::metadata(prefix.join("lib/liblzkit-decode.so"))?.len();
    section.text(format!(
        "The first MiB of each file, at the default preset and with checksums, is decoded on one \
         thread into the caller's buffer. A C program calls the shared decode-only library, which \
         has {} bytes, and takes turns with lzkit::Decompressor.",
        Cell::from(library_bytes)
    ));

    let set = context.sets(MIB)?.swap_remove(0);
    let columns = ["File", "From C", "From Rust", "C's speed ÷ Rust's"];
    let mut table = Table::new(format!("Decode speed, on {}", set.name), columns);
    let mut ratios = Vec::new();
    for input in &set.inputs {
        let [c, rust] = race(context, &program, &input.bytes)?;
        let (ratio, speed) =
            (rust.div_duration_f64(c), |time| Cell::throughput(input.bytes.len(), time));
        table.push(row![&input.name, speed(c), speed(rust), Cell::ratio(ratio)]);
        ratios.push(ratio);
    }
    let mean = Cell::ratio(geometric_mean(ratios));
    table.push(row!["Geometric mean", None::<f64>, None::<f64>, mean.clone()]);
    section.table(table);
    targets.at_least("Decode speed from C ÷ that from Rust", mean, Cell::ratio(0.95));
    targets.at_most("Bytes of the shared decode-only library", library_bytes, MAX_LIBRARY_BYTES);
    section.targets(targets);
    Ok(())
}

/// Installs the library under `prefix`, and links the timing `program` with it.
fn build(prefix: &Path, program: &Path) -> Result<()> {
    let folder = workspace_root().join("crates/c");
    let mut make = Command::new("make");
    make.args(["install", "DECODE_ONLY=1"]).current_dir(&folder).env("PREFIX", prefix);
    output_of(make.env("CARGO_TARGET_DIR", std::path::absolute(target_dir())?))?;
    let mut cc = Command::new("cc");
    cc.args(["-O2", "-Iinclude", "benches/decode.c", "-o"]).arg(program).current_dir(&folder);
    cc.arg(prefix.join("lib/liblzkit-decode.so")).args(["-Xlinker", "-rpath", "-Xlinker"]);
    output_of(cc.arg(prefix.join("lib"))).map(drop)
}

/// The best times from C and from Rust.
fn race(context: &Context, program: &Path, original: &[u8]) -> Result<[Duration; 2]> {
    let archive = lzkit::compress(original, &Options::default())?;
    let mut command = Command::new(program);
    command.arg(context.scratch_file("archive", &archive)?);
    command.arg(context.scratch_file("original", original)?).arg(REPEATS.to_string());
    let (mut decompressor, mut out) = (Decompressor::new(), vec![0; original.len()]);
    let times = Race::new()
        .add_self_timed(|| {
            Ok(Duration::from_nanos(String::from_utf8(output_of(&mut command)?)?.trim().parse()?))
        })
        .add_self_timed(|| {
            (0..REPEATS).try_fold(Duration::MAX, |best, _| {
                let (outcome, time) = timed(|| decompressor.decompress_into(&archive, &mut out));
                Ok(outcome.map(|_| best.min(time))?)
            })
        })
        .best_of(context.pick(5, 25))?;
    ensure!(out == original, "the archive does not round-trip");
    Ok([times[0], times[1]])
}
