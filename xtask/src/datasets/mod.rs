//! The files that benchmarks run on. `datasets/manifest.toml` says where each comes from.

mod cache;
mod corpus;
mod source;

use std::fs;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::workspace_root;
pub(crate) use cache::sha256;
use cache::{Cache, Provenance};
pub(crate) use corpus::{Corpus, CorpusFile, display_name};
use source::Source;

/// The set of whole, ordinary files, which gives the headline figures.
pub const EVERYDAY: &str = "everyday";
/// The set of large files, some of them highly repetitive.
pub const REFERENCE: &str = "reference";

/// An entry of the manifest. Its other fields are for people.
#[derive(Debug, Deserialize)]
struct Dataset {
    name: String,
    set: String,
    licence: String,
    sha256: Option<String>,
    source: Source,
}

fn manifest() -> Result<Vec<Dataset>> {
    #[derive(Deserialize)]
    struct Manifest {
        dataset: Vec<Dataset>,
    }
    let path = workspace_root().join("datasets/manifest.toml");
    let text =
        fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(toml::from_str::<Manifest>(&text)?.dataset)
}

/// The dataset with this name, or all those in the set with this name.
fn select(name: &str) -> Result<Vec<Dataset>> {
    let (chosen, others): (Vec<_>, Vec<_>) =
        manifest()?.into_iter().partition(|dataset| dataset.name == name || dataset.set == name);
    let mut known: Vec<&str> = others.iter().map(|dataset| &*dataset.set).collect();
    known.dedup();
    known.extend(others.iter().map(|dataset| &*dataset.name));
    ensure!(!chosen.is_empty(), "no dataset is named {name:?}; there are {}", known.join(", "));
    Ok(chosen)
}

/// Fetches the named datasets and sets. One that fails does not stop the others.
pub fn fetch_named(names: &[String]) -> Result<()> {
    let cache = Cache::from_environment();
    let datasets: Vec<_> = names.iter().map(|name| select(name)).collect::<Result<_>>()?;
    let mut failures = 0;
    for dataset in datasets.iter().flatten() {
        match cache.get(dataset) {
            Ok((path, provenance)) => {
                let checked = match provenance {
                    Provenance::Verified => "checksum verified",
                    Provenance::Unchecked => "the manifest has no checksum",
                    Provenance::Variant => "differs from the manifest's version",
                };
                println!("{}: {checked}. Licence: {}", path.display(), dataset.licence);
            }
            Err(error) => {
                eprintln!("Skipped {}: {error:#}", dataset.name);
                failures += 1;
            }
        }
    }
    ensure!(failures == 0, "{failures} of the datasets could not be fetched");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manifest_pins_the_sets_and_names_each_file_once() {
        for (set, count) in [(EVERYDAY, 12), (REFERENCE, 8), ("silesia", 12)] {
            let files = select(set).unwrap();
            assert_eq!(files.len(), count);
            for file in files {
                assert_eq!(file.sha256.map(|sum| sum.len()), Some(64));
                assert_eq!(select(&file.name).unwrap().len(), 1, "{}", file.name);
            }
        }
        assert_eq!(select("cere").unwrap().len(), 1);
        assert!(select("nothing").unwrap_err().to_string().contains("pizza-chili"));
    }
}
