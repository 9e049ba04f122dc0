//! Our LZ4 frames beside liblz4's, all decoded by liblz4.

use anyhow::{Context as _, Result, ensure};
use lzkit::{Error, Format, Goal, Options};
use lzkit_codec::lz4::MAX_BLOCK_SIZE;
use lzzzz::lz4f::{self, BlockMode, BlockSize, FavorDecSpeed, PreferencesBuilder};
use rayon::prelude::*;

use crate::bench::{Context, Input, Race, geometric_mean, timed};
use crate::report::{Cell, Plot, Section, Series, Table, Targets};
use crate::{KIB, MIB, row};

const PRESETS: [u8; 5] = [1, 3, 5, 7, 9];
/// The bytes of a frame's header, when it has no optional field.
const HEADER: usize = 7;

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    section.text(
        "Every frame has independent blocks of 4 MiB and no checksum, and liblz4 decodes its blocks \
         in memory. \"Favor\" is lz4 -12 --favor-decSpeed, and \"fitted\" is our fastest frame that \
         is no larger than that.",
    );
    at_equal_size(context, section)?;
    presets(context, section)
}

fn at_equal_size(context: &Context, section: &mut Section) -> Result<()> {
    let (limit, extent) = context.pick((512 * KIB, "512 KiB"), (16 * MIB, "16 MiB"));
    let inputs = context.inputs(limit)?;
    let frames: Vec<[Vec<u8>; 4]> =
        inputs.par_iter().with_max_len(1).map(four_frames).collect::<Result<_>>()?;
    let columns = [
        "File",
        "Bytes of lz4 -12",
        "Bytes of lzk -9",
        "Bytes of favor",
        "Bytes of fitted",
        "Favor's decode speed",
        "lz4 -12's speed ÷ favor's",
        "lzk -9's speed ÷ favor's",
        "Fitted's speed ÷ favor's",
    ];
    let mut table = Table::new(
        format!("LZ4 frames by lzk and by lz4, on the first {extent} of each file"),
        columns,
    );
    let (mut excess, mut speedups) = (f64::MIN, Vec::new());
    for (input, frames) in inputs.iter().zip(&frames) {
        let seconds = decode_times(input, frames, context.pick(25, 15))?;
        let mut row = row![&input.name];
        row.extend(frames.iter().map(|frame| Cell::from(frame.len())));
        row.push(Cell::speed(input.bytes.len() as f64 / seconds[2]));
        row.extend([0, 1, 3].map(|frame| Cell::ratio(seconds[2] / seconds[frame])));
        table.push(row);
        excess = excess.max(frames[1].len() as f64 - frames[0].len() as f64);
        speedups.push(seconds[2] / seconds[3]);
    }
    section.table(table);
    let speedup = Cell::ratio(geometric_mean(speedups));
    section.text(format!(
        "At favor's size, our frames decode at {speedup} its speed: the geometric mean."
    ));
    let mut targets = Targets::new("LZ4 frames");
    targets.at_most(
        "Bytes that -9 has more than lz4 -12, worst file",
        Cell::new(excess, excess.to_string()),
        0u32,
    );
    targets.at_least("Decode speed at favor's size, to favor's", speedup, Cell::ratio(1.1));
    section.targets(targets);
    Ok(())
}

/// The frames of `lz4 -12`, of our -9, of favor, and ours at its size.
fn four_frames(input: &Input) -> Result<[Vec<u8>; 4]> {
    let text = &input.bytes;
    let (plain, favor) = rayon::join(
        || theirs(text, FavorDecSpeed::Disabled),
        || theirs(text, FavorDecSpeed::Enabled),
    );
    let (favor, smallest) = (favor?, ours(text, Goal::Preset(9))?);
    let fitted = ours(text, Goal::MaxSize(favor.len() as u64))?;
    Ok([plain?, smallest, favor, fitted])
}

