//! Our presets beside the general-purpose compressors.

use anyhow::Result;

use crate::bench::Context;
use crate::report::Section;

pub(super) fn run(_context: &Context, _section: &mut Section) -> Result<()> {
    Ok(())
}
