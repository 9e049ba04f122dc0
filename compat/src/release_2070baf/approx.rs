//! The public items of `lzkit-approx`.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::fs::File;
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};

use lzkit_approx::{
    Error, FileSource, Options, Outcome, Progress, ReaderSource, Repeat, RepeatFinder, Shrink,
    Source, parse,
};

use crate::AutoTraits;

fn error() {
    let _: fn(f64) -> Error = Error::Shrink;
    let _: fn(f64) -> Error = Error::Epsilon;
    let _ = |limit: u64, needed: u64, phrases: u64| Error::MemoryLimit { limit, needed, phrases };
    let _ = |attempts: u32| Error::Unverified { attempts };
    let _: fn(io::Error) -> Error = Error::Read;
}

fn error_traits(
    it: Error,
) -> impl Send + Sync + Unpin + Debug + StdError + Display + From<io::Error> {
    it
}

fn options() {
    let _: fn(Options) -> Shrink = |it| it.shrink;
    let _: fn(Options) -> bool = |it| it.merge;
    let _: fn(Options) -> Option<u64> = |it| it.memory_limit;
    let _: fn(Options) -> u64 = |it| it.seed;
}

const fn options_new(shrink: Shrink) -> Options {
    Options::new(shrink)
}

fn options_traits(it: Options) -> impl Clone + Debug + AutoTraits {
    it
}

fn outcome() {
    let _: fn(Outcome) -> lzkit_phrase::Parse = |it| it.parse;
    let _: fn(Outcome) -> u64 = |it| it.passes;
    let _: fn(Outcome) -> u64 = |it| it.merge_passes;
    let _: fn(Outcome) -> u64 = |it| it.unmerged_phrases;
    let _: fn(Outcome) -> u64 = |it| it.retries;
}

fn outcome_traits(it: Outcome) -> impl Clone + Debug + AutoTraits {
    it
}

fn progress() {
    let _: fn(Progress) -> u64 = |it| it.pass;
    let _: fn(Progress) -> u64 = |it| it.window;
    let _: fn(Progress) -> u64 = |it| it.phrases;
    let _: fn(Progress) -> u32 = |it| it.merge_round;
}

fn progress_traits(it: Progress) -> impl Clone + Copy + Debug + AutoTraits {
    it
}

fn shrink() {
    let _: fn(f64) -> Result<Shrink, Error> = Shrink::new;
    let _: fn(f64, u64) -> Result<Shrink, Error> = Shrink::from_epsilon;
    let _: fn(Shrink) -> f64 = Shrink::factor;
    let _: fn(Shrink, u64) -> f64 = Shrink::epsilon;
}

fn shrink_traits(it: Shrink) -> impl Clone + Copy + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn call_parse(
    source: &dyn Source,
    options: &Options,
    on_pass: impl FnMut(Progress),
) -> Result<Outcome, Error> {
    parse(source, options, on_pass)
}

fn repeat() {
    let _ = |start: u64, length: u64, distance: u64| Repeat { start, length, distance };
}

const fn repeat_end(it: &Repeat) -> u64 {
    Repeat::end(it)
}

fn repeat_traits(it: Repeat) -> impl Clone + Copy + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn repeat_finder() {
    const _: u64 = RepeatFinder::MIN_LENGTH;
    let _: fn(usize) -> RepeatFinder = RepeatFinder::new;
    let _: fn(&mut RepeatFinder, &dyn Source, &[u8]) -> io::Result<Vec<Repeat>> =
        RepeatFinder::next_block;
}

const fn repeat_finder_position(it: &RepeatFinder) -> u64 {
    RepeatFinder::position(it)
}

fn repeat_finder_traits(it: RepeatFinder) -> impl Debug + AutoTraits {
    it
}

fn file_source() {
    let _: fn(File) -> io::Result<FileSource> = FileSource::new;
}

fn file_source_traits(it: FileSource) -> impl Debug + Source + AutoTraits {
    it
}

fn reader_source<R: io::Read + io::Seek>() {
    let _: fn(R) -> io::Result<ReaderSource<R>> = ReaderSource::<R>::new;
}

fn reader_source_is_send<R: Send>(it: ReaderSource<R>) -> impl Send + Sync {
    it
}

fn reader_source_is_unpin<R: Unpin>(it: ReaderSource<R>) -> impl Unpin {
    it
}

fn reader_source_is_unwind_safe<R>(it: ReaderSource<R>) -> impl UnwindSafe + RefUnwindSafe {
    it
}

fn reader_source_is_debug<R: Debug>(it: ReaderSource<R>) -> impl Debug {
    it
}

fn reader_source_is_source<R: io::Read + io::Seek + Send>(it: ReaderSource<R>) -> impl Source {
    it
}

struct OwnSource;

impl Source for OwnSource {
    fn len(&self) -> u64 {
        unreachable!()
    }

    fn read_exact_at(&self, _: u64, _: &mut [u8]) -> io::Result<()> {
        unreachable!()
    }
}

fn source<Impl: Source>() {
    let _: fn(&Impl) -> u64 = <Impl as Source>::len;
    let _: fn(&Impl, u64, &mut [u8]) -> io::Result<()> = <Impl as Source>::read_exact_at;
    let _: fn(&Impl) -> bool = <Impl as Source>::is_empty;
    let _: Option<&dyn Source> = None;
}

fn slice_is_source(it: &[u8]) -> &(impl Source + ?Sized) {
    it
}

fn reference_is_source<S: Source + ?Sized>(it: &S) -> impl Source {
    it
}

reexports!(lzkit_approx::phrase::text from lzkit_phrase::text: TextError, decode);

reexports!(lzkit_approx::phrase from lzkit_phrase: ChainSummary, Error, PhraseError, Parse, Phrase);
