//! `lzkit calibrate`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Subcommand;
use lzkit_cost::profile::Step;

use crate::files::Files;
use crate::report::Report;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Time the decoder on this machine, and write a profile for `lzk --profile`
    Calibrate {
        /// Where to write the profile
        #[arg(short, long, value_name = "PROFILE")]
        output: PathBuf,
    },
}

impl Command {
    pub(crate) fn run(self, files: &Files) -> Result<Report> {
        let Self::Calibrate { output } = self;
        let output = files.create(&output, &[])?;
        let profile = lzkit::calibrate()?;
        output.write(|out| write!(out, "{profile}"))?;
        let add = |report: Report, &step: &Step| {
            report.with(&format!("{}_ns", step.key()), profile.picoseconds(step) as f64 / 1e3)
        };
        Ok(Step::ALL.iter().fold(Report::new(), add))
    }
}
