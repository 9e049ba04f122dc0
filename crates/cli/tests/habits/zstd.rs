//! `--format zstd`, against the stock `zstd` program and `tar --zstd`.

use crate::folder::Folder;
use crate::recipes::{has, has_gnu};
use crate::{noise, text};

fn folder() -> Option<(Folder, Vec<u8>)> {
    let content = [text(200_000), noise(20_000), vec![0; 300_000]].concat();
    has("zstd", "Collet").then(|| (Folder::with("f", &content), content))
}

#[test]
fn the_zstd_program_reads_our_frames_with_no_flag() {
    let Some((folder, content)) = folder() else { return };
    for flags in [
        "-e1 -1",
        "-e3 -9 --no-check",
        "-e5 -9",
        "-B 50K -T2",
        "-e2 -B 256M",
        "-e2 --max-size 150K",
        "-e2 --level 0.5",
        "--read-speed 10GB/s --filter none",
    ] {
        for input in ["lzk -c f", "cat f | lzk"] {
            let script = format!("{input} --format zstd {flags} | zstd -d");
            folder.shell(&script).prints(&content);
        }
    }
    folder.shell(": | lzk --format zstd >empty.zst; zstd -dc empty.zst").prints(b"");
    let listing = folder.shell("lzk --format zstd f; zstd -lv f.zst").succeeds();
    let listing = String::from_utf8(listing).unwrap();
    for expected in ["Frames: 1\n", &format!("({} B)", content.len()), "XXH64"] {
        assert!(listing.contains(expected), "{listing}");
    }
}

#[test]
fn the_zstd_programs_frames_are_read_joined_and_by_range() {
    let Some((folder, content)) = folder() else { return };
    let script = "(zstd -c -1 f; lzk -ce1 f; cat f | zstd -9 --no-check) >all.zst; lzk -t all.zst";
    folder.shell(script).succeeds();
    let all = content.repeat(3);
    folder.shell("lzk -d all.zst; cat all").prints(&all);
    folder.lzk("-b 500000 -s 600000 all.zst").prints(&all[500_000..1_100_000]);
    let listing = String::from_utf8(folder.lzk("-l all.zst").succeeds()).unwrap();
    assert!(listing.contains("zstd") && listing.contains(&all.len().to_string()), "{listing}");
}

#[test]
fn tar_takes_either_program_for_the_other() {
    let Some((folder, content)) = folder().filter(|_| has_gnu("tar")) else { return };
    let ours = "-I 'lzk --format zstd'";
    for (writer, reader) in [(ours, "--zstd"), (ours, ""), ("--zstd", ours)] {
        let script = format!("tar {writer} -cf t f; rm f; tar {reader} -xf t; cat f");
        folder.shell(&script).prints(&content);
    }
}
