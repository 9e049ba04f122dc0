//! `-D` and `--train`: reading a dictionary, and making one.

use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use lzkit::{Dictionary, DictionaryError, Error};
use lzkit_cli::output::{OutputFile, leads_to};
use lzkit_cli::units::format_size;
use same_file::Handle;

use crate::args::Cli;
use crate::console::{Console, shown};
use crate::input::{Input, duplicate, identity, is_standard_stream};

/// The name and the size of a trained dictionary unless flags say otherwise. Both are zstd's.
const DEFAULT_NAME: &str = "dictionary";
const DEFAULT_MAX_LEN: u64 = 110 << 10;

/// Unless `-B` cuts it, only the start of a file is its sample. Later bytes can match those.
const MAX_SAMPLE_LEN: u64 = 128 << 10;

/// The most bytes of samples that are held. The trainer uses half of that.
const MAX_HELD_BYTES: u64 = 64 << 20;

/// A bound on the memory that training takes for each byte of the samples.
const MEMORY_PER_BYTE: u64 = 66;

/// What a sample takes beyond its bytes.
const SAMPLE_OVERHEAD: u64 = 32;

/// The dictionary that `-D` names.
pub(crate) struct DictionaryFile {
    pub(crate) dictionary: Dictionary,
    /// What tells it from other files. No archive can be read once it is overwritten or removed.
    pub(crate) identity: Option<Handle>,
}

impl DictionaryFile {
    pub(crate) fn read(path: &Path, memory: Option<u64>) -> Result<Self> {
        let read = || {
            let file = File::open(path)?;
            let check = |len: u64| match memory {
                _ if len > Dictionary::MAX_LEN as u64 => Err(DictionaryError::TooLong.into()),
                // It is held twice while it is prepared.
                Some(cap) if 2 * len > cap => Err(Error::Memory { needed: 2 * len, cap }),
                _ => Ok(()),
            };
            check(file.metadata()?.len())?;
            let (limit, mut bytes) =
                (memory.unwrap_or(u64::MAX).min(Dictionary::MAX_LEN as u64), Vec::new());
            check((&file).take(limit + 1).read_to_end(&mut bytes)? as u64)?;
            anyhow::Ok(Self { dictionary: Dictionary::new(&bytes)?, identity: identity(&file) })
        };
        read().with_context(|| format!("cannot use the dictionary {}", shown(path)))
    }
}

pub(crate) fn train(cli: &Cli, console: Console) -> Result<()> {
    ensure!(
        cli.compression.format_version != Some(1),
        "a dictionary needs format version 2: version 1 has no way to name one"
    );
    ensure!(
        cli.compression.block_size != Some(0),
        "-B cuts files into samples, so it must be more than 0"
    );
    let path = match &cli.output {
        None if cli.stdout => None,
        None => Some(Path::new(DEFAULT_NAME)),
        Some(path) => (!is_standard_stream(path)).then_some(path.as_path()),
    };
    let name = path.map_or_else(|| "standard output".to_owned(), shown);
    ensure!(
        path.is_some() || cli.force || !io::stdout().is_terminal(),
        "a dictionary is not written to a terminal; use -f to force it"
    );
    let mut samples = Samples::new(
        cli.memory.map_or(MAX_HELD_BYTES, |cap| MAX_HELD_BYTES.min(cap / MEMORY_PER_BYTE)),
    );
    let mut is_private = false;
    for source in &cli.files {
        let input = Input::open(source)?;
        let is_output = path.zip(input.identity()).is_some_and(|(path, it)| leads_to(path, &it));
        ensure!(!is_output, "{name} is also a sample");
        is_private |= input.regular.as_ref().is_some_and(is_closed_to_others);
        let read = samples.read(&input.file, cli.compression.block_size);
        read.with_context(|| format!("cannot read {}", input.name))?;
    }
    // A dictionary holds pieces of its samples as they are.
    let create = if is_private { OutputFile::create_private } else { OutputFile::create };
    let output = path.map(|path| create(path, cli.force)).transpose()?;

    let spinner = console.spinner(format!("training on {} samples", samples.kept.len()));
    let max_len = cli.maxdict.unwrap_or(DEFAULT_MAX_LEN).try_into().unwrap_or(usize::MAX);
    let dictionary = match (Dictionary::train(&samples.kept, max_len), cli.memory) {
        // Enough were given, and the cap thinned them out. Thinning keeps half of what fits.
        (Err(Error::TooFewSamples { min, .. }), Some(cap)) if samples.seen >= min as u64 => {
            let needed = 2 * min as u64 * (MAX_SAMPLE_LEN + SAMPLE_OVERHEAD) * MEMORY_PER_BYTE;
            Err(Error::Memory { needed, cap })
        }
        (trained, _) => trained,
    }?;
    drop(spinner);

    let bytes = dictionary.as_bytes();
    let written = match &output {
        Some(output) => output.file().write_all(bytes),
        None => duplicate(io::stdout()).and_then(|mut out| out.write_all(bytes)),
    };
    written.with_context(|| format!("cannot write {name}"))?;
    output.map_or(Ok(()), OutputFile::commit)?;
    let (size, id, count) = (format_size(bytes.len() as u64), dictionary.id(), samples.kept.len());
    console.summary(
        path.is_none(),
        format_args!("{name}: {size} from {count} samples; its id is {id}"),
    );
    Ok(())
}

#[cfg(unix)]
fn is_closed_to_others(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::mode(file) & 0o004 == 0
}

#[cfg(not(unix))]
fn is_closed_to_others(_: &Metadata) -> bool {
    false
}

/// Evenly spaced samples of any number, in bounded memory.
struct Samples {
    kept: Vec<Vec<u8>>,
    /// One sample in this many is kept. It doubles whenever they outgrow their room.
    stride: u64,
    seen: u64,
    held_bytes: u64,
    room: u64,
}

impl Samples {
    fn new(room: u64) -> Self {
        Self { kept: Vec::new(), stride: 1, seen: 0, held_bytes: 0, room }
    }

    /// Adds `file` as one sample, or as one for every so many bytes if it is to be `cut`.
    fn read(&mut self, file: &File, cut: Option<u64>) -> io::Result<()> {
        let mut reader = io::BufReader::new(file);
        loop {
            let (mut part, mut sample) =
                ((&mut reader).take(cut.unwrap_or(MAX_SAMPLE_LEN)), Vec::new());
            (&mut part).take(MAX_SAMPLE_LEN).read_to_end(&mut sample)?;
            io::copy(&mut part, &mut io::sink())?;
            if sample.is_empty() {
                return Ok(());
            }
            self.add(sample);
            if cut.is_none() {
                return Ok(());
            }
        }
    }

    fn add(&mut self, mut sample: Vec<u8>) {
        let memory = |sample: &Vec<u8>| sample.len() as u64 + SAMPLE_OVERHEAD;
        if self.seen.is_multiple_of(self.stride) {
            sample.shrink_to_fit();
            self.held_bytes += memory(&sample);
            self.kept.push(sample);
        }
        self.seen += 1;
        while self.held_bytes > self.room && self.kept.len() > 1 {
            self.kept = std::mem::take(&mut self.kept).into_iter().step_by(2).collect();
            (self.stride, self.held_bytes) = (2 * self.stride, self.kept.iter().map(memory).sum());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn too_many_samples_are_thinned_evenly() {
        let mut samples = Samples::new(10 * (1 + SAMPLE_OVERHEAD));
        (0..100).for_each(|number| samples.add(vec![number]));
        assert_eq!(samples.kept.concat(), [0, 16, 32, 48, 64, 80, 96]);
    }
}
