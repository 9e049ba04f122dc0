//! The command line. The help, the manual page and the completions all come from here.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::error::ErrorKind;
use clap::{
    Arg, ArgAction, Args, Command, CommandFactory, FromArgMatches, Parser, ValueEnum, ValueHint,
};
use lzkit_cli::generate::Document;
use lzkit_cli::units::{parse_duration, parse_size, parse_speed};

use crate::dictionary::DictionaryFile;

const PRESETS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];
const GOAL: &str = "Goal (choose one)";

const EXAMPLES: &str = "\
Examples:
  lzk FILE                           write FILE.lzk, and keep FILE
  lzk -d FILE.lzk                    get FILE back
  lzk --min-decode-speed 4GB/s FILE  the smallest archive that decodes that fast
  lzk --bench FILE                   see what each preset does to FILE
  lzk -b 1M -s 64 FILE.lzk           print 64 bytes from the middle
  lzk --train -r DIR -o DICT         make a dictionary for small files, for -D DICT
  tar -I lzk -cf DIR.tar.lzk DIR     compress a folder

K, M and G are powers of 1024 in sizes, and of 1000 in speeds.";

/// Compress files into small archives that decode fast, or decode them
#[derive(Parser)]
#[command(name = "lzk", version, args_override_self = true, after_help = EXAMPLES)]
pub(crate) struct Cli {
    /// With none, or -, standard input goes to standard output
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,

    /// Compress, which is the default
    #[arg(short = 'z', long, overrides_with = "decompress")]
    compress: bool,
    /// Decode any kind of archive, LZ4 and zstd frames included
    #[arg(short, long, alias = "uncompress")]
    pub(crate) decompress: bool,
    /// Check archives by decoding them
    #[arg(short, long, conflicts_with_all = ["list", "offset", "size", "output"])]
    pub(crate) test: bool,
    /// List what archives hold
    #[arg(short, long, conflicts_with_all = ["offset", "size", "output"])]
    pub(crate) list: bool,
    /// Measure size and speeds for each preset, or for the goal given. Writes no file
    #[arg(long, conflicts_with_all = [
        "decompress", "test", "list", "offset", "size", "output", "rm", "report",
    ])]
    pub(crate) bench: bool,
    /// Make a dictionary from sample files, or with -B from their parts of that size
    #[arg(long, conflicts_with_all = [
        "decompress", "test", "list", "bench", "offset", "size", "rm", "report", "dictionary_path",
        "seekable", "long", "format", "profile", "level", "max_decode_time", "min_decode_speed",
        "max_size", "read_speed", "max_chain", "filter",
    ])]
    pub(crate) train: bool,
    /// The most bytes in a trained dictionary [default: 110K]
    #[arg(long, value_name = "N", value_parser = parse_size, requires = "train")]
    pub(crate) maxdict: Option<u64>,
    /// Compress or decode with a dictionary: one from --train, or any file, such as an old version
    #[arg(short = 'D', long = "dictionary", value_name = "DICT")]
    pub(crate) dictionary_path: Option<PathBuf>,
    #[arg(skip)]
    pub(crate) dictionary_file: Option<DictionaryFile>,
    /// Write the original from this byte on to standard output
    #[arg(short = 'b', long, value_name = "N", value_parser = parse_size)]
    pub(crate) offset: Option<u64>,
    /// Write at most this many bytes of the original to standard output
    #[arg(short, long, value_name = "N", value_parser = parse_size)]
    pub(crate) size: Option<u64>,

    /// Take the files in folders too. Follows no symbolic links, and compresses no archive again
    #[arg(short, long)]
    pub(crate) recursive: bool,
    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout", overrides_with = "output")]
    pub(crate) stdout: bool,
    /// Write to this file
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: Option<PathBuf>,
    /// Overwrite files, and allow archives on a terminal. With -dc, pass other data through
    #[arg(short, long)]
    pub(crate) force: bool,
    /// Keep the source, which is the default
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,
    /// Remove the source once its output file is whole and on the disk
    #[arg(long)]
    pub(crate) rm: bool,
    /// Use at most this many threads; 0 is all. The output is the same
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0)]
    pub(crate) threads: usize,
    /// Cap the memory, by fewer threads and then by smaller blocks. Caps decoding too
    #[arg(short = 'M', long, value_name = "N", value_parser = parse_size)]
    pub(crate) memory: Option<u64>,
    /// Print no progress or warnings; twice, no errors either
    #[arg(short, long, action = ArgAction::Count)]
    pub(crate) quiet: u8,
    /// Print each file's sizes and predicted decode time
    #[arg(short, long, action = ArgAction::Count)]
    pub(crate) verbose: u8,
    /// Print the manual page or a shell's completions
    #[arg(long, value_name = "WHAT")]
    pub(crate) generate: Option<Document>,

    #[command(flatten)]
    pub(crate) compression: Compression,
}

