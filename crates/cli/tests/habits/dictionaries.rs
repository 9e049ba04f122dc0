//! `--train` and `-D`.

use crate::folder::{Folder, piped};
use crate::{noise, text};

/// A folder with `samples/0` to `samples/19`, a file `new` like them, and their `dictionary`.
fn trained() -> Folder {
    let common = noise(1000);
    let sample = |len| [&common[..500], &text(len), &common[500..]].concat();
    let folder = Folder::with("new", &sample(99));
    std::fs::create_dir(folder.path("samples")).unwrap();
    (0..20).for_each(|number| folder.write(format!("samples/{number}"), &sample(100 + number)));
    folder.lzk("--train -r samples").prints(b"");
    folder
}

#[test]
fn an_archive_names_its_dictionary_and_decodes_with_no_other() {
    let folder = trained();
    let (new, bytes) = (folder.read("new"), folder.read("dictionary"));
    let id = lzkit::Dictionary::new(&bytes).unwrap().id().to_string();
    folder.lzk("-D dictionary --rm new").prints(b"");
    assert!(folder.read("new.lzk").len() < 150);
    assert!(String::from_utf8(folder.lzk("-l new.lzk").succeeds()).unwrap().contains(&id));
    for mode in ["-d", "-t", "-b 5"] {
        assert!(folder.lzk(&format!("{mode} new.lzk")).fails(&id).contains("-D"));
        folder.lzk(&format!("{mode} -D samples/0 new.lzk")).fails("wrong dictionary");
    }
    assert_eq!(folder.names(), ["dictionary", "new.lzk", "samples"]);
    folder.lzk("-dc -D dictionary new.lzk").prints(&new);
    folder.lzk("-b 5 -D dictionary new.lzk").prints(&new[5..]);
    folder.lzk("--bench -5 -D dictionary samples/1").succeeds();
    folder.write("cut", &bytes[..bytes.len() - 1]);
    folder.lzk("-t -D cut new.lzk").fails("the dictionary is damaged");
    folder.lzk("-t -D absent new.lzk").fails("cannot use the dictionary absent");
}

#[test]
fn any_file_makes_a_patch_and_is_never_overwritten_or_removed() {
    let old = noise(100_000);
    let folder = Folder::with("old", &old);
    folder.write("new", &[&old[50_000..], b"more", &old[..50_000]].concat());
    for flags in ["-e1", "-9", "--long", "--max-size 200", "--level 0.5"] {
        folder.lzk(&format!("-f -D old new {flags}")).prints(b"");
        assert!(folder.read("new.lzk").len() < 200, "{flags}");
        folder.lzk("-dc -D old new.lzk").prints(&folder.read("new"));
    }
    folder.lzk("-df -D old new.lzk -o old").fails("also the dictionary");
    folder.lzk("--rm -D old old").fails("nothing to decode with");
    assert!(folder.read("old") == old);
}

#[test]
fn training_is_repeatable_and_says_why_it_cannot() {
    let folder = trained();
    folder.lzk("--train -r samples -c").prints(&folder.read("dictionary"));
    folder.lzk("--train -r samples").fails("exists");
    folder.lzk("--train -fr samples -o samples/3").fails("also a sample");
    assert!(folder.lzk("--train new -o d").fails("too few samples").contains("-B"));
    folder.lzk("--train -r samples -o d --maxdict=100").fails("must be from 2048");
    folder.lzk("--train -r samples -o d --seekable").fails("--seekable");
    folder.lzk("--train -r samples -o d --filter x86").fails("--filter");
    assert_eq!(folder.names(), ["dictionary", "new", "samples"]);
    piped("--train -B 1K -c", &noise(50_000)).fails("share nothing");
    assert!(piped("--train -B 1K -c --maxdict=3K", &text(50_000)).succeeds().len() <= 3 << 10);
}
