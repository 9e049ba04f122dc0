//! The peak memory of exact LZ77, Greedier and RePair, and the size of RePair's grammar.

use anyhow::{Context as _, Result};

use super::MAX_CHAIN;
use crate::bench::{Context, Input};
use crate::report::{Cell, Section, Table, Targets};
use crate::{MIB, row};

pub(super) fn measure(
    context: &Context,
    section: &mut Section,
    targets: &mut Targets,
) -> Result<()> {
    let greedier = format!("batlz --parser greedier --max-chain {MAX_CHAIN}");
    let commands =
        [("LZ77", "lz77", 11.0), ("Greedier", &greedier, 15.0), ("RePair", "repair", 24.0)];
    let columns = ["File", "Input bytes", "Exact LZ77", "Greedier", "RePair"].into_iter();
    let mut table = Table::new(
        format!(
            "Peak bytes of memory per input byte, the text included, with Greedier at c={MAX_CHAIN}"
        ),
        columns.chain(["Grammar's size ÷ z", "Grammar's height"]),
    );
    let files = ["versions", "genomes", "english", "binary"];
    for Input { name, bytes } in context.inputs_like(&files, 16 * MIB)? {
        let file = context.scratch_file("text", &bytes)?;
        // The program itself takes a few MiB, which would swamp a short file's figure.
        let has_goals = bytes.len() >= 8 * MIB;
        let (mut row, mut reports) = (row![&name, bytes.len()], Vec::new());
        for (program, args, goal) in commands {
            let finished = context.lzkit()?.args(args.split(' ')).arg("--json").arg(&file).run()?;
            let memory = finished.peak_bytes as f64 / bytes.len() as f64;
            if has_goals {
                targets.at_most(&format!("{program}'s bytes per byte, {name}"), memory, goal);
            }
            row.push(memory.into());
            reports.push(finished.json()?);
        }
        let z = reports[0]["phrases"].as_f64().context("no phrase count")?;
        let over_z = Cell::ratio(reports[2]["size"].as_f64().context("no size")? / z);
        if name == "versions" {
            targets.at_most("The grammar's size ÷ z, versions", over_z.clone(), Cell::ratio(3.0));
        }
        table.push([row, row![over_z, reports[2]["height"].as_u64()]].concat());
    }
    section.table(table);
    Ok(())
}
