//! Our presets beside the compressors that the bicriteria paper compared with.

use anyhow::Result;

use crate::MIB;
use crate::bench::Context;
use crate::bench::codec::Codec::{Bzip2, Gzip, Lzk, Snappy, Xz};
use crate::bench::field::Field;
use crate::report::Section;

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    section.text("The first 4 MiB of each file, in memory, on one thread.");
    let codecs = vec![Lzk(1), Lzk(5), Lzk(9), Snappy, Gzip(9), Bzip2(9), Xz(6)];
    let field = Field::measure(&context.inputs(4 * MIB)?, codecs, &[], 1)?;
    section.table(field.summary(Gzip(9)));
    Ok(())
}