// The flags that only compressing reads. Decoding accepts them, as `tar -I 'lzk -9'` needs.
#[derive(Args)]
#[command(next_help_heading = "Compression")]
pub(crate) struct Compression {
    #[arg(skip)]
    pub(crate) preset: Option<u8>,
    /// The smallest output within fraction C, 0 to 1, of the time from the fastest to the smallest
    #[arg(long, value_name = "C", help_heading = GOAL, allow_negative_numbers = true)]
    pub(crate) level: Option<f64>,
    /// The smallest output that one thread decodes in this time, such as 20ms
    #[arg(long, value_name = "TIME", help_heading = GOAL, value_parser = parse_duration)]
    pub(crate) max_decode_time: Option<Duration>,
    /// The smallest output that one thread decodes at this speed, such as 4GB/s
    #[arg(long, value_name = "SPEED", help_heading = GOAL, value_parser = parse_speed)]
    pub(crate) min_decode_speed: Option<u64>,
    /// The fastest output within this size, such as 10M
    #[arg(long, value_name = "N", help_heading = GOAL, value_parser = parse_size)]
    pub(crate) max_size: Option<u64>,
    /// The output that is quickest to read at this speed and then decode, such as 500MB/s
    #[arg(long, value_name = "SPEED", help_heading = GOAL, value_parser = parse_speed)]
    pub(crate) read_speed: Option<u64>,
    /// An archive for small reads: any byte is at most C copies from a stored byte
    #[arg(long, value_name = "C", help_heading = GOAL)]
    pub(crate) max_chain: Option<u32>,

    /// How hard to search, from 1, which compresses fastest, to 5. It leaves the decode speed alone
    #[arg(short, long, value_name = "N", default_value_t = 4)]
    pub(crate) effort: u8,
    /// Also find repeats at any distance
    #[arg(long)]
    pub(crate) long: bool,
    /// An archive for small reads: small blocks share a dictionary that is stored with them
    #[arg(long)]
    pub(crate) seekable: bool,
    /// The output's format
    #[arg(long, value_enum, default_value_t = FormatName::Lzk)]
    pub(crate) format: FormatName,
    /// Prepare code or records: auto, none, x86, arm64, delta:N or transpose:N [default: auto]
    #[arg(long, value_name = "NAME")]
    pub(crate) filter: Option<lzkit::Filtering>,
    /// The latest version of the lzk format to use. Every release reads 1 [default: 2]
    #[arg(long, value_name = "N")]
    pub(crate) format_version: Option<u8>,
    /// The block size, which is also the window [default: 16M; 4M for lz4; 512M with --max-chain;
    /// 8K with --seekable]
    #[arg(short = 'B', long, value_name = "N", value_parser = parse_size)]
    pub(crate) block_size: Option<u64>,
    /// Store no checksums
    #[arg(long)]
    pub(crate) no_check: bool,
    /// The decoding machine's time model, from `lzkit calibrate`
    #[arg(long, value_name = "FILE")]
    pub(crate) profile: Option<PathBuf>,
    /// Write the sizes and the predicted decode time as JSON
    #[arg(long, value_name = "FILE")]
    pub(crate) report: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum FormatName {
    Lzk,
    Lz4,
    #[value(alias = "zst")]
    Zstd,
}

impl Cli {
    /// The derived arguments, and a flag for each preset.
    pub(crate) fn definition() -> Command {
        let presets = PRESETS.iter().zip('1'..).map(|(&name, digit)| {
            let flag = Arg::new(name).short(digit).action(ArgAction::SetTrue);
            let flag = flag.overrides_with_all(PRESETS).help_heading(GOAL).display_order(0);
            match digit {
                '1' => flag.long("fast").help("The preset that decodes fastest; -2 to -8 follow"),
                '5' => flag.help("The default preset"),
                '9' => flag.long("best").help("The smallest preset"),
                _ => flag.hide(true),
            }
        });
        // In `-b -10`, the fault is the sign of the offset. In `-o -9`, it is the missing name.
        let command = Self::command().mut_args(|arg| {
            let is_path = arg.get_value_hint() == ValueHint::AnyPath;
            let takes_number = arg.get_action().takes_values() && !is_path;
            arg.allow_negative_numbers(takes_number)
        });
        command.args(presets)
    }

