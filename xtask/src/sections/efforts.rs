//! Compression speed against size, for every effort and the peers' levels.

use anyhow::Result;

use crate::MIB;
use crate::bench::baseline::{RELEASE, missing_history};
use crate::bench::codec::Checksums;
use crate::bench::codec::Codec::{self, LastRelease, Lz4, LzkEffort, Misa77, Zstd, Zxc};
use crate::bench::comparison::Comparison;
use crate::bench::comparison::Metric::{self, Compress, Decode, Size};
use crate::bench::{Context, Method, Set};
use crate::report::{Cell, Section, Targets};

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
const HEADLINE: [(Codec, Codec); 6] = [
    (LzkEffort(1, 5), Lz4(1)),
    (LzkEffort(2, 5), Lz4(12)),
    (LzkEffort(2, 9), Zstd(3)),
    (LzkEffort(3, 9), Zstd(9)),
    (LzkEffort(4, 9), Zstd(19)),
    (LzkEffort(5, 9), Zstd(19)),
];

/// One of ours, a peer, and for each of `METRICS` any bound on the mean of their ratio.
type Goal = (Codec, Codec, [Option<f64>; 3]);

const GOALS: [Goal; 4] = [
    (LzkEffort(1, 5), Lz4(1), [Some(0.9), Some(0.6), Some(1.2)]),
    (LzkEffort(2, 5), Lz4(12), [Some(1.0), Some(15.0), Some(1.25)]),
    (LzkEffort(2, 9), Zstd(3), [Some(1.0), Some(0.8), Some(1.45)]),
    (LzkEffort(3, 9), Zstd(9), [Some(1.0), Some(1.0), Some(1.5)]),
];

const LAST_RELEASE_GOALS: [Goal; 4] = [
    (LzkEffort(4, 5), LastRelease(5), [Some(1.03), Some(3.0), Some(0.97)]),
    (LzkEffort(4, 9), LastRelease(9), [Some(1.03), Some(3.0), Some(0.97)]),
    (LzkEffort(5, 5), LastRelease(5), [Some(1.0); 3]),
    (LzkEffort(5, 9), LastRelease(9), [Some(1.0); 3]),
];

/// What the most thorough search must gain on large and repetitive files.
const REFERENCE_GOALS: [Goal; 5] = [
    (LzkEffort(5, 5), Lz4(12), [Some(0.55), None, Some(1.9)]),
    (LzkEffort(5, 5), Misa77(4), [Some(0.72), None, Some(1.05)]),
    (LzkEffort(5, 5), Zxc(7), [Some(0.66), None, Some(2.1)]),
    (LzkEffort(5, 5), Zstd(19), [None, Some(1.0), None]),
    (LzkEffort(5, 9), Zstd(19), [Some(1.05), Some(0.5), Some(1.4)]),
];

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
    let has_last_release = context.checks_targets() && missing.is_none();
    let mut codecs = shown.clone();
    if has_last_release {
        // Each runs just after our own effort 5, so that both meet the machine in the same state.
        for preset in PRESETS {
            let ours = codecs.iter().take_while(|&&it| it != LzkEffort(5, preset)).count();
            codecs.insert(ours + 1, LastRelease(preset));
        }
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

        let mut targets = Targets::new(format!("Efforts, on {}", set.name));
        check(&comparison, &GOALS, &mut targets);
        if has_last_release {
            check(&comparison, &LAST_RELEASE_GOALS, &mut targets);
        } else if let Some(reason) = &missing {
            targets.skip(&format!("Efforts 4 and 5 ÷ {RELEASE}"), reason);
        }
        if set.name == Set::REFERENCE {
            check(&comparison, &REFERENCE_GOALS, &mut targets);
        }
        section.targets(targets);
    }
    Ok(())
}

fn check(comparison: &Comparison, goals: &[Goal], targets: &mut Targets) {
    for &(ours, peer, bounds) in goals {
        for (metric, bound) in METRICS.into_iter().zip(bounds) {
            let Some(bound) = bound.map(Cell::ratio) else { continue };
            let mean = comparison.ratio(ours, peer, metric).mean;
            // Some of these bounds are met or missed in the fourth digit.
            let measured = Cell::new(mean, format!("{mean:.4}×"));
            let name = metric.name().to_lowercase();
            let what = format!("{ours} ÷ {peer}, on {}: {name}", comparison.set);
            match metric {
                Size => targets.at_most(&what, measured, bound),
                Compress | Decode => targets.at_least(&what, measured, bound),
            }
        }
    }
}
