//! Compressing one block, on any thread, and proving that it decodes.

use lzkit_codec::container::{BlockKind, VERSION};
use lzkit_codec::store;

use crate::format::{Payload, SectionCost};
use crate::goal::{Assignment, Task};
use crate::long::Split;
use crate::settings::Settings;
use crate::workers::Monitor;
use crate::{Error, Result, chain, memory};

/// What a block is written as.
#[derive(Clone)]
pub(super) struct Verified {
    /// `None` if the block is stored. An LZ4 block counts as [`BlockKind::Fast`].
    pub(super) payload: Option<(BlockKind, Vec<u8>)>,
    pub(super) predicted_ps: Option<u64>,
    /// The first version of the lzk format that can hold it.
    pub(super) version: u8,
}

impl Verified {
    fn new(block: &[u8], kind: BlockKind, bytes: Vec<u8>, predicted_ps: Option<u64>) -> Self {
        let payload = (bytes.len() < block.len()).then_some((kind, bytes));
        Self { payload, predicted_ps, version: VERSION }
    }

    /// Notes that the payload, unless the block is stored, needs `version`.
    fn needing(self, version: u8) -> Self {
        Self { version: if self.payload.is_some() { version } else { VERSION }, ..self }
    }
}

/// Carries out an assignment on `block`, or on what the long-range copies of `split` leave.
pub(super) fn compress(
    settings: &Settings,
    block: &[u8],
    split: Option<Split>,
    assignment: Assignment,
    monitor: &mut Monitor,
) -> Result<Verified> {
    monitor.advance(0)?;
    let task = match assignment {
        Assignment::Payload(payload) => return verified(settings, block, payload),
        Assignment::Task(task) => task,
    };
    memory::probe(settings.format.memory_needed(block.len()))?;
    match (task, split) {
        (Task::MaxChain(max_chain), _) => {
            let bytes = chain::compress(block, max_chain, settings.checksums);
            verify(settings, block, &bytes, |out| store::decode(&bytes, out).is_ok())?;
            Ok(Verified::new(block, BlockKind::Chain, bytes, None))
        }
        (task, None) => verified(settings, block, task.payload(block, settings, monitor)?),
        (task, Some(Split { list: mut bytes, rest })) => {
            let mut version = VERSION;
            if !rest.is_empty() {
                let inner = compress(settings, &rest, None, Assignment::Task(task), monitor)?;
                version = inner.version;
                let (kind, inner) = inner.payload.unwrap_or((BlockKind::Stored, rest));
                bytes.push(kind as u8);
                bytes.extend(inner);
            }
            Ok(Verified::new(block, BlockKind::Long, bytes, None).needing(version))
        }
    }
}

fn verified(settings: &Settings, block: &[u8], payload: Payload) -> Result<Verified> {
    let format = &settings.format;
    verify(settings, block, &payload.bytes, |out| format.decodes(&payload.bytes, out))?;
    let predicted_ps = format.framed(block.len(), payload.cost()).time;
    let version = SectionCost::version(&payload.sections);
    Ok(Verified::new(block, format.block_kind(), payload.bytes, Some(predicted_ps))
        .needing(version))
}

/// Checks that `decode` gives `block`, unless that is to be stored in place of `payload`.
fn verify(
    settings: &Settings,
    block: &[u8],
    payload: &[u8],
    decode: impl FnOnce(&mut [u8]) -> bool,
) -> Result<()> {
    if payload.len() >= block.len() {
        return Ok(());
    }
    let mut decoded = settings.buffers.take(block.len())?;
    let is_equal = decode(&mut decoded) && decoded == block;
    settings.buffers.recycle(decoded);
    if is_equal { Ok(()) } else { Err(Error::Verification) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Format, Options};

    #[test]
    fn a_payload_of_other_bytes_is_never_framed() {
        let payload = Payload { bytes: lz4_flex::compress(&[7; 100]), sections: Vec::new() };
        let check = |block: &[u8], format| {
            let settings = Settings::new(&Options::default().format(format)).unwrap();
            verified(&settings, block, payload.clone()).map(drop)
        };
        assert!(check(&[7; 100], Format::Lz4).is_ok());
        assert!(matches!(check(&[8; 100], Format::Lz4), Err(Error::Verification)));
        assert!(matches!(check(&[7; 101], Format::Lz4), Err(Error::Verification)));
        assert!(matches!(check(&[7; 100], Format::Lzk), Err(Error::Verification)));
    }
}
