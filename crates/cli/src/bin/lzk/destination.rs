//! Where one input's result goes, and what becomes of the source afterwards.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use lzkit_cli::output::{OutputFile, leads_to};

use crate::args::Cli;
use crate::console::{Console, shown};
use crate::input::{Input, duplicate, identity, is_standard_stream};

pub(crate) struct Destination {
    pub(crate) name: String,
    target: Target,
}

enum Target {
    Standard(File),
    Named(OutputFile),
}

/// The file that the result for `source` goes to, or `None` for standard output. `derive` names it
/// after the source, if no flag decides.
pub(crate) fn path_for(
    cli: &Cli,
    source: &Path,
    derive: impl FnOnce(&Path) -> Result<Option<PathBuf>>,
) -> Result<Option<PathBuf>> {
    match &cli.output {
        Some(path) => Ok((!is_standard_stream(path)).then(|| path.clone())),
        None if cli.stdout || is_standard_stream(source) => Ok(None),
        None => derive(source),
    }
}

impl Destination {
    pub(crate) fn open(path: Option<&Path>, input: &Input, cli: &Cli) -> Result<Self> {
        let name = path.map_or_else(|| "standard output".to_owned(), shown);
        let is_input = || anyhow!("{name} is also the input");
        let source = input.identity();
        let force = cli.force;
        let dictionary = cli.dictionary_file.as_ref().and_then(|file| file.identity.as_ref());
        let is_dictionary = || anyhow!("{name} is also the dictionary");
        if let Some(dictionary) = dictionary {
            ensure!(path.is_none_or(|path| !leads_to(path, dictionary)), is_dictionary());
            ensure!(
                !cli.rm || source.as_ref() != Some(dictionary),
                "{} is the dictionary, so --rm would leave nothing to decode with",
                input.name
            );
        }
        let target = match path {
            None => Target::Standard(duplicate(io::stdout()).context("cannot write")?),
            Some(path) if source.as_ref().is_some_and(|source| leads_to(path, source)) => {
                return Err(is_input());
            }
            Some(path) if input.regular.is_some() => {
                Target::Named(OutputFile::create_private(path, force)?)
            }
            Some(path) => Target::Named(OutputFile::create(path, force)?),
        };
        ensure!(source.is_none() || source != identity(target.file()), is_input());
        ensure!(
            dictionary.is_none() || dictionary != identity(target.file()).as_ref(),
            is_dictionary()
        );
        Ok(Self { name, target })
    }

    pub(crate) fn file(&self) -> &File {
        self.target.file()
    }

    /// Whether this is a regular file of our making, which can also be read back.
    pub(crate) fn is_new_file(&self) -> bool {
        matches!(&self.target, Target::Named(file) if file.is_new_file())
    }

    pub(crate) fn is_standard_output(&self) -> bool {
        matches!(self.target, Target::Standard(_))
    }

    /// Names the file that a failure of the library is about: the output, or else the input.
    pub(crate) fn add_file_name(&self, input: &Input, error: lzkit::Error) -> anyhow::Error {
        match error {
            lzkit::Error::Write(cause) => {
                anyhow!(cause).context(format!("cannot write {}", self.name))
            }
            error => anyhow!(error).context(input.name.clone()),
        }
    }

    /// Gives the whole output its name and the source's metadata, and only then removes the source.
    pub(crate) fn finish(self, input: Input, remove: bool, console: Console) -> Result<()> {
        let mut to_remove = input.path.clone().filter(|_| remove);
        if !self.is_new_file() && to_remove.take().is_some() {
            console.warn(format_args!("{} is kept, as the output is not a new file", input.name));
        }
        if to_remove.take_if(|path| input.regular.is_none() || path.is_symlink()).is_some() {
            console.warn(format_args!("{} is kept, as it is not a regular file", input.name));
        }
        let Target::Named(file) = self.target else { return Ok(()) };
        if let Some(Err(error)) = input.regular.as_ref().map(|source| file.copy_metadata(source)) {
            console.warn(format_args!("cannot copy the mode and times to {}: {error}", self.name));
        }
        match to_remove {
            Some(path) => file.commit_durably().and_then(|()| input.remove(&path)),
            None => file.commit(),
        }
    }
}

impl Target {
    fn file(&self) -> &File {
        match self {
            Self::Standard(file) => file,
            Self::Named(file) => file.file(),
        }
    }
}
