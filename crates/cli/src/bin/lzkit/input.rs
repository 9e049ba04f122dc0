//! Reading an input whole, if it is not too long. The name `-` is standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use lzkit_cli::units::format_size;

use crate::files::is_standard_stream;

/// The longest input that a command takes.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    max_len: u64,
    /// The least memory that the command needs for each byte, on any text.
    footprint: u64,
}

impl Limit {
    pub(crate) const fn bytes(max_len: usize) -> Self {
        Self { max_len: max_len as u64, footprint: 1 }
    }

    /// Also refuses what is sure to exhaust the memory, at `footprint` bytes for each byte.
    pub(crate) const fn with_footprint(self, footprint: u64) -> Self {
        Self { footprint, ..self }
    }

    /// The longest input on a machine with this much `memory`, and the words that refuse more.
    fn on(self, memory: Option<u64>) -> (u64, String) {
        let Self { max_len, footprint } = self;
        let fixed = format!("the limit is {max_len} bytes");
        match memory {
            Some(memory) if memory / footprint < max_len => {
                let (fits, memory) = (memory / footprint, format_size(memory));
                (fits, format!("{fixed}, and {fits} with this machine's {memory} of memory"))
            }
            _ => (max_len, fixed),
        }
    }
}

/// Reads all of a file, but refuses one beyond `limit` before reading it.
pub(crate) fn read_input(path: &Path, limit: Limit) -> Result<Vec<u8>> {
    let (max_len, refusal) = limit.on(lzkit::installed_memory());
    let cannot_read = || format!("cannot read {}", path.display());
    let too_long = || format!("{} is too long: {refusal}", path.display());
    let mut bytes = Vec::new();
    let source: Box<dyn Read> = if is_standard_stream(path) {
        Box::new(io::stdin().lock())
    } else {
        let file = File::open(path).with_context(cannot_read)?;
        let len = file.metadata().with_context(cannot_read)?.len();
        ensure!(len <= max_len, too_long());
        bytes.try_reserve_exact(len.try_into()?).with_context(cannot_read)?;
        Box::new(file)
    };
    source.take(max_len.saturating_add(1)).read_to_end(&mut bytes).with_context(cannot_read)?;
    ensure!(bytes.len() as u64 <= max_len, too_long());
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_memory_lowers_a_limit_only_if_it_is_too_little() {
        let limit = Limit::bytes(1000).with_footprint(16);
        for memory in [None, Some(16_000)] {
            assert_eq!(limit.on(memory), (1000, "the limit is 1000 bytes".to_owned()));
        }
        let (max_len, refusal) = limit.on(Some(8192));
        assert!(max_len == 512 && refusal.contains("and 512 with"), "{refusal}");
    }
}
