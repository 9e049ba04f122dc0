//! Our presets beside the compressors that decode fastest.

use anyhow::Result;
use zxc::Level::{Compact, Ultra};

use crate::bench::codec::Codec::{self, Lz4, Lz4Blocks, Lzk, LzkBlocks, Misa77, Zstd, Zxc};
use crate::bench::field::Field;
use crate::bench::{Context, Race, timed};
use crate::generate::Family;
use crate::report::{Cell, Section, Targets};
use crate::{KIB, MIB};

const DEFAULT: Codec = Lzk(5);
const SMALL_BLOCKS: [Codec; 2] = [LzkBlocks(5, 64 * KIB), Lz4Blocks(12, 64 * KIB)];
const PEERS: [Codec; 8] =
    [Lz4(12), Misa77(1), Misa77(4), Zxc(Compact), Zxc(Ultra), Zstd(3), Zstd(9), Zstd(19)];

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let limit = context.pick(MIB, 16 * MIB);
    let inputs = context.inputs(limit)?;
    section.text(format!(
        "The first {} MiB of each file, in memory, on one thread, without checksums.",
        limit / MIB
    ));
    let presets: Vec<Codec> = (1..=9).map(Lzk).collect();
    let frontier = [presets.as_slice(), &PEERS].concat();
    let codecs = [frontier.as_slice(), &SMALL_BLOCKS].concat();
    let field = Field::measure(&inputs, codecs, &[DEFAULT, Lzk(9), Zstd(19)], 7)?;
    section.plot(
        field.plot("Size and decode speed: geometric means", &frontier).published("frontier"),
    );
    section.table(field.summary(Lz4(12)));
    section.table(field.by_file());
    section.targets(frontier_targets(&field, &presets));
    section.targets(resource_targets(context)?);
    Ok(())
}

fn frontier_targets(field: &Field, presets: &[Codec]) -> Targets {
    let mut targets = Targets::new("Size and speed against the peers");
    for (ours, peer, size, decode) in [
        (DEFAULT, Lz4(12), 0.55, 1.9),
        (DEFAULT, Misa77(4), 0.72, 1.05),
        (DEFAULT, Zxc(Ultra), 0.66, 2.1),
        (Lzk(1), Misa77(1), 1.0, 1.0),
        (SMALL_BLOCKS[0], SMALL_BLOCKS[1], 1.0, 1.0),
        (Lzk(9), Zstd(19), 1.05, 1.4),
    ] {
        let ratio = field.ratio(ours, peer);
        let what = |measure: &str| format!("{ours} ÷ {peer}: {measure}");
        targets.at_most(&what("size"), Cell::ratio(ratio.size), Cell::ratio(size));
        targets.at_least(&what("decode speed"), Cell::ratio(ratio.decode), Cell::ratio(decode));
    }
    let sizes = field.of(Lzk(9)).zip(field.of(Zstd(19))).map(|(ours, peer)| ours.size / peer.size);
    let worst = Cell::ratio(sizes.fold(0.0, f64::max));
    targets.at_most("lzk -9 ÷ zstd -19: size, worst file", worst, Cell::ratio(1.25));
    for (ours, least) in [(DEFAULT, 1.0), (Lzk(9), 0.5)] {
        let ratio = field.ratio(ours, Zstd(19)).compress.map(Cell::ratio);
        targets.at_least(
            &format!("{ours} ÷ zstd -19: compression speed"),
            ratio,
            Cell::ratio(least),
        );
    }

    let files = field.file_count();
    let wins = field.wins(&[DEFAULT], Lz4(12));
    targets.at_least("Files where lzk -5 is smaller and faster than lz4 -12", wins, files);
    for peer in PEERS.into_iter().filter(|peer| ![Misa77(1), Zstd(19)].contains(peer)) {
        let what = format!("Files where a preset is smaller and faster than {peer}");
        targets.at_least(&what, field.wins(presets, peer), files - files / 8);
    }
    let steps = presets.windows(2).flat_map(|pair| field.of(pair[0]).zip(field.of(pair[1])));
    let larger = steps.filter(|(lower, higher)| higher.size > lower.size).count();
    targets.at_most("Steps up a preset that make a file larger", larger, 0usize);
    targets
}

fn resource_targets(context: &Context) -> Result<Targets> {
    let mut targets = Targets::new("Threads, memory and incompressible input");
    let block = context.pick(MIB, 16 * MIB);
    let noise = Family::Random.generate(4 * block, 0);
    let (archive, time) = timed(|| DEFAULT.compress(&noise));
    archive?;
    let speed = Cell::throughput(noise.len(), time);
    targets.at_least("Compressing random bytes", speed, Cell::speed(100e6));

    // Four equal blocks, so that two threads have equal work.
    let text = context.inputs_like(&["english"], block)?.remove(0).bytes;
    let text: Vec<u8> = text.into_iter().cycle().take(block).collect();
    let input = context.scratch_file("blocks", &text.repeat(4))?;
    let (archive, output) = (context.scratch("blocks.lzk"), context.scratch("decoded"));
    let lzk = context.lzk()?.args(["-c", "-B", &block.to_string()]);
    let compress =
        |threads| lzk.clone().args(["-T", threads]).arg(&input).stdout_to(&archive).run();
    let (one, two) = (compress("1")?, compress("2")?);
    let speedup = Cell::ratio(one.time.div_duration_f64(two.time));
    targets.at_least("Compressing on two threads ÷ one", speedup, Cell::ratio(1.7));

    let mut race = Race::new();
    for threads in ["1", "2"] {
        let test = context.lzk()?.args(["-q", "-t", "-T", threads]).args([&archive]);
        race.enter(move || test.run());
    }
    std::fs::write(&archive, std::fs::read(&archive)?.repeat(8))?;
    let times = race.best_of(5)?;
    let speedup = Cell::ratio(times[0].div_duration_f64(times[1]));
    targets.at_least("Decoding on two threads ÷ one, with lzk -t", speedup, Cell::ratio(1.7));

    let decode = lzk.args(["-d", "-T", "2"]).arg(&archive).stdout_to(output).run()?;
    let per_thread = |peak: u64| peak as f64 / 2.0 / block as f64;
    if context.is_full() {
        targets.at_most(
            "Peak memory to compress, in blocks per thread",
            per_thread(two.peak_bytes),
            32.0,
        );
        targets.at_most(
            "Peak memory to decode, in blocks per thread",
            per_thread(decode.peak_bytes),
            3.0,
        );
    }
    Ok(targets)
}
