//! The recipes of `docs/usage.md` that join `lzk` to other programs.

use std::env;
use std::io::{self, Write};

use crate::folder::Folder;
use crate::{KINDS, text};

pub(crate) fn has_gnu(program: &str) -> bool {
    has(program, "GNU")
}

/// Whether `program` is installed, with `name` in its version. In CI it must be.
pub(crate) fn has(program: &str, name: &str) -> bool {
    let probe = format!("PARALLEL_HOME=. {program} --version | grep -qi {name}");
    let found = Folder::new().shell(&probe).output.status.success();
    if !found {
        assert!(env::var_os("CI").is_none(), "CI needs {program} ({name})");
        // Not `eprintln!`, which the test runner would hide.
        let _ = writeln!(io::stderr(), "{program} ({name}) is not installed, so it is not tested");
    }
    found
}

#[test]
fn tar_passes_the_same_flags_both_ways() {
    for kind in KINDS.into_iter().filter(|_| has_gnu("tar")) {
        let folder = Folder::with("f", &text(5000));
        let script = format!("tar -I 'lzk {kind}' -cf t f; rm f; tar -I 'lzk {kind}' -xf t; cat f");
        folder.shell(&script).prints(&text(5000));
    }
}

#[test]
fn parallel_spreads_a_file_over_jobs() {
    if !has_gnu("parallel") {
        return;
    }
    let folder = Folder::with("f", &text(50_000));
    for kind in ["-9", "--max-chain 3"] {
        // The login `:` is this machine, with no ssh.
        let spread = "parallel --pipepart -a f --block 16K --recend '' -k --sshlogin 2/:";
        let script = format!("PARALLEL_HOME=. {spread} lzk {kind} >f.lzk; lzk -dc f.lzk");
        folder.shell(&script).prints(&text(50_000));
        let listing = String::from_utf8(folder.lzk("-l f.lzk").succeeds()).unwrap();
        assert!(listing.lines().nth(1).unwrap().trim_start().starts_with("4 "), "{listing}");
    }
}
