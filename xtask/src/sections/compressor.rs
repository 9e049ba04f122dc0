//! Our presets, at `lzk`'s defaults, beside the compressors that decode fastest.

use anyhow::Result;

use crate::bench::codec::Checksums;
use crate::bench::codec::Codec::{self, Lz4, Lz4Blocks, Lzk, LzkBlocks, Misa77, Zstd, Zxc};
use crate::bench::comparison::Comparison;
use crate::bench::comparison::Metric::{Decode, Size};
use crate::bench::{Context, Method, Set};
use crate::report::{Cell, Section, Targets};
use crate::{KIB, MIB};

const DEFAULT: Codec = Lzk(5);
const SMALL_BLOCKS: [Codec; 2] = [LzkBlocks(5, 64 * KIB), Lz4Blocks(12, 64 * KIB)];
const PEERS: [Codec; 8] =
    [Lz4(12), Misa77(1), Misa77(4), Zxc(5), Zxc(7), Zstd(3), Zstd(9), Zstd(19)];
/// The fastest, the default and the smallest preset, each with the peer in its class.
const HEADLINE: [(Codec, Codec); 3] = [(Lzk(1), Misa77(1)), (DEFAULT, Lz4(12)), (Lzk(9), Zstd(19))];

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let limit = context.pick(MIB, 16 * MIB);
    section.text(format!(
        "Up to {} MiB of each file, at the default effort. Decoding is in memory, on one thread, and \
         every codec verifies a checksum.",
        limit / MIB
    ));
    let presets: Vec<Codec> = (1..=9).map(Lzk).collect();
    let frontier = [presets.as_slice(), &PEERS].concat();
    let codecs = [frontier.as_slice(), &SMALL_BLOCKS].concat();
    let method = Method { checksums: Checksums::Verified, times_compression: false, rounds: 5 };
    for set in context.sets(limit)? {
        let comparison = Comparison::measure(context, &set, &codecs, method)?;
        let plot = comparison.plot(&frontier, Decode);
        let ratios = comparison.ratios_table("Presets over peers", &HEADLINE, &[Size, Decode]);
        match set.name {
            Set::EVERYDAY => {
                section.plot(plot.published("frontier"));
                section.headline("everyday", ratios);
            }
            Set::REFERENCE => {
                section.plot(plot.published("frontier-reference"));
                section.headline("reference", ratios);
                section.targets(targets(&comparison, &presets));
            }
            _ => {
                section.plot(plot);
                section.table(ratios);
            }
        }
        section.table(comparison.means_table("Every preset and peer", &codecs, &[Size, Decode]));
        let pairs = HEADLINE.iter().flat_map(|&(ours, peer)| [ours, peer]);
        section.table(comparison.files_table(&Vec::from_iter(pairs)));
    }
    Ok(())
}

fn targets(comparison: &Comparison, presets: &[Codec]) -> Targets {
    let mut targets = Targets::new(format!("Presets against the peers, on {}", comparison.set));
    for (ours, peer) in [HEADLINE[0], SMALL_BLOCKS.into()] {
        let ratio = |metric| Cell::ratio(comparison.ratio(ours, peer, metric).mean);
        targets.at_most(&format!("{ours} ÷ {peer}: size"), ratio(Size), Cell::ratio(1.0));
        let what = format!("{ours} ÷ {peer}: decode speed");
        targets.at_least(&what, ratio(Decode), Cell::ratio(1.0));
    }
    let worst = Cell::ratio(comparison.ratio(Lzk(9), Zstd(19), Size).worst);
    targets.at_most("lzk -9 ÷ zstd -19: size, worst file", worst, Cell::ratio(1.25));

    let files = comparison.file_count();
    let wins = comparison.wins(&[DEFAULT], Lz4(12));
    targets.at_least("Files where lzk -5 is smaller and faster than lz4 -12", wins, files);
    for peer in PEERS.into_iter().filter(|peer| ![Misa77(1), Zstd(19)].contains(peer)) {
        let what = format!("Files where a preset is smaller and faster than {peer}");
        targets.at_least(&what, comparison.wins(presets, peer), files - files / 8);
    }
    let steps = presets.windows(2).flat_map(|it| comparison.of(it[0]).zip(comparison.of(it[1])));
    let larger = steps.filter(|(lower, higher)| higher.size > lower.size).count();
    targets.at_most("Steps up a preset that make a file larger", larger, 0usize);
    targets
}
