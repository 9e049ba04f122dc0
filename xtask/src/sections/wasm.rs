//! The npm package in Chromium, beside the browser's own gzip.

use std::fs;
use std::io::Read;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use flate2::{Compression, read::GzEncoder};
use serde::Deserialize;

use crate::bench::{Context, Set, geometric_mean};
use crate::report::{Cell, Section, Table, Targets};
use crate::{MIB, output_of, row, workspace_root};

/// What `scripts/bench.js` prints.
#[derive(Deserialize)]
#[serde(untagged)]
enum Outcome {
    Measured { version: String, files: Vec<Seconds> },
    Skipped { skipped: String },
}

#[derive(Deserialize)]
struct Seconds {
    whole: f64,
    stream: f64,
    gzip: f64,
}

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let mut targets = Targets::new("WebAssembly");
    if let Some(reason) = measure(context, section, &mut targets)? {
        section.text(format!("Decoding in a browser is skipped. {reason}."));
        targets.skip("Decoding in Chromium", &reason);
    }
    section.targets(targets);
    Ok(())
}

/// Returns the reason, if it cannot measure everything.
fn measure(
    context: &Context,
    section: &mut Section,
    targets: &mut Targets,
) -> Result<Option<String>> {
    let package = workspace_root().join("crates/wasm");
    let npm = |args: &[&str]| output_of(Command::new("npm").args(args).current_dir(&package));
    if npm(&["--version"]).is_err() {
        return Ok(Some("Node and npm are not on the PATH".into()));
    }
    if !package.join("node_modules").exists() {
        npm(&["ci"])?;
    }
    npm(&["run", "build"])?;
    let [module, scripts] = ["wasm", "js"].map(|it| gzipped_len(&package.join("dist"), it));
    let module = Cell::from(module?);
    section.text(format!(
        "After gzip -9, lzkit.wasm has {module} bytes, and its scripts have {} before minifying.",
        Cell::from(scripts?)
    ));
    targets.at_most("Bytes of lzkit.wasm, gzipped", module, 60_000u32);

    let limit = context.pick(2 * MIB, 16 * MIB);
    let set = context.sets(limit)?.swap_remove(0);
    let (mut node, mut sizes) = (Command::new("node"), Vec::new());
    node.current_dir(&package).args(["scripts/bench.js", context.pick("7", "15")]);
    for (index, input) in set.inputs.iter().enumerate() {
        let ours = lzkit::compress(&input.bytes, &lzkit::Options::default().preset(7))?;
        let theirs = gzip(&input.bytes)?;
        context.scratch_file(&format!("{index}.lzk"), &ours)?;
        context.scratch_file(&format!("{index}.gz"), &theirs)?;
        node.arg(context.scratch_file(&index.to_string(), &input.bytes)?);
        sizes.push(ours.len() as f64 / theirs.len() as f64);
    }
    let (version, times) = match serde_json::from_slice(&output_of(&mut node)?)? {
        Outcome::Measured { version, files } => (version, files),
        Outcome::Skipped { skipped } => return Ok(Some(skipped)),
    };
    section.text(format!(
        "Up to {} MiB of each file, from lzk -7 and from deflate at level 9, both with checksums, in \
         headless Chromium {version}. Each call takes bytes in JavaScript and returns new ones there, \
         so the copies into and out of WebAssembly are timed. A stream is given all of its input at \
         once, and its chunks are not joined. The best round counts.",
        limit / MIB
    ));
    report(&set, &sizes, &times, section, targets);
    Ok(None)
}

fn report(
    set: &Set,
    sizes: &[f64],
    times: &[Seconds],
    section: &mut Section,
    targets: &mut Targets,
) {
    let columns = [
        "File",
        "Size ÷ gzip's",
        "decompress",
        "LzkDecompressionStream",
        "gzip's DecompressionStream",
        "Speed of decompress ÷ gzip's",
    ];
    let mut table = Table::new(format!("Decoding in Chromium, on {}", set.name), columns);
    let mut push = |name: &str, [size, whole, stream, gzip]: [f64; 4]| {
        let [size, gain] = [size, whole / gzip].map(Cell::ratio);
        let [whole, stream, gzip] = [whole, stream, gzip].map(Cell::speed);
        table.push(row![name, size, whole, stream, gzip, gain]);
    };
    let mut rows = Vec::new();
    for ((input, &size), time) in set.inputs.iter().zip(sizes).zip(times) {
        let len = input.bytes.len() as f64;
        push(
            &input.name,
            *rows.push_mut([size, len / time.whole, len / time.stream, len / time.gzip]),
        );
    }
    let means @ [size, whole, _, gzip] =
        std::array::from_fn(|column| geometric_mean(rows.iter().map(|row| row[column])));
    push("Geometric mean", means);
    section.table(table);
    targets.at_least("lzk -7 ÷ gzip: decode speed", Cell::ratio(whole / gzip), Cell::ratio(3.0));
    targets.at_most("lzk -7 ÷ gzip: size", Cell::ratio(size), Cell::ratio(1.0));
}

/// The bytes of the files with this `extension`, joined and gzipped.
fn gzipped_len(folder: &Path, extension: &str) -> Result<usize> {
    let pattern = format!("{}/*.{extension}", glob::Pattern::escape(&folder.to_string_lossy()));
    let files: Result<Vec<_>> = glob::glob(&pattern)?.map(|path| Ok(fs::read(path?)?)).collect();
    Ok(gzip(&files?.concat())?.len())
}

fn gzip(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut gzipped = Vec::new();
    GzEncoder::new(bytes, Compression::best()).read_to_end(&mut gzipped)?;
    Ok(gzipped)
}
