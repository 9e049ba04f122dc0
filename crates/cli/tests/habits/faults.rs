//! Full disks, signals, closed pipes and terminals, by Linux's means.

use std::fs::{self, File, Metadata};
use std::io::Read;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::thread;
use std::time::Duration;

use crate::folder::{Folder, LZK, Run, piped};
use crate::{KINDS, noise, text};

#[test]
fn a_failed_write_leaves_the_source_and_nothing_else() {
    for kind in KINDS {
        let folder = Folder::with("f", &noise(20_000));
        folder.lzk(&format!("{kind} f -o a")).prints(b"");
        for line in [&format!("{kind} f"), "-d a", "-b 1 a"] {
            folder.shell(&format!("lzk --rm {line} -c >/dev/full")).fails("No space left");
            let limited = format!("trap '' XFSZ; ulimit -f 8; lzk --rm {line} -o out");
            folder.shell(&limited).fails("cannot write out");
        }
        // Here the last write is the only one.
        folder.shell(&format!("lzk {kind} >/dev/full")).fails("No space left");
        assert_eq!(folder.names(), ["a", "f"]);
    }
}

#[test]
fn a_failed_read_leaves_nothing() {
    let folder = Folder::new();
    for mode in KINDS.into_iter().chain(["-d"]) {
        // The first page of a process is never mapped.
        folder.lzk(&format!("{mode} /proc/self/mem -o out")).fails("cannot read");
    }
    assert!(folder.names().is_empty());
}

#[test]
fn a_file_that_misstates_its_length_is_read_whole() {
    let folder = Folder::new();
    for kind in KINDS {
        let archive = folder.lzk(&format!("{kind} -c /proc/version")).succeeds();
        piped("-d", &archive).prints(&fs::read("/proc/version").unwrap());
    }
}

#[test]
fn an_unusable_temporary_folder_is_named() {
    let folder = Folder::with("f", &text(20_000));
    folder.shell("TMPDIR=missing lzk --long -B 4K f; TMPDIR=missing lzk -df f.lzk").prints(b"");
    for line in ["f | lzk --long -B 4K", "f | lzk --max-size 1M", "f.lzk | lzk -d"] {
        folder.shell(&format!("export TMPDIR=missing; cat {line}")).fails("TMPDIR");
    }
}

/// Waits until `child` has a file open in `folder` besides its input, which is called `f`.
pub(crate) fn unfinished_output(child: &mut Child, folder: &Folder) -> Metadata {
    let inside = folder.path("").canonicalize().unwrap();
    while child.try_wait().unwrap().is_none() {
        for link in fs::read_dir(format!("/proc/{}/fd", child.id())).into_iter().flatten().flatten()
        {
            let target = fs::read_link(link.path()).unwrap_or_default();
            if target.starts_with(&inside)
                && !target.ends_with("f")
                && let Ok(metadata) = fs::metadata(link.path())
            {
                return metadata;
            }
        }
        thread::sleep(Duration::from_millis(2));
    }
    panic!("lzk ended before it was interrupted");
}

#[test]
fn an_interrupted_output_was_private_and_vanishes() {
    for (kind, signal) in KINDS.into_iter().zip(["INT", "TERM", "HUP"].into_iter().cycle()) {
        let folder = Folder::with("out", b"older");
        let sparse = File::create(folder.path("f")).unwrap();
        sparse.set_len(1 << 36).unwrap();
        sparse.set_permissions(fs::Permissions::from_mode(0o600)).unwrap();
        // Whoever runs the tests may be ignoring these signals, which children inherit.
        let mut command = folder.command("env", "--default-signal");
        command.arg(LZK).args(kind.split(' ')).args("-f --rm -T1 -B1M f -o out".split(' '));
        let mut child = command.spawn().unwrap();
        let mode = unfinished_output(&mut child, &folder).mode();
        folder.shell(&format!("kill -s {signal} {}", child.id())).prints(b"");
        assert!(!child.wait().unwrap().success());
        assert_eq!(mode & 0o077, 0);
        assert_eq!(folder.names(), ["f", "out"]);
        assert_eq!(folder.read("out"), b"older");
    }
}

#[test]
fn a_closed_pipe_is_a_silent_stop() {
    for kind in KINDS {
        let folder = Folder::with("f", &noise(200_000));
        folder.lzk(&format!("{kind} f -o a")).prints(b"");
        for line in [&format!("{kind} -c f"), "-dc a", "-b 1 a"] {
            let mut child = folder.command(LZK, line).spawn().unwrap();
            child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
            let output = child.wait_with_output().unwrap();
            assert_eq!((output.status.signal(), &*output.stderr), (Some(13), &b""[..]), "{line}");
        }
    }
}

#[test]
fn archives_stay_off_a_terminal_without_force() {
    let terminal = || File::options().read(true).write(true).open("/dev/ptmx").unwrap();
    let folder = Folder::with("f", b"words");
    for kind in KINDS {
        Run::of(folder.command(LZK, kind).stdout(terminal())).fails("terminal");
        Run::of(folder.command(LZK, kind).args(["-c", "f"]).stdout(terminal())).fails("terminal");
        Run::of(folder.command(LZK, kind).args(["-cf", "f"]).stdout(terminal())).prints(b"");
    }
    Run::of(folder.command(LZK, "-d").stdin(terminal())).fails("terminal");
}

#[test]
fn a_limit_on_address_space_is_met_or_named_with_a_cap_that_fits() {
    let folder = Folder::with("f", &text(50_000).repeat(80));
    let limited = |line: &str| folder.shell(&format!("ulimit -v 80000; lzk -f {line} f -o a"));
    let mut refusals = 0;
    for kind in KINDS.into_iter().chain(["-e5"]) {
        let run = limited(kind);
        if !run.output.status.success() {
            let message = run.fails("cannot allocate");
            let follow = |hint: &str| {
                limited(&format!("{kind} {}", hint.split("such as").last().unwrap().trim()))
            };
            // The table of --long alone exceeds half of the limit, and a second hint says what it takes.
            let capped = follow(&message);
            let capped =
                if kind.contains("--long") { follow(&capped.fails("cap")) } else { capped };
            capped.prints(b"");
            refusals += 1;
        }
        folder.shell("ulimit -v 80000; lzk -dc a | cmp - f").prints(b"");
    }
    assert!(refusals > 0, "a suffix tree of 4 MB does not fit");
}
