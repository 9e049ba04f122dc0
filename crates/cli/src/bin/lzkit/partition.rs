//! `lzkit partition`, `entropy`, `boost` and `pages`.

use anyhow::Result;
use clap::Subcommand;

use crate::files::Files;
use crate::report::Report;

#[derive(Subcommand)]
pub(crate) enum Command {}

impl Command {
    pub(crate) fn run(self, _files: &Files) -> Result<Report> {
        match self {}
    }
}
