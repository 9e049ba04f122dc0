//! The numbered options of compressors and decompressors.

use crate::status::{Failure, LZKIT_ERROR_OPTION};

/// What to set in a compressor or a decompressor. Later versions may add more.
pub type OptionId = u32;

/// A goal: from 1, the fastest to decode, to 9, the smallest. The default is this goal at 5.
/// Each goal takes the place of the one before. Times and speeds are those that the profile predicts.
pub const LZKIT_PRESET: OptionId = 1;
/// A goal: the smallest archive whose decode time lies so many millionths of the way from the
/// fastest to the smallest.
pub const LZKIT_LEVEL_MILLIONTHS: OptionId = 2;
/// A goal: the smallest archive that decodes within so many nanoseconds.
pub const LZKIT_MAX_DECODE_NS: OptionId = 3;
/// A goal: the smallest archive that decodes at so many bytes a second.
pub const LZKIT_MIN_DECODE_SPEED: OptionId = 4;
/// A goal: the fastest archive of at most so many bytes.
pub const LZKIT_MAX_SIZE: OptionId = 5;
/// A goal: an archive for small reads, in which any byte is at most so many copies from a stored one.
pub const LZKIT_MAX_CHAIN: OptionId = 6;
/// A goal: the archive that is quickest to read at so many bytes a second, and then to decode.
pub const LZKIT_READ_SPEED: OptionId = 7;

/// How hard to search, from 1 to 5. The default is 4.
pub const LZKIT_EFFORT: OptionId = 100;
/// One of LZKIT_FORMAT_LZK, the default, LZKIT_FORMAT_LZ4 and LZKIT_FORMAT_ZSTD.
pub const LZKIT_FORMAT: OptionId = 101;
/// The latest version of the lzk format to use. The default is the latest there is.
pub const LZKIT_FORMAT_VERSION: OptionId = 102;
/// 1 also finds repeats at any distance. A stream then keeps its input in a temporary file.
pub const LZKIT_LONG: OptionId = 103;
/// 1 writes small chunks that share a stored dictionary, so that reading a range is cheap.
pub const LZKIT_SEEKABLE: OptionId = 104;
/// The bytes in a block, 16 MiB by default, or in a seekable chunk, 8 KiB by default.
pub const LZKIT_BLOCK_SIZE: OptionId = 105;
/// The most threads to compress on, which never changes the archive. The default, 0, is all.
/// With 1, all work is on the calling thread.
pub const LZKIT_THREADS: OptionId = 106;
/// 0 leaves out the checksums. Damage can then decode to wrong bytes.
pub const LZKIT_CHECKSUMS: OptionId = 107;

/// The bytes of memory for compressing, or for the blocks of a stream or of a range read.
/// It is the one option of both a compressor and a decompressor. By default there is no limit.
pub const LZKIT_MAX_MEMORY: OptionId = 200;
/// For a decompressor: the longest original that it accepts. By default there is no limit.
pub const LZKIT_MAX_OUTPUT: OptionId = 201;

/// Our own format, and the only one that this library decodes.
pub const LZKIT_FORMAT_LZK: u64 = 0;
/// A standard LZ4 frame, for liblz4.
pub const LZKIT_FORMAT_LZ4: u64 = 1;
/// A standard zstd frame, for libzstd.
pub const LZKIT_FORMAT_ZSTD: u64 = 2;

pub(crate) fn unknown(owner: &str, option: OptionId) -> Failure {
    Failure(LZKIT_ERROR_OPTION, format!("a {owner} has no option {option}"))
}

/// `options`, with one changed. Whether they combine is known only when all are set.
#[cfg(feature = "compress")]
pub(crate) fn with(
    options: lzkit::Options,
    option: OptionId,
    value: u64,
) -> Result<lzkit::Options, Failure> {
    use lzkit::{Format, Goal};

    let wrong = || Failure(LZKIT_ERROR_OPTION, format!("option {option} cannot be {value}"));
    let byte = || u8::try_from(value).map_err(|_| wrong());
    let flag = || (value <= 1).then_some(value == 1).ok_or_else(wrong);
    let size = || usize::try_from(value).map_err(|_| wrong());
    Ok(match option {
        LZKIT_PRESET => options.preset(byte()?),
        LZKIT_LEVEL_MILLIONTHS => options.goal(Goal::Level(value as f64 / 1e6)),
        LZKIT_MAX_DECODE_NS => {
            options.goal(Goal::MaxDecodeTime(std::time::Duration::from_nanos(value)))
        }
        LZKIT_MIN_DECODE_SPEED => options.goal(Goal::MinDecodeSpeed(value)),
        LZKIT_MAX_SIZE => options.goal(Goal::MaxSize(value)),
        LZKIT_MAX_CHAIN => options.goal(Goal::MaxChain(value.try_into().map_err(|_| wrong())?)),
        LZKIT_READ_SPEED => options.goal(Goal::ReadSpeed(value)),
        LZKIT_EFFORT => options.effort(byte()?),
        LZKIT_FORMAT => options.format(match value {
            LZKIT_FORMAT_LZK => Format::Lzk,
            LZKIT_FORMAT_LZ4 => Format::Lz4,
            LZKIT_FORMAT_ZSTD => Format::Zstd,
            _ => return Err(wrong()),
        }),
        LZKIT_FORMAT_VERSION => options.format_version(byte()?),
        LZKIT_LONG => options.long(flag()?),
        LZKIT_SEEKABLE => options.seekable(flag()?),
        LZKIT_BLOCK_SIZE => options.block_size(size()?),
        LZKIT_THREADS => options.threads(size()?),
        LZKIT_CHECKSUMS => options.checksums(flag()?),
        LZKIT_MAX_MEMORY => options.memory(value),
        _ => return Err(unknown("compressor", option)),
    })
}
