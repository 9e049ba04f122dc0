//! Our zstd frames beside those of zstd's levels, all decoded by libzstd.

use anyhow::Result;

use crate::bench::codec::Checksums;
use crate::bench::codec::Codec::{self, LzkZstd, Zstd};
use crate::bench::comparison::Comparison;
use crate::bench::comparison::Metric::{Compress, Decode, Size};
use crate::bench::{Context, Method, Set};
use crate::report::{Cell, Section, Targets};
use crate::{KIB, MIB};

const BEST_PEER: Codec = Zstd(19);
const PEERS: [Codec; 4] = [Zstd(3), Zstd(9), Zstd(15), BEST_PEER];
/// Each preset, with its goals for size and decode speed over those of `zstd -19`.
const GOALS: [(Codec, f64, f64); 3] =
    [(LzkZstd(1), 1.25, 1.7), (LzkZstd(5), 1.03, 1.28), (LzkZstd(9), 0.995, 1.05)];
const PRESETS: [Codec; 4] = [LzkZstd(1), LzkZstd(3), LzkZstd(5), LzkZstd(9)];

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let (limit, timed_limit) = context.pick((256 * KIB, 128 * KIB), (16 * MIB, MIB));
    section.text(format!(
        "Up to {} KiB of each file, at effort 5. Our frames and those of zstd -19 have a window of \
         8 MiB. None has a checksum, and libzstd decodes all in memory, on one thread. Compression \
         is timed on one thread, on the first {} KiB.",
        limit / KIB,
        timed_limit / KIB
    ));
    let codecs = [PRESETS, PEERS].concat();
    let method = Method { checksums: Checksums::Omitted, times_compression: false, rounds: 9 };
    for (set, short) in context.sets(limit)?.iter().zip(context.sets(timed_limit)?) {
        let comparison = Comparison::measure(context, set, &codecs, method)?;
        let pairs = PRESETS.map(|preset| (preset, BEST_PEER));
        section.plot(comparison.plot(&codecs, Decode));
        let ratios = comparison.ratios_table("zstd frames", &pairs, &[Size, Decode]);
        match set.name {
            Set::EVERYDAY => section.headline("zstd", ratios),
            _ => section.table(ratios),
        }
        section.table(comparison.means_table("Presets and levels", &codecs, &[Size, Decode]));
        section.table(comparison.files_table(&[LzkZstd(1), LzkZstd(5), LzkZstd(9), BEST_PEER]));

        // The smallest preset has the most matches to weigh.
        let (pair, method) =
            ([LzkZstd(9), BEST_PEER], Method { times_compression: true, rounds: 1, ..method });
        let timed = Comparison::measure(context, &short, &pair, method)?;
        section.table(timed.ratios_table("Compression", &[pair.into()], &[Compress]));
        section.targets(targets(&comparison, &timed));
    }
    Ok(())
}

fn targets(comparison: &Comparison, timed: &Comparison) -> Targets {
    let mut targets = Targets::new(format!("zstd frames, on {}", comparison.set));
    let mean = |ours, peer, metric| comparison.ratio(ours, peer, metric).mean;
    for (ours, size, speed) in GOALS {
        let precise = |ratio: f64| Cell::new(ratio, format!("{ratio:.3}×"));
        let [measured_size, measured_speed] =
            [Size, Decode].map(|it| precise(mean(ours, BEST_PEER, it)));
        targets.at_most(&format!("{ours} ÷ {BEST_PEER}: size"), measured_size, precise(size));
        let what = format!("{ours} ÷ {BEST_PEER}: decode speed");
        targets.at_least(&what, measured_speed, precise(speed));
    }
    for peer in PEERS {
        let wins = |&&ours: &&Codec| mean(ours, peer, Size) < 1.0 && mean(ours, peer, Decode) > 1.0;
        let what = format!("Presets that are smaller and faster than {peer}");
        targets.at_least(&what, PRESETS.iter().filter(wins).count(), 1usize);
    }
    let speed = Cell::ratio(timed.ratio(LzkZstd(9), BEST_PEER, Compress).mean);
    targets.at_least(&format!("Compression speed ÷ that of {BEST_PEER}"), speed, Cell::ratio(1.0));
    targets
}
