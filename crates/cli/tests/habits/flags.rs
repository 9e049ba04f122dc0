//! Budgets, reports, profiles and refusals.

use serde_json::Value;

use crate::folder::{Folder, LZK, Run, piped};
use crate::text;

fn report(folder: &Folder, line: &str) -> Value {
    folder.lzk(&format!("{line} --report r.json")).succeeds();
    serde_json::from_slice(&folder.read("r.json")).unwrap()
}

/// `text` as Notepad and PowerShell save it.
fn saved_on_windows(text: &[u8]) -> [Vec<u8>; 2] {
    let text = format!("\u{feff}{}", str::from_utf8(text).unwrap().replace('\n', "\r\n"));
    [text.encode_utf16().flat_map(u16::to_le_bytes).collect(), text.into_bytes()]
}

#[test]
fn budgets_are_taken_as_people_type_them() {
    let folder = Folder::with("f", &text(20_000));
    for (flag, spellings) in [
        ("--min-decode-speed", ["4GB/s", "4 gb/s"]),
        ("--max-decode-time", ["0.5s", "500ms"]),
        ("--max-size", ["10M", "10MiB"]),
    ] {
        let [first, second] = spellings.map(|budget| {
            let mut command = folder.command(LZK, "-c f");
            Run::of(command.args([flag, budget])).succeeds()
        });
        assert_eq!(first, second);
    }
    folder.lzk("--max-decode-time 20 f").fails("ns, us, ms, s");
    folder.lzk("--min-decode-speed 4 f").fails("MB/s, GB/s");
}

#[test]
fn the_report_and_the_listing_show_that_a_budget_holds() {
    let folder = Folder::with("f", &text(20_000));
    let sized = report(&folder, "-f --max-size 9000 f");
    assert_eq!(sized["input_bytes"], 20_000);
    assert_eq!(sized["output_bytes"], folder.read("f.lzk").len());
    assert!(folder.read("f.lzk").len() <= 9000);

    let timed = report(&folder, "-f --max-decode-time 4us f");
    let nanoseconds = timed["predicted_decode_ns"].as_u64().unwrap();
    assert!((1..=4000).contains(&nanoseconds));
    let shown = lzkit_cli::units::format_duration(std::time::Duration::from_nanos(nanoseconds));
    assert!(String::from_utf8(folder.lzk("-l f.lzk").succeeds()).unwrap().contains(&shown));
    assert!(folder.lzk("-vf --max-decode-time 4us f").stderr().contains(&shown));

    let both = report(&folder, "-c f f");
    assert_eq!((&both["input_bytes"], &both["files"][1]["input"]), (&40_000.into(), &"f".into()));
}

#[test]
fn a_time_budget_without_a_profile_names_its_machine_once() {
    let (folder, built_in) = (Folder::with("f", &text(2000)), lzkit::Profile::default());
    folder.write("p", built_in.to_string().as_bytes());
    for budget in ["--max-decode-time 1s", "--min-decode-speed 1GB/s"] {
        let notice = folder.lzk(&format!("-c {budget} f f")).stderr();
        assert_eq!(notice.lines().count(), 1, "{notice}");
        assert!(notice.contains(built_in.machine().unwrap()) && notice.contains("lzkit calibrate"));
        for silencer in ["--profile p", "-q"] {
            assert_eq!(folder.lzk(&format!("-c {budget} {silencer} f")).stderr(), "");
        }
    }
    assert_eq!(folder.lzk("-c --max-size 1M f").stderr(), "");
}

#[test]
fn a_slower_disk_gets_a_smaller_archive() {
    let input = text(20_000);
    for flags in ["", "--long", "--format lz4"] {
        let [slow, fast] = ["10MB/s", "50GB/s"]
            .map(|speed| piped(&format!("--read-speed {speed} {flags}"), &input).succeeds());
        assert!(slow.len() < fast.len(), "{flags}");
        piped("-d", &slow).prints(&input);
    }
}

#[test]
fn a_report_replaces_only_a_report() {
    let folder = Folder::with("notes", b"precious");
    folder.lzk("--report notes -o out").fails("already exists");
    folder.lzk("--report -").fails("standard output");
    assert_eq!(folder.read("notes"), b"precious");
}

#[test]
fn an_impossible_budget_names_the_best_and_writes_nothing() {
    let folder = Folder::with("f", &text(20_000));
    for budget in ["--max-size 10", "--max-decode-time 1ns", "--min-decode-speed 9000GB/s"] {
        for format in ["lzk", "lz4", "zstd"] {
            folder.lzk(&format!("{budget} --format {format} --report r f")).fails("attainable");
            let run = piped(&format!("{budget} --format {format}"), &folder.read("f"));
            assert!(run.output.stdout.is_empty());
            run.fails("attainable");
        }
    }
    assert_eq!(folder.names(), ["f"]);
}

