//! The rows of `xtask/regression/batlz.tsv`.

use anyhow::Result;
use lzkit::{Goal, Options};
use lzkit_index::lz77;

use super::{Rows, inputs};
use crate::KIB;
use crate::generate::Family;
use crate::sections::batlz::PARSERS;

pub(super) fn measure(rows: &mut Rows) -> Result<()> {
    for input in inputs(&[Family::Versions, Family::Genomes, Family::Fibonacci], 16 * KIB) {
        rows.push(&input, "lz77 triples", "phrases", lz77::triples(&input.bytes)?.len());
        rows.push(&input, "lz77 pairs", "phrases", lz77::pairs(&input.bytes)?.len());
        for bound in [3, 8] {
            for (name, parser) in PARSERS {
                let phrases = lzkit_batlz::parse(&input.bytes, bound, parser)?.len();
                rows.push(&input, format!("{name} c={bound}"), "phrases", phrases);
            }
            let archive =
                lzkit::compress(&input.bytes, &Options::default().goal(Goal::MaxChain(bound)))?;
            rows.push(&input, format!("lzk --max-chain {bound}"), "bytes", archive.len());
        }
    }
    Ok(())
}
