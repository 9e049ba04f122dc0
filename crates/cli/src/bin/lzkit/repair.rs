//! `lzkit repair`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use clap::Args;
use lzkit_cli::progress;
use lzkit_grammar::{MAX_TEXT_LEN, repair};

use crate::files::Files;
use crate::input::{Limit, TextFormat};
use crate::report::Report;

/// The text, the sequence of symbols and the positions of pairs, in bytes per byte.
const FOOTPRINT: u64 = 11;

#[derive(Args)]
pub(crate) struct Repair {
    /// The text, of less than 2 GiB
    file: PathBuf,
    #[command(flatten)]
    format: TextFormat,
    /// Save the grammar as MessagePack
    #[arg(long, value_name = "OUT.msgpack", display_order = 91)]
    save: Option<PathBuf>,
}

impl Repair {
    pub(crate) fn run(self, files: &Files) -> Result<Report> {
        let output = self.save.map(|path| files.create(&path, &[&self.file])).transpose()?;
        let limit = Limit::bytes(MAX_TEXT_LEN).with_footprint(FOOTPRINT);
        let text = self.format.read(&self.file, limit)?;
        let (_spinner, start) = (progress::spinner("replacing pairs"), Instant::now());
        let (grammar, time) = (repair(&text)?, start.elapsed());
        if let Some(output) = output {
            output.write(|out| grammar.write_msgpack(out))?;
        }
        Ok(Report::new()
            .with("input_bytes", text.len())
            .with("rules", grammar.rule_count())
            .with("size", grammar.size())
            .with("height", grammar.height())
            .with("seconds", time.as_secs_f64()))
    }
}
