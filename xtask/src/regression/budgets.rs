//! The rows of `xtask/regression/budgets.tsv`.

use anyhow::Result;

use super::Rows;

pub(super) fn measure(_rows: &mut Rows) -> Result<()> {
    Ok(())
}
