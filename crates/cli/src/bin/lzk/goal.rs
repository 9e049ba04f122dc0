//! From the compression flags to the library's options.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use lzkit::{Format, Goal, Options, Profile};

use crate::args::{Cli, Compression, FormatName};
use crate::console::{Console, shown};

/// Far more than any profile takes.
const MAX_PROFILE_BYTES: u64 = 1 << 20;

/// The options, checked, so that bad ones are refused before any file is touched.
pub(crate) fn options(cli: &Cli) -> Result<Options> {
    let flags = &cli.compression;
    let mut options = Options::default()
        .format(flags.format.into())
        .long(flags.long)
        .seekable(flags.seekable)
        .effort(flags.effort)
        .checksums(!flags.no_check)
        .threads(cli.threads);
    if let Some(goal) = goal(flags)? {
        options = options.goal(goal);
    }
    if let Some(filtering) = flags.filter {
        options = options.filter(filtering);
    }
    if let Some(dictionary) = cli.dictionary() {
        options = options.dictionary(dictionary);
    }
    if let Some(version) = flags.format_version {
        options = options.format_version(version);
    }
    if let Some(bytes) = flags.block_size {
        options = options.block_size(bytes.try_into().unwrap_or(usize::MAX));
    }
    if let Some(bytes) = cli.memory {
        options = options.memory(bytes);
    }
    if let Some(path) = &flags.profile {
        let context = || format!("cannot use the profile {}", shown(path));
        options = options.profile(read_profile(path).with_context(context)?);
    }
    options.validate()?;
    Ok(options)
}

/// Says which machine a time or a speed holds for, unless the user has chosen that.
pub(crate) fn name_machine(flags: &Compression, console: Console) {
    let is_timed = flags.max_decode_time.is_some() || flags.min_decode_speed.is_some();
    if let Some(machine) = Profile::default().machine()
        && is_timed
        && flags.profile.is_none()
    {
        console.warn(format_args!(
            "the budget holds for one core of an {machine}; for another machine, run \
             `lzkit calibrate -o FILE` on it and give --profile FILE"
        ));
    }
}

impl From<FormatName> for Format {
    fn from(name: FormatName) -> Self {
        match name {
            FormatName::Lzk => Self::Lzk,
            FormatName::Lz4 => Self::Lz4,
            FormatName::Zstd => Self::Zstd,
        }
    }
}

/// The goal that the flags name, if any does.
pub(crate) fn goal(flags: &Compression) -> Result<Option<Goal>> {
    let goals = [
        ("a preset", flags.preset.map(Goal::Preset)),
        ("--level", flags.level.map(Goal::Level)),
        ("--max-decode-time", flags.max_decode_time.map(Goal::MaxDecodeTime)),
        ("--min-decode-speed", flags.min_decode_speed.map(Goal::MinDecodeSpeed)),
        ("--max-size", flags.max_size.map(Goal::MaxSize)),
        ("--read-speed", flags.read_speed.map(Goal::ReadSpeed)),
        ("--max-chain", flags.max_chain.map(Goal::MaxChain)),
    ];
    let mut given = goals.into_iter().filter_map(|(name, goal)| Some((name, goal?)));
    match (given.next(), given.next()) {
        (Some((first, _)), Some((second, _))) => {
            bail!("{first} and {second} cannot be combined: each decides the parse alone")
        }
        (only, _) => Ok(only.map(|(_, goal)| goal)),
    }
}

fn read_profile(path: &Path) -> Result<Profile> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_PROFILE_BYTES + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= MAX_PROFILE_BYTES, "it is over 1 MiB, which no profile is");
    Ok(Profile::parse(&bytes)?)
}
