//! Phrases under a bound on the mean chain, beside Headroom's at the same mean.

use anyhow::Result;
use lzkit_batlz::{Index, MeanChainIndex, Parser};

use crate::bench::{Context, Input, timed};
use crate::report::{Cell, Section, Table, Targets};
use crate::{KIB, MIB, row};

/// Headroom's bounds, each with the mean that it gives on `versions`, and our goal there.
const CASES: [(u32, f64, usize); 2] = [(4, 2.72, 57_000), (8, 4.28, 39_500)];

pub(super) fn measure(
    context: &Context,
    section: &mut Section,
    targets: &mut Targets,
) -> Result<()> {
    let columns = ["File", "Input bytes", "Headroom's bound", "Its mean chain", "Its phrases"];
    let more = ["Phrases under that mean", "Phrases ÷ Headroom's", "Time ÷ Headroom's"];
    let mut table = Table::new(
        "A bound on the mean chain, beside Headroom at the same mean",
        columns.into_iter().chain(more),
    );
    let files = ["versions", "genomes", "xml", "english"];
    for Input { name, bytes } in context.inputs_like(&files, context.pick(64 * KIB, 2 * MIB))? {
        let (headroom, index) =
            (Index::new(&bytes, Parser::Headroom)?, MeanChainIndex::new(&bytes)?);
        for (bound, ..) in CASES {
            let (theirs, their_time) = timed(|| headroom.parse(bound));
            let mean = theirs.chain_summary()?.mean;
            let (ours, time) = timed(|| index.parse(mean, None));
            let ratios =
                [ours.len() as f64 / theirs.len() as f64, time.div_duration_f64(their_time)];
            let counts = row![&name, bytes.len(), bound, mean, theirs.len(), ours.len()];
            table.push([counts, ratios.map(Cell::ratio).to_vec()].concat());
        }
    }
    section.table(table);

    let versions = context.reference("versions", 16 * MIB)?.filter(|_| context.is_full());
    let Some(Input { bytes, .. }) = versions else { return Ok(()) };
    let index = MeanChainIndex::new(&bytes)?;
    let columns = ["Bound on the mean", "Phrases", "Mean chain", "Longest chain", "Time"];
    let mut table = Table::new("A bound on the mean chain, on all of versions", columns);
    for (_, mean, goal) in CASES {
        let (parse, time) = timed(|| index.parse(mean, None));
        let chains = parse.chain_summary()?;
        table.push(row![mean, parse.len(), chains.mean, chains.max, time]);
        targets.at_most(&format!("Phrases at a mean chain of {mean}, versions"), parse.len(), goal);
    }
    section.table(table);
    Ok(())
}
