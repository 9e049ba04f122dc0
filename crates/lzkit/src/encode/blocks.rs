//! Compressing blocks in parallel, and writing them in order.

use std::io::Write;
use std::sync::Arc;

use lzkit_approx::Source;

use super::budget::Allowance;
use super::filler::Filler;
use super::sink::{Sink, Summary};
use super::worker::{self, Coded};
use crate::Result;
use crate::long::Splitter;
use crate::pipeline::Pipeline;
use crate::settings::Settings;

/// One archive in the making, with a goal that holds block by block.
pub(super) struct Blocks<W: Write> {
    sink: Sink<W>,
    settings: Arc<Settings>,
    pipeline: Pipeline<Result<Coded>>,
    splitter: Option<Splitter>,
    allowance: Allowance,
    filler: Option<Filler>,
}

impl<W: Write> Blocks<W> {
    pub(super) fn new(out: W, settings: Settings) -> Self {
        Self {
            sink: Sink::new(out, &settings),
            pipeline: Pipeline::new(settings.threads),
            splitter: settings.long.then(Splitter::new),
            allowance: Allowance::new(&settings),
            filler: None,
            settings: Arc::new(settings),
        }
    }

    pub(super) fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Starts on `block`, which is not empty, and writes older ones until there is room for the
    /// next. With long repeats, `earlier` starts with all the blocks before this.
    pub(super) fn push(
        &mut self,
        block: Vec<u8>,
        earlier: &dyn Source,
        is_last: bool,
        progress: &mut dyn FnMut(u64),
    ) -> Result<()> {
        let split = match &mut self.splitter {
            Some(splitter) => splitter.split(earlier, &block)?,
            None => None,
        };
        let task = self.allowance.task(block.len(), is_last);
        let settings = Arc::clone(&self.settings);
        let filler = split.is_none().then(|| Filler::of(&block, task, &mut self.filler)).flatten();
        let job = move || match filler {
            Some(filler) => filler.compress(block, &settings),
            None => worker::compress(block, split, task, &settings),
        };
        if is_last && self.pipeline.len() == 0 {
            // A small input starts no threads.
            self.pipeline.push_done(job());
        } else {
            self.pipeline.push(job);
        }
        self.write_all_but(self.settings().depth() - 1, progress)
    }

    /// Writes every block that was pushed.
    pub(super) fn flush(&mut self) -> Result<()> {
        self.write_all_but(0, &mut |_| ())?;
        self.sink.flush()
    }

    pub(super) fn finish(mut self, progress: &mut dyn FnMut(u64)) -> Result<(W, Summary)> {
        self.write_all_but(0, progress)?;
        self.sink.finish()
    }

    fn write_all_but(&mut self, newest: usize, progress: &mut dyn FnMut(u64)) -> Result<()> {
        while self.pipeline.len() > newest
            && let Some(coded) = self.pipeline.pop()
        {
            self.sink.write(&coded?)?;
            progress(self.sink.input_bytes());
        }
        Ok(())
    }
}
