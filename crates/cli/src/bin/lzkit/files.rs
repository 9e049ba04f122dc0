//! The files that subcommands write. The name `-` is standard output.

use std::cell::Cell;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use lzkit_cli::output::{OutputFile, is_same_file, is_same_name};
use lzkit_phrase::Parse;

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

// Opens outputs. Open them before any long work, so that a bad name costs nothing.
#[derive(Args)]
pub(crate) struct Files {
    /// Overwrite output files that exist
    #[arg(short, long, global = true, display_order = 101)]
    force: bool,
    #[arg(skip)]
    took_standard_output: Cell<bool>,
}

impl Files {
    /// Starts the output `path`, which must not be any of `inputs`.
    pub(crate) fn create(&self, path: &Path, inputs: &[&Path]) -> Result<Output> {
        if is_standard_stream(path) {
            ensure!(!self.took_standard_output.replace(true), "only one output can be -");
            return Ok(Output { file: None, name: "standard output".to_owned() });
        }
        let name = path.display().to_string();
        ensure!(!inputs.iter().any(|input| is_same_file(input, path)), "{name} is also the input");
        Ok(Output { file: Some(OutputFile::create(path, self.force)?), name })
    }

    /// Whether data goes to standard output, so that the report must not.
    pub(crate) fn took_standard_output(&self) -> bool {
        self.took_standard_output.get()
    }
}

/// An output that appears whole or not at all.
pub(crate) struct Output {
    /// `None` for standard output.
    file: Option<OutputFile>,
    name: String,
}

impl Output {
    /// Lets `fill` write the content, unbuffered, and then gives the file its name.
    pub(crate) fn write(self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let cannot_write = || format!("cannot write {}", self.name);
        let Some(mut file) = self.file else {
            let mut out = io::stdout().lock();
            return fill(&mut out).and_then(|()| out.flush()).with_context(cannot_write);
        };
        fill(&mut file).with_context(cannot_write)?;
        file.commit()
    }
}

// The flags of every subcommand that makes a parse.
#[derive(Args)]
pub(crate) struct ParseFiles {
    /// Write the phrases as tab-separated text
    #[arg(long, value_name = "OUT.tsv", display_order = 90)]
    phrases: Option<PathBuf>,
    /// Save the parse as MessagePack
    #[arg(long, value_name = "OUT.msgpack", display_order = 91)]
    save: Option<PathBuf>,
}

impl ParseFiles {
    /// Starts the outputs that were asked for, for a parse of `input`.
    pub(crate) fn create(&self, files: &Files, input: &Path) -> Result<ParseOutputs> {
        if let (Some(list), Some(saved)) = (&self.phrases, &self.save) {
            ensure!(!is_same_name(list, saved), "--phrases and --save name the same file");
        }
        let create = |path: &Option<PathBuf>| {
            path.as_deref().map(|path| files.create(path, &[input])).transpose()
        };
        Ok(ParseOutputs { list: create(&self.phrases)?, saved: create(&self.save)? })
    }
}

/// Where a parse is to be written.
pub(crate) struct ParseOutputs {
    list: Option<Output>,
    saved: Option<Output>,
}

impl ParseOutputs {
    pub(crate) fn write(self, parse: &Parse) -> Result<()> {
        self.list.map_or(Ok(()), |output| output.write(|out| parse.write_tsv(out)))?;
        self.saved.map_or(Ok(()), |output| output.write(|out| parse.write_msgpack(out)))
    }
}
