//! The rows of `xtask/regression/batlz.tsv`.

use anyhow::Result;
use lzkit::{Goal, Options};
use lzkit_batlz::{Index, MeanChainIndex, Parser};
use lzkit_index::lz77;

use super::{Rows, inputs};
use crate::generate::Family;
use crate::sections::batlz::PARSERS;
use crate::{KIB, MIB};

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
        let index = MeanChainIndex::new(&input.bytes)?;
        rows.push(&input, "mean 1.5", "phrases", index.parse(1.5, None).len());
        rows.push(&input, "mean 1.5 c=3", "phrases", index.parse(1.5, Some(3)).len());
    }
    // These fill four levels of the trees, and make RePair compact its pairs.
    for input in inputs(&[Family::Versions, Family::Genomes], MIB) {
        rows.push(&input, "lz77 triples", "phrases", lz77::triples(&input.bytes)?.len());
        rows.push(&input, "lz77 pairs", "phrases", lz77::pairs(&input.bytes)?.len());
        // Greedy would take as long as all the others together, several times over.
        for (name, parser) in PARSERS.into_iter().filter(|entry| entry.1 != Parser::Greedy) {
            let index = Index::new(&input.bytes, parser)?;
            for bound in [2, 8] {
                rows.push(&input, format!("{name} c={bound}"), "phrases", index.parse(bound).len());
            }
        }
        let grammar = lzkit_grammar::repair(&input.bytes)?;
        rows.push(&input, "repair", "size", grammar.size());
        rows.push(&input, "repair", "height", grammar.height());
    }
    Ok(())
}
