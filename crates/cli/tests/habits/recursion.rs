//! `-r`.

use crate::folder::Folder;
use crate::{KINDS, archive_name, text};

/// A tree with files, archives, links and a named pipe, beside files that only its links lead to.
fn tree() -> Folder {
    let folder = Folder::with("outside", &text(100));
    let script = "mkdir -p d/sub d/empty other; cp outside other/x; echo first >d/a; \
                  echo second >d/sub/.b; lzk -c outside >d/nameless; mkfifo d/pipe; \
                  ln -s ../outside d/file-link; ln -s ../other d/folder-link; ln -s .. d/sub/loop";
    folder.shell(script).prints(b"");
    folder
}

fn files(folder: &Folder) -> String {
    String::from_utf8(folder.shell("find . -type f | LC_ALL=C sort | xargs").succeeds()).unwrap()
}

#[test]
fn a_tree_goes_there_and_back_without_its_links_and_archives() {
    for kind in KINDS {
        let folder = tree();
        let (before, [a, b]) = (files(&folder), ["a", ".b"].map(|name| archive_name(name, kind)));
        for _ in 0..2 {
            folder.lzk(&format!("{kind} -r --rm d")).prints(b"");
            let expected = format!("./d/{a} ./d/nameless ./d/sub/{b} ./other/x ./outside\n");
            assert_eq!(files(&folder), expected);
        }
        folder.lzk("-tr d").prints(b"");
        folder.lzk("-dcr d").prints(b"first\nsecond\n");
        assert_eq!(String::from_utf8(folder.lzk("-lr d").succeeds()).unwrap().lines().count(), 3);
        folder.lzk("-dr --rm d").prints(b"");
        assert_eq!(files(&folder), before);
        assert_eq!(folder.read("d/sub/.b"), b"second\n");
    }
}

#[test]
fn what_is_named_beside_a_folder_keeps_its_meaning() {
    let folder = tree();
    let before = files(&folder);
    folder.lzk("-r d/empty").prints(b"");
    assert!(folder.lzk("-r d/folder-link d/file-link").stderr().contains("no symbolic links"));
    folder.lzk("-r d -o out").fails("one file");
    folder.lzk("d").fails("use -r");
    assert_eq!(files(&folder), before);
    folder.lzk("-r missing outside other").fails("cannot open missing");
    folder.lzk("-t outside.lzk other/x.lzk").prints(b"");
}

#[test]
fn a_bench_takes_the_files_that_compressing_would() {
    let table = String::from_utf8(tree().lzk("--bench -5 -r d").succeeds()).unwrap();
    let names = table.lines().filter_map(|line| line.rsplit("  ").next());
    assert_eq!(Vec::from_iter(names), ["Name", "d/a", "d/sub/.b", "(all 2 files)"]);
}
