//! The rows of `xtask/regression/bicriteria.tsv`.

use anyhow::Result;

use super::Rows;

pub(super) fn measure(_rows: &mut Rows) -> Result<()> {
    Ok(())
}
