//! The small-space parse beside exact LZ77, and `--long` beside zstd's.

mod long;
mod parse;

use std::fs::File;
use std::path::PathBuf;

use anyhow::Result;

use crate::bench::Context;
use crate::generate::write_drift;
use crate::report::{Section, Targets};

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let mut targets = Targets::new("Targets");
    parse::against_epsilon(context, section, &mut targets)?;
    long::drift(context, section, &mut targets)?;
    if context.is_full() {
        parse::larger_than_memory(context, section, &mut targets)?;
        long::far_repeat(context, section, &mut targets)?;
    }
    section.targets(targets);
    Ok(())
}

/// A file of `copies` copies of `base`, each with `substitutions` new ones.
fn drift_file(
    context: &Context,
    base: &[u8],
    copies: usize,
    substitutions: usize,
) -> Result<PathBuf> {
    let path = context.scratch("drift");
    write_drift(base, copies, substitutions, 0, &mut File::create(&path)?)?;
    Ok(path)
}
