//! The one route of every block: it gets its assignment, is compressed and verified on some thread,
//! and is written in its turn.

use std::borrow::Cow;
use std::io::Write;
use std::mem;
use std::sync::Arc;

use lzkit_approx::Source;

use super::run_cache::RunBlockCache;
use super::sink::{Sink, Summary};
use super::worker::{self, Verified};
use crate::Result;
use crate::goal::{Assignment, Schedule};
use crate::long::Splitter;
use crate::settings::Settings;
use crate::workers::{Monitor, Progress, Workers};

/// One archive in the making.
pub(super) struct Blocks<W: Write> {
    pub(super) sink: Sink<W>,
    settings: Arc<Settings>,
    /// A job hands back its block, which the framing may need.
    workers: Workers<Result<(Vec<u8>, Verified)>>,
    splitter: Option<Splitter>,
    schedule: Schedule,
    run_cache: RunBlockCache,
    is_first: bool,
}

impl<W: Write> Blocks<W> {
    pub(super) fn new(out: W, settings: Arc<Settings>, schedule: Schedule) -> Self {
        let mut sink = Sink::new(out, &settings);
        if let Schedule::Planned(plan) = &schedule {
            // A size budget has no room for a second member.
            sink.require_version(plan.version());
        }
        Self {
            sink,
            workers: Workers::new(settings.threads, &settings.cancel),
            splitter: settings.long.then(Splitter::new),
            schedule,
            run_cache: RunBlockCache::default(),
            is_first: true,
            settings,
        }
    }

    /// Starts on `block`, which is not empty, and writes older ones until there is room for the
    /// next. With long repeats, `earlier` starts with all the blocks before this.
    pub(super) fn push(
        &mut self,
        block: Cow<[u8]>,
        earlier: &dyn Source,
        is_last: bool,
        progress: Progress,
    ) -> Result<()> {
        if mem::take(&mut self.is_first) && is_last {
            self.sink.declare_len(block.len() as u64);
        }
        if self.splitter.is_some() && !is_last {
            // Copies cannot leave their member, so it must be able to hold any later block.
            self.sink.require_version(self.settings.format_version);
        }
        let split = match &mut self.splitter {
            Some(splitter) => splitter.split(earlier, &block)?,
            None => None,
        };
        let assignment = self.schedule.next(block.len(), is_last)?;
        let shared = match (&assignment, &split) {
            (Assignment::Task(task), None) => self.run_cache.entry(&block, *task),
            _ => None,
        };
        let settings = Arc::clone(&self.settings);
        let job = move |block: &[u8], monitor: &mut Monitor| {
            let compress = || worker::compress(&settings, block, split, assignment, monitor);
            match shared {
                Some(shared) => shared.get_or(compress),
                None => compress(),
            }
        };
        if is_last {
            self.workers.close();
        }
        if self.workers.would_run_alone() {
            let verified = self.workers.run(block.len(), |it| job(&block, it), progress)?;
            return self.write(block, &verified);
        }
        let block = match block {
            Cow::Owned(block) => block,
            Cow::Borrowed(block) => {
                let mut copy = self.settings.buffers.take(block.len())?;
                copy.copy_from_slice(block);
                copy
            }
        };
        self.workers.push(block.len(), |monitor| job(&block, monitor).map(|it| (block, it)));
        self.write_all_but(self.settings.max_blocks_in_flight() - 1, progress)
    }

    /// Writes every block that was pushed.
    pub(super) fn flush(&mut self) -> Result<()> {
        self.write_all_but(0, &mut |_| ())?;
        self.sink.flush()
    }

    /// Writes the rest of the archive. No block may follow.
    pub(super) fn finish(&mut self, progress: Progress) -> Result<Summary> {
        self.workers.close();
        self.write_all_but(0, progress)?;
        self.sink.finish()
    }

    fn write_all_but(&mut self, newest: usize, progress: Progress) -> Result<()> {
        while let Some(outcome) = self.workers.pop(newest, progress) {
            let (block, verified) = outcome?;
            self.write(Cow::Owned(block), &verified)?;
        }
        Ok(())
    }

    fn write(&mut self, block: Cow<[u8]>, verified: &Verified) -> Result<()> {
        self.sink.write(&block, verified)?;
        if let Cow::Owned(buffer) = block {
            self.settings.buffers.recycle(buffer);
        }
        Ok(())
    }
}
