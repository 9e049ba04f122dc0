//! The rows of `xtask/regression/lz4.tsv`.

use anyhow::Result;
use lzkit::{Format, Goal, Options};

use super::{Rows, inputs};
use crate::KIB;
use crate::generate::Family;

pub(super) fn measure(rows: &mut Rows) -> Result<()> {
    let goals = [
        ("-1", Goal::Preset(1)),
        ("-5", Goal::Preset(5)),
        ("-9", Goal::Preset(9)),
        ("level 0.5", Goal::Level(0.5)),
    ];
    for input in inputs(&[Family::Text, Family::Records, Family::Mixed, Family::Runs], 96 * KIB) {
        for (name, goal) in goals {
            let frame =
                lzkit::compress(&input.bytes, &Options::default().format(Format::Lz4).goal(goal))?;
            rows.push(&input, name, "bytes", frame.len());
        }
    }
    Ok(())
}
