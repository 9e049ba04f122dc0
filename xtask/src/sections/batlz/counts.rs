//! Phrase counts: the paper's plots, and those of an independent implementation.

use anyhow::Result;
use lzkit_batlz::{Index, Parser, parse};
use lzkit_index::lz77;
use rayon::prelude::*;

use super::PARSERS;
use crate::bench::{Context, Input};
use crate::generate::Family;
use crate::report::{Cell, Plot, Section, Series, Table, Targets};
use crate::{KIB, MIB, row};

const BOUNDS: [u32; 5] = [4, 6, 8, 12, 20];

/// From lzhb, by Bannai, Funakoshi, Hendrian, Matsuda and Puglisi: LZ77 triples, pairs, and Greedier
/// at each of [`LZHB_BOUNDS`].
const LZHB: [(&str, usize, [usize; 6]); 3] = [
    ("versions", 16 * MIB, [35_978, 42_600, 247_551, 69_022, 39_177, 36_459]),
    ("genomes", 16 * MIB, [562_664, 641_555, 1_072_160, 589_282, 562_913, 562_664]),
    ("english", 4 * MIB, [367_462, 415_186, 383_204, 368_435, 367_497, 367_462]),
];
const LZHB_BOUNDS: [u32; 4] = [8, 12, 16, 20];

/// The paper's figures 4 and 5.
pub(super) fn plot(context: &Context, section: &mut Section) -> Result<()> {
    let mut inputs = context.inputs_like(&["versions"], context.pick(256 * KIB, 3 * MIB / 2))?;
    let bytes = Family::Genomes.generate(context.pick(64, 256) * KIB, 0);
    inputs.push(Input { name: "generated genomes".to_owned(), bytes });

    let columns = ["file", "parser"].map(String::from).into_iter();
    let columns = columns.chain(BOUNDS.map(|bound| format!("c={bound}")));
    let mut table = Table::new("Phrases over z, against the chain bound c", columns);
    for (number, Input { name, bytes }) in inputs.iter().enumerate() {
        let name = format!("{name}, {} KiB", bytes.len() / KIB);
        let fewest = lz77::triples(bytes)?.len() as f64;
        let mut phrases =
            Plot::new(format!("Phrases: {name}"), "chain bound", "phrases over z").log_y();
        let mut chains = Plot::new(format!("Mean chain: {name}"), "chain bound", "mean chain");
        for (parser_name, parser) in PARSERS {
            let index = Index::new(bytes, parser)?;
            let measure = |&bound: &u32| {
                let parse = index.parse(bound);
                Ok((parse.len() as f64 / fewest, parse.chain_summary()?.mean))
            };
            let (ratios, means): (Vec<_>, Vec<_>) =
                BOUNDS.par_iter().map(measure).collect::<Result<_>>()?;
            table.push(
                [row![&name, parser_name], ratios.iter().copied().map(Cell::ratio).collect()]
                    .concat(),
            );
            let against_bound =
                |values| Series::line(parser_name, BOUNDS.map(f64::from).into_iter().zip(values));
            phrases.push(against_bound(ratios));
            chains.push(against_bound(means));
        }
        section.plot(if number == 0 { phrases.published("bat-lz-phrases") } else { phrases });
        section.plot(chains);
    }
    section.table(table);
    Ok(())
}

pub(super) fn reproduce(
    context: &Context,
    section: &mut Section,
    targets: &mut Targets,
) -> Result<()> {
    let columns = ["file", "LZ77 triples", "LZ77 pairs"].map(String::from).into_iter();
    let columns = columns.chain(LZHB_BOUNDS.map(|bound| format!("Greedier, c={bound}")));
    let mut table = Table::new("Exact phrase counts", columns);
    for (name, limit, expected) in LZHB {
        let Some(Input { bytes, .. }) = context.reference(name, limit)? else { continue };
        let count = |column: usize| match column {
            0 => lz77::triples(&bytes),
            1 => lz77::pairs(&bytes),
            _ => parse(&bytes, LZHB_BOUNDS[column - 2], Parser::Greedier),
        };
        let counts = (0..expected.len()).into_par_iter().map(|column| Ok(count(column)?.len()));
        let counts = counts.collect::<Result<Vec<_>>>()?;
        let equal = counts.iter().zip(&expected).filter(|(ours, theirs)| ours == theirs).count();
        targets.exactly(&format!("Counts that equal lzhb's, {name}"), equal, expected.len());
        let name = format!("{name}, {} KiB", bytes.len() / KIB);
        table.push([row![name], counts.into_iter().map(Cell::from).collect()].concat());
    }
    section.table(table);
    if let Some(versions) = context.reference("versions", 16 * MIB)? {
        let phrases = parse(&versions.bytes, 12, Parser::Headroom)?.len();
        targets.at_most("Headroom's phrases, versions, c=12", phrases, 39_000_usize);
    }
    Ok(())
}
