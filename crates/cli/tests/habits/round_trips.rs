//! Whole files, joined archives and ranges.

use crate::folder::{Folder, piped};
use crate::{KINDS, archive_name, noise, text};

#[test]
fn edge_inputs_round_trip_as_files_pipes_and_ranges() {
    let inputs = [vec![], vec![b'x'], (0..=255).collect(), b"\0middle\0".to_vec(), vec![0; 70_000]];
    for kind in KINDS.into_iter().chain(["", "--no-check", "--max-size 1M", "--max-decode-time 1s"])
    {
        for input in &inputs {
            let (folder, name) = (Folder::with("f", input), archive_name("f", kind));
            folder.lzk(&format!("{kind} f")).prints(b"");
            folder.lzk(&format!("-t {name}")).prints(b"");
            folder.lzk(&format!("-d {name} -o back")).prints(b"");
            assert!(folder.read("f") == *input && folder.read("back") == *input);
            let half = input.len() / 2;
            folder.lzk(&format!("-b {half} {name}")).prints(&input[half..]);
            piped("-d -", &piped(kind, input).succeeds()).prints(input);
        }
    }
}

#[test]
fn random_input_grows_by_a_thousandth_and_a_header_at_most() {
    let folder = Folder::with("f", &noise(200_000));
    for kind in KINDS {
        let archive = folder.lzk(&format!("{kind} -c f")).succeeds();
        assert!(archive.len() <= 200_200 + 32, "{kind}: {}", archive.len());
        piped("-b 32000 -s 40000", &archive).prints(&folder.read("f")[32_000..72_000]);
    }
}

#[test]
fn threads_do_not_change_the_archive() {
    let folder = Folder::with("f", &text(60_000));
    for kind in KINDS.into_iter().chain(["--max-size 30K", "--min-decode-speed 2GB/s"]) {
        let expected = folder.lzk(&format!("{kind} -cB 8K -T1 f")).succeeds();
        folder.lzk(&format!("{kind} -cB 8K -T5 f")).prints(&expected);
    }
}

#[test]
fn joined_archives_are_one_stream() {
    let (mut joined, mut original) = (Vec::new(), Vec::new());
    for (number, kind) in KINDS.into_iter().enumerate() {
        for part in [text(9000 + number), Vec::new()] {
            joined.extend(piped(&format!("{kind} -B 4K"), &part).succeeds());
            original.extend(part);
        }
    }
    let folder = Folder::with("all.lzk", &joined);
    folder.lzk("-d all.lzk").prints(b"");
    assert!(folder.read("all") == original);
    piped("-d", &joined).prints(&original);
    folder.lzk("-t all.lzk").prints(b"");
    folder.lzk("-b 8000 -s 45000 all.lzk").prints(&original[8000..53_000]);
    for listing in [folder.lzk("-l all.lzk"), piped("-l", &joined)] {
        let listing = String::from_utf8(listing.succeeds()).unwrap();
        let row: Vec<&str> = listing.lines().nth(1).unwrap().split_whitespace().collect();
        let expected =
            [2 * KINDS.len(), joined.len(), original.len()].map(|number| number.to_string());
        assert_eq!([row[0], row[2], row[3]], expected);
    }
}

#[test]
fn a_range_gives_the_bytes_that_exist() {
    let original = text(10_000);
    for kind in KINDS {
        let folder = Folder::with("a", &piped(&format!("{kind} -B 4K"), &original).succeeds());
        folder.lzk("-b 4000 -s 200 a").prints(&original[4000..4200]);
        folder.lzk("-s 1K a").prints(&original[..1024]);
        folder.lzk("--offset 9990 --size 100 a").prints(&original[9990..]);
        folder.lzk("-b 9990 -s 18446744073709551615 a").prints(&original[9990..]);
        folder.lzk("-b 10000 -s 5 a").prints(b"");
        folder.lzk("-b 5 -s 0 a").prints(b"");
        for range in ["-b 10001", "-b 10001 -s 0", "-b 18446744073709551615 -s 2"] {
            folder.lzk(&format!("{range} a")).fails("10000 bytes");
        }
        assert_eq!(folder.names(), ["a"]);
    }
}
