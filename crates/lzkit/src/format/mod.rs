//! The output formats. Each is one module, which implements [`OutputFormat`].

mod interface;
mod lz4;
mod lzk;
mod presets;
mod sections;
mod zstd;

use std::sync::Arc;

use lzkit_bicriteria::greedy::Strategy;

pub(crate) use interface::{BlockCoder, Framer, OutputFormat, Payload, SectionCost, scaled};

pub(crate) use presets::shared as shared_preset;

use crate::memory::Pool;
use crate::options::{Format, Options};

/// How each effort searches.
#[derive(Clone, Copy)]
enum Effort {
    Greedy(Strategy),
    /// A shortest path through the matches of hash tables.
    HashPath,
    /// A shortest path through all the matches that a suffix tree gives.
    TreePath,
}

impl Effort {
    fn of(options: &Options) -> Self {
        match options.effort {
            ..=1 => Self::Greedy(Strategy::OneTable),
            2 => Self::Greedy(Strategy::TwoTables),
            3 => Self::Greedy(Strategy::Rows),
            4 => Self::HashPath,
            5.. => Self::TreePath,
        }
    }
}

/// The format that `options` ask for.
pub(crate) fn of(options: &Options, buffers: &Arc<Pool>) -> Arc<dyn OutputFormat> {
    match options.format {
        Format::Lzk => Arc::new(lzk::Lzk::new(options, Arc::clone(buffers))),
        Format::Lz4 => Arc::new(lz4::Lz4::new(options)),
        Format::Zstd => Arc::new(zstd::Zstd::new(options)),
    }
}
