//! What a caller asks of the compressor.

use std::fmt;
use std::num::NonZeroU8;
use std::str::FromStr;
use std::time::Duration;

use lzkit_codec::container::LATEST_VERSION;

use crate::{Cancel, Dictionary, Error, Filter, Profile};

/// How to trade size against decode time.
///
/// Decode time is what the [`Profile`] predicts for one thread, in memory, into a warm buffer,
/// checksums included. A budget that cannot be met is refused with the best attainable value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// From 1, the fastest to decode, to 9, the smallest. One pass.
    Preset(u8),
    /// The smallest output whose decode time lies at this fraction, from 0 to 1, of the way from
    /// the fastest parse to the smallest. On a stream it holds block by block.
    Level(f64),
    /// The smallest output that decodes within this time. It needs the whole input.
    MaxDecodeTime(Duration),
    /// The smallest output that decodes at this many bytes per second. On a stream it holds block
    /// by block.
    MinDecodeSpeed(u64),
    /// The fastest output of at most this many bytes, framing included. It needs the whole input.
    MaxSize(u64),
    /// A BAT-LZ archive for small reads: any byte is at most this many copies from a stored byte.
    MaxChain(u32),
    /// The output that is quickest to read at this many bytes per second, and then to decode.
    /// One pass.
    ReadSpeed(u64),
}

/// The format of an archive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Our own, which `docs/format.md` specifies.
    #[default]
    Lzk,
    /// A standard LZ4 frame, for decoders that cannot change.
    Lz4,
    /// A standard zstd frame (RFC 8878), for decoders that cannot change.
    Zstd,
}

impl Format {
    /// The extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Lzk => "lzk",
            Self::Lz4 => "lz4",
            Self::Zstd => "zst",
        }
    }
}

/// Which reversible [`Filter`] prepares the input. They need format version 2.
///
/// It parses from and prints as `auto`, `none`, `x86`, `arm64`, `delta:N` or `transpose:N`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filtering {
    /// In each region, the filter that lowers bits + λ·time, if any does.
    #[default]
    Auto,
    /// No filter.
    None,
    /// This one, on all of the input.
    Always(Filter),
}

impl FromStr for Filtering {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let stride = |text: &str| text.parse::<NonZeroU8>().ok().map(NonZeroU8::get);
        let filter = match name.split_once(':') {
            None if name == "auto" => return Ok(Self::Auto),
            None if name == "none" => return Ok(Self::None),
            None if name == "x86" => Some(Filter::X86),
            None if name == "arm64" => Some(Filter::Arm64),
            Some(("delta", text)) => stride(text).map(Filter::Delta),
            Some(("transpose", text)) => stride(text).map(Filter::Transpose),
            _ => None,
        };
        filter.map(Self::Always).ok_or(Error::Unsupported(
            "a filter is auto, none, x86, arm64, delta:N or transpose:N, with N from 1 to 255",
        ))
    }
}

impl fmt::Display for Filtering {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => write!(out, "auto"),
            Self::None => write!(out, "none"),
            Self::Always(filter) => filter.fmt(out),
        }
    }
}

/// How to compress. The default is preset 5 at effort 4, with checksums, on all threads.
///
/// ```
/// use lzkit::{Goal, Options};
///
/// let options = Options::default().goal(Goal::MinDecodeSpeed(4_000_000_000)).threads(2);
/// options.validate()?;
/// # Ok::<(), lzkit::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) goal: Goal,
    pub(crate) effort: u8,
    pub(crate) format: Format,
    pub(crate) format_version: u8,
    pub(crate) filtering: Filtering,
    pub(crate) long: bool,
    pub(crate) dictionary: Option<Dictionary>,
    pub(crate) seekable: bool,
    pub(crate) block_size: Option<usize>,
    pub(crate) threads: usize,
    pub(crate) memory: Option<u64>,
    pub(crate) checksums: bool,
    pub(crate) profile: Profile,
    pub(crate) cancel: Cancel,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            goal: Goal::Preset(5),
            effort: 4,
            format: Format::Lzk,
            format_version: LATEST_VERSION,
            filtering: Filtering::Auto,
            long: false,
            dictionary: None,
            seekable: false,
            block_size: None,
            threads: 0,
            memory: None,
            checksums: true,
            profile: Profile::default(),
            cancel: Cancel::new(),
        }
    }
}

