//! Files that earlier releases wrote, which every later one must read. Never change them:
//! `cargo xtask freeze-fixtures` adds a folder for a new release.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::folder::Folder;

#[test]
fn the_files_of_every_release_still_open() {
    let mut kinds = BTreeSet::new();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let entries = fs::read_dir(root).unwrap().map(|entry| entry.unwrap().path());
    for release in entries.filter(|path| path.is_dir()) {
        let original = fs::read(release.join("original")).unwrap();
        for path in fs::read_dir(&release).unwrap().map(|entry| entry.unwrap().path()) {
            let Some(extension) = path.extension().and_then(|it| it.to_str()) else { continue };
            let bytes = fs::read(&path).unwrap();
            let folder = Folder::with("f", &bytes);
            match extension {
                "lzk" | "lz4" | "zst" => {
                    folder.lzk("-dc f").prints(&original);
                    folder.lzk("-b 100 f").prints(&original[100..]);
                    kinds.extend(&lzkit::Archive::from_bytes(&bytes).unwrap().contents().kinds);
                }
                "profile" => drop(folder.lzk("--profile f --level 0.5 -c f").succeeds()),
                _ => folder.lzkit("expand f -o -").prints(&original),
            }
            kinds.extend(["profile", "msgpack", "tsv"].into_iter().find(|&it| it == extension));
        }
    }
    let all = ["chain", "fast", "long", "lz4", "msgpack", "profile", "stored", "tsv", "zstd"];
    assert_eq!(kinds, all.into());
}
