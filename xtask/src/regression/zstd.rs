//! The rows of `xtask/regression/zstd.tsv`.

use anyhow::Result;
use lzkit::{Format, Goal, Options};

use super::{Rows, inputs};
use crate::KIB;
use crate::generate::Family;

pub(super) fn measure(rows: &mut Rows) -> Result<()> {
    let base = || Options::default().format(Format::Zstd);
    let cases = [
        ("-e1 -5", base().effort(1)),
        ("-e3 -5", base().effort(3)),
        ("-1", base().preset(1)),
        ("-5", base()),
        ("-e5 -9", base().effort(5).preset(9)),
        ("-e2 level 0.5", base().effort(2).goal(Goal::Level(0.5))),
    ];
    for input in inputs(&[Family::Text, Family::Records, Family::Mixed, Family::Runs], 160 * KIB) {
        for (name, options) in &cases {
            rows.push(&input, name, "bytes", lzkit::compress(&input.bytes, options)?.len());
        }
    }
    Ok(())
}
