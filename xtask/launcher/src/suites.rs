//! `cargo xtask test`. The suites of Python and JavaScript also lint and type-check.

use anyhow::{Context, Result, ensure};

use crate::{Python, cargo, command, run, target_dir, workspace_root};

type Suite = (&'static str, fn() -> Result<()>);

const SUITES: [Suite; 4] = [("rust", rust), ("c", c), ("python", python), ("wasm", wasm)];

/// Runs the named suites, or all. One that fails does not stop the others.
pub fn test(names: &[String]) -> Result<()> {
    let known = SUITES.map(|suite| suite.0);
    ensure!(
        names.iter().all(|name| known.contains(&name.as_str())),
        "usage: cargo xtask test [SUITE...], where a suite is one of {}",
        known.join(", ")
    );
    // The bindings' tests compare with lzk and lzkit, which this builds.
    run(cargo_test().arg("--no-run").arg("--quiet"))?;
    let mut failures = Vec::new();
    for (name, suite) in SUITES {
        if names.is_empty() || names.iter().any(|chosen| chosen == name) {
            failures.extend(suite().err().map(|error| format!("{name}: {error:#}")));
        }
    }
    ensure!(failures.is_empty(), "some suites failed\n{}", failures.join("\n"));
    Ok(())
}

fn cargo_test() -> std::process::Command {
    let mut cargo = cargo();
    cargo.args(["test", "--workspace"]).current_dir(workspace_root());
    cargo
}

fn rust() -> Result<()> {
    run(&mut cargo_test())
}

/// The other tests of the C library are among Rust's. This one installs an optimised build.
fn c() -> Result<()> {
    run(cargo_test().args(["--test", "library", "--", "--ignored", "decode_only"]))
}

fn python() -> Result<()> {
    let python = Python::set_up()?;
    for check in [&["check"][..], &["format", "--check"]] {
        run(python.module("ruff").args(check).current_dir(workspace_root()))?;
    }
    run(&mut python.module("mypy"))?;
    python.install_lzkit("dev")?;
    // The types of the native module are written by hand.
    run(python.module("mypy.stubtest").args([
        "--mypy-config-file",
        "pyproject.toml",
        "lzkit._native",
    ]))?;
    run(python.module("pytest").env("LZKIT_PROGRAMS", target_dir().join("debug")))
}

fn wasm() -> Result<()> {
    let npm = || command(if cfg!(windows) { "npm.cmd" } else { "npm" });
    npm().arg("--version").output().context("Node.js 20 or later is not installed, with npm")?;
    for step in [&["ci"][..], &["run", "build"], &["run", "lint"], &["test"]] {
        let mut npm = npm();
        npm.args(step).current_dir(workspace_root().join("crates/wasm"));
        run(npm.env("LZK", target_dir().join("debug/lzk")))?;
    }
    Ok(())
}
