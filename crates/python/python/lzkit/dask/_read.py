"""Partitions of bytes and of lines."""

import codecs
import io
import itertools
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import dask.bag
from dask.delayed import Delayed, delayed

from .._archive import Archive
from .._errors import OptionError
from .._types import AnyDictionary, Path
from ._source import DEFAULT_BLOCKSIZE, ArchiveSource, Source

# Lines are read in pieces of this size, which stay in the cache and need no fresh pages.
_STEP = 64 << 10


def read_bytes(
    path: Path,
    blocksize: int | str | None = DEFAULT_BLOCKSIZE,
    *,
    dictionary: "AnyDictionary | None" = None,
    max_output: int | None = None,
    storage_options: Mapping[str, Any] | None = None,
) -> list[Delayed]:
    """The original as delayed `bytes`, in order.

    Each is a run of whole blocks, of at least `blocksize` bytes unless it is the last. `None` makes
    one partition, and so does an LZ4 or zstd frame, which has no index.
    """
    archive = ArchiveSource(Source.find(path, storage_options), dictionary, max_output)
    read, shared = delayed(read_range, pure=True), share(archive)
    return [read(shared, part) for part in archive.partitions(blocksize)]


def read_text(
    path: Path,
    blocksize: int | str | None = DEFAULT_BLOCKSIZE,
    *,
    encoding: str = "utf-8",
    errors: str = "strict",
    dictionary: "AnyDictionary | None" = None,
    max_output: int | None = None,
    storage_options: Mapping[str, Any] | None = None,
) -> dask.bag.Bag:
    """A bag of the lines that `lzkit.open(path, "rt")` gives, partitioned as by `read_bytes`."""
    check_encoding(encoding)
    archive = ArchiveSource(Source.find(path, storage_options), dictionary, max_output)
    parts = archive.partitions(blocksize)
    # Built so, a partition's lines stream into the next step, and are never all in a list.
    ranges = dask.bag.from_sequence(parts, partition_size=1)
    bag: dask.bag.Bag = ranges.map(_Lines, share(archive), encoding, errors).flatten()
    return bag


def share(archive: ArchiveSource) -> Delayed:
    """One node of the graph for all tasks, so that a dictionary travels once to each worker."""
    node: Delayed = delayed(archive, pure=True, traverse=False)
    return node


def check_encoding(encoding: str) -> None:
    if b"\n,".decode(encoding, "replace") != "\n,":
        raise OptionError(f"{encoding} cannot be split into lines, as it does not extend ASCII")


def read_range(source: ArchiveSource, part: range) -> bytes:
    with source.open() as archive:
        return archive.read_at(part.start, len(part))


def line_range(archive: Archive, part: range) -> range:
    """Moves both ends of `part` past the next line break, so that neighbours still meet."""
    start = _after_line_break(archive, part) if part.start else 0
    if start is None:
        # A line that started earlier covers it all, and belongs to the part where it started.
        return range(0)
    return range(start, _after_line_break(archive, range(part.stop, archive.size)) or archive.size)


def _after_line_break(archive: Archive, within: range) -> int | None:
    for start in within[::_STEP]:
        found = archive.read_at(start, min(_STEP, within.stop - start)).find(b"\n")
        if found >= 0:
            return start + found + 1
    return None


@dataclass(frozen=True)
class _Lines:
    """The lines of a part, decoded as they are iterated, so that no task holds all of its text."""

    part: range
    source: ArchiveSource
    encoding: str
    errors: str

    def __iter__(self) -> Iterator[str]:
        return itertools.chain.from_iterable(self._pieces())

    def _pieces(self) -> Iterator[Iterable[str]]:
        # Only the start of the file can have a BOM.
        is_signed = codecs.lookup(self.encoding).name == "utf-8-sig"
        with self.source.open() as archive:
            lines = line_range(archive, self.part)
            start = lines.start
            while start < lines.stop:
                piece = archive.read_at(start, min(_STEP, lines.stop - start))
                if end := piece.rfind(b"\n") + 1:
                    piece = piece[:end]
                else:
                    stop = _after_line_break(archive, range(start, lines.stop)) or lines.stop
                    piece = archive.read_at(start, stop - start)
                encoding = "utf-8" if is_signed and start else self.encoding
                yield io.TextIOWrapper(io.BytesIO(piece), encoding, self.errors)
                start += len(piece)
