//! Blocks of one repeated byte, as in sparse files and disk images, are compressed only once.

use std::sync::{Arc, Mutex, PoisonError};

use super::worker::Verified;
use crate::Result;
use crate::goal::Task;

/// Remembers the latest block of one repeated byte.
#[derive(Default)]
pub(super) struct RunBlockCache {
    /// The byte, the block's size and its task.
    key: Option<(u8, usize, Task)>,
    result: SharedResult,
}

/// What a block is written as, shared by the jobs of all blocks that equal it.
#[derive(Clone, Default)]
pub(super) struct SharedResult(Arc<Mutex<Option<Verified>>>);

impl RunBlockCache {
    /// If `block` repeats one byte, returns the place of its result.
    pub(super) fn entry(&mut self, block: &[u8], task: Task) -> Option<SharedResult> {
        let (&byte, _) = block.split_first().filter(|(_, rest)| block.starts_with(rest))?;
        let key = Some((byte, block.len(), task));
        if self.key != key {
            *self = Self { key, result: SharedResult::default() };
        }
        Some(self.result.clone())
    }
}

impl SharedResult {
    /// The first job to come does the work, while the others wait.
    pub(super) fn get_or(&self, compress: impl FnOnce() -> Result<Verified>) -> Result<Verified> {
        match &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner) {
            Some(known) => Ok(known.clone()),
            unknown => Ok(unknown.insert(compress()?).clone()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_equal_blocks_with_equal_tasks_share_their_work() {
        let (mut cache, task) = (RunBlockCache::default(), Task::MaxChain(5));
        let mut of = |block: &[u8], task| cache.entry(block, task).map(|it| it.0);
        let mut last = of(b"aaa", task).unwrap();
        assert!([b"baa", b"aba", b"aab"].iter().all(|block| of(*block, task).is_none()));
        assert!(Arc::ptr_eq(&last, &of(b"aaa", task).unwrap()));
        for (block, task) in [(&b"bbb"[..], task), (b"bb", task), (b"bb", Task::MaxChain(1))] {
            let next = of(block, task).unwrap();
            assert!(!Arc::ptr_eq(&last, &next));
            last = next;
        }
    }
}
