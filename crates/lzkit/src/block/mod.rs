//! Compressing one block: where the match finder, the parser and a format's encoder meet.

mod coder;
mod fast;
mod lz4;

use std::sync::Arc;

pub(crate) use coder::{Coded, Coder, Index, Part, scaled};

use crate::plan::{self, Budget};
use crate::settings::Settings;
use crate::{Error, Format, Result};

/// What one block is to achieve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Target {
    Preset(u8),
    Level(f64),
    /// The time covers the block's framing and checksum.
    Time {
        picoseconds: u64,
    },
}

/// A block that is ready to be framed.
pub(crate) struct Compressed {
    /// Shorter than the block, or `None` if the block is to be stored.
    pub(crate) payload: Option<Vec<u8>>,
    pub(crate) predicted_ps: u64,
}

impl Compressed {
    pub(crate) fn new(coder: &dyn Coder, size: usize, coded: Coded) -> Self {
        let predicted_ps = coder.framed(size, coded.cost()).time;
        Self { payload: (coded.bytes.len() < size).then_some(coded.bytes), predicted_ps }
    }
}

/// Compresses a block, which must not be empty, on the calling thread.
pub(crate) fn compress(block: &[u8], settings: &Settings, target: Target) -> Result<Compressed> {
    let budget = match target {
        Target::Preset(preset) => {
            let coder = coder(settings);
            let coded = coder.index(block).code(coder.preset(preset, block.len()));
            return Ok(Compressed::new(&*coder, block.len(), coded));
        }
        Target::Level(level) => Budget::Level(level),
        Target::Time { picoseconds } => Budget::Time { picoseconds },
    };
    let mut only = None;
    plan::solve(&block, settings, budget, &mut |_| (), &mut |compressed| {
        only = Some(compressed);
        Ok(())
    })?;
    only.ok_or(Error::Verification)
}

/// The oracle of the format that `settings` asks for.
pub(crate) fn coder(settings: &Settings) -> Arc<dyn Coder> {
    match settings.format {
        Format::Lzk => Arc::new(fast::FastCoder::new(settings)),
        Format::Lz4 => Arc::new(lz4::Lz4Coder::new(settings)),
    }
}

/// A bound on the memory of one thread, beyond its block and payload.
pub(crate) fn memory_needed(settings: &Settings) -> u64 {
    let block = settings.block_size as u64;
    if settings.format == Format::Lz4 {
        // The matches, the search's steps and the tokens, each at most 12 bytes a byte.
        return 36 * block + (1 << 20);
    }
    // The index while it is built, then a match table and its tokens, then the parser's lattice.
    17 * block + (48 * block).min(48 << 20) + (4 << 20)
}
