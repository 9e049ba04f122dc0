"""A file that tasks open for themselves."""

import contextlib
import io
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import IO, Any, Self

import fsspec
from dask.utils import parse_bytes

from .._archive import Archive
from .._errors import DataError, OptionError
from .._types import AnyDictionary, Path

DEFAULT_BLOCKSIZE = 64 << 20


@dataclass(frozen=True)
class Source:
    """A file, as it was when the work was planned."""

    filesystem: Any
    path: str
    size: int
    # Changes when the file does, so that Dask reuses no result from an earlier one.
    version: str

    @classmethod
    def find(cls, url: Path, storage_options: Mapping[str, Any] | None) -> Self:
        filesystem, path = fsspec.url_to_fs(os.fspath(url), **(storage_options or {}))
        return cls.at(filesystem, path)

    @classmethod
    def at(cls, filesystem: fsspec.AbstractFileSystem, path: str) -> Self:
        filesystem.invalidate_cache(path)
        info = filesystem.info(path)
        if info["type"] == "directory":
            raise IsADirectoryError(f"{path} is a directory")
        if info["type"] == "other" or info["size"] is None:
            raise OptionError(f"{path} has no known size, so it cannot be split")
        return cls(filesystem, path, info["size"], filesystem.ukey(path))

    @contextlib.contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        with self.filesystem.open(self.path, "rb") as file:
            file.seek(0, io.SEEK_END)
            if file.tell() != self.size:
                raise DataError(f"{self.path} had {self.size} bytes, and here has {file.tell()}")
            file.seek(0)
            yield file


@dataclass(frozen=True)
class ArchiveSource:
    """An archive, and what decoding it takes."""

    source: Source
    dictionary: "AnyDictionary | None"
    max_output: int | None

    @contextlib.contextmanager
    def open(self) -> Iterator[Archive]:
        with (
            self.source.open() as file,
            Archive(file, dictionary=self.dictionary, max_output=self.max_output) as archive,
        ):
            yield archive

    def partitions(self, blocksize: int | str | None) -> list[range]:
        """One or more runs of whole blocks. All but the last have at least `blocksize` bytes."""
        with self.open() as archive:
            size, cuts = archive.size, [0]
            least = size if blocksize is None else partition_size(blocksize)
            for start in archive._open.block_starts():
                if start - cuts[-1] >= least:
                    cuts.append(start)
        return [range(start, stop) for start, stop in zip(cuts, [*cuts[1:], size], strict=True)]


def partition_size(blocksize: int | str) -> int:
    size = int(parse_bytes(blocksize))
    if size < 1:
        raise OptionError(f"blocksize must be 1 or more, not {blocksize!r}")
    return size
