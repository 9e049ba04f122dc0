//! Messages that name the real cause, and advice.

use crate::folder::{Folder, piped};
use crate::{noise, text};

#[test]
fn a_mistyped_number_is_named_for_what_it_is() {
    let folder = Folder::with("f", b"content");
    folder.lzk("--level 9 f").fails("use -9");
    folder.lzk("--level 19 f").fails("-1 to -9");
    assert!(!folder.lzk("--level 1.5 f").fails("from 0 to 1").contains("preset"));
    for flag in ["-b", "-cs", "--offset", "-M", "-B", "--max-size", "--min-decode-speed"] {
        for number in ["-10", "-1"] {
            folder.lzk(&format!("{flag} {number} f")).fails("cannot be negative");
        }
    }
    folder.lzk("-T -12 f").fails("--threads");
    folder.lzk("f -o -19").fails("--output");
    assert_eq!(folder.names(), ["f"]);
}

#[test]
fn an_extension_of_another_format_gets_a_warning() {
    let folder = Folder::with("f", b"content");
    for (line, warning) in [
        ("f -o x.zst", "use --format zstd"),
        ("f -o x.lz4", "use --format lz4"),
        ("f --format lz4 -o x.lzk", "use --format lzk"),
        ("f -o x.tar.gz", "gets the lzk format"),
    ] {
        let run = folder.lzk(line);
        assert!(run.stderr().contains(warning), "{line}");
        run.prints(b"");
    }
    for line in ["f -o y.lzk", "f --format lz4 -o y.lz4", "f -o y.bin", "-q f -o z.lz4"] {
        assert_eq!(folder.lzk(line).stderr(), "");
    }
}

/// Six random bits in each byte, as in base64, which only entropy coding shrinks.
fn six_bit_noise() -> Vec<u8> {
    noise(100_000).iter().map(|byte| byte % 64).collect()
}

#[test]
fn stored_data_gets_a_hint_only_if_a_higher_preset_shrinks_it() {
    let folder = Folder::with("f", &six_bit_noise());
    for message in [folder.lzk("-v -1 f").stderr(), piped("-v -1", &folder.read("f")).stderr()] {
        let (_, advice) = message.split_once("would shrink it: ").expect(&message);
        assert!(folder.lzk(&format!("-c {} f", &advice[..2])).succeeds().len() < 90_000);
    }
    assert_eq!(folder.lzk("-f -1 f").stderr(), "");
    for (flags, bytes) in
        [("-1", noise(50_000)), ("-5", text(50_000)), ("--level 0", six_bit_noise())]
    {
        assert!(!piped(&format!("-v {flags}"), &bytes).stderr().contains("shrink"), "{flags}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_hint_reaches_a_terminal_unless_it_is_quiet() {
    let folder = Folder::with("f", &six_bit_noise());
    for (flags, lines) in [("-f", 1), ("-fq", 0)] {
        let screen = folder.shell(&format!("script -qec 'lzk -1 {flags} f' /dev/null")).succeeds();
        assert_eq!(String::from_utf8_lossy(&screen).matches("would shrink").count(), lines);
    }
}
