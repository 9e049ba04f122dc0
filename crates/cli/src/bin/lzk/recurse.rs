//! `-r`: replacing each folder on the command line by the files in it.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::anyhow;
use lzkit::Format;
use walkdir::WalkDir;

use crate::Outcome;
use crate::args::Cli;
use crate::console::{Console, shown};
use crate::input::{format_by_extension, is_standard_stream};

/// Lists every file before any is written, so that no output is taken for an input. A folder that
/// cannot be read is reported, and does not stop the others.
pub(crate) fn list_files(cli: &Cli, console: Console) -> (Vec<PathBuf>, Outcome) {
    let is_wanted = |path: &Path| match format_by_extension(path) {
        Some(_) => cli.reads_archives(),
        None => !cli.reads_archives() && !starts_as_archive(path),
    };
    let (mut files, mut outcome) = (Vec::new(), Outcome::AllDone);
    for named in &cli.files {
        if named.is_symlink() {
            console.warn(format_args!("{} is skipped: -r follows no symbolic links", shown(named)));
        } else if is_standard_stream(named) || !named.is_dir() {
            files.push(named.clone());
        } else {
            for entry in WalkDir::new(named).sort_by_file_name() {
                match entry {
                    Ok(entry) if entry.file_type().is_file() && is_wanted(entry.path()) => {
                        files.push(entry.into_path());
                    }
                    Ok(_) => {}
                    Err(error) => {
                        let name = shown(error.path().unwrap_or(named));
                        let cause = error.io_error().map(ToString::to_string).unwrap_or_default();
                        console.error(&anyhow!("cannot read {name}: {cause}"));
                        outcome = Outcome::SomeFailed;
                    }
                }
            }
        }
    }
    (files, outcome)
}

/// A file that cannot be read is no archive, so that its error is reported when its turn comes.
fn starts_as_archive(path: &Path) -> bool {
    let mut magic = [0; 4];
    let read = File::open(path).and_then(|mut file| file.read_exact(&mut magic));
    read.is_ok() && Format::detect(&magic).is_some()
}
