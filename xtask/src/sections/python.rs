//! The Python package, from a release wheel. `crates/python/benches/measure.py` holds the clocks.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use lzkit::Options;
use serde::de::DeserializeOwned;
use xtask_launcher::Python;

use crate::bench::{Context, Input, Program, Race, geometric_mean};
use crate::report::{Cell, Section, Table, Targets};
use crate::{MIB, row};

/// The everyday files that are grids of big-endian floats, with the values in a row of each.
const GRIDS: [(&str, usize); 2] = [("climate", 180), ("geoid", 1440)];

/// Each side decodes an archive this many times in a row, and keeps its best time.
const REPEATS: usize = 20;

/// The default size of a block.
const BLOCK: usize = 16 * MIB;

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let mut targets = Targets::new("Python");
    if let Err(reason) = Python::find() {
        section.text(format!("Skipped: {reason}."));
        targets.skip("Python", &reason.to_string());
    } else {
        let python = Python::set_up()?;
        python.install_lzkit("release")?;
        let script = Program::new(python.interpreter());
        let script = script.arg(Python::package().join("benches/measure.py"));
        let mut bench = Bench { context, section, targets: &mut targets, script };
        let inputs = context.sets(BLOCK)?.swap_remove(0).inputs;
        bench.calls(&inputs)?;
        for input in &inputs {
            match GRIDS.iter().find(|grid| grid.0 == input.name) {
                Some(&(_, width)) => bench.zarr(input, width)?,
                None if input.name == "csv" => bench.dask(input)?,
                None => {}
            }
        }
    }
    section.targets(targets);
    Ok(())
}

struct Bench<'a> {
    context: &'a Context,
    section: &'a mut Section,
    targets: &'a mut Targets,
    script: Program,
}

impl Bench<'_> {
    fn calls(&mut self, inputs: &[Input]) -> Result<()> {
        self.section.text(
            "decompress_into on the first MiB of each file, at the defaults, with checksums. Python \
             and Rust take turns, in separate processes. For threads, each decodes all the files.",
        );
        let (mut archives, mut paths) = (Vec::new(), Vec::new());
        for (index, input) in inputs.iter().enumerate() {
            let original = &input.bytes[..input.bytes.len().min(MIB)];
            let archive = lzkit::compress(original, &Options::default())?;
            paths.push(self.context.scratch_file(&format!("{index}.lzk"), &archive)?);
            archives.push((archive, vec![0; original.len()]));
        }
        let mut best = vec![[f64::INFINITY; 2]; inputs.len()];
        for _ in 0..self.context.pick(4, 20) {
            let python: Vec<f64> = self.measure("decode", REPEATS, &paths)?;
            for (((archive, out), python), best) in archives.iter_mut().zip(python).zip(&mut best) {
                let decode = || Ok(lzkit::decompress_into(archive, out)?);
                let rust = Race::new().enter(decode).best_of(REPEATS)?[0].as_secs_f64();
                *best = [best[0].min(python), best[1].min(rust)];
            }
        }
        let speeds = Vec::from_iter(best.iter().map(|[python, rust]| rust / python));
        let (mean, worst) = (geometric_mean(speeds.clone()), speeds.into_iter().reduce(f64::min));
        let [one, two]: [f64; 2] = self.measure("threads", self.context.pick(2, 15), &paths)?;

        let mut table = Table::new("Decoding 1 MiB into a buffer", ["Speed", "Ratio"]);
        table.push(row!["Python ÷ Rust, geometric mean", Cell::ratio(mean)]);
        table.push(row!["Python ÷ Rust, worst file", worst.map(Cell::ratio)]);
        table.push(row!["Two Python threads ÷ one", Cell::ratio(one / two)]);
        self.section.table(table);
        self.targets.at_least("Decode speed ÷ Rust's", Cell::ratio(mean), Cell::ratio(0.95));
        self.targets.at_least("Two threads ÷ one", Cell::ratio(one / two), Cell::ratio(1.7));
        Ok(())
    }

    fn zarr(&mut self, input: &Input, width: usize) -> Result<()> {
        let path = self.context.scratch_file(&input.name, &input.bytes)?;
        let args = [path, width.to_string().into()];
        let codecs: Vec<(String, f64, f64)> =
            self.measure("zarr_array", self.context.pick(10, 200), &args)?;
        let mut table = Table::new(
            format!(
                "Reading {} as a Zarr array of floats, in Zarr's own chunks, from cached files",
                input.name
            ),
            ["Codec", "Size, of the input", "Read", "Size ÷ zstd's", "Speed ÷ zstd's"],
        );
        let over_zstd = |index: usize| {
            [codecs[index].1 / codecs[0].1, codecs[0].2 / codecs[index].2].map(Cell::ratio)
        };
        for (index, (name, size, seconds)) in codecs.iter().enumerate() {
            let ([size_ratio, speed_ratio], len) = (over_zstd(index), input.bytes.len());
            let speed = Cell::throughput(len, Duration::from_secs_f64(*seconds));
            table.push(row![
                &**name,
                Cell::percent(size / len as f64),
                speed,
                size_ratio,
                speed_ratio
            ]);
        }
        self.section.table(table);
        let ([size, speed], name) = (over_zstd(1), &input.name);
        self.targets.at_most(&format!("Zarr, {name}: size ÷ zstd's"), size, Cell::ratio(1.0));
        self.targets.at_least(&format!("Zarr, {name}: speed ÷ zstd's"), speed, Cell::ratio(1.0));
        Ok(())
    }

    fn dask(&mut self, input: &Input) -> Result<()> {
        let block = input.bytes.repeat(BLOCK / input.bytes.len());
        // A full run has the default partitions.
        let (blocks, blocksize, rounds) = self.context.pick((4, 1, 1), (80, 64 * MIB, 3));
        let archive = lzkit::compress(&block, &Options::default().effort(2))?.repeat(blocks);
        let args = [self.context.scratch_file("csv.lzk", &archive)?, blocksize.to_string().into()];
        let reads: Vec<(String, f64, f64)> = self.measure("dask_read", rounds, &args)?;
        let len = blocks * block.len();
        let mut table = Table::new(
            format!(
                "Counting the lines and rows of {} MiB of copies of csv, on a Dask cluster of processes",
                len / MIB
            ),
            ["Call", "One worker", "Two workers", "Two ÷ one"],
        );
        for (name, one, two) in reads {
            let [first, second] = [one, two].map(|it| Cell::speed(len as f64 / it));
            table.push(row![&*name, first, second, Cell::ratio(one / two)]);
            let what = format!("Dask's {name}: two workers ÷ one");
            self.targets.at_least(&what, Cell::ratio(one / two), Cell::ratio(1.6));
        }
        self.section.table(table);
        Ok(())
    }

    fn measure<T: DeserializeOwned>(
        &self,
        name: &str,
        rounds: usize,
        args: &[PathBuf],
    ) -> Result<T> {
        let script = self.script.clone().arg(name).arg(rounds.to_string());
        Ok(serde_json::from_slice(&script.args(args).run()?.stdout)?)
    }
}
