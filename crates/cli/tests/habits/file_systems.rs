//! File systems that lack a feature, imitated by a seccomp filter that fails its system calls.

use std::fs::{self, File};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::thread;

use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter,
    SeccompRule, TargetArch,
};

use crate::faults::unfinished_output;
use crate::folder::{Folder, LZK};
use crate::text;

#[derive(Clone, Copy, Debug)]
enum Feature {
    AnonymousFiles,
    HardLinks,
    RenameNoReplace,
    Sync,
}

use Feature::{AnonymousFiles, HardLinks, RenameNoReplace, Sync};

/// Runs `test` on a thread of its own, which passes the lack of `features` on to its children.
fn without(features: &[Feature], test: impl FnOnce() + Send) {
    let has_flag = |argument, flag: i32| {
        let (width, flag) = (SeccompCmpArgLen::Dword, flag as u64);
        let is_set = SeccompCondition::new(argument, width, SeccompCmpOp::MaskedEq(flag), flag);
        vec![SeccompRule::new(vec![is_set.unwrap()]).unwrap()]
    };
    let remove = |feature: &Feature| {
        let (calls, errno) = match feature {
            AnonymousFiles => {
                let open = (libc::SYS_open, has_flag(1, libc::O_TMPFILE));
                (vec![open, (libc::SYS_openat, has_flag(2, libc::O_TMPFILE))], libc::EOPNOTSUPP)
            }
            HardLinks => (vec![(libc::SYS_link, vec![]), (libc::SYS_linkat, vec![])], libc::EPERM),
            RenameNoReplace => (vec![(libc::SYS_renameat2, has_flag(4, 1))], libc::EINVAL),
            Sync => (vec![(libc::SYS_fsync, vec![])], libc::EINVAL),
        };
        let (calls, fail) = (calls.into_iter().collect(), SeccompAction::Errno(errno as u32));
        let filter = SeccompFilter::new(calls, SeccompAction::Allow, fail, TargetArch::x86_64);
        seccompiler::apply_filter(&BpfProgram::try_from(filter.unwrap()).unwrap()).unwrap();
    };
    thread::scope(|scope| {
        scope.spawn(|| {
            features.iter().for_each(remove);
            test();
        });
    });
}

#[test]
fn outputs_appear_without_hard_links_or_an_exclusive_rename() {
    for features in [
        &[HardLinks][..],
        &[HardLinks, RenameNoReplace],
        &[AnonymousFiles, RenameNoReplace],
        &[AnonymousFiles, HardLinks, RenameNoReplace],
    ] {
        without(features, || {
            let folder = Folder::with("f", &text(3000));
            fs::set_permissions(folder.path("f"), fs::Permissions::from_mode(0o640)).unwrap();
            let state = || fs::metadata(folder.path("f")).map(|it| (it.mode(), it.mtime_nsec()));
            let before = state().unwrap();
            folder.lzk("f").prints(b"");
            folder.lzk("f").fails("already exists");
            folder.lzk("-f --rm f").prints(b"");
            folder.lzk("-d --rm f.lzk").prints(b"");
            assert_eq!(folder.names(), ["f"], "{features:?}");
            assert_eq!((folder.read("f"), state().unwrap()), (text(3000), before), "{features:?}");
        });
    }
}

#[test]
fn a_file_that_appears_during_the_work_is_not_replaced() {
    for features in [&[][..], &[HardLinks], &[AnonymousFiles, HardLinks, RenameNoReplace]] {
        without(features, || {
            let folder = Folder::new();
            let mut child = wait_for_input(&folder, "");
            folder.write("out", b"newer");
            drop(child.stdin.take());
            assert_eq!(child.wait().unwrap().code(), Some(1), "{features:?}");
            assert_eq!((folder.names(), folder.read("out")), (vec!["out".into()], b"newer".into()));
        });
    }
}

#[test]
fn with_no_way_to_sync_outputs_appear_and_sources_stay() {
    without(&[AnonymousFiles, Sync], || {
        let folder = Folder::with("f", b"content");
        assert!(File::open(folder.path("f")).unwrap().sync_all().is_err());
        folder.shell("lzk f; lzk -f f; lzk -dc f.lzk").prints(b"content");
        folder.lzk("-f --rm f").fails("cannot write f.lzk");
        assert_eq!(folder.names(), ["f", "f.lzk"]);
    });
}

#[test]
fn a_signal_that_is_not_ignored_cleans_up_and_is_raised_again() {
    use libc::{SIGALRM, SIGHUP, SIGINT, SIGTERM, SIGUSR1};

    without(&[AnonymousFiles], || {
        for (ignored, fatal) in
            [(SIGHUP, SIGTERM), (SIGHUP, SIGINT), (SIGINT, SIGHUP), (SIGUSR1, SIGALRM)]
        {
            let folder = Folder::new();
            let mut child = wait_for_input(&folder, &format!("--ignore-signal={ignored}"));
            assert_eq!(folder.names().len(), 1, "the temporary file has a name");
            let _keep_open = child.stdin.take();
            folder
                .shell(&format!("kill -{ignored} {0}; kill -{fatal} {0}", child.id()))
                .prints(b"");
            assert_eq!(child.wait().unwrap().signal(), Some(fatal));
            assert!(folder.names().is_empty());
        }
    });
}

/// Starts `lzk -o out` on a pipe that stays open, and waits until it has begun its output.
fn wait_for_input(folder: &Folder, env_flags: &str) -> Child {
    let mut command = folder.command("env", &format!("--default-signal {env_flags}"));
    command.args([LZK, "-o", "out"]).stdin(std::process::Stdio::piped());
    let mut child = command.spawn().unwrap();
    unfinished_output(&mut child, folder);
    child
}
