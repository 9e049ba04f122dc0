//! `--train` and `-D`.

use crate::damage::{accepted, flips, truncations};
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
    folder.lzk("--train -r samples missing -o d").fails("cannot open missing");
    folder.lzk("--train -r samples -o d -M 100K").fails("such as -M 83M");
    folder.lzk("--train -r samples -c -M 83M").prints(&folder.read("dictionary"));
    assert_eq!(folder.names(), ["dictionary", "new", "samples"]);
    piped("--train -B 1K -c", &noise(50_000)).fails("share nothing");
    assert!(piped("--train -B 1K -c --maxdict=3K", &text(50_000)).succeeds().len() <= 3 << 10);
}

#[test]
#[cfg(target_os = "linux")]
fn a_dictionary_is_as_private_as_its_samples_and_appears_whole_or_not_at_all() {
    let folder = trained();
    folder.shell("lzk --train -r samples -c >/dev/full").fails("No space left");
    folder.shell("trap '' XFSZ; ulimit -f 1; lzk --train -r samples -o d").fails("cannot write d");
    folder.lzk("--train -r samples /proc/self/mem -o d").fails("cannot read");
    assert_eq!(folder.names(), ["dictionary", "new", "samples"]);
    for (sample, dictionary) in [("644", "644\n"), ("640", "600\n")] {
        let train = "umask 022; lzk --train -fr samples; stat -c %a dictionary";
        let script = format!("chmod 644 samples/*; chmod {sample} samples/7; {train}");
        folder.shell(&script).prints(dictionary.as_bytes());
    }
}

/// The flags that write and read archives with a trained dictionary, and with one of any bytes.
const KINDS: [&str; 2] = ["-D dictionary -9", "-D samples/0 -e1"];

#[test]
fn any_input_round_trips_alone_joined_and_by_range() {
    let folder = trained();
    let inputs =
        [vec![], vec![0], (0..=255).collect(), vec![0; 70_000], noise(200_000), text(40_000)];
    for kind in KINDS {
        let mut joined = piped("", b"").succeeds();
        for input in &inputs {
            folder.write("f", input);
            let archive = folder.lzk(&format!("{kind} -cB 32K -T1 f")).succeeds();
            assert!(archive.len() <= input.len() + input.len() / 1000 + 40, "{kind}");
            folder.lzk(&format!("{kind} -cB 32K -T5 f")).prints(&archive);
            joined.extend(archive);
        }
        folder.write("all", &joined);
        folder.lzk(&format!("{kind} -dc all")).prints(&inputs.concat());
        folder.lzk(&format!("{kind} -b 100 all")).prints(&inputs.concat()[100..]);
        folder.lzk(&format!("{kind} -t -M 20K all")).fails("memory");
        folder.write("all", &[&joined[..], b"\n"].concat());
        folder.lzk(&format!("{kind} -t all")).fails("trailing junk");
    }
}

#[test]
fn every_truncation_and_flipped_bit_is_refused() {
    let folder = trained();
    for kind in KINDS {
        let archive = folder.lzk(&format!("{kind} -c new")).succeeds();
        let refuses =
            |mode, all: &[_]| accepted(&folder, &format!("{kind} {mode}"), all).is_empty();
        for mode in ["-t", "-dc", "-l", "-b 0 -s 1"] {
            assert!(refuses(mode, &truncations(&archive)), "{kind} {mode}");
        }
        assert!(refuses("-t", &flips(&archive)), "{kind}");
    }
}
