//! `cargo xtask`. The benchmarks need an optimised build of everything, which takes minutes, and the
//! tests do not. So this small program runs the tests itself, and hands other tasks to `xtask`.

#![forbid(unsafe_code)]

use std::env;
use std::process::ExitCode;

use anyhow::{Context, Result};
use xtask_launcher::{cargo, test};

fn main() -> Result<ExitCode> {
    let args = Vec::from_iter(env::args_os().skip(1));
    if args.first().is_some_and(|task| task == "test") {
        let suites = Vec::from_iter(args[1..].iter().map(|it| it.to_string_lossy().into_owned()));
        return test(&suites).map(|()| ExitCode::SUCCESS);
    }
    let status = cargo().args(["run", "--release", "--package", "xtask", "--"]).args(args).status();
    Ok(status.context("cannot run cargo")?.code().map_or(ExitCode::FAILURE, |it| (it as u8).into()))
}
