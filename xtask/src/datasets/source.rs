//! Builds a dataset through the ordinary client of its source, so that the user's mirrors and
//! proxies apply.

use std::env;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use bzip2::read::MultiBzDecoder;
use flate2::read::MultiGzDecoder;
use serde::Deserialize;

use crate::{ask_rustc, cargo, output_of};

/// How long a client waits for a silent server.
const TIMEOUT_SECONDS: &str = "15";

#[derive(Debug, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(super) enum Source {
    /// The files of a Debian package that match each pattern in turn, unpacked and joined.
    DebianFiles {
        package: String,
        files: Vec<String>,
        /// Keeps only the sequences of FASTA files, without headers and line ends.
        #[serde(default)]
        sequences_only: bool,
    },
    /// The tar archive inside a Debian package.
    DebianTar { package: String },
    /// The Rust sources of the releases `{series}.{first}` to `{series}.{last}` of a crate, joined.
    CrateReleases { name: String, series: String, first: u32, last: u32 },
    /// A program of the workspace's toolchain.
    Toolchain { program: String },
    /// A file that is packed as its extension says: by gzip or by bzip2.
    Url { url: String },
}

impl Source {
    /// Writes the dataset to `out`. `work` is an empty folder for downloads.
    pub(super) fn fetch(&self, work: &Path, out: &mut File) -> Result<()> {
        let mut out = BufWriter::new(out);
        match self {
            Self::DebianFiles { package, files, sequences_only } => {
                let root = work.join("root");
                let deb = download_package(package, work)?;
                output_of(Command::new("dpkg-deb").arg("--extract").arg(deb).arg(&root))?;
                for pattern in files {
                    for path in matching(&root, pattern)? {
                        if *sequences_only {
                            copy_sequences(unpacked(&path)?, &mut out)?;
                        } else {
                            io::copy(&mut unpacked(&path)?, &mut out)?;
                        }
                    }
                }
            }
            Self::DebianTar { package } => {
                let deb = download_package(package, work)?;
                let tar = output_of(Command::new("dpkg-deb").arg("--fsys-tarfile").arg(deb))?;
                out.write_all(&tar)?;
            }
            Self::CrateReleases { name, series, first, last } => {
                for patch in *first..=*last {
                    let release = download_crate(name, &format!("{series}.{patch}"), work)?;
                    for path in matching(&release, "src/**/*.rs")? {
                        io::copy(&mut File::open(path)?, &mut out)?;
                    }
                }
            }
            Self::Toolchain { program } => {
                let path = sysroot()?.join(format!("bin/{program}{}", env::consts::EXE_SUFFIX));
                let mut file = File::open(&path).with_context(|| format!("no {path:?}"))?;
                io::copy(&mut file, &mut out)?;
            }
            Self::Url { url } => {
                let extension = Path::new(url).extension().unwrap_or_default();
                let path = work.join("download").with_extension(extension);
                let mut curl = Command::new("curl");
                curl.args(["--fail", "--silent", "--show-error", "--location"]);
                curl.args(["--connect-timeout", TIMEOUT_SECONDS, "--speed-time", TIMEOUT_SECONDS]);
                output_of(curl.arg("--output").arg(&path).args(["--url", url]))?;
                io::copy(&mut unpacked(&path)?, &mut out).context("the download is damaged")?;
            }
        }
        Ok(out.flush()?)
    }
}

pub(super) fn sysroot() -> Result<PathBuf> {
    Ok(ask_rustc(&["--print", "sysroot"])?.into())
}

/// The paths under `root` that match `pattern`, in the order of their bytes. There is at least one.
pub(super) fn matching(root: &Path, pattern: &str) -> Result<Vec<PathBuf>> {
    let root_text = root.to_str().with_context(|| format!("{root:?} is not Unicode"))?;
    let mut paths = glob::glob(&format!("{}/{pattern}", glob::Pattern::escape(root_text)))?
        .collect::<Result<Vec<_>, _>>()?;
    ensure!(!paths.is_empty(), "nothing matches {pattern} in {}", root.display());
    paths.sort_by_cached_key(|path| path.to_string_lossy().replace('\\', "/"));
    Ok(paths)
}

fn download_package(package: &str, work: &Path) -> Result<PathBuf> {
    let apt = |options: &[String], args: &[&str]| {
        let mut apt = Command::new("apt-get");
        apt.current_dir(work).args(["-qq", "-oAcquire::Retries=0"]);
        apt.arg(format!("-oAcquire::http::Timeout={TIMEOUT_SECONDS}"));
        output_of(apt.args(options).args(args))
    };
    if apt(&[], &["download", package]).is_err() {
        // The system's package lists may be missing or stale. Lists of our own need no root, and
        // leave the system as it is.
        fs::create_dir_all(work.join("lists/partial"))?;
        let own_lists = [
            format!("-oDir::State::Lists={}", work.join("lists").display()),
            format!("-oDir::Cache={}", work.display()),
        ];
        apt(&own_lists, &["update", "--error-on=any"])?;
        apt(&own_lists, &["download", package])?;
    }
    Ok(matching(work, "*.deb")?.remove(0))
}

/// The folder into which Cargo unpacks a release.
fn download_crate(name: &str, version: &str, work: &Path) -> Result<PathBuf> {
    let home = env::var_os("CARGO_HOME").map(PathBuf::from);
    let home = home.or_else(|| Some(env::home_dir()?.join(".cargo"))).context("no Cargo home")?;
    // A workspace of its own keeps Cargo from resolving ours.
    fs::write(work.join("Cargo.toml"), "[workspace]\nresolver = \"3\"\n")?;
    let mut info = cargo();
    info.current_dir(work).env("CARGO_HTTP_TIMEOUT", TIMEOUT_SECONDS).env("CARGO_NET_RETRY", "0");
    output_of(info.args(["info", "--quiet", &format!("{name}@{version}")]))?;
    Ok(matching(&home, &format!("registry/src/*/{name}-{version}"))?.remove(0))
}

/// Opens a file, through the decoder that its extension calls for.
fn unpacked(path: &Path) -> io::Result<Box<dyn Read>> {
    let file = File::open(path)?;
    Ok(match path.extension().and_then(|extension| extension.to_str()) {
        Some("gz" | "dz") => Box::new(MultiGzDecoder::new(file)),
        Some("bz2") => Box::new(MultiBzDecoder::new(file)),
        _ => Box::new(file),
    })
}

fn copy_sequences(fasta: impl Read, out: &mut impl Write) -> io::Result<()> {
    for line in BufReader::new(fasta).split(b'\n') {
        let line = line?;
        if !line.starts_with(b">") {
            out.write_all(&line)?;
        }
    }
    Ok(())
}
