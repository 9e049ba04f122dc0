//! An input, as bytes or as words.

use std::path::Path;

use anyhow::Result;
use lzkit_cli::progress;
use lzkit_partition::{Cost, Options, Partition, Symbol, Words, partition_with_progress};

use crate::input::{Limit, TextFormat};
use crate::report::Report;

pub(super) enum Text {
    Bytes(Vec<u8>),
    Words(Words),
}

impl Text {
    /// The footprint of `limit` is for bytes. Words can be far fewer.
    pub(super) fn read(
        path: &Path,
        format: TextFormat,
        as_words: bool,
        limit: Limit,
    ) -> Result<Self> {
        let bytes = format.read(path, if as_words { limit.with_footprint(1) } else { limit })?;
        Ok(if as_words { Self::Words(Words::new(&bytes)) } else { Self::Bytes(bytes) })
    }

    /// The number of symbols.
    pub(super) fn length(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len(),
            Self::Words(words) => words.symbols().len(),
        }
    }

    /// The number of distinct symbols.
    pub(super) fn alphabet(&self) -> usize {
        match self {
            Self::Bytes(bytes) => {
                let mut occurs = [false; 256];
                bytes.iter().for_each(|&byte| occurs[usize::from(byte)] = true);
                occurs.into_iter().filter(|&occurs| occurs).count()
            }
            Self::Words(words) => words.distinct(),
        }
    }

    /// How many bytes the first `symbols` symbols take.
    pub(super) fn offset(&self, symbols: usize) -> usize {
        match self {
            Self::Bytes(_) => symbols,
            Self::Words(words) => words.offset(symbols),
        }
    }

    pub(super) fn report(&self, alphabet: usize) -> Report {
        Report::new()
            .with("input_bytes", self.offset(self.length()))
            .with("symbols", self.length())
            .with("alphabet", alphabet)
    }
}

/// Partitions `symbols` under a progress bar.
pub(super) fn cut<S: Symbol>(symbols: &[S], cost: &Cost, options: &Options) -> Result<Partition> {
    let bar = progress::bytes("cutting", Some(symbols.len() as u64));
    Ok(partition_with_progress(symbols, cost, options, |done| bar.set_position(done as u64))?)
}
