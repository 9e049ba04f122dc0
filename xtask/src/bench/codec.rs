//! Our compressor and its peers behind one interface: in memory, one thread, no checksums.

use std::fmt;
use std::io::{Read, Write};
use std::time::Duration;

use anyhow::{Result, ensure};
use rayon::prelude::*;

use super::{Race, timed};

/// A compressor at one setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Codec {
    Lzk(u8),
    /// A preset with this block size.
    LzkBlocks(u8, usize),
    Lz4(i32),
    /// Independent blocks of this size, with no framing counted.
    Lz4Blocks(i32, usize),
    Misa77(i8),
    Zxc(zxc::Level),
    Zstd(i32),
    Snappy,
    Gzip(u32),
    Bzip2(u32),
    Xz(u32),
}

impl Codec {
    /// The compressor's name, without its setting.
    pub(crate) fn family(self) -> &'static str {
        match self {
            Self::Lzk(_) | Self::LzkBlocks(..) => "lzk",
            Self::Lz4(_) | Self::Lz4Blocks(..) => "lz4",
            Self::Misa77(_) => "misa77",
            Self::Zxc(_) => "zxc",
            Self::Zstd(_) => "zstd",
            Self::Snappy => "snappy",
            Self::Gzip(_) => "gzip",
            Self::Bzip2(_) => "bzip2",
            Self::Xz(_) => "xz",
        }
    }

    /// The setting, as a flag.
    pub(crate) fn setting(self) -> String {
        match self {
            Self::Lzk(preset) => format!("-{preset}"),
            Self::LzkBlocks(preset, size) => format!("-{preset} -B {}K", size >> 10),
            Self::Lz4Blocks(level, size) => format!("-{level} -B {}K", size >> 10),
            Self::Lz4(level) | Self::Zstd(level) => format!("-{level}"),
            Self::Misa77(level) => format!("-{level}"),
            Self::Zxc(level) => format!("-{}", level as u8),
            Self::Snappy => String::new(),
            Self::Gzip(level) | Self::Bzip2(level) | Self::Xz(level) => format!("-{level}"),
        }
    }

    /// The archive, or for [`Self::Lz4Blocks`] each block.
    pub(crate) fn compress(self, text: &[u8]) -> Result<Vec<Vec<u8>>> {
        let ours = |preset| lzkit::Options::default().preset(preset).threads(1).checksums(false);
        let archive = match self {
            Self::Lzk(preset) => lzkit::compress(text, &ours(preset))?,
            Self::LzkBlocks(preset, size) => lzkit::compress(text, &ours(preset).block_size(size))?,
            Self::Lz4(level) => lz4_block(text, level)?,
            Self::Lz4Blocks(level, size) => {
                return text.chunks(size).map(|block| lz4_block(block, level)).collect();
            }
            Self::Misa77(level) => m77rip::compress_level(text, level)?,
            Self::Zxc(level) => zxc::compress(text, level, Some(false))?,
            Self::Zstd(level) => zstd::bulk::compress(text, level)?,
            Self::Snappy => snap::raw::Encoder::new().compress_vec(text)?,
            Self::Gzip(level) => {
                let level = flate2::Compression::new(level);
                written(flate2::write::DeflateEncoder::new(Vec::new(), level), text)?.finish()?
            }
            Self::Bzip2(level) => {
                let level = bzip2::Compression::new(level);
                written(bzip2::write::BzEncoder::new(Vec::new(), level), text)?.finish()?
            }
            Self::Xz(level) => liblzma::encode_all(text, level)?,
        };
        Ok(vec![archive])
    }

    fn decompress(self, archives: &[Vec<u8>], out: &mut [u8]) -> Result<()> {
        let archive = archives[0].as_slice();
        match self {
            Self::Lzk(_) | Self::LzkBlocks(..) => _ = lzkit::decompress_into(archive, out)?,
            Self::Lz4(_) => _ = lzzzz::lz4::decompress(archive, out)?,
            Self::Lz4Blocks(_, size) => {
                for (block, out) in archives.iter().zip(out.chunks_mut(size)) {
                    lzzzz::lz4::decompress(block, out)?;
                }
            }
            Self::Misa77(_) => _ = m77rip::decompress_into(archive, out)?,
            Self::Zxc(_) => {
                zxc::decompress_to(archive, out, &zxc::DecompressOptions::skip_checksum())?;
            }
            Self::Zstd(_) => _ = zstd::bulk::decompress_to_buffer(archive, out)?,
            Self::Snappy => _ = snap::raw::Decoder::new().decompress(archive, out)?,
            Self::Gzip(_) => flate2::bufread::DeflateDecoder::new(archive).read_exact(out)?,
            Self::Bzip2(_) => bzip2::bufread::BzDecoder::new(archive).read_exact(out)?,
            Self::Xz(_) => liblzma::bufread::XzDecoder::new(archive).read_exact(out)?,
        }
        Ok(())
    }
}

impl fmt::Display for Codec {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(format!("{} {}", self.family(), self.setting()).trim_end())
    }
}

fn lz4_block(text: &[u8], level: i32) -> Result<Vec<u8>> {
    let mut block = Vec::new();
    lzzzz::lz4_hc::compress_to_vec(text, &mut block, level)?;
    Ok(block)
}

fn written<W: Write>(mut writer: W, text: &[u8]) -> Result<W> {
    writer.write_all(text)?;
    Ok(writer)
}

/// What one codec did with one text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    /// The archive's share of the text.
    pub(crate) size: f64,
    /// In bytes a second.
    pub(crate) decode: f64,
    /// In bytes a second, if it was measured on an otherwise idle machine.
    pub(crate) compress: Option<f64>,
}

/// Measures each of `codecs` on `text`. Those in `timed_alone` have their compression timed, and the
/// others compress in parallel.
pub(crate) fn measure(
    text: &[u8],
    codecs: &[Codec],
    timed_alone: &[Codec],
    rounds: usize,
) -> Result<Vec<Outcome>> {
    let speed = |time: Duration| text.len() as f64 / time.as_secs_f64();
    let untimed = |codec: &Codec| (!timed_alone.contains(codec)).then(|| codec.compress(text));
    let early: Vec<_> = codecs.par_iter().with_max_len(1).map(untimed).collect();
    let (mut archives, mut speeds) = (Vec::new(), Vec::new());
    for (&codec, early) in codecs.iter().zip(early) {
        let is_timed = early.is_none();
        let (archive, time) = timed(|| early.unwrap_or_else(|| codec.compress(text)));
        archives.push((codec, archive?));
        speeds.push(is_timed.then(|| speed(time)));
    }
    let times = decode_times(text, &archives, rounds)?;
    let outcome = |index: usize| Outcome {
        size: archives[index].1.iter().map(Vec::len).sum::<usize>() as f64 / text.len() as f64,
        decode: speed(times[index]),
        compress: speeds[index],
    };
    Ok((0..codecs.len()).map(outcome).collect())
}

/// Checks that each archive decodes to `text`, then races them into one warm buffer.
fn decode_times(
    text: &[u8],
    archives: &[(Codec, Vec<Vec<u8>>)],
    rounds: usize,
) -> Result<Vec<Duration>> {
    let out = &std::cell::RefCell::new(vec![0; text.len()]);
    let mut race = Race::new();
    for (codec, archive) in archives {
        let decode = move || codec.decompress(archive, &mut out.borrow_mut());
        out.borrow_mut().fill(0xA5);
        decode()?;
        ensure!(*out.borrow() == text, "{codec} did not give the input back");
        race.enter(decode);
    }
    race.repeats(3).best_of(rounds)
}
