//! Compressing one block, on any thread, and proving that it decodes.

use lzkit_codec::container::BlockKind;

use super::budget::{Task, as_speed};
use crate::block::{self, Compressed, Target};
use crate::decode::block::decode_payload;
use crate::long::Split;
use crate::settings::Settings;
use crate::{Error, Format, Goal, Result, chain, memory};

/// A block that is ready to be framed.
pub(super) struct Coded {
    pub(super) block: Vec<u8>,
    /// `None` if the block is stored. An LZ4 block counts as [`BlockKind::Fast`].
    pub(super) payload: Option<(BlockKind, Vec<u8>)>,
    pub(super) predicted_ps: Option<u64>,
}

impl Coded {
    /// Takes the block compressor's result for `block`, if it decodes to that.
    pub(super) fn verified(block: Vec<u8>, compressed: Compressed, format: Format) -> Result<Self> {
        if let Some(payload) = &compressed.payload {
            verify(&block, |out| match format {
                Format::Lzk => decode_payload(BlockKind::Fast, payload, out).is_ok(),
                Format::Lz4 => lz4_flex::decompress_into(payload, out).ok() == Some(block.len()),
            })?;
        }
        let payload = compressed.payload.map(|payload| (BlockKind::Fast, payload));
        Ok(Self { block, payload, predicted_ps: Some(compressed.predicted_ps) })
    }

    /// This result, for another block of the same bytes.
    pub(super) fn for_equal(&self, block: Vec<u8>) -> Self {
        Self { block, payload: self.payload.clone(), predicted_ps: self.predicted_ps }
    }

    fn unpredicted(block: Vec<u8>, kind: BlockKind, payload: Vec<u8>) -> Self {
        let payload = (payload.len() < block.len()).then_some((kind, payload));
        Self { block, payload, predicted_ps: None }
    }
}

/// Carries out `task` on `block`, or on what the long-range copies of `split` leave of it.
pub(super) fn compress(
    block: Vec<u8>,
    split: Option<Split>,
    task: Task,
    settings: &Settings,
) -> Result<Coded> {
    match (task, split) {
        (Task::Chain(max_chain), _) => {
            let payload = chain::compress(&block, max_chain, settings.checksums);
            if payload.len() < block.len() {
                verify(&block, |out| decode_payload(BlockKind::Chain, &payload, out).is_ok())?;
            }
            Ok(Coded::unpredicted(block, BlockKind::Chain, payload))
        }
        (Task::Plain(target), None) => plain(block, target, settings),
        (Task::Plain(target), Some(split)) => long(block, split, target, settings),
        (Task::Paced { picoseconds, reserved }, _) => {
            let len = block.len() as u64;
            plain(block, Target::Time { picoseconds }, settings)
                .map_err(|error| as_speed(error, len, reserved))
        }
    }
}

fn plain(block: Vec<u8>, target: Target, settings: &Settings) -> Result<Coded> {
    let compressed = block::compress(&block, settings, target)?;
    Coded::verified(block, compressed, settings.format)
}

/// The copies need no proof here: the repeat finder compared their bytes.
fn long(block: Vec<u8>, split: Split, target: Target, settings: &Settings) -> Result<Coded> {
    let Split { list: mut payload, rest } = split;
    if !rest.is_empty() {
        let rest = plain(rest, target, settings)?;
        let (kind, bytes) = rest.payload.unwrap_or((BlockKind::Stored, rest.block));
        payload.push(kind as u8);
        payload.extend(bytes);
    }
    Ok(Coded::unpredicted(block, BlockKind::Long, payload))
}

/// The memory that one thread needs, beyond the blocks and payloads in flight.
pub(crate) fn worker_memory(settings: &Settings) -> u64 {
    match settings.goal {
        Goal::MaxChain(max_chain) => chain::memory_needed(settings.block_size, max_chain),
        _ => block::memory_needed(settings),
    }
}

fn verify(block: &[u8], decode: impl FnOnce(&mut [u8]) -> bool) -> Result<()> {
    let mut decoded = memory::zeroed(block.len())?;
    if decode(&mut decoded) && decoded == block { Ok(()) } else { Err(Error::Verification) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_payload_of_other_bytes_is_never_framed() {
        let payload = lz4_flex::compress(&[7; 100]);
        let check = |block: &[u8], format| {
            let compressed = Compressed { payload: Some(payload.clone()), predicted_ps: 0 };
            Coded::verified(block.to_vec(), compressed, format).map(drop)
        };
        assert!(check(&[7; 100], Format::Lz4).is_ok());
        assert!(matches!(check(&[8; 100], Format::Lz4), Err(Error::Verification)));
        assert!(matches!(check(&[7; 101], Format::Lz4), Err(Error::Verification)));
        assert!(matches!(check(&[7; 100], Format::Lzk), Err(Error::Verification)));
    }
}
