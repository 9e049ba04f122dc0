//! Reading an input whole, if it is not too long. The name `-` is standard input.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::Args;
use lzkit_cli::units::format_size;

use crate::fasta::Sequences;
use crate::files::is_standard_stream;

/// The longest input that a command takes.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    max_len: u64,
    /// The memory that lowers that, if any does, and the longest input that fits in it.
    memory: Option<(u64, u64)>,
}

impl Limit {
    pub(crate) const fn bytes(max_len: usize) -> Self {
        Self { max_len: max_len as u64, memory: None }
    }

    /// Also refuses what is sure to exhaust the machine's memory, at `footprint` bytes for each byte.
    pub(crate) fn with_footprint(self, footprint: u64) -> Self {
        self.with_need(|len| footprint.saturating_mul(len as u64), lzkit::installed_memory())
    }

    /// Also refuses what is sure to exhaust `memory`. `need` gives the least bytes for a length.
    pub(crate) fn with_need(self, need: impl Fn(usize) -> u64, memory: Option<u64>) -> Self {
        let longest_within = |memory: u64| {
            let fits = |len: u64| len <= self.max_len && need(len as usize) <= memory;
            let bits = (0..u64::BITS).rev();
            bits.fold(0, |len, bit| if fits(len | 1 << bit) { len | 1 << bit } else { len })
        };
        Self { memory: memory.map(|memory| (memory, longest_within(memory))), ..self }
    }

    /// The longest input, and the words that refuse more.
    fn resolve(self) -> (u64, String) {
        let fixed = format!("the limit is {} bytes", self.max_len);
        match self.memory.or_else(|| self.with_footprint(1).memory) {
            Some((memory, fits)) if fits < self.max_len => {
                (fits, format!("{fixed}, and {fits} with {} of memory", format_size(memory)))
            }
            _ => (self.max_len, fixed),
        }
    }
}

// The flag of every subcommand that reads a text.
#[derive(Args, Clone, Copy)]
pub(crate) struct TextFormat {
    /// Take only the sequences of a FASTA file, end to end, without headers or line breaks
    #[arg(long, display_order = 85)]
    fasta: bool,
}

impl TextFormat {
    /// Reads a whole text, but refuses one beyond `limit`: before reading it, if its length is known.
    pub(crate) fn read(self, path: &Path, limit: Limit) -> Result<Vec<u8>> {
        let (max_len, refusal) = limit.resolve();
        let cannot_read = || format!("cannot read {}", path.display());
        let too_long = || format!("{} is too long: {refusal}", path.display());
        let mut bytes = Vec::new();
        let mut source: Box<dyn Read> = if is_standard_stream(path) {
            Box::new(io::stdin().lock())
        } else {
            let file = File::open(path).with_context(cannot_read)?;
            let len = file.metadata().with_context(cannot_read)?.len();
            // A FASTA file's sequences are shorter than the file.
            ensure!(len <= max_len || self.fasta, too_long());
            bytes.try_reserve_exact(len.min(max_len).try_into()?).with_context(cannot_read)?;
            Box::new(file)
        };
        if self.fasta {
            source = Box::new(Sequences::new(BufReader::new(source)));
        }
        source.take(max_len.saturating_add(1)).read_to_end(&mut bytes).with_context(cannot_read)?;
        ensure!(bytes.len() as u64 <= max_len, too_long());
        Ok(bytes)
    }

    /// A file that holds just the text of `file`, for a command that never has all of it in memory.
    pub(crate) fn text_file(self, file: File) -> io::Result<File> {
        if !self.fasta {
            return Ok(file);
        }
        let mut text = tempfile::tempfile()?;
        io::copy(&mut Sequences::new(BufReader::new(file)), &mut text)?;
        text.rewind()?;
        Ok(text)
    }
}

/// Reads all of a file as it is, within `limit`.
pub(crate) fn read_input(path: &Path, limit: Limit) -> Result<Vec<u8>> {
    TextFormat { fasta: false }.read(path, limit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_memory_lowers_a_limit_only_if_it_is_too_little() {
        let on = |memory| Limit::bytes(1000).with_need(|len| 16 * len as u64, memory).resolve();
        for memory in [None, Some(16_000)] {
            assert_eq!(on(memory), (1000, "the limit is 1000 bytes".to_owned()));
        }
        let (max_len, refusal) = on(Some(8192));
        assert!(max_len == 512 && refusal.contains("and 512 with"), "{refusal}");
    }
}
