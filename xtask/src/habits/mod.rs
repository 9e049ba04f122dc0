//! `cargo xtask habits`: what users expect of the programs, where checking it takes a clock, a
//! measure of memory or gigabytes. The tests of `lzkit-cli` have the rest.

mod growth;
mod huge;
mod memory;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::bench::{Context, Finished, Program, have_same_bytes};
use crate::datasets::Corpus;
use crate::generate::Family;
use crate::report::Targets;
use crate::{MIB, target_dir};

/// The flags for each kind of archive, effort and filter.
const KINDS: [&str; 14] = [
    "-5",
    "--level 0.5",
    "--max-chain 8",
    "--long",
    "--format lz4",
    "--format zstd",
    "--seekable",
    "-e1 --filter x86",
    "-e1 -9 --filter arm64",
    "-e2 --read-speed 100MB/s --filter transpose:4",
    "-e3 -9 --format-version 1",
    "-e5 -7 --filter delta:2",
    "-e1 -D DICT",
    "-9 -D DICT",
];

/// The word in flags that stands for a dictionary, and its name in the scratch folder.
const DICTIONARY: &str = "DICT";

/// What to check.
#[derive(Debug, clap::Args)]
pub struct Options {
    /// The checks to run. Default: all.
    checks: Vec<Check>,
    /// The usual size of an input, in MiB.
    #[arg(long, default_value_t = 4, value_parser = clap::value_parser!(u16).range(1..))]
    mib: u16,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Check {
    /// Time about doubles when a degenerate input does.
    Doubling,
    /// Every command's time and memory at ten times the usual size.
    Tenfold,
    /// Memory is flat in the file's size, under the cap, and bounded with a slow reader.
    Memory,
    /// Inputs of 2 and 4 GiB, give or take a byte. It needs 9 GiB of disk.
    Huge,
}

/// Runs the checks, prints their tables, and fails if any is missed.
pub fn run(options: &Options) -> Result<()> {
    let folder = target_dir().join("habits");
    fs::create_dir_all(&folder)?;
    let context = Context::new(false, Corpus::named(&[])?, &folder)?;
    let usual = usize::from(options.mib) * MIB;
    context.scratch_file(DICTIONARY, &Family::Versions.generate(usual / 4, 0))?;
    let checks = if options.checks.is_empty() { Check::value_variants() } else { &options.checks };
    let mut all_met = true;
    for check in checks {
        let mut targets = Targets::new(format!("\n{check:?}"));
        match check {
            Check::Doubling => growth::doubling(&context, usual, &mut targets),
            Check::Tenfold => growth::tenfold(&context, usual, &mut targets),
            Check::Memory => memory::run(&context, usual, &mut targets),
            Check::Huge => huge::run(&context, &mut targets),
        }?;
        all_met &= targets.are_met();
        print!("{targets}");
    }
    ensure!(all_met, "a check was missed");
    Ok(())
}

/// `lzk` with the words of `flags`.
fn lzk_with(context: &Context, flags: &str) -> Result<Program> {
    let argument =
        |word| if word == DICTIONARY { context.scratch(word) } else { PathBuf::from(word) };
    Ok(context.lzk()?.args(flags.split(' ').map(argument)))
}

/// Runs that from `input` to `output`.
fn lzk(context: &Context, flags: &str, input: &Path, output: &Path) -> Result<Finished> {
    lzk_with(context, flags)?.arg("-c").arg(input).stdout_to(output).run()
}

/// Compresses and decodes `input`, leaves its archive in the scratch file `archive`, and returns
/// both runs.
fn round_trip(context: &Context, flags: &str, input: &Path) -> Result<[Finished; 2]> {
    let (archive, back) = (context.scratch("archive"), context.scratch("back"));
    let compressed = lzk(context, flags, input, &archive)?;
    let decode = lzk_with(context, flags)?.arg("-d").arg(&archive).arg("-o").arg(&back);
    let decoded = decode.run()?;
    ensure!(have_same_bytes(input, &back)?, "lzk {flags} does not round-trip");
    fs::remove_file(back)?;
    Ok([compressed, decoded])
}
