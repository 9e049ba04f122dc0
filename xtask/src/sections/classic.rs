//! Our presets beside the compressors that the bicriteria paper compared with.

use anyhow::Result;

use crate::MIB;
use crate::bench::codec::Checksums;
use crate::bench::codec::Codec::{Bzip2, Gzip, Lzk, Snappy, Xz};
use crate::bench::comparison::Comparison;
use crate::bench::comparison::Metric::{Decode, Size};
use crate::bench::{Context, Method};
use crate::report::Section;

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    section.text("Up to 4 MiB of each file, in memory, on one thread, with checksums.");
    let codecs = [Lzk(1), Lzk(5), Lzk(9), Snappy, Gzip(9), Bzip2(9), Xz(6)];
    let method = Method { checksums: Checksums::Verified, times_compression: false, rounds: 1 };
    for set in context.sets(4 * MIB)? {
        let comparison = Comparison::measure(context, &set, &codecs, method)?;
        section.table(comparison.means_table("Presets and older codecs", &codecs, &[Size, Decode]));
    }
    Ok(())
}
