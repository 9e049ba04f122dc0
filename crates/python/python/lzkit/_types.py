"""The types of arguments."""

import os
import sys
from datetime import timedelta
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, TypedDict

from . import _native

if sys.version_info >= (3, 12):
    from collections.abc import Buffer as Buffer
elif TYPE_CHECKING:
    import numpy as np
    import typing_extensions

    # Before Python 3.12, NumPy's types do not declare that they are buffers.
    Buffer: TypeAlias = typing_extensions.Buffer | np.ndarray[Any, Any]
else:
    Buffer = Any

Path: TypeAlias = str | os.PathLike[str]
AnyDictionary: TypeAlias = "_native.Dictionary | Buffer"


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class Seekable(Readable, Protocol):
    def seek(self, offset: int, whence: int = ..., /) -> object: ...
    def tell(self) -> int: ...


class Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


class KeywordOptions(TypedDict, total=False):
    """All options but `preset` and `effort`, which `compress` also takes by position."""

    level: float | None
    max_decode_time: float | timedelta | None
    min_decode_speed: float | None
    max_size: int | None
    read_speed: float | None
    max_chain: int | None
    format: Literal["lzk", "lz4", "zstd"]
    format_version: int
    filter: str
    long: bool
    dictionary: "AnyDictionary | None"
    seekable: bool
    block_size: int | None
    threads: int
    memory: int | None
    checksums: bool
    profile: Path | bytes | None


class Options(KeywordOptions, total=False):
    """The keyword arguments of every way to compress. `compress` describes them."""

    preset: int | None
    effort: int
