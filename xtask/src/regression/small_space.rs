//! The rows of `xtask/regression/small_space.tsv`.

use anyhow::Result;
use lzkit_approx::{Options, RepeatFinder, Shrink};

use super::{Rows, inputs};
use crate::KIB;
use crate::generate::Family;

pub(super) fn measure(rows: &mut Rows) -> Result<()> {
    let families = [Family::Versions, Family::Genomes, Family::Mixed, Family::Fibonacci];
    for input in inputs(&families, 128 * KIB) {
        let text = &input.bytes[..];
        for shrink in [2.0, 4.0] {
            let mut options = Options::new(Shrink::new(shrink)?);
            options.merge = true;
            let outcome = lzkit_approx::parse(&text, &options, |_| {})?;
            let case = format!("B={shrink}");
            rows.push(&input, &case, "phrases", outcome.unmerged_phrases);
            rows.push(&input, &case, "passes", outcome.passes - outcome.merge_passes);
            rows.push(&input, &case, "merged phrases", outcome.parse.len());
        }
        let (mut finder, mut repeats) = (RepeatFinder::new(4 * KIB), Vec::new());
        for block in text.chunks(16 * KIB) {
            repeats.extend(finder.next_block(&text, block)?);
        }
        let covered: u64 = repeats.iter().map(|repeat| repeat.length).sum();
        rows.push(&input, "long range", "repeats", repeats.len());
        rows.push(&input, "long range", "bytes covered", covered);
    }
    Ok(())
}
