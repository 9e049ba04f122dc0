//! Options, checked and fitted to the machine and the memory cap.

use std::sync::Arc;

use lzkit_codec::container::{LATEST_VERSION, VERSION};
use lzkit_decode::seekable::MAX_CHUNK_SIZE;

use crate::format::{self, OutputFormat};
use crate::goal::is_total;
use crate::long::Splitter;
use crate::options::{Filtering, Format, Goal, Options};
use crate::pipeline::available_threads;
use crate::{Cancel, Error, Filter, Profile, Result, memory};

/// A smaller block is a mistake, such as lz4's `-B4`, which there means 64 KiB.
const MIN_BLOCK_SIZE: usize = 64;

/// The memory cap lowers the block size in these steps.
const BLOCK_SIZE_STEP: usize = 4 << 10;

/// Code, stacks and buffers for input and output.
const BASE_MEMORY: u64 = 6 << 20;

/// Without a cap, a budget may take one part in this many of the machine's memory to save time. That
/// fits in what [`memory::usable`] leaves.
const SPARE_SHARE: u64 = 6;

impl Options {
    /// Checks the options without compressing anything. Every way to compress checks them too.
    pub fn validate(&self) -> Result<()> {
        Settings::new(self).map(drop)
    }
}

/// What one compression runs with.
#[derive(Clone)]
pub(crate) struct Settings {
    pub(crate) goal: Goal,
    pub(crate) format: Arc<dyn OutputFormat>,
    /// The latest version of the lzk format that may be written.
    pub(crate) format_version: u8,
    pub(crate) long: bool,
    /// Whether each payload stands alone as a fast one.
    pub(crate) allows_bare: bool,
    /// Within the limits of the format. It does not depend on the machine.
    pub(crate) block_size: usize,
    /// At least 1.
    pub(crate) threads: usize,
    /// What a budget may take beyond the bound, to save time. The bytes do not depend on it.
    pub(crate) spare_memory: u64,
    pub(crate) checksums: bool,
    pub(crate) profile: Profile,
    pub(crate) cancel: Cancel,
    /// For blocks as they are read, filtered and verified.
    pub(crate) buffers: Arc<memory::Pool>,
}

impl Settings {
    pub(crate) fn new(options: &Options) -> Result<Self> {
        check_goal(options)?;
        check_filter(options)?;
        check_dictionaries(options)?;
        if !(1..=5).contains(&options.effort) {
            return Err(Error::Effort(options.effort));
        }
        if !(VERSION..=LATEST_VERSION).contains(&options.format_version) {
            return Err(Error::FormatVersion(options.format_version));
        }
        let buffers = Arc::default();
        let format = format::of(options, &buffers);
        let (default, max) = format.block_sizes().into_inner();
        let block_size = options.block_size.filter(|_| !options.seekable).unwrap_or(default);
        if !(MIN_BLOCK_SIZE..=max).contains(&block_size) {
            return Err(Error::BlockSize { size: block_size, min: MIN_BLOCK_SIZE, max });
        }
        let spare_memory = match (options.goal, options.memory) {
            (Goal::Preset(_) | Goal::ReadSpeed(_), _) | (_, Some(_)) => 0,
            _ => memory::installed().map_or(0, |bytes| bytes / SPARE_SHARE),
        };
        let Options { goal, format_version, long, checksums, profile, cancel, .. } =
            options.clone();
        let needs_archive =
            long || options.seekable || is_total(goal) || matches!(goal, Goal::MaxChain(_));
        let allows_bare = options.format == Format::Lzk && !needs_archive;
        let mut settings = Self {
            goal,
            format,
            format_version,
            long,
            allows_bare,
            block_size,
            threads: 1,
            spare_memory,
            checksums,
            profile,
            cancel,
            buffers,
        };
        if let Some(cap) = options.memory {
            settings.lower_block_size(cap)?;
        }
        let room = match (options.memory, options.threads) {
            (None, 0) => memory::usable(),
            (cap, _) => cap,
        };
        let fits = |&threads: &usize| room.is_none_or(|room| settings.memory(threads) <= room);
        settings.threads = (1..=available_threads(options.threads)).rfind(fits).unwrap_or(1);
        Ok(settings)
    }

    /// The most blocks that are being compressed or wait for their turn.
    pub(crate) fn max_blocks_in_flight(&self) -> usize {
        max_blocks_in_flight(self.threads)
    }

    fn lower_block_size(&mut self, cap: u64) -> Result<()> {
        while self.memory(1) > cap {
            if self.block_size <= BLOCK_SIZE_STEP {
                return Err(Error::Memory { needed: self.memory(1), cap });
            }
            let lower = self.block_size - self.block_size.div_ceil(8);
            self.block_size = (lower / BLOCK_SIZE_STEP).max(1) * BLOCK_SIZE_STEP;
        }
        Ok(())
    }

    /// A bound on the peak memory with `threads` threads.
    fn memory(&self, threads: usize) -> u64 {
        let (block, in_flight) = (self.block_size as u64, max_blocks_in_flight(threads) as u64);
        // A block in flight has its input and its payload, and a thread decodes that to verify it.
        let buffers = (2 * in_flight + threads as u64) * block;
        let long = if self.long { Splitter::MEMORY as u64 + in_flight * block } else { 0 };
        BASE_MEMORY + buffers + threads as u64 * self.format.memory_needed(self.block_size) + long
    }
}

/// The spare blocks keep the threads busy while the oldest block is slow.
fn max_blocks_in_flight(threads: usize) -> usize {
    threads + threads / 2
}

