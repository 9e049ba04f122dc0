//! What `docs/usage.md` promises: the flags that combine, and its recipes with other programs.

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
fn flags_combine_as_the_manual_says() {
    let page = include_str!("../../../../docs/usage.md");
    let section = page.split("## ").find(|it| it.starts_with("Which flags combine")).unwrap();
    let mut rows =
        section.lines().filter(|line| line.starts_with("| ")).map(|line| line.split('|'));
    let flags = |cell: &'static str| cell.split('`').skip(1).step_by(2);
    let (columns, folder, mut pairs) = (rows.next().unwrap(), Folder::with("f", &text(900)), 0);
    folder.write("DICT", &text(500));
    for row in rows {
        let firsts = flags(row.clone().nth(1).unwrap());
        for (verdict, column) in row.zip(columns.clone()).filter(|it| !it.0.trim().is_empty()) {
            for (first, second) in firsts.clone().zip(flags(column).cycle()) {
                let run = folder.lzk(&format!("{first} {second} -e2 -B 512 -fo out f"));
                if verdict.trim() == "yes" {
                    run.succeeds();
                    folder.lzk("-D DICT -dc out").prints(&text(900));
                } else {
                    let message = run.fails("lzk: ");
                    assert!(!message.contains("unexpected argument"), "{message}");
                }
                pairs += 1;
            }
        }
    }
    assert!(pairs > 70, "{pairs}");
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
