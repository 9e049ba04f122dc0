//! The `cargo xtask` command line.

#![forbid(unsafe_code)]

use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Parser;
use xtask::generate::Family;
use xtask::{bench, datasets, habits, paper, regression, samples};

/// Tests, benchmarks, datasets and regression tables for lzkit.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the tests, those of the bindings too, and set up what they need under target/.
    Test {
        /// Some of rust, c, python and wasm. Default: all.
        suites: Vec<String>,
    },
    /// Run the benchmarks, and write results.json and report.html into target/bench.
    BenchAll(bench::Options),
    /// Run one paper's experiments on whole files, and write a report and CSV into target/paper.
    Paper(paper::Options),
    /// Run the benchmarks as bench-all does, then check the project's goals. Fails on a miss.
    Targets(bench::Options),
    /// Fetch datasets into datasets/cache, or into the folder that LZKIT_DATASETS names.
    Fetch {
        /// Datasets or sets from datasets/manifest.toml.
        #[arg(default_values = [datasets::EVERYDAY, datasets::REFERENCE])]
        names: Vec<String>,
    },
    /// Write a seeded input to a file.
    Generate {
        family: Family,
        /// The file to write.
        output: PathBuf,
        #[arg(long, default_value_t = 16 * xtask::MIB)]
        bytes: usize,
        #[arg(long, default_value_t = 0)]
        seed: u64,
    },
    /// Check how the programs' time and memory grow, and inputs of 2 and 4 GiB.
    Habits(habits::Options),
    /// Write this version's archives and other files, which the tests then open for ever.
    FreezeFixtures {
        /// The name of their folder.
        #[arg(default_value = env!("CARGO_PKG_VERSION"))]
        name: String,
    },
    /// Write valid inputs for the fuzz targets into fuzz/corpus.
    SeedFuzzers,
    /// Rewrite the committed tables of phrase counts and sizes.
    RewriteRegression {
        /// The tables to rewrite. Default: all.
        tables: Vec<String>,
    },
    #[command(name = bench::SUPERVISE, hide = true)]
    Supervise { usage: PathBuf, program: OsString, args: Vec<OsString> },
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Test { suites } => xtask_launcher::test(&suites),
        Task::BenchAll(options) => bench::run(&options),
        Task::Paper(options) => paper::run(&options),
        Task::Targets(options) => bench::check_targets(&options),
        Task::Fetch { names } => datasets::fetch_named(&names),
        Task::Generate { family, output, bytes, seed } => {
            fs::write(&output, family.generate(bytes, seed))
                .with_context(|| format!("cannot write {}", output.display()))
        }
        Task::Habits(options) => habits::run(&options),
        Task::FreezeFixtures { name } => samples::freeze_fixtures(&name),
        Task::SeedFuzzers => samples::seed_fuzzers(),
        Task::RewriteRegression { tables } => regression::rewrite(&tables),
        Task::Supervise { usage, program, args } => bench::supervise(&usage, &program, &args),
    }
}
