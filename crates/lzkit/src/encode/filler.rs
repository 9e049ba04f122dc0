//! Blocks of one repeated byte, as in sparse files and disk images, are compressed only once.

use std::sync::{Arc, Mutex, PoisonError};

use super::budget::Task;
use super::worker::{self, Coded};
use crate::Result;
use crate::settings::Settings;

/// What such a block was compressed to, shared by the jobs of all that equal it.
#[derive(Clone)]
pub(super) struct Filler {
    byte: u8,
    len: usize,
    task: Task,
    /// Without its block.
    coded: Arc<Mutex<Option<Coded>>>,
}

impl Filler {
    /// If `block` repeats one byte, returns its filler, which is then also the `latest`.
    pub(super) fn of(block: &[u8], task: Task, latest: &mut Option<Self>) -> Option<Self> {
        let (&byte, rest) = block.split_first()?;
        if !block.starts_with(rest) {
            return None;
        }
        latest.take_if(|it| (it.byte, it.len, it.task) != (byte, block.len(), task));
        let new = || Self { byte, len: block.len(), task, coded: Arc::default() };
        Some(latest.get_or_insert_with(new).clone())
    }

    /// Gives what [`worker::compress`] does. The first job does the work, while the others wait.
    pub(super) fn compress(&self, block: Vec<u8>, settings: &Settings) -> Result<Coded> {
        let mut known = self.coded.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = &*known {
            return Ok(known.for_equal(block));
        }
        let coded = worker::compress(block, None, self.task, settings)?;
        *known = Some(coded.for_equal(Vec::new()));
        Ok(coded)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::block::Target;

    #[test]
    fn only_equal_blocks_with_equal_tasks_share_their_work() {
        let (mut latest, plain) = (None, Task::Plain(Target::Preset(5)));
        let mut of = |block: &[u8], task| Filler::of(block, task, &mut latest).map(|it| it.coded);
        let mut last = of(b"aaa", plain).unwrap();
        assert!([b"baa", b"aba", b"aab"].iter().all(|block| of(*block, plain).is_none()));
        assert!(Arc::ptr_eq(&last, &of(b"aaa", plain).unwrap()));
        for (block, task) in [(&b"bbb"[..], plain), (b"bb", plain), (b"bb", Task::Chain(1))] {
            let next = of(block, task).unwrap();
            assert!(!Arc::ptr_eq(&last, &next));
            last = next;
        }
    }
}
