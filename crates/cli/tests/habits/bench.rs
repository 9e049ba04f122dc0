//! `--bench`. Its speeds come from a clock, so only their presence is checked.

use crate::folder::{Folder, Run, piped};
use crate::{KINDS, text};

/// The words of each row under the headings.
fn rows(run: Run) -> Vec<Vec<String>> {
    let table = String::from_utf8(run.succeeds()).unwrap();
    assert!(table.starts_with("Goal"), "{table}");
    table.lines().skip(1).map(|line| line.split_whitespace().map(Into::into).collect()).collect()
}

#[test]
fn each_preset_gets_its_real_size_and_prediction_and_no_file_is_written() {
    let folder = Folder::with("f", &text(5000));
    let rows = rows(folder.lzk("--bench -B 4K f"));
    assert_eq!(folder.names(), ["f"]);
    assert_eq!(rows.len(), 9);
    for (preset, row) in (1..).zip(rows) {
        let real = folder.lzk(&format!("-{preset} -B 4K -cv f"));
        assert!(real.stderr().contains(&format!("({} {})", row[6], row[7])), "{row:?}");
        assert_eq!(row[..3], [&format!("-{preset}"), "5000", &real.succeeds().len().to_string()]);
        assert_eq!(row.iter().filter(|word| word.ends_with("B/s")).count(), 3);
    }
}

#[test]
fn a_goal_gets_one_row_a_file_and_a_total() {
    let folder = Folder::with("f", &text(3000));
    folder.write("empty", b"");
    for kind in KINDS {
        let kind =
            if kind.contains(['1', '3', '5', '8', '9']) { kind } else { &format!("{kind} -2") };
        let sizes = rows(folder.lzk(&format!("--bench {kind} f empty")));
        let total = folder.lzk(&format!("{kind} -c f empty")).succeeds().len();
        assert_eq!((sizes.len(), &sizes[2][2]), (3, &total.to_string()), "{kind}");
        assert_eq!(rows(piped(&format!("--bench {kind}"), &text(3000)))[0][1], "3000");
    }
}

#[test]
fn flags_that_write_or_decode_are_refused_and_a_bad_file_stops_no_other() {
    let folder = Folder::with("f", b"content");
    for flag in ["-d", "-t", "-l", "-b 1", "-s 1", "-o out", "--rm", "--report r"] {
        folder.lzk(&format!("--bench {flag} f")).fails("cannot be used with");
    }
    let run = folder.lzk("--bench -1 missing f");
    assert!(run.output.stdout.ends_with(b"  f\n"));
    run.fails("cannot open missing");
    if cfg!(target_os = "linux") {
        std::fs::File::create(folder.path("f")).unwrap().set_len(1 << 42).unwrap();
        folder.lzk("--bench f").fails("limit");
    }
    assert_eq!(folder.names(), ["f"]);
}
