//! `lzkit calibrate`.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Subcommand;
use lzkit::{Calibration, Step};

use crate::files::Files;
use crate::report::Report;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Time the decoders on this machine, and write a profile for `lzk --profile`
    Calibrate {
        /// Where to write the profile
        #[arg(short, long, value_name = "PROFILE")]
        output: PathBuf,
        /// Files like those to be decoded. The first 16 MiB of each are timed too
        #[arg(value_name = "FILE")]
        samples: Vec<PathBuf>,
    },
}

impl Command {
    pub(crate) fn run(self, files: &Files) -> Result<Report> {
        let Self::Calibrate { output, samples } = self;
        let paths: Vec<_> = samples.iter().map(PathBuf::as_path).collect();
        let output = files.create(&output, &paths)?;
        let samples = paths.into_iter().map(read_sample).collect::<Result<Vec<_>>>()?;
        let calibration = samples.iter().fold(Calibration::default(), |all, it| all.sample(it));
        #[cfg(feature = "liblz4")]
        let calibration = calibration
            .lz4_decoder(|block, out| lzzzz::lz4::decompress(block, out) == Ok(out.len()));
        #[cfg(feature = "libzstd")]
        let calibration = calibration.zstd_decoder(|frame, out| {
            zstd::bulk::decompress_to_buffer(frame, out).is_ok_and(|len| len == out.len())
        });
        let calibrated = calibration.run()?;
        let profile = &calibrated.profile;
        output.write(|out| write!(out, "{profile}"))?;

        let report = Report::new()
            .with("machine", profile.machine())
            .with("median_error", calibrated.median_error)
            .with("margin", calibrated.margin)
            .with("liblz4_timed", cfg!(feature = "liblz4"))
            .with("libzstd_timed", cfg!(feature = "libzstd"));
        let add = |report: Report, &step: &Step| {
            report.with(&format!("{}_ns", step.key()), profile.picoseconds(step) as f64 / 1e3)
        };
        Ok(Step::ALL.iter().fold(report, add))
    }
}

fn read_sample(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(Calibration::MAX_SAMPLE as u64).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", path.display()))?;
    Ok(bytes)
}