    /// Whether the files are archives, and not originals.
    pub(crate) fn reads_archives(&self) -> bool {
        self.decompress || self.test || self.list || self.offset.is_some() || self.size.is_some()
    }

    /// The dictionary that `-D` names, once it has been read.
    pub(crate) fn dictionary(&self) -> Option<&lzkit::Dictionary> {
        self.dictionary_file.as_ref().map(|file| &file.dictionary)
    }

    pub(crate) fn read(words: Vec<OsString>) -> Result<Self, clap::Error> {
        let mut command = Self::definition();
        if let Some(number) = unknown_preset(&command, &words) {
            let message = format!("there is no preset {number}: they run from -1 to -9");
            return Err(command.error(ErrorKind::InvalidValue, message));
        }
        let matches = command.try_get_matches_from(words)?;
        let mut cli = Self::from_arg_matches(&matches)?;
        let chosen = (1..).zip(PRESETS).find(|(_, name)| matches.get_flag(name));
        cli.compression.preset = chosen.map(|(preset, _)| preset);
        Ok(cli)
    }
}

/// Finds a level of another compressor, such as `-12`, which would otherwise mean `-1 -2`.
fn unknown_preset(command: &Command, words: &[OsString]) -> Option<String> {
    let with_values = || command.get_arguments().filter(|arg| arg.get_action().takes_values());
    let words = words.iter().skip(1).map(|word| word.to_string_lossy());
    let mut words = words.take_while(|word| word != "--");
    while let Some(word) = words.next() {
        let next_is_value = if let Some(name) = word.strip_prefix("--") {
            with_values().any(|arg| arg.get_long() == Some(name))
        } else if let Some(letters) = word.strip_prefix('-') {
            // What follows a flag that takes a value is that value, as in `-cT12`.
            let end = letters.find(|letter| with_values().any(|it| it.get_short() == Some(letter)));
            let flags = &letters[..end.unwrap_or(letters.len())];
            let mut numbers = flags.split(|letter: char| !letter.is_ascii_digit());
            if let Some(number) = numbers.find(|digits| digits.len() > 1) {
                return Some(number.to_owned());
            }
            end.is_some_and(|at| at + 1 == letters.len())
        } else {
            false
        };
        if next_is_value {
            words.next();
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(line: &str) -> Result<Cli, clap::Error> {
        Cli::read(format!("lzk {line}").split(' ').map(OsString::from).collect())
    }

    #[test]
    fn the_last_of_two_opposite_flags_wins() {
        assert_eq!(read("-9 -cf3").unwrap().compression.preset, Some(3));
        assert_eq!(read("-3 -3 --best").unwrap().compression.preset, Some(9));
        assert!(!read("--rm -k").unwrap().rm && read("-k --rm").unwrap().rm);
        assert!(!read("-d -z").unwrap().decompress && read("-z -d").unwrap().decompress);
        assert!(read("-o x -c").unwrap().output.is_none() && !read("-c -o x").unwrap().stdout);
    }

    #[test]
    fn a_level_of_two_digits_is_not_two_presets() {
        for line in ["-12", "-c19", "-10f", "-r -b 1 -10", "-T2 -11", "--long -12"] {
            assert!(read(line).is_err_and(|error| error.to_string().contains("no preset 1")));
        }
        assert!(["-T12", "-cB64K", "-9T16", "-- -12"].iter().all(|line| read(line).is_ok()));
    }
}
