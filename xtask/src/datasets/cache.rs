//! The folder of fetched files.

use std::env;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};
use tempfile::TempDir;

use super::Dataset;
use crate::{MIB, workspace_root};

/// How a cached file compares with the manifest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Provenance {
    Verified,
    /// The manifest has no checksum for it.
    Unchecked,
    /// Its source gave other bytes here, as another release of a system or another CPU's toolchain
    /// does. It is real data, but no figure stated for the dataset applies to it.
    Variant,
}

pub(super) struct Cache {
    folder: PathBuf,
}

impl Cache {
    pub(super) fn from_environment() -> Self {
        let named = env::var_os("LZKIT_DATASETS").filter(|folder| !folder.is_empty());
        Self {
            folder: named.map_or_else(|| workspace_root().join("datasets/cache"), PathBuf::from),
        }
    }

    /// The dataset's file, if it is here already. A damaged file counts as missing.
    pub(super) fn find(&self, dataset: &Dataset) -> Option<(PathBuf, Provenance)> {
        let path = self.path(dataset, Provenance::Verified);
        match provenance(&path, dataset) {
            Ok(Provenance::Variant) | Err(_) => {
                let variant = self.path(dataset, Provenance::Variant);
                variant.is_file().then_some((variant, Provenance::Variant))
            }
            Ok(provenance) => Some((path, provenance)),
        }
    }

    /// The dataset's file, fetched if need be. A failure leaves no partial file.
    pub(super) fn get(&self, dataset: &Dataset) -> Result<(PathBuf, Provenance)> {
        if let Some(found) = self.find(dataset) {
            return Ok(found);
        }
        eprintln!("Fetching {}", dataset.name);
        let work = fs::create_dir_all(&self.folder)
            .and_then(|()| TempDir::with_prefix_in("fetching-", std::path::absolute(&self.folder)?))
            .with_context(|| format!("cannot write in {}", self.folder.display()))?;
        let fetched = work.path().join("fetched");
        dataset.source.fetch(work.path(), &mut File::create(&fetched)?)?;
        let provenance = provenance(&fetched, dataset)?;
        let path = self.path(dataset, provenance);
        fs::rename(fetched, &path)?;
        Ok((path, provenance))
    }

    fn path(&self, dataset: &Dataset, provenance: Provenance) -> PathBuf {
        let suffix = if provenance == Provenance::Variant { ".variant" } else { "" };
        self.folder.join(format!("{}{suffix}", dataset.name))
    }
}

fn provenance(path: &Path, dataset: &Dataset) -> Result<Provenance> {
    anyhow::ensure!(fs::metadata(path)?.len() > 0, "the source gave no bytes");
    let Some(expected) = &dataset.sha256 else { return Ok(Provenance::Unchecked) };
    Ok(if sha256(path)? == *expected { Provenance::Verified } else { Provenance::Variant })
}

/// A file's SHA-256, in hexadecimal.
pub(crate) fn sha256(path: &Path) -> Result<String> {
    let mut file = BufReader::with_capacity(MIB, File::open(path)?);
    let mut hasher = Sha256::new();
    while let chunk @ [_, ..] = file.fill_buf()? {
        hasher.update(chunk);
        let length = chunk.len();
        file.consume(length);
    }
    Ok(hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect())
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Write;
    use std::process::Command;

    use bzip2::write::BzEncoder;
    use flate2::write::GzEncoder;

    use super::super::Source;
    use super::*;

    /// The SHA-256 of "abc", from FIPS 180.
    const ABC: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

    fn served_at(path: &Path, name: &str, sha256: Option<&str>) -> Dataset {
        Dataset {
            name: name.into(),
            set: String::new(),
            licence: String::new(),
            sha256: sha256.map(Into::into),
            source: Source::Url { url: format!("file://{}", path.display()) },
        }
    }

    #[test]
    fn a_url_is_fetched_unpacked_and_checked() {
        let folder = tempfile::tempdir().unwrap();
        let served = folder.path().join("served.gz");
        let mut encoder = GzEncoder::new(Vec::new(), Default::default());
        encoder.write_all(b"abc").unwrap();
        let packed = encoder.finish().unwrap();
        let cache = Cache { folder: folder.path().join("cache") };
        let get = |name: &str, sha256: Option<&str>| cache.get(&served_at(&served, name, sha256));

        assert!(format!("{:#}", get("missing", None).unwrap_err()).contains("curl"));
        if Command::new("curl").arg("--version").output().is_err() {
            return;
        }
        fs::write(&served, &packed[..packed.len() - 4]).unwrap();
        assert!(get("cut", None).is_err());
        assert_eq!(fs::read_dir(&cache.folder).unwrap().count(), 0);

        fs::write(&served, &packed).unwrap();
        assert_eq!(get("unchecked", None).unwrap().1, Provenance::Unchecked);
        assert_eq!(get("other", Some("00")).unwrap().1, Provenance::Variant);
        let (path, provenance) = get("pinned", Some(ABC)).unwrap();
        assert_eq!(provenance, Provenance::Verified);

        let bzip2 = served.with_extension("bz2");
        let mut encoder = BzEncoder::new(File::create(&bzip2).unwrap(), Default::default());
        encoder.write_all(b"abc").and_then(|()| encoder.finish()).unwrap();
        let fetched = cache.get(&served_at(&bzip2, "bzip2", Some(ABC)));
        assert_eq!(fetched.unwrap().1, Provenance::Verified);

        fs::write(&path, "damaged").unwrap();
        assert_eq!(fs::read(get("pinned", Some(ABC)).unwrap().0).unwrap(), b"abc");
        fs::remove_file(&served).unwrap();
        assert_eq!(get("pinned", Some(ABC)).unwrap().1, Provenance::Verified);
    }
}
