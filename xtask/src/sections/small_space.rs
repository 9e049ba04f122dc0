//! The small-space parse beside exact LZ77, and `--long` beside zstd's.

use anyhow::Result;

use crate::bench::Context;
use crate::report::Section;

pub(super) fn run(_context: &Context, _section: &mut Section) -> Result<()> {
    Ok(())
}