#[test]
fn bad_options_are_refused_with_the_reason_and_ignored_by_decoding() {
    let folder = Folder::with("a", &piped("", b"content").succeeds());
    for (flags, reason) in [
        ("-9 --level 0.5", "cannot be combined"),
        ("--max-size 1M --max-decode-time 1s", "cannot be combined"),
        ("-3 --read-speed 1GB/s", "cannot be combined"),
        ("-3 --max-chain 8", "cannot be combined"),
        ("--max-chain 8 --long", "lengthen chains"),
        ("--max-chain 8 --format lz4", "needs the lzk format"),
        ("--long --format lz4", "64 KiB"),
        ("--max-chain 8 --format zstd", "needs the lzk format"),
        ("--long --format zstd", "its window"),
        ("--seekable --format zstd", "needs the lzk format"),
        ("--filter x86 --format zstd", "a filter needs the lzk format"),
        ("--format-version 1 --format zstd", "does not read zstd"),
        ("--long --level 1", "presets only"),
        ("--level 1.5", "from 0 to 1"),
        ("--level NaN", "from 0 to 1"),
        ("-B 0", "from 64 to 268435456"),
        ("-B 257M", "from 64 to 268435456"),
        ("-B 5M --format lz4", "to 4194304"),
        ("-B 2G --max-chain 8", "to 1073741824"),
        ("-M 1K", "memory"),
        ("--profile missing", "cannot use the profile missing"),
        ("--profile a", "cannot use the profile a"),
    ] {
        folder.lzk(&format!("{flags} a")).fails(reason);
        folder.lzk(&format!("{flags} -dc a")).prints(b"content");
    }
    folder.lzk("-19 a").fails("no preset 19");
    assert_eq!(folder.names(), ["a"]);
}

#[test]
#[cfg(unix)]
fn solvers_in_memory_refuse_a_huge_input_at_once() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("f")).unwrap().set_len((1 << 32) + 1).unwrap();
    for command in [
        "lz77",
        "batlz --max-chain 8 --parser greedier",
        "bicriteria --encoder gamma --time-model log --level 0.5",
        "partition --cost h0 --epsilon 0.5",
        "partition --coder huffman",
        "boost",
        "pages",
        "measures",
        "repair",
        "batlz --mean-chain 2",
        "batlz --max-chain 4,8",
        "bicriteria --encoder gamma --time-model log --level 0.2,1",
        "entropy --order 1",
    ] {
        folder.lzkit(&format!("{command} f")).fails("limit");
    }
}

#[test]
fn the_memory_cap_lowers_the_block_size() {
    let capped = report(&Folder::with("f", b"content"), "-M 64M f");
    assert!(capped["files"][0]["block_size"].as_u64().unwrap() < 16 << 20);
}

#[test]
fn a_profile_saved_on_windows_gives_the_same_archive() {
    let slow = lzkit::Profile::from_fn(|step| 3 * lzkit::Profile::default().picoseconds(step));
    let folder = Folder::with("f", &text(20_000));
    folder.write("p", slow.to_string().as_bytes());
    let expected = folder.lzk("-c --level 0.5 --profile p f").succeeds();
    assert_ne!(expected, folder.lzk("-c --level 0.5 f").succeeds());
    for saved in saved_on_windows(&folder.read("p")) {
        folder.write("p", &saved);
        folder.lzk("-c --level 0.5 --profile p f").prints(&expected);
    }
}

#[test]
fn a_phrase_list_saved_on_windows_gives_the_same_text() {
    for saved in saved_on_windows(b"source\tlength\tbyte\n-\t0\t97\n0\t3\t98\n") {
        Folder::with("list", &saved).lzkit("expand list -o -").prints(b"aaaab");
    }
}

#[test]
fn manuals_and_completions_come_from_the_arguments() {
    let folder = Folder::new();
    for document in ["man", "bash", "zsh", "fish", "elvish", "powershell"] {
        let plain = |bytes| String::from_utf8(bytes).unwrap().replace("\\-", "-");
        let lzk = plain(folder.lzk(&format!("--generate {document}")).succeeds());
        assert!(lzk.contains("min-decode-speed") && lzk.contains("best"), "{document}");
        let lzkit = plain(folder.lzkit(&format!("generate {document}")).succeeds());
        assert!(lzkit.contains("expand") && lzkit.contains("json"), "{document}");
    }
}

#[test]
fn the_listing_shows_the_version_and_the_filters() {
    let ramp = (0..30_000u32).flat_map(|step| (step * step / 7).to_le_bytes());
    let folder = Folder::with("f", &Vec::from_iter(ramp));
    for (flags, shown) in [
        ("-9", ["2", "transpose:4"]),
        ("-9 --filter delta:8", ["2", "delta:8"]),
        ("-9 --format-version 1", ["1", "-"]),
    ] {
        folder.lzk(&format!("-f {flags} f")).succeeds();
        folder.lzk("-dc f.lzk").prints(&folder.read("f"));
        let listing = String::from_utf8(folder.lzk("-l f.lzk").succeeds()).unwrap();
        let cells = Vec::from_iter(listing.lines().nth(1).unwrap().split_whitespace());
        assert!(cells.windows(2).any(|pair| pair == shown), "{listing}");
    }
    folder.lzk("-c --filter delta f").fails("from 1 to 255");
    folder.lzk("-c --filter x86 --format-version 1 f").fails("version 2");
}
