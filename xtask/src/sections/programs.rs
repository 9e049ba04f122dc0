//! The `lzk`, `zstd` and `lz4` programs, from start to exit.

use std::fs;
use std::path::Path;
use std::time::Duration;

use anyhow::{Result, ensure};

use crate::bench::{Context, Finished, Program, have_same_bytes};
use crate::report::{Cell, Section, Table};
use crate::{MIB, row};

/// `lzk` uses every core unless told otherwise, and the others use one.
const COMMANDS: [(&str, &str); 10] = [
    ("lzk", "-e1 -T1"),
    ("lzk", "-e1"),
    ("lzk", "-e2 -9 -T1"),
    ("lzk", "-e2 -9"),
    ("lzk", "-e3 -9"),
    ("lzk", ""),
    ("lz4", "-1"),
    ("zstd", "-3"),
    ("zstd", "-3 -T0"),
    ("zstd", "-9 -T0"),
];

/// A command runs up to this often, until it has taken `ENOUGH_TIME`, and its best run counts.
const MAX_RUNS: usize = 3;
const ENOUGH_TIME: Duration = Duration::from_secs(2);

pub(super) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let inputs = context.sets(context.pick(MIB, 8 * MIB))?.into_iter().flat_map(|set| set.inputs);
    let text: Vec<u8> = inputs.flat_map(|input| input.bytes).collect();
    let original = context.scratch_file("original", &text)?;
    let (archive, decoded) = (context.scratch("archive"), context.scratch("decoded"));
    section.text(format!(
        "All the files joined into one of {}, which the system has cached. Each program writes \
         and verifies its checksums. \"Through a pipe\" is cat FILE | PROGRAM | wc -c. Unless -T \
         says otherwise, lzk uses every core, and the others use one.",
        Cell::memory(text.len() as u64)
    ));
    let columns = [
        "Command",
        "Size, of the input",
        "Compress, file to file",
        "Compress, through a pipe",
        "Decode, file to file",
        "Decode, through a pipe",
        "Peak memory to compress",
    ];
    let mut table = Table::new("Time by the clock for lzk, lz4 and zstd to run", columns);
    for commands in COMMANDS.chunk_by(|a, b| a.0 == b.0) {
        let name = commands[0].0;
        let program = if name == "lzk" { context.lzk()? } else { Program::new(name) };
        match program.clone().arg("--version").run() {
            Ok(_) if name == "lzk" => {}
            Ok(run) => section.text(format!("{name} is version {}.", version(&run.stdout))),
            Err(_) => {
                section.text(format!("{name} is not installed, so it is left out."));
                continue;
            }
        }
        for (_, flags) in commands {
            let compressor = program.clone().arg("-q").args(flags.split_whitespace());
            let decoder = compressor.clone().arg("-d");
            let compress = file_to_file(&compressor, &original, &archive)?;
            let decode = file_to_file(&decoder, &archive, &decoded)?;
            ensure!(have_same_bytes(&original, &decoded)?, "{name} {flags} does not round-trip");
            let archive_bytes = fs::metadata(&archive)?.len();
            let mut row = row![
                format!("{name} {flags}").trim_end(),
                Cell::percent(archive_bytes as f64 / text.len() as f64),
                compress.time,
                None::<Duration>,
                decode.time,
                None::<Duration>,
                Cell::memory(compress.peak_bytes),
            ];
            if cfg!(unix) {
                row[3] = through_pipe(&compressor, &original)?.into();
                row[5] = through_pipe(&decoder, &archive)?.into();
            }
            table.push(row);
        }
    }
    section.table(table);
    Ok(())
}

/// The first number with a dot in it, in what `--version` printed.
fn version(banner: &[u8]) -> String {
    let banner = String::from_utf8_lossy(banner);
    let mut numbers = banner.split(|letter: char| !letter.is_ascii_digit() && letter != '.');
    numbers.find(|number| number.contains('.')).unwrap_or("unknown").to_owned()
}

fn file_to_file(program: &Program, input: &Path, output: &Path) -> Result<Finished> {
    // lz4 takes its output as a second name.
    let output_flag = (program.path() != Path::new("lz4")).then_some("-o");
    let command = program.clone().arg(input).args(output_flag).arg(output);
    best_run(|| {
        // Replacing a file is other work than writing one.
        if output.exists() {
            fs::remove_file(output)?;
        }
        command.run()
    })
}

fn through_pipe(program: &Program, input: &Path) -> Result<Duration> {
    let script = r#"set -o pipefail; cat "$0" | "$@" -c | wc -c"#;
    let shell = Program::new("bash").args(["-c", script]).arg(input);
    let command = shell.arg(program.path()).args(program.arguments());
    Ok(best_run(|| command.run())?.time)
}

fn best_run(mut run: impl FnMut() -> Result<Finished>) -> Result<Finished> {
    let mut runs = vec![run()?];
    while runs.len() < MAX_RUNS && runs.iter().map(|it| it.time).sum::<Duration>() < ENOUGH_TIME {
        runs.push(run()?);
    }
    Ok(runs.into_iter().min_by_key(|it| it.time).expect("there is a first run"))
}
