//! The rows of `xtask/regression/compressor.tsv`.

use anyhow::Result;

use super::Rows;

pub(super) fn measure(_rows: &mut Rows) -> Result<()> {
    Ok(())
}
