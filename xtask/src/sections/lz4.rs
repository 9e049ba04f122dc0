//! Our LZ4 frames beside liblz4's.

use anyhow::Result;

use crate::bench::Context;
use crate::report::Section;

pub(super) fn run(_context: &Context, _section: &mut Section) -> Result<()> {
    Ok(())
}
