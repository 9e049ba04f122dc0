//! The rows of `xtask/regression/budgets.tsv`.

use anyhow::Result;
use lzkit::{Goal, Options};

use super::{Rows, inputs};
use crate::KIB;
use crate::generate::Family::{Mixed, Text};

pub(super) fn measure(rows: &mut Rows) -> Result<()> {
    for input in inputs(&[Text, Mixed], 128 * KIB) {
        for goal in [Goal::Level(0.3), Goal::MinDecodeSpeed(6_000_000_000), Goal::MaxSize(90_000)] {
            let options = Options::default().goal(goal).block_size(48 * KIB);
            let archive = lzkit::compress(&input.bytes, &options)?;
            rows.push(&input, format_args!("{goal:?}"), "bytes", archive.len());
        }
    }
    Ok(())
}