fn check_filter(options: &Options) -> Result<()> {
    let Filtering::Always(filter) = options.filtering else { return Ok(()) };
    Err(Error::Unsupported(match filter {
        Filter::Delta(0) | Filter::Transpose(0) => "a filter's stride must be from 1 to 255",
        _ if options.format != Format::Lzk => {
            "a filter needs the lzk format: other decoders cannot undo one"
        }
        _ if options.dictionary.is_some() => {
            "a dictionary does not combine with a filter, since filtered bytes would not match its content"
        }
        _ if options.format_version < 2 => "a filter needs format version 2",
        _ if matches!(options.goal, Goal::MaxChain(_)) => {
            "a chain bound does not combine with a filter, since a filtered byte cannot be read alone"
        }
        _ => return Ok(()),
    }))
}

fn check_goal(options: &Options) -> Result<()> {
    let (lz4, zstd) = (options.format == Format::Lz4, options.format == Format::Zstd);
    let reason = match options.goal {
        Goal::Preset(preset) if !(1..=9).contains(&preset) => return Err(Error::Preset(preset)),
        Goal::Level(level) if !(0.0..=1.0).contains(&level) => return Err(Error::Level(level)),
        Goal::MinDecodeSpeed(0) => "the decode speed must be more than 0",
        Goal::ReadSpeed(0) => "the read speed must be more than 0",
        Goal::MaxChain(_) if lz4 => {
            "a chain bound needs the lzk format: LZ4 has no way to read a byte in place"
        }
        Goal::MaxChain(_) if zstd => {
            "a chain bound needs the lzk format: zstd has no way to read a byte in place"
        }
        _ if zstd && options.long => {
            "long-range repeats need the lzk format: zstd reaches back only as far as its window, \
             which a larger block size raises to at most 128 MiB"
        }
        _ if zstd && options.format_version == 1 => {
            "format version 1 is for the first release of lzk, which does not read zstd frames"
        }
        Goal::MaxChain(_) if options.long => {
            "a chain bound does not combine with long-range repeats, which would lengthen chains; \
             its own window is the whole block, 512 MiB by default"
        }
        _ if lz4 && options.long => {
            "long-range repeats need the lzk format: LZ4 cannot reach back beyond 64 KiB"
        }
        Goal::Preset(_) | Goal::ReadSpeed(_) => return Ok(()),
        _ if options.long => {
            "long-range repeats combine with presets only, or a read speed: their decode time \
             depends on the storage that earlier data is read from, so no budget could be promised"
        }
        _ => return Ok(()),
    };
    Err(Error::Unsupported(reason))
}

/// Checks what a dictionary combines with, be it given or stored in a seekable archive.
fn check_dictionaries(options: &Options) -> Result<()> {
    let reason = match (options.seekable, options.goal) {
        (false, _) if options.dictionary.is_none() => return Ok(()),
        (false, _) if options.format != Format::Lzk => "a dictionary needs the lzk format",
        (true, _) if options.format != Format::Lzk => {
            "a seekable archive needs the lzk format: no other has a place for its dictionaries"
        }
        (false, _) if options.format_version == VERSION => {
            "a dictionary needs format version 2: version 1 has no way to name one"
        }
        (true, _) if options.format_version == VERSION => {
            "a seekable archive needs format version 2: version 1 has no place for its dictionaries"
        }
        (false, Goal::MaxChain(_)) => {
            "a chain bound does not combine with a dictionary: its bytes are read from the archive alone"
        }
        (false, _) => return Ok(()),
        (true, Goal::MaxChain(_)) => {
            "a seekable archive and a chain bound are two ways to serve small reads: choose one"
        }
        _ if options.dictionary.is_some() => {
            "a seekable archive trains and stores its own dictionaries, and takes no other"
        }
        _ if options.long => {
            "a seekable archive does not combine with long-range repeats, which would make a read \
             decode other blocks"
        }
        (true, Goal::Preset(_) | Goal::ReadSpeed(_)) => match options.block_size {
            Some(size) if !(MIN_BLOCK_SIZE..=MAX_CHUNK_SIZE).contains(&size) => {
                return Err(Error::BlockSize { size, min: MIN_BLOCK_SIZE, max: MAX_CHUNK_SIZE });
            }
            _ => return Ok(()),
        },
        _ => {
            "a seekable archive combines with presets only, or a read speed: a budget would have to \
             train its dictionaries again at each step of its search"
        }
    };
    Err(Error::Unsupported(reason))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cap_lowers_threads_before_the_block_size() {
        let options = Options::default().threads(4);
        let free = Settings::new(&options).unwrap();
        let capped = |cap| {
            let settings = Settings::new(&options.clone().memory(cap)).unwrap();
            assert!(settings.memory(settings.threads) <= cap);
            (settings.threads, settings.block_size)
        };
        assert_eq!(capped(free.memory(4)), (4, 16 << 20));
        assert_eq!(capped(free.memory(4) - 1), (3, 16 << 20));
        assert_eq!(capped(free.memory(1)), (1, 16 << 20));
        assert_eq!(capped(free.memory(1) - 1), (1, 14 << 20));
    }

    #[test]
    fn a_refused_cap_names_one_that_works() {
        let Err(Error::Memory { needed, .. }) = Options::default().memory(1).validate() else {
            panic!("one byte of memory was accepted");
        };
        assert!(Options::default().memory(needed).validate().is_ok());
        assert!(Options::default().memory(needed - 1).validate().is_err());
    }
}
