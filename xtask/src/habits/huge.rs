//! Inputs whose positions overflow 31 and 32 bits.

use std::fs::File;
use std::io::{Seek, SeekFrom, Write};
use std::path::Path;

use anyhow::Result;

use super::{lzk_with, round_trip};
use crate::KIB;
use crate::bench::Context;
use crate::generate::Family;
use crate::report::Targets;

/// Every length is tried, and every kind of archive past 4 GiB.
const CASES: [(u64, &str); 15] = [
    ((1 << 31) - 1, "-1"),
    (1 << 31, "--long"),
    ((1 << 31) + 1, "--format lz4 -1"),
    ((1 << 32) - 1, "--long -1"),
    (1 << 32, "-1 --no-check"),
    ((1 << 32) + 1, "-5"),
    ((1 << 32) + 1, "--long"),
    ((1 << 32) + 1, "--format lz4"),
    ((1 << 32) + 1, "--max-chain 8 -B 64M"),
    ((1 << 32) + 1, "--format zstd -e1"),
    ((1 << 32) + 1, "--seekable -e1"),
    ((1 << 32) + 1, "-e1 -D DICT"),
    ((1 << 32) + 1, "-e2 --read-speed 1GB/s --filter x86"),
    ((1 << 32) + 1, "-e3 --format-version 1"),
    ((1 << 32) + 1, "-e5 --filter transpose:4 -B 1M"),
];

pub(super) fn run(context: &Context, targets: &mut Targets) -> Result<()> {
    let (input, text) = (context.scratch("huge"), Family::Text.generate(64 * KIB, 0));
    for (len, kind) in CASES {
        write_sparse(&input, len, &text)?;
        let [compress, decode] = round_trip(context, kind, &input)?;
        let offset = (len - text.len() as u64).to_string();
        let tail = lzk_with(context, kind)?
            .args(["-b", &offset])
            .arg(context.scratch("archive"))
            .run()?
            .stdout;
        let right = tail.iter().zip(&text).take_while(|(read, written)| read == written).count();
        let times = format!("{:.1?} and {:.1?} back", compress.time, decode.time);
        let what = format!("lzk {kind} on {len} bytes, {times}: right bytes in the last range");
        targets.exactly(&what, right, text.len());
    }
    Ok(())
}

/// Zeros, with `text` across each multiple of 1 GiB, at the start and at the end.
fn write_sparse(path: &Path, len: u64, text: &[u8]) -> Result<()> {
    let (mut file, last) = (File::create(path)?, len - text.len() as u64);
    for offset in (0..last).step_by((1 << 30) - 1000).chain([last]) {
        file.seek(SeekFrom::Start(offset))?;
        file.write_all(text)?;
    }
    Ok(())
}
