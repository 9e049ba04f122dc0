//! The header, and the library as C and C++ programs get it: installed by `make`, found by
//! `pkg-config`, and run under AddressSanitizer.

#![cfg(target_os = "linux")]

use std::path::Path;
use std::process::{Command, Output};
use std::{env, fs};

use tempfile::TempDir;

const CRATE: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn the_header_is_current() {
    let version = env!("CARGO_PKG_VERSION");
    let number = version.split('.').fold(0, |sum, part| 1000 * sum + part.parse::<u32>().unwrap());
    let config = cbindgen::Config::from_file(format!("{CRATE}/cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config);
    let mut generated = Vec::new();
    builder.with_src(format!("{CRATE}/src/lib.rs")).generate().unwrap().write(&mut generated);
    let generated = String::from_utf8(generated).unwrap().replace("@VERSION@", version);
    let generated = generated.replace("@VERSION_NUMBER@", &number.to_string());

    let path = format!("{CRATE}/include/lzkit.h");
    if env::var_os("LZKIT_WRITE_HEADER").is_some() {
        fs::write(&path, &generated).unwrap();
    }
    let is_current = fs::read_to_string(path).unwrap() == generated;
    assert!(is_current, "lzkit.h is stale: run this test with LZKIT_WRITE_HEADER=1");
}

/// `released.txt` has a line for each declaration of a release. Only ever add to it.
#[test]
fn the_header_keeps_what_was_released() {
    let lines = include_str!("../include/lzkit.h").lines().map(str::trim);
    let code = lines.filter(|line| !line.starts_with("//")).collect::<Vec<_>>().join(" ");
    for declaration in include_str!("released.txt").lines() {
        assert!(code.contains(&format!(" {declaration} ")), "lzkit.h has lost: {declaration}");
    }
}

/// A prefix with a library in it, and programs that are linked with that.
struct Installed {
    prefix: TempDir,
    package: &'static str,
}

impl Installed {
    fn new(package: &'static str, variables: &str) -> Self {
        let installed = Self { prefix: TempDir::new().unwrap(), package };
        installed.succeeds(&format!("make -C c install PREFIX=$PREFIX {variables}"));
        installed
    }

    /// Runs a line of the shell in `crates`, with the prefix as `$PREFIX` and its programs at hand.
    fn run(&self, line: &str) -> Output {
        let setup = "export PATH=$PREFIX:$PATH PKG_CONFIG_PATH=$PREFIX/lib/pkgconfig";
        let mut shell = Command::new("sh");
        shell.args(["-ec", &format!("{setup}; {line}")]).env("PREFIX", self.prefix.path());
        shell.current_dir(Path::new(CRATE).join("..")).output().unwrap()
    }

    fn succeeds(&self, line: &str) -> Vec<u8> {
        let Output { status, stdout, stderr } = self.run(line);
        assert!(status.success(), "{line}: {status}\n{}", String::from_utf8_lossy(&stderr));
        stdout
    }

    fn fails(&self, line: &str, complaint: &str) {
        let Output { status, stderr, .. } = self.run(line);
        assert_eq!((status.code(), String::from_utf8_lossy(&stderr).trim()), (Some(1), complaint));
    }

    /// Makes the programs `NAME-shared` and `NAME-static`, and returns their names.
    fn compile(&self, source: &str) -> [String; 2] {
        let name = Path::new(source).file_stem().unwrap().to_str().unwrap();
        let (compiler, standard) =
            if source.ends_with(".c") { ("cc", "c99") } else { ("c++", "c++17") };
        let (package, sanitizers) =
            (self.package, "-fsanitize=address,undefined -fno-sanitize-recover");
        let link = format!("{compiler} {sanitizers} -pthread $PREFIX/{name}.o");
        self.succeeds(&format!(
            "{compiler} -std={standard} {sanitizers} -Wall -Wextra -Wconversion -pedantic -Werror \
                 $(pkg-config --cflags {package}) -c {source} -o $PREFIX/{name}.o
             {link} $(pkg-config --libs {package}) -Wl,-rpath,$PREFIX/lib -o $PREFIX/{name}-shared
             readelf -d $PREFIX/{name}-shared | grep -F '[lib{package}.so.0]'
             {link} -l:lib{package}.a -Wl,--as-needed,--gc-sections,--strip-debug \
                 $(pkg-config --static --libs {package}) -o $PREFIX/{name}-static"
        ));
        ["shared", "static"].map(|linking| format!("{name}-{linking}"))
    }

    fn check_decoding(&self) {
        for program in self.compile("c/tests/decode.c") {
            self.succeeds(&program);
        }
        let folder = "cli/tests/fixtures/0.1.1";
        let original = fs::read(format!("{CRATE}/../{folder}/original")).unwrap();
        for unpack in self.compile("c/examples/unpack.cpp") {
            self.succeeds(&format!(
                "cat cli/tests/fixtures/*/*.lzk >$PREFIX/all.lzk; {unpack} $PREFIX/all.lzk >$PREFIX/all
                 for it in cli/tests/fixtures/*/*.lzk; do cat ${{it%/*}}/original; done | cmp - $PREFIX/all"
            ));
            assert!(
                self.succeeds(&format!("{unpack} {folder}/long.lzk 9000 500"))
                    == original[9000..9500]
            );
            let cut = format!("head -c 999 {folder}/long.lzk | {unpack} /dev/stdin");
            self.fails(&cut, "unpack: the archive is truncated");
            self.fails(&format!("{unpack} {folder}/original 0 1"), "unpack: not an lzk archive");
        }
    }
}

/// Installs the libraries that Cargo has built beside this test, which spares another build.
#[cfg(feature = "compress")]
fn full_library() -> Installed {
    let built = env::current_exe().unwrap().with_file_name("");
    Installed::new("lzkit", &format!("CARGO=true BUILT='{}'", built.display()))
}

#[test]
#[cfg(feature = "compress")]
fn the_library_decodes() {
    full_library().check_decoding();
}

#[test]
#[cfg(feature = "compress")]
fn the_library_compresses_as_its_readme_says() {
    let installed = full_library();
    let readme = include_str!("../README.md");
    let (example, _) = readme.split_once("```c\n").unwrap().1.split_once("```").unwrap();
    fs::write(installed.prefix.path().join("hello.c"), example).unwrap();
    for hello in installed.compile("$PREFIX/hello.c") {
        assert_eq!(installed.succeeds(&hello), b"hello, hello, hello\n");
    }
    for program in installed.compile("c/tests/compress.c") {
        installed.succeeds(&program);
    }
    for pack in installed.compile("c/examples/pack.c") {
        let archive = installed.succeeds(&format!("{pack} 9 <c/README.md"));
        let expected = lzkit::compress(readme.as_bytes(), &lzkit::Options::default().preset(9));
        assert!(archive == expected.unwrap());
        let refusal = "pack: there is no preset 0: they run from 1 to 9";
        installed.fails(&format!("{pack} 0 <c/README.md"), refusal);
    }
}

#[test]
#[ignore = "it builds an optimised library"]
fn the_decode_only_library_decodes() {
    let installed = Installed::new("lzkit-decode", "DECODE_ONLY=1");
    installed.check_decoding();
    let exports = installed.succeeds("nm -D --defined-only -j $PREFIX/lib/liblzkit-decode.so");
    for name in String::from_utf8(exports).unwrap().lines() {
        assert!(name.starts_with("lzkit_") && !name.starts_with("lzkit_compress"), "{name}");
    }
}
