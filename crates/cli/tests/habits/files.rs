//! Names, existing outputs, `--rm` and metadata.

use std::fs;

use crate::folder::{Folder, LZK, Run, piped};
use crate::{KINDS, archive_name, text};

#[test]
fn an_existing_output_needs_force_and_survives_a_failure() {
    for kind in KINDS {
        let (folder, name) = (Folder::with("f", &text(3000)), archive_name("f", kind));
        folder.write(&name, b"older");
        folder.lzk(&format!("{kind} f")).fails("already exists");
        folder.lzk(&format!("-f --max-size 1 f -o {name}")).fails("smallest attainable");
        assert_eq!(folder.read(&name), b"older");

        folder.lzk(&format!("{kind} -f f")).prints(b"");
        folder.write("f", b"newer");
        folder.lzk(&format!("-d {name}")).fails("already exists");
        let archive = folder.read(&name);
        folder.write("cut", &archive[..archive.len() - 1]);
        folder.lzk("-df cut -o f").fails("truncated");
        assert_eq!(folder.read("f"), b"newer");
        folder.lzk(&format!("-df {name}")).prints(b"");
        assert_eq!(folder.read("f"), text(3000));
        assert_eq!(folder.names(), ["cut", "f", &name]);
    }
}

#[test]
#[cfg(unix)]
fn the_input_is_never_the_output() {
    for kind in KINDS {
        let archive = piped(kind, &text(100)).succeeds();
        let folder = Folder::with("f", &archive);
        folder.shell("ln f hard; ln -s f soft").prints(b"");
        for mode in [kind, "-d", "-b 1"] {
            for files in ["f -o f", "f -o hard", "f -o soft", "soft -o f", "-o f <f", "-c f >>f"] {
                folder.shell(&format!("lzk -f {mode} {files}")).fails("also the input");
            }
        }
        for report in ["f", "soft", "./out"] {
            folder.lzk(&format!("-f {kind} f -o out --report {report}")).fails("also an input");
        }
        assert_eq!(folder.read("f"), archive);
    }
}

#[test]
fn the_source_is_removed_only_when_a_new_file_holds_all_of_it() {
    for kind in KINDS {
        let (folder, name) = (Folder::with("f", &text(3000)), archive_name("f", kind));
        folder.lzk(&format!("{kind} --rm -c f")).succeeds();
        folder.lzk("--rm --max-size 1 f").fails("smallest attainable");
        if cfg!(unix) {
            folder.lzk(&format!("{kind} --rm f -o /dev/null")).prints(b"");
        }
        folder.lzk(&format!("{kind} --rm f")).prints(b"");
        assert_eq!(folder.names(), [&*name]);
        for mode in ["-t", "-dc", "-l", "-s 5", "-s 5 -o part"] {
            folder.lzk(&format!("--rm {mode} {name}")).succeeds();
        }
        folder.lzk(&format!("-d --rm {name}")).prints(b"");
        assert_eq!(folder.names(), ["f", "part"]);
        assert_eq!(folder.read("f"), text(3000));
    }
}

#[test]
#[cfg(unix)]
fn mode_and_modification_time_are_copied() {
    use std::os::unix::fs::PermissionsExt;
    use std::time::{Duration, UNIX_EPOCH};

    let modes = [0o600, 0o640, 0o444, 0o755, 0o666, 0o400, 0o660];
    for (kind, mode) in KINDS.into_iter().zip(modes.into_iter().cycle()) {
        let (folder, name) = (Folder::with("f", &text(100)), archive_name("f", kind));
        let file = fs::File::options().write(true).open(folder.path("f")).unwrap();
        file.set_modified(UNIX_EPOCH + Duration::new(1_000_000_000, 123_456_789)).unwrap();
        file.set_permissions(fs::Permissions::from_mode(mode)).unwrap();
        folder.lzk(&format!("{kind} f")).prints(b"");
        folder.lzk(&format!("-d {name} -o back")).prints(b"");
        let [source, archive, back] = ["f", &name, "back"].map(|name| {
            let metadata = fs::metadata(folder.path(name)).unwrap();
            (metadata.permissions().mode(), metadata.modified().unwrap())
        });
        assert_eq!([archive, back], [source; 2]);
    }
}

