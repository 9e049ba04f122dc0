//! Decoding, testing, and reading a range.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use lzkit::{Archive, Decoder, Error, Format, SparseWriter};
use lzkit_cli::units::format_size;

use crate::args::Cli;
use crate::console::{Console, shown};
use crate::destination::{self, Destination};
use crate::input::{Input, format_by_extension};

/// A range is read in pieces of at most this size. Each piece follows long-range copies anew.
const RANGE_PIECE: u64 = 16 << 20;

pub(crate) fn decompress(source: &Path, cli: &Cli, console: Console) -> Result<()> {
    let input = Input::open_archive(source, cli.force)?;
    let mut magic = Vec::new();
    let peeked = (&input.file).take(4).read_to_end(&mut magic).map_err(Error::Read);
    peeked.with_context(|| input.name.clone())?;
    let is_archive = Format::detect(&magic).is_some();
    let output = destination::path_for(cli, source, |source| original_name(source).map(Some));
    if !(is_archive || cli.force && matches!(output, Ok(None))) {
        // The decoder names what it finds, which helps more than a complaint about the suffix.
        lzkit::decompress(&magic).with_context(|| input.name.clone())?;
    }

    let destination = Destination::open(output?.as_deref(), &input, cli)?;
    let (out, is_in_pipeline) = (destination.file(), destination.is_standard_output());
    let bar = console.bar(&input, is_in_pipeline);
    let bytes = bar.wrap_read(magic.chain(&input.file));
    let written = if !is_archive {
        pass_through(bytes, out)
    } else if destination.is_new_file() {
        decoder(bytes, cli).copy_to_file(out)
    } else {
        decoder(bytes, cli).copy_to(out)
    };
    drop(bar);
    let written = written.map_err(|error| destination.add_file_name(&input, error))?;
    let line = format!("{}: {} in {}", input.name, format_size(written), destination.name);
    destination.finish(input, cli.rm, console)?;
    console.summary(is_in_pipeline, line);
    Ok(())
}

pub(crate) fn test(source: &Path, cli: &Cli, console: Console) -> Result<()> {
    let input = Input::open_archive(source, cli.force)?;
    let verified =
        decoder(console.bar(&input, false).wrap_read(&input.file), cli).verify_in_parallel();
    let len = verified.with_context(|| input.name.clone())?;
    console.summary(false, format_args!("{}: {}, intact", input.name, format_size(len)));
    Ok(())
}

pub(crate) fn read_range(source: &Path, cli: &Cli, console: Console) -> Result<()> {
    let input = Input::open_archive(source, cli.force)?;
    let output = destination::path_for(cli, source, |_| Ok(None))?;
    let destination = Destination::open(output.as_deref(), &input, cli)?;
    let memory = cli.memory.unwrap_or(u64::MAX);
    let (offset, size) = (cli.offset.unwrap_or(0), cli.size.unwrap_or(u64::MAX));
    let piece = RANGE_PIECE.min(memory.div_ceil(16)).min(size);
    let mut archive = input.archive()?.memory(memory - piece);
    if let Some(dictionary) = cli.dictionary() {
        archive = archive.dictionary(dictionary);
    }
    let out = destination.file();
    let copied = if destination.is_new_file() {
        copy_range(&archive, offset, size, piece.max(1), SparseWriter::new(out))
    } else {
        copy_range(&archive, offset, size, piece.max(1), out)
    };
    copied.map_err(|error| destination.add_file_name(&input, error))?;
    // A part never stands for the whole, so the source stays.
    destination.finish(input, false, console)
}

fn copy_range(
    archive: &Archive,
    mut offset: u64,
    size: u64,
    piece: u64,
    mut out: impl Write,
) -> lzkit::Result<()> {
    let (end, mut buffer) = (offset.saturating_add(size), vec![0; piece as usize]);
    loop {
        let count = archive.read_at(offset, &mut buffer[..(end - offset).min(piece) as usize])?;
        if count == 0 {
            return Ok(());
        }
        out.write_all(&buffer[..count]).map_err(Error::Write)?;
        offset += count as u64;
    }
}

fn decoder<R: Read>(input: R, cli: &Cli) -> Decoder<R> {
    let decoder = Decoder::new(input).threads(cli.threads).memory(cli.memory.unwrap_or(u64::MAX));
    cli.dictionary().into_iter().fold(decoder, Decoder::dictionary)
}

/// Not `io::copy`, which cannot tell a failed read from a failed write.
fn pass_through(mut input: impl Read, mut out: impl Write) -> lzkit::Result<u64> {
    let (mut buffer, mut written) = (vec![0; 256 << 10], 0);
    loop {
        let count = match input.read(&mut buffer) {
            Ok(0) => return Ok(written),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => 0,
            outcome => outcome.map_err(Error::Read)?,
        };
        out.write_all(&buffer[..count]).map_err(Error::Write)?;
        written += count as u64;
    }
}

fn original_name(source: &Path) -> Result<PathBuf> {
    ensure!(
        format_by_extension(source).is_some(),
        "{} does not end in .lzk, .lz4 or .zst; name the output with -o, or use -c",
        shown(source)
    );
    Ok(source.with_extension(""))
}
