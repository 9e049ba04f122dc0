//! The two uses of the Burrows-Wheeler transform.

use anyhow::Result;

use super::Figures;
use super::coders::share;
use crate::bench::Context;
use crate::report::{Section, Table};
use crate::{KIB, row};

pub(super) fn boost(context: &Context, section: &mut Section) -> Result<()> {
    let (limit, extent) = context.pick((64 * KIB, "64 KiB"), (512 * KIB, "512 KiB"));
    let title = format!("The transform of the first {extent}, in bytes of the arithmetic coder");
    let columns = ["File", "Whole", "Booster", "Its pieces", "Our cuts", "Pieces", "To booster"];
    let mut table = Table::new(title, columns);
    for input in context.inputs_like(&["english", "xml", "versions", "binary"], limit)? {
        let program = context.lzkit()?.args(["boost", "--json", "--coder", "arithmetic"]);
        let figures =
            Figures::of(&program.arg(context.scratch_file("text", &input.bytes)?).run()?)?;
        let mut row = row![input.name];
        for name in ["whole_bytes", "booster_bytes", "booster_pieces", "output_bytes", "pieces"] {
            row.push(figures.count(name)?.into());
        }
        row.push(share(figures.real("output_bytes")? / figures.real("booster_bytes")?));
        table.push(row);
    }
    section.table(table);
    Ok(())
}

pub(super) fn pages(context: &Context, section: &mut Section) -> Result<()> {
    const PAGE: usize = 2 * KIB;
    let mut paths = Vec::new();
    for input in context.inputs(context.pick(4, 16) * PAGE)? {
        for page in input.bytes.chunks(PAGE) {
            paths.push(context.scratch_file(&format!("page-{}", paths.len()), page)?);
        }
    }
    let title =
        "Pages of 2 KiB from the start of each file, in bytes after BWT, MTF and arithmetic coding";
    let columns = ["Search", "Pages", "One group", "One each", "Our groups", "Groups", "Time"];
    let mut table = Table::new(title, columns);
    for search in ["--epsilon=0.5", "--epsilon=0.1", "--exact"] {
        let run = context.lzkit()?.args(["pages", "--json", search]).args(&paths).run()?;
        let (figures, mut row) = (Figures::of(&run)?, row![search, paths.len()]);
        for name in ["whole_bits", "separate_bits", "bits"] {
            row.push(((figures.real(name)? / 8.0).ceil() as u64).into());
        }
        row.extend(row![figures.count("groups")?, run.time]);
        table.push(row);
    }
    section.table(table);
    Ok(())
}
