//! `lzkit expand`.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use lzkit_cli::units::{format_size, parse_size};
use lzkit_codec::integer::StreamFile;
use lzkit_codec::piece::{HuffwordFile, PieceFile};
use lzkit_grammar::Grammar;
use lzkit_phrase::Parse;

use crate::files::Files;
use crate::input::{Limit, read_input};
use crate::report::Report;

#[derive(Args)]
pub(crate) struct Expand {
    /// What --phrases, --save, --stream or `partition -o` wrote
    saved: PathBuf,
    /// Where to write the text
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Refuse a text longer than this, since it is rebuilt in memory
    #[arg(short = 'M', long, value_name = "N", default_value = "4G", value_parser = parse_size)]
    memory: u64,
}

impl Expand {
    pub(crate) fn run(self, files: &Files) -> Result<Report> {
        let output = files.create(&self.output, &[&self.saved])?;
        let saved = read_input(&self.saved, Limit::bytes(isize::MAX as usize))?;
        let (text, report) = self
            .rebuild(&saved)
            .with_context(|| format!("cannot expand {}", self.saved.display()))?;
        output.write(|out| out.write_all(&text))?;
        Ok(report.with("output_bytes", text.len()))
    }

    fn rebuild(&self, saved: &[u8]) -> Result<(Vec<u8>, Report)> {
        if StreamFile::has_magic(saved) {
            let file = StreamFile::parse(saved)?;
            self.check_room(file.text_len())?;
            return Ok((file.decode()?, Report::new().with("stream_bytes", file.stream().len())));
        }
        if HuffwordFile::has_magic(saved) {
            let file = HuffwordFile::parse(saved)?;
            self.check_room(file.text_len() as u64)?;
            return Ok((file.decode()?, Report::new().with("coder", "huffword").with("order", 0)));
        }
        ensure!(!saved.starts_with(b"\x1F\x8B"), "it is a gzip file, which `gzip -d` reads");
        ensure!(!saved.starts_with(b"BZh9"), "it is a bzip2 file, which `bzip2 -d` reads");
        if PieceFile::has_magic(saved) {
            let file = PieceFile::parse(saved)?;
            self.check_room(file.text_len() as u64)?;
            let (method, order) = (file.coder().method().name(), file.coder().order());
            return Ok((file.decode()?, Report::new().with("coder", method).with("order", order)));
        }
        if Grammar::has_magic(saved) {
            let grammar = Grammar::from_msgpack(saved)?;
            self.check_room(grammar.text_len() as u64)?;
            return Ok((grammar.expand()?, Report::new().with("rules", grammar.rule_count())));
        }
        let parse = Parse::load(saved)?;
        self.check_room(parse.text_len())?;
        Ok((parse.replay()?, Report::new().with("phrases", parse.len())))
    }

    fn check_room(&self, text_len: u64) -> Result<()> {
        ensure!(
            text_len <= self.memory,
            "its text takes {text_len} bytes, more than the limit of {}; raise it with --memory",
            format_size(self.memory)
        );
        Ok(())
    }
}
