//! Compression speed against size, for every effort and the peers' levels.

mod goals;

use anyhow::Result;

use crate::MIB;
use crate::bench::baseline::{RELEASE, missing_history};
use crate::bench::codec::Checksums;
use crate::bench::codec::Codec::{self, Lz4, LzkEffort, LzkVersion1, Misa77, Zstd, Zxc};
use crate::bench::comparison::Comparison;
use crate::bench::comparison::Metric::{self, Compress, Decode, Size};
use crate::bench::{Context, Method, Set};
use crate::report::{Section, Targets};

const PRESETS: [u8; 2] = [5, 9];
const METRICS: [Metric; 3] = [Size, Compress, Decode];
#[rustfmt::skip]
const PEERS: [Codec; 15] = [
    Lz4(1), Lz4(4), Lz4(12),
    Misa77(-1), Misa77(1), Misa77(2), Misa77(4),
    Zxc(1), Zxc(3), Zxc(5), Zxc(7),
    Zstd(1), Zstd(3), Zstd(9), Zstd(19),
];

/// Each effort, with the peer that a user would otherwise choose.
const HEADLINE: [(Codec, Codec); 7] = [
    (LzkEffort(1, 5), Lz4(1)),
    (LzkEffort(2, 5), Lz4(12)),
    (LzkEffort(2, 9), Zstd(3)),
    (LzkEffort(3, 9), Zstd(9)),
    (LzkEffort(4, 9), Zstd(19)),
    (LzkEffort(5, 5), Lz4(12)),
    (LzkEffort(5, 9), Zstd(19)),
];

/// The default effort with all of the format, and with version 1 alone.
const VERSIONS: [(Codec, Codec); 2] =
    [(LzkEffort(4, 5), LzkVersion1(4, 5)), (LzkEffort(4, 9), LzkVersion1(4, 9))];

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let limit = context.pick(MIB, 16 * MIB);
    section.text(format!(
        "Up to {} MiB of each file, in memory, on one thread, without checksums. Our compression \
         time includes decoding each block and comparing it with the input, which no peer does.",
        limit / MIB
    ));
    let ours = PRESETS.into_iter().flat_map(|it| (1..=5).map(move |effort| LzkEffort(effort, it)));
    let shown: Vec<Codec> = ours.chain(PEERS).collect();
    let missing = missing_history();
    let mut codecs = [shown.as_slice(), &VERSIONS.map(|pair| pair.1)].concat();
    if context.checks_targets() {
        codecs.extend(goals::RELEASE_CODECS.iter().filter(|_| missing.is_none()));
        codecs.extend(goals::MIDDLE_PRESETS);
    }

    let method = Method { checksums: Checksums::Omitted, times_compression: true, rounds: 5 };
    for set in context.sets(limit)? {
        let comparison = Comparison::measure(context, &set, &codecs, method)?;
        let plot = comparison.plot(&shown, Compress).log_y();
        let ratios = comparison.ratios_table("Efforts over peers", &HEADLINE, &METRICS);
        if set.name == Set::EVERYDAY {
            section.plot(plot.published("efforts"));
            section.headline("efforts", ratios);
        } else {
            let is_reference = set.name == Set::REFERENCE;
            section.plot(if is_reference { plot.published("efforts-reference") } else { plot });
            section.table(ratios);
        }
        section.table(comparison.means_table("Every effort and peer", &shown, &METRICS));

        section.table(comparison.ratios_table("Format version 2 over 1", &VERSIONS, &METRICS));
        section.table(comparison.files_table(VERSIONS.map(<[Codec; 2]>::from).as_flattened()));

        if context.checks_targets() {
            let mut targets = Targets::new(format!("Efforts, on {}", set.name));
            goals::against_peers(&comparison, &mut targets);
            match &missing {
                None => goals::against_last_release(&comparison, &mut targets),
                Some(reason) => targets.skip(&format!("Efforts 4 and 5 ÷ {RELEASE}"), reason),
            }
            section.targets(targets);
        }
    }
    Ok(())
}
