//! The files that subcommands write. The name `-` is standard output.

use std::cell::Cell;
use std::fmt::Display;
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

    /// Starts an output for each of a flag's `values`. With several, `parse.tsv` becomes
    /// `parse-4.tsv`, `parse-8.tsv` and so on.
    pub(crate) fn create_each(
        &self,
        path: &Path,
        inputs: &[&Path],
        values: &[impl Display],
    ) -> Result<Vec<Output>> {
        if values.len() == 1 {
            return Ok(vec![self.create(path, inputs)?]);
        }
        ensure!(!is_standard_stream(path), "several values make several outputs, so none can be -");
        ensure!(!path.is_dir(), "{} is a folder", path.display());
        let mut paths = Vec::new();
        for value in values {
            let mut name = path.file_stem().unwrap_or_default().to_owned();
            name.push(format!("-{value}"));
            name.extend(path.extension().into_iter().flat_map(|suffix| [".".as_ref(), suffix]));
            let path = path.with_file_name(name);
            ensure!(!paths.contains(&path), "{value} is given twice, and has only one output");
            paths.push(path);
        }
        paths.iter().map(|path| self.create(path, inputs)).collect()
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
    /// Whether `path` is one of these outputs.
    pub(crate) fn contains(&self, path: &Path) -> bool {
        [&self.phrases, &self.save].into_iter().flatten().any(|own| is_same_name(own, path))
    }

    /// Starts the outputs that were asked for, for a parse of `input`.
    pub(crate) fn create(&self, files: &Files, input: &Path) -> Result<ParseOutputs> {
        Ok(self.create_each(files, input, &[""])?.remove(0))
    }

    /// The same for each of a flag's `values`, named as by [`Files::create_each`].
    pub(crate) fn create_each(
        &self,
        files: &Files,
        input: &Path,
        values: &[impl Display],
    ) -> Result<Vec<ParseOutputs>> {
        if let (Some(list), Some(saved)) = (&self.phrases, &self.save) {
            ensure!(!is_same_name(list, saved), "--phrases and --save name the same file");
        }
        let create = |path: &Option<PathBuf>| match path {
            Some(path) => files.create_each(path, &[input], values),
            None => Ok(Vec::new()),
        };
        let mut lists = create(&self.phrases)?.into_iter();
        let mut saved = create(&self.save)?.into_iter();
        Ok(values
            .iter()
            .map(|_| ParseOutputs { list: lists.next(), saved: saved.next() })
            .collect())
    }
}

/// Where a parse is to be written.
pub(crate) struct ParseOutputs {
    list: Option<Output>,
    saved: Option<Output>,
}

impl ParseOutputs {
    pub(crate) fn is_empty(&self) -> bool {
        self.list.is_none() && self.saved.is_none()
    }

    pub(crate) fn write(self, parse: &Parse) -> Result<()> {
        self.list.map_or(Ok(()), |output| output.write(|out| parse.write_tsv(out)))?;
        self.saved.map_or(Ok(()), |output| output.write(|out| parse.write_msgpack(out)))
    }
}