#[test]
fn any_file_name_works() {
    let mut names: Vec<std::ffi::OsString> = ["two words", "-9", ".hidden"].map(Into::into).into();
    #[cfg(target_os = "linux")]
    names.push(std::os::unix::ffi::OsStringExt::from_vec(b"caf\xe9\n\x1b[2J.".into()));
    for (kind, name) in KINDS.into_iter().flat_map(|kind| names.iter().map(move |it| (kind, it))) {
        let (folder, mut archive) = (Folder::with(name, b"content"), name.clone());
        archive.push(archive_name("", kind));
        Run::of(folder.command(LZK, &format!("{kind} --rm --")).arg(name)).prints(b"");
        let listing = Run::of(folder.command(LZK, "-l --").arg(&archive)).succeeds();
        assert_eq!(listing.iter().filter(|byte| byte.is_ascii_control()).count(), 2);
        Run::of(folder.command(LZK, "-d --").arg(&archive)).prints(b"");
        assert_eq!(folder.read(name), b"content");
    }
}

#[test]
fn a_missing_file_does_not_stop_the_others() {
    for kind in KINDS {
        let folder = Folder::with("a", b"first");
        folder.write("z", b"last");
        fs::create_dir(folder.path("d")).unwrap();
        let messages = folder.lzk(&format!("{kind} a missing d .. z")).fails("cannot open missing");
        assert!(messages.contains("d is a folder"));
        let (first, last) = (archive_name("a", kind), archive_name("z", kind));
        let run = folder.lzk(&format!("-dc {first} missing {last}"));
        assert_eq!(run.output.stdout, b"firstlast");
        run.fails("missing");
    }
}

#[test]
fn an_output_that_cannot_be_named_is_refused() {
    let folder = Folder::with("f", &piped("", b"content").succeeds());
    folder.lzk("-d f").fails("does not end in .lzk");
    folder.lzk("f f -o out").fails("-o names the output of one file");
    assert!(!folder.lzk("f -o missing/out").fails("cannot create missing/out").contains(".tmp"));
    assert_eq!(folder.names(), ["f"]);
}

#[test]
#[cfg(target_os = "linux")]
fn zeros_are_decoded_to_holes() {
    use std::os::unix::fs::MetadataExt;

    // The second copy of the text is what `--long` reads back from the output, past a hole.
    let original = [text(5000), vec![0; 300_000]].concat().repeat(2);
    for kind in KINDS {
        let folder = Folder::with("f", &original);
        folder.lzk(&format!("{kind} -B 64K f -o a")).prints(b"");
        for mode in ["-d", "-b 0"] {
            folder.lzk(&format!("{mode} -f a -o back")).prints(b"");
            assert!(folder.read("back") == original, "{kind}, {mode}");
            let on_disk = fs::metadata(folder.path("back")).unwrap().blocks() * 512;
            assert!(on_disk < 100_000, "{kind}, {mode}: {on_disk}");
        }
    }
}

#[test]
#[cfg(unix)]
fn a_partly_read_standard_input_goes_on_from_there() {
    for kind in KINDS {
        let (first, second) =
            (piped(kind, b"skipped").succeeds(), piped(kind, b"wanted").succeeds());
        let folder = Folder::with("joined", &[&first[..], &second].concat());
        let after_first = |line: &str| {
            let skip = format!("dd bs={} count=1 of=/dev/null 2>/dev/null", first.len());
            folder.shell(&format!("{{ {skip}; lzk {line}; }} <joined"))
        };
        for (mode, expected) in [("-d", "wanted"), ("-b 2", "nted"), ("-s 4", "want")] {
            after_first(mode).prints(expected.as_bytes());
        }
        after_first("-l").prints(&piped("-l", &second).succeeds());
        after_first(&format!("{kind} | lzk -d")).prints(&second);
    }
}
