//! The JSON of `--report`.

use std::fs::File;
use std::io::{self, BufReader, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use lzkit::Summary;
use lzkit_cli::output::{OutputFile, is_same_file, is_same_name, leads_to};
use same_file::Handle;
use serde::{Deserialize, Serialize};

use crate::args::Cli;
use crate::console::shown;
use crate::input::is_standard_stream;

const VERSION: u32 = 1;

/// A report being collected. Its file is opened first, so that a bad name costs no work.
pub(crate) struct Report {
    /// `None` for standard output.
    file: Option<OutputFile>,
    entries: Vec<Entry>,
}

/// The field that tells a report from other JSON.
#[derive(Serialize, Deserialize)]
struct Version {
    lzk_report: u32,
}

#[derive(Serialize)]
struct Document<'a> {
    #[serde(flatten)]
    version: Version,
    #[serde(flatten)]
    totals: Figures,
    files: &'a [Entry],
}

#[derive(Serialize)]
struct Entry {
    input: String,
    output: String,
    #[serde(flatten)]
    figures: Figures,
    block_size: usize,
}

#[derive(Clone, Copy, Serialize)]
struct Figures {
    input_bytes: u64,
    output_bytes: u64,
    predicted_decode_ns: Option<u64>,
    compress_ns: u64,
    blocks: u64,
}

impl Report {
    /// Opens `path`, which must be no other file of this run. Of `outputs`, `None` is standard output.
    pub(crate) fn create(path: &Path, cli: &Cli, outputs: &[Option<PathBuf>]) -> Result<Self> {
        let is_stream = |stream: io::Result<Handle>| stream.is_ok_and(|it| leads_to(path, &it));
        ensure!(
            !(outputs.contains(&None) && (is_standard_stream(path) || is_stream(Handle::stdout()))),
            "the archive and the report cannot both go to standard output"
        );
        if is_standard_stream(path) {
            return Ok(Self { file: None, entries: Vec::new() });
        }
        let mut others = cli.files.iter().chain(outputs.iter().flatten());
        ensure!(
            !is_stream(Handle::stdin())
                && !others.any(|other| is_same_file(path, other) || is_same_name(path, other)),
            "the report {} is also an input or an output",
            shown(path)
        );
        let file = OutputFile::create(path, cli.force || is_replaceable(path))?;
        Ok(Self { file: Some(file), entries: Vec::new() })
    }

    pub(crate) fn add(
        &mut self,
        input: &Path,
        output: Option<&Path>,
        summary: Summary,
        compress_time: Duration,
    ) {
        let nanoseconds = |time: Duration| time.as_nanos() as u64;
        self.entries.push(Entry {
            input: input.to_string_lossy().into(),
            output: output.map_or("-".into(), Path::to_string_lossy).into(),
            figures: Figures {
                input_bytes: summary.input_bytes,
                output_bytes: summary.output_bytes,
                predicted_decode_ns: summary.predicted_decode_time.map(nanoseconds),
                compress_ns: nanoseconds(compress_time),
                blocks: summary.blocks,
            },
            block_size: summary.block_size,
        });
    }

    /// Writes the report, unless no file was compressed.
    pub(crate) fn write(self) -> Result<()> {
        let Some(totals) = self.entries.iter().map(|entry| entry.figures).reduce(Figures::plus)
        else {
            return Ok(());
        };
        let document =
            Document { version: Version { lzk_report: VERSION }, totals, files: &self.entries };
        let text = serde_json::to_string_pretty(&document)? + "\n";
        let Some(mut file) = self.file else {
            return io::stdout().write_all(text.as_bytes()).context("cannot write the report");
        };
        file.write_all(text.as_bytes()).context("cannot write the report")?;
        file.commit()
    }
}

impl Figures {
    fn plus(self, other: Self) -> Self {
        let predictions = self.predicted_decode_ns.zip(other.predicted_decode_ns);
        Self {
            input_bytes: self.input_bytes + other.input_bytes,
            output_bytes: self.output_bytes + other.output_bytes,
            predicted_decode_ns: predictions.map(|(first, second)| first + second),
            compress_ns: self.compress_ns + other.compress_ns,
            blocks: self.blocks + other.blocks,
        }
    }
}

/// Whether `path` is empty or an earlier report, so that running a command again needs no `-f`.
fn is_replaceable(path: &Path) -> bool {
    let is_report = |file| serde_json::from_reader::<_, Version>(BufReader::new(file)).is_ok();
    path.metadata().is_ok_and(|metadata| {
        metadata.is_file() && (metadata.len() == 0 || File::open(path).is_ok_and(is_report))
    })
}
