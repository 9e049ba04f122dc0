//! Memory follows the blocks and the threads, and not the file or the reader.

use std::fs;

use anyhow::Result;

use super::{DICTIONARY, KINDS, lzk, round_trip};
use crate::MIB;
use crate::bench::{Context, Program};
use crate::generate::Family;
use crate::report::{Cell, Targets};

/// What may differ between two runs that hold the same blocks.
const SLACK: u64 = 8 << 20;

/// The block of a seekable archive. `-B` sets only its chunks.
const SEEKABLE_BLOCK: usize = 8 * MIB;

pub(super) fn run(context: &Context, usual: usize, targets: &mut Targets) -> Result<()> {
    for kind in KINDS {
        // With more threads, the peak would depend on which blocks happen to coincide.
        let block = (usual / 8).min(4 * MIB);
        let (flags, block, len) = match kind {
            "--seekable" => (format!("{kind} -T1 -e1"), SEEKABLE_BLOCK, 2 * SEEKABLE_BLOCK),
            _ => (format!("{kind} -T1 -B{block}"), block, usual),
        };
        let text = Family::Mixed.generate(len, 0);
        let small = context.scratch_file("small", &text)?;
        let large = context.scratch_file("large", &text.repeat(4))?;
        let (few, many) =
            (round_trip(context, &flags, &small)?, round_trip(context, &flags, &large)?);
        for ((mode, few), many) in ["", ", then -d"].into_iter().zip(few).zip(&many) {
            let what = format!("lzk {kind}{mode}: four times the blocks");
            targets.at_most(
                &what,
                Cell::memory(many.peak_bytes),
                Cell::memory(few.peak_bytes + SLACK),
            );
        }
        if cfg!(unix) {
            let joined = fs::read(context.scratch("archive"))?.repeat(8);
            let (joined, lzk) = (context.scratch_file("joined", &joined)?, context.lzk()?);
            let script = r#""$0" -dc -T2 "$1" -D "$2" | { sleep 2; wc -c; }"#;
            let shell = Program::new("sh").args(["-c", script]).arg(lzk.path()).arg(joined);
            let slow = shell.arg(context.scratch(DICTIONARY)).run()?;
            let what = format!("lzk {kind}, then -d to a slow reader");
            targets.exactly(&format!("{what}: bytes"), slow.json()?.as_u64(), 32 * len);
            targets.at_most(
                &what,
                Cell::memory(slow.peak_bytes),
                Cell::memory(many[1].peak_bytes + SLACK + 3 * block as u64),
            );
        }
        let cap = 96 << 20;
        let capped = lzk(context, &format!("{kind} -M{cap}"), &large, &context.scratch("archive"))?;
        let what = format!("lzk {kind} -M 96M");
        targets.at_most(&what, Cell::memory(capped.peak_bytes), Cell::memory(cap));
    }
    Ok(())
}