impl Options {
    /// Sets the goal, in place of any earlier one.
    pub fn goal(self, goal: Goal) -> Self {
        Self { goal, ..self }
    }

    /// Sets the goal to [`Goal::Preset`].
    pub fn preset(self, preset: u8) -> Self {
        self.goal(Goal::Preset(preset))
    }

    /// Sets how hard to search, from 1 to 5. It trades compression time for size, where the goal
    /// trades decode time for size. A chain bound has only one effort, and ignores this.
    ///
    /// | Effort | Search |
    /// |---|---|
    /// | 1 | Greedy, in one hash table |
    /// | 2 | Lazy, in two hash tables |
    /// | 3 | Lazy, in rows of several sources |
    /// | 4, the default | A shortest path through the matches of hash tables |
    /// | 5 | A shortest path through the matches of a suffix tree |
    pub fn effort(self, effort: u8) -> Self {
        Self { effort, ..self }
    }

    /// Sets the format. LZ4 and zstd take presets and budgets, but neither long repeats nor a
    /// chain bound.
    pub fn format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// Sets the latest version of the lzk format to use: 1, which every release reads, or 2, the
    /// default. Either way, an archive that needs nothing of version 2 is written as version 1.
    pub fn format_version(self, format_version: u8) -> Self {
        Self { format_version, ..self }
    }

    /// Sets which filter prepares the input. One that is named needs the lzk format, at version 2,
    /// and no chain bound.
    pub fn filter(self, filtering: Filtering) -> Self {
        Self { filtering, ..self }
    }

    /// Also finds repeats at any distance. It takes a preset or a read speed as the goal.
    ///
    /// Where earlier data cannot be read again, as on a stream, both compressing and decoding keep
    /// a copy of it in the temporary folder.
    pub fn long(self, long: bool) -> Self {
        Self { long, ..self }
    }

    /// Compresses with a dictionary, which decoding then needs too. It takes any goal but a chain
    /// bound. The dictionary's content and a block can have 256 MiB between them.
    pub fn dictionary(self, dictionary: &Dictionary) -> Self {
        Self { dictionary: Some(dictionary.clone()), ..self }
    }

    /// Writes an archive for small reads: each 8 MiB of the input is cut into chunks, which share a
    /// dictionary that is trained on them and stored with them. A read decodes only its own chunks.
    ///
    /// It takes a preset or a read speed as the goal, and the [block size](Self::block_size) as the
    /// size of a chunk.
    pub fn seekable(self, seekable: bool) -> Self {
        Self { seekable, ..self }
    }

    /// Sets the bytes in a block, which is also the window and the unit of parallel work.
    ///
    /// | Archive | Least | Default | Most |
    /// |---|---|---|---|
    /// | lzk | 64 | 16 MiB | 256 MiB |
    /// | [`seekable`](Self::seekable) | 64 | 8 KiB | 1 MiB |
    /// | [`Goal::MaxChain`] | 64 | 512 MiB | 1 GiB |
    /// | [`Format::Lz4`] | 64 | 4 MiB | 4 MiB |
    /// | [`Format::Zstd`] | 64 | 16 MiB | 256 MiB |
    ///
    /// Beyond 8 MiB, the window of a zstd frame is half the block, rounded up to a power of two.
    pub fn block_size(self, bytes: usize) -> Self {
        Self { block_size: Some(bytes), ..self }
    }

    /// Sets the most threads to use, which never changes the output. The default, 0, is all that
    /// the machine has cores and memory for. With 1, all work is on the calling thread.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Caps the memory. The cap lowers the threads first, and the block size only if one thread
    /// does not fit.
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// Sets whether to store checksums. Without them, damage can decode to wrong bytes.
    pub fn checksums(self, checksums: bool) -> Self {
        Self { checksums, ..self }
    }

    /// Sets the time model of the machine that will decode.
    pub fn profile(self, profile: Profile) -> Self {
        Self { profile, ..self }
    }

    /// Sets a flag that stops the compression. It is looked at after each section, which is a
    /// fraction of a second, but not while a suffix array is built or a chain bound is parsed.
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }
}