fn presets(context: &Context, section: &mut Section) -> Result<()> {
    let (limit, extent) = context.pick((128 * KIB, "128 KiB"), (MIB, "1 MiB"));
    // For each preset: its size, its decode speed and its compression speed, on each file.
    let mut ratios = PRESETS.map(|_| [const { Vec::new() }; 3]);
    for input in context.inputs(limit)? {
        let (peer, peer_time) = timed(|| theirs(&input.bytes, FavorDecSpeed::Disabled));
        let mut frames = vec![peer?];
        for (preset, [sizes, _, speeds]) in PRESETS.into_iter().zip(&mut ratios) {
            let (frame, time) = timed(|| ours(&input.bytes, Goal::Preset(preset)));
            frames.push(frame?);
            sizes.push(frames[frames.len() - 1].len() as f64 / frames[0].len() as f64);
            speeds.push(peer_time.as_secs_f64() / time.as_secs_f64());
        }
        let seconds = decode_times(&input, &frames, 25)?;
        ratios
            .iter_mut()
            .zip(&seconds[1..])
            .for_each(|(ratios, ours)| ratios[1].push(seconds[0] / ours));
    }
    let means = ratios.map(|ratios| ratios.map(geometric_mean));
    let title =
        format!("Presets in the LZ4 format, on the first {extent} of each file: geometric means");
    let mut table = Table::new(
        title,
        ["Preset", "Size ÷ lz4 -12's", "Decode speed ÷ lz4 -12's", "Compression speed ÷ lz4 -12's"],
    );
    let labels = PRESETS.map(|preset| format!("-{preset}"));
    for (label, means) in labels.iter().zip(means) {
        table.push([row![label], means.map(Cell::ratio).into()].concat());
    }
    section.table(table);
    let mut plot = Plot::new("LZ4 presets", "Size ÷ lz4 -12's", "Decode speed ÷ lz4 -12's");
    plot.push(
        Series::line("lzk --format lz4", means.map(|means| (means[0], means[1]))).labelled(labels),
    );
    plot.push(Series::points("lz4 -12", [(1.0, 1.0)]));
    section.plot(plot);
    Ok(())
}

fn ours(text: &[u8], goal: Goal) -> Result<Vec<u8>, Error> {
    lzkit::compress(
        text,
        &Options::default().format(Format::Lz4).checksums(false).threads(1).goal(goal),
    )
}

fn theirs(text: &[u8], favor: FavorDecSpeed) -> Result<Vec<u8>> {
    let (mut frame, mut preferences) = (Vec::new(), PreferencesBuilder::new());
    preferences.block_size(BlockSize::Max4MB).block_mode(BlockMode::Independent);
    lz4f::compress_to_vec(
        text,
        &mut frame,
        &preferences.compression_level(12).favor_dec_speed(favor).build(),
    )?;
    Ok(frame)
}

/// The best time of each frame in seconds, once it is seen to decode to the input.
fn decode_times(input: &Input, frames: &[Vec<u8>], rounds: usize) -> Result<Vec<f64>> {
    let out = &std::cell::RefCell::new(vec![0; input.bytes.len()]);
    let mut race = Race::new();
    for frame in frames {
        let mut decoded = Vec::new();
        lz4f::decompress_to_vec(frame, &mut decoded)?;
        decode_blocks(frame, &mut out.borrow_mut())?;
        ensure!(
            decoded == input.bytes && *out.borrow() == decoded,
            "a frame changed {}",
            input.name
        );
        race.enter(move || decode_blocks(frame, &mut out.borrow_mut()));
    }
    Ok(race.best_of(rounds)?.iter().map(|time| time.as_secs_f64()).collect())
}

/// The crate's frame reader copies through a buffer, which would hide the decoder's own time.
fn decode_blocks(frame: &[u8], out: &mut [u8]) -> Result<()> {
    let mut rest = &frame[HEADER..];
    for block in out.chunks_mut(MAX_BLOCK_SIZE) {
        let (&field, after) = rest.split_first_chunk().context("a frame is cut short")?;
        let field = u32::from_le_bytes(field);
        let payload;
        (payload, rest) = after.split_at((field << 1 >> 1) as usize);
        match field >> 31 {
            0 => drop(lzzzz::lz4::decompress(payload, block)?),
            _ => block.copy_from_slice(payload),
        }
    }
    Ok(())
}
