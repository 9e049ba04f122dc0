//! `lzk`, the compressor. `docs/usage.md` is its manual.

#![forbid(unsafe_code)]

mod args;
mod bench;
mod compress;
mod console;
mod decode;
mod destination;
mod dictionary;
mod goal;
mod hint;
mod input;
mod list;
mod recurse;
mod report;

use std::path::Path;
use std::process::ExitCode;
use std::{env, io};

use anyhow::{Result, ensure};
use lzkit_cli::output::is_closed_pipe;

use args::Cli;
use console::Console;
use dictionary::DictionaryFile;

/// How the files went. Each failure has been reported.
#[must_use]
enum Outcome {
    AllDone,
    SomeFailed,
}

fn main() -> ExitCode {
    // When a reader closes the pipe, tar forgives death by that signal, and no exit status.
    sigpipe::reset();
    let mut cli = match Cli::read(env::args_os().collect()) {
        Ok(cli) => cli,
        Err(message) => {
            // Bad usage exits with 1, as in gzip and zstd. Help and the version come here too.
            let failed = message.print().is_err() || message.use_stderr();
            return ExitCode::from(u8::from(failed));
        }
    };
    if cli.files.is_empty() {
        cli.files.push("-".into());
    }
    let console = Console::new(&cli);
    let mut listing = Outcome::AllDone;
    if cli.recursive {
        (cli.files, listing) = recurse::list_files(&cli, console);
    }
    match (listing, run(&mut cli, console).inspect_err(|error| console.error(error))) {
        (Outcome::AllDone, Ok(Outcome::AllDone)) => ExitCode::SUCCESS,
        _ => ExitCode::FAILURE,
    }
}

fn run(cli: &mut Cli, console: Console) -> Result<Outcome> {
    if let Some(document) = cli.generate {
        document.write(Cli::definition(), &mut io::stdout().lock())?;
        return Ok(Outcome::AllDone);
    }
    if cli.train {
        return dictionary::train(cli, console).map(|()| Outcome::AllDone);
    }
    let dictionary = cli.dictionary_path.as_deref().map(|it| DictionaryFile::read(it, cli.memory));
    cli.dictionary_file = dictionary.transpose()?;
    let cli = &*cli;
    ensure!(
        cli.files.len() <= 1 || cli.output.as_deref().is_none_or(input::is_standard_stream),
        "-o names the output of one file; to join several, use -c and redirect it"
    );
    let action = if cli.bench {
        return bench::run(cli, console);
    } else if cli.list {
        return list::run(cli, console);
    } else if cli.test {
        decode::test
    } else if cli.offset.is_some() || cli.size.is_some() {
        decode::read_range
    } else if cli.decompress {
        decode::decompress
    } else {
        return compress::run(cli, console);
    };
    Ok(for_each_file(cli, console, |source| action(source, cli, console)))
}

/// Goes on after a file fails, unless nobody reads the output any more.
fn for_each_file(
    cli: &Cli,
    console: Console,
    mut action: impl FnMut(&Path) -> Result<()>,
) -> Outcome {
    let mut outcome = Outcome::AllDone;
    for error in cli.files.iter().filter_map(|source| action(source).err()) {
        console.error(&error);
        outcome = Outcome::SomeFailed;
        if is_closed_pipe(&error) {
            break;
        }
    }
    outcome
}
