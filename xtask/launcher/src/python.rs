//! A Python environment of the workspace's own.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};

use crate::{command, run, target_dir, workspace_root};

const CHECK_VERSION: &str = "import sys; sys.exit(sys.version_info < (3, 11))";

/// The virtual environment in `target/python`, with the tools and libraries of `requirements.txt`.
#[derive(Debug)]
pub struct Python {
    folder: PathBuf,
}

impl Python {
    /// The interpreter that `PYTHON` names, or else `python3`, if it is recent enough.
    pub fn find() -> Result<Command> {
        let program = env::var_os("PYTHON").unwrap_or_else(|| "python3".into());
        let check = command(&program).args(["-c", CHECK_VERSION]).status();
        let found = check.is_ok_and(|status| status.success()).then(|| command(program));
        found.context("Python 3.11 or later is not installed as python3, or named by PYTHON")
    }

    /// Makes the environment, unless it is up to date.
    pub fn set_up() -> Result<Self> {
        let python = Self { folder: target_dir().join("python") };
        let requirements = Self::package().join("requirements.txt");
        let installed = python.folder.join("requirements.txt");
        if fs::read(&installed).ok() != Some(fs::read(&requirements)?) {
            run(Self::find()?.args(["-m", "venv", "--clear"]).arg(&python.folder))?;
            run(python.module("pip").args(["install", "--quiet", "-r"]).arg(&requirements))?;
            fs::copy(requirements, installed)?;
        }
        Ok(python)
    }

    /// Builds the wheel with the Cargo `profile` dev or release, and installs it in place of any other.
    pub fn install_lzkit(&self, profile: &str) -> Result<()> {
        let wheels = self.folder.join("wheels");
        if wheels.exists() {
            fs::remove_dir_all(&wheels)?;
        }
        let mut build = self.module("maturin");
        build.args(["build", "--locked", "--profile", profile, "--out"]).arg(&wheels);
        run(build.arg(format!("--features=reuse-{profile}-build")))?;
        let wheel = fs::read_dir(&wheels)?.next().context("maturin wrote no wheel")??.path();
        let install = ["install", "--quiet", "--force-reinstall", "--no-deps", "--no-index"];
        run(self.module("pip").args(install).arg(wheel))
    }

    /// The environment's interpreter.
    pub fn interpreter(&self) -> PathBuf {
        self.folder.join(if cfg!(windows) { "Scripts" } else { "bin" }).join("python")
    }

    /// The folder of the Python package.
    pub fn package() -> PathBuf {
        workspace_root().join("crates/python")
    }

    /// Runs a module, in the package's folder.
    pub(crate) fn module(&self, name: &str) -> Command {
        let mut python = command(self.interpreter());
        python.args(["-m", name]).current_dir(Self::package());
        python
    }
}
